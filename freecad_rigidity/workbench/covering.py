"""Which part of a 3D view lies under FreeCAD's overlaid panels, such as Tasks in 1.1."""

from typing import Any

import FreeCADGui

from .qt import QtCore, QtWidgets

_SIDES = ("Left", "Right", "Top", "Bottom")
#: With less of its width or height left, the whole view is the better place.
_LEAST_CLEAR = 0.2


def covered_boxes(view: Any) -> dict[str, QtCore.QRect]:
    """By side, in the view's pixels."""
    viewport = view.graphicsView().viewport()
    boxes = {}
    for side in _SIDES:
        overlay = FreeCADGui.getMainWindow().findChild(QtWidgets.QTabWidget, f"Overlay{side}")
        if overlay and overlay.isVisible() and overlay.count():
            corner = viewport.mapFromGlobal(overlay.mapToGlobal(QtCore.QPoint()))
            boxes[side] = QtCore.QRect(corner, overlay.size()).intersected(viewport.rect())
    return {side: box for side, box in boxes.items() if not box.isEmpty()}


def clear_box(view: Any) -> QtCore.QRect:
    whole = view.graphicsView().viewport().rect()
    clear = QtCore.QRect(whole)
    for side, box in covered_boxes(view).items():
        if side == "Left":
            clear.setLeft(box.right() + 1)
        elif side == "Right":
            clear.setRight(box.left() - 1)
        elif side == "Top":
            clear.setTop(box.bottom() + 1)
        else:
            clear.setBottom(box.top() - 1)
    is_wide = clear.width() > _LEAST_CLEAR * whole.width()
    is_high = clear.height() > _LEAST_CLEAR * whole.height()
    return clear if is_wide and is_high else whole
