"""What each joint means to FreeCAD's solver.

A *mate* says how a joint lets its second frame turn against its first, and where it lets that
frame's origin be. The few answers to these two questions make up all joints but the couplings.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from .model import Assembly, AssemblyJoint, Connector, ElementKind, JointType, Transform
from .space import z_of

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


@dataclass(frozen=True, eq=False)
class Mate:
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
        return _ANGULAR_COUNT[self.turning]

    @property
    def equation_count(self) -> int:
        return 1 if self.coupling else self.angular_count + _BLIND_COUNT[self.locus]

    @property
    def is_weld(self) -> bool:
        return self.turning == "locked" and self.locus == "point"

    @property
    def has_parallel_axes(self) -> bool:
        return self.turning in ("parallel", "locked")


def mate_of(assembly: Assembly, number: int) -> Mate | None:
    """The meaning of a joint whose frames are known. None where FreeCAD ignores it."""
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
