"""What a constraint, or one of its equations, says: a clause such as "Edge3 is horizontal"."""

from ..sketch.constraints.angles import is_on_points_and_line
from ..sketch.constraints.relations import is_half_symmetric
from ..sketch.equations import Role
from ..sketch.geometry import Circle, Line
from ..sketch.model import CENTRE, H_AXIS, UNUSED, V_AXIS, Constraint, Kind, Ref
from .wording import Wording


def _name(words: Wording, ref: Ref) -> str:
    if ref.geo == UNUSED:
        return ""
    if ref.pos == CENTRE and isinstance(words.sketch.element(ref.geo), Circle):
        return words.say("the centre of {element}", element=words.element(Ref(ref.geo)))
    return words.element(ref)


def _edge(words: Wording, ref: Ref) -> str:
    return words.element(Ref(ref.geo))


def statement(words: Wording, number: int, role: Role = Role.WHOLE) -> str:
    """The clause for a whole constraint, or for its equation with this role."""
    constraint = words.sketch.constraints[number - 1]
    if is_half_symmetric(words.sketch, constraint):
        role = Role.MIDPOINT_ON_AXIS
    if role != Role.WHOLE and (part := _part(words, constraint, role)):
        return part
    value = words.value(number, abs(constraint.value))
    return (
        _relation(words, constraint)
        or _dimension(words, constraint, value)
        or words.say("{constraint} holds", constraint=words.constraint(number))
    )


def joint(words: Wording, number: int) -> str:
    """The clause for a constraint that takes part only by joining two curves."""
    first, second = words.sketch.constraints[number - 1].refs[:2]
    return words.say("{a} joins {b}", a=_edge(words, first), b=_edge(words, second))


def _part(words: Wording, constraint: Constraint, role: Role) -> str | None:
    a, b, c = (_name(words, ref) for ref in (constraint.first, constraint.second, constraint.third))
    if constraint.kind == Kind.Symmetric:
        return _half_of_symmetry(words, constraint.third, role, a, b, c)
    if role == Role.DIRECTION:
        return _relation(words, constraint)
    if role == Role.X and constraint.second.pos:
        return words.say("{a} and {b} have the same X", a=a, b=b)
    if role == Role.Y and constraint.second.pos:
        return words.say("{a} and {b} have the same Y", a=a, b=b)
    if role == Role.ON_CURVE:
        return words.say("{a} lies on {b}", a=a, b=b)
    if role == Role.START_ON_LINE:
        return words.say("the start of {b} is in line with {a}", a=a, b=b)
    if role == Role.END_ON_LINE:
        return words.say("the end of {b} is in line with {a}", a=a, b=b)
    return None


def _half_of_symmetry(words: Wording, mirror: Ref, role: Role, a: str, b: str, c: str) -> str:
    if role == Role.X:
        return words.say("{c} is midway between {a} and {b} in X", a=a, b=b, c=c)
    if role == Role.Y:
        return words.say("{c} is midway between {a} and {b} in Y", a=a, b=b, c=c)
    if role == Role.MIDPOINT_ON_AXIS:
        return words.say("{a} and {b} are equally far from {c}", a=a, b=b, c=c)
    if mirror.geo == V_AXIS:
        return words.say("{a} and {b} are level", a=a, b=b)
    if mirror.geo == H_AXIS:
        return words.say("{a} and {b} are one above the other", a=a, b=b)
    return words.say("{a} and {b} face each other squarely across {c}", a=a, b=b, c=c)


def _relation(words: Wording, constraint: Constraint) -> str | None:
    first, second, kind = constraint.first, constraint.second, constraint.kind
    a, b, c = (_name(words, ref) for ref in (first, second, constraint.third))
    if kind == Kind.Horizontal:
        if b:
            return words.say("{a} and {b} are level", a=a, b=b)
        return words.say("{a} is horizontal", a=a)
    if kind == Kind.Vertical:
        if b:
            return words.say("{a} and {b} are one above the other", a=a, b=b)
        return words.say("{a} is vertical", a=a)
    if kind == Kind.Coincident:
        return words.say("{a} coincides with {b}", a=a, b=b)
    if kind == Kind.PointOnObject:
        return words.say("{a} lies on {b}", a=a, b=b)
    if kind == Kind.Symmetric:
        return words.say("{a} and {b} are mirror images about {c}", a=a, b=b, c=c)
    if kind == Kind.Perpendicular and is_on_points_and_line(constraint):
        return words.say("the line from {a} to {b} is perpendicular to {c}", a=a, b=b, c=c)
    if not b:
        return None
    a, b = _edge(words, first), _edge(words, second)
    are_lines = all(isinstance(words.sketch.element(ref.geo), Line) for ref in (first, second))
    if kind == Kind.Parallel:
        return words.say("{a} is parallel to {b}", a=a, b=b)
    if kind == Kind.Perpendicular:
        return words.say("{a} is perpendicular to {b}", a=a, b=b)
    if kind == Kind.Tangent:
        if are_lines:
            return words.say("{a} is in line with {b}", a=a, b=b)
        return words.say("{a} is tangent to {b}", a=a, b=b)
    if kind == Kind.Equal:
        if are_lines:
            return words.say("{a} is as long as {b}", a=a, b=b)
        return words.say("{a} has the same radius as {b}", a=a, b=b)
    if kind == Kind.InternalAlignment:
        return words.say("{a} is part of {b}", a=a, b=b)
    return None


def _dimension(words: Wording, constraint: Constraint, value: str) -> str | None:
    first, second, kind = constraint.first, constraint.second, constraint.kind
    a, b = _name(words, first), _name(words, second)
    if kind == Kind.Radius:
        return words.say("{a} has a radius of {value}", a=_edge(words, first), value=value)
    if kind == Kind.Diameter:
        return words.say("{a} has a diameter of {value}", a=_edge(words, first), value=value)
    if kind == Kind.SnellsLaw:
        a, c = _edge(words, first), _edge(words, constraint.third)
        return words.say("{c} refracts {a} by a ratio of {value}", a=a, c=c, value=value)
    if kind == Kind.Distance:
        if b:
            return words.say("{a} is {value} from {b}", a=a, b=b, value=value)
        return words.say("{a} is {value} long", a=a, value=value)
    if kind == Kind.Angle:
        if b:
            a, b = _edge(words, first), _edge(words, second)
            return words.say("{a} meets {b} at {value}", a=a, b=b, value=value)
        return words.say("the angle of {a} is {value}", a=a, value=value)
    if kind not in (Kind.DistanceX, Kind.DistanceY):
        return None
    axis = "X" if kind == Kind.DistanceX else "Y"
    if b and first.geo != second.geo:
        return words.say("{a} is {value} from {b} in {axis}", a=a, b=b, value=value, axis=axis)
    if not b and first.pos:
        signed = words.length(constraint.value)
        return words.say("{a} is at {axis} = {value}", a=a, value=signed, axis=axis)
    return words.say("{a} spans {value} in {axis}", a=_edge(words, first), value=value, axis=axis)
