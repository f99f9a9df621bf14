"""How groups of elements move under some rows: as one body, by sliding only, or not at all."""

from collections.abc import Iterable
from typing import Literal

import numpy as np

from ...numerics.arrays import Array
from ...numerics.echelon import Echelon
from ...numerics.null_space import RandomMotions
from ...numerics.tolerances import STILL
from ...sketch.layout import Layout

#: What can still change about a piece. Each hides those after it.
Leeway = Literal["shape", "size", "place", "none"]
#: So many random motions stand for all.
_MOTIONS = 2


class PieceMotion:
    """How elements move in a few random motions."""

    def __init__(self, layout: Layout, echelon: Echelon, slots: list[int]) -> None:
        self._layout = layout
        self._rates = RandomMotions(echelon, slots, _MOTIONS).as_array(len(layout.position))
        self._noise = STILL * max(1.0, STILL * float(np.abs(self._rates).max(initial=0.0)))

    def are_still(self, slots: Iterable[int]) -> bool:
        return bool((np.abs(self._rates[list(slots)]) <= self._noise).all())

    def keep_sizes(self, geos: Iterable[int]) -> bool:
        return self.are_still(slot for geo in geos for slot in self._layout.sizes[geo])

    def stay_put(self, geos: Iterable[int]) -> bool:
        points = self._points(geos)
        return self.are_still((*points, *(points + 1)))

    def leeway(self, geos: list[int]) -> Leeway:
        if not self.as_one(geos):
            return "shape"
        if not self.keep_sizes(geos):
            return "size"
        return "none" if self.stay_put(geos) else "place"

    def as_one(self, geos: Iterable[int]) -> bool:
        """Whether the points of some elements keep their distances."""
        points = self._points(geos)
        return bool(self._follow(points, points).all())

    def can_turn(self, geos: Iterable[int]) -> bool:
        """Whether the points of some elements move in any way but sliding together."""
        velocities = self._velocities(self._points(geos))
        return bool((np.abs(velocities - velocities[:1]) > self._noise).any())

    def moving_with(self, body: list[int], geos: list[int]) -> list[int]:
        """Those of some elements that move as if they were part of a rigid body."""
        layout, points = self._layout, self._points(geos)
        strays = set(layout.owner_array[points[~self._follow(self._points(body), points)]].tolist())
        return [geo for geo in geos if geo not in strays]

    def _points(self, geos: Iterable[int]) -> Array:
        return np.array([point for geo in geos for point in self._layout.points[geo]], dtype=int)

    def _velocities(self, points: Array) -> Array:
        return self._rates[points] + 1j * self._rates[points + 1]

    def _follow(self, body: Array, points: Array) -> Array:
        """Whether each point moves with the turn and the slide of a body's points."""
        if not len(body):
            return np.zeros(len(points), dtype=bool)
        places = self._layout.places
        far = body[np.abs(places[body] - places[body[0]]).argmax()]
        arm = places[far] - places[body[0]]
        first, last = self._velocities(np.array([body[0], far]))
        spin = 1j * ((last - first) / arm).imag if abs(arm) > STILL * self._layout.size else 0j
        expected = first + (places[points] - places[body[0]])[:, None] * spin
        return (np.abs(self._velocities(points) - expected) <= self._noise).all(axis=1)
