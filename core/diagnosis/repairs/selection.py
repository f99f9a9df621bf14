"""Choose the edits that leave a maximum-weight basis of the equations.

Rows can go together exactly if their shares in the stresses are independent (the dual matroid). So
taking the lightest edit that still ends a stress, again and again, keeps the heaviest basis.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from ...dependence.verdicts import Stress
from ...numerics.arrays import Row, largest
from ...numerics.echelon import Echelon
from ...numerics.tolerances import NEW_ROW, SIGNIFICANT, STILL
from ...sketch.joints import is_joint
from ...sketch.model import Kind
from .edits import Edit
from .halves import lasting_halves
from .intent import Intent
from .trial import Trial, rank
from .weakening import removal, weakenings

#: Dropping a row with a smaller share leaves the rest nearly dependent, so it is a last resort.
FIRM = SIGNIFICANT
FAINT = STILL


def lightest_first(intent: Intent, trial: Trial, numbers: Iterable[int]) -> list[int]:
    """The editable ones. Among equals, one that the drawing breaks comes first, then the newest."""
    rows_of, released = trial.analysis.system.rows_of, trial.analysis.placement.released

    def order(number: int) -> tuple[int, bool, int]:
        return intent.weight(number), released.keys().isdisjoint(rows_of[number]), -number

    return sorted(filter(intent.is_editable, numbers), key=order)


class Selection:
    """Edits that each end some of the given stresses."""

    def __init__(self, intent: Intent, trial: Trial, stresses: Sequence[Stress]) -> None:
        self.edits: list[Edit] = []
        self._intent, self._trial, self._stresses = intent, trial, stresses
        self._edited: set[int] = set()
        self._unjoined: set[int] = set()
        self._cuts, self._gains = Echelon([]), Echelon([])
        self._shares: defaultdict[int, Row] = defaultdict(dict)
        for index, stress in enumerate(stresses):
            for row, share in stress.shares.items():
                self._shares[row][index] = share

    @property
    def is_complete(self) -> bool:
        return self._cuts.rank == len(self._stresses)

    def complete(self, numbers: Sequence[int]) -> bool:
        """Weaken constraints, in this order, until no stress is left."""
        for least in (FIRM, FAINT):
            for _, group in groupby(numbers, key=self._intent.weight):
                equals = list(group)
                # One deletion is tidier than two halves.
                for number in equals:
                    if self.is_complete:
                        return True
                    self.take(removal(self._intent, number), least)
                for number in equals:
                    self.weaken(number, least)
        return self.is_complete

    def weaken(self, number: int, least: float) -> bool:
        rows = self._trial.analysis.system.rows_of[number]
        if not any(largest(self._remaining({row: 1.0})) > least for row in rows):
            return False
        return any(self.take(edit, least) for edit in self._weakenings(number, rows))

    def _weakenings(self, number: int, rows: range) -> Iterator[Edit]:
        if self._intent.sketch.constraints[number - 1].kind != Kind.Coincident:
            yield from weakenings(self._intent, number)
            return
        yield removal(self._intent, number)
        x, y = (self._remaining({row: 1.0}) for row in rows)
        shares = (complex(x.get(index, 0.0), y.get(index, 0.0)) for index in sorted({*x, *y}))
        yield from lasting_halves(self._intent, number, max(shares, key=abs))

    def take(self, edit: Edit, least: float = FIRM) -> bool:
        """Add the edit if all that it gives up is implied, and all that it brings is new."""
        if not self._edited.isdisjoint(edit.numbers + edit.using):
            return False
        effect = self._trial.effect(edit)
        if effect is None or not effect.cuts:
            return False
        cuts = [self._remaining(cut) for cut in effect.cuts]
        gains = [self._gains.reduce(self._trial.beyond_jacobian(row))[0] for row in effect.gains]
        if not (_are_independent(cuts, least) and _are_independent(gains, NEW_ROW)):
            return False
        unjoined = set() if any(map(is_joint, edit.add)) else set(edit.numbers)
        if any(self._could_open_profile(number) for number in unjoined):
            return False
        for cut in cuts:
            self._cuts.add(cut, 0.0)
        for gain in gains:
            self._gains.add(gain, 0.0)
        self.edits.append(edit)
        self._edited.update(edit.numbers)
        self._unjoined |= unjoined
        return True

    def _remaining(self, cut: dict[int, float]) -> Row:
        """What a cut takes from each stress that the edits so far have left."""
        taken: defaultdict[int, float] = defaultdict(float)
        for row, weight in cut.items():
            for index, share in self._shares.get(row, {}).items():
                taken[index] += weight * share
        return self._cuts.reduce(taken)[0]

    def _could_open_profile(self, number: int) -> bool:
        """Whether, without this joint, its ends would meet only while some dimensions agree."""
        if not self._intent.closes_profile(number):
            return False
        system = self._trial.analysis.system
        through = {index for row in system.rows_of[number] for index in self._shares.get(row, ())}
        if not any(
            stress.kind == "conflicting" or any(system.equations[row].gain for row in stress.shares)
            for stress in (self._stresses[index] for index in through)
        ):
            return False
        joint = system.sketch.constraints[number - 1]
        return joint.second not in self._intent.joined(joint.first, self._unjoined | {number})


def _are_independent(rows: list[Row], least: float) -> bool:
    if not all(largest(row) > least for row in rows):
        return False
    return len(rows) < 2 or rank(rows, least) == len(rows)
