"""Move a position as little as possible until equations hold (Levenberg-Marquardt)."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .evaluation import Evaluator
from .sparse import Pattern, Triples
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
    steps = _Steps(evaluator)
    damping = _FIRST_DAMPING
    stalls = 0
    reach = 2 * (evaluator.size + best.error)
    for _ in range(iterations):
        before = _squared(best.errors)
        if best.error <= goal or stalls >= _MOST_STALLS or damping > _MOST_DAMPING:
            break
        scaled = np.where(scales == 0, 0.0, entries * scales)
        unscaled = steps.shortest(scaled, -best.errors, damping)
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
            best, entries = Solution(position, errors), evaluator.entries(position)
            damping = max(damping / 10, _LEAST_DAMPING)
            stalls = stalls + 1 if gain < _LEAST_GAIN * before else 0
        else:
            damping = max(10 * damping, _DAMPING_AFTER_FAILURE)
            stalls += bool(abs(gain) <= COLLAPSED * before)
    return best


def _squared(errors: Array) -> float:
    return float(errors @ errors)


class _Steps:
    """The step s that minimises |J s - targets|² + damping |s|², for one pattern of entries."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._used, self._columns = evaluator.columns
        self._width = len(self._used)
        self._height = len(evaluator.values)

    def shortest(self, entries: Array, targets: Array, damping: float) -> Array:
        is_small = self._height <= _MOST_DENSE_ROWS and self._width <= 8 * _MOST_DENSE_ROWS
        method = self._by_normal_equations if is_small else self._by_augmented_system
        step = np.zeros(len(self._evaluator.free))
        step[self._used] = method(entries, targets, damping)
        return step

    def _by_normal_equations(self, entries: Array, targets: Array, damping: float) -> Array:
        """These need no SciPy, whose import takes longer than most diagnoses."""
        triples = Triples(self._evaluator.entry_rows, self._columns, entries)
        jacobian = triples.dense(self._height, self._width)
        gram = jacobian @ jacobian.T
        gram.flat[:: self._height + 1] += damping * max(1.0, gram.diagonal().max(initial=0.0))
        return np.linalg.solve(gram, targets) @ jacobian

    def _by_augmented_system(self, entries: Array, targets: Array, damping: float) -> Array:
        """It stays sparse where one slot is in many rows, and is better conditioned."""
        width = self._width
        slack = np.sqrt(damping) * np.repeat([-1.0, 1.0], [width, self._height])
        values = np.concatenate([entries, entries, slack])
        return self._augmented.solve(values, np.concatenate([np.zeros(width), targets]))[:width]

    @cached_property
    def _augmented(self) -> Pattern:
        size = self._width + self._height
        rows, columns = self._evaluator.entry_rows + self._width, self._columns
        middle = np.arange(size)
        return Pattern(np.r_[rows, columns, middle], np.r_[columns, rows, middle], size)
