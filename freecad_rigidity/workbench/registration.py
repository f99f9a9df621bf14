"""Make the workbench, its commands and its preferences known to FreeCAD."""

from typing import Any

import FreeCADGui

from . import preferences
from .commands import DIAGNOSE, commands
from .language import say
from .preference_page import PreferencePage
from .qt import QtCore, QtWidgets
from .resources import TRANSLATIONS, icon_path, load_icon
from .toolbar_buttons import add_to_other_workbenches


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
