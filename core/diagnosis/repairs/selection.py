"""Choose the steps that leave a maximum-weight basis of the equations: the greedy algorithm.

Rows can go together exactly if their shares in the stresses are independent (the dual matroid). So
taking the lightest step that still ends a stress, again and again, keeps the heaviest basis.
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
from .first_order import FirstOrder, rank
from .intent import DesignIntent
from .steps import RepairStep
from .weakening import coincident_halves, removal, weakenings

#: The share that a row needs in a stress to be dropped. Dropping one below the large share leaves
#: the rest nearly dependent, so it is a last resort.
LARGE_SHARE = SIGNIFICANT
SMALL_SHARE = STILL


def lightest_first(
    intent: DesignIntent, first_order: FirstOrder, numbers: Iterable[int]
) -> list[int]:
    """The editable constraints among these, in the order in which a repair gives them up.

    Among those of equal weight, one that cannot be met comes first, then the newest.
    """
    rows_of, released = first_order.analysis.system.rows_of, first_order.analysis.placement.released

    def order(number: int) -> tuple[int, bool, int]:
        return intent.weight(number), released.keys().isdisjoint(rows_of[number]), -number

    return sorted(filter(intent.is_editable, numbers), key=order)


class Selection:
    """A growing list of steps, each of which ends some of the given stresses."""

    def __init__(
        self, intent: DesignIntent, first_order: FirstOrder, stresses: Sequence[Stress]
    ) -> None:
        self.steps: list[RepairStep] = []
        self._intent, self._first_order, self._stresses = intent, first_order, stresses
        self._edited: set[int] = set()
        self._unjoined: set[int] = set()
        self._lost, self._gained = Echelon([]), Echelon([])
        self._shares: defaultdict[int, Row] = defaultdict(dict)
        for index, stress in enumerate(stresses):
            for row, share in stress.shares.items():
                self._shares[row][index] = share

    @property
    def is_complete(self) -> bool:
        """Whether the steps so far end all the stresses."""
        return self._lost.rank == len(self._stresses)

    def complete(self, numbers: Sequence[int]) -> bool:
        """Weaken constraints, in this order, until no stress is left. Tell whether none is."""
        for least in (LARGE_SHARE, SMALL_SHARE):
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
        """Take the first weakening of a constraint that ends a stress. Tell whether one does."""
        rows = self._first_order.analysis.system.rows_of[number]
        if not any(largest(self._remaining({row: 1.0})) > least for row in rows):
            return False
        return any(self.take(step, least) for step in self._weakenings(number, rows))

    def _weakenings(self, number: int, rows: range) -> Iterator[RepairStep]:
        """The weakenings of a constraint. A Coincident's are ranked by its implied direction."""
        if self._intent.sketch.constraints[number - 1].kind != Kind.Coincident:
            yield from weakenings(self._intent, number)
            return
        yield removal(self._intent, number)
        x, y = (self._remaining({row: 1.0}) for row in rows)
        shares = (complex(x.get(index, 0.0), y.get(index, 0.0)) for index in sorted({*x, *y}))
        yield from coincident_halves(self._intent, number, max(shares, key=abs))

    def take(self, step: RepairStep, least: float = LARGE_SHARE) -> bool:
        """Add the step if all that it gives up is implied and all that it brings is new.

        Tell whether it was added. ``least`` is the share in a stress that counts as implied.
        """
        if not self._edited.isdisjoint(step.numbers + step.using):
            return False
        effect = self._first_order.effect(step)
        if effect is None or not effect.lost:
            return False
        lost = [self._remaining(combination) for combination in effect.lost]
        gained = [
            self._gained.reduce(self._first_order.beyond_jacobian(row))[0] for row in effect.gained
        ]
        if not (_are_independent(lost, least) and _are_independent(gained, NEW_ROW)):
            return False
        unjoined = set() if any(map(is_joint, step.added)) else set(step.numbers)
        if any(self._could_open_profile(number) for number in unjoined):
            return False
        for combination in lost:
            self._lost.add(combination, 0.0)
        for row in gained:
            self._gained.add(row, 0.0)
        self.steps.append(step)
        self._edited.update(step.numbers)
        self._unjoined |= unjoined
        return True

    def _remaining(self, combination: dict[int, float]) -> Row:
        """The share of a combination of rows in each stress that the steps so far have left."""
        taken: defaultdict[int, float] = defaultdict(float)
        for row, weight in combination.items():
            for index, share in self._shares.get(row, {}).items():
                taken[index] += weight * share
        return self._lost.reduce(taken)[0]

    def _could_open_profile(self, number: int) -> bool:
        """Whether, without this joint, its ends would meet only while some dimensions agree."""
        if not self._intent.closes_profile(number):
            return False
        system = self._first_order.analysis.system
        through = {index for row in system.rows_of[number] for index in self._shares.get(row, ())}
        if not any(
            stress.kind == "conflicting" or any(system.equations[row].gain for row in stress.shares)
            for stress in (self._stresses[index] for index in through)
        ):
            return False
        joint = system.sketch.constraints[number - 1]
        return joint.second not in self._intent.joined(joint.first, self._unjoined | {number})


def _are_independent(rows: list[Row], least: float) -> bool:
    """Whether rows have full rank, where entries of ``least`` or less count as zero."""
    if not all(largest(row) > least for row in rows):
        return False
    return len(rows) < 2 or rank(rows, least) == len(rows)
