"""Round values for proposed dimensions, where they move the sketch only slightly."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...dependence.analysis import analyse
from ...numerics.arrays import Array, dense
from ...numerics.least_squares import solve
from ...numerics.tolerances import STILL
from ...sketch.arguments import from_arguments
from ...sketch.kinds import record
from ...sketch.model import Sketch
from ...sketch.system import SketchAnalysis, System
from ...sketch.variables import PARAMETER
from ..report import NewConstraint

INCH = 25.4
#: What a value that is round already is a multiple of, the roundest first.
_ROUND_LENGTHS = (1.0, INCH / 4), (0.1, INCH / 16), (0.01, INCH / 64, INCH / 1000)
_ROUND_ANGLES = (math.radians(1),), (math.radians(0.1),)
#: What a value may be rounded to a multiple of, coarsest first.
_DECIMAL_STEPS = 5, 1, 0.5, 0.1, 0.05, 0.01
_INCH_STEPS = 1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 0.01, 0.001
_DEGREE_STEPS = 15, 5, 1, 0.5, 0.1
#: One value changes by at most this share of itself, and moves nothing further than this share
#: of the sketch's size.
_MOST_CHANGE, _MOST_MOVE = 0.02, 0.004
#: All together change no line or radius by more than this share of itself, and move nothing
#: further along X or Y than this share of the size.
_MOST_STRAIN, _MOST_MOVES = 0.05, 0.01
#: Each dimension costs a pass over all equations, so only so many are rounded.
_MOST_DIMENSIONS = 200
#: A value within this share of a step from a multiple of it is round already.
_ROUND_ENOUGH = 100 * STILL
#: The solved sketch may move by this factor more than first order allows.
_BEYOND_FIRST_ORDER = 1.1


def roundest_first(constraints: Iterable[NewConstraint]) -> list[NewConstraint]:
    """The constraints whose values a designer might have typed, in mm or inches, roundest first."""
    graded = [(grade, each) for each in constraints if (grade := _roundness(each)) is not None]
    return [each for _, each in sorted(graded, key=lambda pair: pair[0])]


def _roundness(constraint: NewConstraint) -> int | None:
    """How round a constraint's value is: 0 at best, as for a relation, and None if not at all."""
    value = constraint[-1]
    if not isinstance(value, float):
        return 0
    grades = _ROUND_ANGLES if constraint[0] == "Angle" else _ROUND_LENGTHS
    fits = (any(_is_multiple(value, step) for step in steps) for steps in grades)
    return next((grade for grade, is_fit in enumerate(fits) if is_fit), None)


def _is_multiple(value: float, step: float) -> bool:
    return abs(math.remainder(value, step)) < _ROUND_ENOUGH * step


class Rounding(NamedTuple):
    """A round value for a proposed dimension."""

    #: In millimetres or radians.
    value: float
    #: How far it moves the completed sketch at most, in millimetres.
    moves: float


def round_values(
    sketch: Sketch, added: Sequence[NewConstraint], unit: float
) -> dict[int, Rounding]:
    """Round values for the dimensions that complete a solved sketch, by their index in ``added``.

    A dimension has none if it is round already, or if any would move the sketch too far. ``unit``
    is in millimetres.
    """
    new = tuple(map(from_arguments, added))
    rough = [
        index
        for index, each in enumerate(new)
        if (record(each).is_length or record(each).is_angle) and _roundness(added[index]) is None
    ]
    rounding: dict[int, Rounding] = {}
    if not rough:
        return rounding
    budget = _Budget(analyse(System(replace(sketch, constraints=sketch.constraints + new))))
    for index in rough[:_MOST_DIMENSIONS]:
        value, number = new[index].value, len(sketch.constraints) + index + 1
        nearby = list(_nearby(value, unit, is_angle=record(new[index]).is_angle))
        if taken := budget.take(number, [each - value for each in nearby]):
            rounding[index] = Rounding(nearby[taken[0]], taken[1])
    return rounding if budget.holds_when_solved() else {}


def _nearby(value: float, unit: float, *, is_angle: bool) -> Iterator[float]:
    """The round values close to a value, the coarsest first."""
    steps: Sequence[float] = _INCH_STEPS if math.isclose(unit, INCH) else _DECIMAL_STEPS
    if is_angle:
        steps, unit = _DEGREE_STEPS, math.radians(1)
    for step in steps:
        rounded = round(round(value / unit / step) * step, 6) * unit
        if abs(rounded - value) <= _MOST_CHANGE * abs(value):
            yield rounded


class _Budget:
    """How far the completed sketch may still move.

    Moves add up without their signs, so the limits hold for any choice of the round values.
    """

    def __init__(self, analysis: SketchAnalysis) -> None:
        self._analysis = analysis
        system = self._system = analysis.system
        self._is_length = np.array(system.variables.roles) != PARAMETER
        self._room = np.where(self._is_length, _MOST_MOVES * system.size, np.inf)
        self._room[[slot for _, slot in system.held]] = system.tolerance
        self._sizes = system.element_sizes(analysis.position)[1]
        self._slack = _MOST_STRAIN * self._sizes + system.tolerance
        self._values = system.evaluator.values.copy()

    def take(self, number: int, changes: list[float]) -> tuple[int, float] | None:
        """Spend the first change of a dimension that fits. Give its index and how far it moves."""
        analysis, system = self._analysis, self._system
        row = system.rows_of[number][0]
        gain = system.equations[row].gain
        targets = [*[0.0] * row, gain * analysis.here.weights.item(row)]
        rates = dense(analysis.echelon.solve(targets), len(analysis.position))
        for index, change in enumerate(changes):
            shift = change * rates
            strain = np.abs(system.element_sizes(analysis.position + shift)[1] - self._sizes)
            furthest = self._furthest(shift)
            fits = (np.abs(shift) <= self._room).all() and (strain <= self._slack).all()
            if fits and furthest <= _MOST_MOVE * system.size:
                self._room -= np.abs(shift)
                self._slack -= strain
                self._values[row] += gain * change
                return index, furthest
        return None

    def _furthest(self, shift: Array) -> float:
        """The furthest that a shift of the position moves any point or changes any length."""
        points = np.array(self._system.variables.points)
        distances = np.hypot(shift[points], shift[points + 1])
        return float(max(distances.max(), np.abs(shift[self._is_length]).max()))

    def holds_when_solved(self) -> bool:
        """Whether the sketch really solves with all changes, as near as first order promised."""
        system, start = self._system, self._analysis.position
        solved = solve(system.evaluator, start, system.tolerance / 10, values=self._values)
        shift = np.abs(solved.position - start)[self._is_length].max()
        return bool(
            solved.error <= system.tolerance
            and shift <= _BEYOND_FIRST_ORDER * _MOST_MOVES * system.size
        )
