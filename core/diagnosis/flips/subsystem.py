"""One part of the solver's equations, evaluated for many states at once: a column for each."""

import numpy as np

from ...numerics.arrays import Array
from ...numerics.batches import batches_of
from ...numerics.measures import arguments
from ...numerics.tolerances import TINY
from .solver_equations import SolverEquations

_COMPLEX_STEP = 1e-30
#: Keeps the normal equations regular in spite of dependent rows.
_DAMPING = 1e-13


class Subsystem:
    """A Jacobian is an array with a row for each term: the derivative by one free argument."""

    def __init__(self, equations: SolverEquations, rows: list[int]) -> None:
        # SciPy is imported late, as that takes longer than most diagnoses.
        from scipy.sparse import csr_matrix

        own = [equations.rows[row] for row in rows]
        read = sorted({slot for each in own for slot in each.slots})
        #: The places in the whole state of this one's numbers.
        self.slots = np.array([*read, *(equations.first_value + row for row in rows)])
        self.rest: Array = equations.state[self.slots]
        is_free = equations.free[self.slots]
        self.unknowns = np.flatnonzero(is_free)
        self._values = slice(len(read), None)
        self._batches = [
            batch._replace(slots=np.searchsorted(read, batch.slots))
            for batch in batches_of(own, range(len(own)))
        ]
        self._is_periodic = np.array([each.form.periodic for each in own])
        slots = np.concatenate([batch.slots.ravel() for batch in self._batches])
        self._is_term = is_free[slots]
        term_rows = np.concatenate([np.tile(each.rows, len(each.slots)) for each in self._batches])
        self._rows = term_rows[self._is_term]
        self._columns = np.searchsorted(self.unknowns, slots[self._is_term])
        ones, terms = np.ones(len(self._rows)), np.arange(len(self._rows))
        self._by_row = csr_matrix((ones, (self._rows, terms)), (len(rows), len(terms)))
        self._by_column = csr_matrix((ones, (self._columns, terms)))

    @property
    def term_count(self) -> int:
        return len(self._rows)

    def errors(self, states: Array) -> Array:
        errors = -states[self._values]
        for form, rows, slots in self._batches:
            numbers = states[slots].reshape(len(slots), -1)
            errors[rows] += form.measure(*arguments(form, numbers)).reshape(len(rows), -1)
        angles = errors[self._is_periodic]
        errors[self._is_periodic] = angles - 2 * np.pi * np.round(angles / (2 * np.pi))
        return errors

    def jacobians(self, states: Array) -> Array:
        count = states.shape[1]
        parts = []
        for form, rows, slots in self._batches:
            if form.coefficients:
                slopes = np.repeat(form.coefficients, len(rows) * count)
            else:
                nudges = np.eye(len(slots))[:, :, None] * (_COMPLEX_STEP * 1j)
                nudged = states[slots].reshape(len(slots), 1, -1) + nudges
                slopes = form.measure(*arguments(form, nudged)).imag / _COMPLEX_STEP
            parts.append(slopes.reshape(-1, count))
        return np.nan_to_num(np.concatenate(parts)[self._is_term], posinf=0.0, neginf=0.0)

    def times(self, jacobians: Array, steps: Array) -> Array:
        changes: Array = self._by_row @ (jacobians * steps[self._columns])
        return changes

    def transposed_times(self, jacobians: Array, errors: Array) -> Array:
        gradients: Array = self._by_column @ (jacobians * errors[self._rows])
        return gradients

    def newton_steps(self, jacobians: Array, errors: Array) -> Array:
        """The shortest steps that end the errors to first order. One factorisation serves all."""
        from scipy.sparse import csr_matrix, identity
        from scipy.sparse.linalg import splu

        (height, count), width = errors.shape, len(self.unknowns)
        scales = 1 / np.sqrt(self._by_row @ jacobians**2 + TINY)
        blocks = np.arange(count)
        rows, columns = (
            self._rows[:, None] + height * blocks,
            self._columns[:, None] + width * blocks,
        )
        entries = (jacobians * scales[self._rows]).ravel()
        matrix = csr_matrix(
            (entries, (rows.ravel(), columns.ravel())), (height * count, width * count)
        )
        gram = matrix @ matrix.T + _DAMPING * identity(height * count, format="csr")
        factors = splu(gram.T, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, relax=1, panel_size=1)
        shares = factors.solve(np.nan_to_num(-errors * scales).T.ravel())
        steps: Array = (matrix.T @ shares).reshape(count, width).T
        return steps

    def moved(self, states: Array, steps: Array) -> Array:
        moved = states.copy()
        moved[self.unknowns] += steps
        return moved

    def corrected(self, states: Array, goal: float, most_steps: int) -> tuple[Array, Array]:
        """The solutions next to some states by Newton's method, and whether each was reached."""
        states = states.copy()
        open_ = np.arange(states.shape[1])
        for left in reversed(range(most_steps + 1)):
            errors = self.errors(states[:, open_])
            is_open = ~(np.abs(errors).max(axis=0) <= goal)
            open_ = open_[is_open]
            if not (left and len(open_)):
                break
            steps = self.newton_steps(self.jacobians(states[:, open_]), errors[:, is_open])
            states[:, open_] = self.moved(states[:, open_], steps)
        return states, ~np.isin(np.arange(states.shape[1]), open_)
