"""The length against which each equation is judged.

That is the sketch's size, unless the equation is about something far smaller: a line of a
kilometre must not decide whether 2 mm and 2.05 mm agree.
"""

import numpy as np

from ..numerics.arrays import Array
from ..numerics.evaluation import Evaluator
from .variables import Variables

#: An equation's scale is at most so many times the smallest length that it is about.
_MOST_LARGER = 100


def row_scales(variables: Variables, evaluator: Evaluator, collapsed: float) -> Array:
    """A length for each row. Lengths up to ``collapsed`` are nothing to go by."""
    sizes = [variables.extent([geo]) for geo in range(len(variables.sketch.geometry))]
    # The last size stands for the parameters, which belong to no element.
    owners = [ref.geo if ref and ref.geo >= 0 else -1 for ref in variables.refs]
    of_entries = np.array([*sizes, 0.0])[owners][evaluator.entry_slots]
    smallest = np.where(evaluator.is_dimension & ~evaluator.is_angular, abs(evaluator.values), 0.0)
    for lengths in (of_entries, smallest):
        lengths[lengths <= collapsed] = np.inf
    np.minimum.at(smallest, evaluator.entry_rows, of_entries)
    return np.minimum(_MOST_LARGER * smallest, evaluator.size)
