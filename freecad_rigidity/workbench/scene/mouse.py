"""Follow the mouse in a sketch's plane, and find the vertex or edge under it."""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import FreeCAD
import numpy as np

from ...core.diagnosis import Array, Line, Ref, Sketch, Vec, location, outline, vertex_positions
from ..documents import Address, placement_of, views_of
from ..qt import Qt, QtCore, QtGui, position_of

Gesture = Literal["press", "drag", "release", "hover"]
#: Takes the gesture, the position, and the length of a pixel there.
Listener = Callable[[Gesture, Vec, float], object]
_Type = QtCore.QEvent.Type
#: The length of a pixel is measured over so many, to keep rounding small.
_PROBE_PIXELS = 10
#: A ray whose angle to the plane has a smaller sine does not meet it.
_EDGE_ON = 1e-6
#: FreeCAD's default size of the navigation cube, and its reach from the corner as a share of that.
_CUBE_PIXELS, _CUBE_REACH = 132, 1.1


class PlaneMouse(QtCore.QObject):
    """Takes the left mouse button from the 3D views, and reports it in a sketch's coordinates.

    Neither Sketcher nor the selection sees these clicks. Panning and zooming are not affected.
    """

    escaped = QtCore.Signal()

    def __init__(self, parent: QtCore.QObject, address: Address, listener: Listener) -> None:
        super().__init__(parent)
        self._address, self._listener = address, listener
        self._is_active, self._is_down = True, False
        for view in views_of(address):
            widget = view.graphicsView()
            widget.installEventFilter(self)
            widget.viewport().installEventFilter(self)

    def release(self) -> None:
        """Give the mouse back to FreeCAD."""
        self._is_active = False
        # Qt then takes the filter off whichever views still exist.
        self.deleteLater()

    def eventFilter(self, watched: QtCore.QObject, event: QtCore.QEvent) -> bool:
        """Report a gesture or Esc, and return whether FreeCAD must not see the event."""
        kind = event.type()
        if not self._is_active:
            return False
        if kind in (_Type.KeyPress, _Type.KeyRelease) and event.key() == Qt.Key.Key_Escape:
            # Sketcher closes on the release, so that is the event to end with.
            if kind == _Type.KeyRelease:
                self.escaped.emit()
            return True
        gesture = self._gesture(event)
        if gesture is None or self._address.live is None:
            return False
        view = next(
            (each for each in views_of(self._address) if each.graphicsView().viewport() == watched),
            None,
        )
        if view is None or (not self._is_down and _is_on_navigation_cube(watched, event)):
            return False
        self._is_down = gesture in ("press", "drag")
        self._report(gesture, view, watched, event)
        return True

    def _gesture(self, event: QtCore.QEvent) -> Gesture | None:
        """The gesture that an event is part of, or None if it is FreeCAD's to handle."""
        kind, left = event.type(), Qt.MouseButton.LeftButton
        if kind in (_Type.MouseButtonPress, _Type.MouseButtonDblClick):
            is_plain = event.modifiers() == Qt.KeyboardModifier.NoModifier
            return "press" if event.buttons() == left and is_plain else None
        if kind == _Type.MouseButtonRelease:
            return "release" if self._is_down and event.button() == left else None
        if kind != _Type.MouseMove:
            return None
        if self._is_down:
            return "drag"
        is_idle = event.buttons() == Qt.MouseButton.NoButton
        return "hover" if is_idle and event.modifiers() == Qt.KeyboardModifier.NoModifier else None

    def _report(self, gesture: Gesture, view: Any, widget: Any, event: QtGui.QMouseEvent) -> None:
        """Call the listener with the event's place in the sketch, and a pixel's length there."""
        where = position_of(event)
        ratio = widget.devicePixelRatioF()
        x, y = round(where.x() * ratio), round((widget.height() - 1 - where.y()) * ratio)
        at, beside = self._on_plane(view, x, y), self._on_plane(view, x + _PROBE_PIXELS, y)
        if at and beside:
            self._listener(gesture, at, math.dist(at, beside) / _PROBE_PIXELS * ratio)

    def _on_plane(self, view: Any, x: int, y: int) -> Vec | None:
        """The point of the sketch's plane under a pixel, or None if that is seen edge-on."""
        inverse = placement_of(self._address).inverse()
        near, far = (inverse.multVec(point) for point in view.projectPointToLine(x, y))
        ray = far - near
        if abs(ray.z) <= _EDGE_ON * ray.Length:
            return None
        hit = near - ray * (near.z / ray.z)
        return hit.x, hit.y


