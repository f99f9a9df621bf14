"""Whether the distance or angle between two elements is already determined, and by what.

It is if a dimension on it would remove no freedom. A full analysis with that dimension says so even
where a first derivative cannot, such as for a length that is at its least.
"""

import cmath
import math
import random
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...dependence.analysis import analyse
from ...dependence.dependent_sets import DependentSet, forcing_constraints
from ...dependence.verdicts import Stress
from ...numerics.arrays import Row, trimmed
from ...numerics.echelon import Echelon
from ...numerics.tolerances import TOLERANCE
from ...sketch.geometry import BSpline, Line, Point, Unknown
from ...sketch.model import (
    CENTRE,
    EDGE,
    END,
    H_AXIS,
    START,
    V_AXIS,
    Constraint,
    Kind,
    Ref,
    Sketch,
    vertex_positions,
)
from ...sketch.outline import location
from ...sketch.sentences import strung
from ...sketch.system import SketchAnalysis, System
from ..words.wording import Wording
from .construction import PivotRow, pivot_rows

#: Beyond this, finding just the constraints that force a special position takes too long.
_MOST_ROWS_FOR_SECOND_ORDER = 200


@dataclass(frozen=True)
class Determination:
    """Whether a distance or angle is already determined, its value, and by what."""

    #: None where the two elements have no distance or angle to measure.
    determined: bool | None
    text: str
    quantity: Literal["distance", "angle"] = "distance"
    #: In millimetres or degrees.
    value: float = 0.0
    #: The constraints that determine it.
    constraints: tuple[int, ...] = ()


def determination(
    words: Wording, analysis: SketchAnalysis, first: Ref, second: Ref
) -> Determination:
    """Whether the distance from a vertex or centre, or the angle of two lines, is determined.

    Of two lines that must stay parallel, it is their distance.
    """
    sketch = analysis.system.variables.sketch_at(analysis.position)
    a, b = (_measurable(sketch, ref, analysis.system.tolerance) for ref in (first, second))
    if a is None or b is None:
        name = words.element(first if a is None else second)
        text = words.say(
            "{element} is not a vertex, a line of some length or a curve with a centre.",
            element=name,
        )
        return Determination(None, text)
    if a == b:
        return Determination(None, words.say("Select two different elements."))
    names = [
        words.element(ref) if ref.pos else words.point(at) for ref, at in ((first, a), (second, b))
    ]
    with np.errstate(all="ignore"):
        if a.pos or b.pos:
            return _distance(words, analysis, sketch, *((a, b) if a.pos else (b, a)), names)
        turn = cmath.phase(_chord(sketch, b) / _chord(sketch, a))
        by = _determining_constraints(analysis, sketch, [Constraint(Kind.Angle, a, b, value=turn)])
        angle = min(abs(turn), math.pi - abs(turn))
        if by is not None and angle < TOLERANCE:
            return _distance(words, analysis, sketch, Ref(b.geo, START), a, names, by)
    what = words.say("The angle between {a} and {b}", a=names[0], b=names[1])
    text = _sentence(words, what, words.angle(angle), by)
    return Determination(
        by is not None, text, "angle", math.degrees(angle), tuple(sorted(by or ()))
    )


def _measurable(sketch: Sketch, ref: Ref, shortest: float) -> Ref | None:
    """The vertex or line to measure from, for a selected element. None if it has neither."""
    element = sketch.element(ref.geo)
    if element is None or isinstance(element, Unknown):
        return None
    if isinstance(element, Point):
        return Ref(ref.geo, START)
    if ref.pos != EDGE:
        return ref if ref.pos in vertex_positions(element) else None
    if isinstance(element, Line):
        is_long = ref.geo in (H_AXIS, V_AXIS) or math.dist(element.start, element.end) > shortest
        return ref if is_long else None
    return None if isinstance(element, BSpline) else Ref(ref.geo, CENTRE)


def _place(sketch: Sketch, ref: Ref) -> complex:
    return complex(*location(sketch, ref) or (math.nan, math.nan))


def _chord(sketch: Sketch, line: Ref) -> complex:
    return _place(sketch, Ref(line.geo, END)) - _place(sketch, Ref(line.geo, START))


