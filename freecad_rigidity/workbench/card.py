"""One entry of the panel, as a widget."""

from . import widgets
from .entries import Action, Entry
from .language import say
from .qt import Qt, QtCore, QtGui, QtWidgets

# Translucent colours suit any theme.
_STYLE = """
#RigidityCard { border: 1px solid rgba(128, 128, 128, 70); border-radius: 6px; }
#RigidityCard[choosable="true"]:hover { border: 1px solid rgba(61, 155, 214, 170); }
#RigidityCard[choosable="true"]:focus { border: 1px dashed #3d9bd6; }
#RigidityCard[choosable="true"][chosen="true"] { background: rgba(86, 180, 233, 48);
    border: 1px solid #3d9bd6; }
#RigidityAction { background: transparent; border: none; border-radius: 0;
    border-top: 1px solid rgba(128, 128, 128, 56); }
#RigidityFold { background: transparent; border: none; padding: 1px 0; margin: 0; }
#RigidityFold:hover, #RigidityFold:focus { text-decoration: underline; }
"""


def style_sheet(is_dark: bool) -> str:
    """Cards are a little lighter than what they lie on."""
    return f"#RigidityCard {{ background: rgba(255, 255, 255, {12 if is_dark else 130}); }}{_STYLE}"


class Card(QtWidgets.QFrame):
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
        self._column = widgets.column(self, margin=9)
        self._box: QtWidgets.QCheckBox | None = None
        self._folded: list[QtWidgets.QWidget] = []
        self._add_text()
        for action in entry.actions[:1]:
            self._column.addWidget(self._action_row(action))
        if entry.details or entry.actions[1:]:
            self._add_fold()

    def set_chosen(self, is_chosen: bool) -> None:
        self.setProperty("chosen", is_chosen)
        self.style().unpolish(self)
        self.style().polish(self)

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        if self.is_choosable and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(self)

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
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
        entry = self.entry
        lead = widgets.label(entry.title or entry.text, bold=bool(entry.title))
        if emblem := self._emblem():
            line = widgets.row(emblem, lead, stretch=1)
            line.setAlignment(emblem, Qt.AlignmentFlag.AlignTop)
            self._column.addLayout(line)
        else:
            self._column.addWidget(lead)
        if entry.title and entry.text:
            self._column.addWidget(widgets.label(entry.text))

    def _emblem(self) -> QtWidgets.QWidget | None:
        emblem, tick = self.entry.emblem, self.entry.tick
        if tick:
            self._box = box = QtWidgets.QCheckBox()
            box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            box.setChecked(tick.is_ticked)
            box.toggled.connect(tick.toggle)
            return box
        if isinstance(emblem, tuple):
            return widgets.picture(widgets.pill(*emblem, self.devicePixelRatioF()))
        return widgets.picture(widgets.icon(emblem).pixmap(18, 18)) if emblem else None

    def _action_row(self, action: Action) -> QtWidgets.QWidget:
        row = _ActionRow(action)
        row.previewed.connect(self.previewed)
        return row

    def _add_fold(self) -> None:
        others = len(self.entry.actions[1:])
        if others > 1:
            text = say("{count} other ways, and details", count=others)
        else:
            text = say("Another way, and details") if others else say("Details")
        self._fold = fold = QtWidgets.QToolButton()
        fold.setObjectName("RigidityFold")
        fold.setText(f"▸ {text}")
        fold.clicked.connect(self._toggle_fold)
        self._column.addWidget(fold)

    def _toggle_fold(self) -> None:
        is_opening = not self._folded or self._folded[0].isHidden()
        if not self._folded:
            self._folded = [self._action_row(action) for action in self.entry.actions[1:]]
            if self.entry.details:
                self._folded.append(widgets.label(self.entry.details(), scale=0.92))
            for widget in self._folded:
                self._column.addWidget(widget)
        for widget in self._folded:
            widget.setVisible(is_opening)
        self._fold.setText("▸▾"[is_opening] + self._fold.text()[1:])


class _ActionRow(QtWidgets.QFrame):
    """Previews its action while the mouse is over it or its button has the focus."""

    previewed = QtCore.Signal(object)

    def __init__(self, action: Action) -> None:
        super().__init__()
        self._preview = action.preview
        self.setObjectName("RigidityAction")
        button = widgets.button(action.button, action.run)
        button.setAccessibleDescription(action.text)
        button.setCursor(Qt.CursorShape.ArrowCursor)
        layout = widgets.row(widgets.label(action.text), button)
        layout.setContentsMargins(0, 6, 0, 0)
        self.setLayout(layout)
        self.installEventFilter(self)
        button.installEventFilter(self)

    def eventFilter(self, watched: QtCore.QObject, event: QtCore.QEvent) -> bool:
        kind, kinds = event.type(), QtCore.QEvent.Type
        if kind == kinds.Enter or (kind == kinds.FocusIn and _is_by_tab(event)):
            self.previewed.emit(self._preview)
        elif kind == kinds.FocusOut or (kind == kinds.Leave and watched is self):
            self.previewed.emit(None)
        return False


def _is_by_tab(event: QtGui.QFocusEvent) -> bool:
    return event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
