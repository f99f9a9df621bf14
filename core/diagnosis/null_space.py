"""The motions that a Jacobian allows, as arrays with a number for each slot."""

from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from ..sketch.evaluation import Row
from ..sketch.forms import Array
from .echelon import Echelon


class NullSpace(Protocol):
    #: The slots whose velocities can be chosen freely: one for each freedom.
    free: list[int]

    def motion(self, speeds: Sequence[complex]) -> Array:
        """The motion in which the free slots have these velocities."""

    def solution(self, targets: Array) -> Array:
        """Values that give each independent row its target, with the free slots at 0."""

    def speed_of(self, slot: int) -> Row:
        """A slot's velocity as a combination of the free slots'."""

    def motion_under(self, rows: Array, held: Array) -> Array | None:
        """A random motion that only these rows restrain and that leaves some slots still.

        None where it takes an elimination of the rows to find one.
        """


class EchelonNullSpace:
    """The null space of an echelon in ``slots``, among ``width`` slots in all."""

    def __init__(self, echelon: Echelon, slots: Iterable[int], width: int) -> None:
        self._echelon, self._width = echelon, width
        self.free = [slot for slot in slots if slot not in echelon.pivot_at]

    def motion(self, speeds: Sequence[complex]) -> Array:
        moved = self._echelon.null_vector(dict(zip(self.free, speeds, strict=True)))
        motion = np.zeros(self._width, dtype=complex)
        motion[list(moved)] = list(moved.values())
        return motion

    def solution(self, targets: Array) -> Array:
        further = [0.0] * (len(self._echelon.steps) - len(targets))
        solved, solution = self._echelon.solve(targets.tolist() + further), np.zeros(self._width)
        solution[list(solved)] = list(solved.values())
        return solution

    def speed_of(self, slot: int) -> Row:
        return self._echelon.reduce({slot: 1.0})[0]

    def motion_under(self, rows: Array, held: Array) -> None:
        return None
