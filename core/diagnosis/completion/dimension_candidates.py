"""The dimensions that a designer would choose from, in the order of choosing."""

import cmath
import math
from collections.abc import Iterator
from functools import partial

from ...sketch.model import END, START, Ref
from ..report import NewConstraint
from .features import Features, Segment, along
from .placing_candidates import between, from_origin, from_own_edges, within_pieces
from .round_values import roundest_first

#: A corner flatter or sharper than this is a poor place for an angle.
_LEAST_CORNER = math.radians(10)
#: The other side of a wall is sought among so many of the next lines.
_MOST_PASSED = 12


def dimensions(features: Features) -> Iterator[list[NewConstraint]]:
    """In tiers: sizes of pieces, distances from the part's own edges, and the origin last.

    A value that is round already was probably meant, so it goes before those that are not.
    """
    yield list(_radii(features))
    overall = list(_overall(features))
    sizes = [*_lengths(features), *_angles(features)]
    yield roundest_first([*overall, *_walls(features), *sizes, *_spans(features)])
    distances = list(from_own_edges(features))
    yield roundest_first(distances)
    yield [*overall, *sizes, *distances]
    yield list(within_pieces(features))
    yield list(from_origin(features))


def _radii(features: Features) -> Iterator[NewConstraint]:
    moving = features.moving
    for circle in features.rounds:
        if circle.geo in moving and circle.span is None:
            yield ("Diameter", circle.geo, 2 * circle.radius)
        elif circle.geo in moving:
            yield ("Radius", circle.geo, circle.radius)
    yield from (("Weight", c.geo, c.radius) for c in features.weights if c.geo in moving)


def _overall(features: Features) -> Iterator[NewConstraint]:
    """The width and height of each outline, where straight edges bound it."""
    for shape, joints in features.pieces:
        if shape.kind == "outline":
            for axis in (0, 1):
                low, high = features.extremes(joints, axis)
                if features.are_on_edges((low, high), axis):
                    yield from between(features, low.ref, high.ref, high.at - low.at, axis)


def _walls(features: Features) -> list[NewConstraint]:
    """The distances between upright lines that face each other, the thinnest first."""
    found: list[NewConstraint] = []
    for axis in (0, 1):
        lines = sorted(features.square_to(axis), key=lambda line: along(line.start, axis))
        spans = [sorted((along(e.start, 1 - axis), along(e.end, 1 - axis))) for e in lines]
        for index, line in enumerate(lines):
            for other in range(index + 1, min(index + _MOST_PASSED, len(lines))):
                (low, high), (bottom, top) = spans[index], spans[other]
                gap = lines[other].start - line.start
                if min(along(gap, axis), min(high, top) - max(low, bottom)) > features.tolerance:
                    ends = Ref(line.geo, START), Ref(lines[other].geo, START)
                    found += between(features, *ends, gap, axis)
                    break
    return sorted(filter(partial(_is_no_side, features), found), key=lambda each: float(each[-1]))


def _is_no_side(features: Features, wall: NewConstraint) -> bool:
    """The sides of a rectangle or slot are better named by their own lengths."""
    geos = int(wall[1]), int(wall[3])
    shapes = features.shapes.of(geos)
    return min(geos) < 0 or len(shapes) > 1 or shapes[0].kind in ("outline", "chain")


def _lengths(features: Features) -> Iterator[NewConstraint]:
    lines = [line for line in features.lines if line.geo in features.moving]
    # Construction lines usually follow the profile, and not the other way round.
    lines.sort(
        key=lambda line: (
            features.sketch.geometry[line.geo].construction,
            features.is_slanted(line.chord),
        )
    )
    for line in lines:
        if features.is_slanted(line.chord):
            yield ("Distance", line.geo, abs(line.chord))
        else:
            # Unlike a Distance, this one has a sign, so the line cannot flip.
            yield from _span(features, line, int(abs(line.chord.imag) > abs(line.chord.real)))


def _spans(features: Features) -> Iterator[NewConstraint]:
    """The widths and heights of slanted lines."""
    for line in features.lines:
        if line.geo in features.moving and features.is_slanted(line.chord):
            yield from _span(features, line, 0)
            yield from _span(features, line, 1)


def _span(features: Features, line: Segment, axis: int) -> Iterator[NewConstraint]:
    return between(features, Ref(line.geo, START), Ref(line.geo, END), line.chord, axis)


def _angles(features: Features) -> Iterator[NewConstraint]:
    for a, b, ratio in features.corners():
        angle = cmath.phase(ratio)
        if _LEAST_CORNER < abs(angle) < math.pi - _LEAST_CORNER:
            yield ("Angle", *a, *b, angle) if angle > 0 else ("Angle", *b, *a, -angle)
    for line in features.lines:
        if line.geo in features.moving and features.is_slanted(line.chord):
            yield ("Angle", line.geo, cmath.phase(line.chord))
