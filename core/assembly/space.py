"""Single vectors and rigid motions in space. For three numbers, tuples are quicker than arrays."""

import math
from collections.abc import Sequence

from ..numerics.tolerances import COLLAPSED
from .model import Transform, Triple

ZERO: Triple = (0.0, 0.0, 0.0)
X_AXIS: Triple = (1.0, 0.0, 0.0)
Y_AXIS: Triple = (0.0, 1.0, 0.0)
Z_AXIS: Triple = (0.0, 0.0, 1.0)
AXES = (X_AXIS, Y_AXIS, Z_AXIS)


def plus(a: Triple, b: Triple) -> Triple:
    return (a[0] + b[0], a[1] + b[1], a[2] + b[2])


def minus(a: Triple, b: Triple) -> Triple:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


def scaled(a: Triple, factor: float) -> Triple:
    return (a[0] * factor, a[1] * factor, a[2] * factor)


def dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Triple, b: Triple) -> Triple:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def norm(a: Triple) -> float:
    return math.hypot(*a)


def unit(a: Triple, otherwise: Triple = X_AXIS) -> Triple:
    """A vector scaled to length 1, or ``otherwise`` if it is too short to have a direction."""
    length = norm(a)
    return scaled(a, 1 / length) if length > COLLAPSED else otherwise


def across(a: Triple, axis: Triple) -> Triple:
    """A vector without its share along a unit axis."""
    return minus(a, scaled(axis, dot(a, axis)))


def middle(points: Sequence[Triple]) -> Triple:
    """The mean of some points."""
    x, y, z = (sum(values) / len(points) for values in zip(*points, strict=True))
    return (x, y, z)


def spread(points: Sequence[Triple]) -> float:
    """The diameter of the ball about the points' middle that holds them all."""
    centre = middle(points) if points else ZERO
    return 2 * max((math.dist(point, centre) for point in points), default=0.0)


def z_of(frame: Transform) -> Triple:
    """The direction of a frame's z axis."""
    return frame.turned(Z_AXIS)


def angle_between(a: Triple, b: Triple) -> float:
    return math.atan2(norm(cross(a, b)), dot(a, b))


def tilt_between(a: Triple, b: Triple) -> float:
    """The angle between two lines, whichever way each points."""
    return math.atan2(norm(cross(a, b)), abs(dot(a, b)))


def rotation_about(axis: Triple, angle: float) -> Transform:
    x, y, z = scaled(axis, math.sin(angle / 2))
    return Transform(rotation=(x, y, z, math.cos(angle / 2)))
