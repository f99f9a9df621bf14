"""The equations at one position: to first order, and to second order along a stress.

A stress is a combination of rows that sums to nothing: a dependency, to first order. Its curvature
tells how the same combination of residuals grows along the motions that the other rows allow.
"""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array, Combination, Row, largest
from ..numerics.echelon import Echelon
from ..numerics.evaluation import Evaluator
from ..numerics.null_space import RandomMotions
from ..numerics.sparse import Triples
from ..numerics.tolerances import DIFFERENCE_STEP, SIGNIFICANT

#: Curvature below this share of its terms' is none.
_FLAT = 1e-6
#: Motions that move a stress's slots by less than this share are not scaled up to full size.
_FAINT = 1e-2
_MOST_DENSE_SLOTS = 200


class Curvature(NamedTuple):
    """A stress's quadratic form on the motions, by its principal directions that are not flat."""

    #: The curvature along each direction.
    values: Array
    slots: list[int]
    #: A column for each direction: the row that is zero on motions that keep clear of it.
    rows: Array
    #: A column for each direction: its share of each of ``motions``.
    mixtures: Array
    motions: RandomMotions

    def row(self, weights: Array) -> tuple[Row, float]:
        """A combination of ``rows`` scaled to length 1, and the length that it had."""
        combined = self.rows @ weights
        length = float(np.linalg.norm(combined))
        entries = zip(self.slots, (combined / length).tolist(), strict=True)
        return {slot: value for slot, value in entries if abs(value) > 1e-10}, length


class Linearisation:
    def __init__(self, evaluator: Evaluator, position: Array) -> None:
        self.evaluator, self.position = evaluator, position
        self.entries, self.weights = evaluator.jacobian(position)
        #: The weighted residuals, in millimetres.
        self.errors: Array = evaluator.residuals(position) * self.weights
        self._hessians: dict[int, Array] = {}

    @cached_property
    def free_slots(self) -> list[int]:
        return np.flatnonzero(self.evaluator.free).tolist()

    @cached_property
    def rows(self) -> list[Row]:
        """The weighted Jacobian."""
        return self.evaluator.sparse_rows(self.entries, self.weights)

    @cached_property
    def echelon(self) -> Echelon:
        return Echelon(self.rows)

    @cached_property
    def fundamental_stresses(self) -> dict[int, Combination]:
        """A basis of the stresses, each under a row that is in no other. Settle the rows first."""
        return {row: self.echelon.stress(row) for row in self.echelon.leftovers}

    @cached_property
    def freedoms(self) -> int:
        """How many motions the Jacobian alone allows. Settle the rows first."""
        return len(self.free_slots) - self.echelon.rank

    @cached_property
    def motions(self) -> RandomMotions:
        return RandomMotions(self.echelon, self.free_slots)

    @cached_property
    def spans(self) -> Array:
        return self.evaluator.spans(self.position)

    def acceleration(self, velocity: Array, echelon: Echelon) -> Row:
        """What keeps a first-order motion on the equations to second order.

        ``echelon`` starts with this Jacobian's rows. Its free slots do not accelerate.
        """
        evaluator = self.evaluator
        strains = np.abs(velocity[evaluator.entry_slots]) / self.spans[evaluator.entry_rows]
        step = DIFFERENCE_STEP / (strains.max(initial=0.0) or 1 / evaluator.size)
        ahead = evaluator.rates(self.position + step * velocity, velocity)
        behind = evaluator.rates(self.position - step * velocity, velocity)
        return echelon.solve((-(ahead - behind) * self.weights / (2 * step)).tolist())

    def mismatch(self, stress: Combination) -> float:
        """By how many millimetres the rows of a stress disagree."""
        return sum(share * float(self.errors[row]) for row, share in stress.items())

    def curved_rows(self, stress: Iterable[int]) -> list[int]:
        return [row for row in stress if self.evaluator.is_curved[row]]

    def prepare_curvatures(self, stresses: Iterable[Combination]) -> None:
        """Differentiate the rows of many stresses in one go, which is quicker than one by one."""
        curved = (row for stress in stresses for row in self.curved_rows(stress))
        if rows := {row for row in curved if row not in self._hessians}:
            self._hessians.update(self.evaluator.hessians(self.position, sorted(rows)))

    def curvature(
        self, stress: Combination, motions: RandomMotions, most_directions: float = math.inf
    ) -> Curvature | None:
        """A stress's curvature on the given motions, or None where it is flat.

        Past about ``most_directions``, a random part of the directions stands for all.
        """
        rows = self.curved_rows(stress)
        equations = self.evaluator.equations
        slots = sorted({slot for row in rows for slot in equations[row].slots})
        if not motions.moves_any(slots):
            return None
        self.prepare_curvatures([stress])
        hessian, magnitude = self._hessian(stress, rows, slots)
        while True:
            velocities = motions.of(slots)
            _, strengths, mixing = np.linalg.svd(velocities, full_matrices=False)
            mixing = mixing.T / np.maximum(strengths, _FAINT * max(1.0, _FAINT * strengths[0]))
            directions = velocities @ mixing
            bent = hessian @ directions
            values, axes = np.linalg.eigh(directions.T @ bent)
            kept = np.abs(values) > _FLAT * magnitude
            may_have_more = not motions.is_complete and kept.sum() == motions.count
            if not may_have_more or motions.count >= most_directions:
                break
            motions = motions.doubled
        if not kept.any():
            return None
        return Curvature(values[kept], slots, bent @ axes[:, kept], mixing @ axes[:, kept], motions)

    def _hessian(
        self, stress: Combination, rows: list[int], slots: list[int]
    ) -> tuple[Array, float]:
        """The stress's second derivatives by ``slots``, and the size of the largest term."""
        place = {slot: index for index, slot in enumerate(slots)}
        down: list[int] = []
        across: list[int] = []
        terms = []
        for row in rows:
            own = [place[slot] for slot in self.evaluator.equations[row].slots]
            down += [index for index in own for _ in own]
            across += own * len(own)
            terms.append(self._hessians[row].ravel() * (stress[row] * self.weights[row]))
        hessian = Triples(np.array(down), np.array(across), np.concatenate(terms))
        least = SIGNIFICANT * largest(stress) / self.evaluator.size
        magnitude = max(float(np.abs(hessian.values).max()), least)
        as_matrix = hessian.dense if len(slots) <= _MOST_DENSE_SLOTS else hessian.compressed
        return as_matrix(len(slots), len(slots)), magnitude
