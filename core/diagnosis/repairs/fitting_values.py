"""The values that would fit a dimension in conflict."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...numerics.continuation import Homotopy
from ...numerics.least_squares import solve
from ...sketch.kinds import record
from ...sketch.model import Constraint, Sketch
from ...sketch.system import SketchAnalysis, System
from ...sketch.values import value_fault
from ...trials import excerpt

#: Geometry that has moved by so many times the sketch's size has run off.
_REMOTE = 5
#: A value keeps this share of itself clear of the limit, at which the sketch would be singular.
_CLEARANCE = 0.01


def drawn_value(system: System, number: int) -> float:
    """What a dimension reads on the drawing. Its own value, if its equation does not use that."""
    row, value = system.rows_of[number][-1], system.sketch.constraints[number - 1].value
    gain = system.equations[row].gain
    return value + float(system.evaluator.residuals(system.drawn)[row]) / gain if gain else value


def measured(sketch: Sketch, number: int) -> float | None:
    """What a dimension reads on the geometry as it is; None if that is its value, or unknown."""
    system = System(sketch)
    value = drawn_value(system, number)
    return value if abs(value - sketch.constraints[number - 1].value) > system.tolerance else None


class NearestValue(NamedTuple):
    """The value of a conflicting dimension at which the sketch can just be solved."""

    value: float
    #: The geometry has run off so far that a value near it is of no use.
    is_remote: bool


def limit_of(sketch: Sketch, number: int) -> NearestValue | None:
    """The value nearest to a dimension's own at which the sketch can be solved."""
    system, dimension = System(sketch), sketch.constraints[number - 1]
    evaluator, row, goal = system.evaluator, system.rows_of[number][-1], system.tolerance
    gain = system.equations[row].gain
    solved = solve(evaluator, system.drawn, goal, without=[row])
    if not gain or solved.error > goal:
        return None

    missing = np.zeros(len(evaluator.values))
    missing[row] = evaluator.residuals(solved.position)[row]
    way_left, position = Homotopy(evaluator, missing).furthest(solved.position, goal)
    reached = dimension.value + way_left * float(missing[row]) / gain
    return NearestValue(reached, bool(abs(position - system.drawn).max() > _REMOTE * system.size))


def value_in_reach(sketch: Sketch, number: int) -> float | None:
    """A round value near a conflicting dimension's own, at which the sketch solves with room."""
    limit = limit_of(sketch, number)
    if limit is None or limit.is_remote:
        return None
    reached = limit.value
    dimension = sketch.constraints[number - 1]
    unit = record(dimension).stored(1.0)
    clearance = _CLEARANCE * (max(abs(reached), abs(dimension.value)) / unit or 1.0)
    value = reached / unit + math.copysign(clearance, reached - dimension.value)
    return unit * round(value, -math.floor(math.log10(clearance)))


def at_drawn_value(analysis: SketchAnalysis, number: int) -> Constraint | None:
    """A dimension with the value that the drawing has, if it can drive at that value."""
    dimension = replace(analysis.system.sketch.constraints[number - 1], driving=True, active=True)
    if not record(dimension).is_dimension:
        return None
    value = measured(excerpt(analysis, [dimension], as_drawn=True), 1)
    if value is None or abs(value) <= analysis.system.tolerance:
        return None
    drawn = replace(dimension, value=round(value, 12))
    return None if value_fault(analysis.system.sketch, drawn) else drawn
