"""Draw degenerate elements a little differently, so that a solver can tell which way to go."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...dependence.placement import Placement
from ...numerics.least_squares import solve
from ...numerics.tolerances import COLLAPSED, SIGNIFICANT
from ...sketch import forms
from ...sketch.conic_forms import FOCAL_FORMS, is_round
from ...sketch.geometry import Circle, Ellipse, Geometry, Line
from ...sketch.model import Sketch
from ...sketch.system import System

#: A collapsed element is opened to this share of the sketch's size.
_OPENED = 0.02
#: Near no direction that a constraint is likely to ask for, nor square to one.
_SLANT = 0.6
#: FreeCAD brings such centres together only to the square root of its tolerance.
_CONCENTRIC = 1e-6


def opened(sketch: Sketch, size: float, geos: Iterable[int]) -> Sketch:
    """The sketch with a small size for those of some lines and circles that have none."""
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
    if isinstance(element, Circle) and element.radius <= COLLAPSED * size:
        return replace(element, radius=new)
    if isinstance(element, Line) and math.dist(element.start, element.end) <= COLLAPSED * size:
        return replace(element, end=Circle(element.start, new).point_at(_SLANT))
    return element


def with_concentric_circles(system: System, placement: Placement) -> Sketch:
    """The sketch with one centre for circles that touch from within and have all but one.

    An arc that traces another and is tangent to it ends up so, and the way between the centres
    is then noise.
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


def with_fitting_ellipses(system: System, placement: Placement) -> Sketch:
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
            geometry[geo] = replace(drawn, minor=drawn.major * (1.0 if is_round(after) else 0.6))
    return replace(sketch, geometry=tuple(geometry))


def ellipses_without_foci(system: System, rows: Iterable[int]) -> dict[int, Ellipse]:
    """The ellipses where some rows hold, if the minor axis may be the longer. Else nothing."""
    kept = {row for row in rows if system.equations[row].form not in FOCAL_FORMS}
    without = [row for row in range(len(system.equations)) if row not in kept]
    solution = solve(system.evaluator, system.drawn, system.rounding, without=without)
    if not (np.abs(solution.errors) <= system.tolerances).all():
        return {}
    position = solution.position.tolist()
    geos = (geo for geo, each in enumerate(system.sketch.geometry) if isinstance(each, Ellipse))
    elements = ((geo, system.variables.element_at(geo, position)) for geo in geos)
    return {geo: element for geo, element in elements if isinstance(element, Ellipse)}
