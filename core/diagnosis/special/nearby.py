"""The special positions that an edit of the dimensions could bring a sketch to."""

import math
from bisect import bisect_left
from collections.abc import Container, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from ...numerics.square_blocks import square_blocks
from ...numerics.tolerances import STILL, TOLERANCE
from ...sketch import forms
from ...sketch.system import SketchAnalysis
from ...sketch.variables import X, Y
from .chords import Chord, Force, Sense, chords_of
from .conditions import Condition, aligned
from .determinants import FrameworkBlock
from .factor_conditions import is_expressible, read_factors
from .framework import Framework
from .pose import Accelerations, Pose, Velocities

#: A larger block is not examined, as that takes a dense inverse.
_MOST_UNKNOWNS = 200
#: Only so many rows at a point, or points on a line, are looked at, so a crowded one costs no more.
_MOST_ANCHORS = 8
#: From here on an angle is nearer to the best position than to the dead one.
_HALF_RIGHT_ANGLE = math.pi / 4 - STILL


class NearbyConditions(NamedTuple):
    conditions: list[Condition]
    #: The rows of each block that was too large to examine.
    too_large: list[tuple[int, ...]]


def nearby_conditions(
    pose: Pose, analysis: SketchAnalysis, stressed: Container[Force]
) -> NearbyConditions:
    """The conditions under which a rigid part would turn singular, if an edit can reach them.

    The ``stressed`` forces are in a dependency. They get none, as a spare row may stand in for
    them.

    The ``stressed`` forces are in a dependency. They get none, as a spare row may stand in for
    them.
    """
    found = NearbyConditions([], [])
    spare = set(analysis.placement.released)
    if spare or analysis.stresses:
        spare.update(analysis.here.echelon.leftovers)
    rows = [row for row in range(len(pose.layout.equations)) if row not in spare]
    if not any(pose.edit.turns(chord) for chord in chords_of(pose.joints, rows)):
        return found
    framework = Framework(pose, rows)
    equations = framework.equations()
    offsets = set(map(framework.offset, framework.points_on))
    squares = list(square_blocks([equation.entries for equation in equations], offsets))
    freedom = _RemainingFreedom(pose, analysis, offsets.difference(*(each for _, each in squares)))
    for indices, variables in squares:
        own = [equations[index] for index in indices]
        chords = {equation.force.chord for equation in own if equation.force is not None}
        if not any(map(pose.edit.turns, chords)):
            continue
        if len(own) > _MOST_UNKNOWNS:
            found.too_large.append(_all_rows(FrameworkBlock(framework, own, variables)))
            continue
        # A known length in a known direction always reaches its point.
        if len(chords) == 1 and len({equation.force for equation in own} - {None}) == len(own) == 2:
            continue
        block = FrameworkBlock(framework, own, variables).with_bisectors()
        for condition in _conditions(block):
            if any(force in stressed for force in condition.forces) or _needs_no_warning(condition):
                continue
            if _can_change(pose, condition) and freedom.is_in_rigid_part(block, condition):
                found.conditions.append(condition._replace(rows=_rows(block, condition)))
    return found


def _all_rows(block: FrameworkBlock) -> tuple[int, ...]:
    """All the sketch's rows that act in a block."""
    forces = {equation.force for equation in block.equations if equation.force is not None}
    return (
        *block.rows_of(forces),
        *(equation.row for equation in block.equations if equation.row is not None),
    )


def _rows(block: FrameworkBlock, condition: Condition) -> tuple[int, ...]:
    """The rows that a condition rests on. One on an axis has those that act along the axis too."""
    pose = block.pose
    equations = pose.layout.equations
    rows = condition.rows + block.rows_of(condition.forces)
    is_bare = not pose.layout.constraints_of(rows)
    if not is_bare and condition.shape not in ("horizontal", "vertical"):
        return rows
    points = (point for _, chord in condition.forces for point in chord if pose.layout.free[point])
    near = [row for point in points for row in pose.rows_at.get(point, [])[:_MOST_ANCHORS]]
    axis = X if condition.shape == "horizontal" else Y
    on_axis = [
        row
        for row in near
        if equations[row].form.coefficients and pose.layout.roles[equations[row].slots[0]] == axis
    ]
    return (*rows, *(on_axis or near if is_bare else on_axis))


