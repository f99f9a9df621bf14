"""The way that Sketcher's solver takes after an edit, to first order.

It starts with short steps down the gradient, which move only the edited dimension's own points,
and triples their length until the rest of the sketch can follow (Powell's dogleg method).
"""

import numpy as np

from ...numerics.arrays import Array
from ...numerics.tolerances import COLLAPSED, TINY

#: How the first step compares with the edit hangs on the units, so several lengths are tried.
_FIRST_STEPS = 3.0 ** (np.arange(6) / 6 - 3)
_MOST_STEPS = 9


def waypoints(jacobian: Array, row: int, solution: Array) -> Array:
    """The motion after each step, for an edit of 1: by step, by variable, and by first step."""
    radius = _FIRST_STEPS.copy()
    at, found = np.zeros((len(solution), len(radius))), list[Array]()
    for _ in range(_MOST_STEPS):
        rest = solution[:, None] - at
        if found and (np.sqrt(_dots(rest, rest)) <= radius).all():
            break
        errors = jacobian @ at
        errors[row] -= 1.0
        downhill = -(jacobian.T @ errors)
        change = jacobian @ downhill
        lowest = downhill * _dots(downhill, downhill) / (_dots(change, change) + TINY)
        lowest *= np.minimum(1.0, radius / (np.sqrt(_dots(lowest, lowest)) + TINY))
        # From the lowest point on the gradient, go towards the solution while the radius allows.
        onward = rest - lowest
        a, b = _dots(onward, onward) + TINY, _dots(onward, lowest)
        c = np.maximum(radius**2 - _dots(lowest, lowest), 0.0)
        share = np.where(c > COLLAPSED * radius**2, (np.sqrt(b**2 + a * c) - b) / a, 0.0)
        at = at + lowest + np.minimum(share, 1.0) * onward
        found.append(at)
        radius = 3 * radius
    return np.array(found)


def _dots(a: Array, b: Array) -> Array:
    """The product of each pair of columns."""
    return np.einsum("ij,ij->j", a, b)
