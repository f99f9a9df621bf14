"""Solve an edited copy of a sketch, and compare it with the sketch before."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from ..dependence.analysis import analyse
from ..dependence.linearisation import Linearisation
from ..dependence.placement import place
from ..dependence.verdicts import Stress
from ..numerics.arrays import Array, largest
from ..numerics.tolerances import DEPENDENT
from ..sketch.model import Constraint, Ref, Sketch
from ..sketch.system import SketchAnalysis, System, directionless_rows
from .edit import Edit, RepairError, constraint_at, edited
from .repair import reattached

#: A length is what a solver leaves behind if it is below this share of the sketch's size, ...
_LEAST_SHARE = 1e-5
#: ... and below so many millimetres.
_LEAST_LENGTH = 1e-3
#: Two solutions are one if no unknown differs by more than so many of the system's tolerances.
SAME_POSITION = 10


@dataclass(frozen=True)
class Trial:
    """A sketch before an edit and after it, both solved and analysed."""

    before: SketchAnalysis
    after: SketchAnalysis
    #: If ``after`` is only a part of the sketch: the old numbers of its constraints, in its order.
    part: Sequence[int] | None = None

    def passes(
        self,
        *,
        ending: Collection[Stress] = (),
        same_freedom: bool = False,
        same_position: bool = False,
    ) -> bool:
        """The test of acceptance: whether the edit adds to neither dependencies nor conflicts.

        ``ending`` are stresses that must go. The others must then keep their kinds, since a count
        alone cannot tell which have gone. The flags also forbid any change of freedom or position.
        """
        old, new = self._old_stresses, self.after.stresses
        if ending:
            is_no_worse = _kinds(new) <= _kinds(old) - _kinds(ending)
        else:
            is_no_worse = len(new) <= len(old) and self.new_conflicts <= 0
        if not is_no_worse or (same_freedom and self.freed):
            return False
        system, position = self.after.system, self.after.placement.position
        return not same_position or bool(
            np.abs(position - system.drawn).max(initial=0.0) <= SAME_POSITION * system.tolerance
        )

    @property
    def new_conflicts(self) -> int:
        """How many more conflicts there are than before. Negative if there are fewer."""
        before, after = self.before, self.after
        unmet = set(before.placement.released)
        if self.part is not None:
            unmet.intersection_update(before.system.rows_under(self.part))
        old = max(_kinds(self._old_stresses)["conflicting"], len(unmet))
        return max(_kinds(after.stresses)["conflicting"], len(after.placement.released)) - old

    @property
    def freed(self) -> int:
        """How many degrees of freedom the edit adds. Negative if it takes some."""
        if self.part is None:
            return self.after.dof - self.before.dof
        old_rows = sum(len(self.before.system.rows_of.get(number, ())) for number in self.part)
        new_rows = sum(map(len, self.after.system.rows_of.values()))
        return old_rows - _surplus(self._old_stresses) - new_rows + _surplus(self.after.stresses)

    @cached_property
    def moves(self) -> float:
        """How many millimetres solving moves the edited sketch at most; 0 if that is negligible."""
        return movement(self.after.system, self.after.position)

    @property
    def is_stuck_as_drawn(self) -> bool:
        """Whether equations depend on each other before solving that do not afterwards.

        FreeCAD takes the rank before it solves, and would call that a conflict.
        """
        system = self.after.system
        leftovers = Linearisation(system.evaluator, system.drawn).echelon.leftovers.values()
        return sum(largest(row) <= DEPENDENT for row in leftovers) > len(self.after.stresses)

    @cached_property
    def _old_stresses(self) -> list[Stress]:
        return self.before.stresses if self.part is None else stresses_in(self.before, self.part)


def try_edit(
    before: SketchAnalysis,
    edit: Edit,
    *,
    start: Sketch | None = None,
    part: Sequence[int] | None = None,
    most_conflicts: int | None = 0,
) -> Trial | None:
    """Edit a copy of a sketch and solve it. None if the edit does not fit, or ``analysed`` fails.

    The solver starts from the drawing, or from ``start``, the same sketch in another position.
    ``part`` saves time: only these constraints and the new ones are solved. It must hold all that
    are tied to the edited ones through the sketch's elements. An unknown number gives None.
    """
    old = start or before.system.sketch
    try:
        sketch = edited(old, edit)
        own = [constraint_at(sketch, number) for number in part or ()]
    except RepairError:
        return None
    if part is not None:
        geos, constraints = _renumbered((*own, *sketch.constraints[len(old.constraints) :]))
        geometry = tuple(sketch.geometry[geo] for geo in geos)
        sketch = replace(sketch, geometry=geometry, constraints=constraints)
    after = analysed(sketch, most_conflicts)
    return Trial(before, after, part) if after else None


def analysed(sketch: Sketch, most_conflicts: int | None = 0) -> SketchAnalysis | None:
    """Solve and analyse a sketch, unless more than ``most_conflicts`` equations cannot be met.

    None then, and where a constraint is malformed or loses its direction. With no bound on the
    conflicts, the solver is as patient as in a diagnosis.
    """
    system = System(sketch)
    if system.malformed:
        return None
    placement = place(system, most_released=most_conflicts)
    if most_conflicts is not None and len(placement.released) > most_conflicts:
        return None
    if directionless_rows(system, placement):
        return None
    return analyse(system, placement)


def excerpt(
    analysis: SketchAnalysis, constraints: Iterable[Constraint], *, as_drawn: bool = False
) -> Sketch:
    """A sketch of only these constraints and the elements that they use, solved or as drawn."""
    geos, copies = _renumbered(constraints)
    system, position = analysis.system, cast(Sequence[float], analysis.position)
    geometry = tuple(
        system.sketch.geometry[geo] if as_drawn else system.variables.element_at(geo, position)
        for geo in geos
    )
    return replace(analysis.system.sketch, geometry=geometry, constraints=copies)


def _renumbered(constraints: Iterable[Constraint]) -> tuple[list[int], tuple[Constraint, ...]]:
    """The ids of the elements that constraints use, and the constraints on just that list."""
    geos: dict[int, int] = {}

    def moved(ref: Ref) -> Ref:
        return ref if ref.geo < 0 else Ref(geos.setdefault(ref.geo, len(geos)), ref.pos)

    copies = tuple(reattached(each, moved) for each in constraints)
    return list(geos), copies


def stresses_in(analysis: SketchAnalysis, numbers: Iterable[int]) -> list[Stress]:
    """The stresses in which any of these constraints takes part."""
    members = set(numbers)
    return [s for s in analysis.stresses if not members.isdisjoint(analysis.constraints_of(s))]


def _kinds(stresses: Iterable[Stress]) -> Counter[str]:
    return Counter(stress.kind for stress in stresses)


def _surplus(stresses: Iterable[Stress]) -> int:
    """By how many the rows outnumber the freedoms that they take."""
    return sum(1 - len(each.hidden_rows) for each in stresses if not each.is_out_of_reach)


def unmet_constraints(system: System) -> frozenset[int]:
    """The numbers of the constraints that the drawing misses by more than a negligible length."""
    _, weights = system.evaluator.jacobian(system.drawn)
    errors = np.abs(system.evaluator.residuals(system.drawn) * weights)
    rows = np.flatnonzero(~(errors <= _negligible(system)))
    return system.constraints_of(rows.tolist())


def movement(system: System, position: Array, without: frozenset[int] = frozenset()) -> float:
    """How far a point or a radius is from the drawing at most, the elements ``without`` aside."""
    variables = system.variables
    counted = [ref is not None and ref.geo not in without for ref in variables.refs]
    shifts = np.abs(position - system.drawn) * counted
    xs = np.array(variables.points, dtype=int)
    shifts[xs] = np.hypot(shifts[xs], shifts[xs + 1])
    furthest = float(shifts.max(initial=0.0))
    return furthest if furthest > _negligible(system) else 0.0


def _negligible(system: System) -> float:
    """The length below which a movement or a miss is only what a solver leaves behind."""
    return max(system.tolerance, min(_LEAST_SHARE * system.size, _LEAST_LENGTH))
