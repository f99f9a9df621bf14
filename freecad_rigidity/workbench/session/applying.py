"""Apply an edit from the panel, but only to the subject that it was made for."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ...core.diagnosis import Diagnosis, Repair, RepairError, Sketch
from ...editing import (
    Announce,
    Outcome,
    apply_current_repair,
    changed_constraints,
    dependents,
    error_text,
    profile_repairs,
)
from ..language import say
from .session import Session
from .snapshots import Snapshot
from .waiting import Cancelled, announcing, ask_if_long, recomputing_seconds, solving_seconds

#: Edits the live subject as one undo step, and recomputes what is built on it.
ApplyEdit = Callable[[Any, Announce], Outcome]


def apply_sketch_repair(session: Session, planned: Diagnosis, repair: Repair) -> None:
    """Apply a repair. If the sketch has changed, only where a new diagnosis still offers it."""
    apply_edit = partial(apply_current_repair, repair)

    def apply() -> None:
        now = session.diagnosis
        if now is planned:
            apply_to_sketch(session, planned.words.sketch, apply_edit, len(repair.add))
        elif now and _still_fits(repair, planned, now):
            apply_sketch_repair(session, now, repair)
        else:
            session.notified.emit(say("The sketch has changed, so nothing was applied."))

    session.refresh(then=apply)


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


def apply_to_sketch(
    session: Session, planned: Sketch, apply_edit: ApplyEdit, added: int = 0
) -> None:
    """Apply an edit if the sketch is still as ``planned``, asking first if it may take long.

    ``added`` is how many constraints the edit adds.
    """
    address = session.address
    if address is None or address.live is None:
        return
    is_faulty = bool(session.diagnosis and session.diagnosis.report.dependencies)
    steps = [(solving_seconds(address.live, added, is_faulty=is_faulty), address.live.Label)]
    if not address.live.Document.RecomputesFrozen:
        steps += [(recomputing_seconds(item), item.Label) for item in dependents(address.live)]

    def go_ahead() -> None:
        if address == session.address and address.live and Snapshot.of(address).sketch == planned:
            apply_now(session, address.live, apply_edit, [seconds for seconds, _ in steps])
        else:
            session.refresh()
            session.notified.emit(say("The sketch has changed, so nothing was applied."))

    longest, label = max(steps)
    ask_if_long(label, longest, go_ahead)


def apply_now(
    session: Session, subject: Any, apply_edit: ApplyEdit, durations: list[float]
) -> None:
    """Apply an edit at once, and tell the user how it went.

    ``durations`` are the estimated seconds of its steps, for the progress dialog.
    """
    # Selected constraints are known by numbers, which are about to shift.
    session.select_constraint(None)
    try:
        with session.suspended(), announcing(durations) as announce:
            outcome = apply_edit(subject, announce)
    except Cancelled:
        notice = say("Cancelled, so nothing was applied.")
    except (RepairError, RuntimeError, ValueError) as error:
        notice = say("Nothing was applied: {cause}", cause=error_text(error))
    else:
        session.refresh()
        session.applied.emit(outcome)
        return
    session.refresh()
    session.notified.emit(notice)
