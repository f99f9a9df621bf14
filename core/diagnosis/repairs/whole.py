"""One repair for the whole sketch.

Dependencies that agree are ended at once, by a basis of the equations. Conflicts, and whatever no
basis ends, are mended in rounds: edit a copy, and diagnose it anew until it is sound.
"""

from collections.abc import Sequence

from ...dependence.dependent_sets import DependentSet, dependent_sets
from ...sketch.kinds import record
from ...sketch.system import SketchAnalysis
from .alternatives import Planner
from .conflicts import with_value
from .draft import Draft
from .drift import movement
from .edits import Edit
from .excerpts import analysed
from .last_resorts import last_resorts
from .taking_back import resettings
from .weakening import removal

_MOST_ROUNDS = 12
_LEAST_ROUNDS = 4
#: Between those bounds, the copies may hold this many constraints in all.
_ALLOWANCE = 10_000


def whole_repair(planner: Planner, alternatives: list[list[list[Edit]]]) -> list[Edit] | None:
    draft = Draft(planner.intent.sketch)
    if planner.is_one_set and alternatives[0] and not alternatives[0][0][0].moves:
        return alternatives[0][0]
    if planner.culprits and (edits := _from_the_drawing(planner, draft)):
        return edits
    if planner.sets[0].kind != "conflicting" and (edits := planner.all_at_once(alternatives)):
        return edits
    first = _round(planner, alternatives)
    return _finished(planner.analysis, draft.with_edits(first)) if first else None


def _from_the_drawing(planner: Planner, draft: Draft) -> list[Edit] | None:
    """Take back what the drawing breaks, and mend what is left."""
    draft = draft.with_edits(removal(planner.intent, n) for n in sorted(planner.culprits))
    rest = _diagnosed(draft)
    if rest is None:
        return None
    constraints = draft.original.constraints
    dimensions = [n for n in planner.culprits if record(constraints[n - 1]).is_dimension]
    if dimensions and (needed := resettings(rest, dimensions)):
        return _finished(planner.analysis, draft.with_edits(needed))
    return _finished(planner.analysis, draft, rest)


def _finished(
    before: SketchAnalysis, draft: Draft, now: SketchAnalysis | None = None
) -> list[Edit] | None:
    """The draft's edits, and those that it takes to leave no dependency."""
    affordable = _ALLOWANCE // len(draft.original.constraints)
    for _ in range(max(_LEAST_ROUNDS, min(affordable, _MOST_ROUNDS))):
        now = now or _diagnosed(draft)
        if now is None:
            return None
        sets = dependent_sets(now)
        if not sets:
            return _with_consequences(draft.edits, before, now)
        planner = Planner(now, sets)
        best = [planner.alternatives(dependent, most=1) for dependent in sets]
        edits = None if sets[0].kind == "conflicting" else planner.all_at_once(best)
        edits = edits or _round(planner, best)
        if not edits:
            return None
        draft = draft.with_edits(edits)
        now = None
    return None


def _diagnosed(draft: Draft) -> SketchAnalysis | None:
    return analysed(draft.sketch(), most_conflicts=None)


def _round(planner: Planner, alternatives: list[list[list[Edit]]]) -> list[Edit]:
    """The best edits for the sets that other edits of the round leave as they are."""
    sets = planner.sets
    offers = [(each, found[0]) for each, found in zip(sets, alternatives, strict=True) if found]
    if sets[0].kind == "conflicting":
        offers = [offer for offer in offers if offer[0].kind == "conflicting"]
    # A costly edit waits, since the others may end its set as well.
    constraints = planner.intent.sketch.constraints
    cheap = [offer for offer in offers if not any(e.is_costly(constraints) for e in offer[1])]
    taken: list[Edit] = []
    edited: set[int] = set()
    for dependent, edits in cheap or offers:
        needed = (number for edit in edits for number in edit.numbers + edit.using)
        if edited.isdisjoint(dependent.constraints) and edited.isdisjoint(needed):
            taken += edits
            edited.update(number for edit in edits for number in edit.numbers)
    return taken or _unchecked(planner, sets[0])


def _unchecked(planner: Planner, dependent: DependentSet) -> list[Edit]:
    """An edit that does not end a set on its own may yet be a step. The next round shows."""
    for edit in last_resorts(planner.intent, dependent.constraints, planner.unmet):
        return planner.blaming_expressions([edit], dependent)
    return []


def _with_consequences(
    edits: Sequence[Edit], before: SketchAnalysis, after: SketchAnalysis
) -> list[Edit]:
    moves = movement(after.system, after.position)
    frees = after.dof > before.dof
    return [
        with_value(edit._replace(frees=frees, moves=moves), after, edit.numbers[0])
        for edit in edits
    ]
