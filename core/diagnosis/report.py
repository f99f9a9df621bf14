"""The result of a diagnosis: one immutable value that every front end renders.

Constraints count from 1 and elements carry Sketcher's names. Coordinates are the sketch's own, in
millimetres. Field names are the JSON's, and docs/command-line.md says what each means.
"""

from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, Literal, Protocol

from ..dependence.verdicts import Verdict
from ..sketch.formulas import Variable
from ..sketch.geometry import Vec
from ..sketch.sentences import elements_in
from ..trials import MovedEnd as MovedEnd
from ..trials import NewConstraint as NewConstraint
from ..trials import Repair as Repair
from ..trials import Setting as Setting
from ..trials import Trim as Trim

Status = Literal[
    "incomplete", "conflicting", "redundant", "singular", "under-constrained", "fully-constrained"
]
Evidence = Literal["point-line", "body-cad", "count", "position"]
ShapeKind = Literal[
    "rectangle", "rounded rectangle", "slot", "triangle", "polygon", "hole", "circle", "outline",
    "chain", "single", "part", "fillet", "mirrored half",
]  # fmt: skip
ProfileKind = Literal["gap", "unjoined", "duplicate", "overlap", "branch", "crossing", "tiny"]
#: The metadata of a field that ``plain`` leaves out.
UNREPORTED = {"reported": False}


class Finding(Protocol):
    """What every kind of finding has, and all that a front end needs to list and mark it.

    Its text is a ``Sentence``, which knows those elements and constraints that it names.
    """

    @property
    def text(self) -> str: ...
    @property
    def elements(self) -> tuple[str, ...]: ...
    @property
    def constraints(self) -> tuple[int, ...]: ...


class _OnElementsAlone:
    @property
    def constraints(self) -> tuple[int, ...]:
        return ()


@dataclass(frozen=True)
class Part:
    """The one equation through which a constraint of several takes part in a dependency."""

    constraint: int
    name: str


@dataclass(frozen=True)
class Inference:
    """One step of a derivation: a fact, and the constraints and steps from which it follows."""

    text: str
    constraints: tuple[int, ...]
    elements: tuple[str, ...]
    #: The earlier steps that it builds on, counted from 0.
    after: tuple[int, ...]


@dataclass(frozen=True)
class Dependency:
    """A minimal set of constraints that depend on each other."""

    kind: Verdict
    constraints: tuple[int, ...]
    #: Further constraints that force the special position.
    because: tuple[int, ...] = ()
    evidence: Evidence = "position"
    explanation: str = ""
    elements: tuple[str, ...] = ()
    parts: tuple[Part, ...] = ()
    #: Best first.
    repairs: tuple[Repair, ...] = ()
    #: It survives a change of the dimensions.
    generic: bool = False
    steps: tuple[Inference, ...] = ()

    @property
    def text(self) -> str:
        return self.explanation


@dataclass(frozen=True)
class Flaw:
    """Something amiss with one constraint or element, which is no dependency."""

    text: str
    constraints: tuple[int, ...] = ()
    elements: tuple[str, ...] = ()
    #: It could not be modelled, so the rest of the report is about the sketch without it.
    left_out: bool = False
    #: Best first.
    repairs: tuple[Repair, ...] = ()


@dataclass(frozen=True)
class ProfileFault:
    """Something that keeps the edges from bounding a face, now or after an edit."""

    #: A revolved profile that crosses its axis is a ``crossing`` too.
    kind: ProfileKind
    elements: tuple[str, ...]
    at: Vec
    text: str
    #: Best first.
    repairs: tuple[Repair, ...] = ()
    constraints: tuple[int, ...] = ()
    #: The internal names of the features that it breaks as the sketch is now.
    features: tuple[str, ...] = ()
    #: It spoils a feature, or may after an edit. Otherwise it is only quiet information.
    alarm: bool = False
    #: Where it stands for many like faults: the places of the others.
    also_at: tuple[Vec, ...] = ()


@dataclass(frozen=True)
class FailedFeature:
    """A feature that consumes the sketch, and bears FreeCAD's error mark."""

    name: str
    label: str
    #: FreeCAD's message, if the document has it.
    error: str


