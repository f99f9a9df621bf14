"""Values that are at fault by themselves, whatever the other constraints say."""

import math
from typing import Literal

from .geometry import Circle, Line
from .kinds import record
from .model import END, START, UNUSED, Constraint, Sketch

#: What rounding may leave of an expression that comes to zero. FreeCAD solves no closer than this.
_ZERO = 1e-10


def value_fault(sketch: Sketch, constraint: Constraint) -> Literal["negative", "zero"] | None:
    """A negative value that FreeCAD can never meet, or a zero that leaves nothing of an element."""
    if not (record(constraint).is_dimension and constraint.in_force):
        return None
    if abs(constraint.value) <= _ZERO:
        return "zero" if _is_own_size(sketch, constraint) else None
    if constraint.value < 0 and _is_never_negative(sketch, constraint):
        return "negative"
    return None


def _is_own_size(sketch: Sketch, constraint: Constraint) -> bool:
    first, second = constraint.first, constraint.second
    element = sketch.element(first.geo)
    if record(constraint).measures in ("radius", "weight"):
        return isinstance(element, Circle)
    is_arc = isinstance(element, Circle) and element.span is not None
    if record(constraint).is_angle:
        return is_arc and second.geo == UNUSED
    if record(constraint).measures != "distance" or not (is_arc or isinstance(element, Line)):
        return False
    are_own_ends = first.geo == second.geo and {first.pos, second.pos} == {START, END}
    return second.geo == UNUSED or are_own_ends


def _is_never_negative(sketch: Sketch, constraint: Constraint) -> bool:
    first, second = constraint.first, constraint.second
    one, other = sketch.element(first.geo), sketch.element(second.geo)
    if record(constraint).measures in ("radius", "weight"):
        return isinstance(one, Circle)
    if record(constraint).measures != "distance" or one is None:
        return False
    if second.geo == UNUSED:
        return _is_own_size(sketch, constraint)
    if first.pos:
        if isinstance(other, Line) and not second.pos:
            return not constraint.stores_side_of_line  # with a stored side, the sign is ignored
        return other is not None if second.pos else isinstance(other, Circle)
    # A circle may overlap a line or another circle, but not one with the same centre.
    if isinstance(one, Circle) and isinstance(other, Circle) and not constraint.orientation:
        return math.dist(one.centre, other.centre) <= _ZERO
    return False
