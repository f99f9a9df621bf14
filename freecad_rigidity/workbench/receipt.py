"""The box that says what the last change did, with a button that undoes just that change."""

from functools import partial
from typing import Any

from . import colours, widgets
from .assemblies.aftermath import aftermath_colour, aftermath_text
from .assemblies.editing import AssemblyOutcome
from .durations import solving_seconds
from .language import say
from .outcome import Outcome
from .outcome_text import has_failure, needs_a_look, outcome_text
from .qt import Qt, QtWidgets
from .session import Session
from .waiting import ask_if_long


class Receipt(QtWidgets.QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        #: The document's undo steps just after the change, while that is the last of them.
        self._steps: list[str] | None = None
        self._newly_failed: list[str] = []
        self._text = widgets.label()
        self._text.setObjectName("outcome")
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._undo = widgets.button(say("Undo"), self._ask_to_undo)
        line = widgets.row(self._text, self._undo)
        line.setAlignment(self._undo, Qt.AlignmentFlag.AlignTop)
        self.setLayout(line)
        self.hide()
        session.changed.connect(self._show_outcome)
        session.outdated.connect(self._dismiss)
        session.history_moved.connect(self._notice_step)

    def hideEvent(self, event: Any) -> None:
        # A hidden panel does not hear of further undo steps.
        if not event.spontaneous():
            self._withdraw_undo()

    def _show_outcome(self, outcome: Outcome) -> None:
        if (subject := self._live_subject()) is None:
            return
        text, colour = _account(outcome)
        self._text.setStyleSheet(widgets.tinted(colour))
        self._text.setText(text)
        self._steps = subject.Document.UndoNames
        self._newly_failed = [
            each.label
            for each in outcome.effects or ()
            if each.state == "failed" and not each.had_failed
        ]
        self._undo.setVisible(bool(self._steps))
        self.show()

    def _live_subject(self) -> Any:
        return self._session.address.live if self._session.address else None

    def _dismiss(self) -> None:
        self._withdraw_undo()
        self.hide()

    def _notice_step(self, document: str) -> None:
        if self._session.address and document == self._session.address.document:
            self._withdraw_undo()

    def _withdraw_undo(self) -> None:
        self._steps = None
        self._undo.hide()

    def _ask_to_undo(self) -> None:
        if subject := self._live_subject():
            undo = partial(self._undo_change, self._steps)
            is_quick = self._session.shows_assembly
            seconds = 0.0 if is_quick else solving_seconds(subject, is_faulty=True)
            ask_if_long(subject.Label, seconds, undo)

    def _undo_change(self, steps: list[str] | None) -> None:
        # This withdraws the offer if a script has just edited the subject.
        self._session.refresh()
        subject = self._live_subject()
        if subject is None or steps is not self._steps or steps != subject.Document.UndoNames:
            self._withdraw_undo()
            self._session.noticed.emit(say("The document has changed, so nothing was undone."))
            return
        self._session.select_constraint(None)
        subject.Document.undo()
        self._session.refresh()
        notice = say("Undone.")
        if self._newly_failed:
            notice = say(
                "Undone. “{label}” has its old shape again, but keeps FreeCAD’s error mark until "
                "it is recomputed.",
                label=self._newly_failed[0],
            )
        self._session.noticed.emit(notice)


def _account(outcome: Outcome) -> tuple[str, str]:
    """Its text and its colour."""
    if isinstance(outcome, AssemblyOutcome):
        return aftermath_text(outcome), aftermath_colour(outcome)
    colour = colours.YELLOW if needs_a_look(outcome) else colours.SKY
    return outcome_text(outcome), colours.PURPLE if has_failure(outcome) else colour
