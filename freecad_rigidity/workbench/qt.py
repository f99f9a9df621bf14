"""Qt as FreeCAD offers it, from 0.20 on Qt 5 to 1.1 on Qt 6."""

from PySide import QtCore, QtGui

try:
    from PySide import QtWidgets
except ImportError:  # FreeCAD 0.20 keeps the widgets in QtGui.
    QtWidgets = QtGui

Qt = QtCore.Qt

__all__ = ["Qt", "QtCore", "QtGui", "QtWidgets", "position_of"]


def position_of(event: QtGui.QMouseEvent) -> QtCore.QPointF:
    """Where in its widget a mouse event happened."""
    return event.position() if hasattr(event, "position") else event.localPos()
