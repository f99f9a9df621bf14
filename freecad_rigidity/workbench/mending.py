"""Offer a repair: preview it over the sketch, and apply it to the sketch that it was made for."""

import math

from ..core.diagnosis.pipeline import Diagnosis
from ..core.diagnosis.report import Repair
from ..core.sketch.arguments import from_arguments
from ..core.sketch.model import Kind
from . import colours, marks
from .applying import RepairError, apply_repair
from .documents import recompute
from .entries import Action
from .language import say, translate
from .marks import Mark
from .session import Session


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
        try:
            apply_repair(address.live, repair)
        except RepairError as error:
            session.noticed.emit(say("Nothing was applied: {cause}", cause=error))
            return
        recompute(address)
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
    drawn = []
    for labelled, colour in (
        (going, colours.VERMILION),
        (changing, colours.YELLOW),
        (coming, colours.SKY),
    ):
        refs = (ref for constraint, _ in labelled for ref in constraint.refs)
        drawn += [
            marks.of_refs(sketch, refs, colour),
            marks.of_constraints(sketch, labelled, colour),
        ]
    return drawn


def _still_fits(repair: Repair, planned: Diagnosis, now: Diagnosis) -> bool:
    """Whether the new diagnosis offers the same edits to the same constraints."""
    if planned.words.sketch == now.words.sketch:
        return True
    report = now.report
    offered = [report.repair, *(each for found in report.dependencies for each in found.repairs)]
    touched = (*repair.remove, *repair.make_reference, *dict(repair.set_value))
    before, after = planned.words.sketch.constraints, now.words.sketch.constraints
    return repair in offered and all(before[n - 1] == after[n - 1] for n in touched)
