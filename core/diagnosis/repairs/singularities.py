"""Edits that say in a regular way what a singular set says only at second order."""

import math
from collections.abc import Iterator
from itertools import combinations

from ...dependence.dependent_sets import DependentSet, forcing_constraints
from ...numerics.arrays import largest, trimmed
from ...numerics.echelon import Echelon
from ...numerics.tolerances import NEW_ROW
from ...sketch import forms
from ...sketch.geometry import Line, Point, Vec
from ...sketch.joints import is_joint
from ...sketch.model import (
    CENTRE,
    END,
    H_AXIS,
    START,
    V_AXIS,
    Constraint,
    Kind,
    Ref,
    vertex_positions,
)
from ...sketch.system import SketchAnalysis
from .edits import Edit
from .excerpts import hold_in_motion
from .intent import Intent
from .trial import Trial
from .weakening import one_coordinate

#: Relations are sought among at most this many elements of a set.
_MOST_ELEMENTS = 24


def restatements(intent: Intent, trial: Trial, dependent: DependentSet) -> Iterator[Edit]:
    """Regular forms of a zero distance, and of edge tangency at a joint or all along a circle."""
    system = trial.analysis.system
    for number in filter(intent.is_editable, reversed(dependent.constraints)):
        constraint = system.sketch.constraints[number - 1]
        form = system.equations[system.rows_of[number][0]].form
        if form is forms.ZERO_DISTANCE:
            a, b = constraint.first, constraint.second
            if not a.pos:
                a, b = Ref(a.geo, START), Ref(a.geo, END)
            for new in (Constraint(Kind.Coincident, a, b), *one_coordinate(system.sketch, a, b)):
                yield Edit("remove", (number,), (new,))
        elif form is forms.CONCENTRIC_TOUCH:
            a, b = constraint.first, constraint.second
            equal = Constraint(Kind.Equal, a, b)
            concentric = Constraint(Kind.Coincident, Ref(a.geo, CENTRE), Ref(b.geo, CENTRE))
            for same in ((equal,), (concentric,), (concentric, equal)):
                yield Edit("remove", (number,), same)
        elif constraint.kind == Kind.Tangent and not any(ref.pos for ref in constraint.refs):
            yield from _tangency_at_joint(intent, dependent, number)


def _tangency_at_joint(intent: Intent, dependent: DependentSet, number: int) -> Iterator[Edit]:
    constraints = intent.sketch.constraints
    edges = constraints[number - 1].refs
    others = {n: constraints[n - 1] for n in dependent.constraints if n != number}
    holds = {n: c for n, c in others.items() if is_joint(c) or c.kind == Kind.PointOnObject}
    if len(holds) < len(others):
        return
    for other, hold in holds.items():
        is_between = {ref.geo for ref in hold.refs} == {ref.geo for ref in edges}
        is_plain = hold.kind in (Kind.Coincident, Kind.PointOnObject)
        if is_between and is_plain and CENTRE not in (hold.first.pos, hold.second.pos):
            new = Constraint(Kind.Tangent, hold.first, hold.second)
            if intent.is_editable(other):
                yield Edit("remove", (min(number, other), max(number, other)), (new,))
    for hold in list(holds.values())[:2]:
        yield Edit("remove", (number,), (Constraint(Kind.Tangent, edges[0], edges[1], hold.first),))


