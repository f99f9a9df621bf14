"""Find the position to diagnose: solved, or as nearly as the constraints allow.

Unsolved geometry alone is no conflict, so a copy is solved first. Where that fails, one row of each
conflict is released, and the rest hold exactly. Only rows that the drawing breaks are released: the
drawing proves that the others agree, and so the geometry stays where the user sees it.
"""

from dataclasses import dataclass, field

import numpy as np

from ..numerics.arrays import Array, Combination
from ..numerics.grouping import linked_labels
from ..numerics.tolerances import SIGNIFICANT
from .attempts import Attempts
from .linearisation import Linearisation
from .protocol import ConstraintSystem

#: Geometry this close to its constraints, as a share of their tolerance, needs no solving.
_SOLVED = 1e-2
#: With no more released rows than this, each is tried once more.
_MOST_RETRIES = 8
#: Past this many rounds, all that the drawing breaks is released at once.
_MOST_ROUNDS = 12


@dataclass
class Placement:
    #: The equations at the position that was found.
    here: Linearisation
    #: For each row that cannot hold, the least-squares errors that showed it, if any did.
    released: dict[int, Combination] = field(default_factory=dict)

    @property
    def position(self) -> Array:
        return self.here.position


def place(system: ConstraintSystem, *, most_released: int | None = None) -> Placement:
    """With ``most_released``, only try the direct way, and give up past that many rows."""
    evaluator = system.evaluator
    drawn = Linearisation(evaluator, system.drawn)
    gaps = np.abs(drawn.errors)
    if gaps.max(initial=0.0) <= 10 * system.rounding or (gaps <= _SOLVED * system.tolerances).all():
        return Placement(drawn)

    def readiness(row: int) -> tuple[bool, float, int]:
        return evaluator.equations[row].gain != 0, round(gaps[row] / system.size, 6), row

    is_patient = most_released is None
    attempts = Attempts(system, is_patient=is_patient)
    released: dict[int, Combination] = {}
    broken = set(np.flatnonzero(~(gaps <= system.tolerances)).tolist())
    is_one_constraint = len({system.owners[row] for row in broken}) == 1
    position = system.drawn
    # The sets of released rows with which the drawing could not be solved.
    in_vain: list[set[int]] = []
    for _ in range(_MOST_ROUNDS):
        if released and is_one_constraint:
            # It conflicts in any case. Patience could only find a far place for a part of it.
            attempts = Attempts(system, is_patient=False)
        attempt = attempts.attempt(system.drawn, list(released))
        if attempt.is_met:
            position, broken = attempt.position, set()
        else:
            in_vain.append(set(released))
        if not broken or (most_released is not None and len(released) >= most_released):
            break
        groups = [] if attempt.collapsed else _conflicts(system, attempt.errors)
        blamed = [(broken.intersection(errors), errors) for errors in groups]
        # With no broken row among the errors, the solver was led astray by one elsewhere.
        for rows, errors in [each for each in blamed if each[0]] or [(broken, {})]:
            released[max(rows, key=readiness)] = errors
        broken.difference_update(released)
    released.update((row, {}) for row in sorted(broken))

    for row in list(released) if is_patient and 1 < len(released) <= _MOST_RETRIES else ():
        others = [each for each in released if each != row]
        if set(others) in in_vain and np.abs(position - system.drawn).max() <= system.tolerance:
            continue
        attempt = attempts.attempt(position, others)
        if attempt.is_met:
            position = attempt.position
            del released[row]
    return Placement(Linearisation(evaluator, position), released)


def _conflicts(system: ConstraintSystem, errors: Array) -> list[Combination]:
    """Group the rows that a least-squares position leaves unsatisfied by the slots they share."""
    evaluator, tolerances = system.evaluator, system.tolerances
    sizes = np.nan_to_num(np.abs(errors))
    strained = sizes > SIGNIFICANT * np.maximum(tolerances, sizes.max())
    kept = strained[evaluator.entry_rows]
    rows, slots = evaluator.entry_rows[kept], evaluator.entry_slots[kept] + len(errors)
    labels = linked_labels(len(errors) + len(evaluator.free), np.column_stack([rows, slots]))
    groups: dict[int, Combination] = {}
    for row in np.flatnonzero(strained).tolist():
        groups.setdefault(labels[row], {})[row] = float(errors[row])
    is_grave = sizes > np.maximum(tolerances, 0.1 * sizes.max())
    return [group for group in groups.values() if is_grave[list(group)].any()]
