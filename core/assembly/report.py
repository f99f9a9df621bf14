"""The diagnosis of an assembly: one immutable value that every front end renders.

Joints and parts go by their internal names. Places are in the assembly's coordinates, in
millimetres. Field names are the JSON's. Each text is a ``Sentence`` whose ``elements`` are the
internal names of the joints and parts that it mentions.
"""

from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from ..dependence.verdicts import Verdict
from ..diagnosis.report import UNREPORTED, Status, plain
from .model import Assembly, Transform, Triple

Segment = tuple[Triple, Triple]


class AssemblyFinding(Protocol):
    """What every kind of finding has, and all that a front end needs to list and mark it."""

    @property
    def text(self) -> str: ...
    @property
    def joints(self) -> tuple[str, ...]: ...
    @property
    def parts(self) -> tuple[str, ...]: ...
    @property
    def at(self) -> Triple | None: ...


@dataclass(frozen=True)
class NewOffset:
    """The whole new value of a joint's Offset1 or Offset2."""

    joint: str
    side: Literal[1, 2]
    offset: Transform


@dataclass(frozen=True)
class AssemblyRepair:
    """Edits to joints. The parts move when the assembly is solved afterwards."""

    text: str
    suppress: tuple[str, ...] = ()
    set_offset: tuple[NewOffset, ...] = ()
    #: Pairs of a joint and FreeCAD's name of its new type.
    set_type: tuple[tuple[str, str], ...] = ()
    #: Pairs of a Distance or Angle joint and its new value, in millimetres or degrees.
    set_value: tuple[tuple[str, float], ...] = ()
    #: The assembly that it was checked on, by which a stale repair is known.
    basis: Assembly | None = field(default=None, compare=False, repr=False, metadata=UNREPORTED)

    @property
    def joints(self) -> tuple[str, ...]:
        """The joints that it edits."""
        offset = [each.joint for each in self.set_offset]
        others = [name for name, _ in (*self.set_type, *self.set_value)]
        return tuple(dict.fromkeys([*self.suppress, *offset, *others]))


class _OnOneJoint:
    joint: str

    @property
    def joints(self) -> tuple[str, ...]:
        return (self.joint,)


@dataclass(frozen=True)
class UnmetJoint(_OnOneJoint):
    """A joint that does not hold where the parts are now."""

    joint: str
    text: str
    parts: tuple[str, ...]
    #: By how many millimetres and degrees it misses. One of the two may be 0.
    distance: float
    angle: float
    #: Whether solving would close it. None where that cannot be told.
    closes: bool | None
    #: Where its first frame is, and its second.
    at: Triple
    other_at: Triple
    #: Best first: those of the conflict that keeps it open, or one that restores a lost distance.
    repairs: tuple[AssemblyRepair, ...] = ()


@dataclass(frozen=True)
class BrokenJoint(_OnOneJoint):
    """A joint that has lost a part, or the face, edge or vertex that it was made on."""

    joint: str
    text: str
    lost: Literal["part", "element"]
    parts: tuple[str, ...] = ()
    at: Triple | None = None
    repairs: tuple[AssemblyRepair, ...] = ()


@dataclass(frozen=True)
class UnheldParts:
    """Parts that no chain of joints ties to a grounded part."""

    text: str
    parts: tuple[str, ...]
    #: The joints among them, which FreeCAD does not solve.
    joints: tuple[str, ...]
    at: Triple


@dataclass(frozen=True)
class JointDependency:
    """Joints that depend on each other.

    A conflict is a minimal set. Redundant sets on the same parts are listed as one.
    """

    kind: Verdict
    joints: tuple[str, ...]
    explanation: str
    parts: tuple[str, ...]
    at: Triple
    #: It would be there wherever the joints were on their parts.
    generic: bool = False
    #: "body-cad" where the [3,3]-game proves that.
    evidence: Literal["body-cad", "position"] = "position"
    #: How many of their equations follow from the others.
    spare_equations: int = 0
    #: What must be made accurately, as a clause: "the axes of Joint1 and Joint2 are parallel".
    alignment: str = ""
    #: What to draw: the aligned axes, or the lengths that disagree.
    lines: tuple[Segment, ...] = ()
    #: Best first.
    repairs: tuple[AssemblyRepair, ...] = ()

    @property
    def text(self) -> str:
        return self.explanation


@dataclass(frozen=True)
class PartMotion:
    """One remaining freedom, or all six of parts that nothing holds."""

    kind: Literal["turn", "slide", "free"]
    text: str
    #: All that move, the driving one first.
    parts: tuple[str, ...]
    #: The driving joint first.
    joints: tuple[str, ...]
    #: A point on the axis of the driving part's motion, and that axis as a unit vector.
    at: Triple
    axis: Triple
    #: Its share of the report's ``dof``.
    freedoms: int = 1


@dataclass(frozen=True)
class PartGroup:
    """Two or more parts that move only as one rigid body, or that cannot move at all."""

    text: str
    parts: tuple[str, ...]
    #: The joints that are enough to lock them together.
    joints: tuple[str, ...]
    at: Triple
    fixed: bool = False
    #: They are rigid only through joints to parts outside the group.
    contextual: bool = False


@dataclass(frozen=True)
class DeadPoint:
    """A pose in which the joints allow a motion to first order that does not really exist."""

    text: str
    #: As a clause: "Joint1, Joint2 and Joint3 lie in one line".
    condition: str
    joints: tuple[str, ...]
    parts: tuple[str, ...]
    at: Triple
    lines: tuple[Segment, ...] = ()
    #: The assembly is in this pose now.
    active: bool = True


@dataclass(frozen=True)
class AssemblyReport:
    name: str
    label: str
    #: Never "redundant": every real loop has spare equations, so they are no fault.
    status: Status
    #: The dimension of the motion that really exists; None if incomplete.
    dof: int | None = None
    #: The nullity of the Jacobian; None if incomplete.
    first_order_dof: int | None = None
    #: The number of equations less the Jacobian's rank; None if incomplete.
    redundant_equations: int | None = None
    unmet: tuple[UnmetJoint, ...] = ()
    broken: tuple[BrokenJoint, ...] = ()
    unheld: tuple[UnheldParts, ...] = ()
    #: Conflicts first. A singular one is told again, as a dead point, in ``special_positions``.
    dependencies: tuple[JointDependency, ...] = ()
    motions: tuple[PartMotion, ...] = ()
    clusters: tuple[PartGroup, ...] = ()
    special_positions: tuple[DeadPoint, ...] = ()
    notes: tuple[str, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        """The report as plain dictionaries and lists, ready for JSON."""
        return plain(self)
