"""Where two curves meet other than end to end, and where one meets itself.

A *share* is a place on a curve, from 0 at its start to 1 at its end. The tests on convex hulls at
the end are quick proofs that curves do not meet: where one fails, that says nothing.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...sketch.curves import Curve, RoundCurve, StraightCurve
from .approaches import approaches, self_approaches

#: A share of each of two curves.
Shares = tuple[float, float]
#: Where a stretch is tested for lying on another curve: unevenly, so that no symmetry deceives.
_PROBES = 0.5, 0.21, 0.83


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
    """The points and stretches that two curves share besides ``joints``, their joined ends."""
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


def self_meetings(curve: Curve, tolerance: float) -> list[Meeting]:
    """Where a spline crosses or touches itself."""
    found: list[Meeting] = []
    for at, own, other, is_touch in self_approaches(curve, tolerance):
        if all(abs(at - each.at) > math.sqrt(tolerance * curve.length) for each in found):
            found.append(Meeting(at, (own, other), is_touch))
    return found


def _shared_stretches(
    a: Curve, b: Curve, known: list[Meeting], tolerance: float
) -> list[SharedStretch]:
    """The stretches between known meetings along which two curves lie on each other.

    It is enough to look there, as curves of these kinds part only where one of them ends.
    """
    side = int(a.is_closed)
    along, other = (b, a) if side else (a, b)
    cuts = [0.0, 1.0] if along.is_closed else sorted({each.shares[side] for each in known})
    found = []
    for low, high in pairwise(cuts):
        probes = (along.at(low + share * (high - low)) for share in _PROBES)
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
    """Where two curves cross or touch: exactly for lines and circles, or else numerically."""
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
    """The crossing of ``b`` with the whole line of ``a``, if any, and that it is no tangency."""
    start, end = ((b.start - a.start) / a.along).imag, ((b.end - a.start) / a.along).imag
    return [(b.at(start / (start - end)), False)] if start * end < 0 else []


def _of_line_and_circle(
    line: StraightCurve, circle: RoundCurve, tolerance: float
) -> list[tuple[complex, bool]]:
    """The points that a whole line and a whole circle share, and whether each is a tangency."""
    direction = line.along / line.length
    centre = (circle.centre - line.start) / direction
    foot, depth = line.start + centre.real * direction, circle.radius - abs(centre.imag)
    if depth <= tolerance:
        return [(foot, True)] if depth >= -tolerance else []
    half = math.sqrt(depth * (2 * circle.radius - depth)) * direction
    return [(foot - half, False), (foot + half, False)]


def _of_circles(a: RoundCurve, b: RoundCurve, tolerance: float) -> list[tuple[complex, bool]]:
    """The points that two whole circles share, and whether each is a tangency."""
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


def meet_only_at_joint(a: Curve, b: Curve, joint: tuple[float, float], tolerance: float) -> bool:
    """Whether the hulls prove that two curves meet only at a joint, given by its two shares.

    They do if a line through the joint has one curve on each side.
    """
    if not (a.hull and b.hull):
        return False
    own = a.hull[::-1] if joint[0] else a.hull
    other = b.hull[::-1] if joint[1] else b.hull
    at = own[0]
    ahead, behind = own[-1] - at, other[-1] - at
    across = (ahead * abs(behind) - behind * abs(ahead)).conjugate()
    margin = 2 * tolerance * abs(across)
    if len(own) == len(other) == 2:
        return (ahead * across).real > margin and (behind * across).real < -margin
    return (
        min(_projections(own[1:], at, across)) > margin
        and max(_projections(other[1:], at, across)) < -margin
    )


def lie_apart(a: Curve, b: Curve, tolerance: float) -> bool:
    """Whether the hulls prove two curves apart, by a line along or across one of their chords."""
    for along in (a.end - a.start, b.end - b.start) if a.hull and b.hull else ():
        for across in (1j * along.conjugate(), along.conjugate()):
            own, other = (
                _projections(a.hull, a.start, across),
                _projections(b.hull, a.start, across),
            )
            if max(min(own) - max(other), min(other) - max(own)) > 2 * tolerance * abs(across):
                return True
    return False


def only_advances(curve: Curve) -> bool:
    """Whether a spline's poles never turn back along its chord, so that it cannot meet itself."""
    reaches = _projections(curve.hull, curve.start, (curve.end - curve.start).conjugate())
    return bool(reaches) and all(a < b for a, b in pairwise(reaches))


def _projections(points: Sequence[complex], origin: complex, across: complex) -> list[float]:
    """The dot product of each point, seen from the origin, with the conjugate of ``across``."""
    return [((point - origin) * across).real for point in points]
