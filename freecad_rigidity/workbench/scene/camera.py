"""Zoom the 3D view to a part of the subject, and back. The camera is no part of the document."""

import math
from collections.abc import Sequence
from typing import Any

import FreeCAD
import FreeCADGui
from pivy import coin

from ..documents import Address, front_view, placement_of
from ..qt import QtCore, QtWidgets
from .marks import Coordinates

#: The share of the view that the subject fills. Its labels need the rest.
_FILL = 0.6
#: The cosine of the slant beyond which a sketch is turned to face the user.
_MOST_SLANT = 0.5
_SIDES = ("Left", "Right", "Top", "Bottom")
#: With less of its width or height left, the whole view is the better place.
_LEAST_CLEAR = 0.2


class Camera:
    """Zooms the 3D view, and remembers the view from before so that it can go back."""

    def __init__(self) -> None:
        self._before: _Pose | None = None
        self._after: _Pose | None = None

    def zoom(self, address: Address, points: Sequence[Coordinates], least: float) -> None:
        """Show these points of the subject, and at least the length ``least``."""
        view = front_view(address)
        if view is None or not points:
            return
        camera = view.getCameraNode()
        if _pose(camera) != self._after:
            self._before = _pose(camera)
        placement = placement_of(address)
        if not address.is_assembly:
            _turn_to_face(camera, FreeCAD.Placement(placement).Rotation)
        _fit(view, [placement.multVec(FreeCAD.Vector(*point)) for point in points], least)
        self._after = _pose(camera)

    def go_back(self, address: Address) -> None:
        """Return to the view from before, unless the user has moved it since."""
        view = front_view(address)
        if view and self._before and _pose(camera := view.getCameraNode()) == self._after:
            for name, value in self._before.items():
                camera.getField(name).set(value)
        self._before = self._after = None


_Pose = dict[str, str]


def _pose(camera: Any) -> _Pose:
    """The fields of a Coin camera that zooming changes, as text."""
    names = "position", "orientation", "focalDistance", "height"
    return {name: field.get().getString() for name in names if (field := camera.getField(name))}


def _rotation(camera: Any) -> Any:
    return FreeCAD.Rotation(*camera.orientation.getValue().getValue())


def _turn_to_face(camera: Any, plane: Any) -> None:
    """Turn a Coin camera to face a sketch's plane, if it sees that at too great a slant."""
    up = FreeCAD.Vector(0, 0, 1)
    if abs(_rotation(camera).multVec(up).dot(plane.multVec(up))) < _MOST_SLANT:
        camera.orientation.setValue(*plane.Q)


def _fit(view: Any, points: list[Any], least: float) -> None:
    """Move the camera so that the points fill the part of the view that no panel covers.

    At least the length ``least`` is shown. The direction of view stays as it is.
    """
    camera = view.getCameraNode()
    rotation = _rotation(camera)
    seen = list(zip(*map(rotation.inverted().multVec, points), strict=True))
    x, y, z = ((min(each) + max(each)) / 2 for each in seen)
    wide, high, deep = (max(each) - min(each) for each in seen)
    viewport = view.graphicsView().viewport()
    width, height = max(viewport.width(), 1), max(viewport.height(), 1)
    clear = _uncovered_box(view)
    across = max(wide, least) / max(clear.width(), 1)
    per_pixel = max(across, max(high, least) / max(clear.height(), 1)) / _FILL
    x -= per_pixel * (clear.left() + (clear.width() - width) / 2)
    y += per_pixel * (clear.top() + (clear.height() - height) / 2)
    # Coin's height is that of the view's shorter side.
    extent = per_pixel * min(width, height)
    if isinstance(camera, coin.SoOrthographicCamera):
        camera.height = extent
        distance = max(camera.focalDistance.getValue(), deep)
    else:
        distance = extent / 2 / math.tan(camera.heightAngle.getValue() / 2) + deep / 2
    camera.focalDistance = distance
    camera.position.setValue(*rotation.multVec(FreeCAD.Vector(x, y, z + distance)))


def covered_boxes(view: Any) -> dict[str, QtCore.QRect]:
    """The parts of a view under overlaid panels, such as Tasks in 1.1: by side, in pixels."""
    viewport = view.graphicsView().viewport()
    boxes = {}
    for side in _SIDES:
        overlay = FreeCADGui.getMainWindow().findChild(QtWidgets.QTabWidget, f"Overlay{side}")
        if overlay and overlay.isVisible() and overlay.count():
            corner = viewport.mapFromGlobal(overlay.mapToGlobal(QtCore.QPoint()))
            boxes[side] = QtCore.QRect(corner, overlay.size()).intersected(viewport.rect())
    return {side: box for side, box in boxes.items() if not box.isEmpty()}


def _uncovered_box(view: Any) -> QtCore.QRect:
    """The part of a view that no overlaid panel covers, or all of it if too little is left."""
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
