"""From a sketch as it is to a solved copy that can be analysed, and the culprits on the way.

The copy keeps the numbers of all constraints and elements. What it leaves out is deactivated.
Degenerate elements are drawn a little differently, so that a solver can tell which way to go.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...dependence.placement import Placement, place
from ...numerics.least_squares import solve
from ...numerics.tolerances import COLLAPSED, SIGNIFICANT
from ...sketch import forms
from ...sketch.conic_forms import FOCAL_FORMS, is_round
from ...sketch.geometry import Circle, Ellipse, Geometry, Line, Unknown
from ...sketch.model import Sketch
from ...sketch.system import System, directionless_rows
from ..repairs.fitting_values import drawn_value
from ..words.wording import Wording
from .culprits import (
    Culprit,
    impossible_values,
    is_helper_line,
    lost_directions,
    malformed_constraints,
    unusable_geometry,
    unusable_values,
)

#: A collapsed element is opened to this share of the sketch's size.
_OPENED = 0.02
#: The angle of an opened line: near no direction that is likely asked for, nor square to one.
_SLANT = 0.6
#: FreeCAD brings such centres together only to the square root of its tolerance.
_CONCENTRIC = 1e-6
#: The ratio of the axes of an ellipse that is redrawn to be clearly not round.
_OVAL = 0.6


class Prepared(NamedTuple):
    """The copy's equations and solution, and the faults that it leaves out or puts right."""

    system: System
    placement: Placement
    culprits: list[Culprit]


def prepare(words: Wording) -> Prepared:
    """Make and solve the copy of ``words.sketch`` that is diagnosed."""
    culprits = [*unusable_geometry(words), *unusable_values(words)]
    system = System(_without(words.sketch, culprits))
    if malformed := list(malformed_constraints(words, system)):
        culprits += malformed
        system = System(_without(system.sketch, malformed))

    values = list(impossible_values(words, system.sketch))
    if negative := [each.constraints[0] for each in values if each.cause == "negative"]:
        system = System(_as_drawn(system.sketch, negative))
    placement = place(system)
    for redraw in (_with_fitting_ellipses, _with_concentric_circles):
        if (redrawn := redraw(system, placement)).geometry != system.sketch.geometry:
            system, placement = _placed(redrawn)

    if rows := directionless_rows(system, placement):
        # Either a zero is to blame, or the elements can be opened, or that shows a conflict.
        slots = (slot for row in rows for slot in system.equations[row].slots)
        geos = {ref.geo for slot in slots if (ref := system.variables.refs[slot])}
        zeros = [each for each in values if each.cause == "zero"]
        system, placement = _placed(_with_opened(_without(system.sketch, zeros), system.size, geos))
    else:
        values = [each for each in values if not is_helper_line(system.sketch, each)]
    while lost := list(lost_directions(words, system, placement)):
        culprits += lost
        system, placement = _placed(_without(system.sketch, lost))
    return Prepared(system, placement, culprits + values)


def _placed(sketch: Sketch) -> tuple[System, Placement]:
    """A sketch's equations, and the position that solves them as far as they allow."""
    system = System(sketch)
    return system, place(system)


def _without(sketch: Sketch, culprits: list[Culprit]) -> Sketch:
    """The sketch without these constraints, and without the elements at fault and theirs."""
    numbers = {number for culprit in culprits for number in culprit.constraints}
    geos = {ref.geo for culprit in culprits for ref in culprit.refs}
    if not numbers and not geos:
        return sketch
    geometry = (Unknown("") if geo in geos else each for geo, each in enumerate(sketch.geometry))
    constraints = (
        replace(each, active=False)
        if number in numbers or any(ref.geo in geos for ref in each.refs)
        else each
        for number, each in enumerate(sketch.constraints, 1)
    )
    return replace(sketch, geometry=tuple(geometry), constraints=tuple(constraints))


def _as_drawn(sketch: Sketch, numbers: list[int]) -> Sketch:
    """The sketch with these negative dimensions at the values that they are drawn with."""
    constraints = list(sketch.constraints)
    for number in numbers:
        constraints[number - 1] = replace(
            constraints[number - 1], value=-constraints[number - 1].value
        )
    system = System(replace(sketch, constraints=tuple(constraints)))
    for number in numbers:
        if (drawn := drawn_value(system, number)) > system.tolerance:
            constraints[number - 1] = replace(constraints[number - 1], value=drawn)
    return replace(sketch, constraints=tuple(constraints))


