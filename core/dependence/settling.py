"""Move a solved position exactly onto the singularities that it stands next to.

At a tangency a solver converges only to the square root of its tolerance, so the Jacobian is
neither singular nor safely regular, and no threshold tells which it should be. But a stress's
residual is a parabola along the motions. Where the parabola's vertex satisfies the constraints
too, the sketch is at that vertex, and Newton's method finds it to full precision.
"""

import numpy as np

from ..numerics.arrays import Combination, Row, largest, trimmed
from ..numerics.null_space import RandomMotions
from ..numerics.tolerances import COLLAPSED, DEPENDENT
from .linearisation import Linearisation
from .placement import Placement
from .protocol import ConstraintSystem

_MOST_ROUNDS = 6
#: With less than this left of a stress, there is nothing to refine.
_EXACT = 1e-11
#: Until the position is exact, weaker curvature than this share of the strongest may be noise.
_SURE_CURVATURE = 1e-2


def settle(system: ConstraintSystem, placement: Placement) -> Linearisation:
    """The linearisation at the refined position. Each leftover of its echelon is a stress."""
    released = list(placement.released)
    start = here = placement.here
    for _ in range(_MOST_ROUNDS):
        step = _refinement(system, here, released)
        if step is None:
            break
        position = here.position.copy()
        position[list(step)] += list(step.values())
        here = Linearisation(system.evaluator, position)
    # A vertex that proves to be no solution was a false lead.
    if here is not start:
        allowed = max(system.tolerance, _error(start, released))
        here = here if _error(here, released) <= allowed else start
    _promote_independent_rows(here)
    return here


def _error(here: Linearisation, released: list[int]) -> float:
    return float(np.abs(np.delete(here.errors, released)).max(initial=0.0))


def _refinement(system: ConstraintSystem, here: Linearisation, released: list[int]) -> Row | None:
    """One Newton step towards the solution and its singularities, or None if it is there."""
    echelon = here.echelon
    if not any(echelon.leftovers.values()):
        return None
    errors = here.errors.copy()
    errors[released] = 0.0
    stresses = {index: echelon.stress(index) for index in echelon.leftovers}
    rough = {i for i, s in stresses.items() if largest(echelon.leftovers[i]) > _EXACT * largest(s)}
    if not rough:
        return None

    deflated, targets = echelon.fork(), (-errors).tolist()
    motions = RandomMotions(echelon, here.free_slots)
    here.prepare_curvatures(stresses.values())
    is_moving = False
    for index, stress in stresses.items():
        mismatch = sum(share * errors[row] for row, share in stress.items())
        if abs(mismatch) > system.tolerance_of(stress) * largest(stress):
            continue
        for row, target in _vertex_rows(system, here, stress, echelon.leftovers[index], motions):
            if deflated.add(row, 1e-4):
                targets.append(target)
                is_moving |= index in rough and abs(target) > system.rounding
    errors[list(echelon.leftovers)] = 0.0
    if not is_moving and np.abs(errors).max() <= 10 * system.rounding:
        return None
    step = deflated.solve(targets)
    return step if largest(step) < 1e-2 * system.size else None


def _vertex_rows(
    system: ConstraintSystem,
    here: Linearisation,
    stress: Combination,
    leftover: Row,
    motions: RandomMotions,
) -> list[tuple[Row, float]]:
    """Rows and targets that step to the vertex of a stress's parabola, if that is a solution."""
    curvature = here.curvature(stress, motions)
    if curvature is None:
        return []
    slopes = np.zeros(len(curvature.values))
    if leftover:
        slopes = list(leftover.values()) @ curvature.motions.of(leftover) @ curvature.mixtures
    strengths = np.abs(curvature.values)
    sure = np.flatnonzero(strengths > _SURE_CURVATURE * strengths.max())
    if np.sum(slopes[sure] ** 2 / strengths[sure]) / 2 > system.tolerance_of(stress) * largest(
        stress
    ):
        return []
    rows = [curvature.row(weights) for weights in np.eye(len(strengths))[sure]]
    return [(row, -slope / length) for (row, length), slope in zip(rows, slopes[sure], strict=True)]


def _promote_independent_rows(here: Linearisation) -> None:
    """Give a pivot to each row that was set aside as small, yet is independent."""
    echelon = here.echelon
    leftovers = echelon.leftovers
    suspects = [index for index, left in leftovers.items() if largest(left) > _EXACT]
    for index in sorted(suspects, key=lambda index: -largest(leftovers[index])):
        echelon.refresh(index)
        stress = echelon.stress(index)
        if largest(leftovers[index]) > _dependence_bound(here, stress) * largest(stress):
            echelon.promote(index)


def _dependence_bound(here: Linearisation, stress: Combination) -> float:
    """An angle to a tiny line weighs a long line's ends by the ratio of their lengths.

    So little can be left of a row that is independent all the same.
    """
    angles = [row for row in trimmed(stress) if here.evaluator.is_angular[row]]
    if not angles:
        return DEPENDENT
    ratio = max(here.spans[angles].min() / here.evaluator.size, COLLAPSED)
    return min(DEPENDENT, 0.1 * ratio)
