"""What to draw over a sketch, as plain data in the sketch's own coordinates."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from ..core.diagnosis.report import Arrow
from ..core.sketch.geometry import Vec
from ..core.sketch.model import EDGE, H_AXIS, V_AXIS, Constraint, Ref, Sketch, vertex_positions
from ..core.sketch.outline import location, outline

_MOST_TAGS = 40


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
    lines: Sequence[Sequence[Vec]] = ()
    points: Sequence[Vec] = ()
    tags: Sequence[tuple[Vec, str]] = ()


def of_elements(sketch: Sketch, names: Iterable[str], colour: str, pen: Pen = Pen.HALO) -> Mark:
    return of_refs(sketch, filter(None, map(sketch.ref_of, names)), colour, pen)


def of_refs(sketch: Sketch, refs: Iterable[Ref], colour: str, pen: Pen = Pen.HALO) -> Mark:
    lines: list[list[Vec]] = []
    points: list[Vec] = []
    for ref in dict.fromkeys(refs):
        element = sketch.element(ref.geo)
        if ref.pos:
            points += filter(None, [location(sketch, ref)])
        elif ref.geo in (H_AXIS, V_AXIS):
            lines.append(_axis(sketch, ref.geo))
        elif element is not None:
            path = outline(element)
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
        refs = [ref for ref in constraint.refs if ref.pos or ref.geo not in (H_AXIS, V_AXIS)]
        places = [at for ref in refs[:2] if (at := location(sketch, ref))]
        if not places:
            continue
        x, y = places[0]
        if len(places) == 2 and refs[0].pos and refs[1].pos:
            lines.append(places)
            x, y = (x + places[1][0]) / 2, (y + places[1][1]) / 2
        texts[round(x, 6), round(y, 6)].append(text)
    tags = [(at, ", ".join(each[:4]) + "…" * (len(each) > 4)) for at, each in texts.items()]
    return Mark(colour, Pen.DASHED, lines, tags=tags if len(tags) <= _MOST_TAGS else ())


def of_numbers(sketch: Sketch, numbers: Iterable[int], colour: str) -> Mark:
    return of_constraints(sketch, ((sketch.constraints[n - 1], str(n)) for n in numbers), colour)


def of_arrows(arrows: Iterable[Arrow], reach: float, colour: str) -> Mark:
    """Arrows whose longest is ``reach`` long."""
    lines, points = [], []
    for arrow in arrows:
        (x, y), (dx, dy) = arrow.at, (reach * part for part in arrow.velocity)
        length = math.hypot(dx, dy)
        if length < reach / 10:
            continue
        tip, head = (x + dx, y + dy), min(0.5, reach / 4 / length)
        barbs = [
            (tip[0] - head * (dx + side * dy), tip[1] - head * (dy - side * dx))
            for side in (-0.5, 0.5)
        ]
        lines += [[arrow.at, tip], [barbs[0], tip, barbs[1]]]
        points.append(arrow.at)
    return Mark(colour, Pen.SOLID, lines, points)


def own_refs(sketch: Sketch) -> list[Ref]:
    """Every edge and vertex but the axes and external geometry."""
    return [
        Ref(geo, pos)
        for geo, element in enumerate(sketch.geometry)
        for pos in (EDGE, *vertex_positions(element))
    ]


def tag_on(mark: Mark, text: str) -> Mark:
    """A tag on the first thing that a mark draws."""
    at = list(mark.points[:1])
    for line in mark.lines[:1]:
        (ax, ay), (bx, by) = line[(len(line) - 1) // 2], line[len(line) // 2]
        at = [((ax + bx) / 2, (ay + by) / 2)]
    return Mark(mark.colour, tags=[(each, text) for each in at])


def size_of(sketch: Sketch) -> float:
    """The diagonal of the box around a sketch."""
    return math.dist(*_box(_Same(sketch))) or 10.0


def _axis(sketch: Sketch, geo: int) -> list[Vec]:
    """An axis from the origin to the far side of the sketch."""
    (left, low), (right, high) = _box(_Same(sketch))
    if geo == H_AXIS:
        return [(min(left, 0.0), 0.0), (max(right, 0.0), 0.0)]
    return [(0.0, min(low, 0.0)), (0.0, max(high, 0.0))]


@dataclass(frozen=True)
class _Same:
    """A cache key that hashes by identity, as hashing a sketch reads all of it."""

    sketch: Sketch

    def __hash__(self) -> int:
        return id(self.sketch)


@lru_cache(maxsize=1)
def _box(key: _Same) -> tuple[Vec, Vec]:
    points = [point for element in key.sketch.geometry for point in outline(element)]
    xs, ys = zip(*points or [(0.0, 0.0)], strict=True)
    return (min(xs), min(ys)), (max(xs), max(ys))
