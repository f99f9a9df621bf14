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
from ...pictures.subjects import (
    is_axis,
    refs_mentioned,
    refs_named,
    seat_of,
    sound_location,
    sound_outline,
    visible_arrows,
)
from .. import colours

_MOST_TAGS, _MOST_NAMES, _MOST_ARROWS = 40, 12, 12
# The longest arrow, as a share of the sketch's size.
_REACH = 0.11
#: Two coordinates in a sketch, or three in an assembly.
Coordinates = tuple[float, ...]


class Pen(Enum):
    #: Broad and translucent, so that Sketcher's own colours show through.
    HALO = auto()
    FAINT = auto()
    SOLID = auto()
    DASHED = auto()


@dataclass(frozen=True)
class Mark:
    colour: str
    pen: Pen = Pen.HALO
    lines: Sequence[Sequence[Coordinates]] = ()
    points: Sequence[Coordinates] = ()
    tags: Sequence[tuple[Coordinates, str]] = ()
    #: Places that must catch the eye at any zoom, however little there is to see.
    rings: Sequence[Coordinates] = ()


def in_space(spot: Coordinates) -> tuple[float, float, float]:
    return float(spot[0]), float(spot[1]), float(spot[2]) if len(spot) > 2 else 0.0


def of_elements(sketch: Sketch, names: Iterable[str], colour: str, pen: Pen = Pen.HALO) -> Mark:
    return of_refs(sketch, refs_named(sketch, names), colour, pen)


def of_refs(sketch: Sketch, refs: Iterable[Ref], colour: str, pen: Pen = Pen.HALO) -> Mark:
    lines: list[list[Vec]] = []
    points: list[Vec] = []
    for ref in dict.fromkeys(refs):
        element = sketch.element(ref.geo)
        if ref.pos:
            points += filter(None, [sound_location(sketch, ref)])
        elif is_axis(ref):
            lines.append(_axis(sketch, ref.geo))
        elif element is not None:
            path = sound_outline(element)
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
        places = [at for ref in seat_of(constraint) if (at := sound_location(sketch, ref))]
        if len(places) == 2:
            lines.append(places)
        if places:
            texts[_middle(places)].append(text)
    tags = [(at, ", ".join(each[:4]) + "…" * (len(each) > 4)) for at, each in texts.items()]
    return Mark(colour, Pen.DASHED, lines, tags=tags if len(tags) <= _MOST_TAGS else ())


def of_numbers(sketch: Sketch, numbers: Iterable[int], colour: str) -> Mark:
    return of_constraints(sketch, ((sketch.constraints[n - 1], str(n)) for n in numbers), colour)


def of_names(sketch: Sketch, text: str) -> Mark:
    """The name of each element that a text mentions, since Sketcher shows none."""
    names = [
        (at, sketch.name_of(ref))
        for ref in refs_mentioned(sketch, text)[:_MOST_NAMES]
        if (at := _axis(sketch, ref.geo)[1] if is_axis(ref) else sound_location(sketch, ref))
    ]
    return Mark(colours.PAPER, tags=names)


def of_motions(sketch: Sketch, motions: Iterable[Motion | PieceFreedom], colour: str) -> Mark:
    lines, points, reach = [], [], _REACH * size_of(sketch)
    for arrow in (each for motion in motions for each in visible_arrows(motion, _MOST_ARROWS)):
        (x, y), (dx, dy) = arrow.at, (reach * part for part in arrow.velocity)
        length = math.hypot(dx, dy)
        tip, head = (x + dx, y + dy), min(0.5, reach / 4 / length)
        barbs = [
            (tip[0] - head * (dx + side * dy), tip[1] - head * (dy - side * dx))
            for side in (-0.5, 0.5)
        ]
        lines += [[arrow.at, tip], [barbs[0], tip, barbs[1]]]
        points.append(arrow.at)
    return Mark(colour, Pen.SOLID, lines, points)


def of_unmarked_edges(sketch: Sketch, marks: Iterable[Mark]) -> list[Mark]:
    """The edges that some marks leave out, for where FreeCAD does not draw the sketch."""
    marked = {tuple(line) for mark in marks for line in mark.lines}
    rest = []
    for pen, is_construction in ((Pen.SOLID, False), (Pen.DASHED, True)):
        elements = (each for each in sketch.geometry if each.construction == is_construction)
        paths = (path for path in map(sound_outline, elements) if len(path) > 1)
        rest.append(
            Mark(colours.SILVER, pen, [each for each in paths if tuple(each) not in marked])
        )
    return rest


def covered_points(marks: Sequence[Mark]) -> list[Coordinates]:
    """All that some marks cover, but the axes, which cross the whole sketch.

    Where any have rings, the others only show the surroundings, and do not count.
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


def _middle(line: Sequence[Coordinates]) -> Vec:
    """Rounded, so that the constraints of one place share a tag."""
    (ax, ay), (bx, by) = line[(len(line) - 1) // 2], line[len(line) // 2]
    return round((ax + bx) / 2, 6), round((ay + by) / 2, 6)


def size_of(sketch: Sketch) -> float:
    """The diagonal of the box around a sketch."""
    return math.dist(*_box(_Same(sketch))) or 10.0


class _AxisLine(list[Vec]):
    """An axis, which may lie exactly under an edge."""


def _axis(sketch: Sketch, geo: int) -> list[Vec]:
    """An axis from the origin to the far side of the sketch."""
    (left, low), (right, high) = _box(_Same(sketch))
    if geo == H_AXIS:
        return _AxisLine([(min(left, 0.0), 0.0), (max(right, 0.0), 0.0)])
    return _AxisLine([(0.0, min(low, 0.0)), (0.0, max(high, 0.0))])


@dataclass(frozen=True)
class _Same:
    """A cache key that hashes by identity, as hashing a sketch reads all of it."""

    sketch: Sketch

    def __hash__(self) -> int:
        return id(self.sketch)


@lru_cache(maxsize=1)
def _box(key: _Same) -> tuple[Vec, Vec]:
    points = [point for element in key.sketch.geometry for point in sound_outline(element)]
    xs, ys = zip(*points or [(0.0, 0.0)], strict=True)
    return (min(xs), min(ys)), (max(xs), max(ys))
