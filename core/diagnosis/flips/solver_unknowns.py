"""The sketch as Sketcher's solver sees it, with one unknown for all slots that are held equal."""

import numpy as np

from ...dependence.linearisation import Linearisation
from ...numerics.arrays import Array
from ...numerics.evaluation import Evaluator
from ...numerics.sparse import Triples, merged_places
from ...numerics.tolerances import COLLAPSED
from ...sketch.joints import linked_slots
from ...sketch.system import System

#: In millimetres. With it, warnings do not change with the sketch's scale.
_USUAL_SIZE = 50.0


def scaled_entries(here: Linearisation) -> Array:
    """Angles count against lengths as they do for the solver in a sketch of usual size."""
    evaluator = here.evaluator
    scales = np.where(evaluator.is_angular, evaluator.size / _USUAL_SIZE, 1.0)
    return here.entries * scales[evaluator.entry_rows]


class SolverUnknowns:
    def __init__(self, system: System) -> None:
        self.count = len(system.free)
        #: For each slot, the lowest one that is held equal to it.
        self._leader = linked_slots(system, "equal")

    def matrix(self, evaluator: Evaluator, entries: Array) -> Triples:
        """An evaluator's Jacobian, with the entries of slots that are held equal summed."""
        leaders = self._leader[evaluator.entry_slots]
        rows, columns, places = merged_places(evaluator.entry_rows, leaders, self.count)
        values = np.bincount(places, entries, len(rows))
        kept = np.abs(values) > COLLAPSED
        return Triples(rows[kept], columns[kept], values[kept])

    def spread(self, columns: Array, values: Array) -> Array:
        """A motion of some unknowns as a motion of all slots."""
        motion = np.zeros(self.count)
        motion[columns] = values
        return motion[self._leader]
