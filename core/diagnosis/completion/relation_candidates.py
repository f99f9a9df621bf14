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
from .features import Features, Joint, Round, Segment

#: Loose ends were meant to meet if their gap is below this share of the sketch's size ...
_NEAR = 1e-4
#: ... and below this share of each edge's.
_NEAR_OF_EDGE = 1e-2
#: Of many things that are alike, each is compared with the first and with this many before it.
_MOST_PARTNERS = 3
#: Only so many construction lines, the longest, are tried as mirrors.
_MOST_CENTRE_LINES = 8

Candidates = Iterator[NewConstraint]


def _alike(keys: Sequence[Array], tolerance: float) -> Iterator[tuple[int, int]]:
    """Enough pairs, the earlier first, to link all indices whose keys agree."""
    for group in close_groups(keys, [tolerance] * len(keys)):
        for place, index in enumerate(group):
            for other in dict.fromkeys((group[0], *group[max(0, place - _MOST_PARTNERS) : place])):
                if other != index:
                    yield other, index


def _by_place(places: Array, tolerance: float) -> Iterator[tuple[int, int]]:
    return _alike((places.real, places.imag, places.real), tolerance)


def coincidences(features: Features) -> Candidates:
    """Vertices in one place, and loose ends with a gap too small to see."""
    for i, j in _by_place(features.places, _NEAR * features.size):
        a, b = features.joints[i], features.joints[j]
        gap = abs(a.at - b.at)
        is_apart = {ref.geo for ref in a.refs}.isdisjoint(ref.geo for ref in b.refs)
        is_meant = gap <= features.tolerance or all(gap <= _reach(features, end) for end in (a, b))
        # Block holds the ends of an imported outline together, but cannot close its gaps.
        is_needed = gap > features.tolerance or not {a.ref.geo, b.ref.geo} <= features.imported
        if is_apart and is_meant and is_needed and (a.moves or b.moves):
            yield ("Coincident", *a.ref, *b.ref)


def _reach(features: Features, joint: Joint) -> float:
    """How wide a gap a joint may close: none, unless it is the loose end of an edge."""
    element = features.sketch.element(joint.ref.geo)
    if len(joint.refs) > 1 or joint.ref.pos == CENTRE or joint.ref.geo < 0 or element is None:
        return 0.0
    points = outline(element)
    length = sum(map(math.dist, points, points[1:]))
    return min(_NEAR * features.size, _NEAR_OF_EDGE * length)


def levels(features: Features) -> Candidates:
    for line in features.lines:
        if line.geo in features.moving:
            if abs(line.chord.imag) <= features.tolerance:
                yield ("Horizontal", line.geo)
            elif abs(line.chord.real) <= features.tolerance:
                yield ("Vertical", line.geo)


def tangents(features: Features) -> Candidates:
    """Curves that touch. Where they do so at a vertex, the tangency is through that vertex."""
    lines, rounds, tolerance = features.lines, features.rounds, features.tolerance
    starts = np.array([line.start for line in lines], dtype=complex)
    chords = np.array([line.chord for line in lines], dtype=complex)
    lengths = np.abs(chords)
    backwards = chords.conj() / lengths
    centres = np.array([each.centre for each in rounds])
    radii = np.array([each.radius for each in rounds])
    places = {ref: joint.at for joint in features.joints for ref in joint.refs}

    def touching(a: Round, b: Round | Segment, at: complex) -> Candidates:
        if features.any_moves(a.geo, b.geo) and a.covers(at):
            ends = (Ref(geo, pos) for geo in (a.geo, b.geo) for pos in (START, END))
            via = next(
                (e for e in ends if abs(places.get(e, math.inf) - at) <= 100 * tolerance), None
            )
            yield ("TangentViaPoint", a.geo, b.geo, *via) if via else ("Tangent", a.geo, b.geo)

    for index, circle in enumerate(rounds):
        local = (circle.centre - starts) * backwards
        for i in np.flatnonzero(np.abs(np.abs(local.imag) - circle.radius) <= tolerance):
            if -tolerance <= local[i].real <= lengths[i] + tolerance:
                foot = starts[i] + chords[i] * local[i].real / lengths[i]
                yield from touching(circle, lines[i], foot)
        apart = np.abs(centres[:index] - circle.centre)
        outside = np.abs(apart - radii[:index] - circle.radius) <= tolerance
        inside = np.abs(apart - np.abs(radii[:index] - circle.radius)) <= tolerance
        for i in np.flatnonzero((outside | inside) & (apart > tolerance)):
            small, big = sorted((circle, rounds[i]), key=lambda each: each.radius)
            at = big.centre + (small.centre - big.centre) * big.radius / apart[i]
            if circle.covers(at):
                yield from touching(rounds[i], circle, at)


