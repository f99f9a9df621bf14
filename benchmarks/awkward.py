"""Large sketches in shapes that tempt an algorithm to take quadratic time.

Like the families, each takes about how many constraints it should have.
"""

import math
import random
from dataclasses import replace
from itertools import product

from benchmarks.families import plate, rectangles, truss
from freecad_rigidity.core.sketch.arguments import from_arguments
from freecad_rigidity.core.sketch.geometry import Line, Vec
from freecad_rigidity.core.sketch.model import Kind, Ref, Sketch
from tests.builder import Builder


def with_constraints(sketch: Sketch, *added: tuple) -> Sketch:
    return replace(sketch, constraints=(*sketch.constraints, *map(from_arguments, added)))


def edge_tangencies(constraints: int) -> Sketch:
    """The plate with a Coincident and an edge tangency at each joint, all of them singular."""
    sketch, restated = plate(constraints * 3 // 4, 0), []
    for each in sketch.constraints:
        if each.kind == Kind.Tangent:
            restated.append(replace(each, kind=Kind.Coincident))
            restated.append(replace(each, first=Ref(each.first.geo), second=Ref(each.second.geo)))
        else:
            restated.append(each)
    return replace(sketch, constraints=tuple(restated))


def conflicts(constraints: int) -> Sketch:
    """The rectangles, of which every fifth has a top that is longer than its bottom."""
    sketch = rectangles(constraints)
    tops = range(2, len(sketch.geometry), 20)
    return with_constraints(sketch, *(("Distance", top, 21.0 + top % 7) for top in tops))


def unsolved(constraints: int) -> Sketch:
    """The plate with the ends of all its lines out of place."""
    sketch, uniform = plate(constraints), random.Random(1).uniform

    def nudged(point: Vec) -> Vec:
        return point[0] + uniform(-0.3, 0.3), point[1] + uniform(-0.3, 0.3)

    geometry = (
        Line(nudged(each.start), nudged(each.end)) if isinstance(each, Line) else each
        for each in sketch.geometry
    )
    return replace(sketch, geometry=tuple(geometry))


def long_dependency(constraints: int) -> Sketch:
    """The truss with a distance from end to end."""
    sketch = truss(constraints)
    bars = sketch.geometry
    span = math.dist(bars[0].start, bars[-1].end)
    return with_constraints(sketch, ("Distance", 0, 1, len(bars) - 1, 2, span))


def grid(constraints: int) -> Sketch:
    """A square lattice of equal, level or plumb lines: two redundancies a cell, all overlapping."""
    b, side = Builder(), math.isqrt(constraints // 7)
    first_end: dict[Vec, tuple[int, int]] = {}
    for x, y, is_level in product(range(side), range(side), (True, False)):
        ends = (5.0 * x, 5.0 * y), (5.0 * (x + is_level), 5.0 * (y + (not is_level)))
        line = b.line(*ends)
        b.add("Horizontal" if is_level else "Vertical", line)
        if line:
            b.add("Equal", line - 1, line)
        for pos, end in enumerate(ends, 1):
            if end in first_end:
                b.add("Coincident", *first_end[end], line, pos)
            first_end.setdefault(end, (line, pos))
    return b.sketch()


def hub(constraints: int) -> Sketch:
    """A free wheel. Every spoke starts at one point and ends on one circle."""
    b, count = Builder(), constraints // 3
    rim, step = b.circle((0.0, 0.0), 100.0), 6 / count
    for index in range(count):
        spoke = b.line((0.0, 0.0), (100 * math.cos(index * step), 100 * math.sin(index * step)))
        b.add("Coincident", rim, 3, spoke, 1)
        b.add("PointOnObject", spoke, 2, rim)
        if index:
            b.add("Angle", spoke - 1, spoke, step)
    return b.sketch()


def blocks(constraints: int) -> Sketch:
    """An imported outline with a Block on every line."""
    b, count = Builder(), constraints // 2
    turns = (6 * index / count for index in range(count))
    corners = [(100 * math.cos(turn), 60 * math.sin(turn)) for turn in turns]
    for line in b.path(*corners, closed=True):
        b.add("Block", line)
    return b.sketch()
