"""The values that would fit a dimension in conflict."""

import math

from ...sketch.model import Kind, Sketch
from ...sketch.system import System
from ..solver import solve

_HALVINGS = 12
_MOST_ITERATIONS = 15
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


def value_in_reach(sketch: Sketch, number: int) -> float | None:
    """A round value close to the dimension's own at which the sketch can be solved."""
    system, dimension = System(sketch), sketch.constraints[number - 1]
    evaluator, row, goal = system.evaluator, system.rows_of[number][-1], system.tolerance
    gain = system.equations[row].gain
    solved = solve(evaluator, system.drawn, goal, without=[row])
    if not gain or solved.error > goal:
        return None

    values = evaluator.values.copy()
    missed = dimension.value
    reached = missed + float(evaluator.residuals(solved.position)[row]) / gain
    for _ in range(_HALVINGS):
        middle = (reached + missed) / 2
        values[row] = evaluator.values[row] + gain * (middle - dimension.value)
        attempt = solve(
            evaluator, solved.position, goal, values=values, iterations=_MOST_ITERATIONS
        )
        if attempt.error <= goal:
            reached, solved = middle, attempt
        else:
            missed = middle

    # Where the limit is a corner at infinity, a value near it is of no use.
    if abs(solved.position - system.drawn).max() > _FURTHEST * system.size:
        return None

    unit = math.radians(1) if dimension.kind == Kind.Angle else 1.0
    clearance = _CLEARANCE * (max(abs(reached), abs(dimension.value)) / unit or 1.0)
    value = reached / unit + math.copysign(clearance, reached - dimension.value)
    return unit * round(value, -math.floor(math.log10(clearance)))
