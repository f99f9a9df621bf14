"""The one way in which a button of the panel changes the model."""

from collections.abc import Callable
from typing import Any

from ..core.diagnosis import RepairError, Sketch
from .applying import error_text
from .changing import Announce
from .durations import recomputing_seconds, solving_seconds
from .language import say
from .outcome import Outcome
from .recomputing import dependents
from .session import Session
from .snapshots import Snapshot
from .waiting import Cancelled, announcing, ask_if_long

#: Changes the live subject as one undo step, and recomputes what is built on it.
Change = Callable[[Any, Announce], Outcome]


def perform(session: Session, planned: Sketch, change: Change, added: int = 0) -> None:
    """Ask first if it may take long, and make it only if the sketch is still as ``planned``.

    ``added`` is how many constraints it adds.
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
            run_change(session, address.live, change, [seconds for seconds, _ in steps])
        else:
            session.refresh()
            session.noticed.emit(say("The sketch has changed, so nothing was applied."))

    longest, label = max(steps)
    ask_if_long(label, longest, go_ahead)


def run_change(session: Session, subject: Any, change: Change, durations: list[float]) -> None:
    """Make it now, and tell the user how it went."""
    # Selected constraints are known by numbers, which are about to shift.
    session.select_constraint(None)
    try:
        with session.looking_away(), announcing(durations) as announce:
            outcome = change(subject, announce)
    except Cancelled:
        notice = say("Cancelled, so nothing was applied.")
    except (RepairError, RuntimeError, ValueError) as error:
        notice = say("Nothing was applied: {cause}", cause=error_text(error))
    else:
        session.refresh()
        session.changed.emit(outcome)
        return
    session.refresh()
    session.noticed.emit(notice)
