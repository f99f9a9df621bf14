"""The lines and points of a mark, as nodes of FreeCAD's scene graph."""

from collections.abc import Sequence
from typing import Any

from pivy import coin

from .. import colours, preferences
from ..qt import QtCore, QtGui, QtWidgets
from .marks import Coordinates, Mark, Pen, in_space

_OPACITY = {Pen.HALO: 0.7, Pen.FAINT: 0.5}
#: Line patterns, with one bit for each of sixteen pixels.
_DASHES, _UNBROKEN = 0xFF0F, 0xFFFF
#: As shares of the preferred width of marks: a thin line, a point, and the dots within a halo.
_THIN_LINE, _POINT, _HALO_DOT = 0.3, 0.6, 0.7
#: The same for the ring around a point, with a broad pen and with a thin one.
_BROAD_RING, _THIN_RING = 2.2, 1.4
#: The dark edge of a thin line: its opacity, and the pixels that it adds to the width.
_EDGE_OPACITY, _EDGE_PIXELS = 0.45, 2
#: Each ring is an image, and more of them slow the view.
_MOST_RINGS = 300
#: In pixels. Sketcher's symbols and points fit inside.
BOLD_RING = 38
# Two steps of even a 16-bit depth buffer.
_LAYER_DEPTH = 2**-15


def strokes(mark: Mark, layer: int) -> Any:
    """The Coin node that draws a mark's lines, points and rings. Each needs its own ``layer``."""
    node = coin.SoSeparator()
    is_broad = mark.pen in _OPACITY
    width = preferences.MARK_WIDTH.get() * pixel_ratio()
    if mark.lines:
        node.addChild(
            _halo(mark, width, layer) if is_broad else _thin_lines(mark, width * _THIN_LINE)
        )
    if mark.points:
        group(node, _coordinates(mark.points), *styled(mark.colour, 1.0, width * _POINT))
        node.addChild(coin.SoPointSet())
    if 0 < len(mark.points) <= _MOST_RINGS:
        ring = image(_ring(mark.colour, round(width * (_BROAD_RING if is_broad else _THIN_RING))))
        group(node, *(placed(point, ring) for point in dict.fromkeys(mark.points)))
    if mark.rings:
        node.addChild(_bold_rings(mark, width))
    return node


def blending_reset() -> Any:
    """A node that shows nothing, and makes Coin switch blending on when it is needed.

    With nothing opaque in a view, Coin takes blending to be on when it is off. Tags would then
    stand in black boxes. Drawing one opaque shape, here a line without length, puts it right.
    """
    return group(coin.SoSeparator(), *_lines(Mark(colours.INK, lines=[[(0.0, 0.0)] * 2])))


def once_per_pixel(layer: int) -> Any:
    """A depth test with which a mark shows through everything, but tints each pixel only once."""
    once = coin.SoDepthBuffer()
    once.function = coin.SoDepthBuffer.NOTEQUAL
    once.range.setValue(layer * _LAYER_DEPTH, layer * _LAYER_DEPTH)
    return once


def group(parent: Any, *children: Any) -> Any:
    """Add children to a node, and return that node."""
    for child in children:
        parent.addChild(child)
    return parent


def placed(point: Coordinates, *nodes: Any) -> Any:
    """A node that draws these nodes at a point."""
    shift = coin.SoTranslation()
    shift.translation.setValue(*in_space(point))
    return group(coin.SoSeparator(), shift, *nodes)


def blank(width: int, height: int) -> QtGui.QImage:
    """A transparent image."""
    picture = QtGui.QImage(width, height, QtGui.QImage.Format.Format_ARGB32_Premultiplied)
    picture.fill(0)
    return picture


def image(picture: QtGui.QImage) -> Any:
    """A node that draws an image centred on its place, at the same size at any zoom."""
    # Coin's rows run upwards.
    picture = picture.convertToFormat(QtGui.QImage.Format.Format_RGBA8888).mirrored()
    node = coin.SoImage()
    size = coin.SbVec2s(picture.width(), picture.height())
    node.image.setValue(size, 4, bytes(picture.constBits()))
    node.horAlignment, node.vertAlignment = coin.SoImage.CENTER, coin.SoImage.HALF
    return node


def pixel_ratio() -> float:
    return QtWidgets.QApplication.instance().devicePixelRatio()


def _halo(mark: Mark, width: float, layer: int) -> Any:
    """A node that draws a mark's lines broad and translucent.

    OpenGL draws a broad curve as pieces that gape and overlap, which would look notched. So dots
    fill the gaps, and each pixel is tinted only once.
    """
    once = once_per_pixel(layer)
    material, style = styled(mark.colour, _OPACITY[mark.pen], width)
    style.pointSize = width * _HALO_DOT
    return group(coin.SoSeparator(), once, material, style, *_lines(mark), coin.SoPointSet())


def _bold_rings(mark: Mark, width: float) -> Any:
    """A node that draws a mark's rings, or dots if so many would hide the sketch."""
    if len(mark.rings) > _MOST_RINGS:
        dots = _coordinates(mark.rings), *styled(mark.colour, 1.0, width), coin.SoPointSet()
        return group(coin.SoSeparator(), *dots)
    ring = image(_ring(mark.colour, round(BOLD_RING * pixel_ratio())))
    return group(coin.SoSeparator(), *(placed(at, ring) for at in dict.fromkeys(mark.rings)))


def _thin_lines(mark: Mark, width: float) -> Any:
    """A node that draws a mark's lines thin, with a dark edge that shows on a light ground."""
    points, lines = _lines(mark)
    pattern = _DASHES if mark.pen == Pen.DASHED else _UNBROKEN
    edge, ink = (
        styled(colours.INK, _EDGE_OPACITY, width + _EDGE_PIXELS, pattern),
        styled(mark.colour, 1.0, width, pattern),
    )
    return group(coin.SoSeparator(), points, *edge, lines, *ink, lines)


def _lines(mark: Mark) -> tuple[Any, Any]:
    """The coordinate node and the line set of a mark's lines."""
    lines = coin.SoLineSet()
    lines.numVertices.setValues(0, len(mark.lines), [len(line) for line in mark.lines])
    return _coordinates([point for line in mark.lines for point in line]), lines


def _coordinates(points: Sequence[Coordinates]) -> Any:
    node = coin.SoCoordinate3()
    node.point.setValues(0, len(points), list(map(in_space, points)))
    return node


def styled(colour: str, opacity: float, width: float, pattern: int = _UNBROKEN) -> tuple[Any, Any]:
    """The material and draw style for lines and points of this colour, width and dash pattern."""
    material, style = coin.SoMaterial(), coin.SoDrawStyle()
    material.diffuseColor.setValue(*QtGui.QColor(colour).getRgbF()[:3])
    material.transparency = 1 - opacity
    style.lineWidth = style.pointSize = width
    style.linePattern = pattern
    return material, style


def _ring(colour: str, size: int) -> QtGui.QImage:
    """An image of a ring with a dark edge. Unlike a dot, it leaves Sketcher's point visible."""
    picture = blank(size, size)
    painter = QtGui.QPainter(picture)
    painter.setRenderHint(QtGui.QPainter.RenderHint.Antialiasing)
    thickness = min(size / 6, 5 * pixel_ratio())
    edge = max(1.2, size / 14)
    inset = (thickness + edge) / 2 + 0.4
    for ink, width in ((colours.INK, thickness + edge), (colour, thickness)):
        painter.setPen(QtGui.QPen(QtGui.QColor(ink), width))
        painter.drawEllipse(QtCore.QRectF(inset, inset, size - 2 * inset, size - 2 * inset))
    painter.end()
    return picture
