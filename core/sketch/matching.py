"""Which items of an edited list are those of the list before."""

from collections.abc import Iterator, Sequence
from itertools import compress, count
from operator import is_not
from typing import NamedTuple

#: So many items in a row can be deleted or inserted before the rest counts as changed too.
_LOOKAHEAD = 8
#: Each run costs a copy of so many items, however short it is.
_LONGEST = 256


class Run(NamedTuple):
    """Items that stand in both lists, by their indices in each."""

    before: range
    after: range


def replaced(before: Sequence[object], after: Sequence[object]) -> Iterator[int]:
    """The indices at which both lists have an item, but not the very same object.

    The live reader keeps the objects that an edit has not changed, and equality is far slower.
    """
    return compress(count(), map(is_not, before, after))


def common_runs(before: Sequence[object], after: Sequence[object]) -> Iterator[Run]:
    """Runs in rising order, found in one pass. difflib would take as long as it saves."""
    i = j = 0
    while i < len(before) and j < len(after):
        if before[i] == after[j]:
            one, other = before[i : i + _LONGEST], after[j : j + _LONGEST]
            unlike = (k for k in replaced(one, other) if one[k] != other[k])
            length = next(unlike, min(len(one), len(other)))
            yield Run(range(i, i + length), range(j, j + length))
            i, j = i + length, j + length
        elif after[j] in before[i : i + _LOOKAHEAD]:
            i += 1
        elif before[i] in after[j : j + _LOOKAHEAD]:
            j += 1
        else:
            i, j = i + 1, j + 1
