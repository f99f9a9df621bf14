"""The functions that the equations of joints apply to two bodies.

A body has a centre and a turn. The turn is four times its modified Rodrigues parameters: about
the rotation vector, but rational, and smooth up to a full turn. The other arguments are constant:
directions and arms from the centre, as they are before the body turns.
"""

import numpy as np

from ..numerics.arrays import Array
from ..numerics.measures import Form

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def _dot(a: Array, b: Array) -> Array:
    return np.add.reduce(a * b)


def crossed(a: Array, b: Array) -> Array:
    """The cross product along the leading axis. NumPy's own is slow on small arrays."""
    return a.take(_NEXT, 0) * b.take(_LAST, 0) - a.take(_LAST, 0) * b.take(_NEXT, 0)


def rotated(turn: Array, vector: Array) -> Array:
    square = _dot(turn, turn) * (1 / 16)
    share = 1 / ((1 + square) * (1 + square))
    along = turn * (0.5 * share * _dot(turn, vector))
    return (
        vector * (1 - 8 * square * share) + along + crossed(turn, vector) * ((1 - square) * share)
    )


def angular_velocity(turn: Array, rate: Array) -> Array:
    """That of a body whose turn changes at some rate."""
    square = _dot(turn, turn) / 16
    mixed = (1 - square) * rate + crossed(turn, rate) / 2 + turn * _dot(turn, rate) / 8
    return mixed / (1 + square) ** 2


def _reach(c1: Array, t1: Array, c2: Array, t2: Array, arm1: Array, arm2: Array) -> Array:
    """From a point of the first body to one of the second."""
    return c2 + rotated(t2, arm2) - c1 - rotated(t1, arm1)


def _bearing(turn: Array, x: Array, y: Array, vector: Array) -> Array:
    """The angle of a vector from a body's x towards its y, within half a turn."""
    along, aside = _dot(rotated(turn, x), vector), _dot(rotated(turn, y), vector)
    return 2 * np.arctan(aside / (np.sqrt(along**2 + aside**2) + along))


def _cosine(t1: Array, t2: Array, first: Array, second: Array) -> Array:
    return _dot(rotated(t1, first), rotated(t2, second))


def _height(c1: Array, t1: Array, c2: Array, t2: Array, normal: Array, arm: Array) -> Array:
    return _dot(rotated(t1, normal), c2 - c1 + rotated(t2, arm))


def _separation(c1: Array, t1: Array, c2: Array, t2: Array, *constants: Array) -> Array:
    arm1, arm2, axis = constants
    reach = _reach(c1, t1, c2, t2, arm1, arm2)
    # The root has no derivative at 0, where a joint that is not solved yet may well start.
    return np.sqrt(_dot(reach, reach) - _dot(reach, rotated(t1, axis)) ** 2 + 1e-24)


def _rolled(c1: Array, t1: Array, c2: Array, t2: Array, *constants: Array) -> Array:
    arm1, arm2, x1, y1, x2, y2, radius1, radius2 = constants
    reach = _reach(c1, t1, c2, t2, arm1, arm2)
    return radius1 * _bearing(t1, x1, y1, reach) + radius2 * _bearing(t2, x2, y2, -reach)


def _fed(c1: Array, t1: Array, c2: Array, t2: Array, *constants: Array) -> Array:
    normal, arm, x1, y1, x2, lead = constants
    return _height(c1, t1, c2, t2, normal, arm) + lead * _bearing(t1, x1, y1, rotated(t2, x2))


#: The cosine between a direction of each body. It does not read the centres.
COSINE = Form("vvvv", _cosine, angular=True)
#: How far a point of the second body is from the first's centre, along a direction of the first.
HEIGHT = Form("vvvvvv", _height)
#: How far a point of the second body is from an axis of the first, or with no axis from a point.
SEPARATION = Form("vvvvvvv", _separation)
#: The arcs that two wheels have rolled off, against the line between their centres.
ROLLED = Form("vvvvvvvvvvss", _rolled)
#: A height plus a multiple of the angle by which the second body has turned against the first.
FED = Form("vvvvvvvvvs", _fed)
