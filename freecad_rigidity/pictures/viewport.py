"""Fit sketch coordinates into a picture."""

from collections.abc import Iterable

from ..core.diagnosis import Vec

#: The most width and height of a drawing, and its margin, in pixels.
_ROOM, _MARGIN = (620.0, 480.0), 48
#: Beyond this a coordinate is damage, and differences of two may overflow.
_LARGEST = 1e100


def is_drawable(point: Vec) -> bool:
    """Whether a point's coordinates are finite, and small enough to compute with."""
    return abs(point[0]) < _LARGEST and abs(point[1]) < _LARGEST


class Viewport:
    """Maps millimetres, with Y up, to pixels, with Y down, such that some points fill the picture.

    The picture has the width of ``room``, and no more of its height than the points need.
    """

    def __init__(self, points: Iterable[Vec], room: Vec = _ROOM, margin: float = _MARGIN) -> None:
        xs, ys = zip(*([*filter(is_drawable, points)] or [(0.0, 0.0)]), strict=True)
        spans = max(xs) - min(xs), max(ys) - min(ys)
        shrink = max(span / (side - 2 * margin) for span, side in zip(spans, room, strict=True))
        self._scale = 1 / shrink if shrink > 1 / _LARGEST else 1.0
        self._centre = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
        self.size = room[0], float(round(max(spans[1] * self._scale, margin) + 2 * margin))

    def __call__(self, point: Vec) -> Vec:
        x, y = point[0] - self._centre[0], point[1] - self._centre[1]
        return self.size[0] / 2 + x * self._scale, self.size[1] / 2 - y * self._scale

    def holds(self, pixel: Vec) -> bool:
        """Whether a pixel is in the picture."""
        return 0 <= pixel[0] <= self.size[0] and 0 <= pixel[1] <= self.size[1]

    def clipped(self, start: Vec, end: Vec) -> list[Vec]:
        """The ends of the part of a segment that is in the picture, or []. Qt cannot clip it."""
        low, high = 0.0, 1.0
        for a, b, side in zip(start, end, self.size, strict=True):
            if a != b:
                enters, leaves = sorted((a / (a - b), (a - side) / (a - b)))
                low, high = max(low, enters), min(high, leaves)
            elif not 0 <= a <= side:
                return []
        if low >= high:
            return []
        dx, dy = end[0] - start[0], end[1] - start[1]
        return [(start[0] + share * dx, start[1] + share * dy) for share in (low, high)]
