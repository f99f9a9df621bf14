"""Sketches that an edit breaks, rebuilt from public bug reports."""

import cmath
import math

from freecad_rigidity.core.sketch.geometry import Circle, Line
from tests.builder import Builder


def polar(radius, angle):
    point = cmath.rect(radius, angle)
    return point.real, point.imag


def cabinet(**fields):
    """Two sides, 16 thick. The last dimension places the right one."""
    b = Builder()
    left, right = b.rectangle(0.0, 0.0, 16.0, 250.0), b.rectangle(160.0, 0.0, 16.0, 250.0)
    b.add("Coincident", left[0], 1, -1, 1)
    b.add("PointOnObject", right[0], 1, -1)
    b.add("Distance", left[0], 16.0)
    b.add("Distance", left[1], 250.0)
    b.add("Distance", right[0], 16.0, **fields)
    b.add("Distance", right[1], 250.0)
    b.add("DistanceX", right[0], 1, 160.0)
    return b.sketch()


def hole_beside_edge():
    b = Builder()
    hole, edge = b.circle((45.0, 10.0), 2.0), b.fixed(Line((50.0, 0.0), (50.0, 25.0)))
    b.add("Radius", hole, 2.0)
    b.add("DistanceY", hole, 3, 10.0)
    b.add("Distance", hole, 3, edge, 5.0)
    return b.sketch()


def traced_sector(sweep=55.0):
    """An arc is held on an external one by its centre and both ends, which is one too many."""
    b = Builder()
    span = 0.0, math.radians(sweep)
    arc, source = b.circle((0.0, 0.0), 12.0, span), b.fixed(Circle((0.0, 0.0), 12.0, span))
    for pos in (3, 1, 2):
        b.add("Coincident", arc, pos, source, pos)
    for pos, angle in enumerate(span, 1):
        radius = b.line((0.0, 0.0), polar(12.0, angle))
        b.add("Coincident", radius, 1, -1, 1)
        b.add("Coincident", radius, 2, source, pos)
    return b.sketch()


def offset_of_arc(start=0.35, end=1.85):
    """A curved slot round an arc. Its last three dimensions are the arc's radius and ends."""
    b = Builder()
    path, outer, inner = (b.circle((0.0, 0.0), r, (start, end)) for r in (30.0, 33.0, 27.0))
    first = b.circle(polar(30.0, start), 3.0, (start + math.pi, start + math.tau))
    last = b.circle(polar(30.0, end), 3.0, (end, end + math.pi))
    for ends in (
        (outer, 1, first, 2),
        (outer, 2, last, 1),
        (inner, 1, first, 1),
        (inner, 2, last, 2),
    ):
        b.add("Tangent", *ends)
    b.add("Coincident", path, 3, -1, 1)
    for curve, pos in ((outer, 3), (inner, 3), (first, 1), (last, 2)):
        b.add("Coincident", curve, 3, path, pos)
    b.add("Radius", first, 3.0)
    b.add("Radius", path, 30.0)
    b.add("DistanceX", path, 1, polar(30.0, start)[0])
    b.add("DistanceX", path, 2, polar(30.0, end)[0])
    return b.sketch()


def stairs(direction=("Horizontal", 1), length=("Distance", 1, 5.0)):
    """A short line after a long one, and a third line, 5 long, for Equal to refer to."""
    b = Builder()
    b.path((0.0, 0.0), (10.0, 0.0), (15.0, 0.0))
    b.line((0.0, 9.0), (5.0, 9.0))
    b.add("Distance", 0, 10.0)
    b.add(*length)
    b.add(*direction)
    b.add("Coincident", 0, 1, -1, 1)
    b.add("Horizontal", 0)
    b.pin(2, 1, (0.0, 9.0))
    b.pin(2, 2, (5.0, 9.0))
    return b.sketch()


def nut():
    """A regular hexagon as Sketcher's tool draws it, far from the origin for its size."""
    b = Builder()
    corners = [polar(3.0, math.tau * (k / 6 + 1 / 12)) for k in range(6)]
    sides = b.path(*((x + 20, y + 25) for x, y in corners), closed=True)
    circle = b.circle((20.0, 25.0), 3.0)
    for side in sides:
        b.add("PointOnObject", side, 2, circle)
        if side:
            b.add("Equal", 0, side)
    b.add("Vertical", 2)
    b.add("Radius", circle, 3.0)
    b.pin(circle, 3, (20.0, 25.0))
    return b.sketch()
