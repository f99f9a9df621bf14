"""The top of the panel: the subject, its verdict, the last edit's outcome, and the progress."""

import time
from functools import partial
from typing import Any

import FreeCAD
import FreeCADGui

from ...editing import Outcome, outcome_text
from .. import colours, widgets
from ..documents import edited_sketch, start_editing
from ..language import say
from ..pages.disagreement import disagreement
from ..pages.overview import panel_headline
from ..qt import Qt, QtCore, QtWidgets
from ..resources import load_icon
from ..session.changes import Change, Rehearsal, harm_to_come
from ..session.session import Session
from ..session.snapshots import STYLE
from ..session.waiting import ask_if_long, undoing_seconds

_ICON_SIZE = QtCore.QSize(32, 32)
#: Quick work shows no progress bar, which would only flicker.
_PROGRESS_DELAY_S = 0.4


class Header(QtWidgets.QWidget):
    """The subject's name and buttons, its headline, any notice, and the progress bar."""

    explore_pressed = QtCore.Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._busy_since: float | None = None
        self._back = widgets.tool_button(
            "back", say("All sketches and assemblies"), lambda: session.show(None)
        )
        self._name = widgets.label()
        self._edit = widgets.tool_button("edit", say("Edit this sketch"), self._start_editing)
        self._explore = widgets.tool_button("explore", say("Explore"), self.explore_pressed.emit)
        again = widgets.tool_button("refresh", say("Diagnose again (F5)"), session.refresh)
        settings = widgets.tool_button(
            "settings", say("Preferences"), lambda: FreeCADGui.showPreferences("Rigidity", 0)
        )
        tools = widgets.row(
            self._back, self._name, self._explore, self._edit, again, settings, stretch=1
        )
        tools.setSpacing(2)

        self._emblem = widgets.picture(load_icon("waiting").pixmap(_ICON_SIZE))
        self._headline = widgets.label(bold=True, scale=1.2)
        self._summary = widgets.label()
        self._sketcher = widgets.label(scale=0.92)
        self._sketcher.setContentsMargins(4, 0, 0, 0)
        self._sketcher.hide()
        self._notice = widgets.label()
        self._notice.setStyleSheet(widgets.tinted(colours.SKY))
        self._notice.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._notice.hide()
        for name in ("name", "headline", "summary", "sketcher", "notice"):
            getattr(self, f"_{name}").setObjectName(name)

        grid = QtWidgets.QGridLayout()
        grid.setContentsMargins(4, 0, 0, 2)
        grid.setHorizontalSpacing(10)
        grid.setVerticalSpacing(1)
        grid.addWidget(self._emblem, 0, 0, 2, 1, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(self._headline, 0, 1)
        grid.addWidget(self._summary, 1, 1)
        column = widgets.column(self, margin=4, spacing=3)
        column.addLayout(tools)
        column.addLayout(grid)
        column.addWidget(self._sketcher)
        column.addWidget(self._notice)
        column.addWidget(OutcomeBox(session))
        column.addWidget(self._progress_row())

        session.notified.connect(self._show_notice)
        session.diagnosed.connect(self._show_subject)
        session.settled.connect(self._show_subject)
        session.worker.progressed.connect(self._show_progress)

    def show_verdict(self, status: str, headline: str, summary: str) -> None:
        """Show a headline and its summary, beside the icon that ``status`` names."""
        self._emblem.setPixmap(load_icon(status).pixmap(_ICON_SIZE))
        self._headline.setText(headline)
        self._summary.setText(summary)

    def _progress_row(self) -> QtWidgets.QWidget:
        self._bar = QtWidgets.QProgressBar()
        self._bar.setTextVisible(False)
        self._bar.setFixedHeight(8)
        self._progress = QtWidgets.QWidget()
        cancel = widgets.button(say("Cancel"), self._cancel)
        self._progress.setLayout(widgets.row(self._bar, cancel))
        self._progress.hide()
        return self._progress

    def _cancel(self) -> None:
        """Stop all background work, and say how to start it again."""
        self._session.notified.emit(say("Cancelled. Click the tab or button again to start anew."))
        self._session.worker.cancel()
        if not self._session.is_current:
            self._session.notified.emit("")

    def _show_subject(self, *_: object) -> None:
        """Update the name, the buttons and the verdict from the session."""
        session = self._session
        live = session.address.live if session.address else None
        shown = live or FreeCAD.ActiveDocument
        self._name.setText(shown.Label if shown else "")
        self._back.setVisible(live is not None)
        self._explore.setVisible(bool(live and session.diagnosis and session.diagnosis.report.dof))
        self._name.setIndent(2 if live else 4)
        self._edit.setVisible(bool(live) and not session.shows_assembly and not edited_sketch())
        diagnosis = session.diagnosis if session.is_current else None
        if diagnosis or not session.diagnosis:
            self._sketcher.setText(disagreement(diagnosis, session.sketcher) if diagnosis else "")
            self._sketcher.setVisible(bool(self._sketcher.text()))
        if live is None:
            return
        if session.result:
            icon, text, summary = panel_headline(session.result, session.objections)
            self.show_verdict(icon, text, summary or say("Nothing is redundant or in conflict."))
        elif session.worker.share is None:
            self.show_verdict("waiting", say("Not diagnosed"), say("Press F5 to try again."))
        else:
            self.show_verdict("waiting", say("Diagnosing…"), say("You can go on working."))

    def _show_notice(self, text: str) -> None:
        self._notice.setText(text)
        self._notice.setVisible(bool(text))

    def _show_progress(self) -> None:
        """Update the progress bar, which appears only once the work has taken a while."""
        share, now = self._session.worker.share, time.monotonic()
        self._busy_since = None if share is None else self._busy_since or now
        self._progress.setVisible(now - (self._busy_since or now) > _PROGRESS_DELAY_S)
        # Work that reports no share gets a bar that only shows activity.
        self._bar.setMaximum(0 if share == 0 else 100)
        self._bar.setValue(round(100 * (share or 0)))

    def _start_editing(self) -> None:
        address = self._session.address
        if address and address.live:
            start_editing(address.live)


class OutcomeBox(QtWidgets.QWidget):
    """Says what the panel's last edit did, with a button that undoes just that edit."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        #: The document's undo steps just after the edit, while that is the last of them.
        self._steps: list[str] | None = None
        self._newly_failed: list[str] = []
        self._change: Change | None = None
        self._text = widgets.label()
        self._text.setObjectName("outcome")
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._undo = widgets.button(say("Undo"), self._ask_to_undo)
        line = widgets.row(self._text, self._undo)
        line.setAlignment(self._undo, Qt.AlignmentFlag.AlignTop)
        self.setLayout(line)
        self.hide()
        session.applied.connect(self._show_outcome)
        session.outdated.connect(self._dismiss)
        session.applier.updated.connect(self._make_way)
        session.model_changed.connect(self._on_model_changed)
        session.undo_stack_changed.connect(self._on_undo_stack_changed)

    def hideEvent(self, event: Any) -> None:
        # A hidden panel does not hear of further undo steps.
        if not event.spontaneous():
            self._hide_undo()

    def _show_outcome(self, change: Change, rehearsal: Rehearsal, outcome: Outcome) -> None:
        """Show an outcome, tinted by how serious it is, and offer to undo it."""
        self._change = change
        if (subject := self._live_subject()) is None:
            return
        coming = harm_to_come(rehearsal, outcome)
        colour = colours.YELLOW if outcome.needs_attention or coming else colours.SKY
        self._text.setStyleSheet(widgets.tinted(colours.PURPLE if outcome.has_failure else colour))
        count = len(change.edits)
        lead = [say("Sketches edited: {count}.", count=count)] if count > 1 else []
        self._text.setText("\n".join([*lead, outcome_text(outcome, STYLE), *coming]))
        self._steps = subject.Document.UndoNames
        self._newly_failed = [
            each.label
            for each in outcome.effects or ()
            if each.state == "failed" and not each.had_failed
        ]
        self._undo.setVisible(bool(self._steps))
        self.show()

    def _live_subject(self) -> Any:
        return self._change.address.live if self._change else None

    def _make_way(self) -> None:
        """Go when a question comes, which could be taken for part of this text."""
        if self._session.applier.asked:
            self._dismiss()

    def _on_model_changed(self) -> None:
        """Go after any change while the whole document is shown, as all of it is the subject."""
        if self._session.address is None:
            self._dismiss()

    def _dismiss(self) -> None:
        self._hide_undo()
        self.hide()

    def _on_undo_stack_changed(self, document: str) -> None:
        """Stop offering Undo once the subject's document has another last step."""
        if self._change and document == self._change.address.document:
            self._hide_undo()

    def _hide_undo(self) -> None:
        self._steps = None
        self._undo.hide()

    def _ask_to_undo(self) -> None:
        """Undo the edit, after asking the user if FreeCAD may take long."""
        planned = self._change.planned if self._change else {}
        sketches = [live for each in planned if not each.is_assembly and (live := each.live)]
        steps = [(undoing_seconds(each), each.Label) for each in sketches]
        seconds, label = max(steps, default=(0.0, ""))
        ask_if_long(label, seconds, partial(self._undo_if_last, self._steps))

    def _undo_if_last(self, steps: list[str] | None) -> None:
        """Undo the edit if the document's undo steps are still ``steps``, and tell the user."""
        # This withdraws the offer if a script has just edited the subject.
        self._session.refresh()
        subject = self._live_subject()
        if subject is None or steps is not self._steps or steps != subject.Document.UndoNames:
            self._hide_undo()
            self._session.notified.emit(say("The document has changed, so nothing was undone."))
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
        self._session.notified.emit(notice)
