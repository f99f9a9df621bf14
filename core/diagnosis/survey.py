"""The rank and the stresses of a Jacobian, given a square matrix that holds most of its rows.

Each of the other rows is a combination of the square's. Where some of them together contain no
prop, they close a stress. The props that they cannot replace are freedoms.
"""

from typing import NamedTuple

import numpy as np

from ..sketch.forms import Array
from .echelon import Combination, Echelon, largest
from .linearisation import Linearisation, RowsOnDemand
from .special import turns_a_chord
from .square import Square

# A survey answers only where it is well clear of every threshold that an elimination would meet.
_FIRM_PIVOT = 1e-2
#: Random rates of about 1 may move nothing faster than this.
_MOST_SPEED = 1e3
#: No share in a stress may lie between these two.
_NO_SHARE, _CLEAR_SHARE = 1e-9, 1e-5


class Survey(NamedTuple):
    #: The Jacobian's nullity.
    freedoms: int
    #: A basis of the stresses, each under a row that is in no other.
    stresses: dict[int, Combination]
    #: As in an analysis.
    is_upright: bool


def survey(here: Linearisation, square: Square) -> Survey | None:
    """None where the answer is not clear."""
    basis, others = square.basis, square.others
    rates = np.random.default_rng(0).uniform(-1, 1, len(basis) + square.props)
    fastest = np.abs(square.motion(rates)).max()
    if not (square.weakest_pivot >= _FIRM_PIVOT and fastest <= _MOST_SPEED):
        return None
    shares = square.shares_of(list(map(RowsOnDemand(here).__getitem__, others)))
    on_props = Echelon([_sparse(np.arange(square.props), each) for each in shares[len(basis) :].T])
    is_weak = any(abs(pivot.value) < _FIRM_PIVOT for pivot in on_props.pivots)
    if is_weak or any(largest(left) > _NO_SHARE for left in on_props.leftovers.values()):
        return None

    stresses, rows = {}, np.append(basis, others).astype(int)
    for index in on_props.leftovers:
        mixture, own = np.zeros(len(others)), on_props.stress(index)
        mixture[list(own)] = list(own.values())
        stress = np.append(-(shares[: len(basis)] @ mixture), mixture)
        stress /= np.abs(stress).max()
        if ((np.abs(stress) > _NO_SHARE) & (np.abs(stress) < _CLEAR_SHARE)).any():
            return None
        stresses[others[index]] = _sparse(rows, stress)

    # A random motion that needs no more than other values for the dimensions.
    is_dimension = here.evaluator.is_dimension
    is_open = np.append(is_dimension[basis], np.ones(square.props, dtype=bool))
    edit = square.motion(_keeping(shares[:, ~is_dimension[others]], rates * is_open, is_open))
    return Survey(square.props - on_props.rank, stresses, not turns_a_chord(here, edit))


def _sparse(places: Array, values: Array) -> dict[int, float]:
    kept = np.abs(values) > _NO_SHARE
    return dict(zip(places[kept].tolist(), values[kept].tolist(), strict=True))


def _keeping(combinations: Array, rates: Array, is_open: Array) -> Array:
    """The rates, changed in the open rows so that each column's combination of them is zero.

    A faint combination is left alone, as it may be noise. The motion is then only the freer.
    """
    if (ties := combinations[is_open]).size:
        directions, strengths, _ = np.linalg.svd(ties, full_matrices=False)
        firm = directions[:, strengths > _FIRM_PIVOT]
        rates[is_open] -= firm @ (rates[is_open] @ firm)
    return rates
