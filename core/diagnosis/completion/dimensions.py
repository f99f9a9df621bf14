"""The dimensions that a designer would choose from, in the order of choosing."""

import cmath
import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from ...sketch.model import END, ORIGIN, START, Ref
from ..freedom.rigid_bodies import at_coordinate
from ..report import NewConstraint
from .round_values import roundest_first
from .solved_geometry import Joint, SolvedGeometry, SolvedLine, along

#: A corner flatter or sharper than this is a poor place for an angle.
_LEAST_CORNER = math.radians(10)
#: The other side of a wall is sought among so many of the next lines.
_MOST_PASSED = 12
#: A piece is measured from so many of the nearest edges in each direction.
_MOST_EDGES = 2


def dimensions(solved: SolvedGeometry) -> Iterator[list[NewConstraint]]:
    """The candidate dimensions in tiers: sizes, distances from own edges, and the origin last.

    A value that is round already was probably meant, so it goes before those that are not.
    """
    yield list(_radii(solved))
    overall = list(_overall_sizes(solved))
    sizes = [*_lengths(solved), *_angles(solved)]
    yield roundest_first([*overall, *_wall_thicknesses(solved), *sizes, *_spans(solved)])
    distances = list(_from_own_edges(solved))
    yield roundest_first(distances)
    yield [*overall, *sizes, *distances]
    yield list(_within_pieces(solved))
    yield list(_from_origin(solved))


def _radii(solved: SolvedGeometry) -> Iterator[NewConstraint]:
    """A diameter for each circle that can move, a radius for each arc, and each pole's weight."""
    moving = solved.moving
    for circle in solved.circles:
        if circle.geo in moving and circle.span is None:
            yield ("Diameter", circle.geo, 2 * circle.radius)
        elif circle.geo in moving:
            yield ("Radius", circle.geo, circle.radius)
    yield from (("Weight", c.geo, c.radius) for c in solved.weights if c.geo in moving)


def _overall_sizes(solved: SolvedGeometry) -> Iterator[NewConstraint]:
    """The width and height of each outline, where straight edges bound it."""
    for shape, joints in solved.pieces:
        if shape.kind == "outline":
            for axis in (0, 1):
                low, high = solved.extremes(joints, axis)
                if solved.are_on_edges((low, high), axis):
                    yield from _distance(solved, low.ref, high.ref, high.at - low.at, axis)


def _wall_thicknesses(solved: SolvedGeometry) -> list[NewConstraint]:
    """The distances between upright lines that face each other, the thinnest first."""
    found: list[NewConstraint] = []
    for axis in (0, 1):
        lines = sorted(solved.square_to(axis), key=lambda line: along(line.start, axis))
        spans = [sorted((along(e.start, 1 - axis), along(e.end, 1 - axis))) for e in lines]
        for index, line in enumerate(lines):
            for other in range(index + 1, min(index + _MOST_PASSED, len(lines))):
                (low, high), (bottom, top) = spans[index], spans[other]
                gap = lines[other].start - line.start
                if min(along(gap, axis), min(high, top) - max(low, bottom)) > solved.tolerance:
                    ends = Ref(line.geo, START), Ref(lines[other].geo, START)
                    found += _distance(solved, *ends, gap, axis)
                    break
    return sorted(
        filter(partial(_is_more_than_a_side, solved), found), key=lambda each: float(each[-1])
    )


def _is_more_than_a_side(solved: SolvedGeometry, wall: NewConstraint) -> bool:
    """Whether a wall's thickness is not simply the side of one rectangle or slot."""
    geos = int(wall[1]), int(wall[3])
    shapes = solved.shapes.of(geos)
    return min(geos) < 0 or len(shapes) > 1 or shapes[0].kind in ("outline", "chain")


def _lengths(solved: SolvedGeometry) -> Iterator[NewConstraint]:
    """The length of each line that can move, those of the profile and the upright ones first."""
    lines = [line for line in solved.lines if line.geo in solved.moving]
    # Construction lines usually follow the profile, and not the other way round.
    lines.sort(
        key=lambda line: (
            solved.sketch.geometry[line.geo].construction,
            solved.is_slanted(line.chord),
        )
    )
    for line in lines:
        if solved.is_slanted(line.chord):
            yield ("Distance", line.geo, abs(line.chord))
        else:
            # Unlike a Distance, this one has a sign, so the line cannot flip.
            yield from _span(solved, line, int(abs(line.chord.imag) > abs(line.chord.real)))


def _spans(solved: SolvedGeometry) -> Iterator[NewConstraint]:
    """The widths and heights of slanted lines."""
    for line in solved.lines:
        if line.geo in solved.moving and solved.is_slanted(line.chord):
            yield from _span(solved, line, 0)
            yield from _span(solved, line, 1)


def _span(solved: SolvedGeometry, line: SolvedLine, axis: int) -> Iterator[NewConstraint]:
    """The width (axis 0) or the height of a line, as a dimension between its ends."""
    return _distance(solved, Ref(line.geo, START), Ref(line.geo, END), line.chord, axis)


