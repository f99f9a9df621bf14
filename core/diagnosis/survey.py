"""The rank and the stresses of an edited sketch, from the rows that were independent before.

SciPy factorises some fifteen times faster than an echelon is found, but only a regular square
matrix. The earlier analysis knows one: its independent rows, and a prop for each freedom. A row
that the edit took away stays in it as one more prop. What the remaining rows add is then a small
matter of how much of each prop they contain.
"""

from typing import Any, NamedTuple

import numpy as np

from ..sketch.evaluation import Row
from ..sketch.forms import Array
from ..sketch.revision import RevisedSystem
from .analysis import Analysis
from .echelon import Combination, Echelon, largest
from .linearisation import Linearisation

#: Each prop and each remaining row costs a dense column.
_MOST_COLUMNS = 64
#: A survey answers only where no threshold of the elimination is near. So pivots must be above
#: the first of these, shares above the second or below the third, and responses below the last.
_FIRM, _SOME, _NONE, _MOST_RESPONSE = 1e-2, 1e-5, 1e-9, 1e5


class Survey(NamedTuple):
    #: The Jacobian's nullity.
    freedoms: int
    #: A basis of the stresses, each under a row that is in no other.
    stresses: dict[int, Combination]
    #: A random motion that needs no more than other values for the dimensions.
    edit: Array


def survey(earlier: Analysis, system: RevisedSystem, here: Linearisation) -> Survey | None:
    """None where the edit was too large, or the answer is not clear."""
    if (split := _split(earlier, system)) is None:
        return None
    basis, props, others = split
    square = _Square.of(here, basis, props)
    if square is None:
        return None
    shares = square.shares_of([here.rows[row] for row in others])
    on_props = Echelon([_sparse(np.arange(len(props)), each) for each in shares[len(basis) :].T])
    is_weak = any(abs(pivot.value) < _FIRM for pivot in on_props.pivots)
    if is_weak or any(largest(left) > _NONE for left in on_props.leftovers.values()):
        return None

    stresses, rows = {}, np.r_[basis, others].astype(int)
    for index in on_props.leftovers:
        mixture = np.zeros(len(others))
        for other, share in on_props.stress(index).items():
            mixture[other] = share
        stress = np.r_[-shares[: len(basis)] @ mixture, mixture]
        stress /= np.abs(stress).max()
        if ((np.abs(stress) > _NONE) & (np.abs(stress) < _SOME)).any():
            return None
        stresses[others[index]] = _sparse(rows, stress)

    is_dimension = system.evaluator.is_dimension
    is_open = np.r_[is_dimension[basis], np.ones(len(props), dtype=bool)]
    edit = square.motion(_random_rates(is_open, shares[:, ~is_dimension[others]]))
    noise = square.motion(np.random.default_rng(0).normal(size=len(is_open)))
    if not np.abs(noise).max() < _MOST_RESPONSE:
        return None
    return Survey(len(props) - on_props.rank, stresses, edit)


def _split(earlier: Analysis, system: RevisedSystem) -> tuple[Array, list[Row], list[int]] | None:
    """The rows that were independent and are still there, the props, and the remaining rows."""
    old = np.delete(np.arange(len(earlier.system.equations)), system.dropped_rows)
    kept = np.delete(np.arange(len(system.equations)), system.added_rows)
    if len(old) != len(kept):
        return None
    spare, loose = earlier.here.surplus
    was_spare = np.isin(old, spare)
    others = sorted([*kept[was_spare].tolist(), *system.added_rows])
    drawn_since = range(len(earlier.system.own_variables.free), len(system.own_variables.free))
    dropped = sorted(set(system.dropped_rows).difference(spare))
    if len(others) + len(dropped) + len(loose) + len(drawn_since) > _MOST_COLUMNS:
        return None
    props = [earlier.here.rows[row] for row in dropped]
    props += ({slot: 1.0} for slot in (*loose, *drawn_since))
    return kept[~was_spare], props, others


def _sparse(places: Array, values: Array) -> dict[int, float]:
    kept = np.abs(values) > _NONE
    return dict(zip(places[kept].tolist(), values[kept].tolist(), strict=True))


def _random_rates(is_open: Array, ties: Array) -> Array:
    """Rates for the open rows, such that the combination in each column of ``ties`` stays."""
    rates = np.random.default_rng(0).uniform(-1, 1, len(is_open)) * is_open
    if ties[is_open].size:
        directions, strengths, _ = np.linalg.svd(ties[is_open], full_matrices=False)
        firm = directions[:, strengths > _FIRM]
        rates[is_open] -= firm @ (rates[is_open] @ firm)
    return rates


class _Square:
    """LU factors of some rows of a Jacobian and some props, in its free slots."""

    def __init__(self, factors: Any, free: Array) -> None:
        self._factors, self._free = factors, free

    @classmethod
    def of(cls, here: Linearisation, basis: Array, props: list[Row]) -> "_Square | None":
        """None unless they are square and safely regular."""
        from scipy.sparse import csc_matrix  # slow to import, and most sketches do without
        from scipy.sparse.csgraph import structural_rank
        from scipy.sparse.linalg import splu

        evaluator, size = here.evaluator, int(here.evaluator.free.sum())
        propped = [slot for prop in props for slot in prop]
        are_free = all(slot < len(evaluator.free) and evaluator.free[slot] for slot in propped)
        if len(basis) + len(props) != size or not are_free:
            return None
        place = np.full(len(here.errors), -1)
        place[basis] = np.arange(len(basis))
        rows, slots, values = evaluator.weighted(here.entries, here.weights)
        rows = np.r_[place[rows], [len(basis) + n for n, prop in enumerate(props) for _ in prop]]
        columns = (np.cumsum(evaluator.free) - 1)[np.r_[slots, propped].astype(int)]
        values = np.r_[values, [value for prop in props for value in prop.values()]]
        kept = rows >= 0
        matrix = csc_matrix((values[kept], (rows[kept].astype(int), columns[kept])), (size, size))
        # SuperLU is not safe on a matrix whose pattern alone makes it singular.
        if not np.isfinite(values).all() or structural_rank(matrix.T) < size:
            return None
        try:
            factors = splu(matrix, relax=1, panel_size=1)
        except RuntimeError:
            return None
        is_firm = np.abs(factors.U.diagonal()).min() >= _FIRM
        return cls(factors, evaluator.free) if is_firm else None

    def shares_of(self, rows: list[Row]) -> Array:
        """A column for each row: the combination of this matrix's rows that equals it."""
        dense = np.zeros((len(self._free), len(rows)))
        for index, row in enumerate(rows):
            dense[list(row), index] = list(row.values())
        return self._factors.solve(dense[self._free], "T") if rows else dense[self._free]

    def motion(self, rates: Array) -> Array:
        """The velocity of each slot that gives the rows these rates."""
        velocity = np.zeros(len(self._free))
        velocity[self._free] = self._factors.solve(rates)
        return velocity
