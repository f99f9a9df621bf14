"""Constraints that set a length. An unsigned one keeps the side that is stored, or else drawn."""

from collections.abc import Iterator

from ...numerics.measures import Form
from .. import forms
from ..equations import Equation, MalformedError, Writer
from ..geometry import Circle, Line
from ..model import UNUSED, Constraint, Kind, Orientation, Ref
from ..versions import Change


def _sets(form: Form, slots: tuple[int, ...], value: float, gain: float = 1.0) -> Equation:
    return Equation(form, slots, gain * value, gain=gain)


def coordinate(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    """DistanceX or DistanceY: of a line, of one point from the origin, or of two points."""
    if not constraint.first.pos:
        ends = writer.shape(constraint.first, Line)
    elif constraint.second.geo == UNUSED:
        ends = writer.point(constraint.first)
    else:
        ends = writer.point(constraint.first) + writer.point(constraint.second)
    slots = ends[int(constraint.kind == Kind.DistanceY) :: 2]
    yield _sets(forms.DIFFERENCE if len(slots) == 2 else forms.COORDINATE, slots, constraint.value)


def radius(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    """Radius, Diameter, or the Weight of a spline's pole, which is the radius of its circle."""
    gain = 0.5 if constraint.kind == Kind.Diameter else 1.0
    yield _sets(
        forms.COORDINATE, writer.shape(constraint.first, Circle)[2:], constraint.value, gain
    )


def distance(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    first, second, value = constraint.first, constraint.second, constraint.value
    for ref in constraint.refs:
        is_round = not ref.pos and isinstance(writer.element(ref), Circle)
        if is_round and not writer.has(Change.CURVE_FORMS):
            raise MalformedError(ref)
    if second.pos:
        yield _between_points(writer, writer.point(first) + writer.point(second), value)
    elif second.geo == UNUSED and isinstance(writer.element(first), Line):
        yield _between_points(writer, writer.ends(first), value)
    elif second.geo == UNUSED:
        yield _sets(forms.ARC_LENGTH, writer.shape(first, Circle) + writer.ends(first), value)
    elif first.pos:
        yield _from_point(writer, constraint)
    elif isinstance(writer.element(second), Line):
        yield _from_circle_to_line(writer, constraint)
    else:
        yield between_circles(writer, first, second, value, constraint.orientation)


def _between_points(writer: Writer, points: tuple[int, ...], value: float) -> Equation:
    if writer.is_negligible(value):
        return Equation(forms.ZERO_DISTANCE, points + writer.constants(writer.size))
    return _sets(forms.DISTANCE, points, value)


def line_beside(
    writer: Writer, constraint: Constraint, ref: Ref, point: tuple[int, ...]
) -> tuple[int, ...]:
    """A line's ends, in the order that has the constraint hold the point on their left."""
    if not constraint.stores_side_of_line:
        return writer.line_with_point_on_left(ref, point)
    line = writer.shape(ref, Line)
    return line if constraint.orientation & Orientation.CounterClockwise else line[2:] + line[:2]


def _from_point(writer: Writer, constraint: Constraint) -> Equation:
    point = writer.point(constraint.first)
    curve = constraint.second
    value = constraint.value
    if isinstance(writer.element(curve), Line):
        gain = -1.0 if value < 0 and constraint.stores_side_of_line else 1.0
        return _sets(
            forms.OFFSET, point + line_beside(writer, constraint, curve, point), value, gain
        )
    circle = writer.shape(curve, Circle)
    from_centre = writer.gap(point, circle)
    if writer.is_negligible(from_centre):
        return _sets(forms.COORDINATE, circle[2:], value)
    is_inside = from_centre < writer.variables.values[circle[2]]
    return _sets(forms.OFF_CIRCLE, point + circle, value, -1.0 if is_inside else 1.0)


def _from_circle_to_line(writer: Writer, constraint: Constraint) -> Equation:
    circle = writer.shape(constraint.first, Circle)
    slots = circle + line_beside(writer, constraint, constraint.second, circle)
    value = constraint.value
    if constraint.stores_side_of_line:
        cuts = bool(constraint.orientation & Orientation.Internal)
    elif writer.has(Change.UNSIGNED_SECANT):
        gap = float(writer.drawn(forms.LINE_GAP, slots))
        cuts = gap < 0 and not writer.is_negligible(gap)
    else:
        cuts = value < 0
    is_too_deep = cuts and _is_beyond_centre(writer, circle, abs(value))
    form = (
        forms.UNSIGNED_LINE_GAP
        if is_too_deep and not constraint.stores_side_of_line
        else forms.LINE_GAP
    )
    return _sets(form, slots, value, 1.0 if cuts == (value < 0) else -1.0)


def _is_beyond_centre(writer: Writer, circle: tuple[int, ...], depth: float) -> bool:
    """Whether a cut so deep would pass the circle's centre, from where FreeCAD measures back."""
    excess = depth - writer.variables.values[circle[2]]
    return excess > 0 and not writer.is_negligible(excess)


def between_circles(
    writer: Writer, first: Ref, second: Ref, value: float, orientation: int = 0
) -> Equation:
    """The gap between two circles, side by side or one within the other as they are drawn."""
    values = writer.variables.values
    circles = writer.shape(first, Circle), writer.shape(second, Circle)
    small, big = sorted(circles, key=lambda circle: values[circle[2]])
    centres_apart = writer.gap(big, small)
    are_concentric = writer.is_negligible(centres_apart)
    if _is_beyond_centre(writer, small, -value) and not (orientation or are_concentric):
        return _sets(forms.UNSIGNED_GAP, big + small, value)
    if centres_apart >= values[big[2]]:
        return _sets(forms.OUTER_GAP, big + small, value)
    if orientation & Orientation.Internal:
        small, big = circles
    elif orientation & Orientation.External:
        big, small = circles
    if not are_concentric:
        return _sets(forms.INNER_GAP, big + small, value)
    return _sets(forms.DIFFERENCE, (small[2], big[2]), value)