def incidences(features: Features) -> Candidates:
    """Vertices at the middle of a line, then those elsewhere on an edge."""
    order = np.argsort(features.places.real, kind="stable")
    places, tolerance = features.places[order], features.tolerance
    xs = np.ascontiguousarray(places.real)
    found: list[NewConstraint] = []
    curves: list[Segment | Round] = [*features.lines, *features.rounds]
    for curve in curves:
        if isinstance(curve, Segment):
            middle, reach = (curve.start + curve.end) / 2, abs(curve.chord) / 2
        else:
            middle, reach = curve.centre, curve.radius
        low, high = np.searchsorted(xs, middle.real + np.array([-1, 1]) * (reach + tolerance))
        arms = places[low:high] - middle
        if isinstance(curve, Segment):
            is_on = np.abs((arms / curve.chord).imag) * 2 * reach <= tolerance
            is_on &= np.abs(arms) < reach - tolerance
        else:
            is_on = np.abs(np.abs(arms) - reach) <= tolerance
        for index in sorted(order[low:high][is_on].tolist()):
            joint = features.joints[index]
            is_own = any(ref.geo == curve.geo for ref in joint.refs)
            if is_own or not (joint.moves or curve.geo in features.moving):
                continue
            if isinstance(curve, Segment) and abs(joint.at - middle) <= tolerance:
                yield ("Symmetric", curve.geo, START, curve.geo, END, *joint.ref)
            if isinstance(curve, Segment) or curve.covers(joint.at):
                found.append(("PointOnObject", *joint.ref, curve.geo))
    yield from found


def on_axes(features: Features) -> Candidates:
    for joint in features.joints:
        for axis, offset in ((H_AXIS, joint.at.imag), (V_AXIS, joint.at.real)):
            if joint.moves and abs(offset) <= features.tolerance:
                yield ("PointOnObject", *joint.ref, axis)


def symmetries(features: Features) -> Candidates:
    """Vertices that mirror each other in an axis or in the origin."""
    places, tolerance = features.places, features.tolerance
    folded = np.abs(places.real) + 1j * np.abs(places.imag)
    joints = features.joints
    pairs = [(joints[i], joints[j]) for i, j in _by_place(folded, tolerance)]
    pairs = [(a, b) for a, b in pairs if abs(a.at - b.at) > 4 * tolerance and (a.moves or b.moves)]
    for a, b in pairs:
        if abs(a.at + b.at.conjugate()) <= tolerance:
            yield ("Symmetric", *a.ref, *b.ref, V_AXIS)
        elif abs(a.at - b.at.conjugate()) <= tolerance:
            yield ("Symmetric", *a.ref, *b.ref, H_AXIS)
    for a, b in pairs:
        if abs(a.at + b.at) <= tolerance:
            yield ("Symmetric", *a.ref, *b.ref, *ORIGIN)


