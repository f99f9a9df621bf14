"""Ranked alternatives for each dependent set, and one repair for the whole sketch.

Dependencies that agree are ended at once, by a basis of the equations. Conflicts, and whatever no
basis ends, are mended in rounds: edit a copy, and diagnose it anew until it is sound.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from ...dependence.dependent_sets import DependentSet, dependent_sets
from ...sketch.kinds import record
from ...sketch.model import Constraint
from ...sketch.system import SketchAnalysis
from ...trials import (
    Edit,
    Trial,
    try_edit,
)
from ..report import Repair
from ..words.wording import Wording
from .alternatives import MOST_ALTERNATIVES, MOST_TRIED, Planner, is_singular
from .checking import with_reading
from .first_order import FirstOrder
from .fitting_values import at_drawn_value
from .selection import LARGE_SHARE
from .steps import RepairStep, edit_of, worded_repair
from .substitutes import implied_relations, restatements
from .weakening import last_resorts, removal

#: The bounds on the rounds of a whole repair, each of which diagnoses a copy of the sketch.
_MOST_ROUNDS = 12
_LEAST_ROUNDS = 4
#: Between those bounds, the copies may hold this many constraints in all.
_BUDGET = 10_000


@dataclass(frozen=True)
class RepairPlan:
    """The checked repairs of a sketch's dependent sets."""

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
    """The checked repairs of each dependent set, and one repair that ends them all.

    ``best_only`` spares a conflict's other alternatives, each of which may cost a solve.
    """
    if not sets:
        return RepairPlan()
    planner = Planner(analysis, sets)
    found = [_alternatives(planner, dependent, best_only) for dependent in sets]
    whole = _whole_repair(planner, found)
    if whole and len(sets) == 1 and _beats(whole, found[0]):
        found = [[whole, *found[0][:MOST_ALTERNATIVES]]]
    return RepairPlan(
        tuple(
            tuple(worded_repair(words, steps) for steps in _with_deletion(each)) for each in found
        ),
        worded_repair(words, whole) if whole else None,
    )


def _alternatives(
    planner: Planner, dependent: DependentSet, best_only: bool
) -> list[list[RepairStep]]:
    """A set's alternatives. With ``best_only``, just a conflict's first if that moves nothing."""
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
    intent, first_order = planner.intent, planner.first_order
    for dependent in (*filter(is_singular, sets), *planner.unlisted_singularities()):
        steps = islice(restatements(intent, first_order, dependent), MOST_TRIED)
        restated = (
            e.added for e in steps if first_order.brings_hidden_rows([e], dependent.stresses)
        )
        implied += next(restated, ()) or implied_relations(first_order, dependent)
    return implied


def _beats(whole: list[RepairStep], alternatives: list[list[RepairStep]]) -> bool:
    """Whether to prefer the whole repair: a set has none of its own, or only its best moves."""
    return not alternatives or (alternatives[0][0].moves > 0 and not whole[0].moves)


def _with_deletion(alternatives: list[list[RepairStep]]) -> list[list[RepairStep]]:
    """The alternatives, with the deletion of a dimension after the best that makes a reference."""
    for index, (step, *more) in enumerate(alternatives, 1):
        if step.action == "reference" and not more:
            deletion = step._replace(
                edit=Edit(remove=set(step.numbers), add=step.edit.add), reads=None
            )
            return [*alternatives[:index], [deletion], *alternatives[index:]]
    return alternatives


def _whole_repair(
    planner: Planner, alternatives: list[list[list[RepairStep]]]
) -> list[RepairStep] | None:
    """The steps that leave no dependency, by the cheapest method that works. None if none does."""
    if planner.is_one_set and alternatives[0] and not alternatives[0][0][0].moves:
        return alternatives[0][0]
    if planner.to_take_back and (steps := _from_the_drawing(planner)):
        return steps
    if planner.sets[0].kind != "conflicting" and (steps := planner.all_at_once(alternatives)):
        return steps
    first = _round(planner, alternatives)
    return _finished(planner.analysis, first) if first else None


