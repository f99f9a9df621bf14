"""The equations of each mate, and the functions of two bodies that they are made of.

A body has a centre and a turn. The turn is four times its modified Rodrigues parameters: about the
rotation vector, but rational, and smooth up to a full turn. The other arguments are constant:
directions and arms from the centre, as they are before the body turns.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.measures import Form
from ..numerics.tolerances import NOISE, STILL
from .mates import Mate
from .model import JointType, Transform, Triple
from .space import AXES, X_AXIS, ZERO, across, cross, dot, minus, norm, spread, unit, z_of

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])
#: The axes of the first frame along which the second origin is held.
_HELD_ALONG = {"point": (0, 1, 2), "axis": (0, 1), "plane": (2,)}


def _dot(a: Array, b: Array) -> Array:
    return np.add.reduce(a * b)


def crossed(a: Array, b: Array) -> Array:
    """The cross product along the leading axis. NumPy's own is slow on small arrays."""
    return a.take(_NEXT, 0) * b.take(_LAST, 0) - a.take(_LAST, 0) * b.take(_NEXT, 0)


def rotated(turn: Array, vector: Array) -> Array:
    """A vector after a turn."""
    square = _dot(turn, turn) * (1 / 16)
    share = 1 / ((1 + square) * (1 + square))
    along = turn * (0.5 * share * _dot(turn, vector))
    return (
        vector * (1 - 8 * square * share) + along + crossed(turn, vector) * ((1 - square) * share)
    )


def angular_velocity(turn: Array, rate: Array) -> Array:
    """The angular velocity of a body whose turn changes at some rate."""
    square = _dot(turn, turn) / 16
    mixed = (1 - square) * rate + crossed(turn, rate) / 2 + turn * _dot(turn, rate) / 8
    return mixed / (1 + square) ** 2


def _between_points(c1: Array, t1: Array, c2: Array, t2: Array, arm1: Array, arm2: Array) -> Array:
    """The vector from the tip of ``arm1`` on the first body to that of ``arm2`` on the second.

    The bodies have the centres ``c1`` and ``c2``, and the turns ``t1`` and ``t2``.
    """
    return c2 + rotated(t2, arm2) - c1 - rotated(t1, arm1)


def _azimuth(turn: Array, x: Array, y: Array, vector: Array) -> Array:
    """The angle of a vector from a body's x towards its y, within half a turn."""
    along, aside = _dot(rotated(turn, x), vector), _dot(rotated(turn, y), vector)
    return 2 * np.arctan(aside / (np.sqrt(along**2 + aside**2) + along))


def _cosine(t1: Array, t2: Array, first: Array, second: Array) -> Array:
    return _dot(rotated(t1, first), rotated(t2, second))


def _height(c1: Array, t1: Array, c2: Array, t2: Array, normal: Array, arm: Array) -> Array:
    return _dot(rotated(t1, normal), c2 - c1 + rotated(t2, arm))


def _separation(c1: Array, t1: Array, c2: Array, t2: Array, *constants: Array) -> Array:
    arm1, arm2, axis = constants
    between = _between_points(c1, t1, c2, t2, arm1, arm2)
    # The root has no derivative at 0, where a joint that is not solved yet may well start.
    return np.sqrt(_dot(between, between) - _dot(between, rotated(t1, axis)) ** 2 + NOISE**2)


def _rolled_arcs(c1: Array, t1: Array, c2: Array, t2: Array, *constants: Array) -> Array:
    arm1, arm2, x1, y1, x2, y2, radius1, radius2 = constants
    between = _between_points(c1, t1, c2, t2, arm1, arm2)
    return radius1 * _azimuth(t1, x1, y1, between) + radius2 * _azimuth(t2, x2, y2, -between)


def _slide_and_turn(c1: Array, t1: Array, c2: Array, t2: Array, *constants: Array) -> Array:
    normal, arm, x1, y1, x2, lead = constants
    return _height(c1, t1, c2, t2, normal, arm) + lead * _azimuth(t1, x1, y1, rotated(t2, x2))


