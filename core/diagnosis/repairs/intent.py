"""How much of the design each constraint carries. Repairs give up the lightest first."""

from functools import cached_property

from ...numerics.tolerances import COLLAPSED, NOISE
from ...sketch.geometry import Line
from ...sketch.joints import JoinedVertices, joins_curves
from ...sketch.kinds import KINDS, record
from ...sketch.model import Constraint, Kind, Ref, Sketch
from .repaired_sketch import is_bound

#: Equal lengths are lighter than Equal radii, which often stand for a pattern of holes.
_EQUAL_LENGTHS = 1
#: A name lifts a constraint above the other relations, but not above a joint.
_NAMED = 10
#: Constraints from this weight up join the ends of two curves.
JOINT = 20


class Intent:
    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.joined = JoinedVertices(sketch).at

    def is_editable(self, number: int) -> bool:
        constraint = self.sketch.constraints[number - 1]
        return not is_bound(constraint) and constraint.kind != Kind.InternalAlignment

    def is_removable(self, number: int) -> bool:
        """As a last resort, a dimension may go together with the expression that sets it."""
        constraint = self.sketch.constraints[number - 1]
        return not constraint.referenced and constraint.kind != Kind.InternalAlignment

    def weight(self, number: int) -> int:
        constraint = self.sketch.constraints[number - 1]
        kind = constraint.kind
        if joins_curves(self.sketch, constraint):
            weight = JOINT + self.closes_profile(number) + 2 * (kind != Kind.Coincident)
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
            and self._first_of_its_kind[_claim(constraint)] == number
        )

    def closes_profile(self, number: int) -> bool:
        constraint = self.sketch.constraints[number - 1]
        return joins_curves(self.sketch, constraint) and not any(
            self.sketch.geometry[ref.geo].construction for ref in constraint.refs
        )

    def opens_profile(self, number: int) -> bool:
        """Whether no other joint would hold these ends of the profile together."""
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
            if number := self._first_of_its_kind.get(_claim(Constraint(kind, line))):
                return kind, (number,)
        return None

    @cached_property
    def _first_of_its_kind(self) -> dict[tuple[object, ...], int]:
        numbered = reversed(list(enumerate(self.sketch.constraints, 1)))
        return {_claim(each): number for number, each in numbered if each.in_force}


def _claim(constraint: Constraint) -> tuple[object, ...]:
    return constraint.kind, constraint.first, constraint.second, constraint.third
