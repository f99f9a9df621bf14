"""Measure Tasks and the 3D view while a sketch is edited, without and with the panel."""

import math

import FreeCADGui
import parts
import user
from PySide import QtCore, QtGui

# FreeCAD lays its overlays out on a timer.
_STILL_FRAMES = 10


def _box(widget):
    corner = widget.mapToGlobal(QtCore.QPoint())
    return {"left": corner.x(), "width": widget.width(), "height": widget.height()}


def _layout():
    tasks = user.window().findChild(QtGui.QDockWidget, "Tasks")
    # The overlay slides in from the window's edge.
    yield from user.until(
        lambda: 100 < tasks.width() <= user.window().width() - _box(tasks)["left"]
    )
    boxes = []
    while len(boxes) < _STILL_FRAMES or boxes[-_STILL_FRAMES:].count(boxes[-1]) < _STILL_FRAMES:
        yield 50
        boxes.append(_box(tasks))
    is_overlaid = tasks.parent() is not user.window()
    return {"tasks": _box(tasks), "view": _box(user.viewport()), "is_overlaid": is_overlaid}


def main(is_overlaid):
    user.keep_view_clear()
    document = yield from user.open_document()
    if not is_overlaid:
        FreeCADGui.runCommand("Std_DockOverlayAll")
    yield from user.edit(document.BasePlate)
    before = yield from _layout()
    yield from user.trigger("Rigidity_Diagnose")
    yield from user.diagnosed(document.BasePlate)
    after = yield from _layout()
    shown = user.panel().visibleRegion().boundingRect().width()
    parts.add(document.BasePlate, ("Distance", 0, 1, 1, 2, math.hypot(90, 50)))
    yield from user.headline_becomes("3 redundancies")
    yield from user.until(user.is_at_rest)
    (tabs,) = user.visible(QtGui.QTabBar)
    room = [
        tabs.tabRect(index).width() - tabs.fontMetrics().horizontalAdvance(tabs.tabText(index))
        for index in range(tabs.count())
    ]
    whole = [
        card.visibleRegion().boundingRect() == card.rect() for card in user.cards("Redundancy")
    ]
    seen = {"width": shown, "whole faults": sum(whole), "room in tabs": min(room)}
    user.click(user.cards("Redundancy")[0])
    columns = [user.pixel(document.BasePlate, *at).x() for at in user.marks()[user.SKY]]
    seen["fault"] = [after["view"]["left"] + each for each in (min(columns), max(columns))]
    return before, after, seen
