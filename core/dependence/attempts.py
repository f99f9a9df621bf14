"""Whether equations can be met near a position. Only if they cannot is there a conflict."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.continuation import Homotopy
from ..numerics.evaluation import Evaluator
from ..numerics.least_squares import Solution, solve
from ..numerics.tolerances import COLLAPSED, SIGNIFICANT
from .protocol import ConstraintSystem

#: A solver that is after a collapse stops short of it, but by less than this share of the size.
_SHRUNK = 1e-4
_STAGES = 4
#: How hard a drawing is shaken, as a share of its typical element.
_SHAKE = 0.02


class Attempt(NamedTuple):
    position: Array
    #: The weighted residuals, which show where the equations disagree.
    errors: Array
    is_met: bool
    #: The ids of the elements that the equations hold for only because they have vanished.
    collapsed: list[int]


class Attempts:
    """Solves a system or part of it, and takes no solution that shrinks an element to nothing.

    Horizontal and Vertical agree on a line of length zero, but a designer does not.
    """

    def __init__(self, system: ConstraintSystem, *, is_patient: bool = True) -> None:
        self._system, self._is_patient = system, is_patient
        self._elements, sizes = system.element_sizes(system.drawn)
        self._least = np.minimum(_SHRUNK * system.size, SIGNIFICANT * sizes)
        self._least[sizes <= COLLAPSED * system.size] = -np.inf
        typical = float(np.median([system.size, *sizes[sizes > system.tolerance]]))
        noise = np.random.default_rng(0).normal(0, _SHAKE * typical, len(system.evaluator.free))
        self._shake = noise * system.evaluator.free * system.evaluator.mobility(system.drawn)

    def attempt(self, start: Array, without: list[int], rows: list[int] | None = None) -> Attempt:
        """Meet ``rows``, or all, but for ``without``. A failure has its least-squares errors."""
        system = self._system
        evaluator, tolerances = system.evaluator, system.tolerances
        if rows is not None:
            evaluator = evaluator.only(rows)
            tolerances = tolerances[rows]
        direct = self._judged(solve(evaluator, start, system.rounding, without=without), tolerances)
        if direct.is_met or not self._is_patient:
            return direct
        if not direct.collapsed and self._is_linear(evaluator, direct.errors):
            return direct
        if self._linear_rows_disagree(evaluator, start, without):
            return direct
        # A long jump can land on a far branch, and a symmetric position such as a straight knee
        # gives the solver no way to go. So shake the drawing, and go there in stages.
        position = start + self._shake
        # Part of the way, redundant rows disagree a little, so only the last stage counts.
        goals = system.tolerance, system.rounding
        way = Homotopy(evaluator, evaluator.residuals(position))
        staged = self._judged(way.in_stages(position, _STAGES, goals, without), tolerances)
        return staged if staged.is_met else direct

    def _judged(self, solution: Solution, tolerances: Array) -> Attempt:
        _, sizes = self._system.element_sizes(solution.position)
        collapsed = self._elements[sizes < self._least].tolist()
        holds = bool((np.abs(solution.errors) <= tolerances).all())
        return Attempt(*solution, holds and not collapsed, collapsed if holds else [])

    def _linear_rows_disagree(self, evaluator: Evaluator, start: Array, without: list[int]) -> bool:
        """Then no way leads to a solution, whatever the curved rows do."""
        system = self._system
        curved = np.flatnonzero(evaluator.is_curved).tolist()
        nearest = solve(evaluator, start, system.tolerance, without=without + curved)
        return nearest.error > _SHRUNK * system.size

    def _is_linear(self, evaluator: Evaluator, errors: Array) -> bool:
        """Whether only linear rows disagree, which they do wherever the solver starts."""
        strained = np.flatnonzero(~(np.abs(errors) <= SIGNIFICANT * np.abs(errors).max())).tolist()
        return all(evaluator.equations[row].form.coefficients for row in strained)
