"""The ways to give up a constraint, or only a part of it.

Each replacement follows from what it replaces, whatever the dimensions are. So a repair never
forbids a shape that the sketch could take before.
"""

from collections.abc import Iterator

from ...sketch.geometry import Circle, Line
from ...sketch.model import (
    CENTRE,
    END,
    H_AXIS,
    ORIGIN,
    START,
    UNUSED,
    V_AXIS,
    Constraint,
    Kind,
    Ref,
    Sketch,
)
from .edits import Edit
from .intent import Intent


def removal(intent: Intent, number: int) -> Edit:
    return Edit("reference" if intent.is_worth_showing(number) else "remove", (number,))


def weakenings(intent: Intent, number: int) -> Iterator[Edit]:
    """The edits that keep less of a constraint, the most natural first.

    The halves of a Coincident hang on the dependency, and have a module of their own.
    """
    yield removal(intent, number)
    constraint = intent.sketch.constraints[number - 1]
    if constraint.kind == Kind.Symmetric:
        for part, using in _of_symmetry(intent, constraint):
            yield Edit("remove", (number,), (part,), using)
        return
    parts: Iterator[Constraint] = iter(())
    if constraint.kind in (Kind.Tangent, Kind.Perpendicular) and constraint.third.geo == UNUSED:
        parts = _of_meeting(intent.sketch, constraint)
    for part in parts:
        yield Edit("remove", (number,), (part,))


def one_coordinate(sketch: Sketch, a: Ref, b: Ref) -> Iterator[Constraint]:
    """Constraints that say half of what Coincident says of two points."""
    for point, other in ((a, b), (b, a)):
        if point.geo < 0 or point.geo == other.geo:
            continue
        if other == ORIGIN:
            yield Constraint(Kind.PointOnObject, point, Ref(H_AXIS))
            yield Constraint(Kind.PointOnObject, point, Ref(V_AXIS))
        elif other.pos in (START, END) and isinstance(sketch.element(other.geo), Line | Circle):
            yield Constraint(Kind.PointOnObject, point, Ref(other.geo))
    yield Constraint(Kind.Horizontal, a, b)
    yield Constraint(Kind.Vertical, a, b)


def _of_meeting(sketch: Sketch, constraint: Constraint) -> Iterator[Constraint]:
    kind, a, b = constraint.kind, constraint.first, constraint.second
    edges = Ref(a.geo), Ref(b.geo)
    are_lines = all(isinstance(sketch.element(ref.geo), Line) for ref in edges)
    if not a.pos:
        if are_lines and kind == Kind.Tangent:
            yield Constraint(Kind.Parallel, a, b)
            for point, line in ((b, a), (a, b)):
                for pos in (START, END):
                    yield Constraint(Kind.PointOnObject, Ref(point.geo, pos), line)
        return
    if are_lines:
        yield Constraint(Kind.Parallel if kind == Kind.Tangent else kind, *edges)
    else:
        yield Constraint(kind, *edges, a)
    yield Constraint(Kind.Coincident if b.pos else Kind.PointOnObject, a, b)
    if b.pos:
        yield Constraint(kind, a, edges[1])
        yield Constraint(kind, b, edges[0])


def _of_symmetry(
    intent: Intent, constraint: Constraint
) -> Iterator[tuple[Constraint, tuple[int, ...]]]:
    a, b, mirror = constraint.first, constraint.second, constraint.third
    chords = list(_curves_between(intent, a, b, Line))
    if mirror.pos:
        for chord, using in chords:
            yield Constraint(Kind.PointOnObject, mirror, chord), using
        for left, left_using in _curves_between(intent, a, mirror, Line):
            for right, right_using in _curves_between(intent, mirror, b, Line):
                yield Constraint(Kind.Equal, left, right), left_using + right_using
                yield Constraint(Kind.Parallel, left, right), left_using + right_using
        return
    if upright := intent.upright(mirror):
        across = Kind.Horizontal if upright[0] == Kind.Vertical else Kind.Vertical
        for chord, using in chords:
            yield Constraint(across, chord), using + upright[1]
        yield Constraint(across, a, b), upright[1]
    for chord, using in chords:
        yield Constraint(Kind.Perpendicular, chord, mirror), using
    for arc, using in _curves_between(intent, a, b, Circle):
        yield Constraint(Kind.PointOnObject, Ref(arc.geo, CENTRE), mirror), using


def _curves_between(
    intent: Intent, a: Ref, b: Ref, kind: type
) -> Iterator[tuple[Ref, tuple[int, ...]]]:
    """The curves of a kind that run from one point to another, and the joints that put them so."""
    at_b = intent.joined(b)
    for end, using in intent.joined(a).items():
        other = Ref(end.geo, START + END - end.pos)
        is_end = end.geo >= 0 and end.pos in (START, END)
        if is_end and other in at_b and isinstance(intent.sketch.element(end.geo), kind):
            yield Ref(end.geo), using + at_b[other]
