"""The sketch as Sketcher's solver sees it, with one unknown for all slots that are held equal."""

from typing import NamedTuple

import numpy as np

from ...sketch import forms
from ...sketch.evaluation import Evaluator
from ...sketch.forms import Array
from ...sketch.system import System
from ..grouping import linked_labels

#: In millimetres. With it, warnings do not change with the sketch's scale.
_USUAL_SIZE = 50.0


class Matrix(NamedTuple):
    """Sparse entries, sorted by row."""

    rows: Array
    columns: Array
    values: Array

    def around(self, row: int, most: int) -> tuple[Array, Array]:
        """The rows nearest to one, itself first, and their columns."""
        rows = [row]
        is_taken = np.zeros(self.rows[-1] + 1, dtype=bool)
        is_read = np.zeros(self.columns.max() + 1, dtype=bool)
        while True:
            is_taken[rows] = True
            own = is_taken[self.rows]
            is_read[self.columns[own]] = True
            fresh = np.unique(self.rows[is_read[self.columns] & ~own])[: most - len(rows)]
            if not len(fresh):
                return np.array(rows), np.flatnonzero(is_read)
            rows += fresh.tolist()

    def dense(self, rows: Array, columns: Array) -> Array:
        """Some rows, in some sorted columns."""
        result = np.zeros((len(rows), len(columns)))
        place = {column: index for index, column in enumerate(columns.tolist())}
        starts, stops = np.searchsorted(self.rows, [rows, rows + 1]).tolist()
        for index, own in enumerate(map(slice, starts, stops)):
            for column, value in zip(
                self.columns[own].tolist(), self.values[own].tolist(), strict=True
            ):
                if column in place:
                    result[index, place[column]] = value
        return result


class Unknowns:
    def __init__(self, system: System) -> None:
        self.count, free = len(system.free), system.free.tolist()
        links = [
            slots
            for form, slots, _, _, gain, _ in system.equations
            if form is forms.DIFFERENCE and not gain and free[slots[0]] and free[slots[1]]
        ]
        #: For each slot, the lowest one that is held equal to it.
        self._leader = linked_labels(self.count, links)

    def jacobian(self, evaluator: Evaluator, position: Array) -> Matrix:
        """Angles count against lengths as they do for the solver in a sketch of usual size."""
        is_angle = np.array([equation.form.angular for equation in evaluator.equations])
        scales = np.where(is_angle, evaluator.size / _USUAL_SIZE, 1.0)
        entries = evaluator.jacobian(position)[0] * scales[evaluator.entry_rows]
        keys = evaluator.entry_rows * self.count + self._leader[evaluator.entry_slots]
        places, place_of_entry = np.unique(keys, return_inverse=True)
        values = np.bincount(place_of_entry, entries, len(places))
        kept = np.abs(values) > 1e-9
        rows, columns = np.divmod(places[kept], self.count)
        return Matrix(rows, columns, values[kept])

    def spread(self, columns: Array, values: Array) -> Array:
        """A motion of some unknowns as a motion of all slots."""
        motion = np.zeros(self.count)
        motion[columns] = values
        return motion[self._leader]
