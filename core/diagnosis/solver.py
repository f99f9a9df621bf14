"""Move a position as little as possible until equations hold (Levenberg-Marquardt)."""

from typing import NamedTuple

import numpy as np

from ..sketch.evaluation import Evaluator
from ..sketch.forms import Array

_MOST_ITERATIONS = 100
_MOST_DENSE_ROWS = 120
_LEAST_DAMPING = 1e-14
#: The solver gives up after this many steps in a row that each gain less than this share.
_MOST_STALLS, _LEAST_GAIN = 4, 5e-3


class Solution(NamedTuple):
    position: Array
    #: The weighted residuals, in millimetres; 0 for a row that was left out.
    errors: Array

    @property
    def error(self) -> float:
        return float(np.abs(self.errors).max(initial=0.0))


def solve(
    evaluator: Evaluator,
    start: Array,
    goal: float,
    *,
    without: list[int] | None = None,
    values: Array | None = None,
    iterations: int = _MOST_ITERATIONS,
) -> Solution:
    """Bring every residual under ``goal``, or else find the nearest least-squares position.

    The rows in ``without`` are left out, and ``values`` stand in for the equations' own.
    """
    entries, weights = evaluator.jacobian(start)
    if without:
        weights[without] = 0.0

    def errors_at(position: Array) -> Array:
        # A row that is left out may have no value at all, as a focus has none past a round ellipse.
        return np.where(weights == 0, 0.0, evaluator.residuals(position, values) * weights)

    best = Solution(start, errors_at(start))
    mobility = evaluator.mobility(start)
    scales = weights[evaluator.entry_rows] * mobility[evaluator.entry_slots]
    damping, stalls, reach = 1e-10, 0, 2 * (evaluator.size + best.error)
    for _ in range(iterations):
        if best.error <= goal or stalls >= _MOST_STALLS or damping > 1e6:
            break
        scaled = np.where(scales == 0, 0.0, entries * scales)
        step = mobility * shortest_step(evaluator, scaled, -best.errors, damping)
        position = best.position + step
        errors = errors_at(position)
        before, after = best.errors @ best.errors, errors @ errors
        # An angle can always be improved by sending a point far away, from where none returns.
        if after < before and np.abs(step).max() <= reach:
            best, entries = Solution(position, errors), evaluator.jacobian(position)[0]
            damping = max(damping / 10, _LEAST_DAMPING)
            stalls = stalls + 1 if after > (1 - _LEAST_GAIN) * before else 0
        else:
            damping = max(10 * damping, 1e-6)
            stalls += bool(abs(after - before) <= 1e-9 * before)
    return best


def shortest_step(evaluator: Evaluator, entries: Array, targets: Array, damping: float) -> Array:
    """The step s that minimises |J s - targets|² + damping |s|², for the Jacobian's entries."""
    used, columns = evaluator.columns
    step = np.zeros(len(evaluator.free))
    is_small = len(targets) <= _MOST_DENSE_ROWS and len(used) <= 8 * _MOST_DENSE_ROWS
    method = _dense_step if is_small else _sparse_step
    step[used] = method(
        _Entries(evaluator.entry_rows, columns, entries, len(used)), targets, damping
    )
    return step


class _Entries(NamedTuple):
    rows: Array
    columns: Array
    values: Array
    width: int


def _dense_step(entries: _Entries, targets: Array, damping: float) -> Array:
    jacobian = np.zeros((len(targets), entries.width))
    jacobian[entries.rows, entries.columns] = entries.values
    gram = jacobian @ jacobian.T
    gram.flat[:: len(targets) + 1] += damping * max(1.0, gram.max(initial=0.0))
    return np.linalg.solve(gram, targets) @ jacobian


def _sparse_step(entries: _Entries, targets: Array, damping: float) -> Array:
    from scipy.sparse import csc_matrix  # slow to import, and most sketches do without
    from scipy.sparse.linalg import splu

    # The augmented system stays sparse where one slot is in many rows, and is better conditioned.
    (rows, columns, values, width), height = entries, len(targets)
    diagonal, root = np.arange(width + height), np.sqrt(damping)
    data = np.concatenate([values, values, np.full(width, -root), np.full(height, root)])
    places = np.r_[rows + width, columns, diagonal], np.r_[columns, rows + width, diagonal]
    # SuperLU's panels and padded supernodes only cost time on a matrix as sparse as this.
    factors = splu(csc_matrix((data, places)), relax=1, panel_size=1)
    return factors.solve(np.r_[np.zeros(width), targets])[:width]
