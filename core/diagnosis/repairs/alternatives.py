"""Ranked alternatives for a dependent set, and the edits that end all sets which agree."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import islice

from ...dependence.dependent_sets import DependentSet
from ...dependence.verdicts import Stress
from ...sketch.system import SketchAnalysis
from .conflicts import Conflicts, with_value
from .drift import movement, unmet_constraints
from .edits import Edit
from .intent import JOINT, Intent
from .last_resorts import last_resorts
from .selection import FAINT, FIRM, Selection, lightest_first
from .singularities import implied_relations, restatements
from .stand_ins import StandIn, stand_ins
from .taking_back import at_drawn_value, culprits
from .trial import Trial
from .weakening import removal

MOST_ALTERNATIVES = 3
#: Each trial costs as much as the set is large, so a set gets only so many.
MOST_TRIALS = 8


class Planner:
    def __init__(self, analysis: SketchAnalysis, sets: Sequence[DependentSet]) -> None:
        self.analysis = analysis
        self.sets = sets
        self.intent = Intent(analysis.system.sketch)
        self.trial = Trial(analysis)
        self._conflicts = Conflicts(self.intent, self.trial)
        #: The stand-ins that alternatives have needed, which the whole repair needs as well.
        self._stand_ins: list[StandIn] = []

    @cached_property
    def unmet(self) -> frozenset[int]:
        """The constraints that the drawing breaks."""
        return unmet_constraints(self.analysis.system) | self._released

    @cached_property
    def culprits(self) -> frozenset[int]:
        if not self.unmet:
            return frozenset()
        return culprits(self.intent, self.analysis, self.sets, self.unmet)

    @property
    def is_one_set(self) -> bool:
        return len(self.sets) == 1 and len(self.sets[0].stresses) == len(self._stresses)

    @cached_property
    def _released(self) -> frozenset[int]:
        return self.analysis.system.constraints_of(self.analysis.placement.released)

    @cached_property
    def _stresses(self) -> list[Stress]:
        return [each for each in self.analysis.stresses if self.analysis.constraints_of(each)]

    @cached_property
    def _movement(self) -> float:
        return movement(self.analysis.system, self.analysis.position)

    def alternatives(
        self, dependent: DependentSet, most: int = MOST_ALTERNATIVES
    ) -> list[list[Edit]]:
        """Best first. Taking back what the drawing breaks comes on top of ``most`` others."""
        back = self._taking_back(dependent)
        found = [back] if back else []
        if not back or most > 1:
            others = self._weakened(dependent, most)
            found += (edits for edits in others if not back or _gist(edits) != _gist(back))
        found.sort(key=lambda edits: edits[0].moves > 0)
        found = found or self._last_resort(dependent)
        if dependent.kind != "conflicting":
            return found
        return [self.blaming_expressions(edits, dependent) for edits in found]

    def blaming_expressions(self, edits: list[Edit], dependent: DependentSet) -> list[Edit]:
        """Where a sound constraint gives way to the value of an expression, the edit says so."""
        constraints = self.intent.sketch.constraints
        unmet = self.unmet.intersection(dependent.constraints)
        causes = tuple(number for number in sorted(unmet) if constraints[number - 1].expression)
        return [
            edit._replace(suits=causes) if unmet.isdisjoint(edit.numbers) else edit
            for edit in edits
        ]

    def _with_movement(self, edits: list[Edit]) -> list[Edit]:
        """For edits after which the sketch is solved where it was diagnosed."""
        is_still = self.unmet <= self._released and not any(edit.add for edit in edits)
        moves = 0.0 if is_still else self._movement
        return [edit._replace(moves=moves) for edit in edits]

    def _weakened(self, dependent: DependentSet, most: int) -> list[list[Edit]]:
        numbers = self._ranked(dependent.constraints)
        if dependent.kind == "conflicting":
            return self._for_conflict(dependent.stresses, numbers, most)
        if is_singular(dependent):
            found = self._for_singularity(dependent, numbers, most)
        else:
            found = self._for_redundancy(dependent.stresses, numbers, most)
        return [self._with_movement(edits) for edits in found]

    def _for_conflict(
        self, stresses: Sequence[Stress], numbers: list[int], most: int
    ) -> list[list[Edit]]:
        if any(stress.is_out_of_reach for stress in stresses):
            proposals = self._conflicts.values_in_reach(numbers, stresses)
        else:
            proposals = self._weakenings(stresses, numbers)
        return _best(proposals, partial(self._conflicts.checked, stresses=stresses), most)

    def _taking_back(self, dependent: DependentSet) -> list[Edit] | None:
        numbers = sorted(self.culprits.intersection(dependent.constraints), reverse=True)
        if not numbers:
            return None
        stresses = dependent.stresses
        shown = [each for each in self._stresses if not each.is_out_of_reach]
        selection = Selection(self.intent, self.trial, shown)
        removals = [removal(self.intent, number) for number in numbers]
        removals = [edit._replace(frees=not selection.take(edit, FAINT)) for edit in removals]
        edits = [self._reset(edit) if edit.frees else edit for edit in removals]
        if edits != removals and (checked := self._conflicts.checked(edits, stresses)):
            return checked
        staying = self.unmet.difference(numbers)
        is_still = staying <= self._released
        is_ended = staying.isdisjoint(dependent.constraints)
        if not (is_still and is_ended):
            checked = self._conflicts.checked(removals, stresses, is_urgent=True)
            if checked or not is_ended:
                return checked
        # The drawing meets all that stays of the set, and fewer equations bring no dependency.
        moves = 0.0 if is_still else self._movement
        return [
            with_value(edit._replace(moves=moves), self.analysis, edit.numbers[0], as_drawn=True)
            for edit in removals
        ]

    def _reset(self, edit: Edit) -> Edit:
        """In place of a removal, the value that is drawn, where there is one."""
        dimension = at_drawn_value(self.analysis, edit.numbers[0])
        return Edit("set", edit.numbers, value=dimension.value) if dimension else edit

    def _last_resort(self, dependent: DependentSet) -> list[list[Edit]]:
        edits = last_resorts(self.intent, dependent.constraints, self.unmet)
        for index, edit in enumerate(islice(edits, MOST_TRIALS)):
            if checked := self._conflicts.checked([edit], dependent.stresses, is_urgent=not index):
                return [checked]
        return []

    def _for_redundancy(
        self, stresses: Sequence[Stress], numbers: list[int], most: int
    ) -> list[list[Edit]]:
        def checked(edits: list[Edit]) -> list[Edit] | None:
            is_sound = self.trial.ends(edits, stresses)
            is_sound = is_sound and self.trial.spares_singularities(edits, stresses)
            return edits if is_sound and self._conflicts.can_be_solved(edits) else None

        if found := _best(self._weakenings(stresses, numbers), checked, most):
            return found
        for stand_in in islice(stand_ins(self.trial, numbers), MOST_TRIALS):
            edits = self._lightest(stresses, [stand_in])
            if edits and checked(edits):
                self._stand_ins.append(stand_in)
                return [edits]
        return []

    def _ranked(self, numbers: Iterable[int]) -> list[int]:
        return lightest_first(self.intent, self.trial, numbers)

    def _weakenings(self, stresses: Sequence[Stress], numbers: list[int]) -> Iterator[list[Edit]]:
        """For each constraint in turn, the lightest edits that start by weakening it."""
        selection, trials, lightest = Selection(self.intent, self.trial, stresses), 0, None
        for least in (FIRM, FAINT):
            for number in numbers:
                weight = self.intent.weight(number)
                # Joints are offered only where nothing else will do.
                if trials == MOST_TRIALS or (lightest is not None and lightest < JOINT <= weight):
                    return
                if selection.weaken(number, least):
                    if selection.complete(numbers):
                        lightest = weight if lightest is None else lightest
                        yield selection.edits
                    selection, trials = Selection(self.intent, self.trial, stresses), trials + 1
            if lightest is not None:
                return

    def _for_singularity(
        self, dependent: DependentSet, numbers: list[int], most: int
    ) -> list[list[Edit]]:
        stresses = dependent.stresses

        def checked(edits: list[Edit]) -> list[Edit] | None:
            selection = Selection(self.intent, self.trial, stresses)
            is_complete = all(map(selection.take, edits)) and selection.complete(numbers)
            is_sound = is_complete and self.trial.ends(selection.edits, stresses)
            is_sound = is_sound and self._conflicts.can_be_solved(selection.edits)
            return selection.edits if is_sound else None

        restated = ([edit] for edit in restatements(self.intent, self.trial, dependent))
        if found := _best(restated, checked, 1):
            return found
        if not (relations := implied_relations(self.trial, dependent)):
            return []
        trades = (
            [removal(self.intent, number)._replace(add=relations, is_elsewhere=True)]
            for number in numbers
            if self.intent.weight(number) < JOINT
            and len(self.analysis.system.rows_of[number]) <= len(stresses)
            and not self.trial.is_in_other_singularity(number, stresses)
        )
        return _best(trades, checked, most)

    def _lightest(
        self,
        stresses: Sequence[Stress],
        added: Sequence[StandIn],
        openings: Iterable[list[list[Edit]]] = (),
    ) -> list[Edit] | None:
        """The lightest edits that end all the stresses, with one edit of each opening first."""
        stresses = [*stresses, *(stress for stand_in in added for stress in stand_in.stresses)]
        selection = Selection(self.intent, self.trial, stresses)
        # With its stand-in there, all of the old symmetry is implied.
        swaps = {Edit("remove", each.edit.numbers): each.edit for each in added}
        if not all(map(selection.take, swaps)):
            return None
        for choices in openings:
            any(selection.take(edits[0]._replace(moves=0.0)) for edits in choices)
        members = {number for each in stresses for number in self.analysis.constraints_of(each)}
        if not selection.complete(self._ranked(members)):
            return None
        return [swaps.get(edit, edit) for edit in selection.edits]

    def all_at_once(self, alternatives: list[list[list[Edit]]]) -> list[Edit] | None:
        """The edits that end all dependencies of a sketch without conflicts."""
        if self.is_one_set:
            return alternatives[0][0] if alternatives[0] else None
        # Only the edits of these alternatives are known to bring the hidden rows.
        pairs = zip(self.sets, alternatives, strict=True)
        openings = [choices for dependent, choices in pairs if is_singular(dependent)]
        openings += map(self.alternatives, self.unlisted_singularities())
        constraints = self.intent.sketch.constraints
        if any(edits[0].is_costly(constraints) for choices in openings for edits in choices):
            return None
        edits = self._lightest(self._stresses, self._stand_ins, openings)
        if not edits or not self.trial.ends(edits, self._stresses):
            return None
        is_solved = self._conflicts.can_be_solved(edits, is_whole=True)
        return self._with_movement(edits) if is_solved else None

    def unlisted_singularities(self) -> Iterator[DependentSet]:
        """The report leaves out a set that contains another, yet it needs an edit of its own."""
        listed = {id(stress) for dependent in self.sets for stress in dependent.stresses}
        for stress in self.analysis.stresses:
            if stress.hidden_rows and id(stress) not in listed:
                members = sorted(self.analysis.constraints_of(stress))
                yield DependentSet("singular", tuple(members), (stress,))


def is_singular(dependent: DependentSet) -> bool:
    return any(stress.hidden_rows for stress in dependent.stresses)


def _gist(edits: list[Edit]) -> frozenset[object]:
    """What tells one alternative from another."""
    return frozenset(
        (edit.action, edit.numbers, edit.add, edit.action == "set" and round(edit.value or 0.0, 6))
        for edit in edits
    )


def _best(
    proposals: Iterable[list[Edit]], check: Callable[[list[Edit]], list[Edit] | None], most: int
) -> list[list[Edit]]:
    found: dict[frozenset[object], list[Edit]] = {}
    for edits in filter(None, map(check, islice(proposals, MOST_TRIALS))):
        found.setdefault(_gist(edits), edits)
        if len(found) == most:
            break
    return list(found.values())
