"""A sketch at one position, with the two motions that tell which conditions matter.

Points, directions and velocities are complex numbers.
"""

from collections.abc import Iterable
from functools import cached_property
from random import Random
from typing import NamedTuple

from ...sketch import forms
from ...sketch.graphs.joints import Joints
from ...sketch.model import Ref
from ..echelon import Echelon
from ..linearisation import DEPENDENT, Linearisation, Motions
from .terms import Chord, Force, Sense

#: A change below this share of the speeds behind it is none.
STILL = 1e-6


class Flow:
    """A random first-order motion, which stands for all that an echelon's rows allow."""

    def __init__(self, joints: Joints, echelon: Echelon, slots: Iterable[int]) -> None:
        self._at, self.echelon = joints.layout.at, echelon
        uniform = Random(0).uniform
        seeds = {slot: uniform(-1, 1) for slot in slots if slot not in echelon.pivot_at}
        self.speeds: dict[int, float] = echelon.null_vector(seeds)
        self._turns: dict[Chord, tuple[float, float]] = {}

    def velocity(self, point: int) -> complex:
        return complex(self.speeds.get(point, 0.0), self.speeds.get(point + 1, 0.0))

    def turning(self, chord: Chord | None) -> tuple[float, float]:
        """How fast a chord turns, or for None an axis, and how much of that may be noise."""
        if chord is None:
            return 0.0, 0.0
        if chord not in self._turns:
            a, b = map(self.velocity, chord)
            span = self._at(chord[1]) - self._at(chord[0])
            self._turns[chord] = ((b - a) / span).imag, STILL * (1 + abs(a) + abs(b)) / abs(span)
        return self._turns[chord]

    def turns(self, chord: Chord, against: Chord | None = None) -> bool:
        (one, noise), (other, more_noise) = self.turning(chord), self.turning(against)
        return abs(one - other) > noise + more_noise

    def is_rigid(self, points: Iterable[int], lines: Iterable[Chord | None]) -> bool:
        """Whether some points and directions move as one body. None stands for the axes."""
        first, *others = points
        base, speed = self._at(first), self.velocity(first)
        far = max(others, key=lambda point: abs(self._at(point) - base), default=first)
        reach = abs(self._at(far) - base)
        lines = list(lines)
        against = (first, far) if reach else next(iter(lines), None)
        if any(self.turns(line, against) for line in lines if line is not None):
            return False
        if None in lines and against is not None and self.turns(against):
            return False
        spin, noise = self.turning(against)
        return all(
            abs(self.velocity(point) - speed - 1j * spin * (self._at(point) - base))
            <= 3 * noise * reach + STILL
            for point in others
        )


class Radius(NamedTuple):
    curve: Ref
    rim: int


class Scene:
    def __init__(self, joints: Joints, here: Linearisation) -> None:
        self.joints, self.layout, self.here = joints, joints.layout, here
        self.at = self.layout.at
        system = self.layout.system
        #: The slots under a Block.
        self.held = {
            s for geo in system.blocked if geo >= 0 for s in system.variables.slots_of(geo)
        }

    @cached_property
    def edit(self) -> Flow:
        """How the sketch moves when its dimensions change at will."""
        rows = zip(self.layout.equations, self.here.rows, strict=False)
        echelon = Echelon([row for equation, row in rows if not equation.gain])
        for slot in sorted(self.held):
            echelon.add({slot: 1.0}, 10 * DEPENDENT)
        return Flow(self.joints, echelon, self.here.free_slots)

    @cached_property
    def edits(self) -> Motions:
        return Motions(self.edit.echelon, self.here.free_slots)

    @cached_property
    def radii(self) -> dict[Chord, Radius]:
        """The chords that run from the centre of a circle to a point on it."""
        refs, find = self.layout.system.variables.refs, self.joints.find
        radii: dict[Chord, Radius] = {}
        for form, slots, value, *_ in self.layout.equations:
            if form is forms.OFF_CIRCLE and not value and (curve := refs[slots[4]]):
                radii.setdefault(self.chord(slots[0], slots[2]), Radius(curve, find(slots[0])))
        return radii

    def chord(self, a: int, b: int) -> Chord:
        a, b = self.joints.find(a), self.joints.find(b)
        return (a, b) if a < b else (b, a)

    def span(self, chord: Chord) -> complex:
        return self.at(chord[1]) - self.at(chord[0])

    def direction(self, force: Force) -> complex:
        span = self.span(force.chord)
        return span / abs(span) * (1j if force.sense is Sense.ACROSS else 1)
