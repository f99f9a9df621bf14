"""The texts of marks, set where they hide neither each other nor the marks."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np
from pivy import coin

from ...core.diagnosis import Vec
from ...pictures.labels import Labeller
from .. import colours
from ..qt import QtCore, QtGui
from ..widgets import pill
from .camera import covered_boxes
from .marks import Coordinates, Mark, in_space
from .strokes import BOLD_RING, blank, image, pixel_ratio, placed

#: Of each kind. Keeping clear of more would delay every turn of the view.
_MOST_AVOIDED = 1000
#: The pixels that the ring around a point takes, and the further gap that shows a tag's leader.
_RING, _CLEARANCE = (14.0, 14.0), 6


class Projection(NamedTuple):
    """The map from the marks' coordinates to a view's pixels. Each pan, zoom or turn changes it."""

    #: What x, y, z and 1 each add to the homogeneous pixel.
    rows: tuple[tuple[float, ...], ...]
    size: Vec
    #: The left, top, width and height of each panel that lies over the view.
    covered: tuple[tuple[int, ...], ...]

    @classmethod
    def of(cls, view: Any, placement: Any) -> "Projection":
        """The projection of a view, for a subject with this placement matrix."""
        width, height = (max(each, 1) / pixel_ratio() for each in view.getSize())
        volume = view.getCameraNode().getViewVolume(width / height)
        if width < height:
            volume.scale(height / width)
        to_clip = np.array(placement.getValue()) @ np.array(volume.getMatrix().getValue())
        to_pixel = np.array([[width, 0, 0], [0, -height, 0], [0, 0, 0], [width, height, 2]])
        rows = tuple(map(tuple, (to_clip @ to_pixel).tolist()))
        covered = tuple(box.getRect() for box in covered_boxes(view).values())
        return cls(rows, (width, height), covered)

    def pixel(self, point: Coordinates) -> Vec | None:
        """The pixel at which a point is seen, or None outside the view."""
        p, q, r = in_space(point)
        x, y, w = (a * p + b * q + c * r + d for a, b, c, d in zip(*self.rows, strict=True))
        is_inside = w > 0 and 0 <= x / w <= self.size[0] and 0 <= y / w <= self.size[1]
        return (x / w, y / w) if is_inside else None


def tags(marks: Sequence[Mark], projection: Projection) -> Iterator[Any]:
    """A node for each tag whose subject is in the view."""
    labeller, ratio = _labeller(marks, projection), pixel_ratio()
    for mark in marks:
        for at, text in mark.tags:
            if subject := projection.pixel(at):
                label = pill(text, mark.colour, ratio, is_slight=mark.colour == colours.PAPER)
                size = label.width() / ratio, label.height() / ratio
                x, y = labeller.place(subject, size, _CLEARANCE)
                caption = coin.SoInfo()
                caption.string = text
                offset = QtCore.QPointF(x - subject[0], y - subject[1])
                yield placed(at, caption, image(_with_leader(label, offset, mark.colour)))


def _labeller(marks: Sequence[Mark], projection: Projection) -> Labeller:
    """A Labeller that keeps tags off the overlaid panels and the marks' lines, points and rings."""
    labeller = Labeller(projection.size)
    for left, top, width, height in projection.covered:
        labeller.avoid_box((left + width / 2, top + height / 2), (width, height))
    pieces = (ends for mark in marks for line in mark.lines for ends in pairwise(line))
    for ends in islice(pieces, _MOST_AVOIDED):
        labeller.avoid_line([*filter(None, map(projection.pixel, ends))])
    points = (at for mark in marks for at in (*mark.points, *dict(mark.tags)))
    for pixel in filter(None, map(projection.pixel, islice(points, _MOST_AVOIDED))):
        labeller.avoid_box(pixel, _RING)
    rings = (at for mark in marks for at in mark.rings)
    for pixel in filter(None, map(projection.pixel, islice(rings, _MOST_AVOIDED))):
        labeller.avoid_box(pixel, (BOLD_RING, BOLD_RING))
    return labeller


def _with_leader(label: QtGui.QPixmap, offset: QtCore.QPointF, colour: str) -> QtGui.QImage:
    """A picture with the subject at its centre, and a line from there to the label."""
    ratio = label.devicePixelRatio()
    half = QtCore.QPointF(label.width(), label.height()) / (2 * ratio)
    reach = math.ceil(abs(offset.x()) + half.x() + 1), math.ceil(abs(offset.y()) + half.y() + 1)
    picture = blank(*(round(2 * each * ratio) for each in reach))
    picture.setDevicePixelRatio(ratio)
    painter = QtGui.QPainter(picture)
    painter.setRenderHint(QtGui.QPainter.RenderHint.Antialiasing)
    painter.translate(*reach)
    # It leads to the label's nearer end.
    slack = half.x() - half.y()
    end = QtCore.QPointF(min(max(0.0, offset.x() - slack), offset.x() + slack), offset.y())
    for ink, width in ((colours.INK, 2.4), (colour, 1.4)):
        painter.setPen(QtGui.QPen(QtGui.QColor(ink), width))
        painter.drawLine(QtCore.QPointF(), end)
    painter.drawPixmap((offset - half).toPoint(), label)
    painter.end()
    return picture
