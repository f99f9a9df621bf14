"""[a,b]-frames, their rigidity matrices, and the value of their pure condition."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ..basics import EdgeName, GraphLike, Number, PerEdge, Vertex, read_graph
from ._determinant import determinant
from ._reading import read_counts
from ._vectors import exact_vector


class Frame:
    """A graph with a vector of a + b numbers on each edge. A red edge's last b numbers are 0.

    Floats are taken at their exact value, so all results are exact.
    """

    def __init__(
        self,
        graph: GraphLike,
        a: int,
        b: int,
        red: Iterable[EdgeName] | None = None,
        *,
        vectors: PerEdge[Sequence[Number]],
        vertices: Iterable[Vertex] = (),
    ) -> None:
        self.a, self.b = a, b = read_counts(a, b)
        numbered = read_graph(graph, vertices)
        self._pairs = numbered.pairs
        self.vertices = numbered.vertices
        self.edges: Mapping[EdgeName, tuple[Vertex, Vertex]] = {
            edge: (self.vertices[u], self.vertices[v])
            for edge, (u, v) in zip(numbered.names, self._pairs, strict=True)
        }
        self.red = frozenset(numbered.edge_names(numbered.red_edges(red)))
        given = dict(zip(self.edges, numbered.per_edge("vector", vectors), strict=True))
        self.vectors: Mapping[EdgeName, tuple[Fraction, ...]] = {
            edge: tuple(exact_vector(given, edge, a, b, edge in self.red)) for edge in given
        }

    def __repr__(self) -> str:
        sizes = f"{len(self.vertices)} bodies and {len(self.edges)} edges"
        return f"<[{self.a},{self.b}]-Frame of {sizes}>"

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
            for (u, v), vector in zip(self._pairs, self.vectors.values(), strict=True)
        ]
