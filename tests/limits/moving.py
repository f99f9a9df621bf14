"""A slow twin for ranges: edit a dimension in many small steps, and solve after each."""

import math
from dataclasses import replace

import numpy as np

from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.diagnosis.ranges.limits import dimension_limits
from freecad_rigidity.core.diagnosis.ranges.reporting import as_ranges
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.numerics.least_squares import solve
from freecad_rigidity.core.sketch.model import Kind
from freecad_rigidity.core.sketch.system import System


def ranges_of(sketch):
    """Without the search for flips."""
    words = Wording(sketch)
    with np.errstate(all="ignore"):
        found = as_ranges(words, dimension_limits(words, analyse(System(sketch))), [])
    return {each.constraint: each for each in found}


def moved(sketch, number, target, short=1e-7):
    """The sketch with a dimension taken all but a share of the way to a value in mm or degrees.

    None if the solver loses the solution on the way.
    """
    system, dimension = System(sketch), sketch.constraints[number - 1]
    change = (math.radians(target) if dimension.kind == Kind.Angle else target) - dimension.value
    row = system.rows_of[number][-1]
    position, values = system.drawn, system.evaluator.values.copy()
    shares = [*np.linspace(0, 0.95, 20) ** 2 * 0.95 / 0.9025, *(1 - np.geomspace(0.03, short, 24))]
    for share in shares:
        values[row] = system.evaluator.values[row] + system.equations[row].gain * change * share
        solution = solve(system.evaluator, position, 1e-12 * system.size, values=values)
        if solution.error > system.tolerance:
            return None
        position = solution.position
    constraints = list(sketch.constraints)
    constraints[number - 1] = replace(dimension, value=dimension.value + change * shares[-1])
    return replace(system.variables.sketch_at(position), constraints=tuple(constraints))


def least_singular_value(sketch):
    system = System(sketch)
    evaluator = system.evaluator
    entries, weights = evaluator.jacobian(system.drawn)
    jacobian = np.zeros((len(weights), len(system.drawn)))
    jacobian[evaluator.entry_rows, evaluator.entry_slots] = entries * weights[evaluator.entry_rows]
    return np.linalg.svd(jacobian, compute_uv=False).min()
