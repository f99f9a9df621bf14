"""What each joint means to FreeCAD's solver, and by how much it misses that.

A *mate* says how a joint lets its second frame turn against its first, and where it lets that
frame's origin be. The few answers to these two questions make up all joints but the couplings:
gears, belts, racks and screws.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..numerics.tolerances import STILL
from .model import Assembly, AssemblyJoint, Connector, ElementKind, JointType, Transform, Triple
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

#: The z axes are parallel, or at an angle, or all three axes are parallel.
Turning = Literal["free", "angle", "parallel", "locked"]
#: The second origin is at the first, on its z axis, or at a distance from its xy plane, its
#: z axis or itself.
Locus = Literal["anywhere", "point", "axis", "plane", "cylinder", "sphere"]
Coupling = Literal["gears", "rack", "screw"]

_ANGULAR_COUNT: dict[Turning, int] = {"free": 0, "angle": 1, "parallel": 2, "locked": 3}
_BLIND_COUNT: dict[Locus, int] = {
    "anywhere": 0, "point": 3, "axis": 2, "plane": 1, "cylinder": 1, "sphere": 1,
}  # fmt: skip
_PLAIN: dict[JointType, tuple[Turning, Locus]] = {
    JointType.Fixed: ("locked", "point"),
    JointType.Revolute: ("parallel", "point"),
    JointType.Cylindrical: ("parallel", "axis"),
    JointType.Slider: ("locked", "axis"),
    JointType.Ball: ("free", "point"),
    JointType.Parallel: ("parallel", "anywhere"),
    JointType.Perpendicular: ("angle", "anywhere"),
}
#: The solver puts first the element whose kind comes first here.
_KINDS: tuple[ElementKind, ...] = (
    "plane", "cylinder", "cone", "torus", "sphere", "surface", "line", "circle", "curve", "point",
)  # fmt: skip
#: Any other pair of elements is treated as two planes, and its radii do not count.
_DISTANCES: dict[tuple[ElementKind | None, ElementKind | None], tuple[Turning, Locus]] = {
    ("plane", "line"): ("angle", "plane"),
    ("plane", "cylinder"): ("angle", "plane"),
    ("plane", "sphere"): ("free", "plane"),
    ("plane", "point"): ("free", "plane"),
    ("circle", "point"): ("free", "plane"),
    ("curve", "point"): ("free", "plane"),
    ("line", "line"): ("parallel", "cylinder"),
    ("line", "circle"): ("parallel", "cylinder"),
    ("circle", "circle"): ("parallel", "cylinder"),
    ("cylinder", "cylinder"): ("parallel", "cylinder"),
    ("cylinder", "torus"): ("parallel", "cylinder"),
    ("line", "point"): ("free", "cylinder"),
    ("cylinder", "point"): ("free", "cylinder"),
    ("cylinder", "sphere"): ("free", "cylinder"),
    ("torus", "sphere"): ("free", "cylinder"),
    ("sphere", "sphere"): ("free", "sphere"),
    ("sphere", "point"): ("free", "sphere"),
    ("point", "point"): ("free", "sphere"),
}
#: FreeCAD takes a smaller length or angle for zero.
_CONFUSION = 1e-7
#: A joint holds if it misses by less than this many radians, and this share of its block's size.
#: FreeCAD's solver leaves more than Sketcher's does.
JOINT_TOLERANCE = 1e-6
#: The solver's equations are dot products of axes, which half turns satisfy as well.
_HALF_TURNS = (
    (0.0, 0.0, 0.0, 1.0), (0.0, 0.0, 1.0, 0.0), (1.0, 0.0, 0.0, 0.0), (0.0, 1.0, 0.0, 0.0),
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Mate:
    """A joint in force, as the conditions that FreeCAD's solver puts on its two frames."""

    joint: AssemblyJoint
    #: The joint's place in the assembly's list, counted from 1.
    number: int
    #: The joint's ends in the solver's order, their parts, and their frames in the assembly.
    ends: tuple[Connector, Connector]
    parts: tuple[str, str]
    frames: tuple[Transform, Transform]
    turning: Turning = "free"
    locus: Locus = "anywhere"
    #: From the plane, the axis or the point, with the elements' radii.
    distance: float = 0.0
    #: In radians. For parallel axes it is π where they must be opposed.
    angle: float = math.pi / 2
    coupling: Coupling | None = None

    @property
    def name(self) -> str:
        return self.joint.name

    @property
    def angular_count(self) -> int:
        """How many of its equations restrict turning."""
        return _ANGULAR_COUNT[self.turning]

    @property
    def equation_count(self) -> int:
        return 1 if self.coupling else self.angular_count + _BLIND_COUNT[self.locus]

    @property
    def is_weld(self) -> bool:
        """Whether it leaves no freedom, as a Fixed joint does."""
        return self.turning == "locked" and self.locus == "point"

    @property
    def has_parallel_axes(self) -> bool:
        return self.turning in ("parallel", "locked")

    @property
    def is_coaxial(self) -> bool:
        """Whether it keeps the z axes of its two frames on one line."""
        return self.has_parallel_axes and self.locus in ("point", "axis")


