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


def role_in(system: System, dependent: DependentSet, number: int) -> Role:
    """The one equation through which a constraint takes part, or else the whole."""
    is_whole = all(stress.is_out_of_reach for stress in dependent.stresses)
    rows = [row for row in system.rows_of[number] if is_whole or row in dependent.rows]
    return system.equations[rows[0]].role if len(rows) == 1 else Role.WHOLE
