"""Make the workbench, its commands and its preferences known to FreeCAD."""

from typing import Any

import FreeCADGui

from .. import preferences
from ..language import say
from ..qt import QtCore, QtGui, QtWidgets
from ..resources import TRANSLATIONS, icon_path, load_icon
from .commands import DIAGNOSE, Command, commands
from .preference_page import PreferencePage

#: The side of the icon in FreeCAD's list of preference pages.
_ICON_PIXELS = 64
# Commands keep their names from version to version; toolbars do not.
_IN_SKETCHER = "Sketcher_ViewSection"
_INSERT_BEFORE = (_IN_SKETCHER, "Assembly_SolveAssembly")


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
    """An observer that opens the panel when a sketch is edited, if the user has asked for that."""

    def slotInEdit(self, view_provider: Any) -> None:
        is_sketch = view_provider.isDerivedFrom("SketcherGui::ViewProviderSketch")
        if is_sketch and preferences.OPEN_ON_EDIT.get():
            QtCore.QTimer.singleShot(0, self._open)

    def _open(self) -> None:
        """Open the panel, and leave the keyboard where it was, as the user is about to draw."""
        focused = QtWidgets.QApplication.focusWidget()
        FreeCADGui.runCommand(DIAGNOSE)
        if focused:
            focused.setFocus()


def _add_preferences_icon() -> None:
    """Register the preference page's icon: as PNG, since addIcon raises on SVG without a plugin."""
    png = QtCore.QBuffer()
    if load_icon("workbench").pixmap(_ICON_PIXELS, _ICON_PIXELS).save(png, "PNG"):
        # The preferences dialog looks its icon up by the name of the group.
        FreeCADGui.addIcon("preferences-rigidity", bytes(png.data()), "PNG")


def register() -> None:
    """Add the translations, preferences, commands and workbench to FreeCAD."""
    FreeCADGui.addLanguagePath(str(TRANSLATIONS))
    FreeCADGui.updateLocale()
    _add_preferences_icon()
    FreeCADGui.addPreferencePage(PreferencePage, "Rigidity")
    for command in commands():
        FreeCADGui.addCommand(command.name, command)
    FreeCADGui.addWorkbench(RigidityWorkbench())
    FreeCADGui.addDocumentObserver(_OpenOnEdit())
    add_to_other_workbenches(commands()[0])


class _ToolbarManipulator:
    """Tells FreeCAD 1.0 and later to insert a command into other workbenches' bars and menus."""

    def __init__(self, name: str) -> None:
        self._name = name

    def modifyToolBars(self) -> list[dict[str, str]]:
        return [{"insert": self._name, "toolItem": each} for each in _INSERT_BEFORE]

    def modifyMenuBar(self) -> list[dict[str, str]]:
        return [{"insert": self._name, "menuItem": each} for each in _INSERT_BEFORE]


class _SketcherButton(QtCore.QObject):
    """A command's button in Sketcher's toolbar, for FreeCAD 0.20, which has no manipulators."""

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
        """Put the button into the toolbar, which FreeCAD rebuilds at each switch of workbench."""
        # Once the command has an action, that holds the shortcut, and two would cancel out.
        has_action = FreeCADGui.Command.get(self._command.name).getAction()
        self._action.setShortcut("" if has_action else self._command.shortcut)
        for toolbar in self.parent().findChildren(QtWidgets.QToolBar):
            for action in toolbar.actions():
                if action.objectName() == _IN_SKETCHER:
                    toolbar.insertAction(action, self._action)
                    return


def add_to_other_workbenches(command: Command) -> None:
    """Put a command into Sketcher and Assembly, whose toolbars replace ours while they work."""
    if hasattr(FreeCADGui, "addWorkbenchManipulator"):
        FreeCADGui.addWorkbenchManipulator(_ToolbarManipulator(command.name))
    else:
        _SketcherButton(command)
