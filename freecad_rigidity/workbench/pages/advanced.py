"""What a designer seldom needs: the pieces, their order, far-off positions and the graphs."""

from functools import partial

from .. import widgets
from ..language import say
from ..qt import QtWidgets
from ..scene.scene import Scene
from ..session.session import Session
from .graph_window import GraphWindow
from .locks import FarPositionsPage
from .order import OrderPage
from .page import Page
from .pieces import PiecesPage

_STYLE = """
QToolButton { background: transparent; border: 1px solid rgba(128, 128, 128, 70);
    border-radius: 4px; padding: 3px 4px; margin: 0; }
QToolButton:hover, QToolButton:focus { border: 1px solid #3d9bd6; }
QToolButton:checked { background: rgba(86, 180, 233, 70); border: 1px solid #3d9bd6; }
"""


class AdvancedPage(QtWidgets.QWidget):
    """It works out only what its buttons turn to."""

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

    def picked(self) -> None:
        self._stack.currentWidget().picked()

    def _turn(self, index: int, *_: object) -> None:
        self._session.notified.emit("")
        self._stack.setCurrentIndex(index)
        self.enter()

    def _open_graphs(self) -> None:
        self._graphs = self._graphs or GraphWindow(self._session, self)
        self._graphs.open_on_sketch()


def _button(title: str) -> QtWidgets.QToolButton:
    button = QtWidgets.QToolButton()
    button.setText(title)
    button.setStyleSheet(_STYLE)
    return button
