"""A list of cards whose choice shows on the stage, for any kind of subject."""

from collections.abc import Iterable, Sequence

from ...core.diagnosis import strung
from .. import preferences, widgets
from ..card_list import CardList
from ..entries import Entry, Section
from ..focus_guard import FocusGuard
from ..marks import Mark
from ..qt import QtWidgets
from ..session import Session
from ..stage import Stage


class CardPage(QtWidgets.QWidget):
    def __init__(self, session: Session, stage: Stage) -> None:
        super().__init__()
        self.session, self.stage = session, stage
        self.list = CardList()
        self._guard = FocusGuard(self.list)
        self.list.chosen.connect(self._choose)
        self.list.previewed.connect(stage.preview)
        self.column = widgets.column(self, spacing=0)
        self.column.addWidget(self.list, 1)
        self.setFocusProxy(self.list)

    def listed(self) -> Iterable[Entry | Section]:
        return ()

    def marked(self) -> Sequence[Mark]:
        """What to draw while no entry is chosen."""
        return ()

    def key_to(self, text: str) -> str:
        """A line for the chosen card, on where FreeCAD lists what its text names."""
        return ""

    def picked(self) -> None:
        """Answer to a new selection in the subject."""

    def refill(self) -> None:
        self.list.fill(self.listed())
        self.show_backdrop()

    def show_backdrop(self) -> None:
        if self.isVisible():
            self.stage.show(self._backdrop)

    def _backdrop(self) -> Sequence[Mark]:
        return self.marked() if preferences.MARK_ALL.get() else ()

    def _choose(self, entry: Entry | None) -> None:
        self._guard.start()
        self.session.select_constraint(entry.blamed if entry else None)
        if entry is None:
            self.show_backdrop()
            self.stage.zoom_out()
            return
        text = strung([entry.text, *(action.text for action in entry.actions[:1])])
        self.stage.show(entry.drawing, text)
        self.stage.zoom_in(entry.context())
        self.list.annotate(self.key_to(text))
        if entry.on_choice:
            entry.on_choice()
