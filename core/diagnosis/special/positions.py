"""The special positions of a report, and the name of the one that ends a dimension's range."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...sketch.graphs.joints import Joints, Layout
from ...sketch.system import System
from ..analysis import Analysis
from ..counting import Games
from ..dependent_sets import DependentSet
from ..linearisation import Linearisation
from ..report import Margin, SpecialPosition
from ..wording import Wording
from .approaching import approaching
from .conditions import Condition
from .guides import guides
from .names import Names
from .phrases import phrase
from .scene import Scene
from .stresses import Loads
from .terms import Sense

#: How exactly forces balance: in a stress of the analysis, and in one found by approach.
_EXACT, _APPROACHED = 1e-5, 3e-3
_MOST_FORCES_NAMED = 12


class NamedCondition(NamedTuple):
    kind: str
    constraints: tuple[int, ...]
    elements: tuple[str, ...]
    #: Such as "Edge1 and Edge2 are parallel".
    phrase: str


def name_condition(
    words: Wording, system: System, here: Linearisation, stress: Mapping[int, float]
) -> NamedCondition:
    """Name what holds at a singular position, or within about 0.1° of one, given its stress."""
    layout = Layout(system, here.position)
    scene = Scene(Joints(layout, range(len(layout.equations))), here)
    loads, names = Loads(scene, stress, _APPROACHED), Names(words, scene)
    condition = loads.condition()
    constraints = layout.constraints_of(condition.rows)
    kind, clause, _ = phrase(names, scene, condition, constraints)
    return NamedCondition(kind, constraints, _elements(names, condition), clause)


def special_positions(
    words: Wording, analysis: Analysis, games: Games, sets: Sequence[DependentSet]
) -> tuple[SpecialPosition, ...]:
    """The positions that the sketch is in, then those that an edit could reach, nearest first."""
    if all(equation.form.coefficients for equation in analysis.system.equations):
        return ()
    scene = Scene(games.joints, analysis.here)
    names = Names(words, scene)
    loads = {id(s): Loads(scene, s.shares, _EXACT) for s in analysis.stresses}
    found = [
        _position(names, scene, condition, dependent)
        for dependent in sets
        for condition in _holding(scene, games, dependent, loads)
    ]
    loaded = {force for each in loads.values() for force in each.pushes}
    distinct = {_key(scene, each): each for each in approaching(scene, analysis, loaded)}
    found += [_position(names, scene, condition, None) for condition in distinct.values()]

    def remoteness(position: SpecialPosition) -> tuple[bool, float, tuple[str, ...], str]:
        value, unit = position.margin.value, position.margin.unit
        angle = math.radians(value) if unit == "deg" else value / analysis.system.size
        return not position.active, round(angle, 6), position.elements, position.condition

    return tuple(sorted(dict.fromkeys(found), key=remoteness))


def _holding(
    scene: Scene, games: Games, dependent: DependentSet, loads: Mapping[int, Loads]
) -> Iterator[Condition]:
    """The conditions that make a set singular, or redundant at these dimensions only."""
    for stress in dependent.stresses:
        own = loads[id(stress)]
        if stress.kind == "singular":
            yield own.condition()
        elif dependent.kind == "redundant" and any(scene.edit.turns(f.chord) for f in own.pushes):
            condition = own.condition()
            if (
                condition.shape != "other"
                and scene.here.curvature(stress.shares, scene.edits) is not None
                and games.evidence(dependent) == "position"
            ):
                yield condition


def _key(scene: Scene, condition: Condition) -> object:
    """The same for two readings of one condition, such as any two sides of a flat triangle."""
    points = frozenset(point for force in condition.forces for point in force.chord)
    if len(points) == 3 and all(force.sense is Sense.ALONG for force in condition.forces):
        return condition.shape, points
    return condition.shape, condition.forces, condition.points


def _elements(names: Names, condition: Condition) -> tuple[str, ...]:
    elements = list(map(names.vertex, condition.points))
    for sense, chord in condition.forces[:_MOST_FORCES_NAMED]:
        elements += names.elements(chord, with_ends=sense is Sense.ALONG)
    if not elements:
        elements = names.under(condition.rows)
    return tuple(dict.fromkeys(elements))


def _position(
    names: Names, scene: Scene, condition: Condition, dependent: DependentSet | None
) -> SpecialPosition:
    words = names.words
    constraints = (
        dependent.constraints if dependent else scene.layout.constraints_of(condition.rows)
    )
    kind, clause, label = phrase(names, scene, condition, constraints)
    if condition.is_angular:
        margin, gap = Margin(math.degrees(condition.margin), "deg"), words.angle(condition.margin)
    else:
        margin, gap = Margin(condition.margin, "mm"), words.length(condition.margin)
    if dependent is None:
        text = words.say(
            "The sketch reaches a dead point when {condition}. That is {margin} away.",
            condition=clause,
            margin=gap,
        )
        label = words.say("{margin} from {label}", margin=gap, label=label)
    elif dependent.kind == "redundant":
        text = words.say("One constraint is implied only while {condition}.", condition=clause)
    else:
        text = words.say("The sketch is at a dead point: {condition}.", condition=clause)
    elements, drawing = _elements(names, condition), guides(scene, condition, label)
    return SpecialPosition(
        kind, constraints, elements, dependent is not None, margin, text, drawing
    )
