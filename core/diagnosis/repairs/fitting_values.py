"""The values that would fit a dimension in conflict."""

import math
from typing import NamedTuple

import numpy as np

from ...numerics.continuation import Homotopy
from ...numerics.least_squares import solve
from ...sketch.kinds import record
from ...sketch.model import Sketch
from ...sketch.system import System

_FURTHEST = 5
#: A value keeps this share of itself clear of the limit, at which the sketch would be singular.
_CLEARANCE = 0.01


def measured(sketch: Sketch, number: int) -> float | None:
    """What a dimension reads on the geometry as it is; None if that is its value, or unknown."""
    system = System(sketch)
    row = system.rows_of[number][-1]
    if not (gain := system.equations[row].gain):
        return None
    error = float(system.evaluator.residuals(system.drawn)[row]) / gain
    return sketch.constraints[number - 1].value + error if abs(error) > system.tolerance else None


class Limit(NamedTuple):
    value: float
    #: The geometry has run off so far that a value near it is of no use.
    is_remote: bool


def limit_of(sketch: Sketch, number: int) -> Limit | None:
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
    return Limit(reached, bool(abs(position - system.drawn).max() > _FURTHEST * system.size))


def value_in_reach(sketch: Sketch, number: int) -> float | None:
    """A round value just inside that limit."""
    limit = limit_of(sketch, number)
    if limit is None or limit.is_remote:
        return None
    reached = limit.value
    dimension = sketch.constraints[number - 1]
    unit = record(dimension).stored(1.0)
    clearance = _CLEARANCE * (max(abs(reached), abs(dimension.value)) / unit or 1.0)
    value = reached / unit + math.copysign(clearance, reached - dimension.value)
    return unit * round(value, -math.floor(math.log10(clearance)))
