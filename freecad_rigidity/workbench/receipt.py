"""The box that says what the last change did, with a button that undoes just that change."""

from functools import partial
from typing import Any

from . import colours, widgets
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
        if (sketch := self._live_sketch()) is None:
            return
        colour = colours.YELLOW if needs_a_look(outcome) else colours.SKY
        self._text.setStyleSheet(widgets.tinted(colours.PURPLE if has_failure(outcome) else colour))
        self._text.setText(outcome_text(outcome))
        self._steps = sketch.Document.UndoNames
        self._newly_failed = [
            each.label
            for each in outcome.effects or ()
            if each.state == "failed" and not each.had_failed
        ]
        self._undo.setVisible(bool(self._steps))
        self.show()

    def _live_sketch(self) -> Any:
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
        if sketch := self._live_sketch():
            undo = partial(self._undo_change, self._steps)
            ask_if_long(sketch.Label, solving_seconds(sketch, is_faulty=True), undo)

    def _undo_change(self, steps: list[str] | None) -> None:
        # This withdraws the offer if a script has just edited the sketch.
        self._session.refresh()
        sketch = self._live_sketch()
        if sketch is None or steps is not self._steps or steps != sketch.Document.UndoNames:
            self._withdraw_undo()
            self._session.noticed.emit(say("The document has changed, so nothing was undone."))
            return
        self._session.select_constraint(None)
        sketch.Document.undo()
        self._session.refresh()
        notice = say("Undone.")
        if self._newly_failed:
            notice = say(
                "Undone. “{label}” has its old shape again, but keeps FreeCAD’s error mark until "
                "it is recomputed.",
                label=self._newly_failed[0],
            )
        self._session.noticed.emit(notice)
