"""Whether two readings are of the same assembly, though a solve or a file has rounded them."""

import math

from ...core.assembly.model import Assembly, Transform

#: In millimetres and in degrees.
_ROUNDING = 1e-5


def shift_between(first: Transform, second: Transform) -> float:
    return math.dist(first.position, second.position)


def turn_between(first: Transform, second: Transform) -> float:
    """In degrees."""
    return math.degrees(first.inverse().times(second).angle)


def is_same_assembly(first: Assembly, second: Assembly) -> bool:
    """In all that a repair rests on. Labels may differ."""
    if _structure(first) != _structure(second):
        return False
    pairs = zip(_transforms(first), _transforms(second), strict=True)
    if any(max(shift_between(*pair), turn_between(*pair)) > _ROUNDING for pair in pairs):
        return False
    values = zip(_values(first), _values(second), strict=True)
    return all(abs(one - other) <= _ROUNDING for one, other in values)


def _structure(assembly: Assembly) -> list[object]:
    parts = [(part.name, part.grounded) for part in assembly.parts]
    joints = [
        (joint.name, joint.type, joint.suppressed, joint.first.part, joint.second.part)
        for joint in assembly.joints
    ]
    return [assembly.name, *parts, *joints]


def _transforms(assembly: Assembly) -> list[Transform]:
    ends = [end for joint in assembly.joints for end in joint.ends]
    placements = [part.placement for part in assembly.parts]
    return [*placements, *(end.frame for end in ends), *(end.offset for end in ends)]


def _values(assembly: Assembly) -> list[float]:
    return [
        value
        for joint in assembly.joints
        for value in (
            joint.distance,
            joint.distance2,
            joint.angle,
            joint.first.radius,
            joint.second.radius,
        )
    ]
