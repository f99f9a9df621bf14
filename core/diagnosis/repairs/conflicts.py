"""Check repairs of conflicts. They move the geometry, so the copy has to be solved."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from ...sketch.model import DIMENSIONS, Constraint, Sketch
from ..analysis import Analysis
from ..verdicts import Stress
from .edits import Edit
from .excerpts import analysed, excerpt
from .intent import JOINT, Intent
from .reach import measured, value_in_reach
from .trial import Trial
from .weakening import removal

#: Copies for alternatives may hold this many constraints in all, or twice the sketch's.
_ALLOWANCE = 2000
#: Solving the smallest copy costs as much as this many constraints.
_LEAST_COST = 50


class Conflicts:
    def __init__(self, intent: Intent, trial: Trial) -> None:
        self._intent, self._trial, self._analysis = intent, trial, trial.analysis
        self._allowance = max(_ALLOWANCE, 2 * len(intent.sketch.constraints))

    def values_in_reach(self, numbers: list[int]) -> Iterator[list[Edit]]:
        """Where the equations are independent but cannot be met: the nearest value that can."""
        constraints = self._intent.sketch.constraints
        for number in [n for n in numbers if constraints[n - 1].kind in DIMENSIONS][:3]:
            part = self._connected_to([number])
            if self._afford(len(part)):
                copy = excerpt(self._analysis, (constraints[each - 1] for each in part))
                value = value_in_reach(copy, part.index(number) + 1)
                if value is not None:
                    yield [Edit("set", (number,), value=value)]

    def removals(self, numbers: list[int]) -> Iterator[list[Edit]]:
        """The last resort: give up all of a constraint, first the one that the drawing breaks."""
        rows_of, released = self._analysis.system.rows_of, self._analysis.placement.released
        light = [number for number in numbers if self._intent.weight(number) < JOINT]
        for number in sorted(light, key=lambda n: released.keys().isdisjoint(rows_of[n])):
            yield [removal(self._intent, number)._replace(frees=True)]

    def checked(
        self, edits: list[Edit], stresses: Collection[Stress], *, is_whole: bool = False
    ) -> list[Edit] | None:
        """The edits, with the values of new references, if they end the stresses and make none."""
        analysis = self._analysis
        numbers = [number for edit in edits for number in edit.numbers]
        if len(set(numbers)) < len(numbers):
            return None
        if self._leaves_position_solved(edits, stresses):
            return [_with_value(edit, analysis, edit.numbers[0]) for edit in edits]

        part = self._connected_to(numbers)
        if not (is_whole or self._afford(len(part))):
            return None
        after = analysed(self._copy(part, edits))
        if after is None:
            return None
        members = set(part)
        before = [
            s for s in analysis.stresses if not members.isdisjoint(analysis.constraints_of(s))
        ]
        if is_whole and len(before) < len(stresses):
            return None
        for kinds in ({"conflicting"}, {"conflicting", "redundant", "singular"}):
            allowed = sum(s.kind in kinds for s in before) - sum(s.kind in kinds for s in stresses)
            if sum(stress.kind in kinds for stress in after.stresses) > allowed:
                return None
        return [_with_value(edit, after, part.index(edit.numbers[0]) + 1) for edit in edits]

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

    def _afford(self, constraints: int) -> bool:
        self._allowance -= max(constraints, _LEAST_COST)
        return self._allowance >= 0

    def _copy(self, part: list[int], edits: list[Edit]) -> Sketch:
        """The part after the edits. What they take away is deactivated, and keeps its place."""
        constraints = {number: self._intent.sketch.constraints[number - 1] for number in part}
        for edit in edits:
            for number in edit.numbers:
                if edit.action == "set" and edit.value is not None:
                    constraints[number] = replace(constraints[number], value=edit.value)
                else:
                    constraints[number] = replace(constraints[number], active=False)
        added = (each for edit in edits for each in edit.add)
        return excerpt(self._analysis, (*constraints.values(), *added))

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


def _own_elements(constraint: Constraint) -> set[int]:
    return {ref.geo for ref in constraint.refs if ref.geo >= 0}


def _with_value(edit: Edit, solved: Analysis, number: int) -> Edit:
    """The edit with what its reference dimension, ``number`` in a solved sketch, will read."""
    if edit.action != "reference" or edit.add:
        return edit
    dimension = replace(solved.system.sketch.constraints[number - 1], active=True)
    return edit._replace(value=measured(excerpt(solved, [dimension]), 1))
