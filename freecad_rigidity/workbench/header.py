"""The top of the panel: which sketch or assembly, its verdict, and the work in progress."""

import time

import FreeCAD
import FreeCADGui

from . import colours, widgets
from .assemblies.headline import assembly_headline
from .disagreement import disagreement
from .documents import edited_sketch, start_editing
from .language import say
from .qt import Qt, QtCore, QtWidgets
from .receipt import Receipt
from .session import Session
from .verdict import headline

# Quick work shows no progress bar, which would only flicker.
_PATIENCE_S = 0.4


class Header(QtWidgets.QWidget):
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

        self._emblem = widgets.picture(widgets.icon("waiting").pixmap(32, 32))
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
        column.addWidget(Receipt(session))
        column.addWidget(self._progress_row())

        session.noticed.connect(self._show_notice)
        session.diagnosed.connect(self._show_subject)
        session.settled.connect(self._show_subject)
        session.worker.progressed.connect(self._show_progress)

    def show_verdict(self, status: str, headline: str, summary: str) -> None:
        self._emblem.setPixmap(widgets.icon(status).pixmap(QtCore.QSize(32, 32)))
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
        self._session.noticed.emit(say("Cancelled. Click the tab or button again to start anew."))
        self._session.worker.cancel()
        if not self._session.is_current:
            self._session.noticed.emit("")

    def _show_subject(self, *_: object) -> None:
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
        if session.diagnosis:
            status, text, summary = headline(session.diagnosis, session.objections)
            self.show_verdict(status, text, summary or say("Nothing is redundant or in conflict."))
        elif session.assembly_diagnosis:
            self.show_verdict(*assembly_headline(session.assembly_diagnosis.report))
        elif session.worker.share is None:
            self.show_verdict("waiting", say("Not diagnosed"), say("Press F5 to try again."))
        else:
            self.show_verdict("waiting", say("Diagnosing…"), say("You can go on working."))

    def _show_notice(self, text: str) -> None:
        self._notice.setText(text)
        self._notice.setVisible(bool(text))

    def _show_progress(self) -> None:
        share, now = self._session.worker.share, time.monotonic()
        self._busy_since = None if share is None else self._busy_since or now
        self._progress.setVisible(now - (self._busy_since or now) > _PATIENCE_S)
        # Work that reports no share gets a bar that only shows activity.
        self._bar.setMaximum(0 if share == 0 else 100)
        self._bar.setValue(round(100 * (share or 0)))

    def _start_editing(self) -> None:
        address = self._session.address
        if address and address.live:
            start_editing(address.live)
