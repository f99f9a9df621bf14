"""Say a symmetry in another way, where half of it is implied and no constraint is the rest.

Two lines that mirror each other's ends are square twice over, and Sketcher cannot ask only that
a midpoint lie on a line. The same symmetry on other points overlaps with constraints that can go.
So does a joint or a radius that a mirrored arc shares with its original.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ...dependence.verdicts import Stress
from ...numerics.arrays import largest, trimmed
from ...numerics.tolerances import NEW_ROW
from ...sketch.geometry import Circle, Line
from ...sketch.model import CENTRE, END, ORIGIN, START, Constraint, Kind, Ref, vertex_positions
from ...sketch.system import SketchAnalysis
from .edits import Edit
from .excerpts import hold_in_motion
from .trial import Trial

_MOST_CANDIDATES = 16
_JOINTS = Kind.Tangent, Kind.Perpendicular, Kind.Coincident


class StandIn(NamedTuple):
    edit: Edit
    #: The sketch's share in the stresses that the new constraint would close.
    stresses: list[Stress]


def stand_ins(trial: Trial, numbers: Sequence[int]) -> Iterator[StandIn]:
    """Constraints that follow from the sketch's relations, whatever its dimensions are."""
    analysis = trial.analysis
    echelon, equations = analysis.here.echelon, analysis.here.evaluator.equations
    for like, number in product((_symmetries_like, _relations_of_arcs), numbers):
        for candidate in like(analysis, number)[:_MOST_CANDIDATES]:
            reduced = [echelon.reduce(row) for row in trial.rows(candidate)]
            if not reduced or any(largest(left) > NEW_ROW or not steps for left, steps in reduced):
                continue
            shares = [trimmed(echelon.combination(steps)) for _, steps in reduced]
            rows = {row for each in shares for row in each}
            using = analysis.system.constraints_of(rows)
            if number not in using or any(equations[row].gain for row in rows):
                continue
            if hold_in_motion(analysis, [candidate], using):
                reasons = tuple(sorted(using - {number}))
                edit = Edit("remove", (number,), (candidate,), reasons, is_elsewhere=True)
                yield StandIn(edit, [Stress(each) for each in shares])


def _places(analysis: SketchAnalysis, refs: Sequence[Ref]) -> np.ndarray:
    vertices = analysis.system.variables.vertices
    slots = np.array([vertices[ref] for ref in refs], dtype=int).reshape(-1, 2)
    return analysis.position[slots] @ np.array([1, 1j])


def _relations_of_arcs(analysis: SketchAnalysis, number: int) -> list[Constraint]:
    """What may tie two mirrored arcs to each other, or to the curves that they end on."""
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
        for other in (ends[at] for at in np.flatnonzero(gaps <= 10 * analysis.system.tolerance)):
            if other.geo != own.geo:
                found += (Constraint(kind, own, other) for kind in _JOINTS)
    for arc in arcs:
        chord = Ref(arc, START), Ref(arc, END)
        found += (Constraint(kind, *chord) for kind in (Kind.Horizontal, Kind.Vertical))
    return found


def _symmetries_like(analysis: SketchAnalysis, number: int) -> list[Constraint]:
    """The same points about a vertex midway, and the ends of other lines about the same line."""
    system, sketch = analysis.system, analysis.system.sketch
    old = sketch.constraints[number - 1]
    if old.kind != Kind.Symmetric or old.third.pos:
        return []
    at = partial(_places, analysis)
    near = 10 * system.tolerance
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