def _from_the_drawing(planner: Planner) -> list[RepairStep] | None:
    """The whole repair that takes back what the drawing breaks, and then mends what is left."""
    before, numbers = planner.analysis, sorted(planner.to_take_back)
    steps = [removal(planner.intent, number) for number in numbers]
    trial = try_edit(before, edit_of(steps), most_conflicts=None)
    if trial is None:
        return None
    dimensions = [
        n for n in numbers if record(planner.intent.sketch.constraints[n - 1]).is_dimension
    ]
    if dimensions and (needed := _needed_at_drawn_values(trial.after, dimensions)):
        return _finished(before, _followed_by(steps, needed))
    return _finished(before, steps, trial)


def _finished(
    before: SketchAnalysis, steps: list[RepairStep], trial: Trial | None = None
) -> list[RepairStep] | None:
    """The steps, and the further ones that leave no dependency. ``trial`` is theirs, if known."""
    count = len(before.system.sketch.constraints)
    for _ in range(max(_LEAST_ROUNDS, min(_BUDGET // count, _MOST_ROUNDS))):
        trial = trial or try_edit(before, edit_of(steps), most_conflicts=None)
        if trial is None:
            return None
        sets = dependent_sets(trial.after)
        if not sets:
            steps = [step._replace(frees=trial.freed > 0, moves=trial.moves) for step in steps]
            return [with_reading(step, trial.after, step.numbers[0]) for step in steps]
        planner = Planner(trial.after, sets, last_editable=count)
        best = [planner.alternatives(dependent, most=1) for dependent in sets]
        later = None if sets[0].kind == "conflicting" else planner.all_at_once(best)
        later = later or _round(planner, best)
        if not later:
            return None
        steps, trial = _followed_by(steps, later), None
    return None


def _followed_by(steps: list[RepairStep], later: list[RepairStep]) -> list[RepairStep]:
    """Both lists as one. A later step on a constraint takes the place of an earlier one."""
    numbers = {number for step in later for number in step.numbers}
    return [*(step for step in steps if numbers.isdisjoint(step.numbers)), *later]


def _round(planner: Planner, alternatives: list[list[list[RepairStep]]]) -> list[RepairStep]:
    """The steps of one round: the best alternative of each set that no earlier one touches."""
    sets = planner.sets
    offers = [(each, found[0]) for each, found in zip(sets, alternatives, strict=True) if found]
    if sets[0].kind == "conflicting":
        offers = [offer for offer in offers if offer[0].kind == "conflicting"]
    # A costly step waits, since the others may end its set as well.
    constraints = planner.intent.sketch.constraints
    cheap = [offer for offer in offers if not any(e.is_costly(constraints) for e in offer[1])]
    taken: list[RepairStep] = []
    edited: set[int] = set()
    for dependent, steps in cheap or offers:
        needed = (number for step in steps for number in step.numbers + step.using)
        if edited.isdisjoint(dependent.constraints) and edited.isdisjoint(needed):
            taken += steps
            edited.update(number for step in steps for number in step.numbers)
    return taken or _unchecked_last_resort(planner, sets[0])


def _unchecked_last_resort(planner: Planner, dependent: DependentSet) -> list[RepairStep]:
    """A set's first last resort. It may not end the set alone, which the next round shows."""
    for step in last_resorts(planner.intent, dependent.constraints, planner.unmet):
        return planner.blaming_expressions([step], dependent)
    return []


def _needed_at_drawn_values(rest: SketchAnalysis, numbers: Iterable[int]) -> list[RepairStep]:
    """The steps that bring back, at their drawn values, the dimensions that take a freedom.

    ``rest`` is the analysis of the sketch without the dimensions ``numbers``.
    """
    first_order = FirstOrder(rest)
    echelon = rest.echelon.fork()
    steps = []
    for number in sorted(numbers):
        dimension = at_drawn_value(rest, number)
        rows = first_order.rows(dimension) if dimension else []
        if dimension and len(rows) == 1 and echelon.add(rows[0], LARGE_SHARE):
            steps.append(RepairStep(Edit(set_value={number: dimension.value})))
    return steps
