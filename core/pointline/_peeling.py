"""Takes a point-line graph apart by vertices that lie in no circuit, to spare the game."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ._game import Pair


class Peeling:
    """Removes vertices whose one or two edges are independent of all others, while there are any.

    The edges must be in order, and no loops.
    """

    def __init__(self, is_line: Sequence[bool], ends: Sequence[Pair], edges: Sequence[int]) -> None:
        self._is_line = is_line
        self._ends = ends
        self._around: list[dict[int, int]] = [{} for _ in is_line]
        for edge in edges:
            u, v = ends[edge]
            self._around[u][edge], self._around[v][edge] = v, u
        self._removed = [False] * len(is_line)
        self.peeled = self._peel(range(len(is_line)))
        """Each removed vertex in turn, with the neighbours that it still had."""
        self.core = [edge for edge in edges if edge in self._around[ends[edge][0]]]
        """The edges that are left. Every circuit lies among them."""

    def take_doubtful(self) -> set[int]:
        """Remove the core too, and return those of its edges that may depend on earlier ones.

        Whenever peeling is stuck, the latest edge is taken out as doubtful.
        """
        doubtful = set()
        for edge in reversed(self.core):
            u, v = self._ends[edge]
            if edge in self._around[u]:
                doubtful.add(edge)
                del self._around[u][edge], self._around[v][edge]
                self._peel((u, v))
        return doubtful

    def _peel(self, candidates: Iterable[int]) -> list[tuple[int, list[int]]]:
        peeled = []
        queue = list(candidates)
        for vertex in queue:
            edges = self._around[vertex]
            if self._removed[vertex] or len(edges) > 2:
                continue
            neighbours = list(edges.values())
            if len(neighbours) == 2 and self._may_close_circuit(vertex, *neighbours):
                continue
            self._removed[vertex] = True
            peeled.append((vertex, neighbours))
            for edge, neighbour in edges.items():
                del self._around[neighbour][edge]
            edges.clear()
            queue += neighbours
        return peeled

    def _may_close_circuit(self, vertex: int, first: int, second: int) -> bool:
        is_line = self._is_line
        return first == second or (is_line[vertex] and is_line[first] and is_line[second])
