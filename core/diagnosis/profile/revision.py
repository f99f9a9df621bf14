"""A repair of a profile in the making. Its ids and numbers are those of the sketch before it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ...sketch.arguments import from_arguments, to_arguments
from ...sketch.curves import as_vec
from ...sketch.geometry import Vec
from ...sketch.model import Constraint, Kind, Ref, Sketch
from ...sketch.system import SketchAnalysis
from ..repairs.repaired_sketch import reattached, repaired
from ..report import MovedEnd, Repair, Trim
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
        return [(n, self.sketch.constraints[n - 1]) for n in self.numbers_on.get(geo, ())]

    @cached_property
    def blocked(self) -> set[int]:
        return set(self.analysis.system.blocked)


class Newcomer(NamedTuple):
    constraint: Constraint
    #: The number of the constraint that it stands in for, or 0.
    heir_of: int = 0


@dataclass
class Revision:
    profile: Profile
    #: What it does, for the user. The check adds what that costs.
    text: str
    trims: list[Trim] = field(default_factory=list)
    moved_ends: list[MovedEnd] = field(default_factory=list)
    lines: list[tuple[Vec, Vec]] = field(default_factory=list)
    construction: list[int] = field(default_factory=list)
    deleted: set[int] = field(default_factory=set)
    removed: set[int] = field(default_factory=set)
    references: set[int] = field(default_factory=set)
    newcomers: list[Newcomer] = field(default_factory=list)
    #: The removed constraints whose effect stays, so that the user need not hear of them.
    unmissed: set[int] = field(default_factory=set)
    #: The length of the edges that leave the profile.
    loss: float = 0.0
    #: Whether older constraints that conflict with it may give way, and whether any did conflict.
    may_overrule: bool = True
    has_conflicted: bool = False

    def repair(self) -> Repair:
        heirs = ((each.heir_of, index) for index, each in enumerate(self.newcomers))
        return Repair(
            self.text,
            make_reference=tuple(sorted(self.references)),
            remove=tuple(sorted(self.removed)),
            add=tuple(to_arguments(each.constraint) for each in self.newcomers),
            replaces=tuple(pair for pair in heirs if pair[0]),
            trim=tuple(self.trims),
            move_ends=tuple(self.moved_ends),
            add_lines=tuple(self.lines),
            make_construction=tuple(self.construction),
            delete=tuple(sorted(self.deleted)),
        )

    def sketch(self) -> Sketch:
        """The result, with deleted elements left as bare construction so that no id changes."""
        after = repaired(self.profile.sketch, replace(self.repair(), delete=()))
        if not self.deleted:
            return after
        geometry = list(after.geometry)
        for geo in self.deleted:
            geometry[geo] = replace(geometry[geo], construction=True)
        return replace(after, geometry=tuple(geometry))

    def sources(self) -> list[int | Newcomer]:
        """For each constraint of the result: its old number, or what it is if it is new."""
        heirs = {each.heir_of: each for each in self.newcomers}
        numbers = range(1, len(self.profile.sketch.constraints) + 1)
        kept = (heirs.get(n, n) for n in numbers if n in heirs or n not in self.removed)
        return [*kept, *(each for each in self.newcomers if not each.heir_of)]

    def parents(self) -> dict[int, int]:
        """The edge from which each further part of a trim was cut."""
        cut = [trim.edge for trim in self.trims for _ in trim.keep[1:]]
        return dict(enumerate(cut, len(self.profile.sketch.geometry)))

    def next_id(self) -> int:
        """The id of the next part or line. All trims must come before the first line."""
        return len(self.profile.sketch.geometry) + len(self.parents()) + len(self.lines)

    def move(self, end: Ref, to: complex) -> None:
        self.moved_ends.append(MovedEnd(end.geo, end.pos, as_vec(to)))

    def add(self, kind: Kind, first: Ref, second: Ref) -> None:
        self.newcomers.append(Newcomer(Constraint(kind, first, second)))

    def transfer(self, numbers: Iterable[int], moved: Callable[[Ref], Ref | None]) -> None:
        """Put constraints on other elements. One that has nowhere to go is removed."""
        constraints = self.profile.sketch.constraints
        for number in sorted(set(numbers) - self.removed):
            old = constraints[number - 1]
            refs = {ref: moved(ref) for ref in old.refs}
            if all(ref == new for ref, new in refs.items()):
                continue
            self.removed.add(number)
            found = {ref: new for ref, new in refs.items() if new}
            if len(set(found.values())) < len(refs) or all(ref.geo < 0 for ref in found.values()):
                continue
            new = reattached(old, lambda ref, found=found: found.get(ref, ref))  # type: ignore[misc]
            if from_arguments(to_arguments(new)).refs == new.refs:
                self.newcomers.append(Newcomer(new, number))

    def delete_helpers(self, geo: int) -> None:
        """Delete the internal geometry of a spline or conic, unless it is part of the profile."""
        geometry = self.profile.sketch.geometry
        for number, tie in self.profile.constraints_on(geo):
            if tie.kind == Kind.InternalAlignment and tie.second.geo == geo:
                self.unmissed.add(number)
                self.removed.add(number)
                if geometry[tie.first.geo].construction:
                    self.deleted.add(tie.first.geo)

    def release_deleted(self) -> None:
        """Remove whatever constraints are still on deleted elements."""
        for geo in self.deleted:
            for number, constraint in self.profile.constraints_on(geo):
                self.removed.add(number)
                if all(ref.geo in self.deleted for ref in constraint.refs):
                    self.unmissed.add(number)
        self.newcomers = [
            each
            for each in self.newcomers
            if self.deleted.isdisjoint(ref.geo for ref in each.constraint.refs)
        ]
