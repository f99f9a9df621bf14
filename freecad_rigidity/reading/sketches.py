"""Put a Sketch together from the XML of its properties, whether from a file or live."""

from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from ..core.sketch.geometry import BSpline, Geometry, Point, Unknown
from ..core.sketch.model import FIRST_EXTERNAL, Alignment, Constraint, Kind, Sketch
from ..core.sketch.sentences import naming, strung
from ..core.sketch.versions import Version
from .constraints import read_constraint
from .curves import has_flags, read_curve
from .expressions import Expressions
from .parsing import items

_AXES = 2
_DEFINING = 1 << 0
_SOURCE_MISSING = 1 << 3
#: What a cause says where a type or form is not known here, as against damaged.
_UNFAMILIAR = " is unknown"


def read_sketch(
    name: str,
    label: str,
    geometry_list: Element | None,
    constraint_list: Element | None,
    expressions: Expressions,
    version: Version,
) -> Sketch:
    """A sketch without its external geometry. Raises Unreadable where a whole list is bad."""
    curves = items(geometry_list, "Geometry", "geometry")
    geometry = list(map(read_curve, curves))
    rows = list(map(read_constraint, items(constraint_list, "Constrain", "constraints")))
    if not any(map(has_flags, curves)):
        constraints = [constraint for constraint, _ in rows]
        geometry = _points_as_construction(geometry, constraints)
        constraints = _pole_radii_as_weights(geometry, constraints)
        rows = [(each, cause) for each, (_, cause) in zip(constraints, rows, strict=True)]
    return assembled(name, label, geometry, rows, expressions, version)


def assembled(
    name: str,
    label: str,
    geometry: list[Geometry],
    rows: list[tuple[Constraint, str]],
    expressions: Expressions,
    version: Version,
) -> Sketch:
    """A sketch from what ``read_curve`` and ``read_constraint`` gave."""
    applied = expressions.applied(name, label, [constraint for constraint, _ in rows])
    sketch = Sketch(name, label, tuple(geometry), applied, version=version)
    problems = [
        _unread(sketch, _edge(f"Edge{number}"), curve.reason)
        for number, curve in enumerate(geometry, 1)
        if isinstance(curve, Unknown)
    ]
    notes: list[str] = []
    for number, (constraint, cause) in enumerate(rows, 1):
        if cause:
            remarks = problems if constraint.in_force else notes
            remarks.append(
                _unread(sketch, naming(f"Constraint {number}", constraints=[number]), cause)
            )
    return replace(sketch, problems=tuple(problems), notes=tuple(notes))


def _unread(sketch: Sketch, name: str, cause: str) -> str:
    if _UNFAMILIAR in cause and sketch.version.is_newer_than_known:
        origin = f"comes from FreeCAD {sketch.version} and is newer than this add-on"
        return strung([name, f"{origin}: {cause}."])
    return strung([name, f"cannot be read: {cause}."])


def _edge(name: str) -> str:
    return naming(name, elements=[name])


def unreadable_sketch(name: str, label: str, cause: Exception) -> Sketch:
    return Sketch(name, label, (), (), problems=(f"The sketch cannot be read: {cause}.",))


def stored_external(geometry_list: Element) -> tuple[list[Geometry], list[str]]:
    """The curves in an ``ExternalGeo`` property, and notes on those whose source is gone."""
    elements = items(geometry_list, "Geometry", "external geometry")[_AXES:]
    notes: list[str] = [
        strung(
            [_edge(f"ExternalEdge{number}"), "has lost its source, so it stays where it last was."]
        )
        for number, element in enumerate(elements, 1)
        if _external_flags(element) & _SOURCE_MISSING
    ]
    return [read_curve(element) for element in elements], notes


def with_defining(sketch: Sketch, geometry_list: Element) -> Sketch:
    """Note which curves of an ``ExternalGeo`` property are part of the sketch's shape."""
    elements = geometry_list.findall("Geometry")[_AXES:]
    defining = tuple(
        FIRST_EXTERNAL - index
        for index, element in enumerate(elements)
        if _external_flags(element) & _DEFINING
    )
    return replace(sketch, defining=defining) if defining else sketch


def with_external(sketch: Sketch, curves: Sequence[Geometry], notes: Sequence[str] = ()) -> Sketch:
    """Add external geometry. An Unknown in it is a problem if a constraint in force uses it."""
    if not curves:
        return sketch
    external = tuple(replace(curve, construction=True) for curve in curves)
    used = {ref.geo for row in sketch.constraints if row.in_force for ref in row.refs}
    problems, all_notes = list(sketch.problems), [*sketch.notes, *notes]
    for index, curve in enumerate(external):
        if isinstance(curve, Unknown):
            remarks = problems if FIRST_EXTERNAL - index in used else all_notes
            remarks.append(_unread(sketch, _edge(f"ExternalEdge{index + 1}"), curve.reason))
    return replace(sketch, external=external, problems=tuple(problems), notes=tuple(all_notes))


def _external_flags(element: Element) -> int:
    extension = element.find("GeoExtensions/GeoExtension[@Flags]")
    flags = element.get("flags", "0") if extension is None else extension.attrib["Flags"]
    return int(flags[-9:]) if flags.isdecimal() else 0


def _points_as_construction(geometry: list[Geometry], rows: list[Constraint]) -> list[Geometry]:
    """Before 0.19, a point never took part in the shape, whatever its flag said."""
    internal = {row.first.geo for row in rows if row.kind is Kind.InternalAlignment}
    return [
        replace(curve, construction=True)
        if isinstance(curve, Point) and geo not in internal
        else curve
        for geo, curve in enumerate(geometry)
    ]


def _pole_radii_as_weights(geometry: list[Geometry], rows: list[Constraint]) -> list[Constraint]:
    """Before 0.19, the radius of a pole's circle stood for its weight."""
    weights = {}
    for row in rows:
        if row.alignment is Alignment.BSplineControlPoint and 0 <= row.second.geo < len(geometry):
            spline = geometry[row.second.geo]
            if isinstance(spline, BSpline) and 0 <= row.alignment_index < len(spline.weights):
                weights[row.first.geo] = spline.weights[row.alignment_index]
    return [
        replace(row, kind=Kind.Weight, value=weights[row.first.geo])
        if row.kind in (Kind.Radius, Kind.Diameter) and row.first.geo in weights
        else row
        for row in rows
    ]
