"""Where Sketcher's solver lands after an edit: Powell's dogleg method, with Sketcher's settings."""

from collections.abc import Callable

import numpy as np

from ...numerics.arrays import Array
from ...numerics.least_norm import SparseSystems
from ...numerics.tolerances import TINY
from .subsystem import Subsystem

#: The trust region's radius in millimetres, whatever the size of the sketch.
_FIRST_RADIUS = 0.1
_LEAST_RADIUS = 1e-7
#: Sketcher goes on to 100, but what has not arrived by now hardly ever does.
_MOST_ITERATIONS = 60
#: Sketcher's rules. The radius triples after a step that used over a third of it, and whose
#: expected gain was within a fifth of the real one. It shrinks where that ratio is below a quarter.
_GROWTH, _GOOD_RATIO, _POOR_RATIO = 3.0, 0.2, 0.25
#: After it has shrunk, the radius may not grow for so many steps.
_PAUSE = 2


def solve_by_dogleg(
    part: Subsystem, starts: Array, goal: float, tick: Callable[[], object]
) -> tuple[Array, Array]:
    """Solve from each start (a column) as Sketcher would: the last states, and which are solved."""
    landed, is_solved = starts.copy(), np.zeros(starts.shape[1], dtype=bool)
    # All else has a column only for those starts that are still under way.
    under_way, states = np.arange(starts.shape[1]), starts
    errors, jacobians = part.linearised(states)
    radius = np.full(len(under_way), _FIRST_RADIUS)
    divisor, pause = np.full(len(radius), 2.0), np.zeros(len(radius))
    for left in reversed(range(_MOST_ITERATIONS + 1)):
        tick()
        has_arrived = np.abs(errors).max(axis=0) <= goal
        goes_on = ~has_arrived & (radius > _LEAST_RADIUS) & (left > 0)
        if not goes_on.all():
            landed[:, under_way[~goes_on]] = states[:, ~goes_on]
            is_solved[under_way[has_arrived]] = True
            if not goes_on.any():
                break
            under_way, states, errors, jacobians, radius, divisor, pause = (
                each.compress(goes_on, axis=-1)
                for each in (under_way, states, errors, jacobians, radius, divisor, pause)
            )
        steps = _dogleg_steps(part.matrices, jacobians, errors, radius)
        tried = part.moved(states, steps)
        new_errors, new_jacobians = part.linearised(tried)
        before = _squares(errors)
        expected = before - _squares(errors + part.matrices.times(jacobians, steps))
        gained = before - _squares(new_errors)
        is_better = (gained > 0) & (expected > 0)
        if len(refused := np.flatnonzero(~is_better)):
            for new, old in ((tried, states), (new_errors, errors), (new_jacobians, jacobians)):
                new[:, refused] = old[:, refused]
        states, errors, jacobians = tried, new_errors, new_jacobians

        ratio = np.where(is_better, expected / gained, -1.0)
        is_long = np.sqrt(_squares(steps)) > radius / _GROWTH
        grows = (np.abs(ratio - 1) < _GOOD_RATIO) & is_long & (pause <= 0)
        shrinks = ratio < _POOR_RATIO
        radius = np.where(grows, radius * _GROWTH, np.where(shrinks, radius / divisor, radius))
        divisor = np.where(grows, 2.0, np.where(shrinks, 2 * divisor, divisor))
        pause = np.where(shrinks, _PAUSE, pause - 1)
    return landed, is_solved


def _dogleg_steps(matrices: SparseSystems, jacobians: Array, errors: Array, radius: Array) -> Array:
    """Steps down the gradient to its lowest point, and on towards Newton's, within the radius."""
    downhill = -matrices.transposed_times(jacobians, errors)
    change = matrices.times(jacobians, downhill)
    lowest = downhill * (_squares(downhill) / (_squares(change) + TINY))
    lengths = np.sqrt(_squares(lowest))
    steps = lowest * np.minimum(1.0, radius / (lengths + TINY))
    if not (has_room := lengths < radius).any():
        return steps
    on = slice(None) if has_room.all() else np.flatnonzero(has_room)
    onward = matrices.least_norm(jacobians[:, on], -errors[:, on]) - lowest[:, on]
    along = np.abs(np.einsum("ij,ij->j", onward, lowest[:, on]))
    room = radius[on] ** 2 - lengths[on] ** 2
    share = room / (along + np.sqrt(along**2 + room * _squares(onward)) + TINY)
    steps[:, on] += np.minimum(share, 1.0) * onward
    return steps


def _squares(columns: Array) -> Array:
    """The squared length of each column."""
    return np.einsum("ij,ij->j", columns, columns)
