"""The shapes that equations on points, lines and circles take.

Each is a ``Form`` built from the analytic helpers below. "p" is a point, and "w" weighs a pole.
"""

from collections.abc import Callable

import numpy as np

from ..numerics.arrays import Array
from ..numerics.measures import Form


def dot(a: Array, b: Array) -> Array:
    return a[0] * b[0] + a[1] * b[1]


def cross(a: Array, b: Array) -> Array:
    return a[0] * b[1] - a[1] * b[0]


def norm(a: Array) -> Array:
    # The tiny term keeps a collapsed line finite until the analysis can name it.
    return np.sqrt(dot(a, a) + 1e-120)


def magnitude(a: Array) -> Array:
    return np.where(a.real < 0, -a, a)


def left_of(a: Array) -> Array:
    return np.stack([-a[1], a[0]])


def angle_between(a: Array, b: Array) -> Array:
    """The anticlockwise angle from a to b, in (-pi, pi]."""
    x, y = dot(a, b), cross(a, b)
    angle = np.arctan2(y.real, x.real)
    if x.dtype.kind != "c":
        return angle
    return angle + 1j * (x.real * y.imag - y.real * x.imag) / (x.real**2 + y.real**2 + 1e-240)


def offset(point: Array, start: Array, end: Array) -> Array:
    """How far a point lies to the left of a line."""
    direction = end - start
    return cross(direction, point - start) / norm(direction)


def _linear(*coefficients: float) -> Form:
    def measure(*numbers: Array) -> Array:
        terms = [c * number for c, number in zip(coefficients, numbers, strict=True)]
        return sum(terms[1:], terms[0])

    return Form("s" * len(coefficients), measure, coefficients=coefficients)


def _arc_length(centre: Array, radius: Array, start: Array, end: Array) -> Array:
    # Measured from the opposite direction, the sweep runs from 0 to a full turn without a jump.
    return radius * (np.pi + angle_between(centre - start, end - centre))


COORDINATE = _linear(1.0)
DIFFERENCE = _linear(-1.0, 1.0)
MIDWAY = _linear(0.5, 0.5, -1.0)
DISTANCE = Form("pp", lambda a, b: norm(b - a), ((0, 1),))
EQUAL_LENGTH = Form("pppp", lambda a, b, c, d: norm(b - a) - norm(d - c), ((0, 1), (2, 3)))
OFFSET = Form("ppp", offset, ((1, 2),))
MIDPOINT_OFFSET = Form("pppp", lambda p, q, a, b: offset((p + q) / 2, a, b), ((2, 3),))
SHIFT_ALONG = Form("pppp", lambda p, q, a, b: dot(q - p, b - a) / norm(b - a), ((2, 3),))
OFF_CIRCLE = Form("pps", lambda p, centre, radius: norm(p - centre) - radius, ((0, 1),))
LINE_GAP = Form("pspp", lambda centre, radius, a, b: offset(centre, a, b) - radius, ((2, 3),))
OUTER_GAP = Form("psps", lambda c, r, d, s: norm(d - c) - r - s, ((0, 2),))
INNER_GAP = Form("psps", lambda c, big, d, small: big - small - norm(d - c), ((0, 2),))
# The same gaps on whichever side things end up. These have a kink, so they stand in only where a
# value asks for an overlap of more than the radius, which the signed forms would grant.
UNSIGNED_LINE_GAP = Form("pspp", lambda c, r, a, b: magnitude(offset(c, a, b)) - r, ((2, 3),))
UNSIGNED_GAP = Form("psps", lambda c, big, d, r: magnitude(norm(d - c) - big) - r, ((0, 2),))
ARC_LENGTH = Form("pspp", _arc_length, ((0, 2), (0, 3)))
# A distance has no derivative at zero, so there it is squared. The last argument is a length that
# makes the square a length again.
ZERO_DISTANCE = Form("pps", lambda a, b, size: dot(b - a, b - a) / size)
CONCENTRIC_TOUCH = Form("pspss", lambda c, r, d, s, size: (dot(d - c, d - c) - (r - s) ** 2) / size)

#: A heading is a form whose measure is a vector: the way in which a curve runs at a point.
CHORD = Form("pp", lambda a, b: b - a, ((0, 1),))


def _of_headings(
    combine: Callable[..., Array], headings: tuple[Form, ...], extra: str = "", *, periodic: bool
) -> Form:
    starts = [0]
    for heading in headings:
        starts.append(starts[-1] + len(heading.signature))
    placed = list(zip(headings, starts, strict=False))

    def measure(*arguments: Array) -> Array:
        vectors = [h.measure(*arguments[at : at + len(h.signature)]) for h, at in placed]
        return combine(*vectors, *arguments[starts[-1] :])

    signature = "".join(heading.signature for heading in headings) + extra
    spans = tuple((at + i, at + j) for heading, at in placed for i, j in heading.spans)
    return Form(signature, measure, spans, angular=True, periodic=periodic)


ANGLE = _of_headings(angle_between, (CHORD, CHORD), periodic=True)


def turn(first: Form, second: Form) -> Form:
    """The angle from one heading to another."""
    if first is second is CHORD:
        return ANGLE
    return _of_headings(angle_between, (first, second), periodic=True)


def refraction(ray_in: Form, ray_out: Form, boundary: Form) -> Form:
    """Snell's law on three headings, then the boundary's and rays' turns and the index ratio."""

    def mismatch(a: Array, b: Array, edge: Array, turn_a: Array, turn_b: Array, n: Array) -> Array:
        return np.cos(angle_between(edge, a) + turn_a) - n * np.cos(angle_between(edge, b) + turn_b)

    return _of_headings(mismatch, (ray_in, ray_out, boundary), "sss", periodic=False)
