"""Diagnose a copy of some of a sketch's constraints, on the elements that they use."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import cast

from ...dependence.analysis import analyse
from ...dependence.placement import place
from ...sketch.model import Constraint, Ref, Sketch
from ...sketch.system import SketchAnalysis, System, directionless_rows


def excerpt(
    analysis: SketchAnalysis, constraints: Iterable[Constraint], *, as_drawn: bool = False
) -> Sketch:
    """A sketch of these constraints alone, in their order, as diagnosed or as drawn."""
    geos: dict[int, int] = {}

    def moved(ref: Ref) -> Ref:
        return ref if ref.geo < 0 else Ref(geos.setdefault(ref.geo, len(geos)), ref.pos)

    copies = tuple(
        replace(each, first=moved(each.first), second=moved(each.second), third=moved(each.third))
        for each in constraints
    )
    system, position = analysis.system, cast(Sequence[float], analysis.position)
    geometry = tuple(
        system.sketch.geometry[geo] if as_drawn else system.variables.element_at(geo, position)
        for geo in geos
    )
    return replace(analysis.system.sketch, geometry=geometry, constraints=copies)


def analysed(sketch: Sketch, most_conflicts: int | None = 0) -> SketchAnalysis | None:
    """None where a constraint is malformed, or loses its direction, or too many cannot be met.

    With no bound on the conflicts, the solver is as patient as in a diagnosis.
    """
    system = System(sketch)
    if system.malformed:
        return None
    placement = place(system, most_released=most_conflicts)
    if most_conflicts is not None and len(placement.released) > most_conflicts:
        return None
    if directionless_rows(system, placement):
        return None
    return analyse(system, placement)


def hold_in_motion(
    analysis: SketchAnalysis, relations: Iterable[Constraint], using: Iterable[int]
) -> bool:
    """Whether relations that follow from some constraints to first order follow beyond it too."""
    here, deflated = analysis.here, analysis.deflated
    if not here.freedoms or (deflated and deflated.rank == len(here.free_slots)):
        return True
    part = [analysis.system.sketch.constraints[number - 1] for number in sorted(using)]
    both = excerpt(analysis, [*part, *relations])
    after = analysed(both)
    before = after and analysed(replace(both, constraints=both.constraints[: len(part)]))
    return after is not None and before is not None and after.dof == before.dof
