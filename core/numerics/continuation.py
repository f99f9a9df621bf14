"""Continuation: follow a solution of some equations by small steps, as something changes.

A long jump can land on a far branch, or fail although a way exists. So a *predictor* guesses the
solution one step on, a *corrector* solves from that guess, and the *step control* lengthens the
steps while that is easy and shortens them where it fails. ``trace`` is that loop, and a ``Path``
brings the predictor and the corrector. The path in ``arclength`` also locates *events*.

Here a point moves along the unit circle, in three steps of about 0.1:

>>> on_circle = lambda guess: guess / np.linalg.norm(guess)
>>> path = secant_path(on_circle, np.array([1.0, 0.0]), np.array([0.0, 0.1]), 3, 0)
>>> [round(float(np.arctan2(y, x)), 2) for x, y in path]
[0.1, 0.2, 0.3]
"""

from collections.abc import Callable
from enum import IntEnum
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from .arrays import Array
from .evaluation import Evaluator
from .least_squares import Solution, solve

#: A step's length, or an array of them for paths that are traced side by side.
Length = TypeVar("Length", float, Array)
Prediction = TypeVar("Prediction")

#: A corrector that moves a guess by more than this share of the step may have changed branch.
_MOST_DRIFT = 0.5
#: Bisection finds the end of a homotopy to a 4,096th of the way.
_BISECTIONS = 12
#: Each trial starts near its solution, so one that needs more iterations has none.
_MOST_CORRECTIONS = 15


class Outcome(IntEnum):
    """How a step went. After the first two the path stays where it was."""

    FAILED = 0
    #: An event lies within the step, and must be approached by shorter ones.
    OVERSHOT = 1
    #: The step was taken, with much, some or hardly any correction.
    HARD = 2
    FAIR = 3
    EASY = 4


class StepControl(NamedTuple):
    """The next step's length as a multiple of the last one's, for each ``Outcome`` in turn."""

    failed: float = 0.5
    overshot: float = 0.5
    hard: float = 1.0
    fair: float = 1.0
    easy: float = 1.0


class Path(Protocol, Generic[Length, Prediction]):
    """A solution on its way. It keeps its own position, and whatever it finds."""

    def predict(self, length: Length) -> Prediction | None:
        """A guess at the solution at most one step of this length on; None once the path ends."""

    def correct(self, prediction: Prediction) -> tuple[Length, Outcome | Array]:
        """Solve from the guess, and move there if that is sound. Returns length and outcome."""


def trace(
    path: Path[Length, Prediction],
    first_step: Length,
    control: StepControl,
    most_steps: int,
    tick: Callable[[], object] = float,
) -> None:
    """Advance a path until it ends, or ``most_steps`` were tried. ``tick`` may raise to cancel.

    Only the path can tell which it was: it has ended if its ``predict`` has returned None. That is
    not asked again after the last step, so a path that must know keeps its own record of arriving.
    """
    factors: Any = np.array(control)
    length = first_step
    for _ in range(most_steps):
        tick()
        prediction = path.predict(length)
        if prediction is None:
            return
        tried, outcome = path.correct(prediction)
        length = tried * factors[outcome]


def secant_path(
    corrected: Callable[[Array], Array | None],
    start: Array,
    step: Array,
    count: int,
    most_halvings: int,
) -> list[Array]:
    """Up to ``count`` solutions after ``start``, along the motion that ``step`` begins.

    ``corrected`` gives the solution next to a guess, or None. The solutions are about ``step``
    apart until a step fails. That halves it and all later ones, which still count, and the path
    ends at the failure after ``most_halvings``. A zero step gives no solutions.
    """
    if not np.linalg.norm(step):
        return []
    path = _SecantPath(corrected, start, step, count, 0.5**most_halvings)
    trace(path, 1.0, StepControl(), count + most_halvings)
    return path.positions[1:]


class _SecantPath:
    """Predicts that each step goes the way of the last. Lengths are shares of the first step."""

    def __init__(
        self,
        corrected: Callable[[Array], Array | None],
        start: Array,
        step: Array,
        count: int,
        least_length: float,
    ) -> None:
        self.positions = [start]
        self._corrected, self._secant = corrected, step
        self._count, self._least_length = count, least_length

    def predict(self, length: float) -> tuple[float, Array] | None:
        if length < self._least_length or len(self.positions) > self._count:
            return None
        return length, self.positions[-1] + length * self._secant

    def correct(self, prediction: tuple[float, Array]) -> tuple[float, Outcome]:
        """Move to the solution next to the guess, unless it is far for a step of this length."""
        length, guess = prediction
        found, unit = self._corrected(guess), np.linalg.norm(self._secant)
        if found is None or not np.linalg.norm(found - guess) <= _MOST_DRIFT * length * unit:
            return length, Outcome.FAILED
        taken = found - self.positions[-1]
        self._secant = taken * unit / np.linalg.norm(taken)
        self.positions.append(found)
        return length, Outcome.FAIR


class Homotopy(NamedTuple):
    """Equations whose values move to their own, from a start at which ``missing`` is added."""

    evaluator: Evaluator
    missing: Array

    def values(self, way_left: float) -> Array:
        """The equations' values while this share of the way is still to go."""
        return self.evaluator.values + self.missing * way_left

    def in_stages(
        self, start: Array, stages: int, goals: tuple[float, float], without: list[int]
    ) -> Solution:
        """Solve at equal stages up to the end, whether or not those on the way can be met.

        ``goals`` are the errors to reach on the way and at the end. Rows ``without`` are left out.
        """
        position = start
        for stage in reversed(range(stages)):
            values = self.values(stage / stages)
            solution = solve(
                self.evaluator, position, goals[stage == 0], without=without, values=values
            )
            position = solution.position
        return solution

    def furthest(self, start: Array, goal: float) -> tuple[float, Array]:
        """The share of the way that cannot be gone, and the last solution before it."""
        path = _HomotopyPath(self, start, goal)
        # To halve the step after success and failure alike is to bisect.
        trace(path, 0.5, StepControl(fair=0.5), _BISECTIONS)
        return path.way_left, path.position


class _HomotopyPath:
    """Moves the values on, and solves from the last solution."""

    def __init__(self, homotopy: Homotopy, start: Array, goal: float) -> None:
        self._homotopy, self._goal = homotopy, goal
        self.way_left, self.position = 1.0, start

    def predict(self, length: float) -> tuple[float, Array]:
        return length, self._homotopy.values(self.way_left - length)

    def correct(self, prediction: tuple[float, Array]) -> tuple[float, Outcome]:
        """Move to the solution for the predicted values, if one is found."""
        length, values = prediction
        evaluator, goal = self._homotopy.evaluator, self._goal
        found = solve(evaluator, self.position, goal, values=values, iterations=_MOST_CORRECTIONS)
        if not found.error <= goal:
            return length, Outcome.FAILED
        self.way_left, self.position = self.way_left - length, found.position
        return length, Outcome.FAIR
