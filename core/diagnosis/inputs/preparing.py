"""From a sketch as it is to a solved copy that can be analysed, and the culprits on the way.

The copy keeps the numbers of all constraints and elements. What it leaves out is deactivated.
"""

from dataclasses import replace
from typing import NamedTuple

from ...dependence.placement import Placement, place
from ...sketch.geometry import Unknown
from ...sketch.model import Sketch
from ...sketch.system import System, directionless_rows
from ..words.wording import Wording
from .culprits import (
    Culprit,
    impossible_values,
    is_helper_line,
    lost_directions,
    malformed_constraints,
)
from .redrawing import opened, with_concentric_circles, with_fitting_ellipses
from .unusable import unusable_geometry, unusable_values


class Prepared(NamedTuple):
    system: System
    placement: Placement
    culprits: list[Culprit]


def prepare(words: Wording) -> Prepared:
    culprits = [*unusable_geometry(words), *unusable_values(words)]
    system = System(_without(words.sketch, culprits))
    if malformed := list(malformed_constraints(words, system)):
        culprits += malformed
        system = System(_without(system.sketch, malformed))

    values = list(impossible_values(words, system.sketch))
    if negative := [each.constraints[0] for each in values if each.cause == "negative"]:
        system = System(_as_drawn(system.sketch, negative))
    placement = place(system)
    for redraw in (with_fitting_ellipses, with_concentric_circles):
        if (redrawn := redraw(system, placement)).geometry != system.sketch.geometry:
            system, placement = _placed(redrawn)

    if rows := directionless_rows(system, placement):
        # Either a zero is to blame, or the elements can be opened, or that shows a conflict.
        slots = (slot for row in rows for slot in system.equations[row].slots)
        geos = {ref.geo for slot in slots if (ref := system.variables.refs[slot])}
        zeros = [each for each in values if each.cause == "zero"]
        system, placement = _placed(opened(_without(system.sketch, zeros), system.size, geos))
    else:
        values = [each for each in values if not is_helper_line(system.sketch, each)]
    while lost := list(lost_directions(words, system, placement)):
        culprits += lost
        system, placement = _placed(_without(system.sketch, lost))
    return Prepared(system, placement, culprits + values)


def _placed(sketch: Sketch) -> tuple[System, Placement]:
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
    errors = system.evaluator.residuals(system.drawn)
    for number in numbers:
        row = system.rows_of[number][-1]
        if gain := system.equations[row].gain:
            drawn = constraints[number - 1].value + float(errors[row]) / gain
            if drawn > system.tolerance:
                constraints[number - 1] = replace(constraints[number - 1], value=drawn)
    return replace(sketch, constraints=tuple(constraints))
