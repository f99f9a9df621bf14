"""End dependencies without moving anything.

FreeCAD leaves the geometry alone while it objects to a sketch, so the drawing is the last state
that was sound. What it breaks came later, and nothing moves exactly if all of that is taken back.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...dependence.dependent_sets import DependentSet
from ...sketch.joints import is_joint
from ...sketch.kinds import record
from ...sketch.model import FIRST_EXTERNAL, Constraint
from ...sketch.system import SketchAnalysis
from ...sketch.values import value_fault
from .edits import Edit
from .excerpts import excerpt
from .fitting_values import measured
from .intent import Intent
from .selection import FIRM
from .trial import Trial

#: A drawing that breaks more constraints than this beyond its conflicts was never solved.
_MOST_PENDING = 2


def culprits(
    intent: Intent, analysis: SketchAnalysis, sets: Sequence[DependentSet], unmet: frozenset[int]
) -> frozenset[int]:
    """Those of the constraints that the drawing breaks which a repair should take back."""
    released = analysis.system.constraints_of(analysis.placement.released)
    constraints = intent.sketch.constraints
    pending = set(filter(intent.is_editable, unmet - released))
    if len(pending) > max(_MOST_PENDING, len(released)):
        # Such a drawing says nothing against a joint, unless that is what completed the conflict.
        newest = {each.constraints[-1] for each in sets}
        found = {n for n in released if n in newest or not is_joint(constraints[n - 1])}
    else:
        in_conflict = {n for each in sets if each.kind == "conflicting" for n in each.constraints}
        found = {*released, *(pending & in_conflict)}
        is_involved = any(not unmet.isdisjoint(each.constraints) for each in sets)
        # A constraint in no conflict goes only where that keeps all in place. Nor is an older one
        # to blame where external geometry has moved away from under it.
        first_fault = min(each.constraints[-1] for each in sets)
        older = (constraints[n - 1] for n in pending - in_conflict if n < first_fault)
        is_outrun = any(ref.geo <= FIRST_EXTERNAL for each in older for ref in each.refs)
        if is_involved and not is_outrun and all(map(intent.is_editable, unmet)):
            found |= pending
    return frozenset(filter(intent.is_editable, found))


def at_drawn_value(analysis: SketchAnalysis, number: int) -> Constraint | None:
    """A dimension with the value that the drawing has, if it can drive at that value."""
    dimension = replace(analysis.system.sketch.constraints[number - 1], active=True)
    if not record(dimension).is_dimension:
        return None
    value = measured(excerpt(analysis, [dimension], as_drawn=True), 1)
    if value is None or abs(value) <= analysis.system.tolerance:
        return None
    drawn = replace(dimension, value=round(value, 12))
    return None if value_fault(analysis.system.sketch, drawn) else drawn


def resettings(rest: SketchAnalysis, numbers: Iterable[int]) -> list[Edit]:
    """Of dimensions that ``rest`` is without, set those that it needs to the drawing's values."""
    trial = Trial(rest)
    echelon = rest.echelon.fork()
    edits = []
    for number in sorted(numbers):
        dimension = at_drawn_value(rest, number)
        rows = trial.rows(dimension) if dimension else []
        if dimension and len(rows) == 1 and echelon.add(rows[0], FIRM):
            edits.append(Edit("set", (number,), value=dimension.value))
    return edits
