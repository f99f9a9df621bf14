"""The motions that a Jacobian allows, as arrays with a number for each slot."""

from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from ..sketch.evaluation import Row
from ..sketch.forms import Array
from .echelon import Echelon, dense

#: Beside free slots at a speed of 1, a slower slot stands still.
_NO_SPEED = 1e-11


class Factors(Protocol):
    """A Jacobian in a form that can be solved."""

    def solution(self, targets: Array) -> Array:
        """Values that give each independent row its target."""

    def motion_under(self, rows: Array, held: Array) -> Array | None:
        """A random motion that only these rows restrain and that leaves some slots still.

        None where it takes an elimination of the rows to find one.
        """


class NullSpace(Factors, Protocol):
    #: The slots whose velocities can be chosen freely: one for each freedom. They are 0 in a
    #: ``solution``.
    free: list[int]

    def motion(self, speeds: Sequence[complex]) -> Array:
        """The motion in which the free slots have these velocities."""

    def alone(self, slot: int) -> Row:
        """The motion of one free slot with all the others held. Still slots may be left out."""

    def speed_of(self, slot: int) -> Row:
        """A slot's velocity as a combination of the free slots'."""


class EchelonNullSpace:
    """The null space of an echelon in ``slots``, among ``width`` slots in all."""

    def __init__(self, echelon: Echelon, slots: Iterable[int], width: int) -> None:
        self._echelon, self._width = echelon, width
        self.free = [slot for slot in slots if slot not in echelon.pivot_at]

    def motion(self, speeds: Sequence[complex]) -> Array:
        moved = self._echelon.null_vector(dict(zip(self.free, speeds, strict=True)))
        return dense(moved, self._width, complex)

    def solution(self, targets: Array) -> Array:
        return dense(self._echelon.solve(targets.tolist()), self._width)

    def alone(self, slot: int) -> Row:
        return self._echelon.null_vector({slot: 1.0})

    def speed_of(self, slot: int) -> Row:
        return self._echelon.reduce({slot: 1.0})[0]

    def motion_under(self, rows: Array, held: Array) -> None:
        return None


class StandardNullSpace:
    """The span of a few ``motions``, in a form that does not tell how they were found.

    Each free slot is the first of the fastest, in what motion the earlier ones leave.
    """

    def __init__(self, motions: Array, factors: Factors) -> None:
        moving = np.flatnonzero(np.abs(motions).max(axis=1) > _NO_SPEED)
        left, free = np.linalg.qr(motions[moving])[0], []
        for _ in range(motions.shape[1]):
            squares = np.einsum("ij,ij->i", left, left)
            fastest = (squares > (1 - 1e-6) * squares.max()).argmax()
            left -= np.outer(left @ left[fastest], left[fastest] / squares[fastest])
            free.append(moving.item(fastest))
        self.free, self._factors = sorted(free), factors
        basis = motions @ np.linalg.inv(motions[self.free])
        #: A column for each free slot: its motion with the others held.
        self.basis: Array = np.where(np.abs(basis) > _NO_SPEED, basis, 0.0)

    def motion(self, speeds: Sequence[complex]) -> Array:
        return self.basis @ np.array(speeds, dtype=complex)

    def solution(self, targets: Array) -> Array:
        solution = self._factors.solution(targets)
        return solution - self.basis @ solution[self.free]

    def alone(self, slot: int) -> Row:
        velocity = self.basis[:, self.free.index(slot)]
        moving = np.flatnonzero(velocity)
        return dict(zip(moving.tolist(), velocity[moving].tolist(), strict=True))

    def speed_of(self, slot: int) -> Row:
        shares = zip(self.free, self.basis[slot].tolist(), strict=True)
        return {free: share for free, share in shares if share}

    def motion_under(self, rows: Array, held: Array) -> Array | None:
        return self._factors.motion_under(rows, held)
