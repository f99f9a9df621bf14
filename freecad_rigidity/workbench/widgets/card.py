"""One entry of the panel, as a widget."""

from collections.abc import Callable

from .. import widgets
from ..language import say
from ..qt import Qt, QtCore, QtGui, QtWidgets
from ..resources import load_icon
from ..session.changes import Change, Verdict, verdict_on
from .abridged_label import AbridgedLabel
from .entries import Action, Entry, Step
from .rows import ActionRow, PreviewRow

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
        self._reasons: list[QtWidgets.QWidget] = []
        self._add_text()
        #: Best first, as they are shown.
        self._actions = list(entry.actions)
        self._rows: list[ActionRow] = []
        self._add_rows(entry.actions_shown)
        self._rehearsals = next((it.offer.rehearsals for it in entry.actions if it.offer), None)
        if self._rehearsals:
            self._rehearsals.updated.connect(self.show_rehearsals)

    def showEvent(self, event: QtGui.QShowEvent) -> None:
        if self._rehearsals:
            self._rehearsals.want(self, self._wanted_changes)

    def hideEvent(self, event: QtGui.QHideEvent) -> None:
        if self._rehearsals:
            self._rehearsals.want(self, None)

    def show_rehearsals(self) -> None:
        """Show what the rehearsals have found, and rank the actions unless the user is at them."""
        if not self.isVisible():
            return
        if not self._is_in_reach() and (ranked := self._ranked()) != self._actions:
            self._reorder(ranked)
        for row in self._rows:
            row.show_rehearsal()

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
            self._actions[0].run()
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

    def _wanted_changes(self) -> list[Change]:
        """The changes to rehearse. Those folded away count only if the first may be beaten."""
        offers = [each.offer for each in self._actions if each.offer]
        first = offers[0].rehearsals.result(offers[0].change)
        if first is None or verdict_on(offers[0].change, first) is Verdict.HARMLESS:
            offers = offers[: sum(row.isVisible() for row in self._rows)]
        return [each.change for each in offers]

    def _ranked(self) -> list[Action]:
        """The actions by their outcomes, once all have one. Until then they keep their order."""
        ranks = []
        for place, action in enumerate(self.entry.actions):
            offer = action.offer
            rehearsal = offer.rehearsals.result(offer.change) if offer else None
            if self.entry.keeps_order or not (rehearsal and rehearsal.outcome):
                return self._actions
            ranks.append((rehearsal.outcome.rank, place))
        return [self.entry.actions[place] for _, place in sorted(ranks)]

    def _reorder(self, actions: list[Action]) -> None:
        """Put the rows in this order, and keep as many folded away as before."""
        shown = sum(not row.isHidden() for row in self._rows)
        self._add_rows(len(actions))
        row_of = {id(row.action): row for row in self._rows}
        first = self._column.indexOf(self._rows[0])
        self._actions, self._rows = actions, [row_of[id(each)] for each in actions]
        for place, row in enumerate(self._rows):
            self._column.removeWidget(row)
            self._column.insertWidget(first + place, row)
            row.setVisible(place < shown)

    def _is_in_reach(self) -> bool:
        """Whether the mouse is over any card of the list, or the keyboard is on this one."""
        holder = self.parentWidget()
        while holder and not isinstance(holder, QtWidgets.QScrollArea):
            holder = holder.parentWidget()
        has_focus = self.isAncestorOf(QtWidgets.QApplication.focusWidget())
        return bool(has_focus or (holder or self).underMouse())

    def _add_rows(self, count: int) -> None:
        """Give each of the first so many actions a row."""
        for action in self._actions[len(self._rows) : count]:
            self._rows.append(self._action_row(action))
            self._column.addWidget(self._rows[-1])

    def _action_row(self, action: Action) -> ActionRow:
        row = ActionRow(action, is_alone=not (self.entry.title or self.entry.text or self._rows))
        row.previewed.connect(self.previewed)
        return row

    def _find_other_actions(self) -> list[QtWidgets.QWidget]:
        """Start the search for further actions. They come with the card that replaces this one."""
        if self.entry.find_actions:
            self.entry.find_actions()
        return []

    def _add_other_actions(self) -> list[QtWidgets.QWidget]:
        """The rows of the actions that are folded away at first. The first call adds them."""
        self._add_rows(len(self._actions))
        if self._rehearsals:
            self._rehearsals.want(self, self._wanted_changes)
        return [*self._rows[self.entry.actions_shown :]]

    def _add_reasons(self) -> list[QtWidgets.QWidget]:
        """The rows of the steps and the details. The first call adds them below the text."""
        if self._reasons:
            return self._reasons
        self._is_unfolded = True
        self.abridge(None)
        rows = [self._step_row(*each) for each in enumerate(self.entry.steps, 1)]
        if self.entry.details:
            rows.append(widgets.label(self.entry.details(), scale=0.92))
        for place, row in enumerate(rows, 2 if self.entry.title and self.entry.text else 1):
            self._column.insertWidget(place, row)
        self._reasons = rows
        return rows

    def _step_row(self, number: int, step: Step) -> QtWidgets.QWidget:
        """A numbered row for one step of an explanation, which previews it under the mouse."""
        count = QtWidgets.QLabel(f"{number}.")
        count.setTextFormat(Qt.TextFormat.PlainText)
        count.setAlignment(Qt.AlignmentFlag.AlignTop)
        count.setStyleSheet("background: transparent;")
        row = PreviewRow(step.preview, count, widgets.label(step.text), stretch=1)
        row.setObjectName("RigidityStep")
        row.setAccessibleName(step.text)
        row.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        row.layout().setContentsMargins(4, 2, 4, 2)
        row.previewed.connect(self.previewed)
        return row


class _Expander(QtWidgets.QToolButton):
    """A button that shows and hides some rows, which ``rows`` returns."""

    def __init__(self, title: str, rows: Callable[[], list[QtWidgets.QWidget]]) -> None:
        super().__init__()
        self._title = title
        self._rows = rows
        self._is_open = False
        self.setObjectName("RigidityFold")
        self.setText(f"▸ {title}")
        self.clicked.connect(self._toggle)

    def _toggle(self) -> None:
        rows = self._rows()
        self._is_open = not (rows and self._is_open)
        for widget in rows:
            widget.setVisible(self._is_open)
        self.setText(f"{'▾' if self._is_open else '▸'} {self._title}")
