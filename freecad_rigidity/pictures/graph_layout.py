"""Lay a graph out like its sketch, but with room for every vertex and edge."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..core.diagnosis import Vec
from .viewport import Viewport

#: In pixels. The legend needs this width.
_NARROWEST, _MARGIN = 640.0, 64
#: In each round of spreading, a vertex is pushed by its nearest neighbours, each time by a share of
#: their overlap. Less than half, lest two overshoot. It ends once all are nearly apart.
_ROUNDS, _NEIGHBOURS, _PUSH, _NEARLY = 60, 6, 0.4, 0.95
#: How far the middle of an edge moves aside for each parallel edge or vertex in its way.
_BEND = 30
#: An edge passes over a vertex that is closer than this. So many bends are tried to avoid that.
_CLEARANCE, _BENDS_TRIED = 16, 5
#: The points of an edge, as shares of its length.
_STEPS = np.linspace(0, 1, 17)[:, None]
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@dataclass(frozen=True)
class GraphLayout:
    """Where vertices and edges are, in pixels. Each edge is a polyline with a middle point."""

    size: Vec
    vertices: list[Vec]
    edges: list[list[Vec]]


def lay_out(places: Sequence[Vec], edges: Sequence[tuple[int, int]], spacing: float) -> GraphLayout:
    """Put vertices near their ``places`` in the sketch, and about ``spacing`` pixels apart."""
    side = max(_NARROWEST, 2 * spacing * math.sqrt(len(places)))
    frame = Viewport(places, (side, 0.75 * side), _MARGIN)
    vertices = _spread(np.array([frame(place) for place in places]), spacing)
    curves = _curves(vertices, edges)
    everything = np.vstack([vertices, *curves])
    low, high = everything.min(axis=0), everything.max(axis=0)
    size = np.maximum(high - low + 2 * _MARGIN, (_NARROWEST, 0)).round()
    shift = (size - low - high) / 2
    return GraphLayout(
        (size[0], size[1]), _points(vertices + shift), [_points(each + shift) for each in curves]
    )


def _points(array: NDArray[np.float64]) -> list[Vec]:
    return [(x, y) for x, y in array.tolist()]


def _spread(vertices: NDArray[np.float64], spacing: float) -> NDArray[np.float64]:
    """Push apart the vertices that are too close."""
    from scipy.spatial import cKDTree  # slow to import, and `check` does without

    # Vertices at one place need a direction to part in.
    turns = _GOLDEN_ANGLE * np.arange(len(vertices))
    vertices = vertices + 0.5 * np.column_stack([np.cos(turns), np.sin(turns)])
    nearest = list(range(2, min(len(vertices), _NEIGHBOURS + 1) + 1))
    for _ in range(_ROUNDS if nearest else 0):
        gaps, neighbours = cKDTree(vertices).query(vertices, nearest)
        if gaps.min() > _NEARLY * spacing:
            break
        pushes = np.maximum(spacing - gaps, 0) / np.maximum(gaps, 1e-9)
        vertices = vertices + _PUSH * (
            pushes[..., None] * (vertices[:, None] - vertices[neighbours])
        ).sum(1)
    return vertices


def _curves(
    vertices: NDArray[np.float64], edges: Sequence[tuple[int, int]]
) -> list[NDArray[np.float64]]:
    """Bend each edge as little as keeps it off other vertices and its parallel edges."""
    from scipy.spatial import cKDTree

    tree = cKDTree(vertices)
    taken: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
    curves = []
    for ends in edges:
        first, second = sorted(ends)
        used = taken[first, second]
        bends = [b for b in range(-len(used) - 2, len(used) + 3) if b not in used]
        least = math.inf
        for bend in sorted(bends, key=abs)[:_BENDS_TRIED]:
            curve = _curve(vertices[first], vertices[second], bend)
            gaps, near = tree.query(_with_midpoints(curve))
            crossed = {*near[gaps < _CLEARANCE].tolist()} - {first, second}
            if len(crossed) < least:
                least, best = len(crossed), (bend, curve)
            if not crossed:
                break
        used.add(best[0])
        curves.append(best[1])
    return curves


def _curve(start: NDArray[np.float64], end: NDArray[np.float64], bend: int) -> NDArray[np.float64]:
    """The points of a parabola that is bent aside by ``bend`` steps, or of a loop at one vertex."""
    along = end - start
    if not along.any():
        radius = _BEND * (0.6 + abs(bend + 0.25) / 2)
        turn = math.tau * _STEPS
        return start + radius * np.hstack([np.sin(turn), np.cos(turn) - 1])
    aside = np.array([-along[1], along[0]]) / np.hypot(*along)
    return start + _STEPS * along + 4 * _STEPS * (1 - _STEPS) * bend * _BEND * aside


def _with_midpoints(curve: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.vstack([curve, (curve[1:] + curve[:-1]) / 2])
