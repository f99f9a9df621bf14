"""Constraints on positions and sizes that have no value."""

from collections.abc import Iterable, Iterator

from .. import forms
from ..equations import Equation, MalformedError, Role, Writer, same_point
from ..geometry import Circle, Ellipse, Hyperbola, Line, Parabola
from ..model import END, H_AXIS, START, UNUSED, V_AXIS, Constraint, Kind, Ref, Sketch
from ..variables import Slots
from ..versions import Change

#: Within so many millimetres, FreeCAD takes a point to lie on a line, whatever the sketch's size.
_CONFUSION = 1e-7


def coincident(writer: Writer, constraint: Constraint) -> Iterable[Equation]:
    return same_point(writer.point(constraint.first), writer.point(constraint.second))


def level(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    """Horizontal or Vertical, on a line or on two points."""
    if constraint.second.geo == UNUSED:
        ends = writer.shape(constraint.first, Line)
    else:
        ends = writer.point(constraint.first) + writer.point(constraint.second)
    axis = int(constraint.kind == Kind.Horizontal)
    yield Equation(forms.DIFFERENCE, ends[axis::2])


def point_on_object(writer: Writer, constraint: Constraint) -> Iterable[Equation]:
    return writer.on_curve(writer.point(constraint.first), constraint.second, Role.WHOLE)[0]


def equal(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    kind = type(writer.element(constraint.first))
    a, b = writer.shape(constraint.first, kind), writer.shape(constraint.second, kind)
    if kind is Circle:
        yield Equation(forms.DIFFERENCE, (a[2], b[2]))
    elif kind in (Line, Parabola):
        yield Equation(forms.EQUAL_LENGTH, a + b)
    elif kind in (Ellipse, Hyperbola):
        yield Equation(forms.EQUAL_LENGTH, a[:4] + b[:4], 0.0, Role.MAJOR)
        yield Equation(forms.DIFFERENCE, (a[4], b[4]), 0.0, Role.MINOR)
    else:
        raise MalformedError(constraint.first)


def symmetric(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    a, b, mirror = writer.point(constraint.first), writer.point(constraint.second), constraint.third
    if mirror.pos:
        middle = writer.point(mirror)
        yield Equation(forms.MIDWAY, (a[0], b[0], middle[0]), 0.0, Role.X)
        yield Equation(forms.MIDWAY, (a[1], b[1], middle[1]), 0.0, Role.Y)
        return
    if not is_half_symmetric(writer.variables.sketch, constraint):
        yield square_to(writer, a, b, mirror, Role.SQUARE_TO_AXIS)
    line = writer.shape(mirror, Line)
    if mirror.geo in (H_AXIS, V_AXIS):
        across = int(mirror.geo == H_AXIS)
        yield Equation(
            forms.MIDWAY, (a[across], b[across], line[across]), 0.0, Role.MIDPOINT_ON_AXIS
        )
    else:
        yield Equation(forms.MIDPOINT_OFFSET, a + b + line, 0.0, Role.MIDPOINT_ON_AXIS)


def square_to(writer: Writer, a: Slots, b: Slots, ref: Ref, role: Role) -> Equation:
    """The way from one point to another is square to a line."""
    line = writer.shape(ref, Line)
    if ref.geo in (H_AXIS, V_AXIS):
        along = int(ref.geo == V_AXIS)
        return Equation(forms.DIFFERENCE, (a[along], b[along]), 0.0, role)
    return Equation(forms.SHIFT_ALONG, a + b + line, 0.0, role)


def is_half_symmetric(sketch: Sketch, constraint: Constraint) -> bool:
    """Whether FreeCAD takes from a Symmetric only that the midpoint lies on the mirror line."""
    first, second, third = constraint.first, constraint.second, constraint.third
    if constraint.kind != Kind.Symmetric or third.pos:
        return False
    if first.geo != second.geo or {first.pos, second.pos} != {START, END}:
        return False
    arc = sketch.element(first.geo)
    mirror = sketch.element(third.geo)
    if not (isinstance(arc, Circle) and isinstance(mirror, Line)):
        return False
    along = complex(*mirror.end) - complex(*mirror.start)
    to_centre = complex(*arc.centre) - complex(*mirror.start)
    is_centred = abs((to_centre * along.conjugate()).imag) < _CONFUSION * abs(along)
    return is_centred and sketch.version.has(Change.HALF_SYMMETRIC_ARC)
