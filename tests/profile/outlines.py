"""Profiles built as data, and what their diagnosis says."""

import cmath
import math
from dataclasses import replace

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis import repaired
from freecad_rigidity.core.sketch.curves import as_vec
from freecad_rigidity.core.sketch.geometry import (
    BSpline,
    Circle,
    Ellipse,
    Hyperbola,
    Line,
    Parabola,
)
from freecad_rigidity.core.sketch.uses import Use
from tests.builder import Builder

PAD = Use("Pad", "Pad", "pad")
CURVES = "line", "arc", "ellipse", "hyperbola", "parabola", "spline"


def padded(builder, *uses, **fields):
    return replace(builder.sketch(), uses=uses or (PAD,), **fields)


def drawn(*elements):
    builder = Builder()
    for element in elements:
        builder.element(element)
    return builder


def kinds(sketch):
    return [fault.kind for fault in diagnose(sketch).profile]


def mended(sketch, repair):
    """The repaired sketch, which must be sound in every way."""
    after = repaired(sketch, repair)
    report = diagnose(after)
    assert [fault.text for fault in report.profile] == [], repair.text
    assert report.status.endswith("constrained"), repair.text
    return after


def bezier(*poles):
    count = len(poles)
    return BSpline(tuple(poles), (1.0,) * count, (0.0, 1.0), (count, count), count - 1)


def edge(kind, start, end):
    """An edge between two complex points that bulges a little. A conic may run the other way."""
    along = end - start
    half, middle, outward = abs(along) / 2, (start + end) / 2, -1j * along / abs(along)
    turn = cmath.phase(outward)
    if kind == "line":
        return Line(as_vec(start), as_vec(end))
    if kind == "spline":
        inner = (start + along * share for share in (0.3 - 0.15j, 0.7 - 0.05j))
        return bezier(*map(as_vec, (start, *inner, end)))
    if kind == "arc":
        radius = half / math.sin(0.4)
        centre = middle - outward * radius * math.cos(0.4)
        return Circle(as_vec(centre), radius, (turn - 0.4, turn + 0.4))
    if kind == "ellipse":
        minor = half / math.sin(0.3)
        centre = middle - outward * 1.2 * minor * math.cos(0.3)
        return Ellipse(as_vec(centre), 1.2 * minor, minor, turn, (-0.3, 0.3))
    if kind == "hyperbola":
        minor = half / math.sinh(0.3)
        centre = middle + outward * 1.2 * minor * math.cosh(0.3)
        return Hyperbola(as_vec(centre), 1.2 * minor, minor, turn + math.pi, (-0.3, 0.3))
    return Parabola(as_vec(middle + outward * half / 8), 2 * half, turn + math.pi, (-half, half))


def ring(edge_kinds, centre=0j, radius=10.0, *, open_at=None, width=0.0, joined=True):
    """A convex loop of these kinds of edge. The edge ``open_at`` ends ``width`` too early."""
    builder, count = Builder(), len(edge_kinds)
    corners = [centre + cmath.rect(radius, 0.2 + math.tau * i / count) for i in range(count + 1)]
    for geo, kind in enumerate(edge_kinds):
        start, end = corners[geo : geo + 2]
        if geo == open_at:
            end -= width * (end - start) / abs(end - start)
        builder.element(edge(kind, start, end))
    is_turned = [kind in ("hyperbola", "parabola") for kind in edge_kinds]
    for geo in range(count if joined else 0):
        following = (geo + 1) % count
        if geo != open_at:
            builder.add("Coincident", geo, 2 - is_turned[geo], following, 1 + is_turned[following])
    return builder
