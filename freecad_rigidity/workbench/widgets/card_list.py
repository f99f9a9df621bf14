"""A scrolling list of cards, which makes only as many as the user asks to see."""

from collections.abc import Iterable

from .. import widgets
from ..language import say
from ..qt import Qt, QtCore, QtGui, QtWidgets
from ..session.worker import is_dragging
from .card import Card, style_sheet
from .entries import Entry, Section

#: How many cards “Show more” adds.
_BATCH = 50
#: In lines of text: what a card needs beside its text, and what may stand above a section.
_CARD_FRAME, _ABOVE_SECTION = 6.9, 3
_FEWEST_LINES = 2
_TRANSPARENT = """
#RigidityList, #qt_scrollarea_viewport, #RigidityClear { background: transparent; border: none; }"""
#: FreeCAD has moved the focus well within this time.
_GUARD_MS = 600


class CardList(QtWidgets.QScrollArea):
    """A scrolling list of cards, of which the user can choose one by mouse or keyboard."""

    #: The entry that the user has chosen, or None.
    chosen = QtCore.Signal(object)
    previewed = QtCore.Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("RigidityList")
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(_transparent_widget())
        self._column = widgets.column(self.widget(), margin=5, spacing=4)
        self._column.addStretch(1)
        self._parts: list[QtWidgets.QWidget] = []
        self._chosen: Card | None = None
        #: The cards that are cut short, each with how many of its like should fit.
        self._abridged: dict[Card, int] = {}

    def fill(self, content: Iterable[Entry | Section]) -> None:
        """Replace the cards. The list stays scrolled to where it was."""
        if self.isAncestorOf(QtWidgets.QApplication.focusWidget()):
            self.setFocus()
        if (style := _TRANSPARENT + style_sheet(widgets.is_dark(self))) != self.styleSheet():
            self.setStyleSheet(style)
        self._chosen = None
        self._abridged = {}
        for part in self._parts:
            part.hide()
            # A card may be in the middle of the click that led here.
            part.deleteLater()
        self._parts = [
            self._card(each) if isinstance(each, Entry) else self._section(each)
            for each in content
            if isinstance(each, Entry) or each.items
        ]
        for part in self._parts:
            self._column.insertWidget(self._column.count() - 1, part)
            part.show()

    def cards(self) -> list[Card]:
        """All cards that have been made, from the top."""
        return [
            card
            for part in self._parts
            for card in ([part] if isinstance(part, Card) else part.findChildren(Card))
        ]

    def choose(self, card: Card | None) -> None:
        """Highlight a card or none, and signal the choice."""
        self.highlight(card)
        if card:
            card.setFocus()
        self.chosen.emit(card.entry if card else None)

    def highlight(self, card: Card | None) -> None:
        """Highlight a card or none and scroll to it, without signalling a choice."""
        if self._chosen:
            self._chosen.set_chosen(False)
        self._chosen = card
        if card:
            card.set_chosen(True)
            self.ensureWidgetVisible(card, 0, 6)

    def annotate(self, note: str) -> None:
        """Add a line to the chosen card, for as long as it is chosen."""
        if self._chosen:
            self._chosen.show_note(note)

    def leaveEvent(self, event: QtCore.QEvent) -> None:
        """Let the cards rank their actions, which they do not while the mouse is here."""
        for card in self.cards():
            card.show_rehearsals()

    def resizeEvent(self, event: QtGui.QResizeEvent) -> None:
        super().resizeEvent(event)
        for card, min_visible in self._abridged.items():
            card.abridge(self._most_lines(min_visible))

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        """Up and Down move among the cards, and Esc chooses none."""
        cards = [card for card in self.cards() if card.is_choosable]
        if event.key() == Qt.Key.Key_Escape:
            self.choose(None)
        elif cards and event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            here = next((card for card in cards if card.hasFocus()), self._chosen)
            index = cards.index(here) + step if here else 0
            self._move_to(cards[min(max(index, 0), len(cards) - 1)])
        elif event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            event.ignore()
        else:
            super().keyPressEvent(event)

    def _move_to(self, card: Card) -> None:
        """Choose a card that draws something. Any other leads elsewhere, and waits for Enter."""
        if card.entry.drawing:
            self.choose(card)
        else:
            self.highlight(card)
            card.setFocus()

    def _click(self, card: Card) -> None:
        """Choose a card, or let go of it if it is chosen already."""
        self.choose(None if card is self._chosen and card.entry.drawing else card)

    def _card(self, entry: Entry) -> Card:
        card = Card(entry)
        card.clicked.connect(self._click)
        card.previewed.connect(self.previewed)
        return card

    def _most_lines(self, min_visible: int) -> int:
        """How many lines of text each card may have, so that ``min_visible`` cards fit."""
        lines = self.height() / self.fontMetrics().height() - _ABOVE_SECTION
        return max(int(lines / min_visible - _CARD_FRAME), _FEWEST_LINES)

    def _section(self, section: Section) -> QtWidgets.QWidget:
        """A widget with a section's title, its first cards, and a button that shows more."""
        holder = _transparent_widget()
        column = widgets.column(holder, spacing=4)
        if section.title:
            heading = widgets.label(section.title, bold=True)
            heading.setContentsMargins(2, 6, 0, 0)
            column.addWidget(heading)
        shown = 0

        def show(count: int = _BATCH) -> None:
            nonlocal shown
            for item in section.items[shown : shown + count]:
                card = self._card(section.entry(shown, item))
                if 0 < section.min_visible <= len(section.items):
                    self._abridged[card] = section.min_visible
                    card.abridge(self._most_lines(section.min_visible))
                column.insertWidget(column.count() - 1, card)
                shown += 1
            left = len(section.items) - shown
            more.setText(say("Show more ({count} left)", count=left))
            more.setHidden(not left)

        more = widgets.button("", show)
        column.addWidget(more, 0, Qt.AlignmentFlag.AlignHCenter)
        show(section.shown_at_first)
        return holder


def _transparent_widget() -> QtWidgets.QWidget:
    widget = QtWidgets.QWidget()
    widget.setObjectName("RigidityClear")
    return widget


class FocusGuard(QtCore.QObject):
    """Keeps the keyboard in the panel for a moment after a card has selected a constraint.

    FreeCAD 1.1 then moves the focus to the 3D view. The arrow keys would miss the panel, and Esc
    would close the sketch.
    """

    def __init__(self, owner: QtWidgets.QWidget) -> None:
        super().__init__(owner)
        self._owner = owner
        self._guarding = QtCore.QTimer(self)
        self._guarding.setSingleShot(True)
        self._guarding.setInterval(_GUARD_MS)
        QtWidgets.QApplication.instance().focusChanged.connect(self._on_focus_changed)

    def start(self) -> None:
        self._guarding.start()

    def _on_focus_changed(self, _old: object, new: object) -> None:
        """Take the focus back from the 3D view, unless the user has clicked there."""
        if self._guarding.isActive() and isinstance(new, QtWidgets.QGraphicsView):
            if is_dragging():
                self._guarding.stop()
            else:
                QtCore.QTimer.singleShot(0, self._take_back)

    def _take_back(self) -> None:
        # That is the child that had the focus last.
        (self._owner.focusWidget() or self._owner).setFocus()
