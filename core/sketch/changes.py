"""What an edit has changed in a sketch."""

from typing import NamedTuple

import numpy as np

from .forms import Array
from .matching import common_runs, replaced
from .model import Sketch


class Changes(NamedTuple):
    #: The ids of the elements that may differ, and of those that were added at the end.
    moved: list[int]
    drawn: range
    #: For each earlier constraint number, the number now. 0 where the constraint is gone.
    now: Array
    #: The numbers of the constraints in force that only the earlier sketch has, and only the later.
    gone: list[int]
    new: list[int]


def changes_between(before: Sketch, after: Sketch) -> Changes:
    """A constraint that was altered counts as gone and as new."""
    now = np.zeros(len(before.constraints) + 1, dtype=int)
    for old, kept in common_runs(before.constraints, after.constraints):
        now[old.start + 1 : old.stop + 1] = np.arange(kept.start, kept.stop) + 1
    is_new = np.ones(len(after.constraints) + 1, dtype=bool)
    is_new[now] = False
    return Changes(
        list(replaced(before.geometry, after.geometry)),
        range(len(before.geometry), len(after.geometry)),
        now,
        _in_force(before, np.flatnonzero(now == 0)[1:]),
        _in_force(after, np.flatnonzero(is_new)),
    )


def _in_force(sketch: Sketch, numbers: Array) -> list[int]:
    return [number for number in numbers.tolist() if sketch.constraints[number - 1].in_force]
