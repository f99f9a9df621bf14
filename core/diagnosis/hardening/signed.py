"""The signed constraints that say what an unsigned one says, on the side that is drawn."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ...sketch import forms
from ...sketch.model import CENTRE, END, FIRST_EXTERNAL, ORIGIN, START, Constraint, Kind, Ref
from ...sketch.system import SketchAnalysis
from ..flips import is_unsigned_angle
from .fixed_angles import implying
from .uprights import Chord, Uprights

_COORDINATES = Kind.DistanceX, Kind.DistanceY
#: What an Angle may take the place of, the plainest first.
_DIRECTIONS = Kind.Horizontal, Kind.Vertical, Kind.Perpendicular, Kind.Parallel, Kind.PointOnObject


def signed_distances(analysis: SketchAnalysis, uprights: Uprights) -> dict[int, Constraint]:
    """DistanceX or DistanceY for each Distance that is measured along an axis.

    Their points stand in the order that keeps the value, so expressions need no change of sign.
    """
    system = analysis.system
    found = {}
    for number, rows in system.rows_of.items():
        old, equation = system.sketch.constraints[number - 1], system.equations[rows[0]]
        if old.kind != Kind.Distance or old.value <= 0:
            continue
        if equation.form is forms.DISTANCE:
            ends = old.refs if old.first.pos else [Ref(old.first.geo, pos) for pos in (START, END)]
            axis = uprights.axis_of(equation.slots)
        elif equation.form is forms.OFFSET:
            line = old.second.geo
            ends = [ORIGIN if FIRST_EXTERNAL < line < 0 else Ref(line, START), old.first]
            along = _axis_of_line(analysis, uprights, line)
            axis = None if along is None else 1 - along
        else:
            continue
        if axis is not None:
            tail, head = sorted(ends, key=lambda end: _coordinate(analysis, end, axis))
            found[number] = Constraint(_COORDINATES[axis], tail, head, value=old.value)
    return found


def signed_tangencies(analysis: SketchAnalysis) -> dict[int, Constraint]:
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
    found = {}
    for number, old in numbered:
        if old.kind == Kind.Tangent and not any(ref.pos for ref in old.refs):
            other, joint = joints.get(frozenset(ref.geo for ref in old.refs), (0, old))
            if frozenset((number, other)) in sets:
                found[number] = Constraint(Kind.Tangent, joint.first, joint.second)
                found[other] = replace(joint, active=False)
    return found


def _coordinate(analysis: SketchAnalysis, point: Ref, axis: int) -> float:
    if point == ORIGIN:
        return 0.0
    return float(analysis.position[analysis.system.variables.vertices[point][axis]])


def _axis_of_line(analysis: SketchAnalysis, uprights: Uprights, geo: int) -> int | None:
    """An upright external edge is taken to stay so, and so is a line between external points."""
    variables = analysis.system.variables
    chord = variables.shapes[geo]
    if (axis := uprights.axis_of(chord)) is not None:
        return axis
    ax, ay, bx, by = analysis.position[list(chord)]
    runs = [abs(bx - ax), abs(by - ay)]
    axis = runs.index(max(runs))
    external = [
        slots[1 - axis] for ref, slots in variables.vertices.items() if ref.geo <= FIRST_EXTERNAL
    ]
    is_traced = all(uprights.is_level_with(slot, external) for slot in chord[1 - axis :: 2])
    return axis if is_traced and min(runs) < 0.01 * analysis.system.tolerance else None


def signed_directions(
    analysis: SketchAnalysis, uprights: Uprights, geo: int
) -> Iterator[tuple[int, Constraint]]:
    """Angles that keep a line from turning round, each with the constraint that it replaces."""
    system = analysis.system
    chord = system.variables.shapes[geo]
    if uprights.axis_of(chord) is not None:
        angle = Constraint(Kind.Angle, Ref(geo), value=_turn(_vector(analysis, chord)))
        yield from ((number, angle) for number in _reasons(analysis, angle))
    for number, rows in system.rows_of.items():
        old, equation = system.sketch.constraints[number - 1], system.equations[rows[0]]
        if Ref(geo) in old.refs and is_unsigned_angle(old, equation):
            first, second = (_vector(analysis, system.variables.shapes[e.geo]) for e in old.refs)
            # FreeCAD's versions run some external lines in opposite ways.
            if min(old.first.geo, old.second.geo) > FIRST_EXTERNAL:
                value = _turn(second / first)
                yield number, Constraint(Kind.Angle, old.first, old.second, value=value)


def _vector(analysis: SketchAnalysis, chord: Chord) -> complex:
    ax, ay, bx, by = analysis.position[list(chord)]
    return complex(bx - ax, by - ay)


def _turn(vector: complex) -> float:
    """The nearest multiple of a right angle, from -90° to 180°."""
    quarters = round(math.atan2(vector.imag, vector.real) / (math.pi / 2))
    return ((quarters + 1) % 4 - 1) * math.pi / 2


def _reasons(analysis: SketchAnalysis, angle: Constraint) -> list[int]:
    """The relations of one row from which an angle follows. With it, any one follows in turn."""
    system = analysis.system
    constraints = system.sketch.constraints
    numbers = [
        number
        for number in implying(analysis, angle)
        if constraints[number - 1].kind in _DIRECTIONS and len(system.rows_of[number]) == 1
    ]

    def order(number: int) -> tuple[bool, int, int]:
        old = constraints[number - 1]
        return angle.first not in old.refs, _DIRECTIONS.index(old.kind), number

    return sorted(numbers, key=order)
