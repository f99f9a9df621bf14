"""Residuals and derivatives of many equations at once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from .arrays import Array, Row
from .batches import Table, batches_of
from .measures import WIDTHS, Evaluable, Form, arguments
from .sparse import merged_places
from .tolerances import COMPLEX_STEP, DIFFERENCE_STEP, LEAST_ANGULAR_ROW, TOLERANCE

_LEAST_ENTRY = 1e-13


def _gradients(form: Form, numbers: Array) -> Array:
    """The derivative by each entry of the leading axis, which the result keeps."""
    nudged = numbers[:, None] + _nudges(len(numbers), numbers.ndim)
    return form.measure(*arguments(form, nudged)).imag / COMPLEX_STEP


@lru_cache(maxsize=64)
def _nudges(count: int, axes: int) -> Array:
    return np.eye(count).reshape(count, count, *[1] * (axes - 1)) * (COMPLEX_STEP * 1j)


class Evaluator:
    """Evaluates equations at a position: an array with a number for each slot.

    The Jacobian has entries at ``entry_rows`` and ``entry_slots``, in free slots only. Given a
    ``table``, only ``hessians`` reads the equations.
    """

    def __init__(
        self, equations: Sequence[Evaluable], free: Array, size: float, table: Table | None = None
    ) -> None:
        self.equations, self.free, self.size = equations, free, size
        self._batches, self.values, self.is_dimension = table or Table.of(equations)
        self.is_angular, self.is_curved = np.zeros((2, len(self.values)), dtype=bool)
        for form, rows, _ in self._batches:
            self.is_angular[rows], self.is_curved[rows] = form.angular, not form.coefficients

        none = np.zeros(0, dtype=int)
        rows = np.concatenate([none, *(np.tile(b.rows, len(b.slots)) for b in self._batches)])
        slots = np.concatenate([none, *(batch.slots.ravel() for batch in self._batches)])
        self._is_free = free[slots]
        self._term_rows = rows[self._is_free]
        # One slot may be several arguments of an equation, so terms are summed into entries.
        merged = merged_places(self._term_rows, slots[self._is_free], len(free))
        self.entry_rows, self.entry_slots, self._entry_of_term = merged

    def only(self, rows: Iterable[int], free: Array | None = None) -> "Evaluator":
        """The evaluator of some rows, numbered anew, perhaps with fewer ``free`` slots."""
        equations = [self.equations[row] for row in rows]
        return Evaluator(equations, self.free if free is None else free, self.size)

    def of_form(self, form: Form) -> tuple[Array, Array]:
        """The rows of one form, and their slots with a column for each row."""
        for batch in self._batches:
            if batch.form is form:
                return batch.rows, batch.slots
        width = sum(WIDTHS[letter] for letter in form.signature)
        return np.zeros(0, dtype=int), np.zeros((width, 0), dtype=int)

    @cached_property
    def columns(self) -> tuple[Array, Array]:
        """The slots that have entries, and the place of each entry's slot among them."""
        return np.unique(self.entry_slots, return_inverse=True)

    def residuals(self, position: Array, values: Array | None = None) -> Array:
        """Each measure less its value. ``values`` stand in for the equations' own."""
        residuals = np.array(self.values if values is None else values)
        for batch in self._batches:
            residuals[batch.rows] = batch.errors(position, residuals)
        return residuals

    def angles_off_by(self, least: float, position: Array) -> Array:
        """The rows of the angles that miss their values by at least so many radians."""
        angles = (batch for batch in self._batches if batch.form.periodic)
        far = [each.rows[~(np.abs(each.errors(position, self.values)) < least)] for each in angles]
        return np.concatenate([np.zeros(0, dtype=int), *far])

    def jacobian(self, position: Array) -> tuple[Array, Array]:
        """The Jacobian's entries, and weights for its rows.

        Weighted, a row has length at most 1 and a residual is a distance in millimetres.
        """
        terms = self._terms(position)
        lengths = np.sqrt(np.bincount(self._term_rows, terms**2, len(self.values)))
        # A row that has all but vanished must stay small: blown up, its noise would count.
        angular = np.where(lengths > 0, LEAST_ANGULAR_ROW, 1.0) / self.size
        floors = np.where(self.is_angular, angular, 1.0)
        return self._summed(terms), 1 / np.maximum(lengths, floors)

    def entries(self, position: Array) -> Array:
        """The Jacobian's entries alone."""
        return self._summed(self._terms(position))

    def _summed(self, terms: Array) -> Array:
        return np.bincount(self._entry_of_term, terms, len(self.entry_rows))

    def _terms(self, position: Array) -> Array:
        """The derivative by each argument that is a free slot."""
        parts = [
            _gradients(form, position[slots]).ravel() if constant is None else constant
            for (form, _, slots), constant in zip(self._batches, self._constant_terms, strict=True)
        ]
        return np.concatenate([np.zeros(0), *parts])[self._is_free]

    @cached_property
    def _constant_terms(self) -> list[Array | None]:
        return [
            np.repeat(form.coefficients, len(rows)) if form.coefficients else None
            for form, rows, _ in self._batches
        ]

    def rates(self, position: Array, velocity: Array) -> Array:
        """The Jacobian times a velocity of the free slots, at a fraction of the Jacobian's cost."""
        nudged, rates = position + velocity * (COMPLEX_STEP * 1j), np.zeros(len(self.values))
        for form, rows, slots in self._batches:
            rates[rows] = form.measure(*arguments(form, nudged[slots])).imag / COMPLEX_STEP
        return rates

    def sparse_rows(self, entries: Array, weights: Array) -> list[Row]:
        """The weighted Jacobian, row by row."""
        weighted = entries * weights[self.entry_rows]
        kept = np.abs(weighted) > _LEAST_ENTRY
        rows: list[Row] = [{} for _ in range(len(weights))]
        columns = self.entry_rows[kept], self.entry_slots[kept], weighted[kept]
        for row, slot, value in zip(*(column.tolist() for column in columns), strict=True):
            rows[row][slot] = value
        return rows

    def mobility(self, position: Array) -> Array:
        """How readily a solver should change each slot.

        A small change of a weight has a large effect, so left alone a solver would prefer weights
        to other slots, and drive them to zero.
        """
        mobility = np.ones(len(position))
        for form, _, slots in (batch for batch in self._batches if "w" in batch.form.signature):
            for letter, own in zip(form.signature, arguments(form, slots), strict=True):
                if letter == "w":
                    mobility[own] = np.clip(0.2 * position[own] / self.size, 1e-4, 1.0)
        return mobility

    @cached_property
    def _span_slots(self) -> list[tuple[Array, Array, Array]]:
        """The rows and slots of the vectors that must stay apart, for each width of vector."""
        by_width = defaultdict(list)
        for form, rows, slots in self._batches:
            vectors = arguments(form, slots)
            for i, j in form.spans:
                by_width[len(vectors[i])].append((rows, vectors[i], vectors[j]))
        stacked = (map(np.hstack, zip(*each, strict=True)) for each in by_width.values())
        return [(rows, starts, ends) for rows, starts, ends in stacked]

    def spans(self, position: Array) -> Array:
        """For each equation, the length over which it is smooth; at most ``size``."""
        spans = np.full(len(self.values), self.size)
        for rows, starts, ends in self._span_slots:
            lengths = np.hypot.reduce(position[starts] - position[ends])
            # A constant pair limits nothing unless it has collapsed.
            lengths[~(self.free[starts[0]] | self.free[ends[0]]) & (lengths > 0)] = self.size
            np.minimum.at(spans, rows, lengths)
        return spans

    def hessians(self, position: Array, rows: Iterable[int]) -> dict[int, Array]:
        """Second derivatives by an equation's own slots, for those of ``rows`` that are curved."""
        curved = (row for row in rows if self.is_curved[row])
        batches = batches_of(self.equations, curved)
        spans = self.spans(position) if batches else np.zeros(0)
        hessians: dict[int, Array] = {}
        for form, members, slots in batches:
            numbers = position[slots]
            steps = DIFFERENCE_STEP * np.maximum(spans[members], TOLERANCE * self.size)
            ahead = numbers[:, None] + np.eye(len(slots))[:, :, None] * steps
            behind = 2 * numbers[:, None] - ahead
            # Far from the origin, rounding changes the step that was really taken.
            taken = np.einsum("iin->in", ahead - behind)
            second = _gradients(form, ahead) - _gradients(form, behind)
            second /= np.where(taken == 0, np.inf, taken)
            second *= self.free[slots][:, None] * self.free[slots][None, :]
            second = (second + second.transpose(1, 0, 2)) / 2
            hessians.update(zip(members.tolist(), second.transpose(2, 0, 1), strict=True))
        return hessians
