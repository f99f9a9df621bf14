"""The special positions that an edit of the dimensions could bring a sketch to."""

import math
from collections.abc import Container, Iterator
from functools import cached_property
from typing import NamedTuple

from ...numerics.square_blocks import square_blocks
from ...numerics.tolerances import STILL, TOLERANCE
from ...sketch.system import SketchAnalysis
from ...sketch.variables import X, Y
from .conditions import Condition, aligned
from .determinants import FrameworkBlock
from .factor_conditions import is_expressible, read_factors
from .flows import Bend, Flow
from .framework import Framework
from .pose import Pose
from .terms import Chord, Force, Sense, chords_of

#: Reading a block takes a dense inverse.
MOST_UNKNOWNS = 200
_MOST_ANCHORS = 8


class Approach(NamedTuple):
    conditions: list[Condition]
    #: The rows of each block that was too large to read.
    unread: list[tuple[int, ...]]


def approaching(pose: Pose, analysis: SketchAnalysis, loaded: Container[Force]) -> Approach:
    """A condition for each factor of the rigid parts that some dimension changes.

    The ``loaded`` forces are in a dependency. They get none, as a spare row may stand in for them.
    """
    found = Approach([], [])
    spare = set(analysis.placement.released)
    if spare or analysis.stresses:
        spare.update(analysis.here.echelon.leftovers)
    rows = [row for row in range(len(pose.layout.equations)) if row not in spare]
    if not any(pose.edit.turns(chord) for chord in chords_of(pose.joints, rows)):
        return found
    framework = Framework(pose, rows)
    links = framework.links()
    offsets = set(map(framework.offset, framework.riders))
    squares = list(square_blocks([link.entries for link in links], offsets))
    drifts = _Drifts(pose, analysis, offsets.difference(*(each for _, each in squares)))
    for indices, variables in squares:
        own = [links[index] for index in indices]
        chords = {link.force.chord for link in own if link.force is not None}
        if not any(map(pose.edit.turns, chords)):
            continue
        if len(own) > MOST_UNKNOWNS:
            found.unread.append(_all_rows(FrameworkBlock(framework, own, variables)))
            continue
        # A known length in a known direction always reaches its point.
        if len(chords) == 1 and len({link.force for link in own} - {None}) == len(own) == 2:
            continue
        block = FrameworkBlock(framework, own, variables).with_bisectors()
        for condition in _conditions(block):
            if any(force in loaded for force in condition.forces) or _is_idle(condition):
                continue
            if _can_change(pose, condition) and drifts.leave_rigid(block, condition):
                found.conditions.append(condition._replace(rows=_rows(block, condition)))
    return found


def _all_rows(block: FrameworkBlock) -> tuple[int, ...]:
    forces = {link.force for link in block.links if link.force is not None}
    return (*block.rows_of(forces), *(link.row for link in block.links if link.row is not None))


def _rows(block: FrameworkBlock, condition: Condition) -> tuple[int, ...]:
    """The rows that a condition rests on. One on an axis has those that act along the axis too."""
    pose, equations = block.pose, block.pose.layout.equations
    rows = condition.rows + block.rows_of(condition.forces)
    is_bare = not pose.layout.constraints_of(rows)
    if not is_bare and condition.shape not in ("level", "plumb"):
        return rows
    points = (point for _, chord in condition.forces for point in chord if pose.layout.free[point])
    near = [row for point in points for row in pose.rows_at.get(point, [])[:_MOST_ANCHORS]]
    axis = X if condition.shape == "level" else Y
    on_axis = [
        row
        for row in near
        if equations[row].form.coefficients and pose.layout.roles[equations[row].slots[0]] == axis
    ]
    return (*rows, *(on_axis or near if is_bare else on_axis))


def _is_idle(condition: Condition) -> bool:
    """A line whose own two ends meet is gone, which needs no warning.

    And a condition that holds already, without a dependency, is covered by some freedom.
    """
    if condition.shape == "coincident":
        return condition.points == condition.forces[0].chord
    return condition.margin < TOLERANCE


