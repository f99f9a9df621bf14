"""Write an explored position back to a live sketch."""

from typing import Any

import Sketcher
from FreeCAD import Vector

from ..core.diagnosis import (
    BSpline,
    Circle,
    Conic,
    Geometry,
    Line,
    Parabola,
    Point,
    Sketch,
    to_arguments,
)
from .changing import Announce, change_sketch
from .language import say
from .live_constraints import add_constraints
from .outcome import Outcome


def apply_move(
    before: Sketch, after: Sketch, sketch_object: Any, announce: Announce, name: str = ""
) -> Outcome:
    """Move the geometry and add the constraints that ``after`` has gained, as one undo step."""
    # Edited in place, since these copies carry the ids that later features refer to.
    geometry = sketch_object.Geometry
    for live, old, new in zip(geometry, before.geometry, after.geometry, strict=True):
        if new != old:
            _move(live, new)
    gained = after.constraints[len(before.constraints) :]

    def edit() -> None:
        sketch_object.Geometry = geometry
        add_constraints(sketch_object, [Sketcher.Constraint(*to_arguments(c)) for c in gained])

    name = name or say("Explore")
    return change_sketch(sketch_object, name, edit, recompute=True, announce=announce)


def _move(live: Any, element: Geometry) -> None:
    if isinstance(element, Point):
        live.X, live.Y = element.at
    elif isinstance(element, Conic):
        _reshape(live, element)
    elif isinstance(element, BSpline):
        for index, (pole, weight) in enumerate(zip(element.poles, element.weights, strict=True), 1):
            live.setPole(index, Vector(*pole), weight)
    elif isinstance(element, Line):
        # A segment refuses two equal ends even for a moment, so one waits off the plane.
        live.EndPoint = Vector(*element.end, 1.0)
        live.StartPoint = Vector(*element.start)
        live.EndPoint = Vector(*element.end)


def _reshape(live: Any, conic: Conic) -> None:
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
