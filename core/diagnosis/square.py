"""A regular square matrix for an edited sketch, from the rows that were independent before.

SciPy factorises some ten times faster than an echelon is found, but only such a matrix. The
earlier analysis knows one: its independent rows, and a prop for each freedom. A row that the edit
took away stays in it as one more prop, and each slot of a new element gets one.
"""

from typing import Any, NamedTuple

import numpy as np

from ..sketch.evaluation import Row
from ..sketch.forms import Array
from ..sketch.revision import RevisedSystem
from .analysis import Analysis
from .linearisation import Linearisation

#: Each prop and each row that is left out costs a dense column.
_MOST_COLUMNS = 64


class Square(NamedTuple):
    """Its rows are those of ``basis``, then the props. Its columns are the free slots."""

    basis: Array
    props: int
    #: The sketch's rows that it lacks.
    others: list[int]
    free: Array
    factors: Any

    @property
    def weakest_pivot(self) -> float:
        return float(np.abs(self.factors.U.diagonal()).min())

    def shares_of(self, rows: list[Row]) -> Array:
        """A column for each row: the combination of this matrix's rows that equals it."""
        dense = np.zeros((len(self.free), len(rows)))
        for index, row in enumerate(rows):
            dense[list(row), index] = list(row.values())
        return self.factors.solve(dense[self.free], "T") if rows else dense[self.free]

    def motion(self, rates: Array) -> Array:
        """The velocity of each slot that gives the rows these rates."""
        velocity = np.zeros(len(self.free))
        velocity[self.free] = self.factors.solve(rates)
        return velocity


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
    return factors and Square(basis, len(props), others, system.free, factors)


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
