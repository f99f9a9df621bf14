"""Random motions, each of which stands for all that some rows allow."""

from collections.abc import Iterable

import numpy as np

from ...dependence.linearisation import Linearisation
from ...numerics.arrays import Array, dense
from ...numerics.echelon import Echelon
from ...numerics.null_space import random_motion
from ...numerics.tolerances import STILL, TOLERANCE
from ...sketch.layout import Layout
from .terms import Chord, chord_ends

#: The same for a second derivative, which comes from a finite difference.
_STRAIGHT = 1e-4
#: A drift that turns the chords by less than this may be noise.
_LEAST_TURN = 1e-5


def turns_a_chord(here: Linearisation, velocity: Array, drifts: Array) -> bool:
    """Whether a motion turns a chord, whatever is added to it of the columns of ``drifts``."""
    a, b = chord_ends(here.evaluator)
    places = here.position[:-1] + 1j * here.position[1:]
    spans = places[b] - places[a]
    lengths = np.abs(spans)
    along = spans / np.where(lengths > TOLERANCE * here.evaluator.size, lengths, np.inf)

    def turns(x: Array) -> Array:
        return (x[b + 1] - x[a + 1]).T * along.real - (x[b] - x[a]).T * along.imag

    left = turns(velocity)
    if len(left) and drifts.size:
        _, strengths, patterns = np.linalg.svd(turns(drifts), full_matrices=False)
        firm = patterns[strengths > _LEAST_TURN]
        left -= firm @ left @ firm
    return not (np.abs(left) <= STILL).all()


class Flow:
    """A first-order motion in the null space of an echelon."""

    def __init__(self, layout: Layout, echelon: Echelon, slots: Iterable[int]) -> None:
        self.layout, self.echelon = layout, echelon
        self.speeds: dict[int, float] = random_motion(echelon, slots, lambda r: r.uniform(-1, 1))
        self._rates: dict[Chord | None, tuple[complex, float]] = {None: (0j, 0.0)}

    def velocity(self, point: int) -> complex:
        return complex(self.speeds.get(point, 0.0), self.speeds.get(point + 1, 0.0))

    def rate(self, chord: Chord | None) -> tuple[complex, float]:
        """How fast a chord grows (real) and turns (imaginary), and how much of that may be noise.

        None stands for an axis.
        """
        known = self._rates.get(chord)
        if known is None and chord is not None:
            a, b = self.velocity(chord[0]), self.velocity(chord[1])
            span = self.layout.at(chord[1]) - self.layout.at(chord[0])
            known = self._rates[chord] = (b - a) / span, STILL * (1 + abs(a) + abs(b)) / abs(span)
        return known or (0j, 0.0)

    def turns(self, chord: Chord, against: Chord | None = None) -> bool:
        (one, noise), (other, more_noise) = self.rate(chord), self.rate(against)
        return abs(one.imag - other.imag) > noise + more_noise

    def is_rigid(self, points: Iterable[int], lines: Iterable[Chord | None]) -> bool:
        """Whether some points and directions move as one body."""
        first, *others = points
        speed, spokes = self.velocity(first), []
        for point in others:
            if self.layout.are_apart(first, point):
                spokes.append(self.rate((first, point)))
            elif abs(self.velocity(point) - speed) > _STRAIGHT * abs(speed) + STILL:
                return False
        rates = spokes + list(map(self.rate, lines))
        surest, least = min(rates, key=lambda rate: rate[1], default=(0j, 0.0))
        return all(abs(rate.real) <= noise for rate, noise in spokes) and all(
            abs(rate.imag - surest.imag) <= noise + least for rate, noise in rates
        )


class Bend(Flow):
    """The second derivative of a flow that the sketch follows.

    A part can look rigid to first order by chance, as where a free point stands level with another.
    """

    def __init__(self, flow: Flow, here: Linearisation) -> None:
        self.layout = flow.layout
        self._flow = flow
        self.speeds = here.acceleration(dense(flow.speeds, len(here.position)), flow.echelon)

    def rate(self, chord: Chord | None) -> tuple[complex, float]:
        if chord is None:
            return 0j, 0.0
        first, noise = self._flow.rate(chord)
        a, b = self.velocity(chord[0]), self.velocity(chord[1])
        span = self.layout.at(chord[1]) - self.layout.at(chord[0])
        scale = (abs(a) + abs(b)) / abs(span) + abs(first) ** 2
        return (b - a) / span - first**2, _STRAIGHT * scale + noise**2 / STILL
