"""The component pebble game in linear memory, for callers that never remove an edge."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from heapq import nlargest

from ..basics import Ends
from ._growth import grow
from .engine import PebbleGame

# Searches cross a component of this size so fast that flattening it does not pay.
_SMALL_COMPONENT = 8


class CondensingGame(PebbleGame[int]):
    """A game that replaces each block in which a search fails by a flat one.

    All tight graphs on one vertex set reject the same edges. In the flat one, every vertex points
    straight at a few hubs, so later searches cross it in a step. Its edges have negative keys. The
    caller's edges that remain are those in no circuit so far.
    """

    def __init__(self, vertex_count: int, k: int, l: int) -> None:
        super().__init__([k] * vertex_count, l)
        self._k = k
        self._last_key = 0

    def _find_tail(self, ends: Ends) -> int | None:
        tail = self._fits_at_sparse_end(ends)
        if tail is not None or self._never_fits(ends):
            return tail
        reach = self._gather(ends, self._l + 1)
        if reach is None:
            return max(ends, key=self._pebbles.__getitem__)
        self._failed(ends, reach)
        return None

    def _failed(self, ends: Ends, block: Collection[int]) -> None:
        self._flatten(block)

    def _flatten(self, block: Collection[int]) -> None:
        """Replace the edges of a block that no edge leaves."""
        hub_count = -(-self._l // self._k)
        hubs = tuple(nlargest(hub_count, block, key=lambda v: len(self._incident[v])))
        for vertex in block:
            for key in list(self._out[vertex]):
                self.remove(key)
        for _ in range(hub_count * self._k - self._l):
            self._place_stand_in(hubs, hubs[0])
        for vertex in block:
            if vertex not in hubs:
                ends = (vertex, *hubs)
                for _ in range(self._k):
                    self._place_stand_in(ends, vertex)

    def _place_stand_in(self, ends: Ends, tail: int) -> None:
        self._last_key -= 1
        self._place(self._last_key, ends, tail)


class ComponentGame(CondensingGame):
    """A condensing game that also remembers components, and so takes O(n²) time on a graph.

    Growing a block into its component costs O(n), so it is done only after failed searches have
    cost as much. Each accepted edge makes at most one new component, so that happens O(n) times.
    """

    def __init__(self, vertex_count: int, k: int, l: int) -> None:
        super().__init__(vertex_count, k, l)
        self._wasted = 0
        # A component goes by the ends of one edge that it spans.
        self._known: dict[Ends, set[int]] = {}
        self._known_at: defaultdict[int, set[Ends]] = defaultdict(set)

    def components(self) -> list[set[int]]:
        found = []
        covered: set[int] = set()
        for key in list(self):
            if key in self and key not in covered and (component := self.component(self.ends(key))):
                found.append(component)
                if len(component) > _SMALL_COMPONENT:
                    self._flatten(component)
                for vertex in component:
                    covered.update(self._out[vertex])
        return found

    def _find_tail(self, ends: Ends) -> int | None:
        if self._known and set.intersection(*(self._known_at[vertex] for vertex in ends)):
            return None
        return super()._find_tail(ends)

    def _failed(self, ends: Ends, block: Collection[int]) -> None:
        self._wasted += len(block)
        if self._wasted >= len(self._capacity):
            self._wasted = 0
            self._remember(ends, grow(self, list(block)))
        self._flatten(block)

    def _remember(self, name: Ends, component: set[int]) -> None:
        for old in [old for old in self._known if component.issuperset(old)]:
            for vertex in self._known.pop(old):
                self._known_at[vertex].remove(old)
        self._known[name] = component
        for vertex in component:
            self._known_at[vertex].add(name)