def _needs_no_warning(condition: Condition) -> bool:
    """Whether a condition only says that a line has no length, or holds already.

    One that holds without a dependency is covered by some freedom.
    """
    if condition.shape == "coincident":
        return condition.points == condition.forces[0].chord
    return condition.margin < TOLERANCE


def _conditions(block: FrameworkBlock) -> Iterator[Condition]:
    """The conditions under which a block's determinant vanishes, by the simplest reading."""
    if pair := block.intersecting_pair():
        if block.pose.edit.turns(pair[0].chord, pair[1].chord):
            yield aligned(block.pose, *pair)
        return
    if block.places_a_line:
        yield from filter(None, [block.line_condition()])
        return
    if not block.sensitivities:
        return
    named = list(block.alignments())
    rest = set(block.sensitivities).difference(*(condition.forces for condition in named))
    groups = [sorted(rest)]
    if rest and len(block.equations) > 2 and is_expressible(block):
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
    """Whether a block holds a conic's internal geometry.

    The axes of a conic turn with it, which the sensitivity to a single force does not show.
    """
    layout = block.pose.layout
    numbers = layout.constraints_of(
        equation.row for equation in block.equations if equation.row is not None
    )
    return any(layout.system.sketch.constraints[n - 1].alignment for n in numbers)


def _can_change(pose: Pose, condition: Condition) -> bool:
    """Whether some edit of the dimensions changes a condition's margin."""
    edit, chords = pose.edit, [force.chord for force in condition.forces]
    if condition.shape == "coincident":
        return not edit.is_rigid(condition.points, ())
    if condition.shape == "concurrent":
        return not edit.is_rigid(condition.points, chords)
    return condition.shape == "other" or edit.turns(*chords)


class _RemainingFreedom:
    """The motion that the sketch still has, by which conditions in loose parts are dropped.

    Holding that motion to split the framework adds factors that say only when the hold would slip.
    ``held_offsets`` are those of the lines that were held.
    """

    def __init__(self, pose: Pose, analysis: SketchAnalysis, held_offsets: set[int]) -> None:
        self._pose, self._analysis, self._held_offsets = pose, analysis, held_offsets

    @cached_property
    def _velocities(self) -> Velocities:
        return Velocities(self._pose.layout, self._analysis.echelon, self._pose.here.free_slots)

    @cached_property
    def _accelerations(self) -> Accelerations:
        return Accelerations(self._velocities, self._pose.here)

    def _is_rigid(self, points: list[int], lines: list[Chord | None]) -> bool:
        """Whether some points and directions move as one body, to second order."""
        return self._velocities.is_rigid(points, lines) and self._accelerations.is_rigid(
            points, lines
        )

    def _slides_along(self, point: int, force: Force) -> bool:
        """Whether a line only guides a moving point, so that it is no part of what moves."""
        velocity = self._velocities.velocity(point)
        across = (velocity / self._pose.direction(force)).real
        return abs(across) < STILL * abs(velocity) and abs(velocity) > STILL

    def is_in_rigid_part(self, block: FrameworkBlock, condition: Condition) -> bool:
        """Whether a condition lies in a rigid part. Elsewhere the sketch would just give way."""
        if not self._analysis.dof:
            return True
        points, points_on = list(condition.points), block.framework.points_on
        lines: list[Chord | None] = [force.chord for force in condition.forces]
        if condition.shape in ("horizontal", "vertical") or block.places_a_line:
            lines.append(None)
        unanchored = []
        for force in condition.forces:
            loads = [point for equation in block.equations_of(force) for point, _ in equation.loads]
            if force.sense is Sense.ALONG or force.chord not in points_on:
                loads += force.chord
            elif len(block.equations_of(force)) < 2:
                is_held = block.framework.offset(force.chord) in self._held_offsets
                if is_held or any(self._slides_along(point, force) for point in loads):
                    return False
                anchors = [*force.chord, *points_on[force.chord][:_MOST_ANCHORS]]
                unanchored.append([point for point in anchors if point not in loads])
            points += loads
        if not self._is_rigid(points, lines):
            return False
        # A line that merely follows its point holds nothing.
        return all(abs(self._velocities.velocity(point)) <= STILL for point in points) or all(
            any(self._is_rigid([*points, anchor], lines) for anchor in anchors)
            for anchors in unanchored
        )