def _with_opened(sketch: Sketch, size: float, geos: Iterable[int]) -> Sketch:
    """The sketch with a small size for those lines and circles among ``geos`` that have none."""
    geometry = list(sketch.geometry)
    for index, geo in enumerate(sorted(geo for geo in geos if geo >= 0)):
        # Unlike sizes, or two lines that run opposite ways would pull each other shut again.
        geometry[geo] = _opened(geometry[geo], size, _OPENED * size * (1 + 1 / (1 + index)))
    # Angles count in the sense nearest to the drawing, so all else is settled first.
    system = System(replace(sketch, geometry=tuple(geometry)))
    angles = np.flatnonzero(system.evaluator.is_angular).tolist()
    solution = solve(system.evaluator, system.drawn, system.rounding, without=angles)
    is_open = (system.evaluator.spans(solution.position) > SIGNIFICANT * _OPENED * size).all()
    if is_open and solution.error <= system.tolerance:
        return system.variables.sketch_at(solution.position)
    return system.sketch


def _opened(element: Geometry, size: float, new: float) -> Geometry:
    """An element with the length or radius ``new``, if it is collapsed in a sketch of this size."""
    if isinstance(element, Circle) and element.radius <= COLLAPSED * size:
        return replace(element, radius=new)
    if isinstance(element, Line) and math.dist(element.start, element.end) <= COLLAPSED * size:
        return replace(element, end=Circle(element.start, new).point_at(_SLANT))
    return element


def _with_concentric_circles(system: System, placement: Placement) -> Sketch:
    """The sketch with one centre for circles that touch from within and are nearly concentric.

    An arc that traces another and is tangent to it ends up so, and the way between the centres is
    then noise.
    """
    rows, slots = system.evaluator.of_form(forms.INNER_GAP)
    if not len(rows):
        return system.sketch
    are_near = placement.here.spans[rows] <= _CONCENTRIC * system.size
    geometry = list(system.sketch.geometry)
    for pair in slots[[0, 3]].T[are_near].tolist():
        moved, kept = sorted(pair, key=lambda slot: not system.free[slot])
        ref = system.variables.refs[moved]
        if ref and ref.geo >= 0 and isinstance(circle := geometry[ref.geo], Circle):
            geometry[ref.geo] = replace(circle, centre=system.variables.at((kept, kept + 1)))
    return replace(system.sketch, geometry=tuple(geometry))


def _with_fitting_ellipses(system: System, placement: Placement) -> Sketch:
    """The sketch with its ellipses drawn round just where their constraints make them round.

    A round ellipse has other equations for its foci, and no solver gets there or away.
    """
    sketch = system.sketch
    ellipses = {geo: e for geo, e in enumerate(sketch.geometry) if isinstance(e, Ellipse)}
    if not ellipses or (placement.position is system.drawn and not placement.released):
        return sketch
    solved = ellipses_without_foci(system, range(len(system.equations)))
    geometry = list(sketch.geometry)
    for geo, after in solved.items():
        drawn = ellipses[geo]
        if is_round(after) != is_round(drawn):
            geometry[geo] = replace(drawn, minor=drawn.major * (1.0 if is_round(after) else _OVAL))
    return replace(sketch, geometry=tuple(geometry))


def ellipses_without_foci(system: System, rows: Iterable[int]) -> dict[int, Ellipse]:
    """Solve only these rows, less those of foci, and give the ellipses by id. Empty on failure.

    Without its foci, an ellipse's minor axis may come out the longer.
    """
    kept = {row for row in rows if system.equations[row].form not in FOCAL_FORMS}
    without = [row for row in range(len(system.equations)) if row not in kept]
    solution = solve(system.evaluator, system.drawn, system.rounding, without=without)
    if not (np.abs(solution.errors) <= system.tolerances).all():
        return {}
    position = solution.position.tolist()
    geos = (geo for geo, each in enumerate(system.sketch.geometry) if isinstance(each, Ellipse))
    elements = ((geo, system.variables.element_at(geo, position)) for geo in geos)
    return {geo: element for geo, element in elements if isinstance(element, Ellipse)}
