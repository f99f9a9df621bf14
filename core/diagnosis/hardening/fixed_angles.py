"""Angles that the relations fix whatever the dimensions are, as in a regular polygon.

Such an Angle has a sign, and can replace an Equal or PointOnObject from which it follows.
"""

import cmath
import math
from collections.abc import Container, Iterator
from dataclasses import replace

from ...numerics.arrays import largest, trimmed
from ...numerics.tolerances import NEW_ROW
from ...sketch.additions import Additions
from ...sketch.geometry import Line
from ...sketch.joints import JoinedVertices
from ...sketch.kinds import record
from ...sketch.model import END, FIRST_EXTERNAL, START, Constraint, Kind, Ref
from ...sketch.system import SketchAnalysis
from ..repairs import analysed, excerpt


def equal_lines(analysis: SketchAnalysis, geo: int) -> list[int]:
    """A line, and all that Equal ties to it."""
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


def fixed_corners(
    analysis: SketchAnalysis, geo: int, own: Container[int]
) -> Iterator[tuple[int, Constraint]]:
    """Angles at the ends of a line, each with a constraint that it can replace.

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
                yield from ((number, angle) for number in _replaceable(analysis, angle, own))


def implying(analysis: SketchAnalysis, angle: Constraint) -> frozenset[int]:
    """The constraints from which an angle follows to first order; none if it does not."""
    system, echelon = analysis.system, analysis.here.echelon
    (addition,) = Additions(system, analysis.position).linearised([angle])
    left, steps = echelon.reduce(addition.rows[0])
    if largest(left) > NEW_ROW or not steps:
        return frozenset()
    return system.constraints_of(trimmed(echelon.combination(steps), NEW_ROW))


def _leaving(analysis: SketchAnalysis, end: Ref) -> complex:
    ax, ay, bx, by = analysis.position[list(analysis.system.variables.shapes[end.geo])]
    return complex(bx - ax, by - ay) * (1 if end.pos == START else -1)


def _replaceable(analysis: SketchAnalysis, angle: Constraint, own: Container[int]) -> list[int]:
    sketch = analysis.system.sketch
    reasons = {
        number: sketch.constraints[number - 1] for number in sorted(implying(analysis, angle))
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
