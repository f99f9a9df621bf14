"""Turn edits into changes, and changes into buttons with previews."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ...core.diagnosis import Diagnosis, FailedFeature, ProfileFault, Repair, changed_constraints
from ...editing import ApplyRepair, Edit, Outcome, profile_repairs
from ...editing.outcome import LEAST_SHOWN
from ...findings import Finding, list_findings
from ..language import say
from ..scene.marks import Mark
from ..scene.previews import RepairPreview, change_marks, is_estimate_off
from ..scene.scene import Scene
from ..session.changes import Change
from ..session.session import Session
from ..widgets.entries import Action, Drawing, Offer


def change_action(session: Session, change: Change, text: str, button: str) -> Action:
    """A change as a button, whose row tells what the rehearsal finds."""
    return Action(
        text,
        button,
        partial(session.applier.request, change),
        partial(change_marks, session, change),
        offer=Offer(change, session.rehearsals),
    )


def sketch_change(
    session: Session, diagnosis: Diagnosis, edit: Edit, name: str, drawing: Drawing = tuple
) -> Change:
    """The change that makes one edit of the panel's sketch, whose diagnosis this is."""
    assert session.address
    report = diagnosis.report
    repair = edit.repair if isinstance(edit, ApplyRepair) else None
    faults = causes(list_findings(report, rejected=session.objections))
    left = [each for each in faults if not (repair and is_mended(each, repair, diagnosis))]
    return Change(
        name,
        [edit],
        {session.address: diagnosis.words.sketch},
        drawing,
        leaves_faults=any(not isinstance(each.item, ProfileFault) for each in left),
        should_build=not left and any(isinstance(each.item, ProfileFault) for each in faults),
    )


def causes(findings: Sequence[Finding]) -> list[Finding]:
    """What needs mending, without the failed features that follow from it."""
    return [it for it in findings if it.needs_mending and not isinstance(it.item, FailedFeature)]


def is_mended(fault: Finding, repair: object, diagnosis: Diagnosis) -> bool:
    """Whether a repair is meant to end a fault."""
    if repair in fault.repairs:
        return True
    if isinstance(fault.item, ProfileFault):
        return repair == diagnosis.report.close_gaps and fault.item.kind in ("gap", "unjoined")
    return bool(fault.repairs) and repair == diagnosis.report.repair


def repair_change(session: Session, scene: Scene, diagnosis: Diagnosis, repair: Repair) -> Change:
    """The change that applies a repair to the panel's sketch."""

    def drawing() -> Sequence[Mark]:
        rehearsal = session.rehearsals.result(change)
        return preview.marks(rehearsal.outcome if rehearsal else None)

    assert session.address
    preview = RepairPreview(session, scene, diagnosis, repair)
    edit = ApplyRepair(session.address.name, repair)
    change = sketch_change(session, diagnosis, edit, repair.text, drawing)
    return change


def repair_action(
    session: Session, scene: Scene, planned: Diagnosis, repair: Repair, button: str
) -> Action:
    """A repair as a button. If the sketch has changed, a new diagnosis must still offer it."""

    def request() -> None:
        now = session.diagnosis
        if now and session.address == change.address and _still_fits(repair, planned, now):
            session.applier.request(repair_change(session, scene, now, repair))
        else:
            session.notified.emit(say("The sketch has changed, so nothing was applied."))

    change = repair_change(session, scene, planned, repair)
    return replace(
        change_action(session, change, repair.text, button),
        run=partial(session.refresh, then=request),
        offer=Offer(change, session.rehearsals, partial(_with_measured_movement, planned, repair)),
    )


def _still_fits(repair: Repair, planned: Diagnosis, now: Diagnosis) -> bool:
    """Whether the new diagnosis offers the same edits to the same constraints."""
    if planned.words.sketch == now.words.sketch:
        return True
    report = now.report
    offered = [report.repair, *profile_repairs(report)]
    offered += [each for found in report.dependencies for each in found.repairs]
    offered += [each for flaw in report.flaws for each in flaw.repairs]
    touched = changed_constraints(repair)
    before, after = planned.words.sketch.constraints, now.words.sketch.constraints
    return repair in offered and all(before[n - 1] == after[n - 1] for n in touched)


def _with_measured_movement(
    diagnosis: Diagnosis, repair: Repair, text: str, outcome: Outcome
) -> str:
    """A repair's text, with the movement that FreeCAD made in place of an estimate that is off."""
    if not is_estimate_off(repair, outcome):
        return text
    length = diagnosis.words.length
    estimate = say("The geometry moves by about {distance}", distance=length(repair.moves))
    if outcome.moved < LEAST_SHOWN:
        return text.replace(estimate, say("The geometry stays in place"))
    measured = say("The geometry moves by {distance}", distance=length(outcome.moved))
    return text.replace(estimate, measured)
