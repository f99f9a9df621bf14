"""Swaps: edits that put a signed constraint in the place of an unsigned one that says the same.

The new constraint holds the side that is drawn, so the mirror image is no solution any more.
"""

import cmath
import math
from collections.abc import Container, Iterator
from dataclasses import replace

from ...numerics.arrays import largest, trimmed
from ...numerics.tolerances import NEW_ROW
from ...sketch import forms
from ...sketch.additions import Additions
from ...sketch.geometry import Line
from ...sketch.graphs.levels import Levels
from ...sketch.joints import JoinedVertices
from ...sketch.kinds import record
from ...sketch.layout import Layout
from ...sketch.model import CENTRE, END, FIRST_EXTERNAL, ORIGIN, START, Constraint, Kind, Ref
from ...sketch.system import SketchAnalysis
from ...trials import Added, Edit, analysed, combined, excerpt
from ..flips import is_unsigned_angle

_COORDINATES = Kind.DistanceX, Kind.DistanceY
#: What an Angle may take the place of, the plainest first.
_DIRECTIONS = Kind.Horizontal, Kind.Vertical, Kind.Perpendicular, Kind.Parallel, Kind.PointOnObject
#: An external line counts as upright if it slants by less than this share of the tolerance.
_UPRIGHT = 0.01
#: A chord: the slots of the x and y of one point, and of another.
Chord = tuple[int, ...]


def lasting_levels(analysis: SketchAnalysis) -> Levels:
    """The coordinates that stay equal whatever the dimensions and the external geometry do."""
    system = analysis.system
    layout = Layout(system, analysis.position)
    levels = Levels(layout, range(len(system.equations)), external_may_move=True)
    levels.deduce_further()
    return levels


def axis_along(levels: Levels, chord: Chord) -> int | None:
    """0 for a chord that the relations hold along X, 1 along Y, and None if it can turn."""
    level = levels.upright_axis(chord[0], chord[2])
    return None if level is None else 1 - level


def _swap(number: int, new: Constraint) -> Edit:
    """The edit that puts a new constraint in the place of an old one."""
    return Edit(remove={number}, add=[Added(new, replaces=number)])


def signed_distances(analysis: SketchAnalysis, levels: Levels) -> Edit:
    """DistanceX or DistanceY for each Distance that is measured along an axis.

    Their points stand in the order that keeps the value, so expressions need no change of sign.
    """
    system = analysis.system
    swaps: list[Edit] = []
    for number, rows in system.rows_of.items():
        old, equation = system.sketch.constraints[number - 1], system.equations[rows[0]]
        if old.kind != Kind.Distance or old.value <= 0:
            continue
        if equation.form is forms.DISTANCE:
            ends = old.refs if old.first.pos else [Ref(old.first.geo, pos) for pos in (START, END)]
            axis = axis_along(levels, equation.slots)
        elif equation.form is forms.OFFSET:
            line = old.second.geo
            ends = [ORIGIN if FIRST_EXTERNAL < line < 0 else Ref(line, START), old.first]
            along = _axis_of_line(analysis, levels, line)
            axis = None if along is None else 1 - along
        else:
            continue
        if axis is not None:
            tail, head = sorted(ends, key=lambda end: _coordinate(analysis, end, axis))
            swaps.append(_swap(number, Constraint(_COORDINATES[axis], tail, head, value=old.value)))
    return combined(swaps)


def signed_tangencies(analysis: SketchAnalysis) -> Edit:
    """Endpoint tangency for each edge tangency at a joint. The joint's own constraint goes."""
    numbered = [(n, c) for n, c in enumerate(analysis.system.sketch.constraints, 1) if c.in_force]
    joints = {
        frozenset(ref.geo for ref in each.refs): (number, each)
        for number, each in numbered
        if each.kind in (Kind.Coincident, Kind.PointOnObject)
        and CENTRE not in (each.first.pos, each.second.pos)
    }
    singular = (each for each in analysis.stresses if each.hidden_rows)
    sets = set(map(analysis.constraints_of, singular))
    swaps: list[Edit] = []
    for number, old in numbered:
        if old.kind == Kind.Tangent and not any(ref.pos for ref in old.refs):
            other, joint = joints.get(frozenset(ref.geo for ref in old.refs), (0, old))
            if frozenset((number, other)) in sets:
                tangency = Constraint(Kind.Tangent, joint.first, joint.second)
                swaps += _swap(number, tangency), Edit(remove={other})
    return combined(swaps)


def _coordinate(analysis: SketchAnalysis, point: Ref, axis: int) -> float:
    """A point's x (``axis`` 0) or y (1)."""
    if point == ORIGIN:
        return 0.0
    return float(analysis.position[analysis.system.variables.vertices[point][axis]])


def _axis_of_line(analysis: SketchAnalysis, levels: Levels, geo: int) -> int | None:
    """As ``axis_along``, for a line that a distance is measured from.

    An upright external edge is taken to stay so, and so is a line between external points.
    """
    variables = analysis.system.variables
    chord = variables.shapes[geo]
    if (axis := axis_along(levels, chord)) is not None:
        return axis
    ax, ay, bx, by = analysis.position[list(chord)]
    runs = [abs(bx - ax), abs(by - ay)]
    axis = runs.index(max(runs))
    external = {
        levels.find(slots[1 - axis])
        for ref, slots in variables.vertices.items()
        if ref.geo <= FIRST_EXTERNAL
    }
    is_traced = all(levels.find(slot) in external for slot in chord[1 - axis :: 2])
    return axis if is_traced and min(runs) < _UPRIGHT * analysis.system.tolerance else None


