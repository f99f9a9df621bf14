"""How much of the design each constraint carries. Repairs give up the lightest first."""

from collections import defaultdict
from collections.abc import Container
from functools import cached_property

from ...numerics.tolerances import COLLAPSED, NOISE
from ...sketch.geometry import Line, Point
from ...sketch.model import DIMENSIONS, END, START, UNUSED, Constraint, Kind, Ref, Sketch
from .editing import is_bound

_DIMENSION, _EQUAL_LENGTHS = 0, 1
_RELATIONS = {
    Kind.Parallel: 2,
    Kind.Perpendicular: 2,
    Kind.Horizontal: 3,
    Kind.Vertical: 3,
    Kind.Equal: 4,
    Kind.PointOnObject: 5,
    Kind.Tangent: 6,
    Kind.Symmetric: 7,
    Kind.SnellsLaw: 7,
    Kind.Coincident: 18,
}
#: A name lifts a constraint above the other relations, but not above a joint.
_NAMED = 10
#: Constraints from this weight up join the ends of two curves.
JOINT = 20
#: The search for the points that are joined to one stops at this many.
_MOST_JOINED = 32


def is_joint(constraint: Constraint) -> bool:
    """Whether the constraint holds two points together."""
    kinds = Kind.Coincident, Kind.Tangent, Kind.Perpendicular
    first, second, third = constraint.first, constraint.second, constraint.third
    return constraint.kind in kinds and bool(first.pos and second.pos) and third.geo == UNUSED


class Intent:
    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch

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
        if is_joint(constraint) and all(map(self._is_curve_end, constraint.refs)):
            weight = JOINT + self.closes_profile(number) + 2 * (kind != Kind.Coincident)
        elif kind == Kind.Equal and isinstance(self.sketch.element(constraint.first.geo), Line):
            weight = _EQUAL_LENGTHS
        elif kind in (Kind.Tangent, Kind.Perpendicular) and constraint.first.pos:
            weight = _RELATIONS[Kind.Coincident] + 1
        else:
            weight = _RELATIONS.get(kind, _DIMENSION)
        return weight + _NAMED * bool(constraint.name)

    def is_worth_showing(self, number: int) -> bool:
        """Whether the constraint would still tell something as a reference dimension."""
        constraint = self.sketch.constraints[number - 1]
        if constraint.kind not in DIMENSIONS or constraint.kind == Kind.SnellsLaw:
            return False
        return bool(constraint.name) or (
            abs(constraint.value) > COLLAPSED
            and self._first_of_its_kind[_claim(constraint)] == number
        )

    def closes_profile(self, number: int) -> bool:
        constraint = self.sketch.constraints[number - 1]
        return is_joint(constraint) and all(
            self._is_curve_end(ref) and not self.sketch.geometry[ref.geo].construction
            for ref in constraint.refs
        )

    def opens_profile(self, number: int) -> bool:
        """Whether no other joint would hold these ends of the profile together."""
        joint = self.sketch.constraints[number - 1]
        return self.closes_profile(number) and joint.second not in self.joined(
            joint.first, {number}
        )

    def joined(self, point: Ref, without: Container[int] = ()) -> dict[Ref, tuple[int, ...]]:
        """The vertices that joints hold on a point, itself first, each with the joints between."""
        found: dict[Ref, tuple[int, ...]] = {point: ()}
        queue = [point]
        for ref in queue:
            for other, number in self._joints.get(ref, ()):
                if len(found) >= _MOST_JOINED:
                    return found
                if other not in found and number not in without:
                    found[other] = (*found[ref], number)
                    queue.append(other)
        return found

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

    def _is_curve_end(self, ref: Ref) -> bool:
        is_end = ref.geo >= 0 and ref.pos in (START, END)
        return is_end and not isinstance(self.sketch.geometry[ref.geo], Point)

    @cached_property
    def _joints(self) -> dict[Ref, list[tuple[Ref, int]]]:
        joints = defaultdict(list)
        for number, constraint in enumerate(self.sketch.constraints, 1):
            if constraint.in_force and is_joint(constraint):
                joints[constraint.first].append((constraint.second, number))
                joints[constraint.second].append((constraint.first, number))
        return joints

    @cached_property
    def _first_of_its_kind(self) -> dict[tuple[object, ...], int]:
        numbered = reversed(list(enumerate(self.sketch.constraints, 1)))
        return {_claim(each): number for number, each in numbered if each.in_force}


def _claim(constraint: Constraint) -> tuple[object, ...]:
    return constraint.kind, constraint.first, constraint.second, constraint.third
