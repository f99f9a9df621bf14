"""Offer a repair: preview it over the sketch, and apply it to the sketch that it was made for."""

import math

import numpy as np

from ..core.diagnosis.pipeline import Diagnosis
from ..core.diagnosis.placement import place
from ..core.diagnosis.repairs import repaired
from ..core.diagnosis.report import Repair
from ..core.sketch.arguments import from_arguments
from ..core.sketch.model import Kind, Ref
from ..core.sketch.outline import outline
from ..core.sketch.system import System
from . import colours, marks
from .applying import RepairError, apply_repair
from .documents import wants_recompute
from .entries import Action
from .language import say, translate
from .marks import Mark, Pen
from .session import Session

# A preview is solved while the mouse waits, so only for sketches where that is instant.
_MOST_SOLVED = 500
_VISIBLE = 1e-4


def offer(session: Session, diagnosis: Diagnosis, repair: Repair, button: str) -> Action:
    return Action(
        repair.text,
        button,
        lambda: mend(session, diagnosis, repair),
        lambda: preview(diagnosis, repair),
    )


def mend(session: Session, planned: Diagnosis, repair: Repair) -> None:
    """Apply a repair, after diagnosing again if the sketch has changed."""

    def apply() -> None:
        address, now = session.address, session.diagnosis
        if address is None or address.live is None or now is None:
            return
        if now is not planned:
            if _still_fits(repair, planned, now):
                mend(session, now, repair)
            else:
                session.noticed.emit(say("The sketch has changed, so nothing was applied."))
            return
        # Selected constraints are known by numbers, which are about to shift.
        session.select((), ())
        try:
            apply_repair(address.live, repair, recompute=wants_recompute(address))
        except RepairError as error:
            session.noticed.emit(say("Nothing was applied: {cause}", cause=error))
            return
        session.refresh()
        session.noticed.emit(say("Applied. Undo takes it back in one step."))

    session.refresh(then=apply)


def preview(diagnosis: Diagnosis, repair: Repair) -> list[Mark]:
    """What goes, what changes and what comes, each on its elements."""
    words = diagnosis.words
    sketch = words.sketch
    old = dict(enumerate(sketch.constraints, 1))
    going = [(old[n], say("✕ {constraint}", constraint=words.constraint(n))) for n in repair.remove]
    changing = [(old[n], say("({number}) → reference", number=n)) for n in repair.make_reference]
    for number, value in repair.set_value:
        is_angle = old[number].kind == Kind.Angle
        text = words.value(number, math.radians(value) if is_angle else value)
        changing.append((old[number], f"({number}) → {text}"))
    coming = [(new, f"+ {translate(new.kind.name)}") for new in map(from_arguments, repair.add)]
    drawn = _ghost(diagnosis, repair)
    for labelled, colour in (
        (going, colours.PURPLE),
        (changing, colours.YELLOW),
        (coming, colours.SKY),
    ):
        refs = (ref for constraint, _ in labelled for ref in constraint.refs)
        drawn += [
            marks.of_refs(sketch, refs, colour),
            marks.of_constraints(sketch, labelled, colour),
        ]
    return drawn


def _ghost(diagnosis: Diagnosis, repair: Repair) -> list[Mark]:
    """Where the geometry will go. Only the end of a conflict moves it."""
    sketch = diagnosis.words.sketch
    if diagnosis.report.status != "conflicting" or len(sketch.constraints) > _MOST_SOLVED:
        return []
    system = System(repaired(sketch, repair))
    with np.errstate(all="ignore"):
        after = system.variables.sketch_at(place(system).position)
    visible = _VISIBLE * marks.size_of(sketch)
    moved = (
        Ref(geo)
        for geo, (old, new) in enumerate(zip(sketch.geometry, after.geometry, strict=True))
        if max(map(math.dist, outline(old), outline(new)), default=0.0) > visible
    )
    return [marks.of_refs(after, moved, colours.SKY, Pen.SOLID)]


def _still_fits(repair: Repair, planned: Diagnosis, now: Diagnosis) -> bool:
    """Whether the new diagnosis offers the same edits to the same constraints."""
    if planned.words.sketch == now.words.sketch:
        return True
    report = now.report
    offered = [report.repair, *(each for found in report.dependencies for each in found.repairs)]
    touched = (*repair.remove, *repair.make_reference, *dict(repair.set_value))
    before, after = planned.words.sketch.constraints, now.words.sketch.constraints
    return repair in offered and all(before[n - 1] == after[n - 1] for n in touched)