def _is_on_navigation_cube(widget: Any, event: QtGui.QMouseEvent) -> bool:
    """Whether a mouse event is over FreeCAD's navigation cube.

    FreeCAD does not tell Python where the cube is, so this follows the cube's preferences.
    """
    view, cube = (
        FreeCAD.ParamGet(f"User parameter:BaseApp/Preferences/{group}")
        for group in ("View", "NaviCube")
    )
    corner = (cube if FreeCAD.Version()[:2] != ["0", "20"] else view).GetInt("CornerNaviCube", 1)
    where = position_of(event)
    across = widget.width() - where.x() if corner % 2 else where.x()
    down = widget.height() - where.y() if corner >= 2 else where.y()
    reach = _CUBE_REACH * cube.GetInt("CubeSize", _CUBE_PIXELS)
    return view.GetBool("ShowNaviCube", True) and all(
        0 <= distance * widget.devicePixelRatioF() - cube.GetInt(offset, 0) <= reach
        for distance, offset in ((across, "OffsetX"), (down, "OffsetY"))
    )


class Picker:
    """Finds the element of a sketch that is nearest to a point, within a radius."""

    def __init__(self, sketch: Sketch) -> None:
        self.vertices = {
            Ref(geo, pos): at
            for geo, element in enumerate(sketch.geometry)
            for pos in vertex_positions(element)
            if (at := location(sketch, Ref(geo, pos)))
        }
        self._sketch = sketch
        self._vertex_refs = list(self.vertices)
        self._points = np.array([complex(*at) for at in self.vertices.values()])

    def vertex(self, at: Vec, radius: float) -> Ref | None:
        return _nearest(self._vertex_refs, np.abs(self._points - complex(*at)), radius)

    def edge(self, at: Vec, radius: float) -> Ref | None:
        return _nearest(self._segments[0], self._distances(at), radius)

    def line(self, at: Vec, radius: float) -> Ref | None:
        """The nearest straight edge."""
        refs, geometry = self._segments[0], self._sketch.geometry
        is_line = [isinstance(geometry[ref.geo], Line) for ref in refs]
        return _nearest(refs, np.where(is_line, self._distances(at), np.inf), radius)

    @cached_property
    def _segments(self) -> tuple[list[Ref], Array, Array]:
        """Short straight pieces of all edges: the edge of each, its start and its span."""
        refs, starts, ends = [], [], []
        for geo, element in enumerate(self._sketch.geometry):
            for start, end in pairwise(outline(element)):
                refs.append(Ref(geo))
                starts.append(complex(*start))
                ends.append(complex(*end))
        return refs, np.array(starts), np.array(ends) - np.array(starts)

    def _distances(self, at: Vec) -> Array:
        """The distance from a point to each of the segments."""
        _, starts, spans = self._segments
        offsets = complex(*at) - starts
        squares = np.maximum(np.abs(spans) ** 2, np.finfo(float).tiny)
        shares = np.clip((offsets * spans.conj()).real / squares, 0, 1)
        return np.abs(offsets - shares * spans)


def _nearest(refs: list[Ref], distances: Array, radius: float) -> Ref | None:
    return refs[int(distances.argmin())] if refs and distances.min() <= radius else None
