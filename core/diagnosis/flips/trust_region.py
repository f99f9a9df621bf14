"""Where Sketcher's solver lands after an edit: Powell's dogleg method, with Sketcher's settings."""

from collections.abc import Callable

import numpy as np

from ...numerics.arrays import Array
from ...numerics.tolerances import TINY
from .subsystem import Subsystem

#: In millimetres, whatever the size of the sketch.
_FIRST_RADIUS = 0.1
#: Sketcher goes on to 100, but what has not arrived by now hardly ever does.
_MOST_ITERATIONS = 60
_LEAST_RADIUS = 1e-7


def landings(
    part: Subsystem, starts: Array, goal: float, tick: Callable[[], object]
) -> tuple[Array, Array]:
    """The last state from each start, and whether it is a solution."""
    states = starts.copy()
    errors, jacobians = part.errors(states), part.jacobians(states)
    radius = np.full(states.shape[1], _FIRST_RADIUS)
    divisor = np.full(len(radius), 2.0)
    # After a failure the radius may not grow for two steps.
    wait = np.zeros(len(radius))
    for _ in range(_MOST_ITERATIONS):
        tick()
        on = np.flatnonzero((np.abs(errors).max(axis=0) > goal) & (radius > _LEAST_RADIUS))
        if not len(on):
            break
        old, slopes = errors[:, on], jacobians[:, on]
        steps = _dogleg_steps(part, slopes, old, radius[on])
        tried = part.moved(states[:, on], steps)
        new = part.errors(tried)
        expected = _squares(old) - _squares(old + part.times(slopes, steps))
        gained = _squares(old) - _squares(new)
        is_better = (gained > 0) & (expected > 0)
        if len(taken := on[is_better]):
            states[:, taken] = tried[:, is_better]
            errors[:, taken] = new[:, is_better]
            jacobians[:, taken] = part.jacobians(tried[:, is_better])

        ratio = np.where(is_better, expected / gained, -1.0)
        is_long = np.sqrt(_squares(steps)) > radius[on] / 3
        grows = on[(np.abs(ratio - 1) < 0.2) & is_long & (wait[on] <= 0)]
        shrinks = on[ratio < 0.25]
        wait[on] -= 1
        radius[grows] *= 3
        divisor[grows] = 2
        radius[shrinks] /= divisor[shrinks]
        divisor[shrinks] *= 2
        wait[shrinks] = 2
    return states, np.abs(errors).max(axis=0) <= goal


def _dogleg_steps(part: Subsystem, jacobians: Array, errors: Array, radius: Array) -> Array:
    """Down the gradient to its lowest point, and on towards Newton's step, within the radius."""
    downhill = -part.transposed_times(jacobians, errors)
    lowest = downhill * _squares(downhill) / (_squares(part.times(jacobians, downhill)) + TINY)
    lengths = np.sqrt(_squares(lowest))
    steps = lowest * np.minimum(1.0, radius / (lengths + TINY))
    if len(on := np.flatnonzero(lengths < radius)):
        onward = part.newton_steps(jacobians[:, on], errors[:, on]) - lowest[:, on]
        along = np.abs(np.sum(onward * lowest[:, on], axis=0))
        room = radius[on] ** 2 - lengths[on] ** 2
        share = room / (along + np.sqrt(along**2 + room * _squares(onward)) + TINY)
        steps[:, on] += np.minimum(share, 1.0) * onward
    return steps


def _squares(columns: Array) -> Array:
    return np.einsum("ij,ij->j", columns, columns)