#: The cosine between a direction of each body. It does not read the centres.
COSINE = Form("vvvv", _cosine, angular=True)
#: How far a point of the second body is from the first's centre, along a direction of the first.
HEIGHT = Form("vvvvvv", _height)
#: How far a point of the second body is from an axis of the first, or with no axis from a point.
SEPARATION = Form("vvvvvvv", _separation)
#: The arcs that two wheels have rolled off, against the line between their centres.
ROLLED_ARCS = Form("vvvvvvvvvvss", _rolled_arcs)
#: A height plus a multiple of the angle by which the second body has turned against the first.
SLIDE_AND_TURN = Form("vvvvvvvvvs", _slide_and_turn)


class Primitive(NamedTuple):
    """One equation: a form of the two bodies and of some constants, and its wanted value."""

    form: Form
    constants: tuple[float, ...]
    value: float


def primitives(
    mate: Mate, frames: tuple[Transform, Transform], arms: tuple[Triple, Triple], size: float
) -> Iterator[Primitive]:
    """The equations of a mate, the angular ones first.

    ``arms`` lead from each body's centre to its frame. Lengths are in units of ``size``.
    """
    if mate.coupling == "gears":
        yield _gears(mate, frames, arms)
        return
    if mate.coupling:
        yield _rack_or_screw(mate, frames, arms, size)
        return
    first, second = ([frame.turned(axis) for axis in AXES] for frame in frames)
    if mate.turning == "angle":
        yield Primitive(COSINE, first[2] + second[2], math.cos(mate.angle))
    elif mate.turning != "free":
        for own, other in ((2, 0), (2, 1), (1, 0))[: mate.angular_count]:
            yield Primitive(COSINE, first[own] + second[other], 0.0)
    distance = mate.distance / size
    for axis in _HELD_ALONG.get(mate.locus, ()):
        yield Primitive(HEIGHT, first[axis] + arms[1], dot(first[axis], arms[0]) + distance)
    if mate.locus in ("cylinder", "sphere"):
        ignored = first[2] if mate.locus == "cylinder" else ZERO
        yield Primitive(SEPARATION, arms[0] + arms[1] + ignored, distance)


def _gears(
    mate: Mate, frames: tuple[Transform, Transform], arms: tuple[Triple, Triple]
) -> Primitive:
    """The equation of gears or a belt. Both angles count from the present pose, as in FreeCAD."""
    constants: tuple[float, ...] = arms[0] + arms[1]
    for own, other in (frames, frames[::-1]):
        x = unit(across(minus(other.position, own.position), z_of(own)))
        constants += x + cross(z_of(own), x)
    first, second = mate.joint.distance, mate.joint.distance2
    second = -second if mate.joint.type is JointType.Belt else second
    total = abs(first) + abs(second)
    return Primitive(ROLLED_ARCS, (*constants, first / total, second / total), 0.0)


def _rack_or_screw(
    mate: Mate, frames: tuple[Transform, Transform], arms: tuple[Triple, Triple], size: float
) -> Primitive:
    """The equation of a rack or screw. The system fills in its value, which needs the centres."""
    sliding, turning = frames
    if mate.coupling == "rack":
        axis, lead = z_of(turning), mate.joint.distance
    else:
        axis, lead = z_of(sliding), -mate.joint.distance / math.tau
    mark = turning.turned(X_AXIS)
    x = unit(across(mark, axis))
    return Primitive(
        SLIDE_AND_TURN, (*z_of(sliding), *arms[1], *x, *cross(axis, x), *mark, lead / size), 0.0
    )


def is_degenerate(mate: Mate) -> bool:
    """Whether a mate's equation has no meaning, such as that of gears on one axis."""
    first, second = mate.frames
    if mate.coupling == "gears":
        between = minus(second.position, first.position)
        least = STILL * max(1.0, spread([first.position, second.position]))
        is_coaxial = any(norm(across(between, z_of(frame))) <= least for frame in mate.frames)
        return is_coaxial or not mate.joint.distance2
    if mate.coupling == "screw":
        return norm(across(second.turned(X_AXIS), z_of(first))) <= STILL
    return mate.locus == "sphere" and mate.distance < 0
