"""How every point moves in a random motion, which stands for all motions."""

import cmath
from random import Random

import numpy as np

from ...numerics.arrays import Array, dense
from ...numerics.grouping import distinct
from ...numerics.null_space import random_motion
from ...numerics.tolerances import NOISE, STILL
from ...sketch.layout import Layout
from ...sketch.system import SketchAnalysis

#: An acceleration comes from a finite difference, so this share of the usual one may be noise.
_ACCELERATION_NOISE = 10 * STILL


def _random_speeds(generator: Random) -> complex:
    """A slot's speeds in two random motions, as one complex number that is far from zero."""
    return cmath.rect(generator.uniform(1, 2), generator.uniform(0, 6.28))


class Kinematics:
    """Two random motions, and the acceleration that keeps the first on the constraints.

    Without the acceleration, a piston at dead centre would seem fixed, and a level line with only
    its width set would seem to keep its length.
    """

    def __init__(self, analysis: SketchAnalysis) -> None:
        self.analysis = analysis
        layout = self.layout = Layout(analysis.system, analysis.position)
        echelon = analysis.echelon
        #: The slots whose velocities can be chosen freely: one for each freedom.
        self.free = echelon.free_among(analysis.here.free_slots)
        # A complex velocity carries both motions through the echelon at the cost of one.
        motion = random_motion(echelon, self.free, _random_speeds)
        both = dense(motion, len(analysis.position), complex)
        speeds = np.abs(both)
        noise = max(STILL, NOISE * speeds.max())
        #: Whether each slot moves to first order.
        self.has_velocity: Array = speeds > noise
        self.has_velocity[self.free] = True
        both[~self.has_velocity] = 0.0

        acceleration = self._acceleration(both.real)
        #: Whether the third row of ``rates`` is known. At a singular position it is not.
        self.is_second_order = acceleration is not None
        #: A row for each velocity and one for the acceleration, with a column for each slot.
        self.rates = np.zeros((3, len(both)))
        self.rates[0], self.rates[1] = both.real, both.imag
        if acceleration is not None:
            self.rates[2] = acceleration
        usual = max(np.abs(self.rates[2]).max(), speeds.max() ** 2 / layout.size)
        #: What may be noise in each row of ``rates``.
        self.noise = np.array([noise, noise, _ACCELERATION_NOISE * usual])
        self.moves: Array = self.has_velocity | (np.abs(self.rates[2]) > self.noise[2])

    def _acceleration(self, velocity: Array) -> Array | None:
        """The acceleration that keeps a velocity on the constraints. None if it is unknown."""
        analysis = self.analysis
        here, evaluator = analysis.here, analysis.here.evaluator
        if analysis.deflated:
            return None
        rows, along = evaluator.entry_rows, velocity[evaluator.entry_slots]
        if not evaluator.is_curved[rows[along != 0]].any():
            return np.zeros(len(velocity))
        acceleration = dense(here.acceleration(velocity, analysis.echelon), len(velocity))
        return acceleration if np.isfinite(acceleration).all() else None

    def of_points(self, points: Array) -> Array:
        """The columns of ``rates`` for some points, as complex numbers."""
        return self.rates[:, points] + 1j * self.rates[:, points + 1]

    def path_bends(self, point: int) -> bool:
        """Whether a point is confined to a curve that is not straight."""
        first, second, acceleration = (
            complex(*v) for v in self.rates[:, point : point + 2].tolist()
        )
        way = max(first, second, key=abs)
        if not way or abs((first * second.conjugate()).imag) > self.noise[0] * abs(way):
            return False
        return bool(abs((acceleration / way).imag) * abs(way) > self.noise[2])

    def moving_elements(self) -> list[int]:
        """The ids of the elements that move or change, to second order."""
        owners = self.layout.owner_array[self.moves]
        moving: list[int] = distinct(owners[owners >= 0], len(self.layout.points)).tolist()
        return moving
