"""What a constraint, or one of its equations, says: a clause such as "Edge3 is horizontal"."""

from collections.abc import Iterator

from ...sketch.constraints.angles import is_on_points_and_line
from ...sketch.constraints.relations import is_half_symmetric
from ...sketch.equations import Role
from ...sketch.geometry import Line
from ...sketch.kinds import Case, record
from ...sketch.model import H_AXIS, UNUSED, V_AXIS, Constraint, Kind, Ref, Sketch
from .wording import Wording


def _name(words: Wording, ref: Ref) -> str:
    """A vertex or edge as a sentence calls it. Empty for an unused reference."""
    return "" if ref.geo == UNUSED else words.point(ref)


def _edge(words: Wording, ref: Ref) -> str:
    """The name of the edge that a reference is, or is a vertex of."""
    return words.element(Ref(ref.geo))


def statement(words: Wording, number: int, role: Role = Role.WHOLE) -> str:
    """The clause for a whole constraint, or for its equation with this role."""
    constraint = words.sketch.constraints[number - 1]
    if is_half_symmetric(words.sketch, constraint):
        role = Role.MIDPOINT_ON_AXIS
    if role != Role.WHOLE and (part := _part(words, constraint, role)):
        return part
    return statement_with(words, number, constraint.value)


def statement_with(words: Wording, number: int, value: float) -> str:
    """The clause that a whole constraint would have with this value."""
    constraint = words.sketch.constraints[number - 1]
    clauses = record(constraint).clauses
    case = next((each for each in _cases(words.sketch, constraint) if each in clauses), None)
    if case is None:
        return words.say("{constraint} holds", constraint=words.constraint(number))
    name = _edge if case in ("edge", "own ends", "lines", "edges") else _name
    names = {key: name(words, ref) for key, ref in zip("abc", constraint.refs, strict=False)}
    if record(constraint).is_dimension:
        names["value"] = words.value(number, abs(value))
        names["signed"] = words.value(number, value)
    return words.fill(clauses[case], names)


def _cases(sketch: Sketch, constraint: Constraint) -> Iterator[Case]:
    """The keys to a kind's clauses that fit a constraint, the most particular first."""
    first, second = constraint.first, constraint.second
    if second.geo == UNUSED:
        yield "vertex" if first.pos else "edge"
        yield "edge"
        return
    if first.geo == second.geo:
        yield "own ends"
    if is_on_points_and_line(constraint):
        yield "points and line"
    if all(isinstance(sketch.element(ref.geo), Line) for ref in (first, second)):
        yield "lines"
    yield "edges"
    yield "pair"


def joint(words: Wording, number: int) -> str:
    """A clause such as "Edge1 joins Edge2", for a constraint that matters only as a joint."""
    first, second = words.sketch.constraints[number - 1].refs[:2]
    return words.say("{a} joins {b}", a=_edge(words, first), b=_edge(words, second))


def _part(words: Wording, constraint: Constraint, role: Role) -> str | None:
    """The clause for a constraint's equation with this role, or None if it has none of its own."""
    a, b, c = (_name(words, ref) for ref in (constraint.first, constraint.second, constraint.third))
    if constraint.kind == Kind.Symmetric:
        return _half_of_symmetry(words, constraint.third, role, a, b, c)
    if role == Role.X and constraint.second.pos:
        return words.say("{a} and {b} are one above the other", a=a, b=b)
    if role == Role.Y and constraint.second.pos:
        return words.say("{a} and {b} are level", a=a, b=b)
    if role == Role.ON_CURVE:
        return words.say("{a} lies on {b}", a=a, b=b)
    if role == Role.START_ON_LINE:
        return words.say("the start of {b} is in line with {a}", a=a, b=b)
    if role == Role.END_ON_LINE:
        return words.say("the end of {b} is in line with {a}", a=a, b=b)
    return None


def _half_of_symmetry(words: Wording, mirror: Ref, role: Role, a: str, b: str, c: str) -> str:
    """The clause for one of the two equations of a Symmetric of ``a`` and ``b`` about ``c``."""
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


def with_source(words: Wording, number: int, clause: str) -> str:
    """A clause with the user's name for its constraint, and the expression that sets it."""
    constraint = words.sketch.constraints[number - 1]
    said = {"clause": clause, "name": constraint.name, "expression": constraint.expression}
    if constraint.name and constraint.expression:
        return words.say("{clause} per “{name}” = “{expression}”", **said)
    if constraint.expression:
        return words.say("{clause} per “{expression}”", **said)
    return words.say("{clause} per “{name}”", **said) if constraint.name else clause
