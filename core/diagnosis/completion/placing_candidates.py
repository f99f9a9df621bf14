"""The distances that place a piece: from the part's own edges and centre lines, or the origin."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...sketch.model import END, ORIGIN, START, Ref
from ..freedom.pins import at_coordinate
from ..report import NewConstraint
from .features import Features, Joint, along

#: A piece is measured from so many of the nearest edges in each direction.
_MOST_EDGES = 2


def between(
    features: Features, start: Ref, end: Ref, gap: complex, axis: int
) -> Iterator[NewConstraint]:
    """What keeps two vertices as far apart in X (axis 0) or Y as they are. Never negative."""
    value = along(gap, axis)
    if abs(value) > features.tolerance:
        ends = (*start, *end) if value > 0 else (*end, *start)
        yield ("DistanceY" if axis else "DistanceX", *ends, abs(value))
    elif abs(gap) > features.tolerance:
        yield ("Horizontal" if axis else "Vertical", *start, *end)


def from_own_edges(features: Features) -> Iterator[NewConstraint]:
    """The pitch of holes in a row, and then each piece from the nearest edges of the others."""
    yield from _pitches(features)
    found = [each for axis in (0, 1) for each in _from_edges(features, axis)]
    found.sort(key=lambda each: each[0])
    yield from (constraint for _, constraint in found)


def _pitches(features: Features) -> Iterator[NewConstraint]:
    centres = [joint for joint in features.joints if features.is_centre(joint)]
    for axis in (0, 1):
        row = sorted(
            centres,
            key=lambda j: (round(along(j.at, 1 - axis) / features.size, 6), along(j.at, axis)),
        )
        for a, b in pairwise(row):
            if (a.moves or b.moves) and abs(along(b.at - a.at, 1 - axis)) <= features.tolerance:
                yield from between(features, a.ref, b.ref, b.at - a.at, axis)


def _from_edges(features: Features, axis: int) -> Iterator[tuple[float, NewConstraint]]:
    """Distances from the lines that are square to an axis, each with how far off its line is."""
    lines = features.square_to(axis)
    if not lines:
        return
    geos = np.array([line.geo for line in lines])
    starts = np.array([line.start for line in lines])
    chords = np.array([line.chord for line in lines])
    for shape, joints in features.pieces:
        is_own = np.isin(geos, shape.geos)
        for joint in _anchors(features, joints, axis):
            shares = ((joint.at - starts) / chords).real
            reaches = np.abs(starts + shares.clip(0, 1) * chords - joint.at) / features.size
            reaches = np.where(is_own, np.inf, reaches.round(6))
            for index in np.argsort(reaches, kind="stable")[:_MOST_EDGES].tolist():
                line = lines[index]
                if not is_own[index] and (joint.moves or line.geo in features.moving):
                    pos, at = (START, line.start) if shares[index] < 1 / 2 else (END, line.end)
                    for each in between(
                        features, Ref(line.geo, pos), joint.ref, joint.at - at, axis
                    ):
                        yield reaches.item(index), each


def _anchors(features: Features, joints: list[Joint], axis: int) -> list[Joint]:
    """Holes and slots are placed by their centres, and other pieces by their outermost vertices."""
    centres = list(filter(features.is_centre, joints))
    return list(dict.fromkeys(features.extremes(centres or joints, axis)))


def within_pieces(features: Features) -> Iterator[NewConstraint]:
    """Each vertex from that of its own piece which is nearest the origin."""
    for _, joints in features.pieces:
        datum, *others = _by_rank(features, joints)
        for joint in others:
            for axis in (0, 1) if joint.moves or datum.moves else ():
                yield from between(features, datum.ref, joint.ref, joint.at - datum.at, axis)


def from_origin(features: Features) -> Iterator[NewConstraint]:
    joints = [joint for joint in features.joints if joint.moves and features.is_open(joint)]
    for joint in _by_rank(features, joints):
        for axis in (0, 1):
            if (value := along(joint.at, axis)) < -features.tolerance:
                yield from between(features, ORIGIN, joint.ref, joint.at, axis)
            else:
                yield at_coordinate(joint.ref, axis, value, features.tolerance)


def _by_rank(features: Features, joints: list[Joint]) -> list[Joint]:
    size = features.size
    return sorted(joints, key=lambda j: (not features.is_centre(j), round(abs(j.at) / size, 6)))
