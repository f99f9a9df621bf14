"""The special positions of a report, and the name of the one that ends a dimension's range."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from random import Random
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from ...dependence.dependent_sets import DependentSet
from ...dependence.linearisation import Linearisation
from ...numerics.arrays import dense
from ...numerics.null_space import FEW_FREEDOMS
from ...sketch.graphs.merged_points import Joints
from ...sketch.layout import Layout
from ...sketch.system import SketchAnalysis, System
from ..report import Margin, SpecialPosition
from ..structure import Games
from ..words.wording import Wording
from .approaching import approaching
from .chord_names import ChordNames
from .conditions import Condition
from .events import events
from .flows import turns_a_chord
from .guides import guides
from .loads import Loads
from .phrases import phrase
from .pose import Pose
from .terms import Sense, chords_of

#: How exactly forces balance: in a stress of the analysis, and in one found by approach.
_EXACT, _APPROACHED = 1e-5, 3e-3
_MOST_FORCES_NAMED = 12
_NEAR = math.radians(10) - 1e-6
#: From here on, a sketch is nearer to standing square than to locking.
_REMOTE = math.radians(45) - 1e-6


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
    pose = Pose(Joints(layout, range(len(layout.equations))), here)
    loads, names = Loads(pose, stress, _APPROACHED), ChordNames(words, pose)
    condition = loads.condition()
    constraints = layout.constraints_of(condition.rows)
    kind, clause, _ = phrase(names, pose, condition, constraints)
    return NamedCondition(kind, constraints, _elements(names, condition), clause)


class Specials(NamedTuple):
    positions: tuple[SpecialPosition, ...] = ()
    #: Where none were looked for.
    notes: tuple[str, ...] = ()
    #: For the constraints of each singular set, the position that it is in.
    dead_points: Mapping[tuple[int, ...], str] = MappingProxyType({})


def special_positions(
    words: Wording, analysis: SketchAnalysis, games: Games, sets: Sequence[DependentSet]
) -> Specials:
    """The positions that the sketch is in, then those that an edit could reach, nearest first."""
    is_regular = all(stress.kind != "singular" for stress in analysis.stresses)
    if not analysis.system.evaluator.is_curved.any():
        return Specials()
    if is_regular and _follows_edits_upright(analysis):
        return Specials()
    pose = Pose(games.joints, analysis.here)
    if is_regular and _is_upright(pose, analysis):
        return Specials()
    names = ChordNames(words, pose)
    loads = {id(s): Loads(pose, s.shares, _EXACT) for s in analysis.stresses}
    holding = [(c, each) for each in sets for c in _holding(pose, games, each, loads)]
    dead = {condition.forces for condition, each in holding if each.kind == "singular"}
    found = [
        _position(names, pose, [condition], each)
        for condition, each in holding
        if each.kind != "redundant" or condition.forces not in dead
    ]
    loaded = {force for each in loads.values() for force in each.pushes}
    ahead, unread = approaching(pose, analysis, loaded)
    found += [_position(names, pose, conditions, None) for conditions in events(pose, ahead)]

    def remoteness(position: SpecialPosition) -> tuple[bool, float, tuple[str, ...], str]:
        angle = round(_angle(position.margin, pose), 6)
        return not position.active, angle, position.elements, position.condition

    notes = (
        words.say(
            "{constraints} must all be solved together. That part is too large to tell how near it "
            "is to a position where it locks or shakes.",
            constraints=words.constraints(numbers),
        )
        for numbers in sorted(map(pose.layout.constraints_of, unread))
    )
    dead_points = {
        each.constraints: phrase(names, pose, condition, each.constraints).clause
        for condition, each in reversed(holding)
        if each.kind == "singular" and condition.shape != "other"
    }
    return Specials(tuple(sorted(dict.fromkeys(found), key=remoteness)), tuple(notes), dead_points)


def _follows_edits_upright(analysis: SketchAnalysis) -> bool:
    """A quick yes to ``_is_upright``, which needs no second elimination.

    Where every dimension can change by itself, the Jacobian's echelon solves for an edit of all.
    """
    system, here = analysis.system, analysis.here
    is_dimension = system.evaluator.is_dimension
    is_tied = any(is_dimension[list(stress.shares)].any() for stress in analysis.stresses)
    if is_tied or system.held or analysis.dof > FEW_FREEDOMS:
        return False
    generator = Random(0)
    changes = [generator.uniform(1, 2) if each else 0.0 for each in is_dimension.tolist()]
    velocity = dense(here.echelon.solve(changes), len(here.position))
    return not turns_a_chord(here, velocity, analysis.motions.as_array(len(velocity)))


def _is_upright(pose: Pose, analysis: SketchAnalysis) -> bool:
    """Whether the sketch can follow every edit of its dimensions without turning a chord."""
    if not any(map(pose.edit.turns, chords_of(pose.joints, range(len(pose.layout.equations))))):
        return True
    if not 0 < analysis.dof <= FEW_FREEDOMS:
        return False
    velocity = np.zeros(len(analysis.position))
    points = np.array(analysis.system.variables.points)
    moved = np.array([pose.edit.velocity(pose.joints.find(point)) for point in points.tolist()])
    velocity[points], velocity[points + 1] = moved.real, moved.imag
    return not turns_a_chord(analysis.here, velocity, analysis.motions.as_array(len(velocity)))


def _holding(
    pose: Pose, games: Games, dependent: DependentSet, loads: Mapping[int, Loads]
) -> Iterator[Condition]:
    """The conditions that make a set singular, or redundant at these dimensions only."""
    for stress in dependent.stresses:
        own = loads[id(stress)]
        if stress.kind == "singular":
            yield own.condition()
        elif dependent.kind == "redundant" and any(pose.edit.turns(f.chord) for f in own.pushes):
            condition = own.condition()
            if (
                condition.shape != "other"
                and pose.here.curvature(stress.shares, pose.edits, most_directions=1) is not None
                and games.evidence(dependent) == "position"
            ):
                yield condition


def _elements(names: ChordNames, condition: Condition) -> tuple[str, ...]:
    elements = list(map(names.vertex, condition.points))
    for sense, chord in condition.forces[:_MOST_FORCES_NAMED]:
        elements += names.elements(chord, with_ends=sense is Sense.ALONG)
    if not elements:
        elements = names.under(condition.rows)
    return tuple(dict.fromkeys(elements))


def _position(
    names: ChordNames, pose: Pose, conditions: list[Condition], dependent: DependentSet | None
) -> SpecialPosition:
    """One entry for conditions that come about together. Its words are those of the first."""
    words, first = names.words, conditions[0]
    rows = (row for condition in conditions for row in condition.rows)
    constraints = dependent.constraints if dependent else pose.layout.constraints_of(rows)
    kind, clause, label = phrase(names, pose, first, constraints)
    if first.is_angular:
        margin, gap = Margin(math.degrees(first.margin), "deg"), words.angle(first.margin)
    else:
        margin, gap = Margin(first.margin, "mm"), words.length(first.margin)
    if dependent is None:
        text = _warning(words, first, clause, gap, len(conditions) - 1)
        label = words.say("{margin} from {label}", margin=gap, label=label)
    elif dependent.kind == "redundant":
        text = words.say("One constraint is implied only while {condition}.", condition=clause)
    else:
        text = words.say("The sketch is at a dead point: {condition}.", condition=clause)
    elements = tuple(dict.fromkeys(name for each in conditions for name in _elements(names, each)))
    drawing, is_active = guides(pose, first, label), dependent is not None
    angle = _angle(margin, pose)
    position = SpecialPosition(kind, constraints, elements, is_active, margin, text, drawing)
    return replace(position, near=angle < _NEAR, remote=angle >= _REMOTE)


def _angle(margin: Margin, pose: Pose) -> float:
    """A margin in radians. A length counts as the angle that it spans across the sketch."""
    if margin.unit == "deg":
        return math.radians(margin.value)
    return margin.value / pose.layout.system.size


def _warning(words: Wording, condition: Condition, clause: str, gap: str, others: int) -> str:
    if condition.shape == "other":
        return words.say(
            "The sketch is about {margin} from a position where {condition}.",
            condition=clause,
            margin=gap,
        )
    text = words.say(
        "When {condition}, the sketch locks or shakes. It is {margin} from that now.",
        condition=clause,
        margin=gap,
    )
    if others == 1:
        return words.say("{warning} The same then happens in a second place.", warning=text)
    if others:
        return words.say(
            "{warning} The same then happens in {count} other places.", warning=text, count=others
        )
    return text
