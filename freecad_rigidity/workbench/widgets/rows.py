"""The rows of a card, which preview what they say under the mouse."""

from .. import colours, widgets
from ..language import say
from ..qt import Qt, QtCore, QtGui, QtWidgets
from ..session.changes import Verdict, forecast_text, verdict_on
from .abridged_label import AbridgedLabel
from .entries import Action, Drawing

_TINTS = {
    Verdict.ALTERS: colours.YELLOW,
    Verdict.UNKNOWN: colours.YELLOW,
    Verdict.FAILS: colours.PURPLE,
    Verdict.REFUSED: colours.PURPLE,
}


class PreviewRow(QtWidgets.QFrame):
    """A row that asks for its preview while the mouse is over it, or Tab has led to it."""

    previewed = QtCore.Signal(object)

    def __init__(
        self, preview: Drawing | None, *parts: QtWidgets.QWidget, stretch: int = 0
    ) -> None:
        super().__init__()
        self._preview = preview
        widgets.column(self, spacing=2).addLayout(widgets.row(*parts, stretch=stretch))
        self.installEventFilter(self)
        parts[-1].installEventFilter(self)

    def eventFilter(self, watched: QtCore.QObject, event: QtCore.QEvent) -> bool:
        """Start or end the preview as the mouse or the focus comes and goes."""
        kind, kinds = event.type(), QtCore.QEvent.Type
        if kind == kinds.Enter or (kind == kinds.FocusIn and _is_by_tab(event)):
            self.previewed.emit(self._preview)
        elif kind == kinds.FocusOut or (kind == kinds.Leave and watched is self):
            self.previewed.emit(None)
        return False


def _is_by_tab(event: QtGui.QFocusEvent) -> bool:
    return event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)


class ActionRow(PreviewRow):
    """An action's sentence and button. A change has a line below them on what it will do.

    That line and the button have their room from the start, so a result moves nothing.
    """

    def __init__(self, action: Action, *, is_alone: bool) -> None:
        self._button = button = widgets.button(action.button, action.run)
        self._text = widgets.label(action.text)
        super().__init__(action.preview, self._text, button)
        self.action = action
        button.setAccessibleDescription(action.tip or action.text)
        button.setCursor(Qt.CursorShape.ArrowCursor)
        self.setObjectName("RigidityPlain" if is_alone else "RigidityAction")
        widgets.set_tip(self, action.tip)
        self.layout().setContentsMargins(0, 0 if is_alone else 4, 0, 0)
        if action.offer:
            self._forecast = AbridgedLabel("")
            self._forecast.setObjectName("forecast")
            self._forecast.abridge(1)
            self._forecast.setFixedHeight(self.fontMetrics().height() + 2)
            self.layout().addWidget(self._forecast)
            self.previewed.connect(self._prefer)

    def showEvent(self, event: QtGui.QShowEvent) -> None:
        """Make room for each text that the button may get. Its style is known only now."""
        if self.action.offer:
            widths = []
            for verdict in Verdict:
                self._button.setText(self._button_text(verdict))
                widths.append(self._button.sizeHint().width())
            self._button.setFixedWidth(max(widths))
            self.show_rehearsal()

    def show_rehearsal(self) -> None:
        """Say what the change will do, as far as that is known, and name the button to match."""
        if (offer := self.action.offer) is None:
            return
        rehearsal = offer.rehearsals.result(offer.change)
        verdict = verdict_on(offer.change, rehearsal) if rehearsal else None
        text, tip = self.action.text, self.action.tip
        if rehearsal:
            forecast = forecast_text(offer.change, rehearsal)
            if rehearsal.outcome and offer.reword:
                text, tip = (offer.reword(each, rehearsal.outcome) for each in (text, tip))
        elif offer.rehearsals.is_running(offer.change):
            forecast = say("Trying it on a copy…")
        else:
            forecast = say("Not tried on a copy yet.")
        if text != self._text.text():
            self._text.setMinimumHeight(self._text.height() if self.isVisible() else 0)
            self._text.setText(text)
        widgets.set_tip(self, tip)
        self._button.setText(self._button_text(verdict))
        self._button.setEnabled(verdict is not Verdict.REFUSED)
        self._forecast.setText(forecast.replace("\n", " "))
        widgets.set_tip(self._forecast, forecast)
        style = "QLabel { background: transparent; color: #888888; }"
        if verdict in _TINTS:
            style = widgets.tinted(_TINTS[verdict], padding="0")
        if style != self._forecast.styleSheet():
            self._forecast.setStyleSheet(style)

    def _button_text(self, verdict: Verdict | None) -> str:
        """An ellipsis says that a question follows."""
        if verdict is Verdict.FAILS:
            return say("Review…")
        if verdict is Verdict.REFUSED:
            return say("Refused")
        return self.action.button + "…" * (verdict in (Verdict.ALTERS, Verdict.UNKNOWN))

    def _prefer(self, preview: Drawing | None) -> None:
        if preview and (offer := self.action.offer):
            offer.rehearsals.prefer(offer.change)
