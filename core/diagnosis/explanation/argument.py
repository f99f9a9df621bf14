"""Choose the constraint to blame in each dependent set, and hold the argument against it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ...dependence.dependent_sets import DependentSet
from ...sketch.equations import Role
from ...sketch.joints import is_joint
from ...sketch.model import Constraint
from ...sketch.system import SketchAnalysis, System
from ...trials import changed_constraints
from ..report import Repair
from .derivation import Derivation


@dataclass(frozen=True)
class Argument:
    """A dependent set, the constraint that is blamed for it, and the derivation that shows why."""

    analysis: SketchAnalysis
    dependent: DependentSet
    blamed: int
    derivation: Derivation

    @property
    def system(self) -> System:
        return self.analysis.system

    @property
    def constraint(self) -> Constraint:
        """The blamed constraint."""
        return self.system.sketch.constraints[self.blamed - 1]

    @cached_property
    def premises(self) -> list[int]:
        """The numbers of all other constraints that the argument rests on."""
        return sorted(
            self.derivation.constraints().union(self.dependent.constraints) - {self.blamed}
        )

    @property
    def duplicate(self) -> int | None:
        """The only premise, if it is of the blamed constraint's kind and on the same elements."""
        if len(self.premises) != 1 or self.is_out_of_reach:
            return None
        other = self.system.sketch.constraints[self.premises[0] - 1]
        is_duplicate = other.kind == self.constraint.kind and set(other.refs) == set(
            self.constraint.refs
        )
        return self.premises[0] if is_duplicate else None

    @property
    def is_out_of_reach(self) -> bool:
        """Whether no nearby shape satisfies the set, as with sides too short for a triangle."""
        return any(stress.is_out_of_reach for stress in self.dependent.stresses)


def partial_roles(system: System, dependent: DependentSet) -> dict[int, Role]:
    """Which part of each constraint is in a set, such as a Coincident's X: its role, by number.

    A constraint that takes part through several equations, or has only one, is left out.
    """
    is_whole = all(stress.is_out_of_reach for stress in dependent.stresses)
    taking_part = dependent.rows
    roles = {}
    for number in dependent.constraints:
        rows = [row for row in system.rows_of[number] if is_whole or row in taking_part]
        if len(rows) == 1 and system.equations[rows[0]].role != Role.WHOLE:
            roles[number] = system.equations[rows[0]].role
    return roles


class Blame:
    """Ranks the constraints to blame, and remembers those that earlier findings blame.

    No two findings may justify each other in a circle, as "A follows from B" beside "B follows from
    A" would.
    """

    def __init__(self, analysis: SketchAnalysis) -> None:
        self._system = analysis.system
        self._released = analysis.placement.released
        #: For each constraint that is blamed, those from which it is said to follow.
        self._follows_from: defaultdict[int, set[int]] = defaultdict(set)

    def candidates(self, dependent: DependentSet, repairs: Sequence[Repair]) -> list[int]:
        """The constraints that could be blamed for a set, the best first.

        A conflict is blamed on what the drawing breaks. The order is that of the repairs which
        change them. Joints and partly implied constraints come last, and newer before older.
        """
        system = self._system
        broken = system.constraints_of(dependent.rows.intersection(self._released))
        broken = broken or system.constraints_of(self._released).intersection(dependent.constraints)
        places: dict[int, int] = {}
        for place, repair in enumerate(repairs):
            for number in changed_constraints(repair):
                places.setdefault(number, place)

        def order(number: int) -> tuple[int, bool, bool, int]:
            rows = system.rows_of[number]
            is_joint_ = is_joint(system.sketch.constraints[number - 1])
            is_partial = len(rows) > 1 and dependent.implied_count(rows) < len(rows)
            return places.get(number, len(repairs)), is_joint_, is_partial, -number

        is_conflict = dependent.kind == "conflicting" and broken
        return sorted(broken if is_conflict else dependent.constraints, key=order)

    def closes_circle(self, argument: Argument) -> bool:
        """Whether accepted arguments derive one of this one's premises from what it blames."""
        queue, seen = list(argument.premises), set(argument.premises)
        for number in queue:
            fresh = self._follows_from.get(number, set()) - seen
            seen |= fresh
            queue += fresh
        return argument.blamed in seen

    def accept(self, argument: Argument) -> None:
        """Remember an argument that is reported, so that later ones do not reason in a circle."""
        if argument.dependent.kind == "redundant":
            self._follows_from[argument.blamed].update(argument.premises)
