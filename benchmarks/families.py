"""Families of large sketches. Each takes about how many constraints it should have.

Every family varies how its units are constrained, so that no one shortcut explains the speed.
"""

import math
import random

from freecad_rigidity.core.sketch.model import Sketch
from tests.builder import Builder

_HALF_TURN = math.pi


def plate(constraints: int, redundancies: int = 1) -> Sketch:
    """Slots of twelve constraints each, every one tied to the slot before it."""
    b, count = Builder(), constraints // 12
    spoiled = {(2 * k + 1) * count // (2 * redundancies) for k in range(redundancies)}
    previous = None
    for index in range(count):
        x, y, style = 30.0 * (index % 20), 15.0 * (index // 20), index % 3
        left = b.circle((x, y), 3.0, (_HALF_TURN / 2, 3 * _HALF_TURN / 2))
        right = b.circle((x + 14, y), 3.0, (-_HALF_TURN / 2, _HALF_TURN / 2))
        bottom, top = b.line((x, y - 3), (x + 14, y - 3)), b.line((x + 14, y + 3), (x, y + 3))
        mark = b.point((x + 5, y + 3))
        for first, second in ((left, bottom), (bottom, right), (right, top), (top, left)):
            b.add("Tangent", first, 2, second, 1)
        b.add("Equal", left, right)
        b.add("PointOnObject", mark, 1, top)
        b.add("Distance", mark, 1, top, 2, 5.0)
        if previous is None or style == 0:
            b.add("Horizontal", bottom)
        elif style == 1:
            b.add("Parallel", bottom, previous[1])
        else:
            b.add("Perpendicular", bottom, -2)
        if previous is None or style == 2:
            b.add("Distance", bottom, 14.0)
            b.add("Radius", left, 3.0)
        else:
            b.add("Equal", bottom, previous[1])
            b.add("Equal", left, previous[0])
        anchor, (px, py) = ((previous[0], 3), previous[2]) if previous else ((-1, 1), (0.0, 0.0))
        b.add("DistanceX", *anchor, left, 3, x - px)
        if previous and style == 1 and y == py:
            b.add("Distance", left, 3, previous[1], 3.0)
        else:
            b.add("DistanceY", *anchor, left, 3, y - py)
        if index in spoiled:
            b.add("Parallel", top, bottom)
        previous = left, bottom, (x, y)
    return b.sketch()


def plate_with_redundancies(constraints: int) -> Sketch:
    """The plate with 200 redundancies, or one in every slot if it has fewer."""
    return plate(constraints, min(200, constraints // 12))


def _bars(b: Builder, joints: list, pairs: list) -> None:
    """A line of fixed length for each pair of joints, joined where they share one."""
    first_end: dict = {}
    by_length: dict = {}
    for index, pair in enumerate(pairs):
        bar = b.line(*(joints[joint] for joint in pair))
        for pos, joint in enumerate(pair, 1):
            if joint in first_end:
                b.add("Coincident", *first_end[joint], bar, pos)
            first_end.setdefault(joint, (bar, pos))
        length = math.dist(*(joints[joint] for joint in pair))
        if index % 3 == 0 and length in by_length:
            b.add("Equal", bar, by_length[length])
        else:
            b.add("Distance", bar, length)
        by_length[length] = bar
    b.pin(0, 1, joints[pairs[0][0]])


def truss(constraints: int) -> Sketch:
    """A strip of triangles."""
    b, count = Builder(), constraints // 5
    joints = [(10.0 * index, 16.0 * (index % 2)) for index in range(count)]
    _bars(b, joints, [(a, c) for c in range(count) for a in (c - 2, c - 1) if a >= 0])
    b.add("DistanceX", 0, 10.0)
    return b.sketch()


def linkage(constraints: int) -> Sketch:
    """A ladder of four-bar loops, each of which can move."""
    b, rungs, rng = Builder(), constraints // 7, random.Random(1)
    joints = [
        (20.0 * (index // 2) + rng.uniform(-3, 3), 15.0 * (index % 2) + rng.uniform(-3, 3))
        for index in range(2 * rungs)
    ]
    pairs = [(0, 1)]
    for low in range(2, 2 * rungs, 2):
        pairs += [(low - 2, low), (low - 1, low + 1), (low, low + 1)]
    _bars(b, joints, pairs)
    return b.sketch()


def arc_chain(constraints: int) -> Sketch:
    """A wave of tangent arcs."""
    b, sweep, radius = Builder(), 2.0, 5.0
    dx, dy = radius * math.sin(sweep / 2), radius * math.cos(sweep / 2)
    for index in range(constraints // 3):
        is_crest = index % 2 == 0
        middle = _HALF_TURN / 2 if is_crest else 3 * _HALF_TURN / 2
        centre = (2 * index + 1) * dx, -dy if is_crest else dy
        arc = b.circle(centre, radius, (middle - sweep / 2, middle + sweep / 2))
        if index:
            pos = 2 if is_crest else 1
            b.add("Tangent", arc - 1, pos, arc, pos)
        b.add(*(("Equal", arc, arc - 1) if index % 3 else ("Radius", arc, radius)))
        b.add(*(("Angle", arc, sweep) if index % 4 else ("Distance", arc, 1, arc, 2, 2 * dx)))
    b.pin(0, 2, (0.0, 0.0))
    b.add("PointOnObject", 0, 1, -1)
    return b.sketch()


def rectangles(constraints: int) -> Sketch:
    """Rectangles that have nothing to do with each other. Every fifth can slide."""
    b = Builder()
    for index in range(constraints // 12):
        x, y = 30.0 * (index % 40) + 5, 20.0 * (index // 40) + 5
        if index % 2:
            bottom, right, _, _ = b.rectangle(x, y, 20.0, 10.0)
        else:
            corners = (x, y), (x + 20, y), (x + 20, y + 10), (x, y + 10)
            bottom, right, top, left = b.path(*corners, closed=True)
            b.add("Horizontal", bottom)
            b.add("Perpendicular", bottom, right)
            b.add("Parallel", bottom, top)
            b.add("Parallel", left, right)
        b.add("Distance", bottom, 20.0)
        b.add("Distance", right, 10.0)
        b.add("DistanceX", bottom, 1, x)
        if index % 5:
            b.add("DistanceY", bottom, 1, y)
    return b.sketch()


def one_block(constraints: int) -> Sketch:
    """Points and distances with no rigid part smaller than the whole.

    Splitting an edge of a minimally rigid graph with a new point keeps it minimally rigid.
    """
    b, rng = Builder(), random.Random(2)
    count = constraints // 2
    edges = [(a, c) for a in range(3) for c in range(3, 6)]
    for new in range(6, count):
        a, c = edges.pop(rng.randrange(len(edges)))
        third = rng.choice([v for v in rng.sample(range(new), 3) if v not in (a, c)])
        edges += [(a, new), (c, new), (third, new)]
    joints = [(rng.uniform(0, 500), rng.uniform(0, 500)) for _ in range(count)]
    for joint in joints:
        b.point(joint)
    for a, c in edges:
        b.add("Distance", a, 1, c, 1, math.dist(joints[a], joints[c]))
    b.pin(0, 1, joints[0])
    b.add("DistanceY", 1, 1, joints[1][1])
    return b.sketch()


FAMILIES = (plate, truss, arc_chain, linkage, rectangles, plate_with_redundancies, one_block)
