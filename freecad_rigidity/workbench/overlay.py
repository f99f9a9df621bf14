"""Draw marks in the 3D view. The nodes belong to the view, so the document never changes."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from pivy import coin

from ..core.sketch.geometry import Vec
from . import colours, preferences
from .documents import Address, placement_of, views_of
from .marks import Mark, Pen
from .qt import QtCore, QtGui, QtWidgets
from .widgets import pill

_OPACITY = {Pen.HALO: 0.7, Pen.FAINT: 0.5, Pen.SOLID: 1.0, Pen.DASHED: 1.0}
_DASHES = 0xFF0F
# A tag stands this many pixels above its place, which it would otherwise hide.
_LIFT = 9
_MOST_RINGS = 300


class Overlay:
    def __init__(self) -> None:
        self._scenes: list[Any] = []
        # Fitting the view to the model leaves this group out.
        self._root = coin.SoType.fromName("SoSkipBoundingGroup").createInstance()
        self._root.ref()
        self._root.setName("RigidityOverlay")
        self._placement, self._content = coin.SoMatrixTransform(), coin.SoSeparator()
        self._frame = coin.SoSeparator()
        unpickable, unlit = coin.SoPickStyle(), coin.SoLightModel()
        unpickable.style = coin.SoPickStyle.UNPICKABLE
        unlit.model = coin.SoLightModel.BASE_COLOR
        # An annotation is drawn last and over everything.
        parts = unpickable, unlit, self._placement, self._frame, self._content
        self._root.addChild(_group(coin.SoAnnotation(), *parts))

    def draw(self, address: Address | None, marks: Sequence[Mark]) -> None:
        self._frame.removeAllChildren()
        self._content.removeAllChildren()
        for mark in marks:
            self._content.addChild(_strokes(mark))
        stacked: Counter[Vec] = Counter()
        for mark in marks:
            for at, text in mark.tags:
                self._content.addChild(_tag(at, text, mark.colour, stacked[at]))
                stacked[at] += 1
        self.place(address if marks else None)

    def draw_frame(self, mark: Mark) -> None:
        """Replace the moving part of the picture, and keep the rest."""
        self._frame.removeAllChildren()
        self._frame.addChild(_strokes(mark))

    def place(self, address: Address | None) -> None:
        """Lay the marks on a sketch as it lies now, or take them out of every view."""
        for scene in self._scenes:
            if scene.findChild(self._root) >= 0:
                scene.removeChild(self._root)
        self._scenes = []
        if address is None or address.live is None:
            return
        self._placement.matrix.setValue(coin.SbMatrix(*placement_of(address).transposed().A))
        self._scenes = [view.getSceneGraph() for view in views_of(address)]
        for scene in self._scenes:
            scene.addChild(self._root)


def _group(group: Any, *children: Any) -> Any:
    for child in children:
        group.addChild(child)
    return group


def _strokes(mark: Mark) -> Any:
    group = coin.SoSeparator()
    is_broad = mark.pen in (Pen.HALO, Pen.FAINT)
    width = preferences.MARK_WIDTH.get() * _pixel_ratio()
    if mark.lines:
        lines = coin.SoLineSet()
        lines.numVertices.setValues(0, len(mark.lines), [len(line) for line in mark.lines])
        _group(group, _coordinates([point for line in mark.lines for point in line]))
        pattern = _DASHES if mark.pen == Pen.DASHED else 0xFFFF
        if not is_broad:
            # A dark edge keeps a thin line visible on a light background.
            _group(group, *_pen(colours.INK, 0.45, width * 0.3 + 2, pattern), lines)
        line_width = width if is_broad else width * 0.3
        _group(group, *_pen(mark.colour, _OPACITY[mark.pen], line_width, pattern), lines)
    if mark.points:
        _group(group, _coordinates(mark.points), *_pen(mark.colour, 1.0, width * 0.6))
        group.addChild(coin.SoPointSet())
    if 0 < len(mark.points) <= _MOST_RINGS:
        ring = _image(_ring(mark.colour, round(width * (2.2 if is_broad else 1.4))))
        ring.vertAlignment = coin.SoImage.HALF
        _group(group, *(_at(point, ring) for point in dict.fromkeys(mark.points)))
    return group


def _coordinates(points: Sequence[Vec]) -> Any:
    node = coin.SoCoordinate3()
    node.point.setValues(0, len(points), [(float(x), float(y), 0.0) for x, y in points])
    return node


def _pen(colour: str, opacity: float, width: float, pattern: int = 0xFFFF) -> tuple[Any, Any]:
    material, style = coin.SoMaterial(), coin.SoDrawStyle()
    material.diffuseColor.setValue(*QtGui.QColor(colour).getRgbF()[:3])
    material.transparency = 1 - opacity
    style.lineWidth = style.pointSize = width
    style.linePattern = pattern
    return material, style


def _tag(at: Vec, text: str, colour: str, tags_below: int) -> Any:
    ratio = _pixel_ratio()
    label = pill(text, colour, ratio).toImage()
    lift = round(_LIFT * ratio) + tags_below * (label.height() + 1)
    # Copying beyond the edge adds transparent rows.
    return _at(at, _image(label.copy(0, 0, label.width(), label.height() + lift)))


def _ring(colour: str, size: int) -> QtGui.QImage:
    """A ring leaves Sketcher's own point visible, and OpenGL's points are square."""
    picture = QtGui.QImage(size, size, QtGui.QImage.Format.Format_ARGB32_Premultiplied)
    picture.fill(0)
    painter = QtGui.QPainter(picture)
    painter.setRenderHint(QtGui.QPainter.RenderHint.Antialiasing)
    thickness = size / 6
    inset = thickness / 2 + 1
    for ink, width in ((colours.INK, thickness + 1.2), (colour, thickness)):
        painter.setPen(QtGui.QPen(QtGui.QColor(ink), width))
        painter.drawEllipse(QtCore.QRectF(inset, inset, size - 2 * inset, size - 2 * inset))
    painter.end()
    return picture


def _image(picture: QtGui.QImage) -> Any:
    # Coin's rows run upwards.
    picture = picture.convertToFormat(QtGui.QImage.Format.Format_RGBA8888).mirrored()
    node = coin.SoImage()
    size = coin.SbVec2s(picture.width(), picture.height())
    node.image.setValue(size, 4, bytes(picture.constBits()))
    node.horAlignment = coin.SoImage.CENTER
    return node


def _at(point: Vec, node: Any) -> Any:
    shift = coin.SoTranslation()
    shift.translation.setValue(float(point[0]), float(point[1]), 0.0)
    return _group(coin.SoSeparator(), shift, node)


def _pixel_ratio() -> float:
    return QtWidgets.QApplication.instance().devicePixelRatio()
