"""The rank and the stresses of a Jacobian, given a square matrix that holds most of its rows.

Each of the other rows is a combination of the square's. Where some of them together contain no
prop, they close a stress. The props that they cannot replace are freedoms.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..sketch.evaluation import Row
from ..sketch.forms import Array
from .echelon import Combination, Echelon, largest
from .linearisation import Linearisation
from .special import turns_a_chord
from .square import FIRM_PIVOT, NO_SHARE, Square

# A survey answers only where it is well clear of every threshold that an elimination would meet.
#: Random rates of about 1 may move nothing faster than this.
_MOST_SPEED = 1e3
#: No share in a stress may lie between ``NO_SHARE`` and this.
_CLEAR_SHARE = 1e-5
#: With more than this left of a stress, settling may move a sketch that has freedom.
_EXACT = 2e-13
#: As shares of the top speed. No slot's may lie between these, since any may be the free one.
_NO_SPEED, _CLEAR_SPEED = 1e-11, 0.05


class Survey(NamedTuple):
    #: The Jacobian's nullity.
    freedoms: int
    #: A basis of the stresses, each under a row that is in no other.
    stresses: dict[int, Combination]
    #: As in an analysis.
    is_upright: bool
    #: Where there is just one motion, and it is clear.
    only_motion: "OnlyMotion | None" = None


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
        mixture = _dense(on_props.stress(index), len(others))
        of_basis, left = np.split(shares @ mixture, [len(basis)])
        stress = np.append(-of_basis, mixture)
        top = np.abs(stress).max()
        if _has_any_between(stress / top, NO_SHARE, _CLEAR_SHARE):
            return None
        stresses[others[index]] = _sparse(rows, stress / top)
        are_exact &= np.abs(left).max(initial=0.0) <= _EXACT * top

    # A random motion that needs no more than other values for the dimensions.
    edit, _ = square.motion_under(~here.evaluator.is_dimension)
    freedoms, only = square.props - on_props.rank, None
    if freedoms == 1 and are_exact:
        only = OnlyMotion(square, on_props)
        only = None if _has_any_between(only.velocity, _NO_SPEED, _CLEAR_SPEED) else only
    return Survey(freedoms, stresses, not turns_a_chord(here, edit), only)


class OnlyMotion:
    """A ``NullSpace`` of one dimension. ``on_props`` holds the props' shares in the other rows."""

    def __init__(self, square: Square, on_props: Echelon) -> None:
        self._square, self._on_props = square, on_props
        (prop,) = (prop for prop in range(square.props) if prop not in on_props.pivot_at)
        velocity = self._moved(np.zeros(len(square.basis)), on_props.null_vector({prop: 1.0}))
        self.free = [int(np.abs(velocity).argmax())]
        velocity /= velocity[self.free[0]]
        self.velocity: Array = np.where(np.abs(velocity) > _NO_SPEED, velocity, 0.0)

    def motion(self, speeds: Sequence[complex]) -> Array:
        return self.velocity * complex(*speeds)

    def solution(self, targets: Array) -> Array:
        square = self._square
        of_basis = targets[square.basis]
        lacking = targets[square.others] - of_basis @ square.shares[: len(of_basis)]
        solution = self._moved(of_basis, self._on_props.solve(lacking.tolist()))
        return solution - solution[self.free[0]] * self.velocity

    def speed_of(self, slot: int) -> Row:
        return {self.free[0]: self.velocity.item(slot)} if self.velocity[slot] else {}

    def motion_under(self, rows: Array, held: Array) -> Array | None:
        is_kept = np.zeros(len(self._square.basis) + len(self._square.others), dtype=bool)
        is_kept[rows] = True
        if not self._square.can_take(len(held)):
            return None
        motion, is_clear = self._square.motion_under(is_kept, held.tolist())
        return motion if is_clear else None

    def _moved(self, of_basis: Array, of_props: Row) -> Array:
        return self._square.motion(np.append(of_basis, _dense(of_props, self._square.props)))


def _has_any_between(values: Array, low: float, high: float) -> bool:
    return bool(((np.abs(values) > low) & (np.abs(values) < high)).any())


def _sparse(places: Array, values: Array) -> dict[int, float]:
    kept = np.abs(values) > NO_SHARE
    return dict(zip(places[kept].tolist(), values[kept].tolist(), strict=True))


def _dense(entries: dict[int, float], count: int) -> Array:
    values = np.zeros(count)
    values[list(entries)] = list(entries.values())
    return values
