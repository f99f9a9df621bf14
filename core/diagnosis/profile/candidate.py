"""A profile as it was diagnosed, and a candidate for its repair."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ...sketch.arguments import from_arguments, to_arguments
from ...sketch.curves import as_vec
from ...sketch.model import Constraint, Kind, Ref, Sketch
from ...sketch.system import SketchAnalysis
from ...trials import Added, Edit, MovedEnd, reattached
from ..words.wording import Wording
from .defects import Axis, Defect
from .wiring import Wiring


@dataclass(frozen=True)
class Profile:
    """A sketch's profile as it was diagnosed."""

    words: Wording
    #: The sketch as drawn, without what could not be modelled.
    sketch: Sketch
    analysis: SketchAnalysis
    wiring: Wiring
    axes: tuple[Axis, ...]
    defects: list[Defect]
    #: Every constraint is modelled, so we know what holds ends together.
    is_modelled: bool

    @cached_property
    def numbers_on(self) -> Mapping[int, list[int]]:
        """The numbers of the constraints on each element."""
        numbers = defaultdict(list)
        for number, constraint in enumerate(self.sketch.constraints, 1):
            for geo in {ref.geo for ref in constraint.refs}:
                numbers[geo].append(number)
        return numbers

    def constraints_on(self, geo: int) -> list[tuple[int, Constraint]]:
        """The constraints on an element, each after its number."""
        return [(n, self.sketch.constraints[n - 1]) for n in self.numbers_on.get(geo, ())]

    @cached_property
    def blocked(self) -> set[int]:
        """The ids of the elements that a Block constraint holds."""
        return set(self.analysis.system.blocked)


@dataclass
class Candidate:
    """An edit that may mend a profile, with what is needed to rank, check and word it."""

    profile: Profile
    #: What it does, for the user. The check adds what that costs.
    text: str
    edit: Edit = field(default_factory=Edit)
    #: The removed constraints whose effect stays, so that the user need not hear of them.
    still_implied: set[int] = field(default_factory=set)
    #: The length of the edges that leave the profile.
    lost_length: float = 0.0
    #: Whether older constraints that conflict with it may give way, and whether any did conflict.
    may_overrule: bool = True
    has_conflicted: bool = False

    def parents(self) -> dict[int, int]:
        """The edge from which each further part of a trim was cut."""
        cut = [trim.edge for trim in self.edit.trim for _ in trim.keep[1:]]
        return dict(enumerate(cut, len(self.profile.sketch.geometry)))

    def next_id(self) -> int:
        """The id of the next part or line. All trims must come before the first line."""
        return len(self.profile.sketch.geometry) + len(self.parents()) + len(self.edit.add_lines)

    def move(self, end: Ref, to: complex) -> None:
        """Add the move of an edge's end to the edit."""
        self.edit.move_ends.append(MovedEnd(end.geo, end.pos, as_vec(to)))

    def add(self, kind: Kind, first: Ref, second: Ref) -> None:
        """Add a new constraint to the edit."""
        self.edit.add.append(Added(Constraint(kind, first, second)))

    def reattach(self, numbers: Iterable[int], moved: Callable[[Ref], Ref | None]) -> None:
        """Put constraints on the refs that ``moved`` gives. One with nowhere to go is removed."""
        constraints = self.profile.sketch.constraints
        for number in sorted(set(numbers) - self.edit.remove):
            old = constraints[number - 1]
            refs = {ref: moved(ref) for ref in old.refs}
            if all(ref == new for ref, new in refs.items()):
                continue
            self.edit.remove.add(number)
            found = {ref: new for ref, new in refs.items() if new}
            if len(set(found.values())) < len(refs) or all(ref.geo < 0 for ref in found.values()):
                continue
            new = reattached(old, lambda ref, found=found: found.get(ref, ref))  # type: ignore[misc]
            if from_arguments(to_arguments(new)).refs == new.refs:
                self.edit.add.append(Added(new, number))

    def delete_internal_geometry(self, geo: int) -> None:
        """Delete the internal geometry of a spline or conic, unless it is part of the profile."""
        geometry = self.profile.sketch.geometry
        for number, tie in self.profile.constraints_on(geo):
            if tie.kind == Kind.InternalAlignment and tie.second.geo == geo:
                self.still_implied.add(number)
                self.edit.remove.add(number)
                if geometry[tie.first.geo].construction:
                    self.edit.delete.add(tie.first.geo)

    def remove_dangling(self) -> None:
        """Remove whatever constraints, old or new, are still on deleted elements."""
        for geo in self.edit.delete:
            for number, constraint in self.profile.constraints_on(geo):
                self.edit.remove.add(number)
                if all(ref.geo in self.edit.delete for ref in constraint.refs):
                    self.still_implied.add(number)
        self.edit.add = [
            each
            for each in self.edit.add
            if self.edit.delete.isdisjoint(ref.geo for ref in each.constraint.refs)
        ]