def _distance(
    words: Wording,
    analysis: SketchAnalysis,
    sketch: Sketch,
    point: Ref,
    other: Ref,
    names: list[str],
    parallel_by: set[int] | None = None,
) -> Determination:
    """Whether the distance from a point to another point or to a line is determined.

    ``parallel_by`` are the constraints that keep the point's own line parallel to that line.
    """
    arm = _place(sketch, point) - _place(sketch, Ref(other.geo, other.pos or START))
    if other.pos:
        value = abs(arm)
    else:
        chord = _chord(sketch, other)
        value = abs((arm / chord).imag) * abs(chord)
    probes = [Constraint(Kind.Distance, point, other, value=value)]
    if other.pos and value <= analysis.system.tolerance:
        probes = [Constraint(kind, point, other) for kind in (Kind.Horizontal, Kind.Vertical)]
    by = _determining_constraints(analysis, sketch, probes)
    what = words.say("The distance between {a} and {b}", a=names[0], b=names[1])
    if by is not None:
        by |= parallel_by or set()
    text = _sentence(words, what, words.length(value), by)
    if parallel_by and by is None:
        constraints = words.constraints(sorted(parallel_by))
        text = strung(
            [text, words.say("They are kept parallel by {constraints}.", constraints=constraints)]
        )
    return Determination(by is not None, text, "distance", value, tuple(sorted(by or ())))


def _sentence(words: Wording, what: str, value: str, by: set[int] | None) -> str:
    """Say that a quantity is free, if ``by`` is None, or which constraints determine it."""
    if by is None:
        return words.say("{what} is free. It is {value} now.", what=what, value=value)
    if not by:
        return words.say("{what} is {value}, whatever the constraints.", what=what, value=value)
    # Joints are the least news, so they are the ones to be cut from a long list.
    constraints = words.sketch.constraints
    order = sorted(by, key=lambda n: (constraints[n - 1].kind == Kind.Coincident, n))
    return words.say(
        "{what} is already determined: it is {value}, through {constraints}.",
        what=what,
        value=value,
        constraints=words.constraints(order),
    )


def _determining_constraints(
    analysis: SketchAnalysis, sketch: Sketch, probes: list[Constraint]
) -> set[int] | None:
    """The constraints from which the probes follow, or None if they do not."""
    probed = analyse(System(replace(sketch, constraints=(*sketch.constraints, *probes))))
    if probed.dof < analysis.dof:
        return None
    # The probed system may have further constant slots. Its own come in the same order.
    slot_here = dict(zip(probed.here.free_slots, analysis.here.free_slots, strict=True))
    echelon, row_at = pivot_rows(analysis)
    found: set[int] = set()
    for number in range(len(sketch.constraints) + 1, len(probed.system.sketch.constraints) + 1):
        (row,) = probed.system.rows_of[number]
        gradient = {slot_here[slot]: value for slot, value in probed.here.rows[row].items()}
        shares = trimmed(echelon.combination(echelon.reduce(gradient)[1]))
        found.update(n for index in shares for n in row_at[index].constraints)
        if len(shares) <= _MOST_ROWS_FOR_SECOND_ORDER:
            found.update(_forcing_constraints(analysis, probed, row, shares))
        else:
            found.update(_placing_constraints(echelon, row_at, shares))
    return {number for number in found if number <= len(sketch.constraints)}


def _placing_constraints(
    echelon: Echelon, row_at: dict[int, PivotRow], rows: Iterable[int]
) -> set[int]:
    """All the constraints that place the points of some rows."""
    draw = random.Random(0).uniform
    mixture = {slot: draw(1, 2) for row in sorted(rows) for slot in sorted(row_at[row].slots)}
    shares = echelon.combination(echelon.reduce(mixture)[1])
    return {number for row in shares for number in row_at[row].constraints}


def _forcing_constraints(
    analysis: SketchAnalysis, probed: SketchAnalysis, row: int, shares: Row
) -> tuple[int, ...]:
    """The constraints that keep the sketch where the probe's ``row`` is this sum of others."""
    twins = {
        mine: theirs
        for own, other in (
            (analysis.system.rows_of, probed.system.rows_of),
            (analysis.system.own_rows, probed.system.own_rows),
        )
        for key, rows in own.items()
        for mine, theirs in zip(rows, other[key], strict=True)
    }
    if not shares.keys() <= twins.keys():
        return ()
    stress = Stress({row: 1.0, **{twins[index]: -share for index, share in shares.items()}})
    members = tuple(sorted(probed.constraints_of(stress)))
    return forcing_constraints(probed, DependentSet("redundant", members, (stress,)))
