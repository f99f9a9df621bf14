"""[a,b]-frames, their rigidity matrices, and the value of their pure condition."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from types import MappingProxyType

from ..pointline._numbering import Edge, Graph, Numbering, Vertex
from ._determinant import Vectors, determinant, exact_vector
from .game import check_counts


class Frame:
    """A graph with a vector of a + b numbers on each edge. A red edge's last b numbers are 0.

    Floats are taken at their exact value, so all results are exact.
    """

    def __init__(
        self,
        graph: Graph,
        a: int,
        b: int,
        red: Iterable[Edge] = (),
        *,
        vectors: Vectors,
        vertices: Iterable[Vertex] = (),
    ) -> None:
        check_counts(a, b)
        self._graph = numbering = Numbering(graph, vertices)
        self.a, self.b = a, b
        self.vertices = tuple(numbering.vertices)
        self.edges: Mapping[Edge, tuple[Vertex, Vertex]] = MappingProxyType(
            {
                edge: (self.vertices[u], self.vertices[v])
                for edge, (u, v) in zip(numbering.edges, numbering.ends, strict=True)
            }
        )
        self.red = frozenset(numbering.edge_names(map(numbering.find_edge, red)))
        self.vectors: Mapping[Edge, tuple[Fraction, ...]] = MappingProxyType(
            {
                edge: tuple(exact_vector(vectors, edge, a, b, edge in self.red))
                for edge in self.edges
            }
        )

    def rigidity_matrix(self) -> list[list[Fraction]]:
        """Return a row for each edge: its vector under its first end, negated under its second."""
        width, zero = (self.a + self.b) * len(self.vertices), Fraction(0)
        return [[row.get(column, zero) for column in range(width)] for row in self._rows()]

    def pure_condition(self) -> Fraction:
        """Return the determinant of the rigidity matrix with the rows of a tie-down appended.

        It is the same whichever body is tied down, and 0 exactly if the frame is not
        infinitesimally rigid. The elimination is sparse, so there is no limit on the size.
        """
        needed = (self.a + self.b) * max(len(self.vertices) - 1, 0)
        if len(self.edges) != needed:
            raise ValueError(f"a pure condition needs {needed} edges here, not {len(self.edges)}")
        return determinant(
            [{column: row[column] for column in row if column < needed} for row in self._rows()]
        )

    def _rows(self) -> list[dict[int, Fraction]]:
        k = self.a + self.b
        return [
            {
                k * vertex + index: sign * entry
                for vertex, sign in ((u, 1), (v, -1))
                for index, entry in enumerate(vector)
                if u != v
            }
            for (u, v), vector in zip(self._graph.ends, self.vectors.values(), strict=True)
        ]
