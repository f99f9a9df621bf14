"""Whether equations can be met near a position. Only if they cannot is there a conflict."""

from typing import NamedTuple

import numpy as np

from ..sketch import forms
from ..sketch.evaluation import Evaluator
from ..sketch.forms import Array
from ..sketch.geometry import Circle, Line
from ..sketch.system import COLLAPSED, System
from .solver import Solution, solve

#: A solver that is after a collapse stops short of it, but by less than this share of the sketch.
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


class Reach:
    """Solves a system or part of it, and takes no solution that shrinks an element to nothing.

    Horizontal and Vertical agree on a line of length zero, but a designer does not.
    """

    def __init__(self, system: System, *, is_patient: bool = True) -> None:
        self._system, self._is_patient = system, is_patient
        shapes = system.variables.shapes
        meant = {e.slots[:4] for e in system.equations if e.form is forms.ZERO_DISTANCE}
        elements = list(enumerate(system.sketch.geometry))
        lines = [geo for geo, e in elements if isinstance(e, Line) and shapes[geo] not in meant]
        circles = [geo for geo, element in elements if isinstance(element, Circle)]
        self._geos = np.array(lines + circles, dtype=int)
        self._ends = np.array([shapes[geo] for geo in lines], dtype=int).reshape(-1, 4).T
        self._radii = np.array([shapes[geo][2] for geo in circles], dtype=int)
        sizes = self._sizes(system.drawn)
        self._least = np.minimum(_SHRUNK * system.size, 1e-3 * sizes)
        self._least[sizes <= COLLAPSED * system.size] = -np.inf
        typical = float(np.median([system.size, *sizes[sizes > system.tolerance]]))
        noise = np.random.default_rng(0).normal(0, _SHAKE * typical, len(system.free))
        self._shake = noise * system.free * system.evaluator.mobility(system.drawn)

    def _sizes(self, position: Array) -> Array:
        ax, ay, bx, by = position[self._ends]
        return np.concatenate([np.hypot(bx - ax, by - ay), position[self._radii]])

    def attempt(self, start: Array, without: list[int], rows: list[int] | None = None) -> Attempt:
        """Meet ``rows``, or all, but for ``without``. A failure has its least-squares errors."""
        system = self._system
        evaluator, tolerances = system.evaluator, system.tolerances
        if rows is not None:
            evaluator = Evaluator([system.equations[row] for row in rows], system.free, system.size)
            tolerances = tolerances[rows]
        direct = self._judged(solve(evaluator, start, system.rounding, without=without), tolerances)
        if direct.is_met or not self._is_patient:
            return direct
        if not direct.collapsed and self._is_linear(evaluator, direct.errors):
            return direct
        # A long jump can land on a far branch, and a symmetric position such as a straight knee
        # gives the solver no way to go. So shake the drawing, and go there in stages.
        position = start + self._shake
        missing = evaluator.residuals(position)
        for stage in reversed(range(_STAGES)):
            values = evaluator.values + missing * stage / _STAGES
            goal = system.tolerance if stage else system.rounding
            # Part of the way, redundant rows disagree a little, so only the last stage counts.
            solution = solve(evaluator, position, goal, without=without, values=values)
            position = solution.position
        staged = self._judged(solution, tolerances)
        return staged if staged.is_met else direct

    def _judged(self, solution: Solution, tolerances: Array) -> Attempt:
        collapsed = self._geos[self._sizes(solution.position) < self._least].tolist()
        holds = bool((np.abs(solution.errors) <= tolerances).all())
        return Attempt(*solution, holds and not collapsed, collapsed if holds else [])

    def _is_linear(self, evaluator: Evaluator, errors: Array) -> bool:
        """Whether only linear rows disagree, which they do wherever the solver starts."""
        strained = np.flatnonzero(~(np.abs(errors) <= 1e-3 * np.abs(errors).max())).tolist()
        return all(evaluator.equations[row].form.coefficients for row in strained)
