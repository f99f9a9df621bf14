"""A few first-order motions that stand for all."""

from collections.abc import Callable, Iterable
from functools import cached_property
from random import Random
from typing import Any

import numpy as np

from .arrays import Array
from .echelon import Echelon

#: Up to so many freedoms, each gets its own motion.
FEW_FREEDOMS = 12


def random_motion(
    echelon: Echelon, slots: Iterable[int], draw: Callable[[Random], Any]
) -> dict[int, Any]:
    """The velocities of the slots that move, with one from ``draw`` for each free slot.

    The seed is fixed, so that no result depends on the run.
    """
    generator = Random(0)
    return echelon.null_vector({slot: draw(generator) for slot in echelon.free_among(slots)})


class RandomMotions:
    """Random first-order motions: enough of them to stand for all, near any small set of slots."""

    def __init__(self, echelon: Echelon, slots: Iterable[int], count: int = FEW_FREEDOMS) -> None:
        self._echelon = echelon
        self._free = echelon.free_among(slots)
        self.is_complete = len(self._free) <= count
        self.count = min(count, len(self._free))
        if self.is_complete:
            seeds = np.eye(self.count)
        else:
            seeds = np.random.default_rng(0).normal(0, count**-0.5, (len(self._free), count))
        #: For each slot that moves, its velocity in each motion.
        self.velocities: dict[int, Array] = echelon.null_vector(
            dict(zip(self._free, seeds, strict=True))
        )

    @cached_property
    def doubled(self) -> "RandomMotions":
        return RandomMotions(self._echelon, self._free, 2 * self.count)

    def moves_any(self, slots: list[int]) -> bool:
        return not self.velocities.keys().isdisjoint(slots)

    def as_array(self, width: int) -> Array:
        """A row for each of ``width`` slots, and a column for each motion."""
        array, moved = np.zeros((width, self.count)), self.velocities
        if moved:
            array[list(moved)] = np.concatenate(list(moved.values())).reshape(-1, self.count)
        return array

    def of(self, slots: Iterable[int]) -> Array:
        """A row for each slot, and a column for each motion."""
        still = np.zeros(self.count)
        return np.array([self.velocities.get(slot, still) for slot in slots])
