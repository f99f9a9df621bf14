"""Ranked alternatives for each dependent set, and one repair for the whole sketch."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from ...dependence.dependent_sets import DependentSet
from ...sketch.model import Constraint
from ...sketch.system import SketchAnalysis
from ..report import Repair
from ..words.wording import Wording
from .alternatives import MOST_ALTERNATIVES, MOST_TRIALS, Planner, is_singular
from .edits import Edit, as_repair
from .singularities import implied_relations, restatements
from .whole import whole_repair


@dataclass(frozen=True)
class RepairPlan:
    #: For each dependent set, best first.
    alternatives: tuple[tuple[Repair, ...], ...] = ()
    #: None where nothing needs mending, or something cannot be mended.
    whole: Repair | None = None


def plan_repairs(
    words: Wording,
    analysis: SketchAnalysis,
    sets: Sequence[DependentSet],
    *,
    best_only: bool = False,
) -> RepairPlan:
    """``best_only`` spares a conflict's other alternatives, each of which may cost a solve."""
    if not sets:
        return RepairPlan()
    planner = Planner(analysis, sets)
    found = [_alternatives(planner, dependent, best_only) for dependent in sets]
    whole = whole_repair(planner, found)
    if whole and len(sets) == 1 and _beats(whole, found[0]):
        found = [[whole, *found[0][:MOST_ALTERNATIVES]]]
    return RepairPlan(
        tuple(tuple(as_repair(words, edits) for edits in _with_deletion(each)) for each in found),
        as_repair(words, whole) if whole else None,
    )


def _alternatives(planner: Planner, dependent: DependentSet, best_only: bool) -> list[list[Edit]]:
    if best_only and dependent.kind == "conflicting":
        first = planner.alternatives(dependent, most=1)
        # Only a repair that moves the geometry can be beaten by a later one.
        if first and not first[0][0].moves:
            return first
    return planner.alternatives(dependent)


def implied_by_singularities(
    analysis: SketchAnalysis, sets: Sequence[DependentSet]
) -> list[Constraint]:
    """Constraints that say at first order what the singular sets force, where there are any."""
    planner, implied = Planner(analysis, sets), list[Constraint]()
    intent, trial = planner.intent, planner.trial
    for dependent in (*filter(is_singular, sets), *planner.unlisted_singularities()):
        edits = islice(restatements(intent, trial, dependent), MOST_TRIALS)
        restated = (e.add for e in edits if trial.brings_hidden_rows([e], dependent.stresses))
        implied += next(restated, ()) or implied_relations(trial, dependent)
    return implied


def _beats(whole: list[Edit], alternatives: list[list[Edit]]) -> bool:
    return not alternatives or (alternatives[0][0].moves > 0 and not whole[0].moves)


def _with_deletion(alternatives: list[list[Edit]]) -> list[list[Edit]]:
    """After the best reference dimension, offer to delete that dimension instead."""
    for index, (edit, *more) in enumerate(alternatives, 1):
        if edit.action == "reference" and not more:
            deletion = edit._replace(action="remove", value=None)
            return [*alternatives[:index], [deletion], *alternatives[index:]]
    return alternatives
