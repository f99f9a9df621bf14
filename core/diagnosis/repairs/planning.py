"""Ranked alternatives for each dependent set, and one repair for the whole sketch."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice

from ...sketch.model import Constraint
from ..analysis import Analysis
from ..dependent_sets import DependentSet
from ..report import Repair
from ..verdicts import Stress
from ..wording import Wording
from .basis import FAINT, FIRM, Selection, lightest_first
from .conflicts import Conflicts
from .edits import Edit, as_repair
from .intent import JOINT, Intent
from .singularities import implied_relations, restatements
from .stand_ins import StandIn, stand_ins
from .trial import Trial
from .weakening import removal

_MOST_ALTERNATIVES = 3
#: Each trial costs as much as the set is large, so a set gets only so many.
_MOST_TRIALS = 8


@dataclass(frozen=True)
class Plan:
    #: For each dependent set, best first.
    alternatives: tuple[tuple[Repair, ...], ...] = ()
    #: None where nothing needs mending, or something cannot be mended.
    whole: Repair | None = None


def plan_repairs(words: Wording, analysis: Analysis, sets: Sequence[DependentSet]) -> Plan:
    if not sets:
        return Plan()
    planner = _Planner(analysis)
    found = [planner.alternatives(dependent) for dependent in sets]
    whole = planner.whole(sets, found)
    return Plan(
        tuple(tuple(as_repair(words, edits) for edits in _with_deletion(each)) for each in found),
        as_repair(words, whole) if whole else None,
    )


def implied_by_singularities(analysis: Analysis, sets: Sequence[DependentSet]) -> list[Constraint]:
    """Constraints that say at first order what the singular sets force, where there are any."""
    planner, implied = _Planner(analysis), list[Constraint]()
    intent, trial = planner.intent, planner.trial
    for dependent in (*filter(_is_singular, sets), *planner.unlisted_singularities(sets)):
        edits = islice(restatements(intent, trial, dependent), _MOST_TRIALS)
        restated = (e.add for e in edits if trial.brings_hidden_rows([e], dependent.stresses))
        implied += next(restated, ()) or implied_relations(trial, dependent)
    return implied


def _with_deletion(alternatives: list[list[Edit]]) -> list[list[Edit]]:
    """After the best reference dimension, offer to delete that dimension instead."""
    for index, (edit, *more) in enumerate(alternatives, 1):
        if edit.action == "reference" and not more:
            deletion = edit._replace(action="remove", value=None)
            return [*alternatives[:index], [deletion], *alternatives[index:]]
    return alternatives


class _Planner:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.intent, self.trial = Intent(analysis.system.sketch), Trial(analysis)
        self.conflicts = Conflicts(self.intent, self.trial)
        #: The stand-ins that alternatives have needed, which the whole repair needs as well.
        self.stand_ins: list[StandIn] = []

    def alternatives(self, dependent: DependentSet) -> list[list[Edit]]:
        numbers, stresses = self._ranked(dependent.constraints), dependent.stresses
        if dependent.kind == "conflicting":
            is_out_of_reach = any(stress.is_out_of_reach for stress in stresses)
            proposals = (
                self.conflicts.values_in_reach(numbers, stresses)
                if is_out_of_reach
                else self._weakenings(stresses, numbers)
            )
            check = partial(self.conflicts.checked, stresses=stresses)
            found = _best(proposals, check)
            found[:0] = self.conflicts.taking_back(numbers, stresses, found)
            return found or self.conflicts.last_resort(numbers, stresses)
        if _is_singular(dependent):
            return self._for_singularity(dependent, numbers)

        def checked(edits: list[Edit]) -> list[Edit] | None:
            is_sound = self.trial.ends(edits, stresses)
            is_sound = is_sound and self.trial.spares_singularities(edits, stresses)
            return edits if is_sound and self.conflicts.can_be_solved(edits) else None

        if found := _best(self._weakenings(stresses, numbers), checked):
            return found
        for stand_in in islice(stand_ins(self.trial, numbers), _MOST_TRIALS):
            edits = self._lightest(stresses, [stand_in])
            if edits and checked(edits):
                self.stand_ins.append(stand_in)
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
                if trials == _MOST_TRIALS or (lightest is not None and lightest < JOINT <= weight):
                    return
                if selection.weaken(number, least):
                    if selection.complete(numbers):
                        lightest = weight if lightest is None else lightest
                        yield selection.edits
                    selection, trials = Selection(self.intent, self.trial, stresses), trials + 1
            if lightest is not None:
                return

    def _for_singularity(self, dependent: DependentSet, numbers: list[int]) -> list[list[Edit]]:
        stresses = dependent.stresses

        def checked(edits: list[Edit]) -> list[Edit] | None:
            selection = Selection(self.intent, self.trial, stresses)
            is_complete = all(map(selection.take, edits)) and selection.complete(numbers)
            is_sound = is_complete and self.trial.ends(selection.edits, stresses)
            is_sound = is_sound and self.conflicts.can_be_solved(selection.edits)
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
        return _best(trades, checked)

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
            any(selection.take(edits[0]._replace(value=None)) for edits in choices)
        members = {number for each in stresses for number in self.analysis.constraints_of(each)}
        if not selection.complete(self._ranked(members)):
            return None
        return [swaps.get(edit, edit) for edit in selection.edits]

    def whole(
        self, sets: Sequence[DependentSet], alternatives: list[list[list[Edit]]]
    ) -> list[Edit] | None:
        stresses = [each for each in self.analysis.stresses if self.analysis.constraints_of(each)]
        if len(sets) == 1 and len(sets[0].stresses) == len(stresses):
            return alternatives[0][0] if alternatives[0] else None

        # Only the edits of these alternatives are known to be solvable, or to bring hidden rows.
        openings = [
            [edits for edits in choices if not _goes_beyond_stresses(edits)]
            for dependent, choices in zip(sets, alternatives, strict=True)
            if dependent.kind == "conflicting" or _is_singular(dependent)
        ]
        openings += map(self.alternatives, self.unlisted_singularities(sets))
        if sets[0].kind != "conflicting":
            edits = self._lightest(stresses, self.stand_ins, openings)
            if not edits or not self.trial.ends(edits, stresses):
                return None
            return edits if self.conflicts.can_be_solved(edits, is_whole=True) else None

        beyond = [each[0] for each in alternatives if each and _goes_beyond_stresses(each[0])]
        unmet = self.analysis.system.constraints_of(self.analysis.placement.released)
        broken = [[removal(self.intent, n)._replace(frees=True)] for n in self._ranked(unmet)]
        for forced in dict.fromkeys(tuple(chain(*each)) for each in ([], beyond, broken)):
            by_number = {edit.numbers[0]: edit for edit in forced}
            rest = [
                each
                for each in stresses
                if not each.is_out_of_reach
                and self.analysis.constraints_of(each).isdisjoint(by_number)
            ]
            edits = self._lightest(rest, self.stand_ins, openings)
            edits = [] if edits is None else [*edits, *by_number.values()]
            if edits and (checked := self.conflicts.checked(edits, stresses, is_whole=True)):
                return checked
        return None

    def unlisted_singularities(self, sets: Sequence[DependentSet]) -> Iterator[DependentSet]:
        """The report leaves out a set that contains another, yet it needs an edit of its own."""
        listed = {id(stress) for dependent in sets for stress in dependent.stresses}
        for stress in self.analysis.stresses:
            if stress.hidden_rows and id(stress) not in listed:
                members = sorted(self.analysis.constraints_of(stress))
                yield DependentSet("singular", tuple(members), (stress,))


def _goes_beyond_stresses(edits: list[Edit]) -> bool:
    return any(edit.frees or edit.action == "set" for edit in edits)


def _is_singular(dependent: DependentSet) -> bool:
    return any(stress.hidden_rows for stress in dependent.stresses)


def _best(
    proposals: Iterable[list[Edit]],
    check: Callable[[list[Edit]], list[Edit] | None],
    most: int = _MOST_ALTERNATIVES,
) -> list[list[Edit]]:
    found: dict[frozenset[Edit], list[Edit]] = {}
    for edits in filter(None, map(check, islice(proposals, _MOST_TRIALS))):
        found.setdefault(frozenset(edits), edits)
        if len(found) == most:
            break
    return list(found.values())
