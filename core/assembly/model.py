"""The immutable assembly: rigid parts, and the joints between frames on them.

Lengths are in millimetres and angles in degrees, as in FreeCAD. This module loads no numpy.
"""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Literal

from ..sketch.transform import IDENTITY as IDENTITY
from ..sketch.transform import Transform as Transform
from ..sketch.transform import Triple as Triple

#: The lowest and the highest corner.
BoundingBox = tuple[Triple, Triple]


class JointType(Enum):
    """The types of joint, with FreeCAD's names and in its order."""

    Fixed = "Fixed"
    Revolute = "Revolute"
    Cylindrical = "Cylindrical"
    Slider = "Slider"
    Ball = "Ball"
    Distance = "Distance"
    Parallel = "Parallel"
    Perpendicular = "Perpendicular"
    Angle = "Angle"
    RackPinion = "RackPinion"
    Screw = "Screw"
    Gears = "Gears"
    Belt = "Belt"
    #: A type of a later FreeCAD, or a damaged joint. The joint's ``unknown`` says which.
    Unknown = "Unknown"


#: "curve" and "surface" are all other edges and faces. "other" is a datum or a whole object.
ElementKind = Literal[
    "point", "line", "circle", "curve",
    "plane", "cylinder", "cone", "sphere", "torus", "surface",
    "other",
]  # fmt: skip


@dataclass(frozen=True)
class Component:
    """A part that the solver moves as one rigid body. A rigid sub-assembly is one."""

    #: The internal name of the object, in the assembly's document, whose ``Placement`` moves.
    name: str
    label: str
    #: In the assembly's coordinates.
    placement: Transform = IDENTITY
    grounded: bool = False
    #: Roughly what its shape fills, in its own coordinates. Read only where it is asked for.
    box: BoundingBox | None = None
    #: The assembly's origin or one of its datums, which a joint refers to. It is grounded, and
    #: does not count as a part for the user.
    is_datum: bool = False
    #: The names of the folders, link arrays and flexible sub-assemblies that it lies in,
    #: outermost first. With its name, they make its path for selection.
    within: tuple[str, ...] = ()


@dataclass(frozen=True)
class Connector:
    """One end of a joint: a frame on a part. The joint's axis is the frame's z."""

    #: The name of a ``Component``. None where the part is lost.
    part: str | None
    #: In the part's coordinates. It includes ``offset``, as its last factor.
    frame: Transform = IDENTITY
    #: FreeCAD's Offset1 or Offset2. With another, the frame is frame * offset⁻¹ * other.
    offset: Transform = IDENTITY
    #: FreeCAD does not recompute the frame, so a change of ``offset`` does not move it.
    detached: bool = False
    #: The path from the part to what was picked, such as "Box.Face6". Empty for the whole part.
    element: str = ""
    #: What the element is. Read only for Distance joints, and None where it cannot be told.
    kind: ElementKind | None = None
    #: Of a circle, cylinder or sphere, which FreeCAD adds to the distance. Otherwise 0.
    radius: float = 0.0
    #: What the reference no longer finds. After the loss of an element the frame is the last
    #: that FreeCAD knew.
    lost: Literal["part", "element"] | None = None


@dataclass(frozen=True)
class AssemblyJoint:
    """A joint between two parts. Grounding joints are not listed: see ``Component.grounded``."""

    name: str
    label: str
    type: JointType
    first: Connector
    second: Connector
    #: The distance; the pitch radius of RackPinion, the pitch of Screw; the first radius of
    #: Gears and Belt.
    distance: float = 0.0
    #: The second radius of Gears and Belt.
    distance2: float = 0.0
    #: Of an Angle joint, whichever property holds it.
    angle: float = 0.0
    #: The least and the most, each None where it is not enabled.
    length_limits: tuple[float | None, float | None] = (None, None)
    angle_limits: tuple[float | None, float | None] = (None, None)
    suppressed: bool = False
    #: The label of the flexible sub-assembly that holds this copy of its own joint. FreeCAD
    #: overwrites edits to the copy, so it can be mended only in the sub-assembly.
    copied_in: str | None = None
    #: FreeCAD's names of the properties that an expression sets, such as "Offset2" or "Distance".
    driven: tuple[str, ...] = ()
    #: Why its equations are not known, as a clause: "the file Arm.FCStd is missing". Its frames
    #: and kinds must then not be used. The assembly's ``notes`` name it already.
    unknown: str | None = None

    @property
    def ends(self) -> tuple[Connector, Connector]:
        return self.first, self.second


@dataclass(frozen=True)
class Assembly:
    """One of FreeCAD's built-in assemblies, with its flexible sub-assemblies spread out."""

    name: str
    label: str
    parts: tuple[Component, ...] = ()
    joints: tuple[AssemblyJoint, ...] = ()
    #: Damage that leaves nothing to diagnose, as whole sentences.
    problems: tuple[str, ...] = ()
    #: What else the reader has to say, as whole sentences: missing files, joints left unknown.
    notes: tuple[str, ...] = ()
    #: The names and labels of the grounding joints whose part is lost.
    lost_groundings: tuple[tuple[str, str], ...] = ()

    @cached_property
    def part_named(self) -> dict[str, Component]:
        return {part.name: part for part in self.parts}

    @cached_property
    def joint_named(self) -> dict[str, AssemblyJoint]:
        return {joint.name: joint for joint in self.joints}
