"""Follow the solutions of some equations by small steps, each corrected by least squares.

A long jump can land on a far branch, or fail although a way exists.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .evaluation import Evaluator
from .least_squares import Solution, solve

_HALVINGS = 12
_MOST_CORRECTIONS = 15


class Homotopy(NamedTuple):
    """The equations on the way to their own values, from values that ``missing`` is added to."""

    evaluator: Evaluator
    missing: Array

    def _values(self, way_left: float) -> Array:
        return self.evaluator.values + self.missing * way_left

    def in_stages(
        self, start: Array, stages: int, goals: tuple[float, float], without: list[int]
    ) -> Solution:
        """Go all the way. ``goals`` are those of the stages on the way, and of the last."""
        position = start
        for stage in reversed(range(stages)):
            values = self._values(stage / stages)
            solution = solve(
                self.evaluator, position, goals[stage == 0], without=without, values=values
            )
            position = solution.position
        return solution

    def furthest(self, start: Array, goal: float) -> tuple[float, Array]:
        """The share of the way that cannot be gone, by bisection, and the last solution."""
        reached, missed = 1.0, 0.0
        for _ in range(_HALVINGS):
            middle = (reached + missed) / 2
            values = self._values(middle)
            trial = solve(self.evaluator, start, goal, values=values, iterations=_MOST_CORRECTIONS)
            if trial.error <= goal:
                reached, start = middle, trial.position
            else:
                missed = middle
        return reached, start


def secant_steps(
    corrected: Callable[[Array], Array | None], start: Array, step: Array, most_halvings: int
) -> Iterator[Array]:
    """Positions along a motion. Each step repeats the last, and one that fails is halved."""
    position = start
    while most_halvings >= 0:
        aim = position + step
        found = corrected(aim)
        if found is not None and np.linalg.norm(found - aim) <= 0.5 * np.linalg.norm(step):
            taken = found - position
            step = taken * np.linalg.norm(step) / np.linalg.norm(taken)
            position = found
            yield position
        else:
            step = step / 2
            most_halvings -= 1
