"""Forms on ellipses, hyperbolas and parabolas.

An ellipse or hyperbola is its centre, the tip of its major axis and its minor radius. Unlike a
focus, the tip stays well defined as an ellipse becomes round. A parabola is its apex and focus.
"""

from collections.abc import Callable

import numpy as np

from ..numerics.arrays import Array
from ..numerics.measures import Form
from ..numerics.tolerances import TOLERANCE
from .forms import cross, dot, left_of, norm, offset
from .geometry import Ellipse


def is_round(ellipse: Ellipse) -> bool:
    """Whether its foci meet. They then move infinitely fast as its radii change."""
    return abs(ellipse.major - ellipse.minor) <= TOLERANCE * ellipse.major


def _in_frame(point: Array, centre: Array, tip: Array) -> tuple[Array, Array, Array, Array]:
    """A point's coordinates along and across the axis, the axis's length, and its direction."""
    major = norm(tip - centre)
    axis = (tip - centre) / major
    return dot(axis, point - centre), cross(axis, point - centre), major, axis


def _off_ellipse(point: Array, centre: Array, tip: Array, minor: Array) -> Array:
    u, v, major, _ = _in_frame(point, centre, tip)
    return np.sqrt(u**2 + (v * major / minor) ** 2) - major


def _off_hyperbola(point: Array, centre: Array, tip: Array, minor: Array) -> Array:
    u, v, major, _ = _in_frame(point, centre, tip)
    return np.sqrt(u**2) - major * np.sqrt(1 + (v / minor) ** 2)


def _off_parabola(point: Array, apex: Array, focus: Array) -> Array:
    u, v, focal, _ = _in_frame(point, apex, focus)
    return u - v**2 / (4 * focal)


def _central_heading(sense: int) -> Form:
    def heading(point: Array, centre: Array, tip: Array, minor: Array) -> Array:
        u, v, major, axis = _in_frame(point, centre, tip)
        return sense * v * (major / minor) ** 2 * axis + u * left_of(axis)

    return Form("ppps", heading, ((1, 2),))


def _parabola_heading(point: Array, apex: Array, focus: Array) -> Array:
    _, v, focal, axis = _in_frame(point, apex, focus)
    return v * axis + 2 * focal * left_of(axis)


def _ellipse_line_gap(centre: Array, tip: Array, minor: Array, start: Array, end: Array) -> Array:
    along, axis = (end - start) / norm(end - start), tip - centre
    reach = np.sqrt(cross(along, axis) ** 2 + (minor * dot(along, axis) / norm(axis)) ** 2)
    return offset(centre, start, end) - reach


def _landmark(place: Callable[..., Array]) -> tuple[Form, Form]:
    """Forms for the x and y of a point, less those of a place on a conic set by two constants."""

    def coordinate(axis: int) -> Form:
        return Form("pppsss", lambda point, *conic: (point - place(*conic))[axis], ((1, 2),))

    return coordinate(0), coordinate(1)


def _on_axes(centre: Array, tip: Array, minor: Array, along: Array, across: Array) -> Array:
    axis = tip - centre
    return centre + along * axis + across * minor * left_of(axis) / norm(axis)


def _focus(centre: Array, tip: Array, minor: Array, side: Array, sense: Array) -> Array:
    axis = tip - centre
    return centre + side * np.sqrt(1 + sense * minor**2 / dot(axis, axis)) * axis


def _off_focal_distance(centre: Array, tip: Array, minor: Array, distance: Array) -> Array:
    return distance - np.sqrt(dot(tip - centre, tip - centre) - minor**2)


def _squared_focus_miss(point: Array, centre: Array, tip: Array, minor: Array) -> Array:
    u, _, major, _ = _in_frame(point, centre, tip)
    return (u**2 - major**2 + minor**2) / (2 * major)


OFF_ELLIPSE = Form("ppps", _off_ellipse, ((1, 2),))
OFF_HYPERBOLA = Form("ppps", _off_hyperbola, ((1, 2),))
OFF_PARABOLA = Form("ppp", _off_parabola, ((1, 2),))
ELLIPSE_HEADING = _central_heading(-1)
HYPERBOLA_HEADING = _central_heading(1)
PARABOLA_HEADING = Form("ppp", _parabola_heading, ((1, 2),))
ELLIPSE_LINE_GAP = Form("ppspp", _ellipse_line_gap, ((0, 1), (3, 4)))
#: The constants are multiples of the major and of the minor radius.
AXIS_POINT = _landmark(_on_axes)
#: The constants are the side (1 or -1), and -1 for an ellipse or 1 for a hyperbola.
FOCUS = _landmark(_focus)
#: No focal distance fits an ellipse whose minor radius exceeds its major one.
FOCAL_DISTANCE = Form("ppss", _off_focal_distance, ((0, 1),))
#: How far along the axis a focus is, in a form that stays smooth on a round ellipse.
ROUND_FOCUS = Form("ppps", _squared_focus_miss, ((1, 2),))
FOCAL_FORMS = frozenset({*FOCUS, FOCAL_DISTANCE, ROUND_FOCUS})
