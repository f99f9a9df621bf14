"""One entry of the panel, as a widget."""

from bisect import bisect_left
from collections.abc import Callable

from .. import widgets
from ..language import say
from ..qt import Qt, QtCore, QtGui, QtWidgets
from ..resources import load_icon
from .entries import Action, Drawing, Entry, Step

# Translucent colours suit any theme.
_STYLE = """
#RigidityCard { border: 1px solid rgba(128, 128, 128, 70); border-radius: 6px; }
#RigidityCard[choosable="true"]:hover { border: 1px solid rgba(61, 155, 214, 170); }
#RigidityCard[choosable="true"]:focus { border: 1px dashed #3d9bd6; }
#RigidityCard[choosable="true"][chosen="true"] { background: rgba(86, 180, 233, 48);
    border: 1px solid #3d9bd6; }
#RigidityAction { background: transparent; border: none; border-radius: 0;
    border-top: 1px solid rgba(128, 128, 128, 56); }
#RigidityPlain, #RigidityStep { background: transparent; border: none; border-radius: 4px; }
#RigidityStep:hover, #RigidityStep:focus { background: rgba(86, 180, 233, 70); }
#RigidityCard QPushButton { min-width: 44px; }
#RigidityFold { background: transparent; border: none; padding: 1px 0; margin: 0; }
#RigidityFold:hover, #RigidityFold:focus { text-decoration: underline; }
"""


def style_sheet(is_dark: bool) -> str:
    """The style sheet of cards, which are a little lighter than what they lie on."""
    return f"#RigidityCard {{ background: rgba(255, 255, 255, {12 if is_dark else 130}); }}{_STYLE}"


class Card(QtWidgets.QFrame):
    """Shows an entry: its title, text and first actions, with the rest folded away."""

    clicked = QtCore.Signal(object)
    #: A drawing to preview, or None when the preview ends.
    previewed = QtCore.Signal(object)

    def __init__(self, entry: Entry) -> None:
        super().__init__()
        self.entry = entry
        self.setObjectName("RigidityCard")
        self.setAccessibleName(f"{entry.title} {entry.text}".strip())
        self.is_choosable = bool(entry.drawing or entry.on_choice)
        self.setProperty("choosable", self.is_choosable)
        if self.is_choosable:
            self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._column = widgets.column(self, margin=6, spacing=3)
        self._box: QtWidgets.QCheckBox | None = None
        self._note: QtWidgets.QLabel | None = None
        self._text: AbridgedLabel | None = None
        self._most_lines: int | None = None
        self._is_unfolded = False
        self._add_text()
        for action in entry.actions[: entry.actions_shown]:
            self._column.addWidget(self._action_row(action))

    def set_chosen(self, is_chosen: bool) -> None:
        """Highlight the card and show its whole text, or take that back."""
        self.setProperty("chosen", is_chosen)
        self.style().unpolish(self)
        self.style().polish(self)
        if self._note:
            self._note.hide()
        self.abridge(self._most_lines)

    def abridge(self, most_lines: int | None) -> None:
        """Cut the text short until the user turns to the card."""
        self._most_lines = most_lines
        if self._text:
            is_read = self._is_unfolded or self.property("chosen")
            self._text.abridge(None if is_read else most_lines)

    def show_note(self, text: str) -> None:
        """Show a line of small text at the foot of the card."""
        if text and self._note is None:
            self._note = widgets.label(text, scale=0.92)
            self._column.addWidget(self._note)
        if self._note:
            self._note.show()

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        if self.is_choosable and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(self)

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        """Space ticks or chooses the card. Enter chooses it, and then runs its first action."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if event.key() == Qt.Key.Key_Space and self._box:
            self._box.toggle()
        elif is_enter and self.property("chosen") and self.entry.actions:
            self.entry.actions[0].run()
        elif is_enter or event.key() == Qt.Key.Key_Space:
            self.clicked.emit(self)
        else:
            event.ignore()

    def _add_text(self) -> None:
        """Add the title, the text and the expanders, which share the title's line to save room."""
        entry = self.entry
        if not entry.title and not entry.text:
            return
        lead = widgets.label(entry.title or entry.text, bold=bool(entry.title))
        emblem = self._emblem()
        line = widgets.row(*filter(None, [emblem, lead]), stretch=int(bool(emblem)))
        if emblem:
            line.setAlignment(emblem, Qt.AlignmentFlag.AlignTop)
        self._column.addLayout(line)
        if entry.title and entry.text:
            self._text = AbridgedLabel(entry.text)
            self._column.addWidget(self._text)
        if entry.steps or entry.details:
            title = say("Why") if entry.steps else say("Details")
            line.addWidget(_Expander(title, self._add_reasons), 0, Qt.AlignmentFlag.AlignTop)
        if entry.find_actions:
            fold = _Expander(say("Other ways"), self._find_other_actions)
            line.addWidget(fold, 0, Qt.AlignmentFlag.AlignTop)
        elif others := len(entry.actions[entry.actions_shown :]):
            title = say("{count} other ways", count=others) if others > 1 else say("Another way")
            fold = _Expander(title, self._add_other_actions)
            line.addWidget(fold, 0, Qt.AlignmentFlag.AlignTop)

    def _emblem(self) -> QtWidgets.QWidget | None:
        """The tick box, badge or icon before the title, or None."""
        emblem, tick = self.entry.emblem, self.entry.tick
        if tick:
            self._box = box = QtWidgets.QCheckBox()
            box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            box.setChecked(tick.is_ticked)
            box.toggled.connect(tick.toggle)
            return box
        if isinstance(emblem, tuple):
            return widgets.picture(widgets.pill(*emblem, self.devicePixelRatioF()))
        return widgets.picture(load_icon(emblem).pixmap(18, 18)) if emblem else None

    def _action_row(self, action: Action) -> QtWidgets.QWidget:
        """A row with an action's sentence and button, which previews it under the mouse."""
        button = widgets.button(action.button, action.run)
        button.setAccessibleDescription(action.tip or action.text)
        button.setCursor(Qt.CursorShape.ArrowCursor)
        is_alone = not self._column.count()
        row = _PreviewRow(action.preview, widgets.label(action.text), button)
        row.setObjectName("RigidityPlain" if is_alone else "RigidityAction")
        widgets.set_tip(row, action.tip)
        row.layout().setContentsMargins(0, 0 if is_alone else 4, 0, 0)
        row.previewed.connect(self.previewed)
        return row

    def _find_other_actions(self) -> list[QtWidgets.QWidget]:
        """Start the search for further actions. They come with the card that replaces this one."""
        if self.entry.find_actions:
            self.entry.find_actions()
        return []

    def _add_other_actions(self) -> list[QtWidgets.QWidget]:
        """Add the rows of the actions that were folded away, and return them."""
        rows = [
            self._action_row(action) for action in self.entry.actions[self.entry.actions_shown :]
        ]
        for row in rows:
            self._column.addWidget(row)
        return rows

    def _add_reasons(self) -> list[QtWidgets.QWidget]:
        """Add the steps and the details below the text, and return their rows."""
        self._is_unfolded = True
        self.abridge(None)
        rows = [self._step_row(*each) for each in enumerate(self.entry.steps, 1)]
        if self.entry.details:
            rows.append(widgets.label(self.entry.details(), scale=0.92))
        for place, row in enumerate(rows, 2 if self.entry.title and self.entry.text else 1):
            self._column.insertWidget(place, row)
        return rows

    def _step_row(self, number: int, step: Step) -> QtWidgets.QWidget:
        """A numbered row for one step of an explanation, which previews it under the mouse."""
        count = QtWidgets.QLabel(f"{number}.")
        count.setTextFormat(Qt.TextFormat.PlainText)
        count.setAlignment(Qt.AlignmentFlag.AlignTop)
        count.setStyleSheet("background: transparent;")
        row = _PreviewRow(step.preview, count, widgets.label(step.text), stretch=1)
        row.setObjectName("RigidityStep")
        row.setAccessibleName(step.text)
        row.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        row.layout().setContentsMargins(4, 2, 4, 2)
        row.previewed.connect(self.previewed)
        return row


