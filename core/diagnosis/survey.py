"""The rank and the stresses of a Jacobian, given a square matrix that holds most of its rows.

Each of the other rows is a combination of the square's. Where some of them together contain no
prop, they close a stress. The props that they cannot replace are freedoms.
"""

from typing import NamedTuple

import numpy as np

from ..sketch.evaluation import Row
from ..sketch.forms import Array
from .echelon import Combination, Echelon, dense, largest
from .linearisation import Linearisation
from .motions import FEW_FREEDOMS
from .null_space import StandardNullSpace
from .special import turns_a_chord
from .square import FIRM_PIVOT, NO_SHARE, Square

# A survey answers only where it is well clear of every threshold that an elimination would meet.
#: Random rates of about 1 may move nothing faster than this.
_MOST_SPEED = 1e3
#: No share in a stress may lie between ``NO_SHARE`` and this.
_CLEAR_SHARE = 1e-5
#: With more than this left of a stress, settling may move a sketch that has freedom.
_EXACT = 2e-13
#: A chord that turns by this share of what counts as turning is in doubt.
_DOUBT = 1e-2


class Survey(NamedTuple):
    #: The Jacobian's nullity.
    freedoms: int
    #: A basis of the stresses, each under a row that is in no other.
    stresses: dict[int, Combination]
    #: As in an analysis.
    is_upright: bool
    #: Where there are a few freedoms, and the position needs no settling.
    null_space: StandardNullSpace | None = None


def survey(here: Linearisation, square: Square) -> Survey | None:
    """None where the answer is not clear."""
    basis, others, shares = square.basis, square.others, square.shares
    fastest = np.abs(square.motion(square.random_rates)).max()
    if not (square.weakest_pivot >= FIRM_PIVOT and fastest <= _MOST_SPEED):
        return None
    on_props = Echelon([_sparse(np.arange(square.props), each) for each in shares[len(basis) :].T])
    is_weak = any(abs(pivot.value) < FIRM_PIVOT for pivot in on_props.pivots)
    if is_weak or any(largest(left) > NO_SHARE for left in on_props.leftovers.values()):
        return None

    stresses, rows, are_exact = {}, np.append(basis, others).astype(int), True
    for index in on_props.leftovers:
        mixture = dense(on_props.stress(index), len(others))
        of_basis, left = np.split(shares @ mixture, [len(basis)])
        stress = np.append(-of_basis, mixture)
        top = np.abs(stress).max()
        if ((np.abs(stress) > NO_SHARE * top) & (np.abs(stress) < _CLEAR_SHARE * top)).any():
            return None
        stresses[others[index]] = _sparse(rows, stress / top)
        are_exact &= np.abs(left).max(initial=0.0) <= _EXACT * top

    # A random motion that needs no more than other values for the dimensions.
    edit, _ = square.motion_under(~here.evaluator.is_dimension)
    freedoms, space = square.props - on_props.rank, None
    if 0 < freedoms <= FEW_FREEDOMS and are_exact:
        factors = _Factors(square, on_props)
        space = StandardNullSpace(factors.motions(), factors)
    is_upright = not turns_a_chord(here, edit, space.basis if space else None, _DOUBT)
    return Survey(freedoms, stresses, is_upright, space)


class _Factors(NamedTuple):
    square: Square
    #: The props' shares in the other rows.
    on_props: Echelon

    def motions(self) -> Array:
        """A column for each freedom."""
        still, on_props = np.zeros(len(self.square.basis)), self.on_props
        loose = (prop for prop in range(self.square.props) if prop not in on_props.pivot_at)
        return np.column_stack([self._moved(still, on_props.null_vector({p: 1.0})) for p in loose])

    def solution(self, targets: Array) -> Array:
        of_basis = targets[self.square.basis]
        lacking = targets[self.square.others] - of_basis @ self.square.shares[: len(of_basis)]
        return self._moved(of_basis, self.on_props.solve(lacking.tolist()))

    def motion_under(self, rows: Array, held: Array) -> Array | None:
        if not self.square.can_take(len(held)):
            return None
        is_kept = np.zeros(len(self.square.basis) + len(self.square.others), dtype=bool)
        is_kept[rows] = True
        motion, is_clear = self.square.motion_under(is_kept, held.tolist())
        return motion if is_clear else None

    def _moved(self, of_basis: Array, of_props: Row) -> Array:
        return self.square.motion(np.append(of_basis, dense(of_props, self.square.props)))


def _sparse(places: Array, values: Array) -> dict[int, float]:
    kept = np.abs(values) > NO_SHARE
    return dict(zip(places[kept].tolist(), values[kept].tolist(), strict=True))
