"""Sort many things into groups at once."""

from collections.abc import Iterable, Sequence

import numpy as np

from .arrays import Array

_FEW = 24


class Groups:
    """Values by their keys, which are among 0, 1, ..., count - 1. Each group keeps its order."""

    def __init__(self, keys: Array, values: Array, count: int) -> None:
        # numpy sorts short integers in linear time.
        self._values = values[keys.astype(np.min_scalar_type(count)).argsort(kind="stable")]
        self.counts = np.bincount(keys, minlength=count)
        self._firsts = self.counts.cumsum() - self.counts

    def of(self, keys: Array | Sequence[int]) -> Array:
        """The values of some keys, one group after the other."""
        if len(keys) == 1:
            first = self._firsts.item(keys[0])
            return self._values[first : first + self.counts.item(keys[0])]
        keys = np.asarray(keys, dtype=int)
        lengths = self.counts[keys]
        shifts = (self._firsts[keys] - lengths.cumsum() + lengths).repeat(lengths)
        return self._values[shifts + np.arange(len(shifts))]


def distinct(values: Array, count: int) -> Array:
    """As ``np.unique`` for values below ``count``, and quicker where they are few or many."""
    if len(values) < _FEW:
        return np.array(sorted(set(values.tolist())), dtype=int)
    if 30 * len(values) < count:
        return np.unique(values)
    return np.bincount(values).nonzero()[0]


def linked_labels(count: int, links: Sequence[Sequence[int]] | Array) -> Array:
    """For each of 0, 1, ..., count - 1, the lowest number to which pairs link it."""
    labels = np.arange(count)
    if not len(links):
        return labels
    first, second = np.array(links).T
    while ((a := labels[first]) != (b := labels[second])).any():
        np.minimum.at(labels, np.maximum(a, b), np.minimum(a, b))
        while ((above := labels[labels]) != labels).any():
            labels = above
    return labels


def close_groups(keys: Iterable[Array], tolerances: Iterable[float]) -> list[list[int]]:
    """Groups of two or more indices whose values are close in every key, each in rising order."""
    labels = np.zeros(0, dtype=int)
    for key, tolerance in zip(keys, tolerances, strict=True):
        if len(key) < 2:
            return []
        labels = labels if len(labels) else np.zeros(len(key), dtype=int)
        order = np.lexsort((key, labels))
        values, earlier = key[order], labels[order]
        breaks = (values[1:] - values[:-1] > tolerance) | (earlier[1:] != earlier[:-1])
        labels[order[0]], labels[order[1:]] = 0, np.cumsum(breaks)
    shared = np.flatnonzero(np.bincount(labels)[labels] > 1)
    groups: dict[int, list[int]] = {}
    for index, label in zip(shared.tolist(), labels[shared].tolist(), strict=True):
        groups.setdefault(label, []).append(index)
    return list(groups.values())
