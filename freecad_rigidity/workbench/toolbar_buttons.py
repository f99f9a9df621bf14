"""Put a command into Sketcher and Assembly, whose toolbars replace ours while they are at work."""

import FreeCADGui

from .commands import Command
from .qt import QtCore, QtGui, QtWidgets
from .resources import load_icon

# Commands keep their names from version to version; toolbars do not.
_IN_SKETCHER = "Sketcher_ViewSection"
_NEIGHBOURS = (_IN_SKETCHER, "Assembly_SolveAssembly")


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
