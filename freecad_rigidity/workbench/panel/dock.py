"""The dock that holds the panel. Unlike a task panel, it stays while a sketch is edited."""

from functools import cache

import FreeCADGui

from ..documents import Address, active_sketches, active_subjects, focused_subject
from ..language import say
from ..qt import Qt, QtGui, QtWidgets
from .panel import Panel

_LEFT = Qt.DockWidgetArea.LeftDockWidgetArea
_RIGHT = Qt.DockWidgetArea.RightDockWidgetArea


class Dock(QtWidgets.QDockWidget):
    """The dock widget, with a method for each of the workbench's commands."""

    def __init__(self, window: QtWidgets.QMainWindow) -> None:
        super().__init__(say("Rigidity"), window)
        self.setObjectName("RigidityPanel")
        self.panel = Panel()
        self.setWidget(self.panel)
        if not window.restoreDockWidget(self):
            self._dock_opposite_tasks(window)

    def diagnose(self) -> None:
        self.panel.session.show(self._intended_subject(active_subjects()))
        self.panel.take_focus()

    def diagnose_document(self) -> None:
        self.panel.session.show(None)
        self.panel.take_focus()

    def explore(self) -> None:
        self.panel.session.show(self._intended_subject(active_sketches()))
        self.panel.explore()

    def closeEvent(self, event: QtGui.QCloseEvent) -> None:
        """End the background FreeCAD, which stays warm while the panel is merely out of sight."""
        super().closeEvent(event)
        self.panel.session.applier.withdraw()
        self.panel.session.rehearsals.close()

    def _dock_opposite_tasks(self, window: QtWidgets.QMainWindow) -> None:
        """Dock on the side where FreeCAD's Tasks panel is not.

        On its own side we would halve its height, or push its overlay over the sketch.
        """
        if not _has_tasks_on_the_right(window):
            window.addDockWidget(_RIGHT, self)
            return
        neighbours = [each for each in _docked(window, _LEFT) if each.isVisible()]
        window.addDockWidget(_LEFT, self)
        if neighbours:
            tallest = max(neighbours, key=lambda each: each.height())
            window.tabifyDockWidget(tallest, self)
            width = max(tallest.width(), self.panel.sizeHint().width())
            window.resizeDocks([tallest], [width], Qt.Orientation.Horizontal)

    def _intended_subject(self, candidates: list[Address]) -> Address | None:
        """What a command is for: the focused subject, else the shown one, else the only one."""
        shown = self.panel.session.address
        if focused := focused_subject():
            return focused
        if shown in candidates:
            return shown
        return candidates[0] if len(candidates) == 1 else None


def _docked(window: QtWidgets.QMainWindow, area: Qt.DockWidgetArea) -> list[QtWidgets.QDockWidget]:
    """The docks on one side of the window."""
    docks = window.findChildren(QtWidgets.QDockWidget)
    return [each for each in docks if window.dockWidgetArea(each) == area and not each.isFloating()]


def _has_tasks_on_the_right(window: QtWidgets.QMainWindow) -> bool:
    overlay = window.findChild(QtWidgets.QTabWidget, "OverlayRight")
    overlaid = overlay.findChildren(QtWidgets.QDockWidget) if overlay else []
    return any(each.objectName() == "Tasks" for each in overlaid + _docked(window, _RIGHT))


def opened_dock() -> Dock:
    """The one dock, shown and raised. The first call makes it."""
    dock = _dock()
    dock.show()
    dock.raise_()
    return dock


@cache
def _dock() -> Dock:
    return Dock(FreeCADGui.getMainWindow())
