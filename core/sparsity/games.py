"""Decision, spanning, extraction, optimisation, components, circuits and extension."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from ..basics import Edge, Extraction, Graph, GraphLike, PerEdge, Vertex, heaviest_first, read_graph
from ._counts import Counts
from ._parameters import read_graded_count


class Sparsity(Extraction):
    """What `pebble_game` or `graded_game` found."""

    def __init__(self, graph: Graph, counts: Counts, graded_by_size: bool) -> None:
        super().__init__(graph, counts.rejected)
        self._counts = counts
        self._graded_by_size = graded_by_size

    @property
    def is_sparse(self) -> bool:
        """Whether the graph obeys the count, which is what independent means here."""
        return self.is_independent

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
        found = counts.game(0).components()
        if counts.k == counts.ls[0]:
            found += [{vertex} for vertex in set(range(counts.vertex_count)).difference(*found)]
        return self._graph.vertex_sets(found)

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
                if any(len(counts.game(count)) == k * n - ls[count] for count in obeys):
                    break
                while counts.try_insert(self.rank + len(added), ends, obeys):
                    added.append(self._graph.edge(ends))
        return tuple(added) if self.rank + len(added) == k * n - ls[0] else None

    def _closed_by(self, edge: int) -> list[int]:
        return self._counts.closed_by(edge)


def pebble_game(
    graph: GraphLike,
    k: int,
    l: int,
    *,
    weights: PerEdge[float] | None = None,
    vertices: Iterable[Vertex] = (),
) -> Sparsity:
    """Play the (k, l) pebble game with components on a multigraph or hypergraph.

    A graph is (k, l)-sparse if any n' vertices that span an edge span at most kn' - l edges. With
    ``weights``, the basis is the heaviest. ``vertices`` adds isolated vertices.

    >>> game = pebble_game([(0, 1), (1, 2), (2, 0), (2, 3)], 2, 3)
    >>> game.rank, [sorted(component) for component in game.components()]
    (4, [[0, 1, 2], [2, 3]])

    A graph takes O(n² + m) time and linear memory. Lee and Streinu, Algorithm 2; Theran, 1.9.8.
    """
    return graded_game(graph, k, (l,), weights=weights, vertices=vertices)


def graded_game(
    graph: GraphLike,
    k: int,
    ls: Iterable[int],
    *,
    grades: PerEdge[int] | None = None,
    weights: PerEdge[float] | None = None,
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
    k, ls, graded = read_graded_count(numbered, k, ls, grades)
    up_to = [range(grade + 1) for grade in range(len(ls))]
    obeys = [up_to[grade] for grade in graded]
    order = heaviest_first(numbered, weights)
    counts = Counts(len(numbered.vertices), k, ls, numbered.ends, obeys, order)
    return Sparsity(numbered, counts, grades is None)
