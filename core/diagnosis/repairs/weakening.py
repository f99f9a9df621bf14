"""The ways to give up a constraint, or only a part of it.

Each replacement follows from what it replaces, whatever the dimensions are. So a repair never
forbids a shape that the sketch could take before.
"""

from collections.abc import Container, Iterable, Iterator

from ...numerics.tolerances import SIGNIFICANT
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
from ...sketch.outline import location
from ...trials import (
    Added,
    Edit,
)
from .intent import JOINT_WEIGHT, DesignIntent
from .steps import RepairStep, replacement

#: A half of a Coincident scores the sine of its angle to spare, and this if it turns along.
_TURNING_BONUS = 0.4


def removal(intent: DesignIntent, number: int, adding: Iterable[Constraint] = ()) -> RepairStep:
    """The step that takes a constraint out of force: as a reference, if that is worth showing."""
    add = list(map(Added, adding))
    if intent.is_worth_showing(number):
        return RepairStep(Edit(make_reference={number}, add=add))
    return RepairStep(Edit(remove={number}, add=add))


def weakenings(intent: DesignIntent, number: int) -> Iterator[RepairStep]:
    """The steps that remove a constraint or keep only a part of it, the most natural first.

    For a Coincident the best part depends on the dependency: see ``coincident_halves``.
    """
    yield removal(intent, number)
    constraint = intent.sketch.constraints[number - 1]
    if constraint.kind == Kind.Symmetric:
        for part, using in _parts_of_symmetry(intent, constraint):
            yield replacement(number, [part], using)
        return
    if constraint.kind in (Kind.Tangent, Kind.Perpendicular) and constraint.third.geo == UNUSED:
        for part in _parts_of_tangency(intent.sketch, constraint):
            yield replacement(number, [part])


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


def _parts_of_tangency(sketch: Sketch, constraint: Constraint) -> Iterator[Constraint]:
    """The weaker constraints that follow from a Tangent or a Perpendicular between two curves."""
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


def _parts_of_symmetry(
    intent: DesignIntent, constraint: Constraint
) -> Iterator[tuple[Constraint, tuple[int, ...]]]:
    """The weaker constraints that follow from a Symmetric, each with the others that it needs."""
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
    intent: DesignIntent, a: Ref, b: Ref, kind: type
) -> Iterator[tuple[Ref, tuple[int, ...]]]:
    """The curves of a kind that run from one point to another, and the joints that put them so."""
    at_b = intent.joined(b)
    for end, using in intent.joined(a).items():
        other = Ref(end.geo, START + END - end.pos)
        is_end = end.geo >= 0 and end.pos in (START, END)
        if is_end and other in at_b and isinstance(intent.sketch.element(end.geo), kind):
            yield Ref(end.geo), using + at_b[other]


def coincident_halves(intent: DesignIntent, number: int, implied: complex) -> list[RepairStep]:
    """The steps that keep half of a Coincident, those that outlast the largest edits first.

    The rest of the sketch holds the two points together along the direction ``implied``. A half
    holds them along another, and fails when edits have turned the two into one. So the best is
    square to the implied direction, and better still turns with the sketch, as a line does and the
    axes do not.
    """
    sketch = intent.sketch
    joint = sketch.constraints[number - 1]
    halves = one_coordinate(sketch, joint.first, joint.second)
    steps = [replacement(number, [half]) for half in halves]
    implied /= abs(implied)
    if min(abs(implied.real), abs(implied.imag)) > SIGNIFICANT:
        steps += _on_joined_lines(intent, number)

    def worth(step: RepairStep) -> float:
        (half,) = step.added
        spare = abs((_normal(sketch, half).conjugate() * implied).imag)
        is_on_curve = half.kind == Kind.PointOnObject and half.second.geo not in (H_AXIS, V_AXIS)
        turns = is_on_curve and spare > _TURNING_BONUS
        return round(spare + _TURNING_BONUS * turns, 3)

    return sorted(steps, key=worth, reverse=True)


def _on_joined_lines(intent: DesignIntent, number: int) -> list[RepairStep]:
    """The steps that replace a Coincident by putting one point on a line that ends at the other."""
    joint = intent.sketch.constraints[number - 1]
    return [
        replacement(number, [Constraint(Kind.PointOnObject, point, Ref(end.geo))], using)
        for point, other in (joint.refs, joint.refs[::-1])
        for end, using in intent.joined(other, {number}).items()
        if using and point.geo >= 0 and end.geo != point.geo and end.pos in (START, END)
        if isinstance(intent.sketch.element(end.geo), Line)
    ]


def _normal(sketch: Sketch, half: Constraint) -> complex:
    """The direction along which a half holds its point."""
    if half.kind != Kind.PointOnObject:
        return 1j if half.kind == Kind.Horizontal else 1
    curve = sketch.element(half.second.geo)
    if isinstance(curve, Line):
        normal = 1j * (complex(*curve.end) - complex(*curve.start))
    else:
        places = (
            location(sketch, ref) or (0, 0) for ref in (half.first, Ref(half.second.geo, CENTRE))
        )
        point, centre = (complex(*place) for place in places)
        normal = point - centre
    return normal / (abs(normal) or 1.0)


def last_resorts(
    intent: DesignIntent, numbers: Iterable[int], unmet: Container[int]
) -> Iterator[RepairStep]:
    """The steps that give up a whole constraint, where none ends a dependency and keeps all else.

    Light constraints come first, then those with an expression, then joints. In each class, one
    that the drawing breaks (``unmet``) comes first.
    """
    constraints = intent.sketch.constraints

    def cost(number: int) -> tuple[int, bool, int, int]:
        weight = intent.weight(number)
        holds = number not in unmet
        loss = 1 if constraints[number - 1].expression else 2 * (holds and weight >= JOINT_WEIGHT)
        return loss, holds, weight, -number

    for number in sorted(filter(intent.is_removable, numbers), key=cost):
        if constraints[number - 1].expression:
            yield RepairStep(Edit(remove={number}))
        else:
            opens = number not in unmet and intent.opens_profile(number)
            yield removal(intent, number)._replace(frees=True, opens=opens)