def implied_relations(trial: Trial, dependent: DependentSet) -> tuple[Constraint, ...]:
    """Relations that the set forces at second order, such as "the centre is on the chord".

    With them, one equation of the set is plainly redundant. Empty if they cannot all be found.
    """
    analysis = trial.analysis
    needed = sum(len(stress.hidden_rows) for stress in dependent.stresses)
    own = {row for stress in dependent.stresses for row in stress.hidden_rows}
    shown = list(_relations_shown(analysis, dependent))
    trial.prepare(shown)
    implied = []
    for relation in shown:
        rows = trial.rows(relation)
        left, steps = analysis.unblocked.reduce(rows[0]) if len(rows) == 1 else ({}, [])
        if steps and largest(left) <= NEW_ROW:
            implied.append((relation, trimmed(analysis.unblocked.combination(steps), NEW_ROW)))
    # One that leans on another singularity comes last.
    implied.sort(key=lambda each: max(each[1].keys() - own, default=0) >= len(analysis.here.rows))
    found: list[Constraint] = []
    gains, reasons = Echelon([]), set[int]()
    for relation, shares in implied:
        if gains.add({row: share for row, share in shares.items() if row in own}, NEW_ROW):
            found.append(relation)
            reasons |= shares.keys() - own
    if len(found) < needed:
        return ()
    equations = analysis.system.equations
    using = analysis.system.constraints_of(row for row in reasons if row < len(equations))
    if max(reasons, default=0) >= len(equations):
        others = (each for each in analysis.stresses if not reasons.isdisjoint(each.hidden_rows))
        using = using.union(*map(analysis.constraints_of, others))
    using = using.union(dependent.constraints, forcing_constraints(analysis, dependent))
    return tuple(found) if hold_in_motion(analysis, found, using) else ()


def _relations_shown(analysis: SketchAnalysis, dependent: DependentSet) -> Iterator[Constraint]:
    """Simple relations among the set's elements that may hold, the most telling first."""
    system, sketch = analysis.system, analysis.system.sketch
    refs = (ref for number in dependent.constraints for ref in sketch.constraints[number - 1].refs)
    elements = {ref.geo: sketch.geometry[ref.geo] for ref in refs if ref.geo >= 0}
    geos = sorted(elements)[:_MOST_ELEMENTS]
    near = 10 * system.tolerance
    at: dict[Ref, Vec] = {}
    for ref in (Ref(geo, pos) for geo in geos for pos in vertex_positions(elements[geo])):
        x, y = analysis.position[list(system.variables.vertices[ref])].tolist()
        at[ref] = x, y
    points: list[Ref] = []
    for ref, place in at.items():
        twins = [other for other in at if other < ref and math.dist(place, at[other]) <= near]
        if not twins:
            points.append(ref)
        for other in twins:
            is_curve = not any(isinstance(elements[each.geo], Point) for each in (ref, other))
            if is_curve and CENTRE not in (ref.pos, other.pos) and ref.geo != other.geo:
                if all(isinstance(elements[each.geo], Line) for each in (ref, other)):
                    yield Constraint(Kind.Parallel, Ref(other.geo), Ref(ref.geo))
                else:
                    yield Constraint(Kind.Tangent, Ref(other.geo), Ref(ref.geo), ref)

    lines = [geo for geo in geos if isinstance(elements[geo], Line)]
    for geo in lines:
        (ax, ay), (bx, by) = at[Ref(geo, START)], at[Ref(geo, END)]
        yield from (Constraint(kind, Ref(geo)) for kind in (Kind.Horizontal, Kind.Vertical))
        for ref in points:
            x, y = at[ref]
            area = (bx - ax) * (y - ay) - (by - ay) * (x - ax)
            if ref.geo != geo and abs(area) <= near * math.hypot(bx - ax, by - ay):
                yield Constraint(Kind.PointOnObject, ref, Ref(geo))
    for ref in points:
        for axis, offset in zip((V_AXIS, H_AXIS), at[ref], strict=True):
            if abs(offset) <= near:
                yield Constraint(Kind.PointOnObject, ref, Ref(axis))
    for a, b in combinations(points, 2):
        for index, kind in enumerate((Kind.Vertical, Kind.Horizontal)):
            if abs(at[a][index] - at[b][index]) <= near:
                yield Constraint(kind, a, b)
    for first, second in combinations(lines, 2):
        for kind in (Kind.Parallel, Kind.Perpendicular):
            yield Constraint(kind, Ref(first), Ref(second))
