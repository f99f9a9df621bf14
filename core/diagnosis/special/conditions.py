"""A special position as geometry: its condition, the margin to it, and the lines that show it."""

import cmath
import math
from collections.abc import Sequence
from itertools import combinations
from typing import Literal, NamedTuple

from ...numerics.tolerances import COLLAPSED, STILL, TOLERANCE
from ...sketch.geometry import Vec
from ..report import Guides
from .chords import Chord, Force, Sense
from .pose import Pose

#: Only so many of a line's points are tried as a foot, so a crowded line costs no more.
_MOST_POINTS_ON_LINE = 8
Shape = Literal[
    "aligned", "horizontal", "vertical", "coincident", "concurrent", "touching", "other"
]
#: Guide lines run on by this share of their length.
_OVERRUN = 0.2
#: More lines than this would hide the sketch.
_MOST_GUIDE_LINES = 12
_Segment = tuple[complex, complex]


class Condition(NamedTuple):
    """What holds at a special position, and how far the sketch is from it.

    Two forces are ``aligned``, or one is ``horizontal`` or ``vertical``; ``points`` are
    ``coincident``; the forces are ``concurrent``, each acting at one of ``points``; the curves of
    the Tangent among its rows are ``touching``; or it is some ``other`` factor.
    """

    shape: Shape
    forces: tuple[Force, ...]
    #: In radians, but in millimetres for coincident and concurrent.
    margin: float
    points: tuple[int, ...] = ()
    #: The rows that it rests on, besides those of its forces.
    rows: tuple[int, ...] = ()

    @property
    def is_angular(self) -> bool:
        return self.shape not in ("coincident", "concurrent")


def acute(a: complex, b: complex) -> float:
    """The angle between two directions, up to a right angle."""
    return abs(math.remainder(cmath.phase(b / a), math.pi))


def bar(a: int, b: int) -> Force:
    """The force along the chord between two merged points."""
    return Force(Sense.ALONG, (a, b) if a < b else (b, a))


def aligned(pose: Pose, one: Force, other: Force, rows: tuple[int, ...] = ()) -> Condition:
    """The condition that two forces are parallel."""
    margin = acute(pose.direction(one), pose.direction(other))
    shared = set(one.chord).intersection(other.chord)
    if (
        len(shared) == 1
        and one.sense is other.sense is Sense.ALONG
        and _stay_equal(pose, one, other)
    ):
        # Equal bars fold up only as their far ends meet, so what counts is when they stretch out.
        (middle,) = shared
        a, b = (pose.at(sum(force.chord) - middle) - pose.at(middle) for force in (one, other))
        margin = math.pi - abs(cmath.phase(b / a))
    return Condition("aligned", tuple(sorted((one, other))), margin, rows=rows)


def _stay_equal(pose: Pose, one: Force, other: Force) -> bool:
    """Whether the chords of two forces have equal lengths, whatever the dimensions."""
    if not math.isclose(abs(pose.span(one.chord)), abs(pose.span(other.chord)), rel_tol=STILL):
        return False
    (a, noise), (b, more_noise) = pose.edit.rate(one.chord), pose.edit.rate(other.chord)
    return abs(a.real - b.real) <= noise + more_noise


def on_axis(pose: Pose, force: Force, axis: complex, rows: tuple[int, ...] = ()) -> Condition:
    """The condition that a force is horizontal or vertical, whichever ``axis`` is nearer to."""
    shape: Shape = "horizontal" if abs(axis.real) > abs(axis.imag) else "vertical"
    margin = acute(pose.direction(force), 1 if shape == "horizontal" else 1j)
    return Condition(shape, (force,), margin, rows=rows)


def coincident(pose: Pose, a: int, b: int, forces: tuple[Force, ...] = ()) -> Condition:
    """The condition that two merged points meet."""
    return Condition("coincident", forces, abs(pose.at(a) - pose.at(b)), (min(a, b), max(a, b)))


def through_pivot(
    pose: Pose, pivot: int, force: Force, point: int, points_on: Sequence[int]
) -> Condition | None:
    """The condition that a force which acts at ``point`` passes through a pivot.

    Where the foot of one of them on the force's line is drawn, that meets the other instead.
    """
    if not pose.layout.are_apart(pivot, point):
        return None
    on_line = (
        [*force.chord, *points_on[:_MOST_POINTS_ON_LINE]] if force.sense is Sense.ACROSS else []
    )
    on_line = [each for each in on_line if _lies_on(pose, each, force.chord)]
    for moving, fixed in ((point, pivot), (pivot, point)):
        for foot in on_line if moving in on_line else ():
            if foot == fixed or _keeps_angle(pose, foot, fixed, force.chord, math.pi / 2):
                return coincident(pose, foot, moving, (force,))
    return aligned(pose, bar(pivot, point), force)


def _lies_on(pose: Pose, point: int, line: Chord) -> bool:
    """Whether a point lies on a line, whatever the dimensions."""
    return point in line or any(_keeps_angle(pose, end, point, line, 0.0) for end in line)


