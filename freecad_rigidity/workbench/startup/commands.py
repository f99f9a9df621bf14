"""The workbench's commands. What they need is imported when one first runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import FreeCAD

from ...libraries import missing_libraries
from ..language import say
from ..qt import QtWidgets
from ..resources import icon_path
from ..widgets import message_box

if TYPE_CHECKING:
    from ..panel.dock import Dock

DIAGNOSE = "Rigidity_Diagnose"


@dataclass(frozen=True)
class Command:
    """A menu and toolbar command that acts on the dock. FreeCAD fixes the methods' names."""

    name: str
    icon: str
    text: str
    tip: str
    act: Callable[["Dock"], None]
    shortcut: str = ""

    def GetResources(self) -> dict[str, str]:
        return {
            "Pixmap": icon_path(self.icon),
            "MenuText": self.text,
            "ToolTip": self.tip,
            "Accel": self.shortcut,
            # Without this, FreeCAD greys the command out while a sketch is edited.
            "CmdType": "ForEdit",
        }

    def IsActive(self) -> bool:
        return FreeCAD.ActiveDocument is not None

    def Activated(self) -> None:
        """Open the dock and act on it, or say how to install a library that is missing."""
        if missing := missing_libraries():
            from .library_advice import library_advice

            message_box(QtWidgets.QMessageBox.Icon.Warning, library_advice(missing)).open()
            return
        from ..panel.dock import opened_dock

        self.act(opened_dock())


def commands() -> list[Command]:
    """The commands, in the order of the toolbar."""
    return [
        Command(
            DIAGNOSE,
            "diagnose",
            say("Diagnose sketch or assembly"),
            say("Shows what is wrong with it, what still moves, and how to mend it"),
            lambda dock: dock.diagnose(),
            "Ctrl+Shift+D",
        ),
        Command(
            "Rigidity_DiagnoseDocument",
            "document",
            say("Diagnose document"),
            say("Lists every sketch and assembly of the document with its verdict"),
            lambda dock: dock.diagnose_document(),
        ),
        Command(
            "Rigidity_Explore",
            "explore",
            say("Explore"),
            say("Drags a point or line in a preview, while every point stays on its lines"),
            lambda dock: dock.explore(),
        ),
    ]
