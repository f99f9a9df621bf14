"""Move a position as little as possible until equations hold (Levenberg-Marquardt)."""

from typing import NamedTuple

import numpy as np

from .arrays import Array
from .evaluation import Evaluator
from .sparse import LU, Triples, diagonal, joined
from .tolerances import COLLAPSED

_MOST_ITERATIONS = 100
_MOST_DENSE_ROWS = 120
#: The damping at the start, at the least, after a step that failed, and where the solver gives up.
_FIRST_DAMPING, _LEAST_DAMPING, _DAMPING_AFTER_FAILURE, _MOST_DAMPING = 1e-10, 1e-14, 1e-6, 1e6
#: The solver gives up after this many steps in a row that each gain less than this share.
_MOST_STALLS, _LEAST_GAIN = 4, 5e-3
#: It gives up at once where even the linearised equations promise less than this share.
_NO_HOPE = 1e-4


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
        # A row that is left out may have no value at all, as a root has none below zero.
        return np.where(weights == 0, 0.0, evaluator.residuals(position, values) * weights)

    best = Solution(start, errors_at(start))
    mobility = evaluator.mobility(start)
    scales = weights[evaluator.entry_rows] * mobility[evaluator.entry_slots]
    damping = _FIRST_DAMPING
    stalls = 0
    reach = 2 * (evaluator.size + best.error)
    for _ in range(iterations):
        before = _squared(best.errors)
        if best.error <= goal or stalls >= _MOST_STALLS or damping > _MOST_DAMPING:
            break
        scaled = np.where(scales == 0, 0.0, entries * scales)
        unscaled = _shortest_step(evaluator, scaled, -best.errors, damping)
        terms = scaled * unscaled[evaluator.entry_slots]
        change = np.bincount(evaluator.entry_rows, terms, len(weights))
        hoped = before - _squared(best.errors + change)
        if damping <= _DAMPING_AFTER_FAILURE and 0 <= hoped < _NO_HOPE * before:
            break
        step = mobility * unscaled
        position = best.position + step
        errors = errors_at(position)
        gain = before - _squared(errors)
        # An angle can always be improved by sending a point far away, from where none returns.
        if gain > 0 and np.abs(step).max() <= reach:
            best, entries = Solution(position, errors), evaluator.jacobian(position)[0]
            damping = max(damping / 10, _LEAST_DAMPING)
            stalls = stalls + 1 if gain < _LEAST_GAIN * before else 0
        else:
            damping = max(10 * damping, _DAMPING_AFTER_FAILURE)
            stalls += bool(abs(gain) <= COLLAPSED * before)
    return best


def _squared(errors: Array) -> float:
    return float(errors @ errors)


def _shortest_step(evaluator: Evaluator, entries: Array, targets: Array, damping: float) -> Array:
    """The step s that minimises |J s - targets|² + damping |s|², for the Jacobian's entries."""
    used, columns = evaluator.columns
    width, height = len(used), len(targets)
    step = np.zeros(len(evaluator.free))
    if height <= _MOST_DENSE_ROWS and width <= 8 * _MOST_DENSE_ROWS:
        # The normal equations need no SciPy, whose import takes longer than most diagnoses.
        jacobian = Triples(evaluator.entry_rows, columns, entries).dense(height, width)
        gram = jacobian @ jacobian.T
        gram.flat[:: height + 1] += damping * max(1.0, gram.max(initial=0.0))
        step[used] = np.linalg.solve(gram, targets) @ jacobian
        return step
    # The augmented system stays sparse where one slot is in many rows, and is better conditioned.
    below = Triples(evaluator.entry_rows + width, columns, entries)
    slack = np.sqrt(damping) * np.repeat([-1.0, 1.0], [width, height])
    augmented = joined(below, below.transposed(), diagonal(np.arange(width + height), slack))
    step[used] = LU(augmented, width + height).solve(np.r_[np.zeros(width), targets])[:width]
    return step
