"""What to draw over the sketch for a condition."""

from itertools import combinations

from ...sketch.geometry import Vec
from ..report import Guides
from .conditions import Condition, crossing
from .pose import Pose
from .terms import Sense

#: Lines run on by this share of their length.
_OVERRUN = 0.2
_MOST_LINES = 12
_Segment = tuple[complex, complex]


def guides(pose: Pose, condition: Condition, label: str) -> Guides:
    segments = [(pose.at(a), pose.at(b)) for _, (a, b) in condition.forces[:_MOST_LINES]]
    points = [pose.at(point) for point in condition.points]
    if condition.shape == "coincident":
        segments = [(points[0], points[1])] if points[0] != points[1] else []
    elif condition.shape == "concurrent":
        segments, points = _concurrent(pose, condition, segments)
    elif condition.shape == "aligned":
        segments, points = _aligned(pose, condition, *segments)
    elif condition.shape in ("level", "plumb"):
        # The dead position itself, through the same first point.
        ((start, end),) = segments
        is_level = (condition.shape == "level") == (condition.forces[0].sense is Sense.ALONG)
        axis = 1 if is_level else 1j
        side = axis if ((end - start) / axis).real >= 0 else -axis
        segments, points = [(start, end), (start, start + side * abs(end - start))], [start]
    anchors = points or [end for segment in segments for end in segment]
    anchors = anchors or [pose.at(p) for row in condition.rows for p in pose.layout.points_of(row)]
    label_at = (
        anchors[0]
        if condition.shape == "aligned" and points
        else sum(anchors) / max(len(anchors), 1)
    )
    lines = tuple((_vec(a), _vec(b)) for a, b in segments)
    return Guides(lines, tuple(map(_vec, points)), label, _vec(label_at))


def _aligned(
    pose: Pose, condition: Condition, one: _Segment, other: _Segment
) -> tuple[list[_Segment], list[complex]]:
    first, second = condition.forces
    if shared := set(first.chord).intersection(second.chord):
        middle = pose.at(shared.pop())
        if first.sense is second.sense is Sense.ALONG:
            a, b = sum(one) - middle, sum(other) - middle
            return [(a, middle), (middle, b), (a, b)], [middle, a, b]
        return [_extended(one, middle), _extended(other, middle)], [middle]
    meeting = _meeting(pose, one, other)
    points = [] if meeting is None else [meeting]
    return [_extended(one, *points), _extended(other, *points)], points


def _concurrent(
    pose: Pose, condition: Condition, segments: list[_Segment]
) -> tuple[list[_Segment], list[complex]]:
    for index, (force, point) in enumerate(zip(condition.forces, condition.points, strict=True)):
        if force.sense is Sense.ACROSS:
            start = pose.at(point)
            segments[index] = (
                start,
                start + pose.direction(force) * abs(pose.span(force.chord)) / 2,
            )
    meetings = [m for pair in combinations(segments, 2) if (m := _meeting(pose, *pair)) is not None]
    return [_extended(segment, *meetings) for segment in segments], meetings


def _meeting(pose: Pose, one: _Segment, other: _Segment) -> complex | None:
    """Where two lines cross, unless that is too far off to show."""
    a, b = one[1] - one[0], other[1] - other[0]
    at = crossing(one[0], a / abs(a), other[0], b / abs(b))
    return at if at is not None and abs(at - one[0]) <= pose.layout.system.size else None


def _extended(segment: _Segment, *reached: complex) -> _Segment:
    start, span = segment[0], segment[1] - segment[0]
    places = [0.0, 1.0, *(((point - start) / span).real for point in reached)]
    return start + (min(places) - _OVERRUN) * span, start + (max(places) + _OVERRUN) * span


def _vec(point: complex) -> Vec:
    return point.real, point.imag
