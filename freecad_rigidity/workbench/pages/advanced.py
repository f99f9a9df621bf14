"""What a designer seldom needs: the pieces, their order, far-off positions and the graphs."""

from collections.abc import Iterator
from functools import partial

from ...core.diagnosis import Diagnosis
from ...findings import of_kind
from .. import widgets
from ..language import say
from ..qt import QtWidgets
from ..scene.scene import Scene
from ..session.session import Session
from ..widgets.entries import Entry, Section
from .cards import finding_card
from .graph_window import GraphWindow
from .order import OrderPage
from .page import Page, incomplete_sketch_text
from .pieces import PiecesPage

_STYLE = """
QToolButton { background: transparent; border: 1px solid rgba(128, 128, 128, 70);
    border-radius: 4px; padding: 3px 4px; margin: 0; }
QToolButton:hover, QToolButton:focus { border: 1px solid #3d9bd6; }
QToolButton:checked { background: rgba(86, 180, 233, 70); border: 1px solid #3d9bd6; }
"""


class AdvancedPage(QtWidgets.QWidget):
    """A tab with buttons for several pages. It works out only the one that is turned to."""

    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__()
        self._session = session
        self._graphs: GraphWindow | None = None
        pages: dict[str, Page] = {
            say("Pieces"): PiecesPage(session, scene),
            say("Order"): OrderPage(session, scene),
            say("Far-off locks"): FarPositionsPage(session, scene),
        }
        self._stack = widgets.stack(*pages.values())
        buttons = [_button(title) for title in pages]
        for index, button in enumerate(buttons):
            button.setCheckable(True)
            button.setAutoExclusive(True)
            button.clicked.connect(partial(self._turn, index))
        buttons[0].setChecked(True)
        graphs = _button(say("Graphs…"))
        graphs.clicked.connect(lambda: self._open_graphs())
        row = widgets.row(*buttons, widgets.label(), graphs, stretch=len(buttons))
        row.setContentsMargins(6, 6, 6, 0)
        row.setSpacing(3)
        column = widgets.column(self, spacing=0)
        column.addLayout(row)
        column.addWidget(self._stack, 1)

    def enter(self) -> None:
        self.setFocusProxy(self._stack.currentWidget())
        self._stack.currentWidget().enter()

    def follow_selection(self) -> None:
        self._stack.currentWidget().follow_selection()

    def _turn(self, index: int, *_: object) -> None:
        """Show the page of the button with this index."""
        self._session.notified.emit("")
        self._stack.setCurrentIndex(index)
        self.enter()

    def _open_graphs(self) -> None:
        self._graphs = self._graphs or GraphWindow(self._session, self)
        self._graphs.open_on_sketch()


class FarPositionsPage(Page):
    """The special positions that are too far off to warn of."""

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        far = of_kind(self.findings(diagnosis), "far-position")
        if diagnosis.analysis is None:
            yield Entry(text=incomplete_sketch_text())
        elif not far:
            yield Entry(text=say("No far-off position was found in which the sketch would lock."))
        yield Section("", far, partial(finding_card, self, diagnosis))


def _button(title: str) -> QtWidgets.QToolButton:
    button = QtWidgets.QToolButton()
    button.setText(title)
    button.setStyleSheet(_STYLE)
    return button
