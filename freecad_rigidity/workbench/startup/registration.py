"""Make the workbench, its commands and its preferences known to FreeCAD."""

from typing import Any

import FreeCADGui

from .. import preferences
from ..language import say
from ..qt import QtCore, QtGui, QtWidgets
from ..resources import TRANSLATIONS, icon_path, load_icon
from .commands import DIAGNOSE, Command, commands
from .preference_page import PreferencePage

# Commands keep their names from version to version; toolbars do not.
_IN_SKETCHER = "Sketcher_ViewSection"
_NEIGHBOURS = (_IN_SKETCHER, "Assembly_SolveAssembly")


class RigidityWorkbench(FreeCADGui.Workbench):
    Icon = icon_path("workbench")

    def __init__(self) -> None:
        self.MenuText = say("Rigidity")
        self.ToolTip = say("Find and mend faults in sketches and assemblies")

    def Initialize(self) -> None:
        names = [command.name for command in commands()]
        # FreeCAD stores the toolbar's place under this name, so it is never translated.
        self.appendToolbar("Rigidity", names)
        self.appendMenu(say("Rigidity"), names)

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


class _OpenOnEdit:
    def slotInEdit(self, view_provider: Any) -> None:
        is_sketch = view_provider.isDerivedFrom("SketcherGui::ViewProviderSketch")
        if is_sketch and preferences.OPEN_ON_EDIT.get():
            QtCore.QTimer.singleShot(0, self._open)

    def _open(self) -> None:
        focused = QtWidgets.QApplication.focusWidget()
        FreeCADGui.runCommand(DIAGNOSE)
        # The user is about to draw, so the keyboard stays where it was.
        if focused:
            focused.setFocus()


def _add_preferences_icon() -> None:
    """As PNG, since addIcon raises on SVG where Qt lacks its plugin."""
    png = QtCore.QBuffer()
    if load_icon("workbench").pixmap(64, 64).save(png, "PNG"):
        # The preferences dialog looks its icon up by the name of the group.
        FreeCADGui.addIcon("preferences-rigidity", bytes(png.data()), "PNG")


def register() -> None:
    FreeCADGui.addLanguagePath(str(TRANSLATIONS))
    FreeCADGui.updateLocale()
    _add_preferences_icon()
    FreeCADGui.addPreferencePage(PreferencePage, "Rigidity")
    for command in commands():
        FreeCADGui.addCommand(command.name, command)
    FreeCADGui.addWorkbench(RigidityWorkbench())
    FreeCADGui.addDocumentObserver(_OpenOnEdit())
    add_to_other_workbenches(commands()[0])


class _Manipulator:
    def __init__(self, name: str) -> None:
        self._name = name

    def modifyToolBars(self) -> list[dict[str, str]]:
        return [{"insert": self._name, "toolItem": each} for each in _NEIGHBOURS]

    def modifyMenuBar(self) -> list[dict[str, str]]:
        return [{"insert": self._name, "menuItem": each} for each in _NEIGHBOURS]


class _PlainButton(QtCore.QObject):
    """For FreeCAD 0.20, which has no manipulators and rebuilds toolbars at each switch."""

    def __init__(self, command: Command) -> None:
        super().__init__(FreeCADGui.getMainWindow())
        self._command = command
        self._action = action = QtGui.QAction(self)
        action.setObjectName(f"{command.name}_InSketcher")
        action.setIcon(load_icon(command.icon))
        action.setText(command.text)
        action.setToolTip(command.tip)
        action.triggered.connect(lambda: FreeCADGui.runCommand(command.name))
        FreeCADGui.getMainWindow().workbenchActivated.connect(self._insert)

    def _insert(self, _workbench: str) -> None:
        # Once the command has an action, that holds the shortcut, and two would cancel out.
        has_action = FreeCADGui.Command.get(self._command.name).getAction()
        self._action.setShortcut("" if has_action else self._command.shortcut)
        for toolbar in self.parent().findChildren(QtWidgets.QToolBar):
            for action in toolbar.actions():
                if action.objectName() == _IN_SKETCHER:
                    toolbar.insertAction(action, self._action)
                    return


def add_to_other_workbenches(command: Command) -> None:
    if hasattr(FreeCADGui, "addWorkbenchManipulator"):
        FreeCADGui.addWorkbenchManipulator(_Manipulator(command.name))
    else:
        _PlainButton(command)
