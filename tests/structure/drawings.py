"""Shapes that the tests of pieces share."""

import math
from itertools import pairwise


def slot(b, x):
    lower, upper = b.line((x, 0.0), (x + 10, 0.0)), b.line((x + 10, 4.0), (x, 4.0))
    right = b.circle((x + 10, 2.0), 2.0, (-math.pi / 2, math.pi / 2))
    left = b.circle((x, 2.0), 2.0, (math.pi / 2, 1.5 * math.pi))
    for one, other in ((lower, right), (right, upper), (upper, left), (left, lower)):
        b.add("Tangent", one, 2, other, 1)


def filleted_plate(b):
    """40 by 20, with one corner rounded. Returns the arc."""
    top, *_, right = b.path((35.0, 20.0), (0.0, 20.0), (0.0, 0.0), (40.0, 0.0), (40.0, 15.0))
    arc = b.circle((35.0, 15.0), 5.0, (0.0, math.pi / 2))
    b.add("Tangent", right, 2, arc, 1)
    b.add("Tangent", arc, 2, top, 1)
    return arc


def mirrored_arrow(b):
    """Five lines, with the tip on the vertical axis and the base across it."""
    lines = b.path((0.0, 9.0), (-4.0, 5.0), (-1.0, 1.0), (1.0, 1.0), (4.0, 5.0), closed=True)
    b.add("Symmetric", lines[0], 2, lines[4], 1, -2)
    b.add("Symmetric", lines[2], 1, lines[2], 2, -2)


def loose_plate_with_holes(b):
    """The holes are drawn first. Nothing ties the plate down."""
    first, second = b.circle((5.0, 5.0), 2.0), b.circle((35.0, 5.0), 2.0)
    bottom, right, _, _ = b.rectangle(0.0, 0.0, 40.0, 20.0)
    b.add("Distance", bottom, 40.0)
    b.add("Distance", right, 20.0)
    b.add("Radius", first, 2.0)
    b.add("Equal", first, second)
    b.add("DistanceX", bottom, 1, first, 3, 5.0)
    b.add("DistanceY", bottom, 1, first, 3, 5.0)
    b.add("Horizontal", first, 3, second, 3)
    b.add("DistanceX", first, 3, second, 3, 30.0)


def bars(b, *corners):
    """An open path of lines that each have their length."""
    lines = b.path(*corners)
    for line, ends in zip(lines, pairwise(corners), strict=True):
        b.add("Distance", line, math.dist(*ends))
    return lines


def pappus(b):
    """Nine points, three to each of nine lines. The last constraint follows from the others."""
    low, high = [0j, 30 + 0j, 80 + 0j], [5 + 40j, 45 + 48j, 70 + 53j]
    places, lines = [*low, *high], [(0, 1, 2), (3, 4, 5)]
    for i, j in ((0, 1), (0, 2), (1, 2)):
        lines += [(i, len(places), 3 + j), (j, len(places), 3 + i)]
        places.append(_crossing(low[i], high[j], low[j], high[i]))
    corners = [(at.real, at.imag) for at in places]
    points = list(map(b.point, corners))
    for start, middle, end in [*lines, (6, 7, 8)]:
        line = b.line(corners[start], corners[end])
        b.add("Coincident", line, 1, points[start], 1)
        b.add("Coincident", line, 2, points[end], 1)
        b.add("PointOnObject", points[middle], 1, line)


def _crossing(a, b, c, d):
    """Where the line through a and b meets that through c and d."""
    return a + (b - a) * ((c - a) / (d - c)).imag / ((b - a) / (d - c)).imag


def triangle_of_angles(b):
    """All three angles are given, so one is spare, although the triangle is not even rigid."""
    sides = b.path((0.0, 0.0), (40.0, 0.0), (0.0, 40.0), closed=True)
    for (one, other), degrees in zip(pairwise([*sides, sides[0]]), (135, 135, 90), strict=True):
        b.add("Angle", one, other, math.radians(degrees))
