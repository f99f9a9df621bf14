"""The dock that holds the panel. Unlike a task panel, it stays while a sketch is edited."""

from functools import cache

import FreeCADGui

from .documents import Address, active_sketches, edited_sketch, selected_sketch
from .language import say
from .panel import Panel
from .qt import Qt, QtWidgets


class Dock(QtWidgets.QDockWidget):
    def __init__(self, window: QtWidgets.QMainWindow) -> None:
        super().__init__(say("Rigidity"), window)
        self.setObjectName("RigidityPanel")
        self.panel = Panel()
        self.setWidget(self.panel)
        if not window.restoreDockWidget(self):
            window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self)

    def diagnose(self) -> None:
        self.panel.session.show(self._meant_sketch())
        self.panel.take_focus()

    def diagnose_document(self) -> None:
        self.panel.session.show(None)
        self.panel.take_focus()

    def explore(self) -> None:
        self.panel.session.show(self._meant_sketch())
        self.panel.explore()

    def _meant_sketch(self) -> Address | None:
        sketches, shown = active_sketches(), self.panel.session.address
        if sketch := edited_sketch() or selected_sketch():
            return sketch
        if shown in sketches:
            return shown
        return sketches[0] if len(sketches) == 1 else None


def opened_dock() -> Dock:
    dock = _dock()
    dock.show()
    dock.raise_()
    return dock


@cache
def _dock() -> Dock:
    return Dock(FreeCADGui.getMainWindow())
