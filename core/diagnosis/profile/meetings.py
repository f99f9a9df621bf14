"""Where two curves meet other than end to end, and where one meets itself."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...sketch.curves import Curve, RoundCurve, StraightCurve
from .approaches import approaches, self_approaches

#: A share of each of two curves.
Shares = tuple[float, float]


class Meeting(NamedTuple):
    """A point of two curves. At an end, the share is exactly 0 or 1."""

    at: complex
    shares: Shares
    #: They are tangent there.
    is_touch: bool = False


class SharedStretch(NamedTuple):
    """A stretch along which two curves run together."""

    start: complex
    middle: complex
    end: complex
    length: float


def meetings_of(
    a: Curve, b: Curve, joints: Sequence[Shares], tolerance: float
) -> tuple[list[Meeting], list[SharedStretch]]:
    """All that two curves have in common besides ``joints``, the ends at which they are joined."""
    found = []
    slack = tolerance
    free_a = [] if a.is_closed else [0.0, 1.0]
    free_b = [] if b.is_closed else [0.0, 1.0]
    known = []
    for own, other in joints:
        at = a.end if own else a.start
        # An unsolved drawing may leave joined ends apart.
        slack = max(slack, 2 * abs(at - (b.end if other else b.start)))
        known.append(Meeting(at, (own, other)))
        free_a = [end for end in free_a if end != own]
        free_b = [end for end in free_b if end != other]
    for end in free_a:
        at = a.end if end else a.start
        if (share := b.share_of(at, tolerance)) is not None:
            found.append(Meeting(at, (end, share)))
    for end in free_b:
        at = b.end if end else b.start
        if (share := a.share_of(at, tolerance)) is not None:
            found.append(Meeting(at, (share, end)))
    known += found
    may_share = len(known) > 1 or (a.is_closed and b.is_closed)
    if may_share and (shared := _shared_stretches(a, b, known, tolerance)):
        return found, shared
    for meeting in _inner_meetings(a, b, known, tolerance, slack):
        if not any(_are_one(a, b, meeting, other, slack) for other in known):
            known.append(meeting)
            found.append(meeting)
    return found, []


def own_meetings(curve: Curve, tolerance: float) -> list[Meeting]:
    """Where a spline crosses or touches itself."""
    found: list[Meeting] = []
    for at, own, other, is_touch in self_approaches(curve, tolerance):
        if all(abs(at - each.at) > math.sqrt(tolerance * curve.length) for each in found):
            found.append(Meeting(at, (own, other), is_touch))
    return found


def _shared_stretches(
    a: Curve, b: Curve, known: list[Meeting], tolerance: float
) -> list[SharedStretch]:
    """Curves of these kinds part only where one of them ends."""
    side = int(a.is_closed)
    along, other = (b, a) if side else (a, b)
    cuts = [0.0, 1.0] if along.is_closed else sorted({each.shares[side] for each in known})
    found = []
    for low, high in pairwise(cuts):
        probes = (along.at(low + share * (high - low)) for share in (0.5, 0.21, 0.83))
        is_apart = (high - low) * along.length > tolerance
        if is_apart and all(other.share_of(at, tolerance) is not None for at in probes):
            middle, length = along.at((low + high) / 2), along.length_between(low, high)
            found.append(SharedStretch(along.at(low), middle, along.at(high), length))
    return found


def _are_one(a: Curve, b: Curve, first: Meeting, second: Meeting, slack: float) -> bool:
    """Whether the curves stay together between two meetings, as they do for a while if tangent."""
    if abs(first.at - second.at) <= slack:
        return True
    own, other = first.shares[0], second.shares[0]
    middle = (own + other + (a.is_closed and abs(own - other) > 0.5)) / 2
    at = a.at(middle)
    is_between = abs(at - first.at) < abs(second.at - first.at)
    return is_between and b.share_of(at, 2 * slack) is not None


def _inner_meetings(
    a: Curve, b: Curve, known: list[Meeting], tolerance: float, slack: float
) -> Iterator[Meeting]:
    if isinstance(a, StraightCurve) and isinstance(b, StraightCurve):
        points = [] if known else _of_lines(a, b)
    elif isinstance(a, StraightCurve) and isinstance(b, RoundCurve):
        points = _of_line_and_circle(a, b, tolerance)
    elif isinstance(a, RoundCurve) and isinstance(b, StraightCurve):
        points = _of_line_and_circle(b, a, tolerance)
    elif isinstance(a, RoundCurve) and isinstance(b, RoundCurve):
        points = _of_circles(a, b, tolerance)
    else:
        places = [each.at for each in known]
        for at, first, second, is_touch in approaches(a, b, places, tolerance, slack):
            yield Meeting(at, (first, second), is_touch)
        return
    for at, is_touch in points:
        if known and abs(at - known[0].at) <= slack:
            continue
        own = a.share_of(at, tolerance)
        if own is not None and (other := b.share_of(at, tolerance)) is not None:
            yield Meeting(at, (own, other), is_touch)


def _of_lines(a: StraightCurve, b: StraightCurve) -> list[tuple[complex, bool]]:
    start, end = ((b.start - a.start) / a.along).imag, ((b.end - a.start) / a.along).imag
    return [(b.at(start / (start - end)), False)] if start * end < 0 else []


def _of_line_and_circle(
    line: StraightCurve, circle: RoundCurve, tolerance: float
) -> list[tuple[complex, bool]]:
    direction = line.along / line.length
    centre = (circle.centre - line.start) / direction
    foot, depth = line.start + centre.real * direction, circle.radius - abs(centre.imag)
    if depth <= tolerance:
        return [(foot, True)] if depth >= -tolerance else []
    half = math.sqrt(depth * (2 * circle.radius - depth)) * direction
    return [(foot - half, False), (foot + half, False)]


def _of_circles(a: RoundCurve, b: RoundCurve, tolerance: float) -> list[tuple[complex, bool]]:
    distance = abs(b.centre - a.centre)
    outer, inner = a.radius + b.radius - distance, distance - abs(a.radius - b.radius)
    if distance <= tolerance or min(outer, inner) < -tolerance:
        return []
    direction = (b.centre - a.centre) / distance
    along = (distance + (a.radius - b.radius) * (a.radius + b.radius) / distance) / 2
    if min(outer, inner) <= tolerance:
        return [(a.centre + math.copysign(a.radius, along) * direction, True)]
    across = math.sqrt(max(0.0, (a.radius - along) * (a.radius + along)))
    return [(a.centre + complex(along, side * across) * direction, False) for side in (-1, 1)]
