"""A few first-order motions that stand for all."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ..sketch.forms import Array
from .echelon import Echelon

_FIRST_PROBES = 12


class Motions:
    """Random first-order motions: enough of them to stand for all, near any small set of slots."""

    def __init__(self, echelon: Echelon, slots: Iterable[int], count: int = _FIRST_PROBES) -> None:
        self._echelon = echelon
        self._free = [slot for slot in slots if slot not in echelon.pivot_at]
        self.is_complete = len(self._free) <= count
        self.count = min(count, len(self._free))
        if self.is_complete:
            seeds = np.eye(self.count)
        else:
            seeds = np.random.default_rng(0).normal(0, count**-0.5, (len(self._free), count))
        self._velocities = echelon.null_vector(dict(zip(self._free, seeds, strict=True)))

    @property
    def velocities(self) -> dict[int, Array]:
        """For each slot that moves, its velocity in each motion."""
        return self._velocities

    @cached_property
    def doubled(self) -> "Motions":
        return Motions(self._echelon, self._free, 2 * self.count)

    def moves_any(self, slots: list[int]) -> bool:
        return not self.velocities.keys().isdisjoint(slots)

    def mixed(self, shares: Array, width: int) -> Array:
        """One combination of the motions, with a velocity for each of ``width`` slots."""
        velocities = np.concatenate(list(self.velocities.values())).reshape(-1, self.count)
        velocity = np.zeros(width)
        velocity[list(self.velocities)] = velocities @ shares
        return velocity

    def of(self, slots: Iterable[int]) -> Array:
        """A row for each slot, and a column for each motion."""
        still = np.zeros(self.count)
        return np.array([self._velocities.get(slot, still) for slot in slots])


class OneMotion(Motions):
    """The only motion, given as a velocity for each slot."""

    is_complete, count = True, 1

    def __init__(self, velocity: Array) -> None:
        self._velocity = velocity

    @property
    def velocities(self) -> dict[int, Array]:
        return {slot: self._velocity[slot, None] for slot in self._velocity.nonzero()[0].tolist()}

    def moves_any(self, slots: list[int]) -> bool:
        return bool(self._velocity[slots].any())

    def mixed(self, shares: Array, width: int) -> Array:
        return self._velocity * shares

    def of(self, slots: Iterable[int]) -> Array:
        return self._velocity[list(slots), None]
