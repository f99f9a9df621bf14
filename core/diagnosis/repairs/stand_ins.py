"""Say a symmetry with other points, where half of it is implied and no constraint is the rest.

Two lines that mirror each other's ends are square twice over, and Sketcher cannot ask only that
a midpoint lie on a line. The same symmetry on other points overlaps with constraints that can go.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...sketch.geometry import Line
from ...sketch.model import END, ORIGIN, START, Constraint, Kind, Ref, vertex_positions
from ..analysis import Analysis
from ..circuits import trimmed
from ..echelon import largest
from ..verdicts import NEW_ROW, Stress
from .edits import Edit
from .excerpts import hold_in_motion
from .trial import Trial

_MOST_CANDIDATES = 16


class StandIn(NamedTuple):
    edit: Edit
    #: The sketch's share in the stresses that the new constraint would close.
    stresses: list[Stress]


def stand_ins(trial: Trial, numbers: Sequence[int]) -> Iterator[StandIn]:
    """Symmetries that follow from the sketch's relations, whatever its dimensions are."""
    analysis = trial.analysis
    echelon, equations = analysis.here.echelon, analysis.here.evaluator.equations
    for number in numbers:
        for candidate in _symmetries_like(analysis, number)[:_MOST_CANDIDATES]:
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


def _symmetries_like(analysis: Analysis, number: int) -> list[Constraint]:
    """The same points about a vertex midway, and the ends of other lines about the same line."""
    system, sketch = analysis.system, analysis.system.sketch
    old, vertices = sketch.constraints[number - 1], system.variables.vertices
    if old.kind != Kind.Symmetric or old.third.pos:
        return []

    def at(refs: Sequence[Ref]) -> np.ndarray:
        slots = np.array([vertices[ref] for ref in refs], dtype=int).reshape(-1, 2)
        return analysis.position[slots] @ np.array([1, 1j])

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
