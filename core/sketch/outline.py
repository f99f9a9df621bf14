"""Points along a sketch's elements, for drawing them and for placing marks on them."""

import math

from .geometry import BSpline, Circle, Geometry, Line, Point, Unknown, Vec
from .model import CENTRE, START, Ref, Sketch
from .splines import SplineBasis

#: Steps of five degrees look round on a screen, and so does the shortest arc in four steps.
_SEGMENTS_PER_TURN = 72
_FEWEST_SEGMENTS = 4


def outline(element: Geometry) -> list[Vec]:
    """A polyline along an element: one point for a point, and none for unknown geometry."""
    if isinstance(element, Unknown):
        return []
    if isinstance(element, Point):
        return [element.at]
    if isinstance(element, Line):
        return [element.start, element.end]
    if isinstance(element, BSpline):
        basis = SplineBasis(element)
        return [(x, y) for x, y in basis.points(basis.samples()).tolist()]
    start, end = element.span or (0.0, math.tau)
    share = min(1.0, (end - start) / math.tau) if isinstance(element, Circle) else 1.0
    count = max(_FEWEST_SEGMENTS, math.ceil(share * _SEGMENTS_PER_TURN))
    return [element.point_at(start + (end - start) * step / count) for step in range(count + 1)]


def location(sketch: Sketch, ref: Ref) -> Vec | None:
    """Where a vertex is, or the middle of an edge. None if the sketch has no such element."""
    element = sketch.element(ref.geo)
    if element is None or isinstance(element, Unknown):
        return None
    if isinstance(element, Point):
        return element.at
    if isinstance(element, Line | BSpline):
        points = outline(element)
        if ref.pos:
            return points[0 if ref.pos == START else -1]
        (ax, ay), (bx, by) = points[(len(points) - 1) // 2], points[len(points) // 2]
        return (ax + bx) / 2, (ay + by) / 2
    if ref.pos == CENTRE:
        return element.centre
    start, end = element.span or (0.0, math.pi / 2)
    return element.point_at(
        (start + end) / 2 if not ref.pos else start if ref.pos == START else end
    )