@dataclass(frozen=True)
class Margin:
    value: float
    unit: Literal["deg", "mm"]


@dataclass(frozen=True)
class Guides:
    """What to draw for a condition: segments, marked points, and a short label."""

    lines: tuple[tuple[Vec, Vec], ...] = ()
    points: tuple[Vec, ...] = ()
    label: str = ""
    label_at: Vec = (0.0, 0.0)


@dataclass(frozen=True)
class SpecialPosition:
    """A position at which the sketch locks or shakes, and how far away it is."""

    condition: str
    constraints: tuple[int, ...]
    elements: tuple[str, ...]
    active: bool
    margin: Margin
    text: str
    guides: Guides = Guides()
    #: It is close enough to warn of.
    near: bool = False
    #: It is so far away that no front end shows it.
    remote: bool = False


@dataclass(frozen=True)
class Flip:
    """A mirror solution that a modest edit of the dimension ``edited`` would jump to."""

    edited: int
    #: The value of ``edited``, in millimetres or degrees, past which the sketch flips.
    beyond: float
    constraints: tuple[int, ...]
    elements: tuple[str, ...]
    text: str
    #: In ``external_flips``: the element that moves by ``beyond`` millimetres. ``edited`` is 0.
    moved: str | None = None


@dataclass(frozen=True)
class Solids:
    """A true range: the furthest values that FreeCAD has tried, and at which the model holds."""

    low: float
    high: float
    text: str


@dataclass(frozen=True)
class Range:
    """How far a dimension can change, in millimetres or degrees. None means no bound."""

    constraint: int
    low: float | None
    high: float | None
    #: The condition that ends the range on each side.
    low_condition: str | None = None
    high_condition: str | None = None
    text: str = ""
    #: The dimension's present value.
    value: float = 0.0
    #: The values past which a single edit flips the sketch, although small steps do not.
    flips_below: float | None = None
    flips_above: float | None = None
    #: None unless FreeCAD has tried it.
    solids: Solids | None = None

    @property
    def elements(self) -> tuple[str, ...]:
        return elements_in(self.text)

    @property
    def constraints(self) -> tuple[int, ...]:
        return (self.constraint,)


@dataclass(frozen=True)
class Parameter:
    """How far an input can change, over all the sketches that it drives. None means no bound."""

    name: str
    value: float
    low: float | None
    high: float | None
    text: str
    #: The name with its object's label.
    label: str
    unit: str
    #: The condition that ends the range on each side, and the sketch in which it does.
    low_condition: str | None
    high_condition: str | None
    low_sketch: str | None
    high_sketch: str | None
    #: The elements of that sketch which it concerns.
    low_elements: tuple[str, ...]
    high_elements: tuple[str, ...]
    #: The values past which a single edit flips a sketch, although small steps do not.
    flips_below: float | None
    flips_above: float | None
    sketches: tuple[str, ...]
    #: What it may move besides, which could end the range sooner.
    unfollowed: tuple[str, ...]
    #: None unless FreeCAD has tried it.
    solids: Solids | None = None
    #: Where it is typed.
    variable: Variable | None = field(default=None, repr=False, metadata=UNREPORTED)


@dataclass(frozen=True)
class Arrow:
    """Where a point is, and its velocity. A motion's longest velocity has length 1."""

    at: Vec
    velocity: Vec


@dataclass(frozen=True)
class Motion(_OnElementsAlone):
    """One remaining freedom."""

    kind: Literal["slide", "turn", "radius", "stretch", "flex"]
    elements: tuple[str, ...]
    text: str
    arrows: tuple[Arrow, ...] = ()


@dataclass(frozen=True)
class PieceFreedom(_OnElementsAlone):
    """What one piece of the sketch, or several like ones, can still do."""

    text: str
    elements: tuple[str, ...]
    #: Its share of the report's motions, counted from 0.
    motions: tuple[int, ...]
    #: The pieces are construction geometry.
    construction: bool = False
    #: A choice of its motions' arrows, few enough to draw together.
    arrows: tuple[Arrow, ...] = ()