def centrings(features: Features) -> Candidates:
    """Holes in the middle of a rectangle, and vertices that mirror each other in a centre line."""
    joints, places, tolerance = features.joints, features.places, features.tolerance
    for shape, corners in features.pieces:
        if shape.kind == "rectangle":
            a = corners[0]
            b = max(corners, key=lambda corner: abs(corner.at - a.at))
            for index in np.flatnonzero(np.abs(places - (a.at + b.at) / 2) <= tolerance):
                yield ("Symmetric", *a.ref, *b.ref, *joints[index].ref)
    geometry = features.sketch.geometry
    guides = [
        line
        for line in features.lines
        if line.geo >= 0 and geometry[line.geo].construction
        if features.shapes.of([line.geo])[0].kind == "single"
    ]
    for line in sorted(guides, key=lambda line: -abs(line.chord))[:_MOST_CENTRE_LINES]:
        local = (places - line.start) * abs(line.chord) / line.chord
        for i, j in _by_place(local.real + 1j * np.abs(local.imag), tolerance):
            if abs(local[i] - local[j]) > 4 * tolerance and (joints[i].moves or joints[j].moves):
                yield ("Symmetric", *joints[i].ref, *joints[j].ref, line.geo)


def directions(features: Features) -> Candidates:
    """Slanted lines that meet squarely, and those that are parallel."""
    for a, b, ratio in features.corners():
        if abs(ratio.real) * features.size <= abs(ratio) * features.tolerance:
            yield ("Perpendicular", a.geo, b.geo)
    slanted = [line for line in features.lines if features.is_slanted(line.chord)]
    slopes = np.array([cmath.phase(line.chord) % math.pi for line in slanted])
    for i, j in _alike([slopes], features.tolerance / features.size):
        yield ("Parallel", slanted[i].geo, slanted[j].geo)


def equalities(features: Features) -> Candidates:
    for sizes in (
        [(each.geo, each.radius) for each in features.rounds],
        [(each.geo, each.radius) for each in features.weights],
    ):
        for i, j in _alike([np.array([size for _, size in sizes])], features.tolerance):
            if features.any_moves(sizes[i][0], sizes[j][0]):
                yield ("Equal", sizes[i][0], sizes[j][0])
    alike: defaultdict[object, list[Segment]] = defaultdict(list)
    for line in features.lines:
        alike[_part_played(features, line)].append(line)
    for lines in alike.values():
        for i, j in _alike([np.array([abs(line.chord) for line in lines])], features.tolerance):
            if features.any_moves(lines[i].geo, lines[j].geo):
                yield ("Equal", lines[i].geo, lines[j].geo)


def _part_played(features: Features, line: Segment) -> object:
    """Lines that play different parts, such as a width and a height, are equal by accident."""
    if line.geo < 0:
        return None
    (shape,) = features.shapes.of([line.geo])
    if shape.kind not in ("outline", "chain") or features.is_slanted(line.chord):
        return shape.kind
    return shape.kind, len(shape.geos), abs(line.chord.real) > abs(line.chord.imag)


def alignments(features: Features) -> Candidates:
    """Holes and points in a row or a column, and vertices in one place that are half tied."""
    centres = {Ref(each.geo, CENTRE) for each in features.rounds if each.span is None}
    marks = [
        joint
        for joint in features.joints
        if joint.ref in centres or isinstance(features.sketch.element(joint.ref.geo), Point)
    ]
    places = np.array([joint.at for joint in marks], dtype=complex)
    for kind, key in (("Horizontal", places.imag), ("Vertical", places.real)):
        for i, j in _alike([key], features.tolerance):
            yield (kind, *marks[i].ref, *marks[j].ref)
    for i, j in _by_place(features.places, features.tolerance):
        for kind in ("Horizontal", "Vertical"):
            yield (kind, *features.joints[i].ref, *features.joints[j].ref)


#: What a designer would add first comes first. Of these, only coincidences may be inexact.
EXACT_RELATIONS = (
    levels,
    tangents,
    incidences,
    symmetries,
    on_axes,
    centrings,
    directions,
    equalities,
    alignments,
)
