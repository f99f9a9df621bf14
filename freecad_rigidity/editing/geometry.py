"""Edit the geometry of a live sketch.

Sketcher's own methods for moving and trimming solve, and add constraints of their own choice.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import Part
from FreeCAD import Vector

from ..core.diagnosis import (
    BSpline,
    Circle,
    Conic,
    Geometry,
    Line,
    Parabola,
    Point,
    Repair,
    Sketch,
    Vec,
)
from ..reading.uses import axis_index


def edit_geometry(sketch_object: Any, repair: Repair, after: Sketch) -> None:
    """Trim, move ends, add lines and make construction. ``after`` has the curves that result."""
    count = sketch_object.GeometryCount
    if edges := {each.edge for each in repair.trim} | {each.edge for each in repair.move_ends}:
        curves = sketch_object.Geometry
        aligned = {
            row.Second for row in sketch_object.Constraints if row.Type == "InternalAlignment"
        }
        for geo in edges:
            curve = _part_curve(after.geometry[geo])
            # FreeCAD would crash on a pole or knot that is gone.
            if geo in aligned and _poles_and_knots(curve) != _poles_and_knots(curves[geo]):
                raise ValueError(f"constraints still hold the old poles of Edge{geo + 1}")
            curves[geo] = _with_extensions_of(curves[geo], curve)
        sketch_object.Geometry = curves
    for part in after.geometry[count:]:
        sketch_object.addGeometry(_part_curve(part), part.construction)
    for geo in repair.make_construction:
        sketch_object.setConstruction(geo, True)


@contextmanager
def axes_kept(sketch_object: Any, before: Sketch, repair: Repair) -> Iterator[None]:
    """Keep each feature's axis on its construction line while the block applies a repair.

    A feature knows its axis as the nth construction line, so a new one would take its place.
    """
    lines = [geo for geo, each in enumerate(before.geometry) if isinstance(each, Line)]
    old = [geo for geo in lines if before.geometry[geo].construction]
    new = sorted({*old, *repair.make_construction}.intersection(lines).difference(repair.delete))
    links = [] if old == new else list(_axis_links(sketch_object))
    yield
    for item, name, index in links:
        if index < len(old) and old[index] in new and new.index(old[index]) != index:
            setattr(item, name, (sketch_object, [f"Axis{new.index(old[index])}"]))


def _axis_links(sketch_object: Any) -> Iterator[tuple[Any, str, int]]:
    """The object, property and axis number of each link to a construction line of the sketch."""
    for item in {each.FullName: each for each in sketch_object.InList}.values():
        for name in item.PropertiesList:
            if item.getTypeIdOfProperty(name).startswith("App::PropertyLinkSub"):
                match getattr(item, name):
                    case (target, [str(element)]) if target is sketch_object:
                        if (index := axis_index(element)) is not None:
                            yield item, name, index


def _poles_and_knots(curve: Any) -> tuple[int, int]:
    return getattr(curve, "NbPoles", 0), getattr(curve, "NbKnots", 0)


def _with_extensions_of(old: Any, new: Any) -> Any:
    """Return ``new`` with the extensions of ``old``.

    Extensions hold an element's flags, and the id by which features name their faces.
    """
    for extension in old.getExtensions():
        new.setExtension(extension)
    return new


def _vector(point: Vec) -> Any:
    return Vector(*point, 0)


def _part_curve(element: Geometry) -> Any:
    """FreeCAD's curve for one of our edges."""
    if isinstance(element, Line):
        return Part.LineSegment(_vector(element.start), _vector(element.end))
    if isinstance(element, BSpline):
        spline = Part.BSplineCurve()
        poles = list(map(_vector, element.poles))
        shape = element.multiplicities, element.knots, element.periodic, element.degree
        spline.buildFromPolesMultsKnots(poles, *shape, element.weights)
        return spline
    if not isinstance(element, Conic):
        raise ValueError("only an edge can be trimmed or moved")
    if element.span is None:
        return _part_conic(element, 1)
    start, end = element.span
    # Sketcher leaves an open conic clockwise if it was drawn so.
    sense = 1 if start < end else -1
    arc = getattr(Part, f"ArcOf{type(element).__name__}")
    return arc(_part_conic(element, sense), sense * start, sense * end)


def _part_conic(element: Conic, sense: int) -> Any:
    """FreeCAD's whole conic for one of ours: anticlockwise if ``sense`` is 1, else clockwise."""
    centre, normal = _vector(element.centre), Vector(0, 0, sense)
    if isinstance(element, Circle):
        return Part.Circle(centre, normal, element.radius)
    if isinstance(element, Parabola):
        conic = Part.Parabola()
        conic.Center, conic.Focal = centre, element.focal
    else:
        conic = getattr(Part, type(element).__name__)(centre, element.major, element.minor)
    conic.Axis = normal
    conic.XAxis = _vector((math.cos(element.rotation), math.sin(element.rotation)))
    return conic


def move_element(live: Any, element: Geometry) -> None:
    """Give one of FreeCAD's elements the position and size of ours, in place."""
    if isinstance(element, Point):
        live.X, live.Y = element.at
    elif isinstance(element, Conic):
        _move_conic(live, element)
    elif isinstance(element, BSpline):
        for index, (pole, weight) in enumerate(zip(element.poles, element.weights, strict=True), 1):
            live.setPole(index, Vector(*pole), weight)
    elif isinstance(element, Line):
        # A segment refuses two equal ends even for a moment, so one waits off the plane.
        live.EndPoint = Vector(*element.end, 1.0)
        live.StartPoint = Vector(*element.start)
        live.EndPoint = Vector(*element.end)


def _move_conic(live: Any, conic: Conic) -> None:
    """Give one of FreeCAD's conics the centre, axes, size and ends of ours, in place."""
    # Our angles run anticlockwise from X, whichever way the live curve's own axes point.
    live.Axis = Vector(0, 0, 1)
    live.Center = Vector(*conic.centre)
    live.AngleXU = 0.0 if isinstance(conic, Circle) else conic.rotation
    if isinstance(conic, Circle):
        live.Radius = conic.radius
    elif isinstance(conic, Parabola):
        live.Focal = conic.focal
    else:
        # An ellipse refuses a minor radius above its major one even for a moment.
        live.MinorRadius = min(conic.minor, live.MinorRadius)
        live.MajorRadius = conic.major
        live.MinorRadius = conic.minor
    if conic.span:
        live.setParameterRange(*conic.span)
