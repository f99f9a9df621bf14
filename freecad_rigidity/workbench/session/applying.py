"""The one way in which the panel changes a document: rehearse, ask unless harmless, and apply."""

from functools import partial
from typing import TYPE_CHECKING

import FreeCAD

from ...core.diagnosis import RepairError
from ...editing import apply_edits, error_text
from ..documents import has_open_task
from ..language import say
from ..qt import QtCore
from .changes import Change, Rehearsal, Verdict, changed_in_rehearsal, forecast_text, verdict_on
from .waiting import Cancelled, announcing, ask_if_long

if TYPE_CHECKING:
    from .session import Session

#: FreeCAD has no signal for the end of a task dialog.
_TASK_POLL_MS = 200


class Applier(QtCore.QObject):
    """Holds the change whose button was pressed, until it is applied or given up."""

    #: There is another pending change, or its rehearsal has come or gone.
    updated = QtCore.Signal()

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self._session, self._rehearsals = session, session.rehearsals
        self.pending: Change | None = None
        #: The rehearsal that the user is asked about. None while the pending change waits for it.
        self.asked: Rehearsal | None = None
        self._rehearsals.updated.connect(self._go_on)
        session.outdated.connect(self._give_up_outdated)
        #: It runs while the notice about an open task is shown.
        self._task_timer = QtCore.QTimer(self)
        self._task_timer.setInterval(_TASK_POLL_MS)
        self._task_timer.timeout.connect(self._clear_task_notice)
        session.notified.connect(self._task_timer.stop)

    @property
    def is_waiting(self) -> bool:
        return self.pending is not None and self.asked is None

    def request(self, change: Change) -> None:
        """Apply a change once it is known to be harmless. Of any other, the user is asked."""
        self._session.notified.emit("")
        self._hold(change)
        self._go_on()

    def confirm(self) -> None:
        """Apply the change that the user was asked about."""
        if (change := self.pending) and (rehearsal := self.asked):
            if self._rehearsals.result(change) is rehearsal:
                self._accept(change, rehearsal)
            else:
                self._go_on()

    def cancel(self) -> None:
        """Give the pending change up on the user's request, and stop any wait for it."""
        if self.is_waiting:
            self._rehearsals.halt()
            self._session.notified.emit(say("Cancelled, so nothing was applied."))
        self.withdraw()

    def withdraw(self) -> None:
        """Give the pending change up without a word."""
        if self.pending:
            self._hold(None)

    def _hold(self, change: Change | None, asked: Rehearsal | None = None) -> None:
        self.pending, self.asked = change, asked
        self._rehearsals.demand(change)
        self.updated.emit()

    def _go_on(self) -> None:
        """Take the pending change as far as its rehearsal allows."""
        if (change := self.pending) is None:
            return
        rehearsal = self._rehearsals.result(change)
        if (rehearsal and rehearsal is self.asked) or self._refuse(change):
            return
        verdict = verdict_on(change, rehearsal) if rehearsal else None
        if rehearsal and verdict is Verdict.REFUSED:
            self.withdraw()
            cause = forecast_text(change, rehearsal)
            self._session.notified.emit(say("Nothing was applied. {cause}", cause=cause))
        elif rehearsal and verdict is Verdict.HARMLESS:
            self._accept(change, rehearsal)
        else:
            self._hold(change, rehearsal)

    def _give_up_outdated(self) -> None:
        if change := self.pending:
            self.withdraw()
            # Later, as the new diagnosis clears the notice.
            QtCore.QTimer.singleShot(0, partial(self._tell_outdated, change))

    def _tell_outdated(self, change: Change) -> None:
        """Say why a change was given up, unless the user has closed its document."""
        if change.address.document not in FreeCAD.listDocuments():
            return
        if change.is_current() and self._session.address != change.address:
            notice = say("You turned to something else, so nothing was applied.")
        elif change.address.is_assembly:
            notice = say("The assembly has changed, so nothing was applied.")
        else:
            notice = say("The sketch has changed, so nothing was applied.")
        self._session.notified.emit(notice)

    def _clear_task_notice(self) -> None:
        if not has_open_task():
            self._session.notified.emit("")

    def _refuse(self, change: Change) -> bool:
        """If a change cannot be applied now, give it up, say why, and return True."""
        is_blocked = has_open_task()
        if not is_blocked and change.is_current():
            return False
        self.withdraw()
        self._session.refresh()
        if is_blocked:
            self._session.notified.emit(
                say("Nothing was applied, as a dialog is open in the Tasks panel. Close it first.")
            )
            self._task_timer.start()
        else:
            self._tell_outdated(change)
        return True

    def _accept(self, change: Change, rehearsal: Rehearsal) -> None:
        """Apply a change, after a question if one of its steps took long."""
        self.withdraw()
        seconds, label = max(rehearsal.steps, default=(0.0, ""))
        ask_if_long(label, seconds, partial(self._apply, change, rehearsal))

    def _apply(self, change: Change, rehearsal: Rehearsal) -> None:
        """Apply a change at once, and tell the user how it went."""
        session = self._session
        if self._refuse(change):
            return
        if self._rehearsals.result(change) is not rehearsal:
            self.request(change)
            return
        # Selected constraints are known by numbers, which are about to shift.
        session.select_constraint(None)
        document, durations = change.address.live.Document, [each for each, _ in rehearsal.steps]
        try:
            with session.suspended(), announcing(durations) as announce:
                outcome = apply_edits(
                    document,
                    change.edits,
                    change.name,
                    announce,
                    also=changed_in_rehearsal(rehearsal),
                )
        except Cancelled:
            notice = say("Cancelled, so nothing was applied.")
        except (RepairError, RuntimeError, ValueError) as error:
            notice = say("Nothing was applied: {cause}", cause=error_text(error))
        else:
            session.refresh()
            session.applied.emit(change, rehearsal, outcome)
            return
        session.refresh()
        session.notified.emit(notice)
