"""By how much two frames miss what their mate asks, and the nearest frames that do not."""

import math
from typing import NamedTuple

from ..numerics.tolerances import STILL
from .mates import Mate
from .model import Transform, Triple
from .space import (
    X_AXIS,
    Y_AXIS,
    Z_AXIS,
    ZERO,
    angle_between,
    cross,
    dot,
    rotation_about,
    scaled,
    unit,
    z_of,
)

#: A joint holds if it misses by less than this many radians, and this share of its block's size.
#: FreeCAD's solver leaves more than Sketcher's does.
HOLDS = 1e-6
#: The solver's equations are dot products of axes, which half turns satisfy as well.
_HALF_TURNS = (
    (0.0, 0.0, 0.0, 1.0), (0.0, 0.0, 1.0, 0.0), (1.0, 0.0, 0.0, 0.0), (0.0, 1.0, 0.0, 0.0),
)  # fmt: skip


class Miss(NamedTuple):
    #: In millimetres and radians. Each is 0 where it is within the tolerance.
    distance: float
    angle: float
    #: The second frame as the first sees it: now, and at the nearest pose that holds.
    actual: Transform
    wanted: Transform

    @property
    def is_open(self) -> bool:
        return bool(self.distance or self.angle)


def miss_of(mate: Mate, frames: tuple[Transform, Transform], tolerance: float) -> Miss:
    actual = frames[0].inverse().times(frames[1])
    turned = _nearest_turn(mate, actual)
    wanted = Transform(_nearest_origin(mate, actual.position), turned.rotation)
    distance = math.dist(actual.position, wanted.position)
    angle = wanted.inverse().times(actual).angle
    return Miss(distance * (distance > tolerance), angle * (angle > HOLDS), actual, wanted)


def _nearest_origin(mate: Mate, origin: Triple) -> Triple:
    x, y, z = origin
    match mate.locus:
        case "point":
            return ZERO
        case "axis":
            return (0.0, 0.0, z)
        case "plane":
            return (x, y, mate.distance)
        case "cylinder":
            x, y, _ = scaled(unit((x, y, 0.0)), mate.distance)
            return (x, y, z)
        case "sphere":
            return scaled(unit(origin), mate.distance)
    return origin


def _nearest_turn(mate: Mate, actual: Transform) -> Transform:
    if mate.turning == "free":
        return actual
    if mate.turning == "locked":
        x, y, z, w = map(abs, actual.rotation)
        nearness = [w, z, x, y]
        return Transform(rotation=_HALF_TURNS[nearness.index(max(nearness))])
    axis = z_of(actual)
    now, wanted = angle_between(Z_AXIS, axis), mate.angle
    if mate.turning == "parallel" and wanted < 3:
        wanted = 0.0 if now <= math.pi / 2 else math.pi
    return rotation_about(unit(cross(Z_AXIS, axis)), wanted - now).times(actual)


def blinds_the_solver(mate: Mate, miss: Miss) -> bool:
    """Whether an angular equation has no gradient here, so that FreeCAD drops it."""
    if not miss.angle:
        return False
    x, y, z = map(miss.actual.turned, (X_AXIS, Y_AXIS, Z_AXIS))
    if mate.turning == "locked":
        return abs(dot(cross(Y_AXIS, x), cross(cross(Z_AXIS, x), cross(Z_AXIS, y)))) < STILL
    return (abs(z[2]) if mate.turning == "parallel" else math.hypot(z[0], z[1])) < STILL


def beyond_limits(mate: Mate, frames: tuple[Transform, Transform]) -> tuple[float, float]:
    """By how many millimetres and radians a joint is past its limits."""
    actual = frames[0].inverse().times(frames[1])
    length = angle = 0.0
    if mate.locus == "axis" and mate.joint.type.name != "Distance":
        length = _excess(actual.position[2], mate.joint.length_limits)
    if mate.joint.type.name in ("Revolute", "Cylindrical"):
        x, y, _ = actual.turned(X_AXIS)
        now = math.degrees(math.atan2(y, x))
        angle = min(_excess(now + turn, mate.joint.angle_limits) for turn in _turns(mate))
    return length, math.radians(angle)


def _turns(mate: Mate) -> tuple[float, ...]:
    """A pose does not tell how often it has gone round. One limit alone is taken as it stands."""
    return (0.0,) if None in mate.joint.angle_limits else (-360.0, 0.0, 360.0)


def _excess(value: float, limits: tuple[float | None, float | None]) -> float:
    low = -math.inf if limits[0] is None else limits[0]
    high = math.inf if limits[1] is None else limits[1]
    return max(min(low, high) - value, value - max(low, high), 0.0)
