"""Henneberg reductions and sequences of tight multigraphs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from itertools import chain, count

from ..basics import Edge, Ends, GraphLike, Vertex, read_graph
from ._counts import tight_game
from ._parameters import read_count


@dataclass(frozen=True)
class HennebergStep:
    """One step of a construction: remove b edges, then add a vertex with k + b edges.

    Read backwards, it is a reduction.
    """

    vertex: Vertex
    removed: tuple[Edge, ...]
    added: tuple[Edge, ...]


@dataclass(frozen=True)
class HennebergSequence:
    """A smallest tight graph, and the steps that build a given one from it."""

    base_vertices: tuple[Vertex, ...]
    base_edges: tuple[Edge, ...]
    steps: tuple[HennebergStep, ...]


def henneberg_reduction(
    graph: GraphLike, k: int, l: int, *, vertices: Iterable[Vertex] = ()
) -> HennebergStep | None:
    """Return the last step of a construction of a tight graph, or None if it is a base case.

    Lee and Streinu, Algorithm 5.
    """
    return next(_Reducer(graph, k, l, vertices).steps(), None)


def henneberg_sequence(
    graph: GraphLike, k: int, l: int, *, vertices: Iterable[Vertex] = ()
) -> HennebergSequence:
    """Build a (k, l)-tight graph one vertex at a time, through tight graphs only.

    >>> henneberg_sequence([(0, 1), (1, 2), (2, 0)], 2, 3).steps
    (HennebergStep(vertex=0, removed=(), added=((0, 1), (2, 0))),)

    It takes O(n²) time. Lee and Streinu, section 6.
    """
    reducer = _Reducer(graph, k, l, vertices)
    steps = list(reducer.steps())
    return HennebergSequence(
        tuple(reducer.graph.vertices[vertex] for vertex in reducer.left),
        reducer.edges(sorted(reducer.game)),
        tuple(reversed(steps)),
    )


class _Reducer:
    def __init__(self, graph: GraphLike, k: int, l: int, vertices: Iterable[Vertex]) -> None:
        self.graph = read_graph(graph, vertices)
        self.graph.refuse_hyperedges()
        self.k, self.l = read_count(k, l, 2)
        self.game = tight_game(self.graph, self.k, self.l)
        self.left = dict.fromkeys(range(len(self.graph.vertices)))
        self.new_keys = count(len(self.graph.ends))

    def edges(self, keys: Iterable[int]) -> tuple[Edge, ...]:
        return tuple(self.graph.edge(self.game.ends(key)) for key in keys)

    def steps(self) -> Iterator[HennebergStep]:
        """Take away a vertex of least degree, which is at most 2k, until a base case is left."""
        incident = self.game.incident_edges
        by_degree = [(len(incident(vertex)), vertex) for vertex in self.left]
        heapify(by_degree)
        while self._has_tight_graph(len(self.left) - 1):
            degree, vertex = heappop(by_degree)
            if vertex not in self.left or degree != len(incident(vertex)):
                continue
            del self.left[vertex]
            keys = sorted(incident(vertex))
            added = self.edges(keys)
            neighbours = [end for key in keys for end in self.game.ends(key) if end != vertex]
            for key in keys:
                self.game.remove(key)
            patch = self._patch(neighbours, degree - self.k)
            for end in set(chain(neighbours, *map(self.game.ends, patch))):
                heappush(by_degree, (len(incident(end)), end))
            yield HennebergStep(self.graph.vertices[vertex], self.edges(patch), added)

    def _has_tight_graph(self, n: int) -> bool:
        if self.l <= self.k:
            return n >= 1
        return n == 2 or n * (2 * self.k - self.l) >= self.l

    def _patch(self, neighbours: list[int], missing: int) -> list[int]:
        """Insert the missing edges among the neighbours. Only l > 3k/2 may need more vertices."""
        keys: list[int] = []
        pool: list[int] = []
        for vertex in chain(neighbours, self.left):
            if len(keys) == missing:
                break
            if vertex in pool:
                continue
            candidates: list[Ends] = [*((other, vertex) for other in pool), (vertex,)]
            pool.append(vertex)
            for ends in candidates:
                while len(keys) < missing and self.game.try_insert(
                    key := next(self.new_keys), ends
                ):
                    keys.append(key)
        return keys
