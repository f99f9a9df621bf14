"""Where an edit is meant to lead: the solution that small steps reach."""

from collections.abc import Callable

import numpy as np

from ...numerics.arrays import Array
from .subsystem import Subsystem

#: Given states before and after a step, whether each step is short enough to trust.
Guard = Callable[[Array, Array], Array]
_MOST_STEPS = 60
_MOST_CORRECTIONS = 8
#: The first and the least step, as a share of the way to the next stop.
_FIRST_STEP, _LEAST_STEP = 0.02, 2e-3


def stepped(
    part: Subsystem,
    directions: Array,
    stops: Array,
    goal: float,
    guard: Guard,
    tick: Callable[[], object],
) -> Array:
    """The state at each stop: by slot, by direction and by stop. NaN where it was not reached.

    A direction is a column that changes the constants. Its row of ``stops`` rises, up to any NaN.
    """
    count = directions.shape[1]
    found = np.full((len(part.rest), *stops.shape), np.nan)
    stops = np.column_stack([stops, np.full(count, np.nan)])
    states = np.repeat(part.rest[:, None], count, axis=1)
    velocities = directions.copy()
    way, passed = np.zeros(count), np.zeros(count, dtype=int)
    stride = _FIRST_STEP * stops[:, 0]
    for _ in range(_MOST_STEPS):
        tick()
        targets = stops[np.arange(count), passed]
        on = np.flatnonzero(stride > _LEAST_STEP * targets)
        if not len(on):
            break
        left = targets[on] - way[on]
        arrives = left < 1.3 * stride[on]
        lengths = np.where(arrives, left, stride[on])
        aims = states[:, on] + lengths * velocities[:, on]
        reached, is_good = part.corrected(aims, goal, _MOST_CORRECTIONS)
        moves, misses = (np.abs(reached - each).max(axis=0) for each in (states[:, on], aims))
        is_good &= guard(states[:, on], reached) & ((misses < 0.3 * moves) | (way[on] == 0))
        stride[on] = np.where(misses < 0.05 * moves, 8, 2) * np.maximum(lengths, stride[on] / 2)
        stride[on[~is_good]] = lengths[~is_good] / 3

        taken = on[is_good]
        velocities[:, taken] = (reached[:, is_good] - states[:, taken]) / lengths[is_good]
        states[:, taken] = reached[:, is_good]
        way[taken] += lengths[is_good]
        there = on[is_good & arrives]
        found[:, there, passed[there]] = states[:, there]
        passed[there] += 1
    return found
