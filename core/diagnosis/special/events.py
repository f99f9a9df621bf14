"""Gather the conditions that come about together, and drop those that tell a designer nothing."""

import math
from bisect import bisect_left
from collections.abc import Iterable

from ...numerics.tolerances import STILL
from ...sketch import forms
from .conditions import Condition
from .pose import Pose
from .terms import Sense

#: From here on an angle is nearer to the best position than to the dead one.
_COMFORTABLE = math.pi / 4 - 1e-6


def events(pose: Pose, conditions: Iterable[Condition]) -> list[list[Condition]]:
    """Groups of conditions whose margins are equal and stay so, the plainest of each first."""
    angles = _angle_dimensions(pose)
    paced = []
    for condition in {_identity(each): each for each in conditions}.values():
        pace = _pace(pose, condition)
        index = bisect_left(angles, (pace * (1 - STILL),))
        is_typed = (
            condition.is_angular and index < len(angles) and angles[index][0] <= pace * (1 + STILL)
        )
        if _is_worth_telling(pose, condition, is_typed):
            rows = (*condition.rows, angles[index][1]) if is_typed else condition.rows
            paced.append((pace, condition._replace(rows=rows)))

    groups: list[list[Condition]] = []
    last = math.nan
    for pace, condition in sorted(paced, key=lambda each: (each[0], each[1].margin)):
        is_same = pace > 0 and math.isclose(pace, last, rel_tol=STILL)
        if is_same and math.isclose(condition.margin, groups[-1][0].margin, rel_tol=STILL):
            groups[-1].append(condition)
        else:
            groups.append([condition])
        last = pace
    return [sorted(group, key=lambda each: _plainness(pose, each)) for group in groups]


def _is_worth_telling(pose: Pose, condition: Condition, is_typed: bool) -> bool:
    """``is_typed`` says that the margin is just what some Angle is set to."""
    if not condition.is_angular:
        return condition.margin < pose.layout.system.size
    if is_typed or condition.shape != "aligned":
        return condition.margin < _COMFORTABLE
    one, other = condition.forces
    is_knee = one.sense is other.sense is Sense.ALONG and len({*one.chord, *other.chord}) == 3
    if is_knee and not (one.chord in pose.radii and other.chord in pose.radii):
        return condition.margin < 3 * _COMFORTABLE
    return condition.margin < 2 * _COMFORTABLE


def _identity(condition: Condition) -> object:
    """The same for two readings of one condition, such as any two sides of a flat triangle."""
    points = frozenset(point for force in condition.forces for point in force.chord)
    if len(points) == 3 and all(force.sense is Sense.ALONG for force in condition.forces):
        return condition.shape, points
    return condition.shape, condition.forces, condition.points


def _pace(pose: Pose, condition: Condition) -> float:
    """How fast the random edit changes a margin, which tells margins apart. 0 if it is unknown."""
    if condition.shape in ("other", "concurrent"):
        return 0.0
    if condition.shape == "coincident":
        return abs(pose.edit.rate((condition.points[0], condition.points[1]))[0].real)
    one, other, *_ = (*(pose.edit.rate(force.chord)[0].imag for force in condition.forces), 0.0)
    return abs(one - other)


def _angle_dimensions(pose: Pose) -> list[tuple[float, int]]:
    """The pace and the row of each Angle."""
    found = []
    for row, (form, s, _, _, gain) in enumerate(pose.layout.equations):
        if form is forms.ANGLE and gain:
            chords = pose.chord(s[0], s[2]), pose.chord(s[4], s[6])
            if all(pose.layout.are_apart(*chord) for chord in chords):
                one, other = (pose.edit.rate(chord)[0].imag for chord in chords)
                found.append((abs(one - other), row))
    return sorted(found)


def _plainness(pose: Pose, condition: Condition) -> tuple[int, list[tuple[int, int]], str]:
    """Drawn lines read better than radii."""
    radii = sum(force.chord in pose.radii for force in condition.forces)
    return radii, [force.chord for force in condition.forces], condition.shape
