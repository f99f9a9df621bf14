"""Solve a revision, and take out the dependencies that its new constraints bring."""

from collections import defaultdict
from dataclasses import replace

from ...basics.classes import Classes
from ...dependence.verdicts import Stress
from ...sketch.equations import Role
from ...sketch.joints import is_joint
from ...sketch.kinds import record
from ...sketch.model import Constraint, Kind, Ref
from ...sketch.system import SketchAnalysis
from ..repairs import analysed
from ..repairs.repaired_sketch import is_bound
from ..repairs.trial import rank
from .revision import Newcomer, Revision

_MOST_ROUNDS = 4


def relieved(revision: Revision) -> SketchAnalysis | None:
    """The analysis of the revised sketch, which has no more dependencies than before, or None."""
    before = revision.profile.analysis
    _drop_repeats(revision)
    conflicts = len(before.placement.released)
    # A joint can overrule two equations. If more resist, it would crush some edge.
    spare = 2 * len(revision.newcomers) if revision.may_overrule else 0
    for _ in range(_MOST_ROUNDS):
        after = analysed(revision.sketch(), conflicts + spare)
        if after is None:
            return None
        if (released := len(after.placement.released) - conflicts) > 0:
            revision.has_conflicted = True
            spare -= released
        is_no_worse = _severity(after)[0] <= _severity(before)[0]
        if is_no_worse and _severity(after)[1] <= _severity(before)[1]:
            return after
        if not _Relief(revision, after).relieve():
            return None
    return None


def _severity(analysis: SketchAnalysis) -> tuple[int, int]:
    conflicts = sum(stress.kind == "conflicting" for stress in analysis.stresses)
    return len(analysis.stresses), max(conflicts, len(analysis.placement.released))


def _drop_repeats(revision: Revision) -> None:
    """Drop the new constraints that plainly say nothing new, which needs no analysis."""
    if not revision.newcomers:
        return
    numbered = enumerate(revision.profile.sketch.constraints, 1)
    kept = [each for number, each in numbered if each.in_force and number not in revision.removed]
    known = {(each.kind, each.refs, each.value) for each in kept}
    joints = Classes[Ref]()
    for each in filter(is_joint, kept):
        joints.union(each.first, each.second)
    newcomers = []
    # Tangencies come first, as they join their ends as well.
    for new in sorted(revision.newcomers, key=lambda each: each.constraint.kind == Kind.Coincident):
        each = new.constraint
        is_repeat = (each.kind, each.refs, each.value) in known
        if each.in_force and is_joint(each) and not joints.union(each.first, each.second):
            is_repeat |= each.kind == Kind.Coincident
        if is_repeat and each.in_force and not each.referenced:
            revision.unmissed.add(new.heir_of)
        else:
            newcomers.append(new)
            known.add((each.kind, each.refs, each.value))
    revision.newcomers = newcomers


def _is_size(constraint: Constraint) -> bool:
    """Whether it is a dimension that someone may change. One of zero stands for a relation."""
    return record(constraint).is_dimension and bool(constraint.value)


class _Relief:
    """One round: each stress through a new constraint loses its lightest one."""

    def __init__(self, revision: Revision, analysis: SketchAnalysis) -> None:
        self._revision = revision
        self._system = analysis.system
        self._sources = dict(enumerate(revision.sources(), 1))
        numbered = ((each, sorted(analysis.constraints_of(each))) for each in analysis.stresses)
        self._stresses = [(each, numbers) for each, numbers in numbered if self._new(numbers)]
        self._through = defaultdict(list)
        for stress, numbers in self._stresses:
            for number in self._new(numbers):
                self._through[number].append((stress, numbers))
        self._changed: set[int] = set()

    def _new(self, numbers: list[int]) -> list[int]:
        return [number for number in numbers if isinstance(self._sources[number], Newcomer)]

    def relieve(self) -> bool:
        changed = self._changed
        for stress, numbers in self._stresses:
            if changed.isdisjoint(numbers) and (number := self._give_way(stress, numbers)):
                changed.add(number)
        return bool(changed)

    def _give_way(self, stress: Stress, numbers: list[int]) -> int | None:
        constraints, rows_of = self._system.sketch.constraints, self._system.rows_of
        free = [number for number in numbers if not constraints[number - 1].referenced]
        for number in reversed(self._new(free)):
            if self._is_implied(number):
                return self._drop(number, is_missed=False)
        singles = [n for n in free if len(rows_of[n]) == 1 and not is_bound(constraints[n - 1])]

        def weight(number: int) -> tuple[bool, int, bool, int]:
            each = constraints[number - 1]
            return not _is_size(each), record(each).weight, bool(each.name), -number

        if singles:
            return self._drop(min(singles, key=weight), is_missed=True)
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
        if is_joint(constraints[number - 1]) and any(map(_is_size, others)):
            return False
        shares = [{row: stress.shares.get(row, 0.0) for row in rows} for stress, _ in own]
        return rank(shares) == len(rows)

    def _drop(self, number: int, *, is_missed: bool) -> int:
        revision, source = self._revision, self._sources[number]
        if isinstance(source, Newcomer):
            revision.newcomers.remove(source)
            (revision.unmissed.discard if is_missed else revision.unmissed.add)(source.heir_of)
        elif record(self._system.sketch.constraints[number - 1]).is_dimension:
            revision.references.add(source)
        else:
            revision.removed.add(source)
        return number

    def _halve(self, number: int, stress: Stress) -> bool:
        """Keep only that half of a new Coincident which the other constraints do not say."""
        source = self._sources[number]
        if not isinstance(source, Newcomer) or source.constraint.kind != Kind.Coincident:
            return False
        row = max(self._system.rows_of[number], key=lambda row: abs(stress.shares.get(row, 0.0)))
        kind = Kind.Horizontal if self._system.equations[row].role is Role.X else Kind.Vertical
        newcomers = self._revision.newcomers
        half = replace(source.constraint, kind=kind)
        newcomers[newcomers.index(source)] = source._replace(constraint=half)
        return True
