"""The forests of an [a,b]-sparse graph, and the part of it that they lock."""

from __future__ import annotations

from collections.abc import Iterator

from ..sparsity import MatroidUnion, PebbleGame
from ._colouring import Colouring
from ._minors import Minor


def forests(colouring: Colouring, graph: Minor) -> list[list[int]]:
    """Split a minor's aqua edges into a forests, and then its tan edges into b."""
    found = []
    for count, is_aqua in ((colouring.a, True), (colouring.b, False)):
        edges = [edge for edge in graph.ends if (edge in colouring.aqua) == is_aqua]
        if count == 1:
            found.append(edges)
            continue
        games: list[PebbleGame[int]] = [PebbleGame([1] * graph.size, 1) for _ in range(count)]
        union = MatroidUnion(games)
        for edge in graph.easiest_first(count, edges):
            union.try_insert(edge, [graph.ends[edge]] * count)
        found += [list(game) for game in games]
    return found


def locked_part(colouring: Colouring) -> tuple[list[int], list[int]]:
    """Return the edges that allow no twin beside them, and each vertex's rigid component.

    An edge that joins two trees of a forest open to it could move there, so it is not locked, and
    neither is what relies on it. Dropping such edges in turn takes O(m log n).
    """
    graph = colouring.graph
    incident: list[list[int]] = [[] for _ in range(graph.size)]
    for edge, (u, v) in graph.ends.items():
        incident[u].append(edge)
        incident[v].append(edge)
    parts = forests(colouring, graph)
    home = {edge: index for index, part in enumerate(parts) for edge in part}
    trees = [_Forest(graph, part) for part in parts]

    def is_loose(edge: int, index: int) -> bool:
        u, v = graph.ends[edge]
        label = trees[index].label
        return label[u] != label[v] and (index < colouring.a or edge not in colouring.red)

    loose = [edge for index in range(len(trees)) for edge in home if is_loose(edge, index)]
    for edge in loose:
        if edge in home:
            index = home.pop(edge)
            for vertex in trees[index].cut(*graph.ends[edge]):
                loose += [e for e in incident[vertex] if e in home and is_loose(e, index)]
    return sorted(home), trees[-1].label


class _Forest:
    """A forest that loses edges, and labels each vertex by a number that only its tree has."""

    def __init__(self, graph: Minor, edges: list[int]) -> None:
        self._around: list[set[int]] = [set() for _ in range(graph.size)]
        for u, v in map(graph.ends.__getitem__, edges):
            self._around[u].add(v)
            self._around[v].add(u)
        self._last_label = 0
        self.label = [0] * graph.size
        for vertex in range(graph.size):
            if not self.label[vertex]:
                self._relabel(list(self._walk(vertex)))

    def cut(self, u: int, v: int) -> list[int]:
        """Remove an edge, and return the smaller of the two trees at the cost of its size."""
        self._around[u].remove(v)
        self._around[v].remove(u)
        walks = self._walk(u), self._walk(v)
        sides: tuple[list[int], list[int]] = [], []
        while True:
            for walk, side in zip(walks, sides, strict=True):
                vertex = next(walk, None)
                if vertex is None:
                    self._relabel(side)
                    return side
                side.append(vertex)

    def _relabel(self, tree: list[int]) -> None:
        self._last_label += 1
        for vertex in tree:
            self.label[vertex] = self._last_label

    def _walk(self, root: int) -> Iterator[int]:
        yield root
        queue = [(root, root)]
        for vertex, parent in queue:
            for child in self._around[vertex]:
                if child != parent:
                    yield child
                    queue.append((child, vertex))
