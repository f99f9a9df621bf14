"""The generic rigidity matroid of a point-line graph."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from ..basics import Classes, EdgeName, Extraction, Graph, GraphLike, Vertex
from ._bodies import Bodies
from ._game import PointLineGame
from ._peeling import Peeling
from ._reading import read_point_line_graph


class PointLineMatroid(Extraction):
    """What `point_line_matroid` found."""

    def __init__(self, graph: Graph, is_line: list[bool]) -> None:
        self._is_line = is_line
        circuits: dict[int, list[int]] = {e: [] for e, (u, v) in enumerate(graph.pairs) if u == v}
        edges = [edge for edge in range(len(graph.pairs)) if edge not in circuits]
        peeling = Peeling(is_line, graph.pairs, edges)
        self._game = PointLineGame(is_line, graph.pairs) if peeling.core else None
        if self._game is not None:
            doubtful = peeling.take_doubtful()
            for edge in peeling.core:
                if edge not in doubtful:
                    self._game.insert(edge)
                elif (circuit := self._game.insert_or_circuit(edge)) is not None:
                    circuits[edge] = circuit
        super().__init__(graph, circuits)
        self._circuits = circuits

    @property
    def is_rigid(self) -> bool:
        """Whether all vertices move as one body."""
        return self.rank >= 2 * len(self._is_line) - 3

    def components(self) -> list[frozenset[Vertex]]:
        """Return the maximal vertex sets that span an edge and move as one body.

        Two of them share at most one vertex. One may owe its rigidity to edges outside it.
        """
        return self._graph.vertex_sets(self._bodies.members)

    def partition(self) -> list[tuple[EdgeName, ...]]:
        """Return a partition whose `partition_bound` is the rank (Theorem 4.9).

        Its parts are the edges of the components. Loops are left out.
        """
        parts: dict[int | None, list[int]] = {}
        for edge, (u, v) in enumerate(self._graph.pairs):
            if u != v:
                parts.setdefault(self._bodies.shared(u, v), []).append(edge)
        return [self._graph.edge_names(part) for part in parts.values()]

    def _closed_by(self, edge: int) -> list[int]:
        return self._circuits[edge]

    @cached_property
    def _bodies(self) -> Bodies:
        return Bodies(self._is_line, self._graph.pairs, self._basis(), self._game)


def point_line_matroid(
    graph: GraphLike, lines: Iterable[Vertex] | None = None, *, points: Iterable[Vertex] = ()
) -> PointLineMatroid:
    """Find which distances and angles among generic points and lines are independent.

    Every vertex outside ``lines`` is a point; ``points`` adds those that have no edge. Edges are
    offered in their order. A networkx graph with a ``line_attribute`` needs no ``lines``. This is
    section 5 of Jackson and Owen, at worst O(n²) for an edge.

    >>> angles = point_line_matroid([("k", "l"), ("l", "m"), ("m", "k")], lines="klm")
    >>> angles.rank, angles.circuits()
    (2, [(0, 1, 2)])
    """
    return PointLineMatroid(*read_point_line_graph(graph, lines, points))


def partition_bound(
    graph: GraphLike, lines: Iterable[Vertex] | None, partition: Iterable[Iterable[EdgeName]]
) -> int:
    """Return the upper bound on the rank that a partition of the edges proves (Lemma 3.10).

    It only counts vertices, so it checks a certificate without trusting any game. The partition
    must hold each edge once, and no loop.
    """
    numbered, is_line = read_point_line_graph(graph, lines)
    parts = [[numbered.edge_number(edge) for edge in part] for part in partition]
    edges = [edge for edge, (u, v) in enumerate(numbered.pairs) if u != v]
    if not all(parts) or sorted(edge for part in parts for edge in part) != edges:
        raise ValueError("a partition holds each edge but the loops once, and has no empty part")
    bound = 0
    parts_at_line: dict[int, list[int]] = {}
    for index, part in enumerate(parts):
        bound -= 2
        for vertex in {vertex for edge in part for vertex in numbered.pairs[edge]}:
            bound += 1 if is_line[vertex] else 2
            if is_line[vertex]:
                parts_at_line.setdefault(vertex, []).append(index)
    linked = Classes[int](len(parts))
    for indices in parts_at_line.values():
        linked.merge(indices)
    return bound + len(parts_at_line) - len(linked.groups(range(len(parts))))
