"""What the panel shows between a press of Apply and the change: progress, and then a question."""

from functools import partial

from .. import colours, widgets
from ..language import say
from ..qt import Qt, QtCore, QtGui, QtWidgets
from ..scene.previews import change_marks
from ..scene.scene import Scene
from ..session.changes import Verdict, forecast_text, verdict_on
from ..session.session import Session
from ..widgets.abridged_label import AbridgedLabel

#: A shorter wait shows nothing, which would only flicker.
_DELAY_MS = 250


class QuestionBox(QtWidgets.QWidget):
    """Shows the pending change. It is not modal, so that the user can turn the preview around."""

    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__()
        self._session, self._scene, self._applier = session, scene, session.applier
        self.setObjectName("RigidityPending")
        self._name = AbridgedLabel("")
        self._name.abridge(1)
        self._name.setFixedHeight(self.fontMetrics().height() + 2)
        self._text = widgets.label()
        self._text.setObjectName("question")
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._bar = QtWidgets.QProgressBar()
        self._bar.setRange(0, 0)
        self._bar.setTextVisible(False)
        self._bar.setFixedHeight(8)
        self._confirm = widgets.button("", self._applier.confirm)
        self._cancel = widgets.button(say("Cancel"), self._applier.cancel)
        # On the left, so that a double click on a card's button cannot land on it.
        buttons = widgets.row(self._confirm, self._bar, self._cancel, stretch=1)
        buttons.insertStretch(2)
        column = widgets.column(self, margin=4, spacing=3)
        column.addWidget(self._name)
        column.addWidget(self._text)
        column.addLayout(buttons)
        self.hide()
        self._delay = QtCore.QTimer(self)
        self._delay.setSingleShot(True)
        self._delay.setInterval(_DELAY_MS)
        self._delay.timeout.connect(self.show)
        self._applier.updated.connect(self._update)
        session.rehearsals.progressed.connect(self._show_progress)

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._applier.cancel()
        else:
            event.ignore()

    def _update(self) -> None:
        change, rehearsal = self._applier.pending, self._applier.asked
        self._name.setText(change.name if change else "")
        self._bar.setVisible(rehearsal is None)
        self._confirm.setVisible(rehearsal is not None)
        if change is None:
            self._delay.stop()
            self._scene.pin(None)
            self.hide()
        elif rehearsal is None:
            self._scene.pin(None)
            self._text.setStyleSheet(widgets.tinted(colours.SKY))
            self._show_progress("")
            if not self._delay.isActive():
                self._delay.start()
        else:
            verdict = verdict_on(change, rehearsal)
            colour = colours.PURPLE if verdict is Verdict.FAILS else colours.YELLOW
            self._text.setStyleSheet(widgets.tinted(colour))
            self._text.setText(forecast_text(change, rehearsal))
            is_sound = verdict is Verdict.ALTERS
            self._confirm.setText(say("Go ahead") if is_sound else say("Apply anyway"))
            self._scene.pin((change.address, partial(change_marks, self._session, change)))
            self.show()
            # The user may have turned to other work during the wait.
            if self.parentWidget().isAncestorOf(QtWidgets.QApplication.focusWidget()):
                self._cancel.setFocus()

    def _show_progress(self, label: str) -> None:
        if self._applier.is_waiting:
            named = say("Trying it on a copy: “{label}”…", label=label)
            self._text.setText(named if label else say("Trying it on a copy…"))
