"""The relations that the geometry shows, whether or not a constraint keeps them."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ...numerics.arrays import Array
from ...numerics.grouping import close_groups
from ...sketch.geometry import Point
from ...sketch.model import CENTRE, END, H_AXIS, ORIGIN, START, V_AXIS, Ref
from ...sketch.outline import outline
from ..report import NewConstraint
from .solved_geometry import Joint, SolvedCircle, SolvedGeometry, SolvedLine

#: Loose ends were meant to meet if their gap is below this share of the sketch's size ...
_NEAR = 1e-4
#: ... and below this share of each edge's.
_NEAR_OF_EDGE = 1e-2
#: Of many things that are alike, each is compared with the first and with this many before it.
_MOST_PARTNERS = 3
#: Only so many construction lines, the longest, are tried as mirrors.
_MOST_CENTRE_LINES = 8

Candidates = Iterator[NewConstraint]
#: A tangency goes through a vertex within so many tolerances, as its contact is found less exactly.
_AT_CONTACT = 100
#: Points mirror each other only if they are so many tolerances apart, and not both on the mirror.
_OFF_MIRROR = 4


def _agreeing_pairs(keys: Sequence[Array], tolerance: float) -> Iterator[tuple[int, int]]:
    """Enough pairs of indices, the earlier first, to link all those whose keys agree."""
    for group in close_groups(keys, [tolerance] * len(keys)):
        for place, index in enumerate(group):
            for other in dict.fromkeys((group[0], *group[max(0, place - _MOST_PARTNERS) : place])):
                if other != index:
                    yield other, index


def _coinciding_pairs(places: Array, tolerance: float) -> Iterator[tuple[int, int]]:
    """Enough pairs of indices to link all the complex places that coincide."""
    return _agreeing_pairs((places.real, places.imag, places.real), tolerance)


def coincidences(solved: SolvedGeometry) -> Candidates:
    """Coincident for vertices in one place, and for loose ends with a gap too small to see."""
    for i, j in _coinciding_pairs(solved.places, _NEAR * solved.size):
        a, b = solved.joints[i], solved.joints[j]
        gap = abs(a.at - b.at)
        is_apart = {ref.geo for ref in a.refs}.isdisjoint(ref.geo for ref in b.refs)
        is_meant = gap <= solved.tolerance or all(gap <= _widest_gap(solved, end) for end in (a, b))
        # Block holds the ends of an imported outline together, but cannot close its gaps.
        is_needed = gap > solved.tolerance or not {a.ref.geo, b.ref.geo} <= solved.imported
        if is_apart and is_meant and is_needed and (a.moves or b.moves):
            yield ("Coincident", *a.ref, *b.ref)


def _widest_gap(solved: SolvedGeometry, joint: Joint) -> float:
    """How wide a gap a joint may close: none, unless it is the loose end of an edge."""
    element = solved.sketch.element(joint.ref.geo)
    if len(joint.refs) > 1 or joint.ref.pos == CENTRE or joint.ref.geo < 0 or element is None:
        return 0.0
    points = outline(element)
    length = sum(map(math.dist, points, points[1:]))
    return min(_NEAR * solved.size, _NEAR_OF_EDGE * length)


def upright_lines(solved: SolvedGeometry) -> Candidates:
    """Horizontal or Vertical for each line that is so and can move."""
    for line in solved.lines:
        if line.geo in solved.moving:
            if abs(line.chord.imag) <= solved.tolerance:
                yield ("Horizontal", line.geo)
            elif abs(line.chord.real) <= solved.tolerance:
                yield ("Vertical", line.geo)


def tangents(solved: SolvedGeometry) -> Candidates:
    """Tangent for curves that touch. Where they do so at a vertex, it goes through that vertex."""
    lines, circles, tolerance = solved.lines, solved.circles, solved.tolerance
    starts = np.array([line.start for line in lines], dtype=complex)
    chords = np.array([line.chord for line in lines], dtype=complex)
    lengths = np.abs(chords)
    backwards = chords.conj() / lengths
    centres = np.array([each.centre for each in circles])
    radii = np.array([each.radius for each in circles])
    places = {ref: joint.at for joint in solved.joints for ref in joint.refs}

    def touching(a: SolvedCircle, b: SolvedCircle | SolvedLine, at: complex) -> Candidates:
        if solved.any_moves(a.geo, b.geo) and a.covers(at):
            ends = (Ref(geo, pos) for geo in (a.geo, b.geo) for pos in (START, END))
            via = next(
                (e for e in ends if abs(places.get(e, math.inf) - at) <= _AT_CONTACT * tolerance),
                None,
            )
            yield ("TangentViaPoint", a.geo, b.geo, *via) if via else ("Tangent", a.geo, b.geo)

    for index, circle in enumerate(circles):
        local = (circle.centre - starts) * backwards
        for i in np.flatnonzero(np.abs(np.abs(local.imag) - circle.radius) <= tolerance):
            if -tolerance <= local[i].real <= lengths[i] + tolerance:
                foot = starts[i] + chords[i] * local[i].real / lengths[i]
                yield from touching(circle, lines[i], foot)
        apart = np.abs(centres[:index] - circle.centre)
        outside = np.abs(apart - radii[:index] - circle.radius) <= tolerance
        inside = np.abs(apart - np.abs(radii[:index] - circle.radius)) <= tolerance
        for i in np.flatnonzero((outside | inside) & (apart > tolerance)):
            small, big = sorted((circle, circles[i]), key=lambda each: each.radius)
            at = big.centre + (small.centre - big.centre) * big.radius / apart[i]
            if circle.covers(at):
                yield from touching(circles[i], circle, at)


def incidences(solved: SolvedGeometry) -> Candidates:
    """Symmetric for a vertex at the middle of a line, then PointOnObject for any on an edge."""
    order = np.argsort(solved.places.real, kind="stable")
    places, tolerance = solved.places[order], solved.tolerance
    xs = np.ascontiguousarray(places.real)
    found: list[NewConstraint] = []
    curves: list[SolvedLine | SolvedCircle] = [*solved.lines, *solved.circles]
    for curve in curves:
        if isinstance(curve, SolvedLine):
            middle, reach = (curve.start + curve.end) / 2, abs(curve.chord) / 2
        else:
            middle, reach = curve.centre, curve.radius
        low, high = np.searchsorted(xs, middle.real + np.array([-1, 1]) * (reach + tolerance))
        arms = places[low:high] - middle
        if isinstance(curve, SolvedLine):
            is_on = np.abs((arms / curve.chord).imag) * 2 * reach <= tolerance
            is_on &= np.abs(arms) < reach - tolerance
        else:
            is_on = np.abs(np.abs(arms) - reach) <= tolerance
        for index in sorted(order[low:high][is_on].tolist()):
            joint = solved.joints[index]
            is_own = any(ref.geo == curve.geo for ref in joint.refs)
            if is_own or not (joint.moves or curve.geo in solved.moving):
                continue
            if isinstance(curve, SolvedLine) and abs(joint.at - middle) <= tolerance:
                yield ("Symmetric", curve.geo, START, curve.geo, END, *joint.ref)
            if isinstance(curve, SolvedLine) or curve.covers(joint.at):
                found.append(("PointOnObject", *joint.ref, curve.geo))
    yield from found


def on_axes(solved: SolvedGeometry) -> Candidates:
    """PointOnObject for each vertex that lies on an axis and can move."""
    for joint in solved.joints:
        for axis, offset in ((H_AXIS, joint.at.imag), (V_AXIS, joint.at.real)):
            if joint.moves and abs(offset) <= solved.tolerance:
                yield ("PointOnObject", *joint.ref, axis)


def symmetries(solved: SolvedGeometry) -> Candidates:
    """Symmetric for vertices that mirror each other in an axis or in the origin."""
    places, tolerance = solved.places, solved.tolerance
    folded = np.abs(places.real) + 1j * np.abs(places.imag)
    joints = solved.joints
    pairs = [(joints[i], joints[j]) for i, j in _coinciding_pairs(folded, tolerance)]
    pairs = [
        (a, b)
        for a, b in pairs
        if abs(a.at - b.at) > _OFF_MIRROR * tolerance and (a.moves or b.moves)
    ]
    for a, b in pairs:
        if abs(a.at + b.at.conjugate()) <= tolerance:
            yield ("Symmetric", *a.ref, *b.ref, V_AXIS)
        elif abs(a.at - b.at.conjugate()) <= tolerance:
            yield ("Symmetric", *a.ref, *b.ref, H_AXIS)
    for a, b in pairs:
        if abs(a.at + b.at) <= tolerance:
            yield ("Symmetric", *a.ref, *b.ref, *ORIGIN)


def centrings(solved: SolvedGeometry) -> Candidates:
    """Symmetric for a hole in the middle of a rectangle, and for images in a centre line."""
    joints, places, tolerance = solved.joints, solved.places, solved.tolerance
    for shape, corners in solved.pieces:
        if shape.kind == "rectangle":
            a = corners[0]
            b = max(corners, key=lambda corner: abs(corner.at - a.at))
            for index in np.flatnonzero(np.abs(places - (a.at + b.at) / 2) <= tolerance):
                yield ("Symmetric", *a.ref, *b.ref, *joints[index].ref)
    geometry = solved.sketch.geometry
    guides = [
        line
        for line in solved.lines
        if line.geo >= 0 and geometry[line.geo].construction
        if solved.shapes.of([line.geo])[0].kind == "single"
    ]
    for line in sorted(guides, key=lambda line: -abs(line.chord))[:_MOST_CENTRE_LINES]:
        local = (places - line.start) * abs(line.chord) / line.chord
        for i, j in _coinciding_pairs(local.real + 1j * np.abs(local.imag), tolerance):
            if abs(local[i] - local[j]) > _OFF_MIRROR * tolerance and (
                joints[i].moves or joints[j].moves
            ):
                yield ("Symmetric", *joints[i].ref, *joints[j].ref, line.geo)


def directions(solved: SolvedGeometry) -> Candidates:
    """Perpendicular for slanted lines that meet squarely, and Parallel for those that are."""
    for a, b, ratio in solved.corners():
        if abs(ratio.real) * solved.size <= abs(ratio) * solved.tolerance:
            yield ("Perpendicular", a.geo, b.geo)
    slanted = [line for line in solved.lines if solved.is_slanted(line.chord)]
    slopes = np.array([cmath.phase(line.chord) % math.pi for line in slanted])
    for i, j in _agreeing_pairs([slopes], solved.tolerance / solved.size):
        yield ("Parallel", slanted[i].geo, slanted[j].geo)


def equalities(solved: SolvedGeometry) -> Candidates:
    """Equal for like radii and weights, and for lines of one length that have the same role."""
    for sizes in (
        [(each.geo, each.radius) for each in solved.circles],
        [(each.geo, each.radius) for each in solved.weights],
    ):
        for i, j in _agreeing_pairs([np.array([size for _, size in sizes])], solved.tolerance):
            if solved.any_moves(sizes[i][0], sizes[j][0]):
                yield ("Equal", sizes[i][0], sizes[j][0])
    alike: defaultdict[object, list[SolvedLine]] = defaultdict(list)
    for line in solved.lines:
        alike[_role(solved, line)].append(line)
    for lines in alike.values():
        for i, j in _agreeing_pairs(
            [np.array([abs(line.chord) for line in lines])], solved.tolerance
        ):
            if solved.any_moves(lines[i].geo, lines[j].geo):
                yield ("Equal", lines[i].geo, lines[j].geo)


def _role(solved: SolvedGeometry, line: SolvedLine) -> object:
    """A key for a line's role in its shape. A width and a height are equal only by accident."""
    if line.geo < 0:
        return None
    (shape,) = solved.shapes.of([line.geo])
    if shape.kind not in ("outline", "chain") or solved.is_slanted(line.chord):
        return shape.kind
    return shape.kind, len(shape.geos), abs(line.chord.real) > abs(line.chord.imag)


def alignments(solved: SolvedGeometry) -> Candidates:
    """Horizontal or Vertical for holes and points in line, and for half-joined vertices."""
    centres = {Ref(each.geo, CENTRE) for each in solved.circles if each.span is None}
    marks = [
        joint
        for joint in solved.joints
        if joint.ref in centres or isinstance(solved.sketch.element(joint.ref.geo), Point)
    ]
    places = np.array([joint.at for joint in marks], dtype=complex)
    for kind, key in (("Horizontal", places.imag), ("Vertical", places.real)):
        for i, j in _agreeing_pairs([key], solved.tolerance):
            yield (kind, *marks[i].ref, *marks[j].ref)
    for i, j in _coinciding_pairs(solved.places, solved.tolerance):
        for kind in ("Horizontal", "Vertical"):
            yield (kind, *solved.joints[i].ref, *solved.joints[j].ref)


#: What a designer would add first comes first. Of these, only coincidences may be inexact.
EXACT_RELATIONS = (
    upright_lines,
    tangents,
    incidences,
    symmetries,
    on_axes,
    centrings,
    directions,
    equalities,
    alignments,
)
