"""Which rows belong to which constraint."""

from collections.abc import Iterator, Mapping

import numpy as np

from .forms import Array

#: The owner of an equation that belongs to the geometry itself, such as "an arc's end is on it".
NO_CONSTRAINT = 0


def chained_ranges(starts: Array, lengths: Array) -> Array:
    """The numbers of several ranges, one range after the other."""
    ends = lengths.cumsum()
    return (starts - ends + lengths).repeat(lengths) + np.arange(ends[-1] if len(ends) else 0)


class Ownership(Mapping[int, range]):
    """The rows of each constraint that has any, by its number, in the order of the rows.

    Equations do not hold their owners, or deleting a constraint would change all that follow it.
    """

    def __init__(self, order: Array, counts: Array) -> None:
        #: ``NO_CONSTRAINT``, then the numbers of the constraints in force, as their rows follow.
        self.order = order
        #: How many rows each number has, and the first of them.
        self.counts, self.firsts = counts, np.zeros_like(counts)
        lengths = counts[order]
        self.firsts[order] = lengths.cumsum() - lengths
        #: The number of each row's constraint.
        self.owners: list[int] = order.repeat(lengths).tolist()

    def __getitem__(self, number: int) -> range:
        if not (NO_CONSTRAINT < number < len(self.counts) and self.counts[number]):
            raise KeyError(number)
        first = self.firsts.item(number)
        return range(first, first + self.counts.item(number))

    def __iter__(self) -> Iterator[int]:
        numbers = self.order[1:]
        return iter(numbers[self.counts[numbers] > 0].tolist())

    def __len__(self) -> int:
        return int(np.count_nonzero(self.counts[1:]))
