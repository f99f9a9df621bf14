"""Which points lie inside closed curves, and which circles are therefore holes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from ...numerics.arrays import Array
from ...sketch.geometry import BSpline, Circle, Conic, Geometry, Line, Vec

#: An arc counts as so many chords, which stray from it by at most 2% of its radius.
_CHORDS = 16
#: Each circle is tested at this angle on its rim, at which no designer puts a vertex.
_PROBE = 1.0


def are_inside(
    points: Sequence[complex], polylines: Iterable[Iterable[complex]], ray: complex = 1
) -> Array:
    """Whether each point lies inside the closed curves that some polylines make up together.

    It does if a ray from it, in the direction ``ray``, crosses them an odd number of times. The
    polylines may come in any order and run either way.

    >>> are_inside([1 + 1j, 3 + 3j], [[0, 4, 4j], [0, 4j]]).tolist()
    [True, False]
    """
    chords = [chord for polyline in polylines for chord in pairwise(polyline)]
    ends = np.array(chords, dtype=complex).reshape(-1, 2) / ray
    starts = np.array(points, dtype=complex) / ray
    chord, point = _heights_within(starts.imag, ends.imag.min(axis=1), ends.imag.max(axis=1))
    a, b = ends[chord].T - starts[point]
    is_ahead = (a.conj() * b).imag * np.sign(b.imag - a.imag) > 0
    return np.bincount(point[is_ahead], minlength=len(starts)) % 2 == 1


def holes_among(closed: Mapping[int, Geometry]) -> set[int]:
    """The geometry ids of the circles that lie inside an odd number of closed curves.

    ``closed`` has the elements of all closed shapes by their ids, without any damaged ones.
    """
    circles = {
        geo: element
        for geo, element in closed.items()
        if isinstance(element, Circle) and element.span is None
    }
    if not circles or len(closed) == 1:
        return set()
    probes = [complex(*circle.point_at(_PROBE)) for circle in circles.values()]
    depths = _circles_around(np.array(probes), list(circles.values()))
    if others := [element for geo, element in closed.items() if geo not in circles]:
        depths += are_inside(probes, ([complex(*at) for at in _corners(each)] for each in others))
    return {geo for geo, depth in zip(circles, depths.tolist(), strict=True) if depth % 2}


def _corners(element: Geometry) -> list[Vec]:
    """The corners of a rough polyline along an edge. A spline's are its poles."""
    if isinstance(element, Line):
        return [element.start, element.end]
    if isinstance(element, BSpline):
        return [*element.poles, *element.poles[: element.periodic]]
    if isinstance(element, Conic):
        start, end = element.span or (0.0, math.tau)
        steps = range(_CHORDS + 1)
        return [element.point_at(start + (end - start) * step / _CHORDS) for step in steps]
    return []


def _circles_around(probes: Array, circles: list[Circle]) -> Array:
    """For the probe on each circle, how many larger circles it lies in."""
    x, y, radius = np.array([(*circle.centre, circle.radius) for circle in circles]).T
    outer, inner = _heights_within(probes.imag, y - radius, y + radius)
    is_inside = np.abs(probes[inner] - (x + 1j * y)[outer]) < radius[outer]
    # A circle is not within itself, nor within its neighbour in a row of overlapping ones.
    is_inside &= radius[inner] < radius[outer]
    return np.bincount(inner[is_inside], minlength=len(probes))


def _heights_within(heights: Array, lows: Array, highs: Array) -> tuple[Array, Array]:
    """The indices of the interval and of the height, for all pairs with low <= height < high.

    Sorting spares the pairs that are far apart.
    """
    order = heights.argsort()
    firsts, lasts = np.searchsorted(heights[order], [lows, highs])
    counts = np.maximum(lasts - firsts, 0)
    intervals = np.arange(len(lows)).repeat(counts)
    places = np.arange(len(intervals)) - (counts.cumsum() - counts - firsts)[intervals]
    return intervals, order[places]
