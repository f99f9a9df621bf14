"""A regular square matrix for an edited sketch, from the rows that were independent before.

SciPy factorises some ten times faster than an echelon is found, but only such a matrix. The
earlier analysis knows one: its independent rows, and a prop for each freedom. A row that the edit
took away stays in it as one more prop, and each slot of a new element gets one.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..sketch.evaluation import Row
from ..sketch.forms import Array
from ..sketch.revision import RevisedSystem
from .analysis import Analysis
from .linearisation import Linearisation, RowsOnDemand

#: Each prop and each row that is left out costs a dense column.
_MOST_COLUMNS = 64
FIRM_PIVOT = 1e-2
#: A smaller share in a combination of rows is noise.
NO_SHARE = 1e-9


class Square:
    """Its rows are those of ``basis``, then the props. Its columns are the free slots."""

    def __init__(self, here: Linearisation, basis: Array, others: list[int], factors: Any) -> None:
        self._free, self._factors = here.evaluator.free, factors
        self.basis, self.props = basis, factors.shape[0] - len(basis)
        #: The sketch's rows that it lacks, and their ``shares_of``.
        self.others = others
        self.shares = self.shares_of(list(map(RowsOnDemand(here).__getitem__, others)))
        self.random_rates = np.random.default_rng(0).uniform(-1, 1, factors.shape[0])

    @property
    def weakest_pivot(self) -> float:
        return float(np.abs(self._factors.U.diagonal()).min())

    def can_take(self, columns: int) -> bool:
        return len(self.others) + self.props + columns <= _MOST_COLUMNS

    def shares_of(self, rows: list[Row]) -> Array:
        """A column for each row: the combination of this matrix's rows that equals it."""
        dense = np.zeros((len(self._free), len(rows)))
        for index, row in enumerate(rows):
            dense[list(row), index] = list(row.values())
        dense = dense.compress(self._free, axis=0)
        return self._factors.solve(dense, "T") if rows else dense

    def motion(self, rates: Array) -> Array:
        """The velocity of each slot that gives the rows these rates."""
        velocity = np.zeros(len(self._free))
        velocity[self._free] = self._factors.solve(rates)
        return velocity

    def motion_under(self, is_kept: Array, held: Sequence[int] = ()) -> tuple[Array, bool]:
        """A random motion under some of the sketch's rows and held slots, and whether it is clear.

        A faint restraint may be noise, so it is ignored. The motion is then only the freer.
        """
        is_open = np.append(~is_kept[self.basis], np.ones(self.props, dtype=bool))
        rates, is_clear = self.random_rates * is_open, True
        ties = [self.shares[:, is_kept[self.others]], self.shares_of([{s: 1.0} for s in held])]
        if (on_open := np.hstack(ties)[is_open]).size:
            directions, strengths, _ = np.linalg.svd(on_open, full_matrices=False)
            firm = directions[:, strengths > FIRM_PIVOT]
            rates[is_open] -= firm @ (rates[is_open] @ firm)
            is_clear = firm.shape[1] == np.count_nonzero(strengths > NO_SHARE)
        return self.motion(rates), is_clear


def square_after_edit(
    earlier: Analysis, system: RevisedSystem, here: Linearisation
) -> Square | None:
    """None where the edit was too large, or has made the matrix singular."""
    old = np.delete(np.arange(len(earlier.system.equations)), system.dropped_rows)
    kept = np.delete(np.arange(len(system.equations)), system.added_rows)
    drawn_since = range(len(earlier.system.own_variables.free), len(system.own_variables.free))
    slots = np.append(np.flatnonzero(earlier.system.free), drawn_since)
    if len(old) != len(kept) or not np.array_equal(slots, np.flatnonzero(system.free)):
        return None

    spare, loose = earlier.here.surplus
    was_spare = np.isin(old, spare)
    others = sorted([*kept[was_spare].tolist(), *system.added_rows])
    props = [earlier.here.rows[row] for row in sorted(set(system.dropped_rows) - set(spare))]
    props += ({slot: 1.0} for slot in (*loose, *drawn_since))
    if len(others) + len(props) > _MOST_COLUMNS:
        return None
    basis = kept[~was_spare]
    before, now = _entries(earlier.here, old[~was_spare]), _entries(here, basis)
    factors = _factors(before, now, props, system.free)
    return factors and Square(here, basis, others, factors)


class _Entries(NamedTuple):
    """Some rows of a weighted Jacobian, with every entry that their equations have."""

    height: int
    rows: Array
    slots: Array
    values: Array


def _entries(here: Linearisation, rows: Array) -> _Entries:
    evaluator = here.evaluator
    place = np.full(len(here.errors), -1)
    place[rows] = np.arange(len(rows))
    places = place[evaluator.entry_rows]
    own = places >= 0
    return _Entries(len(rows), places[own], evaluator.entry_slots[own], here.weighted_entries[own])


def _factors(before: _Entries, now: _Entries, props: list[Row], free: Array) -> Any:
    from scipy.sparse import csr_matrix  # slow to import, and most sketches do without
    from scipy.sparse.linalg import splu

    if not (np.array_equal(before.rows, now.rows) and np.array_equal(before.slots, now.slots)):
        return None
    # SuperLU is unsafe on a pattern that is singular in itself, so the earlier one stays in it.
    kept = (before.values != 0) | (now.values != 0)
    counts = np.bincount(now.rows[kept], minlength=now.height)
    bounds = np.cumsum(np.r_[0, counts, [len(prop) for prop in props]], dtype=int)
    slots = np.r_[now.slots[kept], [slot for prop in props for slot in prop]].astype(int)
    values = np.r_[now.values[kept], [value for prop in props for value in prop.values()]]
    matrix = csr_matrix((values, (np.cumsum(free) - 1)[slots], bounds), (len(bounds) - 1,) * 2)
    try:
        return splu(matrix.tocsc(), relax=1, panel_size=1)
    except RuntimeError:  # exactly singular
        return None