def names_of(mates: Iterable[Mate]) -> tuple[str, ...]:
    """The names of some mates' joints, in the document's order."""
    return tuple(mate.name for mate in sorted(set(mates), key=lambda mate: mate.number))


def parts_of(mates: Iterable[Mate]) -> tuple[str, ...]:
    """The names of the parts that some mates join, each once."""
    ordered = sorted(mates, key=lambda mate: mate.number)
    return tuple(dict.fromkeys(part for mate in ordered for part in mate.parts))


def mate_of(assembly: Assembly, number: int) -> Mate | None:
    """The mate of the joint with this number, counted from 1. None where FreeCAD ignores it."""
    joint = assembly.joints[number - 1]
    ends = _in_solver_order(joint, assembly.joints)
    if ends is None:
        return None
    parts = str(ends[0].part), str(ends[1].part)
    first, second = (
        assembly.part_named[part].placement.times(end.frame)
        for part, end in zip(parts, ends, strict=True)
    )
    given = joint, number, ends, parts, (first, second)
    match joint.type:
        case JointType.Distance:
            return Mate(*given, *_distance_form(joint, ends))
        case JointType.Angle:
            angle = abs(math.remainder(math.radians(joint.angle), math.tau))
            # At 0° and 180° the one equation has no gradient. Geometrically it is two.
            is_straight = min(angle, math.pi - angle) < _CONFUSION
            return Mate(*given, "parallel" if is_straight else "angle", angle=angle)
        case JointType.Gears | JointType.Belt:
            return Mate(*given, coupling="gears")
        case JointType.RackPinion:
            return Mate(*given, coupling="rack")
        case JointType.Screw:
            return Mate(*given, coupling="screw")
    return Mate(*given, *_PLAIN[joint.type])


def _in_solver_order(
    joint: AssemblyJoint, joints: Sequence[AssemblyJoint]
) -> tuple[Connector, Connector] | None:
    """A joint's ends in the order that the solver takes. None for an unguided rack or screw."""
    first, second = joint.ends
    if joint.type in (JointType.RackPinion, JointType.Screw):
        guides = [end for each in reversed(joints) for end in _guided_ends(joint, each)]
        if not guides:
            return None
        return (first, second) if guides[0] is first else (second, first)
    is_ranked = joint.type is JointType.Distance and {first.kind, second.kind} <= set(_KINDS)
    if is_ranked and _KINDS.index(first.kind) > _KINDS.index(second.kind):
        return second, first
    return first, second