class _Expander(QtWidgets.QToolButton):
    """A button that shows and hides some rows, which ``add`` makes on the first click."""

    def __init__(self, title: str, add: Callable[[], list[QtWidgets.QWidget]]) -> None:
        super().__init__()
        self._title = title
        self._add = add
        self._folded: list[QtWidgets.QWidget] = []
        self.setObjectName("RigidityFold")
        self.setText(f"▸ {title}")
        self.clicked.connect(self._toggle)

    def _toggle(self) -> None:
        is_opening = not self._folded or self._folded[0].isHidden()
        self._folded = self._folded or self._add()
        for widget in self._folded:
            widget.setVisible(is_opening)
        self.setText(f"{'▾' if is_opening else '▸'} {self._title}")


class _PreviewRow(QtWidgets.QFrame):
    """A row that asks for its preview while the mouse is over it, or Tab has led to it."""

    previewed = QtCore.Signal(object)

    def __init__(
        self, preview: Drawing | None, *parts: QtWidgets.QWidget, stretch: int = 0
    ) -> None:
        super().__init__()
        self._preview = preview
        self.setLayout(widgets.row(*parts, stretch=stretch))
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


class AbridgedLabel(QtWidgets.QLabel):
    """Wrapped text that can be cut short after some lines. A screen reader gets all of it."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._most_lines: int | None = None
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setText(text)
        self.setMinimumWidth(1)
        self.setStyleSheet("QLabel { background: transparent; }")

    def abridge(self, most_lines: int | None) -> None:
        """Show at most so many lines, or with None all."""
        self._most_lines = most_lines
        self.updateGeometry()
        self.update()

    def heightForWidth(self, width: int) -> int:
        whole: int = super().heightForWidth(width)
        if self._most_lines is None:
            return whole
        return min(whole, self._height_of("\n".join("X" * self._most_lines), width))

    def minimumSizeHint(self) -> QtCore.QSize:
        return QtCore.QSize(1, self.fontMetrics().height())

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        """Paint as many words as fit, and an ellipsis if that is not all."""
        if self._most_lines is None or not self._overflows(self.text()):
            super().paintEvent(event)
            return
        words = self.text().split(" ")

        def cut(count: int) -> str:
            return " ".join(words[:count]) + "\N{NO-BREAK SPACE}…"

        too_many = bisect_left(range(len(words)), True, key=lambda n: self._overflows(cut(n)))
        painter = QtGui.QPainter(self)
        painter.setPen(self.palette().color(self.foregroundRole()))
        painter.drawText(QtCore.QRectF(self.rect()), cut(max(too_many - 1, 1)), QtGui.QTextOption())
        painter.end()

    def _overflows(self, text: str) -> bool:
        return bool(self._height_of(text, self.width()) > self.height())

    def _height_of(self, text: str, width: int) -> int:
        wrapping = Qt.TextFlag.TextWordWrap
        flags = int(getattr(wrapping, "value", wrapping))
        return int(self.fontMetrics().boundingRect(0, 0, width, 0, flags, text).height())
