"""Which circles are holes: those that lie within an odd number of the profile's closed curves."""

from itertools import pairwise

import numpy as np

from ...numerics.arrays import Array
from ...sketch.geometry import BSpline, Circle, Conic, Geometry, Line, Vec
from ...sketch.model import Sketch
from .shape_parts import is_measurable

#: An arc counts as so many chords.
_CHORDS = 16
#: Each circle is tested at this angle on its rim, at which no designer puts a vertex.
_PROBE = 1.0


def holes_among(sketch: Sketch, closed: list[int]) -> set[int]:
    """``closed`` are the elements of all closed shapes."""
    elements = {geo: sketch.geometry[geo] for geo in closed}
    circles = {
        geo: element
        for geo, element in elements.items()
        if isinstance(element, Circle) and element.span is None and is_measurable(element)
    }
    if not circles or len(elements) == 1:
        return set()
    probes = np.array([circle.point_at(_PROBE) for circle in circles.values()])
    others = (element for geo, element in elements.items() if geo not in circles)
    chords = [(*a, *b) for element in others for a, b in pairwise(_polyline(element))]
    depths = _circles_around(probes, list(circles.values()))
    if chords:
        depths += _crossings(probes, np.array(chords))
    return {geo for geo, depth in zip(circles, depths.tolist(), strict=True) if depth % 2}


def _polyline(element: Geometry) -> list[Vec]:
    if not is_measurable(element):
        return []
    if isinstance(element, Line):
        return [element.start, element.end]
    if isinstance(element, BSpline):
        return [*element.poles, *element.poles[: element.periodic]]
    if isinstance(element, Conic):
        start, end = element.span or (0.0, 2 * np.pi)
        steps = range(_CHORDS + 1)
        return [element.point_at(start + (end - start) * step / _CHORDS) for step in steps]
    return []


def _level_pairs(heights: Array, lows: Array, highs: Array) -> tuple[Array, Array]:
    """Each interval with each height in it. Sorting spares the pairs that are far apart."""
    order = heights.argsort()
    firsts, lasts = np.searchsorted(heights[order], [lows, highs])
    counts = np.maximum(lasts - firsts, 0)
    intervals = np.arange(len(lows)).repeat(counts)
    places = np.arange(len(intervals)) - (counts.cumsum() - counts - firsts)[intervals]
    return intervals, order[places]


def _circles_around(probes: Array, circles: list[Circle]) -> Array:
    x, y, radius = np.array([(*circle.centre, circle.radius) for circle in circles]).T
    outer, inner = _level_pairs(probes[:, 1], y - radius, y + radius)
    is_inside = np.hypot(probes[inner, 0] - x[outer], probes[inner, 1] - y[outer]) < radius[outer]
    # A circle is not within itself, nor within its neighbour in a row of overlapping ones.
    is_inside &= radius[inner] < radius[outer]
    return np.bincount(inner[is_inside], minlength=len(probes))


def _crossings(probes: Array, chords: Array) -> Array:
    """How many chords pass to the right of each probe."""
    heights = chords[:, 1::2]
    chord, probe = _level_pairs(probes[:, 1], heights.min(axis=1), heights.max(axis=1))
    (ax, ay, bx, by), (x, y) = chords[chord].T, probes[probe].T
    is_right = ((ax - x) * (by - ay) + (y - ay) * (bx - ax)) * np.sign(by - ay) > 0
    return np.bincount(probe[is_right], minlength=len(probes))
