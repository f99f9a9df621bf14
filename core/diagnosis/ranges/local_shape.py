"""The shapes that a part can take while its dimension is left open, near one of them.

Among the ways to move, the metric prefers those that change short gaps least (as the affine scaling
method does). So a line collapses only where no freedom of the sketch can prevent it.
"""

from functools import cached_property

import numpy as np

from ...numerics.arrays import Array
from ...numerics.sparse import LU, Triples, diagonal, joined
from ...numerics.tolerances import NOISE
from .moved_part import MovedPart

_STIFFNESS = 3.0
_MOST_STIFFNESS = 1e7
#: What keeps the system regular in spite of dependent rows.
_SLACK = 1e-14


class Shape:
    """The part's equations, linearised at one position."""

    def __init__(self, part: MovedPart, values: Array, position: Array) -> None:
        self.part, self.values, self.position = part, values, position
        evaluator = part.evaluator
        entries, self.weights = evaluator.jacobian(position)
        residuals = evaluator.residuals(position, values)
        #: The dimension's measure less its value, in millimetres or radians.
        self.excess = float(residuals[part.edited])
        self.errors = residuals * self.weights
        self.errors[part.edited] = 0.0
        self.error = float(np.abs(self.errors).max())
        self.gaps = part.vectors(position)
        self.travel = float(np.abs(position - part.position).max())

        self._free = np.flatnonzero(evaluator.free)
        self._place = np.cumsum(evaluator.free) - 1
        self._size = len(self._free) + len(residuals)
        rows, slots = evaluator.entry_rows, evaluator.entry_slots
        is_edited = rows == part.edited
        self.gradient = np.zeros(len(position))
        self.gradient[slots[is_edited]] = entries[is_edited]
        weighted = np.where(is_edited, 0.0, entries * self.weights[rows])
        self._jacobian = Triples(rows + len(self._free), self._place[slots], weighted)

    def _among_free(self, entries: Triples) -> Triples:
        rows, columns, values = entries
        kept = self.part.evaluator.free[rows] & self.part.evaluator.free[columns]
        return Triples(self._place[rows[kept]], self._place[columns[kept]], values[kept])

    @cached_property
    def _metric(self) -> Triples:
        part = self.part
        plain = diagonal(
            np.arange(len(self._free)), part.evaluator.mobility(self.position)[self._free] ** -2
        )
        if not part.is_loose:
            return plain
        reach = np.maximum(np.abs(part.vectors(part.position)), self.travel)
        stiffness = (_STIFFNESS * reach / np.abs(self.gaps)) ** 2
        stiffness /= max(1.0, stiffness.max(initial=0.0) / _MOST_STIFFNESS)
        tails, heads, both = (
            part.gap_slots[:2].ravel(),
            part.gap_slots[2:].ravel(),
            np.tile(stiffness, 2),
        )
        springs = joined(
            diagonal(tails, both),
            diagonal(heads, both),
            Triples(tails, heads, -both),
            Triples(heads, tails, -both),
        )
        return joined(plain, self._among_free(springs))

    def _bordered(self, top: Triples, right: Triples, slack: float) -> LU:
        count = len(self._free)
        corner = np.full(self._size - count, -slack)
        corner[self.part.edited] = -1.0
        parts = (
            top,
            self._jacobian,
            right.transposed(),
            diagonal(np.arange(count, self._size), corner),
        )
        return LU(joined(*parts), self._size)

    @property
    def _slack(self) -> float:
        if not self.part.has_spare_rows:
            return _SLACK**2
        # Off the solutions dependent rows are not quite dependent, and Newton's method would stray.
        return _SLACK + 0.1 * (self.error / max(self.part.evaluator.size, self.travel)) ** 2

    @cached_property
    def _factors(self) -> LU:
        return self._bordered(self._metric, self._jacobian, self._slack)

    def _solve(self, factors: LU, force: Array, targets: Array) -> tuple[Array, Array]:
        solution = factors.solve(np.concatenate([force[self._free], targets]))
        motion = np.zeros(len(self.position))
        motion[self._free] = solution[: len(self._free)]
        return motion, solution[len(self._free) :]

    def corrected(self) -> "Shape":
        """One Newton step towards the solutions."""
        step, _ = self._solve(self._factors, 0 * self.position, -self.errors)
        return Shape(self.part, self.values, self.position + step)

    @cached_property
    def ascent(self) -> tuple[Array, Array]:
        """The motion that raises the dimension fastest, and the multipliers of the other rows."""
        return self._solve(self._factors, self.gradient, 0 * self.errors)

    def energy(self, motion: Array) -> float:
        """A motion's square in the metric.

        For the ascent it equals the rise of the dimension, but is not lost in rounding.
        """
        rows, columns, values = self._metric
        return float(np.sum(values * motion[self._free[rows]] * motion[self._free[columns]]))

    def curved_ascent(self, sense: int, damping: float) -> Array:
        """A damped Newton step towards the dimension's extreme."""
        evaluator = self.part.evaluator
        shares = self.ascent[1] * self.weights
        shares[self.part.edited] = -1.0
        rows = np.flatnonzero(np.abs(shares) > NOISE * np.abs(shares).max()).tolist()
        terms = [self._metric._replace(values=damping * self._metric.values)]
        bends = []
        for row, hessian in evaluator.hessians(self.position, rows).items():
            slots = np.array(evaluator.equations[row].slots)
            values = sense * shares[row] * hessian.ravel()
            bends.append(Triples(np.repeat(slots, len(slots)), np.tile(slots, len(slots)), values))
        if bends:
            terms.append(self._among_free(joined(*bends)))
        factors = self._bordered(joined(*terms), self._jacobian, self._slack)
        return self._solve(factors, sense * self.gradient, 0 * self.errors)[0]

    def has_crossed(self, earlier: "Shape") -> bool:
        """Whether the other rows have lost their rank on the way from a shape nearby."""
        plain = diagonal(np.arange(len(self._free)), 1.0)
        slack = 1e-8 if self.part.has_spare_rows else _SLACK**2
        sign = self._bordered(plain, earlier._jacobian, slack).sign()
        return sign != (-1) ** len(self.errors)

    def stress_of_fold(self) -> Array:
        """The shares of the weighted rows, where the dimension can go no further."""
        shares = -self.ascent[1]
        shares[self.part.edited] = 1 / self.weights[self.part.edited]
        return shares

    def stress_of_crossing(self) -> Array:
        """The shares of the weighted rows, where those but the dimension lose their rank."""
        still, noise = 0 * self.position, np.random.default_rng(0).normal(size=len(self.errors))
        motion = self._solve(self._factors, still, noise)[0][self._free]
        rows, columns, values = self._jacobian
        # What the rows make of a motion has no share in the stresses that were always there.
        reached = np.bincount(rows - len(self._free), values * motion[columns], len(noise))
        return self._solve(self._factors, still, reached)[1]
