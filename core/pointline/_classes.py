"""Disjoint sets whose earlier states stay readable."""

from __future__ import annotations

from collections.abc import Iterable


class Classes:
    """A partition of 0, 1, ..., size - 1 that only gets coarser."""

    def __init__(self, size: int) -> None:
        self._label = list(range(size))
        self._members = [[item] for item in range(size)]

    def find(self, item: int) -> int:
        """Return the item that stands for an item's class."""
        return self._label[item]

    def members(self, item: int) -> list[int]:
        """Return an item's class as a live list. It only grows, so each prefix stays valid."""
        return self._members[self._label[item]]

    def merge(self, items: Iterable[int]) -> None:
        """Join the classes of all the items."""
        labels = {self._label[item] for item in items}
        if len(labels) < 2:
            return
        largest = max(labels, key=lambda label: len(self._members[label]))
        for label in labels - {largest}:
            self._members[largest] += self._members[label]
            for item in self._members[label]:
                self._label[item] = largest

    def groups(self, items: Iterable[int]) -> list[list[int]]:
        """Sort items into their classes."""
        found: dict[int, list[int]] = {}
        for item in items:
            found.setdefault(self._label[item], []).append(item)
        return list(found.values())
