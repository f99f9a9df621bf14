"""Decision, spanning, extraction, optimisation, components, circuits and extension."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from math import isnan
from typing import Any

from ._counts import Counts
from ._graph import Edge, Graph, GraphLike, Vertex, check_one_per_edge, read_grades, read_graph


@dataclass(frozen=True, eq=False)
class Sparsity:
    """The outcome of a pebble game. An edge goes by its position in ``edges``."""

    basis: tuple[int, ...]
    """A largest sparse subgraph: the first in the order of the edges, or the heaviest."""
    rejected: tuple[int, ...]
    """The other edges."""
    _graph: Graph = field(repr=False)
    _counts: Counts = field(repr=False)
    _graded_by_size: bool = field(repr=False)

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The edges as they were given."""
        return self._graph.edges

    @property
    def rank(self) -> int:
        """The number of edges in a basis."""
        return len(self.basis)

    @property
    def is_sparse(self) -> bool:
        """Whether no edge was rejected."""
        return not self.rejected

    @property
    def is_spanning(self) -> bool:
        """Whether the rank is kn - l, so that a tight subgraph spans all vertices."""
        return self.rank == self._counts.k * self._counts.vertex_count - self._counts.ls[0]

    @property
    def is_tight(self) -> bool:
        """Whether the graph is both sparse and spanning."""
        return self.is_sparse and self.is_spanning

    def components(self) -> list[frozenset[Vertex]]:
        """Return the vertex sets of the maximal tight subgraphs, the largest first.

        Each has an edge, except that for l = k a vertex in no other component is one itself.
        """
        counts = self._counts
        found = counts.games[0].components()
        if counts.k == counts.ls[0]:
            found += [{vertex} for vertex in set(range(counts.vertex_count)).difference(*found)]
        found.sort(key=lambda component: (-len(component), sorted(component)))
        return [self._graph.labels(component) for component in found]

    def circuit(self, edge: int) -> tuple[int, ...]:
        """Return the minimal dependent set that a rejected edge forms with the basis."""
        return self._counts.circuit(edge)

    def extension(self) -> tuple[Edge, ...] | None:
        """Return the fewest new edges that make the graph spanning, or None if none do.

        They have as few ends as possible, and no more than the largest given edge or 2. Where
        grades were given, they have grade 0.
        """
        counts = self._counts.of_basis()
        n, k, ls = counts.vertex_count, counts.k, counts.ls
        added: list[Edge] = []
        for size in range(1, self._graph.largest_edge + 1):
            obeys = range(min(size, len(ls)) if self._graded_by_size else 1)
            if k * size <= ls[obeys[-1]]:
                continue
            for ends in combinations(range(n), size):
                if any(len(counts.games[count]) == k * n - ls[count] for count in obeys):
                    break
                while counts.try_insert(self.rank + len(added), ends, obeys):
                    added.append(self._graph.edge(ends))
        return tuple(added) if self.rank + len(added) == k * n - ls[0] else None


def pebble_game(
    graph: GraphLike,
    k: int,
    l: int,
    *,
    weights: Sequence[float] | str | None = None,
    vertices: Iterable[Vertex] = (),
) -> Sparsity:
    """Play the (k, l) pebble game with components on a multigraph or hypergraph.

    A graph is (k, l)-sparse if any n' vertices that span an edge span at most kn' - l edges. With
    ``weights``, one for each edge or the name of a networkx attribute, the basis is the heaviest.
    ``vertices`` adds isolated vertices.

    >>> game = pebble_game([(0, 1), (1, 2), (2, 0), (2, 3)], 2, 3)
    >>> game.rank, [sorted(component) for component in game.components()]
    (4, [[0, 1, 2], [2, 3]])

    A graph takes O(n² + m) time and linear memory. Lee and Streinu, Algorithm 2; Theran, 1.9.8.
    """
    return graded_game(graph, k, (l,), weights=weights, vertices=vertices)


def graded_game(
    graph: GraphLike,
    k: int,
    ls: Sequence[int],
    *,
    grades: Sequence[int] | None = None,
    weights: Sequence[float] | str | None = None,
    vertices: Iterable[Vertex] = (),
) -> Sparsity:
    """Play the game of graded sparsity: the edges of grade i or more must be (k, ls[i])-sparse.

    Without ``grades``, an edge's grade is its number of ends less 1, up to the last grade. Tight,
    spanning and components refer to ``ls[0]``.

    >>> graded_game([(0, 1), (0, 1), (0,), (0,), (1,)], 2, (0, 3)).rejected
    (1,)

    The cost is that of one pebble game for each grade. Theran, Algorithm 2.7.1.
    """
    numbered = read_graph(graph, vertices)
    up_to = [range(grade + 1) for grade in range(len(ls))]
    obeys = [up_to[grade] for grade in read_grades(numbered, k, ls, grades)]
    order = None if weights is None else _heaviest_first(graph, numbered, weights)
    counts = Counts(
        len(numbered.vertices), int(k), [int(l) for l in ls], numbered.ends, obeys, order
    )
    return Sparsity(counts.basis, counts.rejected, numbered, counts, grades is None)


def _heaviest_first(graph: Any, numbered: Graph, weights: Sequence[float] | str) -> list[int]:
    if isinstance(weights, str):
        if not hasattr(graph, "edges"):
            raise TypeError(f"only a networkx graph has an edge attribute such as {weights!r}")
        weights = [weight for _, _, weight in graph.edges(data=weights)]
    if isinstance(weights, Mapping):
        raise TypeError("weights are a list in the order of the edges, or an attribute's name")
    check_one_per_edge("weights", weights, numbered)
    for edge, weight in zip(numbered.edges, weights, strict=True):
        if not hasattr(weight, "__float__") or isnan(weight):
            raise ValueError(f"the weight of the edge {edge!r} is {weight!r}, not a number")
    return sorted(range(len(weights)), key=weights.__getitem__, reverse=True)
