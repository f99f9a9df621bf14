"""A list of cards whose choice shows on the scene, for any kind of subject."""

from collections.abc import Iterable, Sequence

from ...core.diagnosis import strung
from .. import preferences, widgets
from ..qt import QtWidgets
from ..scene.marks import Mark
from ..scene.scene import Scene
from ..session.session import Session
from ..widgets.card_list import CardList, FocusGuard
from ..widgets.entries import Entry, Section


class CardPage(QtWidgets.QWidget):
    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__()
        self.session, self.scene = session, scene
        self.list = CardList()
        self._guard = FocusGuard(self.list)
        self.list.chosen.connect(self._choose)
        self.list.previewed.connect(scene.preview)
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
            self.scene.show(self._backdrop)

    def _backdrop(self) -> Sequence[Mark]:
        return self.marked() if preferences.MARK_ALL.get() else ()

    def _choose(self, entry: Entry | None) -> None:
        self._guard.start()
        self.session.select_constraint(entry.blamed if entry else None)
        if entry is None:
            self.show_backdrop()
            self.scene.zoom_out()
            return
        text = strung([entry.text, *(action.text for action in entry.actions[:1])])
        self.scene.show(entry.drawing, text)
        self.scene.zoom_in(entry.context())
        self.list.annotate(self.key_to(text))
        if entry.on_choice:
            entry.on_choice()
