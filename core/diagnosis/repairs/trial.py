"""Try edits on a copy of the equations, at the position that was diagnosed.

Independent equations that hold there describe a smooth motion. If they follow from the old ones
and leave as much freedom, it is the same motion, and solving moves nothing.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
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
from .edits import Edit


class RowChange(NamedTuple):
    #: A stress outlives the edit if its shares, weighted by each of these, sum to zero.
    cuts: list[Combination]
    #: What the new rows say beyond the old ones, as they do where they end a singularity.
    gains: list[Row]


def rank(rows: Sequence[Row], threshold: float = STILL) -> int:
    echelon = Echelon(rows)
    for left in sorted(echelon.leftovers.values(), key=largest, reverse=True):
        echelon.add(left, threshold)
    return echelon.rank


class Trial:
    def __init__(self, analysis: SketchAnalysis) -> None:
        self.analysis = analysis
        self._rows: dict[Constraint, list[Row]] = {}
        self._effects: dict[Edit, RowChange | None] = {}

    @cached_property
    def _additions(self) -> Additions:
        return Additions(self.analysis.system, self.analysis.position)

    def prepare(self, constraints: Iterable[Constraint]) -> None:
        """Find the rows of new constraints. One that does not hold here gets none."""
        new = [each for each in dict.fromkeys(constraints) if each not in self._rows]
        for constraint, addition in zip(new, self._additions.linearised(new), strict=True):
            self._rows[constraint] = addition.rows if addition.holds else []

    def rows(self, constraint: Constraint) -> list[Row]:
        if constraint not in self._rows:
            self.prepare([constraint])
        return self._rows[constraint]

    def effect(self, edit: Edit) -> RowChange | None:
        """None where the edit's new constraints do not hold."""
        if edit not in self._effects:
            holds = all(self.rows(constraint) for constraint in edit.add)
            self._effects[edit] = self._effect(edit) if holds else None
        return self._effects[edit]

    def _effect(self, edit: Edit) -> RowChange:
        old, gone = self.analysis.here.rows, self._gone([edit])
        kept = [[old[row].get(slot, 0.0) for row in gone] for slot in self._own_unknowns(gone)]
        gains = []
        if edit.add:
            around = self._around([edit])
            local = Echelon([old[row] for row in around])
            for row in self._new([edit]):
                left, steps = local.reduce(row)
                if largest(left) > NEW_ROW:
                    gains.append(row)
                else:
                    shares = {around[at]: share for at, share in local.combination(steps).items()}
                    kept.append([shares.get(each, 0.0) for each in gone])
        if not kept:
            return RowChange([{row: 1.0} for row in gone], gains)
        cuts = np.linalg.svd(kept)[2][len(kept) :].tolist()
        return RowChange([dict(zip(gone, cut, strict=True)) for cut in cuts], gains)

    def ends(self, edits: Collection[Edit], stresses: Collection[Stress]) -> bool:
        """Whether the edits end these stresses, make no new one, and keep the sketch's motion.

        Only the rows of the stresses and the edits are looked at: the others add the same to the
        rank before and after.
        """
        old, gone, new = self.analysis.here.rows, self._gone(edits), self._new(edits)
        part = {row for stress in stresses for row in stress.shares}.union(self._around(edits))
        after = [old[row] for row in sorted(part.difference(gone))] + new
        hidden = sum(len(stress.hidden_rows) for stress in stresses)
        if not self.brings_hidden_rows(edits, stresses):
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

    def brings_hidden_rows(self, edits: Iterable[Edit], stresses: Iterable[Stress]) -> bool:
        """Whether all that is new in the edits is what the stresses force at second order."""
        hidden = sum(len(stress.hidden_rows) for stress in stresses)
        gains = [row for edit in edits if (effect := self.effect(edit)) for row in effect.gains]
        if len(gains) != hidden or not all(map(self._is_kept_by_motion, gains)):
            return False
        return not gains or rank([self.beyond_jacobian(row) for row in gains], NEW_ROW) == hidden

    def _is_kept_by_motion(self, row: Row) -> bool:
        return largest(self.analysis.unblocked.reduce(row)[0]) <= NEW_ROW

    def beyond_jacobian(self, row: Row) -> Row:
        return self.analysis.here.echelon.reduce(row)[0]

    def spares_singularities(self, edits: Iterable[Edit], stresses: Iterable[Stress]) -> bool:
        """Whether ending redundant stresses leaves the singular ones their hold on the sketch.

        A singular stress that loses a row borrows it from a redundant one, with its curvature.
        """
        if self._singular_rows.keys().isdisjoint(self._gone(edits)):
            return True
        here = self.analysis.here
        curved = (each.shares for each in stresses if here.curved_rows(each.shares))
        return not any(here.curvature(shares, here.motions) for shares in curved)

    def is_in_other_singularity(self, number: int, stresses: Iterable[Stress]) -> bool:
        own = [each.shares for each in stresses if each.hidden_rows]
        rows = self.analysis.system.rows_of[number]
        return any(self._singular_rows[row] > sum(row in each for each in own) for row in rows)

    @cached_property
    def _singular_rows(self) -> Counter[int]:
        singular = (each for each in self.analysis.stresses if each.hidden_rows)
        return Counter(row for each in singular for row in each.shares)

    def _gone(self, edits: Iterable[Edit]) -> list[int]:
        rows_of = self.analysis.system.rows_of
        return [row for edit in edits for number in edit.numbers for row in rows_of[number]]

    def _new(self, edits: Iterable[Edit]) -> list[Row]:
        return [row for edit in edits for each in edit.add for row in self.rows(each)]

    def _around(self, edits: Iterable[Edit]) -> list[int]:
        """The rows that go, and those from which the new ones follow."""
        rows: set[int] = set()
        for edit in edits:
            if edit.add:
                rows.update(self.analysis.system.rows_under(edit.numbers + edit.using))
            else:
                rows.update(self._gone([edit]))
        return sorted(rows)

    def _own_unknowns(self, rows: Iterable[int]) -> list[int]:
        """The parameters of points on splines, which go with their constraints."""
        system = self.analysis.system
        variables = system.variables
        slots = {slot for row in rows for slot in system.equations[row].slots}
        return sorted(slot for slot in slots if variables.free[slot] and not variables.refs[slot])
