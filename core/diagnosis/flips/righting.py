"""Notice that an edit has flipped the sketch, and find where it should have led."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...sketch.model import FIRST_EXTERNAL, ORIGIN, Constraint, Sketch
from ...sketch.system import SketchAnalysis, broken_constraints
from ..words.wording import Wording
from .flip_words import turned_elements
from .jumps import Simulation
from .sides import FlipTest
from .solver_equations import SolverEquations
from .subsystem import Subsystem


class Righting(NamedTuple):
    """A flip that has happened, in words, and the way to put it right."""

    #: The edited sketch as small steps would have left it.
    sketch: Sketch
    text: str


def right_way_round(
    before: SketchAnalysis, words: Wording, progress: Callable[[float], object] = float
) -> Righting | None:
    """Where ``words.sketch`` should be, if new values or external geometry have flipped it."""
    after, system = words.sketch, before.system
    if before.placement.released or not _differ_only_in_values(system.sketch, after):
        return None
    with np.errstate(all="ignore"):
        equations = SolverEquations(before)
        edit = _edit(before, equations, after)
        if not edit.any() or broken_constraints(after):
            return None
        test = FlipTest(before)
        state = equations.state + edit
        for rows in equations.components():
            part = Subsystem(equations, rows)
            if edit[part.slots].any():
                simulation = Simulation(before, equations, test, part, partial(progress, 0.5))
                state[part.slots] = simulation.in_small_steps(
                    edit[part.slots, None], np.ones((1, 1))
                )[:, 0, 0]
        meant = equations.position(state)
        landed = _placed(before, meant, after, range(len(after.geometry)))
        if not (np.isfinite(meant).all() and test.are_flipped(meant[:, None], landed[:, None])):
            return None
        sides = test.turned(meant, landed)
    if sides:
        text = words.say(
            "The last edit has flipped {elements}: {unsigned} allows either way.",
            elements=words.join(turned_elements(words, before, sides[0])),
            unsigned=words.constraint(system.owners[sides[0].row]),
        )
    else:
        slot = int(test.differences(meant[:, None], landed[:, None]).argmax())
        text = words.say(
            "After the last edit, {element} is in another place that meets the same constraints.",
            element=words.point(system.variables.refs[slot] or ORIGIN),
        )
    return Righting(replace(after, geometry=system.variables.sketch_at(meant).geometry), text)


def _differ_only_in_values(before: Sketch, after: Sketch) -> bool:
    """Whether two sketches have the same kinds of elements, under the same constraints."""

    def without_value(constraint: Constraint) -> tuple[object, ...]:
        return constraint.kind, constraint.refs, constraint.in_force

    def element_kinds(sketch: Sketch) -> list[object]:
        elements = sketch.geometry + sketch.external
        return [
            (type(each), getattr(each, "span", None) is None, len(getattr(each, "poles", ())))
            for each in elements
        ]

    is_same = list(map(without_value, before.constraints)) == list(
        map(without_value, after.constraints)
    )
    return is_same and element_kinds(before) == element_kinds(after)


def _edit(before: SketchAnalysis, equations: SolverEquations, after: Sketch) -> Array:
    """How the solver's constants have changed."""
    edit = np.zeros(len(equations.state))
    old = before.system.sketch
    for number, row in equations.row_of.items():
        change = after.constraints[number - 1].value - old.constraints[number - 1].value
        edit[equations.first_value + row] = equations.rows[row].gain * change
    external = range(FIRST_EXTERNAL, FIRST_EXTERNAL - len(after.external), -1)
    edit[: len(before.position)] = (
        _placed(before, before.position, after, external) - before.position
    )
    return edit


def _placed(before: SketchAnalysis, position: Array, after: Sketch, geos: range) -> Array:
    """A position with some elements where they are in the edited sketch."""
    variables = before.system.variables
    placed = position.copy()
    for geo in geos:
        if geo in variables.shapes and (element := after.element(geo)):
            placed[sorted(variables.slots_of(geo))] = variables.values_of(geo, element)
    return placed