def simultaneous_groups(pose: Pose, conditions: Iterable[Condition]) -> list[list[Condition]]:
    """Group the conditions that come about together, and drop those not worth a warning.

    Those of a group have margins that are equal and stay so. The plainest of each comes first.
    """
    angles = _angle_dimensions(pose)
    rated = []
    for condition in {_condition_key(each): each for each in conditions}.values():
        rate = _margin_rate(pose, condition)
        index = bisect_left(angles, (rate * (1 - STILL),))
        is_typed = (
            condition.is_angular and index < len(angles) and angles[index][0] <= rate * (1 + STILL)
        )
        if _is_worth_telling(pose, condition, is_typed):
            rows = (*condition.rows, angles[index][1]) if is_typed else condition.rows
            rated.append((rate, condition._replace(rows=rows)))

    groups: list[list[Condition]] = []
    last = math.nan
    for rate, condition in sorted(rated, key=lambda each: (each[0], each[1].margin)):
        is_same = rate > 0 and math.isclose(rate, last, rel_tol=STILL)
        if is_same and math.isclose(condition.margin, groups[-1][0].margin, rel_tol=STILL):
            groups[-1].append(condition)
        else:
            groups.append([condition])
        last = rate
    return [sorted(group, key=lambda each: _reading_order(pose, each)) for group in groups]


def _is_worth_telling(pose: Pose, condition: Condition, is_typed: bool) -> bool:
    """Whether a margin is small enough to report. ``is_typed``: some Angle is set to just it."""
    if not condition.is_angular:
        return condition.margin < pose.layout.system.size
    if is_typed or condition.shape != "aligned":
        return condition.margin < _HALF_RIGHT_ANGLE
    one, other = condition.forces
    is_knee = one.sense is other.sense is Sense.ALONG and len({*one.chord, *other.chord}) == 3
    if is_knee and not (one.chord in pose.radii and other.chord in pose.radii):
        return condition.margin < 3 * _HALF_RIGHT_ANGLE
    return condition.margin < 2 * _HALF_RIGHT_ANGLE


def _condition_key(condition: Condition) -> object:
    """A key that two readings of one condition share, such as two sides of a flat triangle."""
    points = frozenset(point for force in condition.forces for point in force.chord)
    if len(points) == 3 and all(force.sense is Sense.ALONG for force in condition.forces):
        return condition.shape, points
    return condition.shape, condition.forces, condition.points


def _margin_rate(pose: Pose, condition: Condition) -> float:
    """How fast the random edit changes a margin, which tells margins apart. 0 if it is unknown."""
    if condition.shape in ("other", "concurrent"):
        return 0.0
    if condition.shape == "coincident":
        return abs(pose.edit.rate((condition.points[0], condition.points[1]))[0].real)
    one, other, *_ = (*(pose.edit.rate(force.chord)[0].imag for force in condition.forces), 0.0)
    return abs(one - other)


def _angle_dimensions(pose: Pose) -> list[tuple[float, int]]:
    """For each Angle, how fast the random edit changes it, and its row. The slowest is first."""
    found = []
    for row, (form, s, _, _, gain) in enumerate(pose.layout.equations):
        if form is forms.ANGLE and gain:
            chords = pose.chord(s[0], s[2]), pose.chord(s[4], s[6])
            if all(pose.layout.are_apart(*chord) for chord in chords):
                one, other = (pose.edit.rate(chord)[0].imag for chord in chords)
                found.append((abs(one - other), row))
    return sorted(found)


def _reading_order(pose: Pose, condition: Condition) -> tuple[int, list[tuple[int, int]], str]:
    """A sort key that puts the plainest condition first: drawn lines read better than radii."""
    radii = sum(force.chord in pose.radii for force in condition.forces)
    return radii, [force.chord for force in condition.forces], condition.shape
