"""The external geometry of a live sketch before FreeCAD 1.0, which shows Python only its vertices.

The vertices come from the sketch. The kind of each curve and its radii come from the linked shape.
"""

import math
from typing import Any

from ..core.sketch.geometry import (
    BSpline,
    Circle,
    Ellipse,
    Geometry,
    Line,
    Point,
    Unknown,
    Vec,
)
from ..core.sketch.model import CENTRE, END, FIRST_EXTERNAL, START
from .curves import arc_between
from .errors import quoted

#: Open CASCADE's tolerances, by which Sketcher decides what a projection is.
_CONFUSION, _ANGULAR = 1e-7, 1e-12


def vertex(sketch: Any, geo: int, position: int) -> Vec:
    return _flat(sketch.getPoint(geo, position))


def projected_links(sketch: Any) -> list[Geometry]:
    links = [(target, name) for target, names in sketch.ExternalGeometry for name in names]
    curves: list[Geometry] = []
    for index, (target, name) in enumerate(links):
        try:
            curves.append(_projected(sketch, FIRST_EXTERNAL - index, target, name))
        except Exception:  # FreeCAD and Open CASCADE raise all kinds, and each means "lost".
            link = quoted(f"{target.Name}.{name}")
            curves.append(Unknown(f"it links to {link}, but FreeCAD cannot find or project that"))
    return curves


def _flat(vector: Any) -> Vec:
    return vector.x, vector.y


def _projected(sketch: Any, geo: int, target: Any, name: str) -> Geometry:
    start, end, centre = (vertex(sketch, geo, position) for position in (START, END, CENTRE))
    if target.isDerivedFrom("Part::Datum") or target.isDerivedFrom("App::Plane"):
        return _straight(start, end, centre)
    shape = target.Shape.getElement(name)
    if shape.ShapeType != "Edge" or shape.Curve.TypeId == "Part::GeomLine":
        return _straight(start, end, centre)

    to_sketch = sketch.Placement.inverse()
    curve = shape.Curve
    if curve.TypeId not in ("Part::GeomCircle", "Part::GeomEllipse"):
        return _free_form(sketch, shape, start, end)
    normal = to_sketch.Rotation.multVec(curve.Axis)
    if abs(normal.z) <= _ANGULAR:
        return Line(start, end)
    if curve.TypeId == "Part::GeomEllipse":
        major = to_sketch.Rotation.multVec(curve.XAxis) * curve.MajorRadius
        minor = to_sketch.Rotation.multVec(curve.YAxis) * curve.MinorRadius
        return _ellipse(centre, _flat(major), _flat(minor))
    if math.hypot(normal.x, normal.y) > _CONFUSION:
        # Sketcher makes a whole ellipse even of a tilted arc.
        rotation = math.atan2(normal.x, -normal.y)
        return Ellipse(centre, curve.Radius, curve.Radius * abs(normal.z), rotation)
    circle = Circle(centre, curve.Radius)
    gap = shape.valueAt(shape.FirstParameter) - shape.valueAt(shape.LastParameter)
    return circle if gap.Length**2 < _CONFUSION else arc_between(circle, start, end)


def _straight(start: Vec, end: Vec, centre: Vec) -> Point | Line:
    # A point answers with itself for every position, and no line is that short.
    return Point(start) if start == end == centre else Line(start, end)


def _ellipse(centre: Vec, a: Vec, b: Vec) -> Circle | Ellipse:
    """The curve centre + a cos t + b sin t."""
    twice_dot = 2 * (a[0] * b[0] + a[1] * b[1])
    excess = math.hypot(*a) ** 2 - math.hypot(*b) ** 2
    farthest = math.atan2(twice_dot, excess) / 2
    x, y = (p * math.cos(farthest) + q * math.sin(farthest) for p, q in zip(a, b, strict=True))
    major = math.hypot(x, y)
    minor = abs(a[0] * b[1] - a[1] * b[0]) / major
    if major - minor < _CONFUSION:
        return Circle(centre, (major + minor) / 2)
    return Ellipse(centre, major, minor, math.atan2(y, x))


def _free_form(sketch: Any, edge: Any, start: Vec, end: Vec) -> Geometry:
    """Any other curve, which Sketcher approximates by a spline.

    Python cannot ask for the same tolerance, so only the ends are exact. Before 1.0, no constraint
    can hold any other part of an external spline.
    """
    import FreeCAD
    import Part

    placement = sketch.Placement
    normal = placement.Rotation.multVec(FreeCAD.Vector(0, 0, 1))
    (image,) = Part.Plane(placement.Base, normal).toShape().project([edge]).Edges
    image.Placement = placement.inverse().multiply(image.Placement)
    curve = image.Curve
    if curve.TypeId == "Part::GeomLine":
        return Point(start) if start == end else Line(start, end)
    if curve.TypeId != "Part::GeomBSplineCurve":
        return Unknown(f"it projects to a {curve.TypeId}, which FreeCAD shows only from 1.0 on")
    poles = [_flat(pole) for pole in curve.getPoles()]
    if not curve.isPeriodic():
        poles[0], poles[-1] = start, end
    return BSpline(
        tuple(poles),
        tuple(curve.getWeights()),
        tuple(curve.getKnots()),
        tuple(curve.getMultiplicities()),
        curve.Degree,
        curve.isPeriodic(),
    )
