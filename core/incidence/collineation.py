"""Movement by two central collineations, which needs no determining set."""

from collections.abc import Hashable, Iterable
from itertools import permutations, product

import numpy as np
from numpy.typing import NDArray

from ..basics import expect
from .collapse import refuse_collapse
from .drawing import Drawing
from .homogeneous import Triple, checked, cross, dot, separation, unit

_CLEAR = 0.02
# A small grid of points in many directions: any start and target are well clear of some pair.
_CENTRES = [
    unit((x, y, w)) for x, y, w in product((1.0, 0.0, -1.0), repeat=3) if (x, y, w) > (0,) * 3
]


def central_collineation(
    centre: Triple, axis: Triple, start: Triple, end: Triple
) -> NDArray[np.float64]:
    """The matrix that fixes the centre and each point of the axis, and takes start to end.

    Start and end lie on one line through the centre. Neither is the centre or lies on the axis.
    """
    across = cross(centre, end)
    shift = -dot(cross(start, end), across) / dot(across, across)
    return np.eye(3) + shift / dot(axis, start) * np.outer(centre, axis)


def move_by_collineations(drawing: Drawing, moving: Hashable, target: Iterable[float]) -> Drawing:
    """Take an object to the target by mapping the whole plane, in linear time (Lemma 5.1).

    Nothing can be held. The centres are chosen to distort the drawing least. For a line, points
    and lines change roles.
    """
    expect(Drawing, drawing)
    configuration = drawing.configuration
    is_point = configuration.is_point(moving)
    start, end = drawing.positions[moving], checked(target, is_point)
    routes = (
        route
        for first, second in permutations(_CENTRES, 2)
        if (route := _route(first, second, start, end)) is not None
    )
    matrix = min(routes, key=np.linalg.cond)
    dual = np.linalg.inv(matrix).T
    mapped = {
        item: (matrix if configuration.is_point(item) == is_point else dual) @ position
        for item, position in drawing.positions.items()
    }
    moved = Drawing(configuration, mapped)
    refuse_collapse(configuration, drawing.positions, moved.positions, moved.positions)
    return moved


def _route(first: Triple, second: Triple, start: Triple, end: Triple) -> NDArray[np.float64] | None:
    """The product of collineations about two centres, or None where they are badly placed.

    Each axis has the coordinates of its centre, so the two are never incident.
    """
    meeting = cross(cross(first, start), cross(second, end))
    if dot(meeting, meeting) < _CLEAR**2:
        return None
    halfway = unit(meeting)
    legs = (first, start), (first, halfway), (second, halfway), (second, end)
    if any(min(separation(c, at), abs(dot(c, at))) < _CLEAR for c, at in legs):
        return None
    there = central_collineation(first, first, start, halfway)
    return central_collineation(second, second, halfway, end) @ there
