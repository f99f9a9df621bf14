"""How far solving moves a drawing."""

import numpy as np

from ...dependence.linearisation import Linearisation
from ...numerics.arrays import Array, largest
from ...numerics.tolerances import DEPENDENT
from ...sketch.system import SketchAnalysis, System

#: A length is what a solver leaves behind if it is below this share of the sketch's size, ...
_LEAST_SHARE = 1e-5
#: ... and below so many millimetres.
_LEAST_LENGTH = 1e-3


def _negligible(system: System) -> float:
    return max(system.tolerance, min(_LEAST_SHARE * system.size, _LEAST_LENGTH))


def unmet_constraints(system: System) -> frozenset[int]:
    """The constraints that the drawing breaks."""
    _, weights = system.evaluator.jacobian(system.drawn)
    errors = np.abs(system.evaluator.residuals(system.drawn) * weights)
    rows = np.flatnonzero(~(errors <= _negligible(system)))
    return system.constraints_of(rows.tolist())


def movement(system: System, position: Array, without: frozenset[int] = frozenset()) -> float:
    """How far a point or a radius is from the drawing at most, the elements ``without`` aside."""
    variables = system.variables
    counted = [ref is not None and ref.geo not in without for ref in variables.refs]
    shifts = np.abs(position - system.drawn) * counted
    xs = np.array(variables.points, dtype=int)
    shifts[xs] = np.hypot(shifts[xs], shifts[xs + 1])
    furthest = float(shifts.max(initial=0.0))
    return furthest if furthest > _negligible(system) else 0.0


def is_stuck_as_drawn(analysis: SketchAnalysis) -> bool:
    """Whether rows depend on each other at the drawing that do not once it is solved.

    FreeCAD takes the rank before it solves, and would call that a conflict.
    """
    system = analysis.system
    leftovers = Linearisation(system.evaluator, system.drawn).echelon.leftovers.values()
    return sum(largest(row) <= DEPENDENT for row in leftovers) > len(analysis.stresses)
