"""New constraints that say what a dependent set says, in a form that is not dependent.

A singular set forces something only at second order, which ``restatements`` and
``implied_relations`` say at first order. ``substitutes_for`` says a half-implied symmetry anew.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from ...dependence.dependent_sets import DependentSet, forcing_constraints
from ...dependence.verdicts import Stress
from ...numerics.arrays import largest, trimmed
from ...numerics.echelon import Echelon
from ...numerics.tolerances import NEW_ROW
from ...sketch import forms
from ...sketch.geometry import Circle, Line, Point, Vec
from ...sketch.joints import is_joint
from ...sketch.model import (
    CENTRE,
    END,
    H_AXIS,
    ORIGIN,
    START,
    V_AXIS,
    Constraint,
    Kind,
    Ref,
    vertex_positions,
)
from ...sketch.system import SketchAnalysis
from ...trials import (
    SAME_POSITION,
    Added,
    Edit,
    analysed,
    excerpt,
)
from .first_order import FirstOrder
from .intent import DesignIntent
from .steps import RepairStep, replacement
from .weakening import one_coordinate

#: Relations are sought among at most this many elements of a set.
_MOST_ELEMENTS = 24
#: So many substitutes of each sort are tried for one Symmetric.
_MOST_CANDIDATES = 16
_JOINTS = Kind.Tangent, Kind.Perpendicular, Kind.Coincident


def restatements(
    intent: DesignIntent, first_order: FirstOrder, dependent: DependentSet
) -> Iterator[RepairStep]:
    """The steps that swap a constraint of a singular set for a regular one that says the same.

    They are known for a zero distance, and for edge tangency at a joint or all along a circle.
    """
    system = first_order.analysis.system
    for number in filter(intent.is_editable, reversed(dependent.constraints)):
        constraint = system.sketch.constraints[number - 1]
        form = system.equations[system.rows_of[number][0]].form
        if form is forms.ZERO_DISTANCE:
            a, b = constraint.first, constraint.second
            if not a.pos:
                a, b = Ref(a.geo, START), Ref(a.geo, END)
            for new in (Constraint(Kind.Coincident, a, b), *one_coordinate(system.sketch, a, b)):
                yield replacement(number, [new])
        elif form is forms.CONCENTRIC_TOUCH:
            a, b = constraint.first, constraint.second
            equal = Constraint(Kind.Equal, a, b)
            concentric = Constraint(Kind.Coincident, Ref(a.geo, CENTRE), Ref(b.geo, CENTRE))
            for same in ((equal,), (concentric,), (concentric, equal)):
                yield replacement(number, same)
        elif constraint.kind == Kind.Tangent and not any(ref.pos for ref in constraint.refs):
            yield from _tangency_at_joint(intent, dependent, number)


def _tangency_at_joint(
    intent: DesignIntent, dependent: DependentSet, number: int
) -> Iterator[RepairStep]:
    """The steps that turn an edge tangency into one at the point where the set joins its edges."""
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
                yield RepairStep(Edit(remove={number, other}, add=[Added(new)]))
    for hold in list(holds.values())[:2]:
        yield replacement(number, [Constraint(Kind.Tangent, edges[0], edges[1], hold.first)])


def implied_relations(first_order: FirstOrder, dependent: DependentSet) -> tuple[Constraint, ...]:
    """Relations that the set forces at second order, such as "the centre is on the chord".

    With them, one equation of the set is plainly redundant. Empty if they cannot all be found.
    """
    analysis = first_order.analysis
    needed = sum(len(stress.hidden_rows) for stress in dependent.stresses)
    own = {row for stress in dependent.stresses for row in stress.hidden_rows}
    shown = list(_relations_shown(analysis, dependent))
    first_order.prepare(shown)
    implied = []
    for relation in shown:
        rows = first_order.rows(relation)
        left, reduction = analysis.unblocked.reduce(rows[0]) if len(rows) == 1 else ({}, [])
        if reduction and largest(left) <= NEW_ROW:
            implied.append((relation, trimmed(analysis.unblocked.combination(reduction), NEW_ROW)))
    # One that leans on another singularity comes last.
    implied.sort(key=lambda each: max(each[1].keys() - own, default=0) >= len(analysis.here.rows))
    found: list[Constraint] = []
    gained, reasons = Echelon([]), set[int]()
    for relation, shares in implied:
        if gained.add({row: share for row, share in shares.items() if row in own}, NEW_ROW):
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
    near = SAME_POSITION * system.tolerance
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


class Substitute(NamedTuple):
    """A step that swaps a Symmetric for another constraint, which the sketch implies."""

    step: RepairStep
    #: The sketch's share in the stresses that the new constraint would close.
    stresses: list[Stress]


def substitutes_for(first_order: FirstOrder, numbers: Sequence[int]) -> Iterator[Substitute]:
    """Constraints that can replace a Symmetric among ``numbers``, whatever the dimensions are.

    This helps where half of a Symmetric is implied and no constraint is the rest: two lines that
    mirror each other's ends are square twice over, and Sketcher cannot ask only that a midpoint lie
    on a line. The same symmetry on other points overlaps with constraints that can go. So does a
    joint or a radius that a mirrored arc shares with its original.
    """
    analysis = first_order.analysis
    echelon, equations = analysis.here.echelon, analysis.here.evaluator.equations
    for like, number in product((_symmetries_like, _relations_of_arcs), numbers):
        for candidate in like(analysis, number)[:_MOST_CANDIDATES]:
            reduced = [echelon.reduce(row) for row in first_order.rows(candidate)]
            if not reduced or any(
                largest(left) > NEW_ROW or not reduction for left, reduction in reduced
            ):
                continue
            shares = [trimmed(echelon.combination(reduction)) for _, reduction in reduced]
            rows = {row for each in shares for row in each}
            using = analysis.system.constraints_of(rows)
            if number not in using or any(equations[row].gain for row in rows):
                continue
            if hold_in_motion(analysis, [candidate], using):
                reasons = tuple(sorted(using - {number}))
                step = replacement(number, [candidate], reasons)._replace(is_elsewhere=True)
                yield Substitute(step, [Stress(each) for each in shares])


def _places(analysis: SketchAnalysis, refs: Sequence[Ref]) -> np.ndarray:
    """The solved positions of vertices, as complex numbers."""
    vertices = analysis.system.variables.vertices
    slots = np.array([vertices[ref] for ref in refs], dtype=int).reshape(-1, 2)
    return analysis.position[slots] @ np.array([1, 1j])


def _relations_of_arcs(analysis: SketchAnalysis, number: int) -> list[Constraint]:
    """Constraints that may tie the arcs of a Symmetric to each other, or to adjoining curves."""
    sketch = analysis.system.sketch
    old = sketch.constraints[number - 1]
    if old.kind != Kind.Symmetric:
        return []
    curves = [geo for geo, each in enumerate(sketch.geometry) if isinstance(each, Line | Circle)]
    ends = [
        Ref(geo, pos)
        for geo in curves
        for pos in vertex_positions(sketch.geometry[geo])
        if pos != CENTRE
    ]
    arcs = [
        ref.geo
        for ref in (old.second, old.first)
        if isinstance(sketch.element(ref.geo), Circle) and Ref(ref.geo, START) in ends
    ]
    if not arcs:
        return []
    places = _places(analysis, ends)
    found = [Constraint(Kind.Equal, Ref(arcs[1]), Ref(arcs[0]))] if len(set(arcs)) == 2 else []
    for own in (Ref(arc, pos) for arc in arcs for pos in (START, END)):
        gaps = abs(places - places[ends.index(own)])
        for other in (
            ends[at] for at in np.flatnonzero(gaps <= SAME_POSITION * analysis.system.tolerance)
        ):
            if other.geo != own.geo:
                found += (Constraint(kind, own, other) for kind in _JOINTS)
    for arc in arcs:
        chord = Ref(arc, START), Ref(arc, END)
        found += (Constraint(kind, *chord) for kind in (Kind.Horizontal, Kind.Vertical))
    return found


def _symmetries_like(analysis: SketchAnalysis, number: int) -> list[Constraint]:
    """Other forms of a Symmetric about a line: about a vertex midway, or of another line's ends."""
    system, sketch = analysis.system, analysis.system.sketch
    old = sketch.constraints[number - 1]
    if old.kind != Kind.Symmetric or old.third.pos:
        return []
    at = partial(_places, analysis)
    near = SAME_POSITION * system.tolerance
    a, b, start, end = at(
        [old.first, old.second, Ref(old.third.geo, START), Ref(old.third.geo, END)]
    )
    points = [Ref(g, pos) for g, e in enumerate(sketch.geometry) for pos in vertex_positions(e)]
    centres = [points[index] for index in np.flatnonzero(abs(at(points) - (a + b) / 2) <= near)]
    centres[:0] = [ORIGIN] * bool(abs(a + b) <= near)
    lines = [geo for geo, element in enumerate(sketch.geometry) if isinstance(element, Line)]
    starts, ends = (at([Ref(geo, pos) for geo in lines]) for pos in (START, END))
    images = start + (end - start) * np.conj((starts - start) / (end - start))
    mirrored = [lines[index] for index in np.flatnonzero(abs(images - ends) <= near)]
    return [Constraint(Kind.Symmetric, old.first, old.second, centre) for centre in centres] + [
        Constraint(Kind.Symmetric, Ref(geo, START), Ref(geo, END), old.third)
        for geo in mirrored
        if geo != old.first.geo
    ]


def hold_in_motion(
    analysis: SketchAnalysis, relations: Iterable[Constraint], using: Iterable[int]
) -> bool:
    """Whether relations that the constraints ``using`` imply at first order also hold in motion."""
    here, deflated = analysis.here, analysis.deflated
    if not here.freedoms or (deflated and deflated.rank == len(here.free_slots)):
        return True
    part = [analysis.system.sketch.constraints[number - 1] for number in sorted(using)]
    both = excerpt(analysis, [*part, *relations])
    after = analysed(both)
    before = after and analysed(replace(both, constraints=both.constraints[: len(part)]))
    return after is not None and before is not None and after.dof == before.dof
