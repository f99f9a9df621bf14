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
from ...numerics.tolerances import STILL
from ...sketch.graphs.merged_points import Joints
from ...sketch.layout import Layout
from ...sketch.system import SketchAnalysis, System
from ..report import Margin, SpecialPosition
from ..structure import Games
from ..words.wording import Wording
from .chords import Sense, chords_of
from .condition_words import ChordNames, phrase
from .conditions import Condition, guides
from .nearby import nearby_conditions, simultaneous_groups
from .pose import Pose, turns_a_chord
from .stresses import StressForces

#: How exactly forces balance: in a stress of the analysis, and in one found by approach.
_EXACT, _APPROACHED = 1e-5, 3e-3
#: A finding selects the elements of at most so many forces.
_MOST_FORCES_NAMED = 12
#: A position within this angle counts as near. A round angle is kept off both thresholds.
_NEAR = math.radians(10) - STILL
#: From here on, a sketch is nearer to standing square than to locking.
_REMOTE = math.radians(45) - STILL


class NamedCondition(NamedTuple):
    """What holds at a singular position, with the constraints and elements that take part."""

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
    forces_of, names = StressForces(pose, stress, _APPROACHED), ChordNames(words, pose)
    condition = forces_of.condition()
    constraints = layout.constraints_of(condition.rows)
    kind, clause, _ = phrase(names, pose, condition, constraints)
    return NamedCondition(kind, constraints, _elements(names, condition), clause)


class SpecialPositions(NamedTuple):
    """What the search for special positions adds to a report."""

    positions: tuple[SpecialPosition, ...] = ()
    #: Where none were looked for.
    notes: tuple[str, ...] = ()
    #: For the constraints of each singular set, the position that it is in.
    dead_points: Mapping[tuple[int, ...], str] = MappingProxyType({})


def special_positions(
    words: Wording, analysis: SketchAnalysis, games: Games, sets: Sequence[DependentSet]
) -> SpecialPositions:
    """The positions that the sketch is in, then those that an edit could reach, nearest first."""
    is_regular = all(stress.kind != "singular" for stress in analysis.stresses)
    if not analysis.system.evaluator.is_curved.any():
        return SpecialPositions()
    if is_regular and _surely_turns_no_chord(analysis):
        return SpecialPositions()
    pose = Pose(games.joints, analysis.here)
    if is_regular and _turns_no_chord(pose, analysis):
        return SpecialPositions()
    names = ChordNames(words, pose)
    forces_of = {id(s): StressForces(pose, s.shares, _EXACT) for s in analysis.stresses}
    active = [(c, each) for each in sets for c in _active_conditions(pose, games, each, forces_of)]
    dead = {condition.forces for condition, each in active if each.kind == "singular"}
    found = [
        _position(names, pose, [condition], each)
        for condition, each in active
        if each.kind != "redundant" or condition.forces not in dead
    ]
    stressed = {force for each in forces_of.values() for force in each.pushes}
    nearby, too_large = nearby_conditions(pose, analysis, stressed)
    found += [
        _position(names, pose, conditions, None) for conditions in simultaneous_groups(pose, nearby)
    ]

    def remoteness(position: SpecialPosition) -> tuple[bool, float, tuple[str, ...], str]:
        angle = round(_angle(position.margin, pose), 6)
        return not position.active, angle, position.elements, position.condition

    notes = (
        words.say(
            "{constraints} must all be solved together. That part is too large to tell how near it "
            "is to a position where it locks or shakes.",
            constraints=words.constraints(numbers),
        )
        for numbers in sorted(map(pose.layout.constraints_of, too_large))
    )
    dead_points = {
        each.constraints: phrase(names, pose, condition, each.constraints).clause
        for condition, each in reversed(active)
        if each.kind == "singular" and condition.shape != "other"
    }
    return SpecialPositions(
        tuple(sorted(dict.fromkeys(found), key=remoteness)), tuple(notes), dead_points
    )


def _surely_turns_no_chord(analysis: SketchAnalysis) -> bool:
    """A quick test for ``_turns_no_chord``, whose yes is sure. It needs no second elimination.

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


def _turns_no_chord(pose: Pose, analysis: SketchAnalysis) -> bool:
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


def _active_conditions(
    pose: Pose, games: Games, dependent: DependentSet, forces_of: Mapping[int, StressForces]
) -> Iterator[Condition]:
    """The conditions that make a set singular, or redundant at these dimensions only."""
    for stress in dependent.stresses:
        own = forces_of[id(stress)]
        if stress.kind == "singular":
            yield own.condition()
        elif dependent.kind == "redundant" and any(pose.edit.turns(f.chord) for f in own.pushes):
            condition = own.condition()
            if (
                condition.shape != "other"
                and pose.here.curvature(stress.shares, pose.edit_motions, most_directions=1)
                is not None
                and games.evidence(dependent) == "position"
            ):
                yield condition


def _elements(names: ChordNames, condition: Condition) -> tuple[str, ...]:
    """The names of the elements to select for a condition."""
    elements = list(map(names.vertex, condition.points))
    for sense, chord in condition.forces[:_MOST_FORCES_NAMED]:
        elements += names.elements(chord, with_ends=sense is Sense.ALONG)
    if not elements:
        elements = names.under(condition.rows)
    return tuple(dict.fromkeys(elements))


def _position(
    names: ChordNames, pose: Pose, conditions: list[Condition], dependent: DependentSet | None
) -> SpecialPosition:
    """The finding for conditions that come about together. Its words are those of the first."""
    words, first = names.words, conditions[0]
    rows = (row for condition in conditions for row in condition.rows)
    constraints = dependent.constraints if dependent else pose.layout.constraints_of(rows)
    kind, clause, label = phrase(names, pose, first, constraints)
    if first.is_angular:
        margin, amount = Margin(math.degrees(first.margin), "deg"), words.angle(first.margin)
    else:
        margin, amount = Margin(first.margin, "mm"), words.length(first.margin)
    if dependent is None:
        text = _warning(words, first, clause, amount, len(conditions) - 1)
        label = words.say("{margin} from {label}", margin=amount, label=label)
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


def _warning(words: Wording, condition: Condition, clause: str, amount: str, others: int) -> str:
    """Say how near a condition is. ``others`` counts those that come about with it."""
    if condition.shape == "other":
        return words.say(
            "The sketch is about {margin} from a position where {condition}.",
            condition=clause,
            margin=amount,
        )
    text = words.say(
        "When {condition}, the sketch locks or shakes. It is {margin} from that now.",
        condition=clause,
        margin=amount,
    )
    if others == 1:
        return words.say("{warning} The same then happens in a second place.", warning=text)
    if others:
        return words.say(
            "{warning} The same then happens in {count} other places.", warning=text, count=others
        )
    return text
