"""Apply a repair from the panel, but only to the sketch that it was made for."""

from functools import partial

from ..core.diagnosis import Diagnosis, Repair
from .applying import apply_current_repair
from .language import say
from .performing import perform
from .profile_repairs import profile_repairs
from .session import Session


def mend(session: Session, planned: Diagnosis, repair: Repair) -> None:
    """Apply a repair, after diagnosing again if the sketch has changed."""

    change = partial(apply_current_repair, repair)

    def apply() -> None:
        now = session.diagnosis
        if now is planned:
            perform(session, planned.words.sketch, change, len(repair.add))
        elif now and _still_fits(repair, planned, now):
            mend(session, now, repair)
        else:
            session.noticed.emit(say("The sketch has changed, so nothing was applied."))

    session.refresh(then=apply)


def changed_constraints(repair: Repair) -> tuple[int, ...]:
    return (*repair.remove, *repair.make_reference, *dict(repair.set_value))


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