@dataclass(frozen=True)
class Cluster(_OnElementsAlone):
    """Elements that move only as one rigid body."""

    elements: tuple[str, ...]
    #: It cannot move at all.
    fixed: bool = False
    #: It is rigid only through constraints on elements outside it.
    contextual: bool = False
    #: The fewest constraints that would tie it down, where nothing else is missing.
    pins: tuple[NewConstraint, ...] = ()
    text: str = ""


@dataclass(frozen=True)
class Step:
    """One step of the construction order: elements that are settled together."""

    elements: tuple[str, ...]
    constraints: tuple[int, ...]
    #: The earlier steps that it builds on, counted from 0.
    after: tuple[int, ...]
    #: How many freedoms the user may choose in this step.
    free: int
    text: str


@dataclass(frozen=True)
class Piece:
    """A shape or a rigid part of one, and what holds it. Other pieces are counted from 0."""

    name: str
    kind: ShapeKind
    elements: tuple[str, ...]
    #: The constraints within it.
    shaped_by: tuple[int, ...] = ()
    #: The constraints that hold it to other pieces, or to the origin, axes and external edges.
    held_by: tuple[int, ...] = ()
    held_to: tuple[int, ...] = ()
    #: The pieces that hold it while it holds them.
    locked_with: tuple[int, ...] = ()
    #: For fillets or a mirrored half, the pieces that have its elements as well.
    within: tuple[int, ...] = ()
    #: The constraints within it leave it no change of shape or size.
    rigid: bool = False
    #: It cannot move at all.
    fixed: bool = False
    text: str = ""

    @property
    def constraints(self) -> tuple[int, ...]:
        """The numbers of the constraints within the piece and of those that hold it."""
        return tuple(sorted((*self.shaped_by, *self.held_by)))


@dataclass(frozen=True)
class Report:
    name: str
    label: str
    status: Status
    #: The dimension of the motion that really exists; None if incomplete.
    dof: int | None = None
    #: The nullity of the Jacobian; None if incomplete.
    first_order_dof: int | None = None
    dependencies: tuple[Dependency, ...] = ()
    #: One repair for the whole sketch.
    repair: Repair | None = None
    special_positions: tuple[SpecialPosition, ...] = ()
    flips: tuple[Flip, ...] = ()
    ranges: tuple[Range, ...] = ()
    free_elements: tuple[str, ...] = ()
    motions: tuple[Motion, ...] = ()
    clusters: tuple[Cluster, ...] = ()
    construction: tuple[Step, ...] = ()
    notes: tuple[str, ...] = ()
    #: Their texts are among the notes as well.
    flaws: tuple[Flaw, ...] = ()
    #: The motions, grouped by piece. Each is in exactly one entry.
    freedoms: tuple[PieceFreedom, ...] = ()
    pieces: tuple[Piece, ...] = ()
    #: With ranges: signed constraints that say the same, and keep the sketch from flipping.
    hardening: Repair | None = None
    #: With ranges: the flips that no dimension causes, but a move of external geometry.
    external_flips: tuple[Flip, ...] = ()
    #: Alarms first.
    profile: tuple[ProfileFault, ...] = ()
    #: For a sketch that nothing uses: whether it would pad. Empty for any other.
    profile_note: str = ""
    #: One repair that closes every gap, where there are several.
    close_gaps: Repair | None = None
    failed_features: tuple[FailedFeature, ...] = ()

    @property
    def profile_alarms(self) -> tuple[ProfileFault, ...]:
        return tuple(fault for fault in self.profile if fault.alarm)

    @property
    def all_flips(self) -> tuple[Flip, ...]:
        return self.flips + self.external_flips

    def as_dict(self) -> dict[str, Any]:
        """The report as plain dictionaries and lists, ready for JSON."""
        return plain(self)


def plain(value: Any) -> Any:
    """A value of a report as dictionaries and lists, ready for JSON."""
    if is_dataclass(value):
        names = [each.name for each in fields(value) if each.metadata != UNREPORTED]
        return {name: plain(getattr(value, name)) for name in names}
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return str(value) if isinstance(value, str) else value