def signed_directions(analysis: SketchAnalysis, levels: Levels, geo: int) -> Iterator[Edit]:
    """Swaps for an Angle that keeps a line from turning round, the plainest first."""
    system = analysis.system
    chord = system.variables.shapes[geo]
    if axis_along(levels, chord) is not None:
        angle = Constraint(Kind.Angle, Ref(geo), value=_right_angle(_vector(analysis, chord)))
        yield from (_swap(number, angle) for number in _replaceable_directions(analysis, angle))
    for number, rows in system.rows_of.items():
        old, equation = system.sketch.constraints[number - 1], system.equations[rows[0]]
        if Ref(geo) in old.refs and is_unsigned_angle(old, equation):
            first, second = (_vector(analysis, system.variables.shapes[e.geo]) for e in old.refs)
            # FreeCAD's versions run some external lines in opposite ways.
            if min(old.first.geo, old.second.geo) > FIRST_EXTERNAL:
                value = _right_angle(second / first)
                yield _swap(number, Constraint(Kind.Angle, old.first, old.second, value=value))


def _vector(analysis: SketchAnalysis, chord: Chord) -> complex:
    """The vector from a chord's first point to its second."""
    ax, ay, bx, by = analysis.position[list(chord)]
    return complex(bx - ax, by - ay)


def _right_angle(vector: complex) -> float:
    """The multiple of a right angle that is nearest to a vector's direction, from -90° to 180°."""
    quarters = round(math.atan2(vector.imag, vector.real) / (math.pi / 2))
    return ((quarters + 1) % 4 - 1) * math.pi / 2


def _replaceable_directions(analysis: SketchAnalysis, angle: Constraint) -> list[int]:
    """The relations of one row from which an angle follows. With it, any one follows in turn."""
    system = analysis.system
    constraints = system.sketch.constraints
    numbers = [
        number
        for number in _implying(analysis, angle)
        if constraints[number - 1].kind in _DIRECTIONS and len(system.rows_of[number]) == 1
    ]

    def order(number: int) -> tuple[bool, int, int]:
        old = constraints[number - 1]
        return angle.first not in old.refs, _DIRECTIONS.index(old.kind), number

    return sorted(numbers, key=order)


def equal_lines(analysis: SketchAnalysis, geo: int) -> list[int]:
    """The geometry ids of a line and of all that Equal ties to it."""
    constraints = analysis.system.sketch.constraints
    pairs = [
        {c.first.geo, c.second.geo} for c in constraints if c.in_force and c.kind == Kind.Equal
    ]
    found = [geo]
    for line in found:
        found += sorted(
            {other for pair in pairs if line in pair for other in pair}.difference(found)
        )
    return [line for line in found if line >= 0]


def signed_corners(analysis: SketchAnalysis, geo: int, own: Container[int]) -> Iterator[Edit]:
    """Swaps for an Angle at an end of a line, where the relations fix it, as in a regular polygon.

    The dimensions in ``own`` are angles of this kind already, which nobody will edit.
    """
    sketch = analysis.system.sketch
    joined = JoinedVertices(sketch)
    for end in (Ref(geo, END), Ref(geo, START)):
        for other in joined.at(end):
            if other.geo >= 0 and other.geo != geo and isinstance(sketch.geometry[other.geo], Line):
                turn = cmath.phase(_leaving(analysis, other) / _leaving(analysis, end))
                value = math.radians(round(math.degrees(abs(turn)), 7))
                legs = (end, other) if turn > 0 else (other, end)
                angle = Constraint(Kind.Angle, legs[0], legs[1], value=value)
                yield from (
                    _swap(number, angle) for number in _replaceable_by_corner(analysis, angle, own)
                )


def _implying(analysis: SketchAnalysis, angle: Constraint) -> frozenset[int]:
    """The constraints from which an angle follows to first order; none if it does not."""
    system, echelon = analysis.system, analysis.here.echelon
    (addition,) = Additions(system, analysis.position).linearised([angle])
    left, steps = echelon.reduce(addition.rows[0])
    if largest(left) > NEW_ROW or not steps:
        return frozenset()
    return system.constraints_of(trimmed(echelon.combination(steps), NEW_ROW))


def _leaving(analysis: SketchAnalysis, end: Ref) -> complex:
    """The vector along a line, away from one of its ends."""
    along = _vector(analysis, analysis.system.variables.shapes[end.geo])
    return along if end.pos == START else -along


def _replaceable_by_corner(
    analysis: SketchAnalysis, angle: Constraint, own: Container[int]
) -> list[int]:
    """The Equals and PointOnObjects from which an angle follows, if no edit can change it."""
    sketch = analysis.system.sketch
    reasons = {
        number: sketch.constraints[number - 1] for number in sorted(_implying(analysis, angle))
    }
    for number, reason in reasons.items():
        is_input = record(reason).is_dimension and number not in own
        if is_input or any(ref.geo <= FIRST_EXTERNAL for ref in reason.refs):
            return []
    numbers = [
        number
        for number, reason in reasons.items()
        if reason.kind in (Kind.Equal, Kind.PointOnObject)
        and isinstance(sketch.element(reason.second.geo), Line)
    ]
    numbers.sort(key=lambda number: reasons[number].kind != Kind.Equal)
    if not numbers:
        return []
    # An angle at its extreme follows to first order, and no further.
    both = excerpt(analysis, [*reasons.values(), angle])
    after, before = analysed(both), analysed(replace(both, constraints=both.constraints[:-1]))
    is_fixed = after is not None and before is not None and after.dof == before.dof
    return numbers if is_fixed else []
