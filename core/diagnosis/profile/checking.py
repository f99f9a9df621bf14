"""Try a candidate on a copy: its defects are gone, and it brings no new defect or dependency."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...basics.classes import Classes
from ...dependence.verdicts import Stress
from ...sketch.curves import curve_of
from ...sketch.equations import Role
from ...sketch.geometry import Point
from ...sketch.joints import is_joint
from ...sketch.kinds import record
from ...sketch.model import Constraint, Kind, Ref, Sketch
from ...sketch.sentences import strung
from ...sketch.system import SketchAnalysis
from ...trials import RepairError, Trial, as_repair, edited, is_bound, try_edit
from ..repairs import listed_constraints, rank
from ..report import Repair
from .candidate import Candidate
from .defects import Defect, find_defects
from .joining import join
from .unjoined import UnjoinedEnds, unconstrained_pairs
from .wiring import Wiring, solved_drawing

#: A repair that takes several edges and this share of the length out of a profile is none.
_MOST_LOST = 0.7
#: The shares of an edge at which its movement is measured.
_PROBES = np.linspace(0.0, 1.0, 5)
#: A defect is still the same if it lies within so many tolerances, beyond what moves explain.
_SAME_PLACE = 100
#: So often a candidate is solved, each time without the dependencies that the last round found.
_MOST_ROUNDS = 4


class CheckedRepair(NamedTuple):
    """A repair that has passed its check on a solved copy."""

    repair: Repair
    #: How many defects are left, unjoined ends aside.
    left: int


def check_drawing(candidate: Candidate, targets: Sequence[Defect]) -> int | None:
    """How many defects the drawing has after a candidate, unsolved. None if it does not mend.

    This also adds joints to the candidate, for the ends that it makes meet.
    """
    profile = candidate.profile
    whole = profile.wiring.length_of(profile.wiring.curves)
    if len(candidate.edit.make_construction) > 1 and candidate.lost_length > _MOST_LOST * whole:
        return None
    try:
        wiring = Wiring(
            edited(profile.sketch, candidate.edit), profile.wiring.tolerance, profile.wiring
        )
    except RepairError:
        return None
    defects = find_defects(wiring, profile.axes)
    if not wiring.curves or not _mends(candidate, targets, defects, 0.0):
        return None
    known = set(unconstrained_pairs(profile.wiring))
    for a, b in unconstrained_pairs(wiring):
        if (a, b) not in known:
            join(candidate, a, b)
    return len(defects)


def check_solved(candidate: Candidate, targets: Sequence[Defect]) -> CheckedRepair | None:
    """The repair that a candidate makes, if the solved copy is rid of the targets. Else None.

    The candidate loses the constraints that it would make dependent.
    """
    profile = candidate.profile
    trial = _solved_without_dependencies(candidate)
    if trial is None:
        return None
    analysis = trial.after
    sketch, tolerance = solved_drawing(analysis.system.sketch, analysis)
    wiring = Wiring(sketch, tolerance, profile.wiring)
    defects = find_defects(wiring, profile.axes)
    unjoined = list(UnjoinedEnds(analysis).defects(wiring)) if profile.is_modelled else []
    moves = _farthest_move(candidate, sketch)
    if not wiring.curves or not _mends(candidate, targets, defects + unjoined, moves):
        return None
    if not _has_closed(candidate, analysis):
        return None
    moves = moves if moves > tolerance else 0.0
    text = strung([candidate.text, *_cost_sentences(candidate, moves)], ". ")
    return CheckedRepair(as_repair(profile.sketch, candidate.edit, text, moves), len(defects))


def _has_closed(candidate: Candidate, analysis: SketchAnalysis) -> bool:
    """Whether all new constraints are met. Beside an older conflict they must hold as drawn."""
    broken = analysis.system.constraints_of(analysis.placement.released)
    return broken.isdisjoint(candidate.edit.added_by_number(candidate.profile.sketch))


def _mends(
    candidate: Candidate, targets: Sequence[Defect], after: Sequence[Defect], moves: float
) -> bool:
    """Whether each defect that is left was there before, and is none of the targets."""
    profile, parents, gone = candidate.profile, candidate.parents(), set(targets)
    older = defaultdict(list)
    for defect in profile.defects:
        if defect not in gone:
            for geo in defect.edges:
                older[geo].append(defect)
    reach = 2 * moves + _SAME_PLACE * profile.wiring.tolerance

    def is_same(old: Defect, new: Defect) -> bool:
        # Open ends may find other partners, and a branch may lose one of its edges.
        if new.kind == "gap":
            return old.opens or old.kind == "gap"
        if new.opens and not old.opens and new.kind != old.kind:
            return False
        return (old.kind == "unjoined") == (new.kind == "unjoined") and (
            abs(old.at - new.at) <= reach or (old.kind == new.kind == "overlap")
        )

    for new in after:
        edges = [parents.get(geo, geo) for geo in new.edges]
        if not any(is_same(old, new) for geo in edges for old in older[geo]):
            return False
    is_drawn = targets[0].kind != "unjoined"
    counts = [sum(e.kind != "unjoined" for e in each) for each in (after, profile.defects)]
    return counts[0] <= counts[1] - is_drawn * len(targets)


def _farthest_move(candidate: Candidate, after: Sketch) -> float:
    """How far any point of an element moves. Trimming moves nothing."""
    before = candidate.profile.wiring.sketch.geometry
    cut = {trim.edge for trim in candidate.edit.trim} | candidate.edit.delete
    farthest = 0.0
    for geo, (old, new) in enumerate(zip(before, after.geometry, strict=False)):
        if old is new or geo in cut or old == new:
            continue
        if isinstance(old, Point) and isinstance(new, Point):
            farthest = max(farthest, abs(complex(*old.at) - complex(*new.at)))
        elif (a := curve_of(old)) and (b := curve_of(new)):
            if a.is_closed == b.is_closed:
                farthest = max(farthest, float(np.abs(a.points(_PROBES) - b.points(_PROBES)).max()))
            else:
                farthest = max(farthest, abs(a.end - a.start))
    return farthest


def _cost_sentences(candidate: Candidate, moves: float) -> list[str]:
    """The sentences on what a candidate deletes, makes a reference and moves."""
    words, constraints = candidate.profile.words, candidate.profile.sketch.constraints
    replaced = {each.replaces for each in candidate.edit.add}
    lost = [
        number
        for number in candidate.edit.remove - replaced - candidate.still_implied
        if not (
            is_joint(constraints[number - 1]) and constraints[number - 1].kind == Kind.Coincident
        )
    ]
    costs = []
    if lost:
        costs.append(words.say("This deletes {old}", old=listed_constraints(words, lost)))
    if candidate.edit.make_reference:
        old = listed_constraints(words, candidate.edit.make_reference)
        costs.append(words.say("This leaves {old} for reference only", old=old))
    if moves:
        costs.append(words.say("Nothing moves more than {distance}", distance=words.length(moves)))
    return costs


def _solved_without_dependencies(candidate: Candidate) -> Trial | None:
    """The trial that a candidate passes, once the dependencies that it brings are edited out."""
    profile, edit = candidate.profile, candidate.edit
    _drop_repeats(candidate)
    conflicts = len(profile.analysis.placement.released)
    # A joint can overrule two equations. If more resist, it would crush some edge.
    spare = 2 * len(edit.add) if candidate.may_overrule else 0
    for _ in range(_MOST_ROUNDS):
        trial = try_edit(
            profile.analysis, edit, start=profile.sketch, most_conflicts=conflicts + spare
        )
        if trial is None:
            return None
        if (released := len(trial.after.placement.released) - conflicts) > 0:
            candidate.has_conflicted = True
            spare -= released
        if trial.passes():
            return trial
        if not _DependencyRemoval(candidate, trial.after).run():
            return None
    return None


def _drop_repeats(candidate: Candidate) -> None:
    """Drop the new constraints that plainly say nothing new, which needs no analysis."""
    if not candidate.edit.add:
        return
    numbered = enumerate(candidate.profile.sketch.constraints, 1)
    kept = [
        each for number, each in numbered if each.in_force and number not in candidate.edit.remove
    ]
    known = {(each.kind, each.refs, each.value) for each in kept}
    joints = Classes[Ref]()
    for each in filter(is_joint, kept):
        joints.union(each.first, each.second)
    added = []
    # Tangencies come first, as they join their ends as well.
    for new in sorted(candidate.edit.add, key=lambda each: each.constraint.kind == Kind.Coincident):
        each = new.constraint
        is_repeat = (each.kind, each.refs, each.value) in known
        if each.in_force and is_joint(each) and not joints.union(each.first, each.second):
            is_repeat |= each.kind == Kind.Coincident
        if is_repeat and each.in_force and not each.referenced:
            candidate.still_implied.add(new.replaces)
        else:
            added.append(new)
            known.add((each.kind, each.refs, each.value))
    candidate.edit.add = added


def _is_nonzero_dimension(constraint: Constraint) -> bool:
    """Whether it is a dimension that someone may change. One of zero stands for a relation."""
    return record(constraint).is_dimension and bool(constraint.value)


class _DependencyRemoval:
    """Edits a candidate so that each stress through a new constraint loses one constraint."""

    def __init__(self, candidate: Candidate, analysis: SketchAnalysis) -> None:
        self._candidate = candidate
        self._system = analysis.system
        self._added = candidate.edit.added_by_number(candidate.profile.sketch)
        numbered = ((each, sorted(analysis.constraints_of(each))) for each in analysis.stresses)
        self._stresses = [(each, numbers) for each, numbers in numbered if self._new(numbers)]
        self._through = defaultdict(list)
        for stress, numbers in self._stresses:
            for number in self._new(numbers):
                self._through[number].append((stress, numbers))
        self._changed: set[int] = set()

    def _new(self, numbers: list[int]) -> list[int]:
        """Those of some constraints that the candidate adds."""
        return [number for number in numbers if number in self._added]

    def run(self) -> bool:
        """Do one round, and tell whether the candidate has changed."""
        changed = self._changed
        for stress, numbers in self._stresses:
            if changed.isdisjoint(numbers) and (number := self._end_stress(stress, numbers)):
                changed.add(number)
        return bool(changed)

    def _end_stress(self, stress: Stress, numbers: list[int]) -> int | None:
        """Take one of a stress's constraints out, and give its number. None if none can go.

        An implied new constraint goes first, then the lightest of one equation, then half of a new
        Coincident.
        """
        constraints, rows_of = self._system.sketch.constraints, self._system.rows_of
        free = [number for number in numbers if not constraints[number - 1].referenced]
        for number in reversed(self._new(free)):
            if self._is_implied(number):
                return self._drop(number, is_implied=True)
        singles = [n for n in free if len(rows_of[n]) == 1 and not is_bound(constraints[n - 1])]

        def weight(number: int) -> tuple[bool, int, bool, int]:
            each = constraints[number - 1]
            return not _is_nonzero_dimension(each), record(each).weight, bool(each.name), -number

        if singles:
            return self._drop(min(singles, key=weight), is_implied=False)
        return next((n for n in self._new(free) if self._halve(n, stress)), None)

    def _is_implied(self, number: int) -> bool:
        """Whether all that a constraint says follows from others that this round leaves."""
        constraints, rows = self._system.sketch.constraints, self._system.rows_of[number]
        own = [
            (stress, numbers)
            for stress, numbers in self._through[number]
            if stress.kind == "redundant" and self._changed.isdisjoint(numbers)
        ]
        others = (constraints[other - 1] for _, numbers in own for other in numbers)
        # Ends that only dimensions hold together would part again.
        if is_joint(constraints[number - 1]) and any(map(_is_nonzero_dimension, others)):
            return False
        shares = [{row: stress.shares.get(row, 0.0) for row in rows} for stress, _ in own]
        return rank(shares) == len(rows)

    def _drop(self, number: int, *, is_implied: bool) -> int:
        """Leave a new constraint out, make an old dimension a reference, or remove a relation."""
        edit, still_implied = self._candidate.edit, self._candidate.still_implied
        if new := self._added.get(number):
            edit.add.remove(new)
            (still_implied.add if is_implied else still_implied.discard)(new.replaces)
        elif record(self._system.sketch.constraints[number - 1]).is_dimension:
            edit.make_reference.add(number)
        else:
            edit.remove.add(number)
        return number

    def _halve(self, number: int, stress: Stress) -> bool:
        """Keep only that half of a new Coincident which the other constraints do not say."""
        new = self._added[number]
        if new.constraint.kind != Kind.Coincident:
            return False
        row = max(self._system.rows_of[number], key=lambda row: abs(stress.shares.get(row, 0.0)))
        kind = Kind.Horizontal if self._system.equations[row].role is Role.X else Kind.Vertical
        added = self._candidate.edit.add
        half = replace(new.constraint, kind=kind)
        added[added.index(new)] = new._replace(constraint=half)
        return True
