"""Write an explored position back to a live sketch."""

from typing import Any

import Sketcher
from FreeCAD import Vector

from ..core.sketch.arguments import to_arguments
from ..core.sketch.geometry import Circle, Geometry, Line, Point
from ..core.sketch.model import Sketch
from .applying import one_undo_step
from .documents import Address, wants_recompute


def apply_move(address: Address, before: Sketch, after: Sketch, name: str) -> None:
    """Move the geometry and add the constraints that ``after`` has gained, as one undo step."""
    sketch_object = address.live
    # Edited in place, since these copies carry the ids that later features refer to.
    geometry = sketch_object.Geometry
    for live, old, new in zip(geometry, before.geometry, after.geometry, strict=True):
        if new != old:
            _move(live, new)
    gained = after.constraints[len(before.constraints) :]
    with one_undo_step(sketch_object, name):
        sketch_object.Geometry = geometry
        if gained:
            sketch_object.addConstraint([Sketcher.Constraint(*to_arguments(c)) for c in gained])
        sketch_object.solve()
        if wants_recompute(address):
            sketch_object.Document.recompute()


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
