"""What to draw over a sketch or an assembly, as plain data in its own coordinates."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from ...core.diagnosis import (
    EDGE,
    H_AXIS,
    Constraint,
    Motion,
    PieceFreedom,
    Ref,
    Sketch,
    Vec,
    vertex_positions,
)
from ...pictures.targets import (
    constraint_anchors,
    drawable_location,
    drawable_outline,
    is_axis,
    refs_mentioned,
    refs_named,
    visible_arrows,
)
from .. import colours

#: More would bury the sketch.
_MOST_TAGS, _MOST_NAMES, _MOST_ARROWS = 40, 12, 12
#: A longer tag ends in "…".
_MOST_IN_A_TAG = 4
#: The longest arrow, as a share of the sketch's size.
_LONGEST_ARROW = 0.11
#: An arrow's head is this share of the longest arrow, but at most this share of its own.
_HEAD, _LONGEST_HEAD = 0.25, 0.5
#: Tags share a place if their coordinates agree to so many decimals.
TAG_DECIMALS = 6
#: In millimetres, for a sketch without extent.
_DEFAULT_SIZE = 10.0
#: Two coordinates in a sketch, or three in an assembly.
Coordinates = tuple[float, ...]


class Pen(Enum):
    """How a mark's lines are drawn."""

    #: Broad and translucent, so that Sketcher's own colours show through.
    HALO = auto()
    FAINT = auto()
    SOLID = auto()
    DASHED = auto()


@dataclass(frozen=True)
class Mark:
    """Lines, points, text tags and rings of one colour."""

    colour: str
    pen: Pen = Pen.HALO
    lines: Sequence[Sequence[Coordinates]] = ()
    points: Sequence[Coordinates] = ()
    tags: Sequence[tuple[Coordinates, str]] = ()
    #: Places that must catch the eye at any zoom, however little there is to see.
    rings: Sequence[Coordinates] = ()


def in_space(spot: Coordinates) -> tuple[float, float, float]:
    """A point with three coordinates. A sketch lies at a z of 0."""
    return float(spot[0]), float(spot[1]), float(spot[2]) if len(spot) > 2 else 0.0


def of_elements(sketch: Sketch, names: Iterable[str], colour: str, pen: Pen = Pen.HALO) -> Mark:
    """A mark on the edges and vertices with these names, such as "Edge3"."""
    return of_refs(sketch, refs_named(sketch, names), colour, pen)


def of_refs(sketch: Sketch, refs: Iterable[Ref], colour: str, pen: Pen = Pen.HALO) -> Mark:
    """A mark on these edges, vertices and axes. Damaged ones are left out."""
    lines: list[list[Vec]] = []
    points: list[Vec] = []
    for ref in dict.fromkeys(refs):
        element = sketch.element(ref.geo)
        if ref.pos:
            points += filter(None, [drawable_location(sketch, ref)])
        elif is_axis(ref):
            lines.append(_axis(sketch, ref.geo))
        elif element is not None:
            path = drawable_outline(element)
            if len(path) > 1:
                lines.append(path)
            else:
                points += path
    return Mark(colour, pen, lines, points)


def of_constraints(sketch: Sketch, labelled: Iterable[tuple[Constraint, str]], colour: str) -> Mark:
    """A tag for each constraint, and a dashed line between the points that it relates."""
    lines = []
    texts: dict[Vec, list[str]] = defaultdict(list)
    for constraint, text in labelled:
        places = [
            at for ref in constraint_anchors(constraint) if (at := drawable_location(sketch, ref))
        ]
        if len(places) == 2:
            lines.append(places)
        if places:
            texts[_middle(places)].append(text)
    tags = [(at, shared_tag(each, _MOST_IN_A_TAG)) for at, each in texts.items()]
    return Mark(colour, Pen.DASHED, lines, tags=tags if len(tags) <= _MOST_TAGS else ())


def of_numbers(sketch: Sketch, numbers: Iterable[int], colour: str) -> Mark:
    """A mark on the constraints with these numbers, each tagged with its number."""
    return of_constraints(sketch, ((sketch.constraints[n - 1], str(n)) for n in numbers), colour)


def of_names(sketch: Sketch, text: str) -> Mark:
    """A tag with the name of each element that a text mentions, since Sketcher shows none."""
    names = [
        (at, sketch.name_of(ref))
        for ref in refs_mentioned(sketch, text)[:_MOST_NAMES]
        if (at := _axis(sketch, ref.geo)[1] if is_axis(ref) else drawable_location(sketch, ref))
    ]
    return Mark(colours.PAPER, tags=names)