def _keeps_angle(pose: Pose, a: int, b: int, line: Chord, angle: float) -> bool:
    """Whether the way from a to b has this angle to a line, whatever the dimensions."""
    if not pose.layout.are_apart(a, b):
        return False
    is_now = abs(acute(pose.span((a, b)), pose.span(line)) - angle) < TOLERANCE
    return is_now and not pose.edit.turns((a, b), line)


def line_intersection(a: complex, along_a: complex, b: complex, along_b: complex) -> complex | None:
    """Where two lines meet, each given by a point and a direction. None if they are parallel."""
    sine = (along_a / along_b).imag
    return a + along_a * ((b - a) / along_b).imag / sine if abs(sine) > COLLAPSED else None


def concurrent(pose: Pose, forces: tuple[Force, ...], points: tuple[int, ...]) -> Condition:
    """The condition that the lines of three forces, each through its point, meet in one point.

    The margin is the least that one of the three lines would have to shift.
    """
    lines = [(pose.at(p), pose.direction(f)) for f, p in zip(forces, points, strict=True)]
    sines = [(lines[i - 1][1] / lines[i - 2][1]).imag for i in range(3)]
    moment = sum(s * ((at - lines[0][0]) / d).imag for s, (at, d) in zip(sines, lines, strict=True))
    widest = max(map(abs, sines))
    return Condition(
        "concurrent", forces, abs(moment) / widest if widest > COLLAPSED else 0.0, points
    )


def guides(pose: Pose, condition: Condition, label: str) -> Guides:
    """The lines, points and label to draw over the sketch for a condition."""
    segments = [(pose.at(a), pose.at(b)) for _, (a, b) in condition.forces[:_MOST_GUIDE_LINES]]
    points = [pose.at(point) for point in condition.points]
    if condition.shape == "coincident":
        segments = [(points[0], points[1])] if points[0] != points[1] else []
    elif condition.shape == "concurrent":
        segments, points = _concurrent_guides(pose, condition, segments)
    elif condition.shape == "aligned":
        segments, points = _aligned_guides(pose, condition, *segments)
    elif condition.shape in ("horizontal", "vertical"):
        # The dead position itself, through the same first point.
        ((start, end),) = segments
        is_horizontal = (condition.shape == "horizontal") == (
            condition.forces[0].sense is Sense.ALONG
        )
        axis = 1 if is_horizontal else 1j
        side = axis if ((end - start) / axis).real >= 0 else -axis
        segments, points = [(start, end), (start, start + side * abs(end - start))], [start]
    anchors = points or [end for segment in segments for end in segment]
    anchors = anchors or [pose.at(p) for row in condition.rows for p in pose.layout.points_of(row)]
    is_at_joint = condition.shape == "aligned" and points
    label_at = anchors[0] if is_at_joint else sum(anchors) / max(len(anchors), 1)
    lines = tuple((_vec(a), _vec(b)) for a, b in segments)
    return Guides(lines, tuple(map(_vec, points)), label, _vec(label_at))


def _aligned_guides(
    pose: Pose, condition: Condition, one: _Segment, other: _Segment
) -> tuple[list[_Segment], list[complex]]:
    """The lines and points to draw for two forces that would be parallel."""
    first, second = condition.forces
    if shared := set(first.chord).intersection(second.chord):
        middle = pose.at(shared.pop())
        if first.sense is second.sense is Sense.ALONG:
            a, b = sum(one) - middle, sum(other) - middle
            return [(a, middle), (middle, b), (a, b)], [middle, a, b]
        return [_extended(one, middle), _extended(other, middle)], [middle]
    meeting = _visible_intersection(pose, one, other)
    points = [] if meeting is None else [meeting]
    return [_extended(one, *points), _extended(other, *points)], points


def _concurrent_guides(
    pose: Pose, condition: Condition, segments: list[_Segment]
) -> tuple[list[_Segment], list[complex]]:
    """The lines of three forces, drawn on to where they cross, and those crossings."""
    for index, (force, point) in enumerate(zip(condition.forces, condition.points, strict=True)):
        if force.sense is Sense.ACROSS:
            normal = pose.direction(force) * abs(pose.span(force.chord)) / 2
            segments[index] = pose.at(point), pose.at(point) + normal
    meetings = [
        m
        for pair in combinations(segments, 2)
        if (m := _visible_intersection(pose, *pair)) is not None
    ]
    return [_extended(segment, *meetings) for segment in segments], meetings


def _visible_intersection(pose: Pose, one: _Segment, other: _Segment) -> complex | None:
    """Where two lines cross, unless that is too far off to show."""
    a, b = one[1] - one[0], other[1] - other[0]
    at = line_intersection(one[0], a / abs(a), other[0], b / abs(b))
    return at if at is not None and abs(at - one[0]) <= pose.layout.system.size else None


def _extended(segment: _Segment, *reached: complex) -> _Segment:
    """A segment made long enough to pass some points, and a little more."""
    start, span = segment[0], segment[1] - segment[0]
    places = [0.0, 1.0, *(((point - start) / span).real for point in reached)]
    return start + (min(places) - _OVERRUN) * span, start + (max(places) + _OVERRUN) * span


def _vec(point: complex) -> Vec:
    return point.real, point.imag
