"""Hypergraphs with an edge for every row, whatever its form. They count what fits no graph."""

from collections.abc import Iterable
from typing import NamedTuple

from .. import forms
from ..layout import Layout
from ..variables import SIZE
from .merged_points import Joints

_GROUND, _ZERO = -1, -2
#: These forms measure the same after any rigid motion.
_INVARIANT = frozenset(
    {
        forms.ANGLE,
        forms.ARC_LENGTH,
        forms.DISTANCE,
        forms.EQUAL_LENGTH,
        forms.INNER_GAP,
        forms.LINE_GAP,
        forms.MIDPOINT_OFFSET,
        forms.OFF_CIRCLE,
        forms.OFFSET,
        forms.OUTER_GAP,
        forms.SHIFT_ALONG,
    }
)


class Hypergraph(NamedTuple):
    """Rows are dependent if they outnumber the capacity of their vertices, less ``trivial``."""

    capacities: list[int]
    trivial: int
    #: The vertices of each row.
    edges: dict[int, tuple[int, ...]]


def _numbered(edges: dict[int, list[int]]) -> tuple[list[int], dict[int, tuple[int, ...]]]:
    number: dict[int, int] = {}
    ends = {
        row: tuple(number.setdefault(vertex, len(number)) for vertex in vertices)
        for row, vertices in edges.items()
    }
    return list(number), ends


def coordinate_hypergraph(layout: Layout, rows: Iterable[int]) -> Hypergraph:
    """A vertex for each number, which finds closed chains of dimensions in x, in y or in radii.

    No row notices a shift of all points with the ground, nor a row on radii alone a common growth.
    """
    edges = {}
    for row in rows:
        form, slots = layout.equations[row][:2]
        edges[row] = [slot for slot in slots if layout.free[slot]]
        if len(edges[row]) < len(slots) or form is forms.COORDINATE:
            is_radius = all(layout.roles[slot] >= SIZE for slot in slots)
            edges[row].append(_ZERO if is_radius else _GROUND)
    vertices, ends = _numbered(edges)
    return Hypergraph([1] * len(vertices), 1, ends)


def point_hypergraph(joints: Joints) -> Hypergraph:
    """A vertex for each merged point and radius. A row that notices rigid motion joins ground."""
    layout, edges = joints.layout, {}
    for row in joints.rest:
        form, slots = layout.equations[row][:2]
        points = list(dict.fromkeys(map(joints.find, layout.points_of(row))))
        moving = [point for point in points if layout.free[point]]
        edges[row] = moving + [s for s in slots if layout.roles[s] >= SIZE and layout.free[s]]
        if form not in _INVARIANT or len(moving) < max(len(points), 2):
            edges[row].append(_GROUND)
    vertices, ends = _numbered(edges)
    capacities = [3 if v == _GROUND else 1 if layout.roles[v] >= SIZE else 2 for v in vertices]
    return Hypergraph(capacities, 3, ends)
