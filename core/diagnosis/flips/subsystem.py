"""One part of the solver's equations, evaluated for many states at once: a column for each."""

import math

import numpy as np

from ...numerics.arrays import Array
from ...numerics.batches import batches_of
from ...numerics.least_norm import SparseSystems
from ...numerics.measures import arguments
from ...numerics.sparse import Triples, joined
from ...numerics.tolerances import COMPLEX_STEP
from .solver_equations import SolverEquations


class Subsystem:
    """Some rows of the solver's equations, with a state of their own: the numbers that they read.

    A Jacobian is an array with a row for each term: the derivative by one free argument.
    """

    def __init__(self, equations: SolverEquations, rows: list[int]) -> None:
        own = [equations.rows[row] for row in rows]
        read = sorted({slot for each in own for slot in each.slots})
        #: The places in the whole state of this one's numbers.
        self.slots = np.array([*read, *(equations.first_value + row for row in rows)])
        #: The state before any edit.
        self.rest: Array = equations.state[self.slots]
        is_free = equations.free[self.slots]
        self.unknowns = np.flatnonzero(is_free)
        batches = [
            batch._replace(slots=np.searchsorted(read, batch.slots))
            for batch in batches_of(own, range(len(own)))
        ]
        self._curved = [batch for batch in batches if not batch.form.coefficients]
        linear = [batch for batch in batches if batch.form.coefficients]
        #: For each curved batch, the imaginary nudge of each argument that is free in some row.
        self._nudges = []
        places = []
        for _, own_rows, slots in self._curved:
            varied = np.flatnonzero(is_free[slots].any(axis=1))
            self._nudges.append(np.eye(len(slots))[:, varied, None, None] * (COMPLEX_STEP * 1j))
            places.append((np.tile(own_rows, len(varied)), slots[varied].ravel()))
        # The value is a linear term of each row, like any other.
        plain = joined(
            Triples(np.arange(len(own)), len(read) + np.arange(len(own)), -np.ones(len(own))),
            *(
                Triples(
                    np.tile(at, len(slots)), slots.ravel(), np.repeat(form.coefficients, len(at))
                )
                for form, at, slots in linear
            ),
        )
        self._linear = plain.compressed(len(own), len(self.slots))
        is_varied = is_free[plain.columns]
        self._constant_terms = plain.values[is_varied, None]
        places.append((plain.rows[is_varied], plain.columns[is_varied]))
        term_rows, term_slots = map(np.concatenate, zip(*places, strict=True))
        self._is_term = is_free[term_slots]
        columns = np.searchsorted(self.unknowns, term_slots[self._is_term])
        self.term_count = len(columns)
        self.matrices = SparseSystems(term_rows[self._is_term], columns, len(rows))

    def linearised(self, states: Array) -> tuple[Array, Array]:
        """By how much each row misses its value, and the Jacobian, with 0 where not finite."""
        count = states.shape[1]
        errors = self._linear @ states
        terms = np.empty((len(self._is_term), count))
        filled = 0
        for (form, rows, slots), nudges in zip(self._curved, self._nudges, strict=True):
            # A complex step gives the measure as its real part, and the slope as the other.
            measures = form.measure(*arguments(form, states[slots][:, None] + nudges))
            own = errors[rows] + measures[0].real
            errors[rows] = own - math.tau * np.rint(own / math.tau) if form.periodic else own
            slopes = measures.imag.reshape(-1, count)
            np.divide(slopes, COMPLEX_STEP, out=terms[filled : filled + len(slopes)])
            filled += len(slopes)
        terms[filled:] = self._constant_terms
        terms = terms[self._is_term]
        terms[~np.isfinite(terms)] = 0.0
        return errors, terms

    def moved(self, states: Array, steps: Array) -> Array:
        """The states after a step of their unknowns."""
        moved = states.copy()
        moved[self.unknowns] += steps
        return moved

    def corrected(self, states: Array, goal: float, most_steps: int) -> tuple[Array, Array]:
        """The solutions next to some states by Newton's method, and whether each was reached."""
        states = states.copy()
        open_ = np.arange(states.shape[1])
        for left in reversed(range(most_steps + 1)):
            errors, jacobians = self.linearised(states[:, open_])
            is_open = ~(np.abs(errors).max(axis=0) <= goal)
            open_ = open_[is_open]
            if not (left and len(open_)):
                break
            steps = self.matrices.least_norm(jacobians[:, is_open], -errors[:, is_open])
            states[:, open_] = self.moved(states[:, open_], steps)
        is_reached = np.ones(states.shape[1], dtype=bool)
        is_reached[open_] = False
        return states, is_reached
