"""The equations of one mate. The angular ones come first."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..numerics.measures import Form
from ..numerics.tolerances import STILL
from .mate_forms import COSINE, FED, HEIGHT, ROLLED, SEPARATION
from .mates import Mate
from .model import JointType, Transform, Triple
from .space import AXES, X_AXIS, ZERO, across, cross, dot, minus, norm, spread, unit, z_of

#: The axes of the first frame along which the second origin is held.
_HELD_ALONG = {"point": (0, 1, 2), "axis": (0, 1), "plane": (2,)}


class Primitive(NamedTuple):
    """A form of the two bodies and of some constants, and the value that it must have."""

    form: Form
    constants: tuple[float, ...]
    value: float


def primitives(
    mate: Mate, frames: tuple[Transform, Transform], arms: tuple[Triple, Triple], size: float
) -> Iterator[Primitive]:
    """``arms`` lead from each body's centre to its frame. Lengths are in units of ``size``."""
    if mate.coupling == "gears":
        yield _gears(mate, frames, arms)
        return
    if mate.coupling:
        yield _feed(mate, frames, arms, size)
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
    """Both angles count from the present pose, as a coupling takes its constant from there."""
    constants: tuple[float, ...] = arms[0] + arms[1]
    for own, other in (frames, frames[::-1]):
        x = unit(across(minus(other.position, own.position), z_of(own)))
        constants += x + cross(z_of(own), x)
    first, second = mate.joint.distance, mate.joint.distance2
    second = -second if mate.joint.type is JointType.Belt else second
    total = abs(first) + abs(second)
    return Primitive(ROLLED, (*constants, first / total, second / total), 0.0)


def _feed(
    mate: Mate, frames: tuple[Transform, Transform], arms: tuple[Triple, Triple], size: float
) -> Primitive:
    """A rack or a screw. Its value depends on the centres, so the system fills it in."""
    sliding, turning = frames
    if mate.coupling == "rack":
        axis, lead = z_of(turning), mate.joint.distance
    else:
        axis, lead = z_of(sliding), -mate.joint.distance / math.tau
    mark = turning.turned(X_AXIS)
    x = unit(across(mark, axis))
    return Primitive(FED, (*z_of(sliding), *arms[1], *x, *cross(axis, x), *mark, lead / size), 0.0)


def is_degenerate(mate: Mate) -> bool:
    """Whether a mate's equation has no meaning, such as that of gears on one axis."""
    first, second = mate.frames
    if mate.coupling == "gears":
        reach = minus(second.position, first.position)
        least = STILL * max(1.0, spread([first.position, second.position]))
        is_coaxial = any(norm(across(reach, z_of(frame))) <= least for frame in mate.frames)
        return is_coaxial or not mate.joint.distance2
    if mate.coupling == "screw":
        return norm(across(second.turned(X_AXIS), z_of(first))) <= STILL
    return mate.locus == "sphere" and mate.distance < 0
