"""The canonical pebble game with colours (Theran, chapter 3)."""

from __future__ import annotations

from itertools import pairwise

from ..basics import Ends
from .engine import PebbleGame


class ColourGame(PebbleGame[int]):
    """A game on a multigraph in which each vertex has one pebble of each of k colours.

    An edge has the colour of its pebble, so each vertex has at most one out-edge of a colour, and a
    free pebble is the root of a tree. No move closes a cycle in the first l colours. Edges can only
    be added.
    """

    def __init__(self, vertex_count: int, k: int, l: int) -> None:
        super().__init__([k] * vertex_count, l)
        self.covers: list[list[int | None]] = [[None] * k for _ in range(vertex_count)]
        """For each vertex and colour, the edge that this pebble covers."""

    def add(self, key: int, ends: Ends) -> None:
        """Add an edge that is known to fit, by the canonical add-edge move."""
        self._gather(ends, self._l + 1)
        free = [self._free_colours(end) for end in ends]
        shared = set(free[0]).intersection(free[1]) if len(ends) == 2 else ()
        # With no colour on both ends there are l + 1 colours, so the highest may have cycles.
        colour = min(shared) if shared else max(max(each, default=0) for each in free)
        tail = ends[0] if colour in free[0] else ends[1]
        self._place(key, ends, tail)
        self.covers[tail][colour] = key

    def successor(self, vertex: int, colour: int) -> int | None:
        """Return where the vertex's edge of that colour leads, or None at a root."""
        key = self.covers[vertex][colour]
        if key is None:
            return None
        ends = self._out[vertex][key]
        return ends[-1] if ends[0] == vertex else ends[0]

    def _free_colours(self, vertex: int) -> list[int]:
        return [colour for colour, key in enumerate(self.covers[vertex]) if key is None]

    def _reverse_path(self, head: int, parent: dict[int, int]) -> None:
        """Bring a pebble to the start by the shortcut construction (Lemma 3.7.3), in O(kn) time.

        Sliding a pebble onto an edge that comes from its own tree would close a cycle. So it first
        moves within its tree to the earliest vertex of the path there.
        """
        path = [head]
        while parent[path[-1]] >= 0:
            path.append(parent[path[-1]])
        path.reverse()
        colour = self._free_colours(head)[0]
        entries: dict[int, dict[int, int]] = {}
        position = len(path) - 1
        while position:
            if colour not in entries:
                entries[colour] = self._earliest_entries(path[:position], colour)
            entry = entries[colour].get(path[position], position)
            if entry < position:
                self._move_root(path[entry], colour)
                position = entry
            if position:
                tail, holder = path[position - 1], path[position]
                freed = next(
                    each
                    for each in range(len(self.covers[tail]))
                    if self.successor(tail, each) == holder
                )
                self._slide(tail, freed, holder, colour)
                colour = freed
                position -= 1

    def _earliest_entries(self, path: list[int], colour: int) -> dict[int, int]:
        """Map each vertex to the first position on the path that reaches it in one colour."""
        earliest: dict[int, int] = {}
        for position, start in enumerate(path):
            vertex: int | None = start
            while vertex is not None and vertex not in earliest:
                earliest[vertex] = position
                vertex = self.successor(vertex, colour)
        return earliest

    def _move_root(self, vertex: int, colour: int) -> None:
        way = [vertex]
        while (following := self.successor(way[-1], colour)) is not None:
            way.append(following)
        for holder, tail in pairwise(reversed(way)):
            self._slide(tail, colour, holder, colour)

    def _slide(self, tail: int, freed: int, holder: int, colour: int) -> None:
        """Cover the tail's edge of colour ``freed`` with the holder's pebble of ``colour``."""
        key = self.covers[tail][freed]
        assert key is not None
        self.covers[tail][freed] = None
        self.covers[holder][colour] = key
        self._out[holder][key] = self._out[tail].pop(key)
        self._tail[key] = holder
        self._pebbles[tail] += 1
        self._pebbles[holder] -= 1
