"""Check repairs on a solved copy: those of conflicts, and those that leave more freedom."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from ...dependence.verdicts import Stress
from ...numerics.tolerances import SIGNIFICANT
from ...sketch.kinds import record
from ...sketch.model import Constraint, Sketch
from ...sketch.system import SketchAnalysis
from .drift import is_stuck_as_drawn, movement
from .edits import Edit
from .excerpts import analysed, excerpt
from .fitting_values import measured, value_in_reach
from .intent import Intent
from .trial import Trial

#: Copies for alternatives may hold this many constraints in all, or twice the sketch's.
_ALLOWANCE = 2000
#: Solving the smallest copy costs as much as this many constraints.
_LEAST_COST = 50
#: A solver takes far longer to give up than to succeed.
_COST_OF_FAILURE = 300


class Conflicts:
    def __init__(self, intent: Intent, trial: Trial) -> None:
        self._intent, self._trial, self._analysis = intent, trial, trial.analysis
        self._allowance = max(_ALLOWANCE, 2 * len(intent.sketch.constraints))
        #: So many urgent checks are made even when the allowance is used up.
        self._reserve = 6

    def values_in_reach(
        self, numbers: list[int], stresses: Collection[Stress]
    ) -> Iterator[list[Edit]]:
        """Where the equations are independent but cannot be met: the nearest value that can."""
        constraints = self._intent.sketch.constraints
        is_collapse = any(stress.collapsed for stress in stresses)
        for number in [n for n in numbers if record(constraints[n - 1]).is_dimension][:3]:
            part, dimension = self._connected_to([number]), constraints[number - 1]
            if is_collapse or not dimension.value:
                # The nearest value would leave a speck of an element, so go back to the drawing's.
                if (value := measured(excerpt(self._analysis, [dimension]), 1)) is not None:
                    yield [Edit("set", (number,), value=value)]
            elif self._afford(len(part)):
                copy = excerpt(self._analysis, (constraints[each - 1] for each in part))
                value = value_in_reach(copy, part.index(number) + 1)
                if value is not None:
                    yield [Edit("set", (number,), value=value)]

    def checked(
        self, edits: list[Edit], stresses: Collection[Stress], *, is_urgent: bool = False
    ) -> list[Edit] | None:
        """The edits, with their consequences, if they end the stresses and make none.

        An urgent check may draw on the reserve.
        """
        analysis = self._analysis
        numbers = [number for edit in edits for number in edit.numbers]
        if len(set(numbers)) < len(numbers):
            return None
        if not self._movement and self._leaves_position_solved(edits, stresses):
            return [with_value(edit, analysis, edit.numbers[0]) for edit in edits]

        part = self._connected_to(numbers)
        if is_urgent:
            self._draw_on_reserve()
        if not self._afford(len(part)):
            return None
        before = self._stresses_in(part)
        staying = _kinds(before) - _kinds(stresses)
        after = analysed(self._copy(part, edits), staying["conflicting"])
        if after is None or after.placement.released:
            self._allowance -= _COST_OF_FAILURE
        if after is None or not _kinds(after.stresses) <= staying:
            return None
        moves = movement(after.system, after.position)
        if moves and is_stuck_as_drawn(after):
            return None
        # Rows and stresses both go, and what is left over is freedom.
        rows_of = analysis.system.rows_of
        gone = sum(len(rows_of[n]) for e in edits if e.action != "set" for n in e.numbers)
        added = sum(len(self._trial.rows(each)) for edit in edits for each in edit.add)
        frees = gone - added > _surplus(before) - _surplus(after.stresses)
        moves = max(moves, self._movement_beside(part))
        edits = [edit._replace(frees=frees, moves=moves) for edit in edits]
        return [with_value(edit, after, part.index(edit.numbers[0]) + 1) for edit in edits]

    def can_be_solved(self, edits: list[Edit], *, is_whole: bool = False) -> bool:
        """Whether a solver finds the mended sketch from a drawing that is not solved yet."""
        if not self._is_drawn_unsolved or self._analysis.placement.released:
            return True
        part = self._connected_to([number for edit in edits for number in edit.numbers])
        if not (is_whole or self._afford(len(part))):
            return True
        after = analysed(self._copy(part, edits))
        return after is not None and not is_stuck_as_drawn(after)

    @cached_property
    def _movement(self) -> float:
        return movement(self._analysis.system, self._analysis.placement.position)

    @property
    def _is_drawn_unsolved(self) -> bool:
        return self._movement > SIGNIFICANT * self._analysis.system.size

    def _movement_beside(self, part: list[int]) -> float:
        if not self._movement:
            return 0.0
        constraints = self._intent.sketch.constraints
        own = frozenset(geo for number in part for geo in _own_elements(constraints[number - 1]))
        return movement(self._analysis.system, self._analysis.position, without=own)

    def _stresses_in(self, part: list[int]) -> list[Stress]:
        members, analysis = set(part), self._analysis
        return [s for s in analysis.stresses if not members.isdisjoint(analysis.constraints_of(s))]

    def _leaves_position_solved(self, edits: list[Edit], stresses: Collection[Stress]) -> bool:
        """Whether the edits take away just the rows that do not hold, so that nothing moves."""
        rows_of, released = self._analysis.system.rows_of, self._analysis.placement.released
        gone = {row for edit in edits for number in edit.numbers for row in rows_of[number]}
        if any(
            stress.is_out_of_reach or (stress.shares.keys() & released) - gone
            for stress in stresses
        ):
            return False
        return not any(edit.frees for edit in edits) and self._trial.ends(edits, stresses)

    def _draw_on_reserve(self) -> None:
        if self._reserve > 0:
            self._reserve -= 1
            one_try = len(self._intent.sketch.constraints) + _COST_OF_FAILURE + 2 * _LEAST_COST
            self._allowance = max(self._allowance, one_try)

    def _afford(self, constraints: int) -> bool:
        self._allowance -= max(constraints, _LEAST_COST)
        return self._allowance >= 0

    def _copy(self, part: list[int], edits: list[Edit]) -> Sketch:
        """The part after the edits. What they take away is deactivated, and keeps its place."""
        constraints = {number: self._intent.sketch.constraints[number - 1] for number in part}
        for edit in edits:
            for number in edit.numbers:
                constraints[number] = edit.applied_to(constraints[number])
        added = (each for edit in edits for each in edit.add)
        return excerpt(self._analysis, (*constraints.values(), *added), as_drawn=True)

    def _connected_to(self, numbers: Sequence[int]) -> list[int]:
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


def _kinds(stresses: Iterable[Stress]) -> Counter[str]:
    return Counter(stress.kind for stress in stresses)


def _surplus(stresses: Iterable[Stress]) -> int:
    """By how many the rows outnumber the freedoms that they take."""
    return sum(1 - len(each.hidden_rows) for each in stresses if not each.is_out_of_reach)


def _own_elements(constraint: Constraint) -> set[int]:
    return {ref.geo for ref in constraint.refs if ref.geo >= 0}


def with_value(edit: Edit, solved: SketchAnalysis, number: int, *, as_drawn: bool = False) -> Edit:
    """The edit with what its reference dimension, ``number`` in a solved sketch, will read."""
    if edit.action != "reference" or edit.add:
        return edit
    dimension = replace(solved.system.sketch.constraints[number - 1], active=True)
    return edit._replace(value=measured(excerpt(solved, [dimension], as_drawn=as_drawn), 1))