def of_motions(sketch: Sketch, motions: Iterable[Motion | PieceFreedom], colour: str) -> Mark:
    """Arrows that show which way the points of a sketch can move."""
    lines, points, reach = [], [], _LONGEST_ARROW * size_of(sketch)
    for arrow in (each for motion in motions for each in visible_arrows(motion, _MOST_ARROWS)):
        (x, y), (dx, dy) = arrow.at, (reach * part for part in arrow.velocity)
        length = math.hypot(dx, dy)
        tip, head = (x + dx, y + dy), min(_LONGEST_HEAD, _HEAD * reach / length)
        barbs = [
            (tip[0] - head * (dx + side * dy), tip[1] - head * (dy - side * dx))
            for side in (-0.5, 0.5)
        ]
        lines += [[arrow.at, tip], [barbs[0], tip, barbs[1]]]
        points.append(arrow.at)
    return Mark(colour, Pen.SOLID, lines, points)


def of_unmarked_edges(sketch: Sketch, marks: Iterable[Mark]) -> list[Mark]:
    """Marks for the edges that these marks leave out, for a sketch that FreeCAD does not draw."""
    marked = {tuple(line) for mark in marks for line in mark.lines}
    rest = []
    for pen, is_construction in ((Pen.SOLID, False), (Pen.DASHED, True)):
        elements = (each for each in sketch.geometry if each.construction == is_construction)
        paths = (path for path in map(drawable_outline, elements) if len(path) > 1)
        rest.append(
            Mark(colours.SILVER, pen, [each for each in paths if tuple(each) not in marked])
        )
    return rest


def covered_points(marks: Sequence[Mark]) -> list[Coordinates]:
    """The points that a view must show to hold these marks. Axes do not count.

    Where any marks have rings, the others only show the surroundings, and do not count either.
    """
    points: list[Coordinates] = []
    for mark in [mark for mark in marks if mark.rings] or marks:
        points += (*mark.points, *mark.rings)
        points += (at for line in mark.lines if not isinstance(line, _AxisLine) for at in line)
    return points


def own_refs(sketch: Sketch) -> list[Ref]:
    """Every edge and vertex but the axes and external geometry."""
    return [
        Ref(geo, pos)
        for geo, element in enumerate(sketch.geometry)
        for pos in (EDGE, *vertex_positions(element))
    ]


def tag_on(mark: Mark, text: str) -> Mark:
    """A tag on the first thing that a mark draws, but never on an axis."""
    edges = [line for line in mark.lines if not isinstance(line, _AxisLine)]
    places = [*map(_middle, edges[:1]), *mark.points[:1]]
    return Mark(mark.colour, tags=[(at, text) for at in places[:1]])


def shared_tag(texts: Sequence[str], most: int) -> str:
    """The text of one tag for several in the same place, cut short after ``most``."""
    return ", ".join(texts[:most]) + "…" * (len(texts) > most)


def _middle(line: Sequence[Coordinates]) -> Vec:
    """The middle of a polyline, rounded so that the constraints of one place share a tag."""
    (ax, ay), (bx, by) = line[(len(line) - 1) // 2], line[len(line) // 2]
    return round((ax + bx) / 2, TAG_DECIMALS), round((ay + by) / 2, TAG_DECIMALS)


def size_of(sketch: Sketch) -> float:
    """The diagonal of the box around a sketch."""
    return math.dist(*_box(_ByIdentity(sketch))) or _DEFAULT_SIZE


class _AxisLine(list[Vec]):
    """An axis, which may lie exactly under an edge."""


def _axis(sketch: Sketch, geo: int) -> list[Vec]:
    """An axis from the origin to the far side of the sketch."""
    (left, low), (right, high) = _box(_ByIdentity(sketch))
    if geo == H_AXIS:
        return _AxisLine([(min(left, 0.0), 0.0), (max(right, 0.0), 0.0)])
    return _AxisLine([(0.0, min(low, 0.0)), (0.0, max(high, 0.0))])


@dataclass(frozen=True)
class _ByIdentity:
    """A cache key that hashes by identity, as hashing a sketch reads all of it."""

    sketch: Sketch

    def __hash__(self) -> int:
        return id(self.sketch)


@lru_cache(maxsize=1)
def _box(key: _ByIdentity) -> tuple[Vec, Vec]:
    """The lower left and upper right corners of the box around a sketch."""
    points = [point for element in key.sketch.geometry for point in drawable_outline(element)]
    xs, ys = zip(*points or [(0.0, 0.0)], strict=True)
    return (min(xs), min(ys)), (max(xs), max(ys))
