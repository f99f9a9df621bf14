"""Check the steps of a repair on the Jacobian alone: the fast path that needs no solving.

Independent equations that hold at the diagnosed position describe a smooth motion. If they follow
from the old ones and leave as much freedom, it is the same motion, and solving moves nothing.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...dependence.verdicts import Stress
from ...numerics.arrays import Combination, Row, largest
from ...numerics.echelon import Echelon
from ...numerics.tolerances import NEW_ROW, STILL
from ...sketch.additions import Additions
from ...sketch.model import Constraint
from ...sketch.system import SketchAnalysis
from .steps import RepairStep


class RowChange(NamedTuple):
    """What one step does to the Jacobian's row space."""

    #: The combinations of old rows that no longer hold. A stress outlives the step if
    #: its shares, weighted by each of these, sum to zero.
    lost: list[Combination]
    #: What the new rows say beyond the old ones, as they do where they end a singularity.
    gained: list[Row]


def rank(rows: Sequence[Row], threshold: float = STILL) -> int:
    """The rank of sparse rows. What elimination leaves of a row counts if above the threshold."""
    echelon = Echelon(rows)
    for left in sorted(echelon.leftovers.values(), key=largest, reverse=True):
        echelon.add(left, threshold)
    return echelon.rank


class FirstOrder:
    """Answers questions about steps from the rows of one analysis, and remembers new rows."""

    def __init__(self, analysis: SketchAnalysis) -> None:
        self.analysis = analysis
        self._rows: dict[Constraint, list[Row]] = {}
        self._effects: dict[Hashable, RowChange | None] = {}

    @cached_property
    def _additions(self) -> Additions:
        return Additions(self.analysis.system, self.analysis.position)

    def prepare(self, constraints: Iterable[Constraint]) -> None:
        """Compute the rows of many new constraints at once, which is faster than one by one."""
        new = [each for each in dict.fromkeys(constraints) if each not in self._rows]
        for constraint, addition in zip(new, self._additions.linearised(new), strict=True):
            self._rows[constraint] = addition.rows if addition.holds else []

    def rows(self, constraint: Constraint) -> list[Row]:
        """The Jacobian's rows for a new constraint; none if it does not hold at this position."""
        if constraint not in self._rows:
            self.prepare([constraint])
        return self._rows[constraint]

    def effect(self, step: RepairStep) -> RowChange | None:
        """What a step takes from the rows and adds to them. None if its new ones do not hold."""
        key = step.numbers, step.added, step.using
        if key not in self._effects:
            holds = all(self.rows(constraint) for constraint in step.added)
            self._effects[key] = self._effect(step) if holds else None
        return self._effects[key]

    def _effect(self, step: RepairStep) -> RowChange:
        """The rows lost are the orthogonal complement of what the new rows keep of the old."""
        old, gone = self.analysis.here.rows, self._gone([step])
        kept = [[old[row].get(slot, 0.0) for row in gone] for slot in self._own_unknowns(gone)]
        gained = []
        if step.added:
            around = self._around([step])
            local = Echelon([old[row] for row in around])
            for row in self._new([step]):
                left, reduction = local.reduce(row)
                if largest(left) > NEW_ROW:
                    gained.append(row)
                else:
                    shares = {
                        around[at]: share for at, share in local.combination(reduction).items()
                    }
                    kept.append([shares.get(each, 0.0) for each in gone])
        if not kept:
            return RowChange([{row: 1.0} for row in gone], gained)
        lost = np.linalg.svd(kept)[2][len(kept) :].tolist()
        return RowChange(
            [dict(zip(gone, combination, strict=True)) for combination in lost], gained
        )

    def ends(self, steps: Collection[RepairStep], stresses: Collection[Stress]) -> bool:
        """Whether the steps end these stresses, make no new one, and keep the sketch's motion.

        Only the rows of the stresses and the steps are looked at: the others add the same to the
        rank before and after.
        """
        old, gone, new = self.analysis.here.rows, self._gone(steps), self._new(steps)
        part = {row for stress in stresses for row in stress.shares}.union(self._around(steps))
        after = [old[row] for row in sorted(part.difference(gone))] + new
        hidden = sum(len(stress.hidden_rows) for stress in stresses)
        if not self.brings_hidden_rows(steps, stresses):
            return False
        # The stresses are independent, so the part's rank was at most its rows less their number.
        needed = len(part) - len(stresses) + hidden - len(self._own_unknowns(gone))
        if len(after) > needed:
            return False
        reached = rank(after)
        if reached == needed:
            return True
        # The part holds other stresses too, and they may stay.
        before = rank([old[row] for row in sorted(part)])
        others = len(part) - before - len(stresses)
        is_as_free = reached == before + hidden - len(self._own_unknowns(gone))
        return is_as_free and len(after) - reached <= others

    def brings_hidden_rows(self, steps: Iterable[RepairStep], stresses: Iterable[Stress]) -> bool:
        """Whether all that is new in the steps is what the stresses force at second order."""
        hidden = sum(len(stress.hidden_rows) for stress in stresses)
        gained = [row for step in steps if (effect := self.effect(step)) for row in effect.gained]
        if len(gained) != hidden or not all(map(self._is_kept_by_motion, gained)):
            return False
        return not gained or rank([self.beyond_jacobian(row) for row in gained], NEW_ROW) == hidden

    def _is_kept_by_motion(self, row: Row) -> bool:
        """Whether a row follows from the Jacobian together with what singular stresses hide."""
        return largest(self.analysis.unblocked.reduce(row)[0]) <= NEW_ROW

    def beyond_jacobian(self, row: Row) -> Row:
        """What is left of a row once the sketch's own rows are eliminated from it."""
        return self.analysis.here.echelon.reduce(row)[0]

    def spares_singularities(self, steps: Iterable[RepairStep], stresses: Iterable[Stress]) -> bool:
        """Whether ending redundant stresses leaves the singular ones their hold on the sketch.

        A singular stress that loses a row borrows it from a redundant one, with its curvature.
        """
        if self._singular_rows.keys().isdisjoint(self._gone(steps)):
            return True
        here = self.analysis.here
        curved = (each.shares for each in stresses if here.curved_rows(each.shares))
        return not any(here.curvature(shares, here.motions) for shares in curved)

    def is_in_other_singularity(self, number: int, stresses: Iterable[Stress]) -> bool:
        """Whether a constraint takes part in a singular stress besides these."""
        own = [each.shares for each in stresses if each.hidden_rows]
        rows = self.analysis.system.rows_of[number]
        return any(self._singular_rows[row] > sum(row in each for each in own) for row in rows)

    @cached_property
    def _singular_rows(self) -> Counter[int]:
        """In how many singular stresses each row takes part."""
        singular = (each for each in self.analysis.stresses if each.hidden_rows)
        return Counter(row for each in singular for row in each.shares)

    def _gone(self, steps: Iterable[RepairStep]) -> list[int]:
        """The rows of the constraints that the steps take out of force."""
        rows_of = self.analysis.system.rows_of
        return [row for step in steps for number in step.numbers for row in rows_of[number]]

    def _new(self, steps: Iterable[RepairStep]) -> list[Row]:
        """The rows of the constraints that the steps add."""
        return [row for step in steps for each in step.added for row in self.rows(each)]

    def _around(self, steps: Iterable[RepairStep]) -> list[int]:
        """The rows that go, and those from which the new ones follow."""
        rows: set[int] = set()
        for step in steps:
            if step.added:
                rows.update(self.analysis.system.rows_under(step.numbers + step.using))
            else:
                rows.update(self._gone([step]))
        return sorted(rows)

    def _own_unknowns(self, rows: Iterable[int]) -> list[int]:
        """The slots that go with these rows: the parameters of points on splines."""
        system = self.analysis.system
        variables = system.variables
        slots = {slot for row in rows for slot in system.equations[row].slots}
        return sorted(slot for slot in slots if variables.free[slot] and not variables.refs[slot])
