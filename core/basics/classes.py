"""Union-find."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, Generic, TypeVar

Item = TypeVar("Item", bound=Hashable)


class _OwnParents(dict[Item, Item]):
    def __missing__(self, item: Item) -> Item:
        self[item] = item
        return item


class Classes(Generic[Item]):
    """Disjoint sets of any hashable items, or, faster, of the integers below a ``size``.

    Each item starts alone. An operation takes O(log n) amortised time.
    """

    def __init__(self, size: int | None = None) -> None:
        self._parent: Any = _OwnParents() if size is None else list(range(size))
        self._members: dict[Item, list[Item]] = {}

    def find(self, item: Item) -> Item:
        """Return the leader of an item's class."""
        parent = self._parent
        while (above := parent[item]) != item:
            parent[item] = parent[above]
            item = parent[above]
        return item

    def union(self, first: Item, second: Item) -> bool:
        """Join two classes under the leader of the first. False if they were one already."""
        first, second = self.find(first), self.find(second)
        if first == second:
            return False
        self._parent[second] = first
        longer, shorter = self._members.get(first, [first]), self._members.pop(second, [second])
        if len(longer) < len(shorter):
            longer, shorter = shorter, longer
        longer += shorter
        self._members[first] = longer
        return True

    def merge(self, items: Iterable[Item]) -> None:
        """Join the classes of all the items under the leader of the first."""
        leaders = list(dict.fromkeys(map(self.find, items)))
        for other in leaders[1:]:
            self.union(leaders[0], other)

    def members(self, item: Item) -> list[Item]:
        """Return an item's class as a list that may grow later. Its present prefix stays valid."""
        return self._members.get(self.find(item)) or [item]

    def groups(self, items: Iterable[Item]) -> list[list[Item]]:
        """Sort items into their classes."""
        found: dict[Item, list[Item]] = {}
        for item in items:
            found.setdefault(self.find(item), []).append(item)
        return list(found.values())
