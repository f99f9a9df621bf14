"""Where an edit is meant to lead: the solution that small steps reach."""

from collections.abc import Callable

import numpy as np

from ...numerics.arrays import Array
from ...numerics.continuation import Outcome, StepControl, trace
from .subsystem import Subsystem

#: Given states before and after a step, whether each step is short enough to trust.
Guard = Callable[[Array, Array], Array]
#: All edits wait for the slowest, so steps grow boldly and a hard path is given up early.
_CONTROL = StepControl(failed=1 / 3, fair=2.0, easy=8.0)
_MOST_STEPS = 60
_MOST_CORRECTIONS = 8
#: The first and the least step, as a share of the way to the next stop.
_FIRST_STEP, _LEAST_STEP = 0.02, 2e-3
#: A step is stretched by up to this factor to arrive at a stop, which saves a tiny one.
_STRETCH = 1.3
#: How far the corrector moves the guess, as a share of the step: in an easy one, and at most.
_EASY_DRIFT, _MOST_DRIFT = 0.05, 0.3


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
    paths = _EditPaths(part, directions, stops, goal, guard)
    trace(paths, _FIRST_STEP * stops[:, 0], _CONTROL, _MOST_STEPS, tick)
    return paths.found


class _EditPaths:
    """The paths of many edits, a column for each, with a secant predictor."""

    def __init__(
        self, part: Subsystem, directions: Array, stops: Array, goal: float, guard: Guard
    ) -> None:
        count = directions.shape[1]
        self._part, self._goal, self._guard = part, goal, guard
        self.found = np.full((len(part.rest), *stops.shape), np.nan)
        self._stops = np.column_stack([stops, np.full(count, np.nan)])
        self._states = np.repeat(part.rest[:, None], count, axis=1)
        self._secants = directions.copy()
        #: How far each path has come, and how many of its stops it has passed.
        self._way, self._passed = np.zeros(count), np.zeros(count, dtype=int)
        #: The lengths that the step control allowed the paths of the last prediction.
        self._offered = np.zeros(0)

    def predict(self, length: Array) -> tuple[Array, Array, Array, Array] | None:
        """The paths that go on; for each its step, whether that arrives at a stop, and a guess."""
        targets = self._stops[np.arange(len(length)), self._passed]
        on = np.flatnonzero(length > _LEAST_STEP * targets)
        if not len(on):
            return None
        self._offered = length[on]
        left = targets[on] - self._way[on]
        arrives = left < _STRETCH * length[on]
        steps = np.where(arrives, left, length[on])
        return on, steps, arrives, self._states[:, on] + steps * self._secants[:, on]

    def correct(self, prediction: tuple[Array, Array, Array, Array]) -> tuple[Array, Array]:
        """Take the steps that are sound, and note the states at stops."""
        on, steps, arrives, guesses = prediction
        before = self._states[:, on]
        reached, is_good = self._part.corrected(guesses, self._goal, _MOST_CORRECTIONS)
        moves, drifts = (np.abs(reached - each).max(axis=0) for each in (before, guesses))
        # The first step has no secant to go by, so its guess may be far off.
        is_near = (drifts < _MOST_DRIFT * moves) | (self._way[on] == 0)
        is_good &= self._guard(before, reached) & is_near

        taken = on[is_good]
        self._secants[:, taken] = (reached - before)[:, is_good] / steps[is_good]
        self._states[:, taken] = reached[:, is_good]
        self._way[taken] += steps[is_good]
        there = on[is_good & arrives]
        self.found[:, there, self._passed[there]] = self._states[:, there]
        self._passed[there] += 1

        lengths, outcomes = np.zeros(len(self._way)), np.full(len(self._way), Outcome.FAILED)
        # A step that a stop cut short is no reason for short ones after it.
        lengths[on] = np.where(is_good, np.maximum(steps, self._offered / 2), steps)
        is_easy = (drifts < _EASY_DRIFT * moves)[is_good]
        outcomes[taken] = np.where(is_easy, Outcome.EASY, Outcome.FAIR)
        return lengths, outcomes
