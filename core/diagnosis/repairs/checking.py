"""Check repairs on a solved copy, where first order cannot tell: conflicts, and added freedom."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from ...dependence.verdicts import Stress
from ...numerics.tolerances import SIGNIFICANT
from ...sketch.kinds import record
from ...sketch.model import Constraint
from ...sketch.system import SketchAnalysis
from ...trials import (
    Edit,
    excerpt,
    movement,
    stresses_in,
    try_edit,
)
from .first_order import FirstOrder
from .fitting_values import measured, value_in_reach
from .intent import DesignIntent
from .steps import RepairStep, edit_of

#: Copies for alternatives may hold this many constraints in all, or twice the sketch's.
_BUDGET = 2000
#: Solving the smallest copy costs as much as this many constraints.
_LEAST_COST = 50
#: A solver takes far longer to give up than to succeed.
_COST_OF_FAILURE = 300
#: So many urgent checks are made even when the budget is used up.
_URGENT_CHECKS = 6
#: A value in reach is sought for so many dimensions of a conflict, as each costs a continuation.
_MOST_REVALUED = 3


class SolvedCheck:
    """Tries steps on the connected part of the sketch that they touch, within a budget."""

    def __init__(self, intent: DesignIntent, first_order: FirstOrder) -> None:
        self._intent, self._first_order, self._analysis = intent, first_order, first_order.analysis
        self._budget = max(_BUDGET, 2 * len(intent.sketch.constraints))
        self._reserve = _URGENT_CHECKS

    def values_in_reach(
        self, numbers: list[int], stresses: Collection[Stress]
    ) -> Iterator[list[RepairStep]]:
        """The steps that set a dimension to a value that can be met, lightest dimension first.

        This is for conflicts whose equations are independent, such as a triangle with too long a
        side.
        """
        constraints = self._intent.sketch.constraints
        is_collapse = any(stress.collapsed for stress in stresses)
        dimensions = [n for n in numbers if record(constraints[n - 1]).is_dimension]
        for number in dimensions[:_MOST_REVALUED]:
            part, dimension = self._connected_to([number]), constraints[number - 1]
            if is_collapse or not dimension.value:
                # The nearest value would leave a speck of an element, so go back to the drawing's.
                if (value := measured(excerpt(self._analysis, [dimension]), 1)) is not None:
                    yield [RepairStep(Edit(set_value={number: value}))]
            elif self._afford(len(part)):
                copy = excerpt(self._analysis, (constraints[each - 1] for each in part))
                value = value_in_reach(copy, part.index(number) + 1)
                if value is not None:
                    yield [RepairStep(Edit(set_value={number: value}))]

    def checked(
        self, steps: list[RepairStep], stresses: Collection[Stress], *, is_urgent: bool = False
    ) -> list[RepairStep] | None:
        """The steps with what they free and move, if they end the stresses and make no new one.

        Otherwise None, as also when the budget is used up. An urgent check may draw on the reserve.
        """
        analysis = self._analysis
        numbers = [number for step in steps for number in step.numbers]
        if len(set(numbers)) < len(numbers):
            return None
        if not self._movement and self._mends_in_place(steps, stresses):
            return [with_reading(step, analysis, step.numbers[0]) for step in steps]

        part = self._connected_to(numbers)
        if is_urgent:
            self._draw_on_reserve()
        if not self._afford(len(part)):
            return None
        staying = _conflicts_among(stresses_in(analysis, part)) - _conflicts_among(stresses)
        trial = try_edit(analysis, edit_of(steps), part=part, most_conflicts=max(staying, 0))
        if trial is None or trial.after.placement.released:
            self._budget -= _COST_OF_FAILURE
        if trial is None or not trial.passes(ending=stresses):
            return None
        if trial.moves and trial.is_stuck_as_drawn:
            return None
        frees, moves = trial.freed > 0, max(trial.moves, self._movement_beside(part))
        steps = [step._replace(frees=frees, moves=moves) for step in steps]
        return [with_reading(step, trial.after, part.index(step.numbers[0]) + 1) for step in steps]

    def can_be_solved(self, steps: list[RepairStep], *, is_whole: bool = False) -> bool:
        """Whether a solver finds the mended sketch from a drawing that is not solved yet."""
        if not self._is_drawn_unsolved or self._analysis.placement.released:
            return True
        part = self._connected_to([number for step in steps for number in step.numbers])
        if not (is_whole or self._afford(len(part))):
            return True
        trial = try_edit(self._analysis, edit_of(steps), part=part)
        return trial is not None and not trial.is_stuck_as_drawn

    @cached_property
    def _movement(self) -> float:
        """How far solving moves the sketch as it is, in millimetres."""
        return movement(self._analysis.system, self._analysis.placement.position)

    @property
    def _is_drawn_unsolved(self) -> bool:
        """Whether solving moves the drawing by a significant share of its size."""
        return self._movement > SIGNIFICANT * self._analysis.system.size

    def _movement_beside(self, part: list[int]) -> float:
        """How far solving moves the elements that the constraints of a part do not touch."""
        if not self._movement:
            return 0.0
        constraints = self._intent.sketch.constraints
        own = frozenset(geo for number in part for geo in _own_elements(constraints[number - 1]))
        return movement(self._analysis.system, self._analysis.position, without=own)

    def _mends_in_place(self, steps: list[RepairStep], stresses: Collection[Stress]) -> bool:
        """Whether the steps end the stresses with no need to solve, and add no freedom.

        They must take out all unmet rows of the stresses, so that the diagnosed position holds.
        """
        rows_of, released = self._analysis.system.rows_of, self._analysis.placement.released
        gone = {row for step in steps for number in step.numbers for row in rows_of[number]}
        if any(
            stress.is_out_of_reach or (stress.shares.keys() & released) - gone
            for stress in stresses
        ):
            return False
        return not any(step.frees for step in steps) and self._first_order.ends(steps, stresses)

    def _draw_on_reserve(self) -> None:
        """Top the budget up to one more check, as long as the reserve lasts."""
        if self._reserve > 0:
            self._reserve -= 1
            one_try = len(self._intent.sketch.constraints) + _COST_OF_FAILURE + 2 * _LEAST_COST
            self._budget = max(self._budget, one_try)

    def _afford(self, constraints: int) -> bool:
        """Charge the budget for a copy of so many constraints, and tell whether it sufficed."""
        self._budget -= max(constraints, _LEAST_COST)
        return self._budget >= 0

    def _connected_to(self, numbers: Sequence[int]) -> list[int]:
        """The constraints of all the connected parts that hold any of these."""
        parts = {id(part): part for part in (self._parts[number] for number in numbers)}
        return [number for part in parts.values() for number in part]

    @cached_property
    def _parts(self) -> dict[int, list[int]]:
        """For each constraint in force, all that are tied to it through the sketch's elements."""
        constraints = {n: c for n, c in enumerate(self._intent.sketch.constraints, 1) if c.in_force}
        users = defaultdict(list)
        for number, constraint in constraints.items():
            for geo in _own_elements(constraint):
                users[geo].append(number)
        parts: dict[int, list[int]] = {}
        for start in constraints:
            if start in parts:
                continue
            part = parts[start] = [start]
            for number in part:
                for geo in _own_elements(constraints[number]):
                    for other in users.pop(geo, ()):
                        if other not in parts:
                            parts[other] = part
                            part.append(other)
        return parts


def _conflicts_among(stresses: Iterable[Stress]) -> int:
    return sum(stress.kind == "conflicting" for stress in stresses)


def _own_elements(constraint: Constraint) -> set[int]:
    return {ref.geo for ref in constraint.refs if ref.geo >= 0}


def with_reading(
    step: RepairStep, solved: SketchAnalysis, number: int, *, as_drawn: bool = False
) -> RepairStep:
    """The step with what its reference dimension, ``number`` in a solved sketch, will read."""
    if step.action != "reference" or step.added:
        return step
    dimension = replace(solved.system.sketch.constraints[number - 1], driving=True)
    return step._replace(reads=measured(excerpt(solved, [dimension], as_drawn=as_drawn), 1))
