"""Small sketches that versions of FreeCAD read differently."""

import math
from dataclasses import replace

from freecad_rigidity.core.sketch.versions import parse_version
from tests.builder import Builder


def saved_by(version, builder):
    return replace(builder.sketch(), version=parse_version(version))


def flat(value, height=5.0, *, has_radius=True, is_line_held=True, **fields):
    """A circle of radius 8 at the origin, and a level line. Constraint 1 is their distance."""
    b = Builder()
    circle, line = b.circle((0.0, 0.0), 8.0), b.line((-12.0, height), (11.0, height))
    b.add("Distance", circle, line, value, **fields)
    if has_radius:
        b.add("Radius", circle, 8.0)
    b.add("Coincident", circle, 3, -1, 1)
    b.add("Horizontal", line)
    b.add("DistanceX", line, 1, -12.0)
    b.add("DistanceX", line, 2, 11.0)
    if is_line_held:
        b.add("DistanceY", line, 1, height)
    return b


def arch(*, is_centred=True, start=0.5, mirror=-2):
    """An arc over the origin. Constraint 1 mirrors its ends in the Y axis, or a line on it."""
    b = Builder()
    arc = b.circle((0.0, 0.0), 6.0, (start, math.pi - start))
    b.add("Symmetric", arc, 1, arc, 2, mirror)
    b.add("Radius", arc, 6.0)
    if is_centred:
        b.add("Coincident", arc, 3, -1, 1)
    else:
        b.add("DistanceY", arc, 3, 0.0)
    if start:
        b.add("Angle", arc, math.pi - 2 * start)
    else:
        diameter = b.line((6.0, 0.0), (-6.0, 0.0))
        b.add("Coincident", diameter, 1, arc, 1)
        b.add("Coincident", diameter, 2, arc, 2)
        b.add("PointOnObject", arc, 3, diameter)
    if mirror >= 0:
        line = b.line((0.0, -3.0), (0.0, 9.0))
        b.pin(line, 1, (0.0, -3.0))
        b.pin(line, 2, (0.0, 9.0))
    return b


def cusp(value):
    """A line that runs back against an arc, both held. Constraint 1 makes their ends tangent."""
    b = Builder()
    line, arc = b.line((7.0, 0.0), (0.0, 0.0)), b.circle((0.0, 4.0), 4.0, (-math.pi / 2, 0.3))
    b.add("Tangent", line, 2, arc, 1, value=value)
    b.pin(line, 1, (7.0, 0.0))
    b.pin(line, 2, (0.0, 0.0))
    b.add("DistanceY", arc, 3, 4.0)
    return b
