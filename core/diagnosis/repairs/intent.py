"""How much of the design each constraint carries. Repairs give up the lightest first."""

from functools import cached_property

from ...numerics.tolerances import COLLAPSED, NOISE
from ...sketch.geometry import Line
from ...sketch.joints import JoinedVertices, joins_curves
from ...sketch.kinds import KINDS, record
from ...sketch.model import Constraint, Kind, Ref, Sketch
from ...trials import is_bound

#: Equal lengths are lighter than Equal radii, which often stand for a pattern of holes.
_EQUAL_LENGTHS = 1
#: A name lifts a constraint above the other relations, but not above a joint.
_NAMED = 10
#: Constraints from this weight up join the ends of two curves.
JOINT_WEIGHT = 20


class DesignIntent:
    """Tells which constraints of a sketch a repair may touch, and what each is worth."""

    def __init__(self, sketch: Sketch, last_editable: int | None = None) -> None:
        self.sketch = sketch
        #: Later constraints were added by the repair itself, which has no number to change them by.
        self._last_editable = last_editable or len(sketch.constraints)
        self.joined = JoinedVertices(sketch).at

    def is_editable(self, number: int) -> bool:
        """Whether a repair may change or remove the constraint without touching an expression."""
        return self.is_removable(number) and not is_bound(self.sketch.constraints[number - 1])

    def is_removable(self, number: int) -> bool:
        """Whether a last resort may remove the constraint, with any expression that sets it."""
        constraint = self.sketch.constraints[number - 1]
        is_needed = constraint.referenced or constraint.kind == Kind.InternalAlignment
        return number <= self._last_editable and not is_needed

    def weight(self, number: int) -> int:
        """How much of the design a constraint carries. docs/methods/repairs.md gives the order."""
        constraint = self.sketch.constraints[number - 1]
        kind = constraint.kind
        if joins_curves(self.sketch, constraint):
            weight = JOINT_WEIGHT + self.closes_profile(number) + 2 * (kind != Kind.Coincident)
        elif kind == Kind.Equal and isinstance(self.sketch.element(constraint.first.geo), Line):
            weight = _EQUAL_LENGTHS
        elif KINDS[kind].joins and kind != Kind.Coincident and constraint.first.pos:
            weight = KINDS[Kind.Coincident].weight + 1
        else:
            weight = KINDS[kind].weight
        return weight + _NAMED * bool(constraint.name)

    def is_worth_showing(self, number: int) -> bool:
        """Whether the constraint would still tell something as a reference dimension."""
        constraint = self.sketch.constraints[number - 1]
        if record(constraint).measures in (None, "ratio"):
            return False
        return bool(constraint.name) or (
            abs(constraint.value) > COLLAPSED
            and self._first_of_its_kind[_kind_and_refs(constraint)] == number
        )

    def closes_profile(self, number: int) -> bool:
        """Whether the constraint joins the ends of two edges that are not construction."""
        constraint = self.sketch.constraints[number - 1]
        return joins_curves(self.sketch, constraint) and not any(
            self.sketch.geometry[ref.geo].construction for ref in constraint.refs
        )

    def opens_profile(self, number: int) -> bool:
        """Whether removing the constraint leaves two ends of the profile without any joint."""
        joint = self.sketch.constraints[number - 1]
        return self.closes_profile(number) and joint.second not in self.joined(
            joint.first, {number}
        )

    def upright(self, line: Ref) -> tuple[Kind, tuple[int, ...]] | None:
        """Horizontal or Vertical where a line is held so, and the constraint that holds it."""
        element = self.sketch.element(line.geo)
        if line.geo < 0 and isinstance(element, Line):
            dx, dy = (abs(b - a) for a, b in zip(element.start, element.end, strict=True))
            if min(dx, dy) <= NOISE * max(dx, dy):
                return Kind.Horizontal if dx > dy else Kind.Vertical, ()
        for kind in (Kind.Horizontal, Kind.Vertical):
            if number := self._first_of_its_kind.get(_kind_and_refs(Constraint(kind, line))):
                return kind, (number,)
        return None

    @cached_property
    def _first_of_its_kind(self) -> dict[tuple[object, ...], int]:
        """The number of the first constraint in force with each kind and elements."""
        numbered = reversed(list(enumerate(self.sketch.constraints, 1)))
        return {_kind_and_refs(each): number for number, each in numbered if each.in_force}


def _kind_and_refs(constraint: Constraint) -> tuple[object, ...]:
    return constraint.kind, constraint.first, constraint.second, constraint.third