def _guided_ends(coupling: AssemblyJoint, slider: AssemblyJoint) -> list[Connector]:
    """The ends of a rack or screw that a Slider guides: their frames have its pitch and roll."""
    if slider.type is not JointType.Slider or slider.suppressed:
        return []
    shared = [(own, end) for own in slider.ends for end in coupling.ends if own.part == end.part]
    return [
        end
        for own, end in shared[:1]
        if math.dist(z_of(own.frame.inverse()), z_of(end.frame.inverse())) < _CONFUSION
    ]


def _distance_form(
    joint: AssemblyJoint, ends: tuple[Connector, Connector]
) -> tuple[Turning, Locus, float]:
    """What a Distance joint asks for, which depends on the kinds of its two elements."""
    kinds = ends[0].kind, ends[1].kind
    if kinds not in _DISTANCES:
        return "parallel", "plane", joint.distance
    turning, locus = _DISTANCES[kinds]
    distance = joint.distance
    if kinds != ("circle", "point"):
        distance += ends[0].radius + ends[1].radius
    # At distance 0 the one equation has no gradient. Geometrically it is two, or three.
    if locus == "cylinder":
        return (
            (turning, "axis", 0.0)
            if abs(distance) < _CONFUSION
            else (turning, locus, abs(distance))
        )
    if locus == "sphere" and (abs(distance) if kinds[0] == "sphere" else distance) < _CONFUSION:
        return turning, "point", 0.0
    return turning, locus, distance


class Miss(NamedTuple):
    """How far a mate is from holding."""

    #: In millimetres and radians. Each is 0 where it is within the tolerance.
    distance: float
    angle: float
    #: The second frame as the first sees it: now, and at the nearest pose that holds.
    actual: Transform
    wanted: Transform

    @property
    def is_open(self) -> bool:
        """Whether the mate fails to hold, by a distance or an angle."""
        return bool(self.distance or self.angle)


def miss_of(mate: Mate, frames: tuple[Transform, Transform], tolerance: float) -> Miss:
    """By how much two frames miss what a mate asks. ``tolerance`` is in millimetres."""
    actual = frames[0].inverse().times(frames[1])
    turned = _nearest_turn(mate, actual)
    wanted = Transform(_nearest_origin(mate, actual.position), turned.rotation)
    distance = math.dist(actual.position, wanted.position)
    angle = wanted.inverse().times(actual).angle
    return Miss(
        distance * (distance > tolerance), angle * (angle > JOINT_TOLERANCE), actual, wanted
    )


def _nearest_origin(mate: Mate, origin: Triple) -> Triple:
    """The nearest place that a mate allows for its second origin, seen from its first frame."""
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
    """The nearest rotation that a mate allows for its second frame, seen from its first."""
    if mate.turning == "free":
        return actual
    if mate.turning == "locked":
        x, y, z, w = map(abs, actual.rotation)
        nearness = [w, z, x, y]
        return Transform(rotation=_HALF_TURNS[nearness.index(max(nearness))])
    axis = z_of(actual)
    now, wanted = angle_between(Z_AXIS, axis), mate.angle
    if mate.turning == "parallel" and wanted < math.pi - _CONFUSION:
        wanted = 0.0 if now <= math.pi / 2 else math.pi
    return rotation_about(unit(cross(Z_AXIS, axis)), wanted - now).times(actual)


def has_no_gradient(mate: Mate, miss: Miss) -> bool:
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
    """The whole turns, in degrees, that may be added to an angle before it is held to its limits.

    A pose does not tell how often it has gone round. One limit alone is taken as it stands.
    """
    return (0.0,) if None in mate.joint.angle_limits else (-360.0, 0.0, 360.0)


def _excess(value: float, limits: tuple[float | None, float | None]) -> float:
    """By how much a value lies outside its limits, or 0."""
    low = -math.inf if limits[0] is None else limits[0]
    high = math.inf if limits[1] is None else limits[1]
    return max(min(low, high) - value, value - max(low, high), 0.0)
