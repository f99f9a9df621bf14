"""The sketch as Sketcher's solver sees it, with one unknown for all slots that are held equal."""

from typing import NamedTuple

import numpy as np

from ...sketch import forms
from ...sketch.evaluation import Evaluator, merged_places
from ...sketch.forms import Array
from ...sketch.system import System
from ..grouping import linked_labels
from ..linearisation import Linearisation

#: In millimetres. With it, warnings do not change with the sketch's scale.
_USUAL_SIZE = 50.0


class Matrix(NamedTuple):
    """Sparse entries, sorted by row."""

    rows: Array
    columns: Array
    values: Array

    def around(self, row: int, most: int) -> tuple[Array, Array]:
        """The rows nearest to one, itself first, and their columns."""
        rows, fresh = [row], [row]
        is_read = np.zeros(self.columns.max() + 1, dtype=bool)
        while fresh:
            starts, stops = self.rows.searchsorted(np.add.outer((0, 1), fresh)).tolist()
            is_read[np.concatenate([self.columns[own] for own in map(slice, starts, stops)])] = True
            near = set(self.rows[is_read[self.columns]].tolist()) if len(rows) < most else set()
            fresh = sorted(near.difference(rows))[: most - len(rows)]
            rows += fresh
        return np.array(rows), np.flatnonzero(is_read)

    def dense(self, rows: Array, columns: Array) -> Array:
        """Some rows, in some sorted columns."""
        down = np.full(max(self.rows.max(initial=0), rows.max(initial=0)) + 1, -1)
        across = np.full(max(self.columns.max(initial=0), columns.max(initial=0)) + 1, -1)
        down[rows], across[columns] = np.arange(len(rows)), np.arange(len(columns))
        own = np.flatnonzero(down[self.rows] >= 0)
        own = own[across[self.columns[own]] >= 0]
        result = np.zeros((len(rows), len(columns)))
        result[down[self.rows[own]], across[self.columns[own]]] = self.values[own]
        return result


def scaled_entries(here: Linearisation) -> Array:
    """Angles count against lengths as they do for the solver in a sketch of usual size."""
    evaluator = here.evaluator
    scales = np.where(evaluator.is_angular, evaluator.size / _USUAL_SIZE, 1.0)
    return here.entries * scales[evaluator.entry_rows]


class Unknowns:
    def __init__(self, system: System) -> None:
        self.count, evaluator = len(system.free), system.evaluator
        rows, slots = evaluator.of_form(forms.DIFFERENCE)
        links = slots.T[~evaluator.is_dimension[rows] & system.free[slots].all(axis=0)]
        #: For each slot, the lowest one that is held equal to it.
        self._leader = linked_labels(self.count, links)

    def matrix(self, evaluator: Evaluator, entries: Array) -> Matrix:
        """An evaluator's Jacobian, with the entries of slots that are held equal summed."""
        leaders = self._leader[evaluator.entry_slots]
        rows, columns, places = merged_places(evaluator.entry_rows, leaders, self.count)
        values = np.bincount(places, entries, len(rows))
        kept = np.abs(values) > 1e-9
        return Matrix(rows[kept], columns[kept], values[kept])

    def spread(self, columns: Array, values: Array) -> Array:
        """A motion of some unknowns as a motion of all slots."""
        motion = np.zeros(self.count)
        motion[columns] = values
        return motion[self._leader]
