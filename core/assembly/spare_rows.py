"""Which equations of a block could go, as its stresses tell.

Some equations can go together, with the rank as it was, if their shares in the stresses are
independent. So one sparse elimination answers for any joint or part of a joint.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..dependence.verdicts import Stress
from ..numerics.arrays import Row
from ..numerics.echelon import Echelon
from ..numerics.tolerances import NEW_ROW, SIGNIFICANT
from .mates import Mate
from .mobility import Mobility


class SpareRows:
    def __init__(self, mobility: Mobility, stresses: Sequence[Stress]) -> None:
        """The stresses are independent."""
        self._rows, self._count = mobility.rows, len(stresses)
        self._shares: defaultdict[int, Row] = defaultdict(dict)
        for index, stress in enumerate(stresses):
            for row, share in stress.shares.items():
                self._shares[row][index] = share

    def count_in(self, mates: Iterable[Mate]) -> int:
        """How many of some mates' equations could go."""
        rows = [row for mate in mates for row in self._rows[mate] if row in self._shares]
        if len(rows) == len(self._shares):
            return self._count
        gone = Echelon([])
        return sum(gone.add(self._shares[row], NEW_ROW) for row in rows)

    def without(self, gone: Echelon, mate: Mate, equations: Iterable[int]) -> Echelon | None:
        """``gone`` with some more equations of a mate, or None if they are needed then."""
        rows = [self._rows[mate][each] for each in equations]
        if not all(row in self._shares for row in rows):
            return None
        more = gone.fork()
        # An equation that is only just implied would leave a mechanism that all but shakes.
        return more if all(more.add(self._shares[row], SIGNIFICANT) for row in rows) else None


def are_rigid(mobility: Mobility, bodies: int, mates: Iterable[Mate]) -> bool:
    """Whether some mates of a block, on so many bodies, lock those on their own."""
    own = set(mates)
    stresses = [stress for stress, _ in mobility.stresses]
    others = (mate for mate in mobility.block.mates if mate not in own)
    spare = len(stresses) - SpareRows(mobility, stresses).count_in(others)
    return sum(mate.equation_count for mate in own) - spare == 6 * (bodies - 1)


def inner_mates(mobility: Mobility, group: Iterable[str]) -> list[Mate]:
    members, block = set(group), mobility.block
    return [mate for mate in block.mates if members.issuperset(block.ends(mate))]