def _conditions(block: FrameworkBlock) -> Iterator[Condition]:
    if pair := block.crossing():
        if block.pose.edit.turns(pair[0].chord, pair[1].chord):
            yield aligned(block.pose, *pair)
        return
    if block.lays_a_line:
        yield from filter(None, [block.line_condition()])
        return
    if not block.responses:
        return
    named = list(block.alignments())
    rest = set(block.responses).difference(*(condition.forces for condition in named))
    groups = [sorted(rest)]
    if rest and len(block.links) > 2 and is_expressible(block):
        readings = list(read_factors(block))
        named += [condition for _, condition in readings if condition is not None]
        groups = [
            sorted(rest.intersection(forces) or rest)
            for forces, condition in readings
            if condition is None
        ]
    yield from (each for each in named if each.margin <= math.pi / 2 + STILL or not each.is_angular)
    if block.can_change(rest) and not _shapes_a_conic(block):
        yield from map(block.other, groups)


def _shapes_a_conic(block: FrameworkBlock) -> bool:
    """The axes of a conic turn with it, which the response to a single force does not show."""
    layout = block.pose.layout
    numbers = layout.constraints_of(link.row for link in block.links if link.row is not None)
    return any(layout.system.sketch.constraints[n - 1].alignment for n in numbers)


def _can_change(pose: Pose, condition: Condition) -> bool:
    """Whether some edit of the dimensions changes a condition's margin."""
    edit, chords = pose.edit, [force.chord for force in condition.forces]
    if condition.shape == "coincident":
        return not edit.is_rigid(condition.points, ())
    if condition.shape == "concurrent":
        return not edit.is_rigid(condition.points, chords)
    return condition.shape == "other" or edit.turns(*chords)


class _Drifts:
    """How the sketch can still move.

    Holding that motion to split the framework adds factors that say only when the hold would slip.
    ``held_offsets`` are those of the lines that were held.
    """

    def __init__(self, pose: Pose, analysis: SketchAnalysis, held_offsets: set[int]) -> None:
        self._pose, self._analysis, self._held_offsets = pose, analysis, held_offsets

    @cached_property
    def _flow(self) -> Flow:
        return Flow(self._pose.layout, self._analysis.echelon, self._pose.here.free_slots)

    @cached_property
    def _bend(self) -> Bend:
        return Bend(self._flow, self._pose.here)

    def _is_rigid(self, points: list[int], lines: list[Chord | None]) -> bool:
        return self._flow.is_rigid(points, lines) and self._bend.is_rigid(points, lines)

    def _slides_along(self, point: int, force: Force) -> bool:
        """Whether a line only guides a moving point, so that it is no part of what moves."""
        velocity = self._flow.velocity(point)
        across = (velocity / self._pose.direction(force)).real
        return abs(across) < STILL * abs(velocity) and abs(velocity) > STILL

    def leave_rigid(self, block: FrameworkBlock, condition: Condition) -> bool:
        """Whether a condition lies in a rigid part. Elsewhere the sketch would just give way."""
        if not self._analysis.dof:
            return True
        points, riders = list(condition.points), block.framework.riders
        lines: list[Chord | None] = [force.chord for force in condition.forces]
        if condition.shape in ("level", "plumb") or block.lays_a_line:
            lines.append(None)
        unanchored = []
        for force in condition.forces:
            loads = [point for link in block.links_of(force) for point, _ in link.loads]
            if force.sense is Sense.ALONG or force.chord not in riders:
                loads += force.chord
            elif len(block.links_of(force)) < 2:
                is_held = block.framework.offset(force.chord) in self._held_offsets
                if is_held or any(self._slides_along(point, force) for point in loads):
                    return False
                anchors = [*force.chord, *riders[force.chord][:_MOST_ANCHORS]]
                unanchored.append([point for point in anchors if point not in loads])
            points += loads
        if not self._is_rigid(points, lines):
            return False
        # A line that merely follows its point holds nothing.
        return all(abs(self._flow.velocity(point)) <= STILL for point in points) or all(
            any(self._is_rigid([*points, anchor], lines) for anchor in anchors)
            for anchors in unanchored
        )
