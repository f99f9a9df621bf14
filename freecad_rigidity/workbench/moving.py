"""Write an explored position back to a live sketch."""

from typing import Any

import Sketcher
from FreeCAD import Vector

from ..core.diagnosis import Circle, Geometry, Line, Point, Sketch, to_arguments
from .changing import Announce, change_sketch
from .language import say
from .live_constraints import add_constraints
from .outcome import Outcome


def apply_move(before: Sketch, after: Sketch, sketch_object: Any, announce: Announce) -> Outcome:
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

    return change_sketch(sketch_object, say("Explore"), edit, recompute=True, announce=announce)


def _move(live: Any, element: Geometry) -> None:
    if isinstance(element, Point):
        live.X, live.Y = element.at
    elif isinstance(element, Circle):
        live.Center = Vector(*element.centre)
    elif isinstance(element, Line):
        # A segment refuses two equal ends even for a moment, so one waits off the plane.
        live.EndPoint = Vector(*element.end, 1.0)
        live.StartPoint = Vector(*element.start)
        live.EndPoint = Vector(*element.end)