def _angles(solved: SolvedGeometry) -> Iterator[NewConstraint]:
    """The angles at corners, and then those of slanted lines to the X axis."""
    for a, b, ratio in solved.corners():
        angle = cmath.phase(ratio)
        if _LEAST_CORNER < abs(angle) < math.pi - _LEAST_CORNER:
            yield ("Angle", *a, *b, angle) if angle > 0 else ("Angle", *b, *a, -angle)
    for line in solved.lines:
        if line.geo in solved.moving and solved.is_slanted(line.chord):
            yield ("Angle", line.geo, cmath.phase(line.chord))


def _distance(
    solved: SolvedGeometry, start: Ref, end: Ref, gap: complex, axis: int
) -> Iterator[NewConstraint]:
    """The constraint that keeps two vertices as far apart in X (axis 0) or Y as they are.

    ``gap`` leads from the start to the end. The value is never negative, and a zero becomes
    Horizontal or Vertical.
    """
    value = along(gap, axis)
    if abs(value) > solved.tolerance:
        ends = (*start, *end) if value > 0 else (*end, *start)
        yield ("DistanceY" if axis else "DistanceX", *ends, abs(value))
    elif abs(gap) > solved.tolerance:
        yield ("Horizontal" if axis else "Vertical", *start, *end)


def _from_own_edges(solved: SolvedGeometry) -> Iterator[NewConstraint]:
    """The pitch of holes in a row, and then each piece from the nearest edges of the others."""
    yield from _pitches(solved)
    found = [each for axis in (0, 1) for each in _from_edges(solved, axis)]
    found.sort(key=lambda each: each[0])
    yield from (constraint for _, constraint in found)


def _pitches(solved: SolvedGeometry) -> Iterator[NewConstraint]:
    """The distances between neighbouring holes in a row or a column."""
    centres = [joint for joint in solved.joints if solved.is_centre(joint)]
    for axis in (0, 1):
        row = sorted(
            centres,
            key=lambda j: (round(along(j.at, 1 - axis) / solved.size, 6), along(j.at, axis)),
        )
        for a, b in pairwise(row):
            if (a.moves or b.moves) and abs(along(b.at - a.at, 1 - axis)) <= solved.tolerance:
                yield from _distance(solved, a.ref, b.ref, b.at - a.at, axis)


def _from_edges(solved: SolvedGeometry, axis: int) -> Iterator[tuple[float, NewConstraint]]:
    """Distances from the lines that are square to an axis, each with how far off its line is."""
    lines = solved.square_to(axis)
    if not lines:
        return
    geos = np.array([line.geo for line in lines])
    starts = np.array([line.start for line in lines])
    chords = np.array([line.chord for line in lines])
    for shape, joints in solved.pieces:
        is_own = np.isin(geos, shape.geos)
        for joint in _anchors(solved, joints, axis):
            shares = ((joint.at - starts) / chords).real
            reaches = np.abs(starts + shares.clip(0, 1) * chords - joint.at) / solved.size
            reaches = np.where(is_own, np.inf, reaches.round(6))
            for index in np.argsort(reaches, kind="stable")[:_MOST_EDGES].tolist():
                line = lines[index]
                if not is_own[index] and (joint.moves or line.geo in solved.moving):
                    pos, at = (START, line.start) if shares[index] < 1 / 2 else (END, line.end)
                    for each in _distance(
                        solved, Ref(line.geo, pos), joint.ref, joint.at - at, axis
                    ):
                        yield reaches.item(index), each


def _anchors(solved: SolvedGeometry, joints: list[Joint], axis: int) -> list[Joint]:
    """The joints by which a piece is placed: its outermost centres, or else outermost vertices."""
    centres = list(filter(solved.is_centre, joints))
    return list(dict.fromkeys(solved.extremes(centres or joints, axis)))


def _within_pieces(solved: SolvedGeometry) -> Iterator[NewConstraint]:
    """The distances of each vertex from the datum of its own piece."""
    for _, joints in solved.pieces:
        datum, *others = _best_datum_first(solved, joints)
        for joint in others:
            for axis in (0, 1) if joint.moves or datum.moves else ():
                yield from _distance(solved, datum.ref, joint.ref, joint.at - datum.at, axis)


def _from_origin(solved: SolvedGeometry) -> Iterator[NewConstraint]:
    """The coordinates of each vertex that can move."""
    joints = [joint for joint in solved.joints if joint.moves and solved.may_be_dimensioned(joint)]
    for joint in _best_datum_first(solved, joints):
        for axis in (0, 1):
            if (value := along(joint.at, axis)) < -solved.tolerance:
                yield from _distance(solved, ORIGIN, joint.ref, joint.at, axis)
            else:
                yield at_coordinate(joint.ref, axis, value, solved.tolerance)


def _best_datum_first(solved: SolvedGeometry, joints: list[Joint]) -> list[Joint]:
    """The joints in the order in which to measure from them: centres, then nearest the origin."""
    size = solved.size
    return sorted(joints, key=lambda j: (not solved.is_centre(j), round(abs(j.at) / size, 6)))
