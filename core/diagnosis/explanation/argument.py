"""One dependent set, with the constraint that is blamed for it and the derivation of that."""

from dataclasses import dataclass
from functools import cached_property

from ...dependence.dependent_sets import DependentSet
from ...sketch.equations import Role
from ...sketch.model import Constraint
from ...sketch.system import SketchAnalysis, System
from .derivation import Derivation


@dataclass(frozen=True)
class Argument:
    analysis: SketchAnalysis
    dependent: DependentSet
    blamed: int
    derivation: Derivation

    @property
    def system(self) -> System:
        return self.analysis.system

    @property
    def constraint(self) -> Constraint:
        return self.system.sketch.constraints[self.blamed - 1]

    @cached_property
    def premises(self) -> list[int]:
        """All other constraints that the result depends on."""
        return sorted(
            self.derivation.constraints().union(self.dependent.constraints) - {self.blamed}
        )

    @property
    def twin(self) -> int | None:
        """The one other constraint of the set, if it is of the same kind on the same elements."""
        if len(self.premises) != 1 or self.is_out_of_reach:
            return None
        other = self.system.sketch.constraints[self.premises[0] - 1]
        is_twin = other.kind == self.constraint.kind and set(other.refs) == set(
            self.constraint.refs
        )
        return self.premises[0] if is_twin else None

    @property
    def is_out_of_reach(self) -> bool:
        return any(stress.is_out_of_reach for stress in self.dependent.stresses)


def partial_roles(system: System, dependent: DependentSet) -> dict[int, Role]:
    """By constraint number, the role of the one equation through which it takes part in a set.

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
