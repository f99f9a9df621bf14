"""A sketch at one position, and random motions that tell what can turn or stretch there.

One random motion stands for all that some rows allow. Points, directions and velocities are complex
numbers.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...dependence.linearisation import Linearisation
from ...numerics.arrays import Array, Row, dense
from ...numerics.echelon import Echelon
from ...numerics.null_space import RandomMotions, random_motion
from ...numerics.tolerances import NOISE, STILL, TOLERANCE
from ...sketch import forms
from ...sketch.graphs.merged_points import Joints
from ...sketch.layout import Layout
from ...sketch.model import Constraint, Kind, Ref
from ...sketch.variables import SIZE
from .chords import Chord, Force, Sense, chord_ends

#: The share of a second derivative that may be noise, as it comes from a finite difference.
_SECOND_ORDER_NOISE = 1e-4
#: A free motion that turns the chords by less than this may be noise.
_LEAST_TURN = 1e-5


def turns_a_chord(here: Linearisation, velocity: Array, free_motions: Array) -> bool:
    """Whether a velocity turns some chord, whatever mix of ``free_motions`` is added to it."""
    a, b = chord_ends(here.evaluator)
    places = here.position[:-1] + 1j * here.position[1:]
    spans = places[b] - places[a]
    lengths = np.abs(spans)
    along = spans / np.where(lengths > TOLERANCE * here.evaluator.size, lengths, np.inf)

    def turns(x: Array) -> Array:
        return (x[b + 1] - x[a + 1]).T * along.real - (x[b] - x[a]).T * along.imag

    left = turns(velocity)
    if len(left) and free_motions.size:
        _, strengths, patterns = np.linalg.svd(turns(free_motions), full_matrices=False)
        firm = patterns[strengths > _LEAST_TURN]
        left -= firm @ left @ firm
    return not (np.abs(left) <= STILL).all()


class Velocities:
    """A random first-order motion in the null space of an echelon."""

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
        """Whether a chord turns against another, or against the axes."""
        (one, noise), (other, more_noise) = self.rate(chord), self.rate(against)
        return abs(one.imag - other.imag) > noise + more_noise

    def is_rigid(self, points: Iterable[int], lines: Iterable[Chord | None]) -> bool:
        """Whether some points and directions move as one body."""
        first, *others = points
        speed, spokes = self.velocity(first), []
        for point in others:
            if self.layout.are_apart(first, point):
                spokes.append(self.rate((first, point)))
            elif abs(self.velocity(point) - speed) > _SECOND_ORDER_NOISE * abs(speed) + STILL:
                return False
        rates = spokes + list(map(self.rate, lines))
        surest, least = min(rates, key=lambda rate: rate[1], default=(0j, 0.0))
        return all(abs(rate.real) <= noise for rate, noise in spokes) and all(
            abs(rate.imag - surest.imag) <= noise + least for rate, noise in rates
        )


class Accelerations(Velocities):
    """The second derivative of a motion that the sketch follows.

    A part can look rigid to first order by chance, as where a free point stands level with another.
    """

    def __init__(self, velocities: Velocities, here: Linearisation) -> None:
        self.layout = velocities.layout
        self._velocities = velocities
        self.speeds = here.acceleration(
            dense(velocities.speeds, len(here.position)), velocities.echelon
        )

    def rate(self, chord: Chord | None) -> tuple[complex, float]:
        """The change of a chord's rate of growth and of turning, and how much may be noise."""
        if chord is None:
            return 0j, 0.0
        first, noise = self._velocities.rate(chord)
        a, b = self.velocity(chord[0]), self.velocity(chord[1])
        span = self.layout.at(chord[1]) - self.layout.at(chord[0])
        scale = (abs(a) + abs(b)) / abs(span) + abs(first) ** 2
        return (b - a) / span - first**2, _SECOND_ORDER_NOISE * scale + noise**2 / STILL


class Radius(NamedTuple):
    """A circle or arc, and a merged point on it."""

    curve: Ref
    rim: int


class Pose:
    """A sketch at one position, seen as merged points, chords and forces."""

    def __init__(self, joints: Joints, here: Linearisation) -> None:
        self.joints, self.layout, self.here = joints, joints.layout, here
        self.at = self.layout.at
        self._directions: dict[Force, complex] = {}
        #: The slots under a Block.
        self.held = {slot for _, slot in self.layout.system.held}

    @cached_property
    def edit(self) -> Velocities:
        """The velocities of the merged points in a random edit of all dimensions."""
        axis, free, find = self.layout.roles, self.layout.free, self.joints.find

        def merged(row: Row) -> Row:
            """A row with the entries of coincident points summed, and the fixed ones dropped."""
            entries: Row = {}
            for slot, value in row.items():
                leader = slot if axis[slot] >= SIZE else find(slot - axis[slot]) + axis[slot]
                if free[leader]:
                    entries[leader] = entries.get(leader, 0.0) + value
            return {slot: value for slot, value in entries.items() if abs(value) > NOISE}

        echelon = Echelon(list(map(merged, self._without_dimensions(self.joints.rest))))
        return Velocities(self.layout, echelon, self.here.free_slots)

    @cached_property
    def edit_motions(self) -> RandomMotions:
        """Enough random edits, with a velocity for every slot, to stand for all to second order."""
        rows = self._without_dimensions(range(len(self.layout.equations)))
        return RandomMotions(Echelon(rows), self.here.free_slots)

    def _without_dimensions(self, rows: Iterable[int]) -> list[Row]:
        """The gradients of the rows that are no dimensions, and one for each blocked slot."""
        kept = [self.here.rows[row] for row in rows if not self.layout.equations[row].gain]
        return kept + [{slot: 1.0} for slot in sorted(self.held)]

    @cached_property
    def radii(self) -> dict[Chord, Radius]:
        """The chords that run from the centre of a circle to a point on it."""
        refs, find = self.layout.system.variables.refs, self.joints.find
        radii: dict[Chord, Radius] = {}
        for form, slots, value, *_ in self.layout.equations:
            if form is forms.OFF_CIRCLE and not value and (curve := refs[slots[4]]):
                radii.setdefault(self.chord(slots[0], slots[2]), Radius(curve, find(slots[0])))
        return radii

    @cached_property
    def rows_at(self) -> dict[int, list[int]]:
        """The rows of the constraints on each merged point, its joints aside."""
        rows = defaultdict(list)
        for row in self.joints.rest:
            if self.layout.system.owners[row]:
                for point in self.layout.points_of(row):
                    rows[self.joints.find(point)].append(row)
        return rows

    def tangents(self, rows: Iterable[int]) -> list[Constraint]:
        """The constraints among some rows that make two whole edges touch."""
        constraints = self.layout.system.sketch.constraints
        owners = (constraints[number - 1] for number in self.layout.constraints_of(rows))
        return [c for c in owners if c.kind == Kind.Tangent and not any(r.pos for r in c.refs)]

    def chord(self, a: int, b: int) -> Chord:
        """The chord between two points, once each is merged with those coincident to it."""
        a, b = self.joints.find(a), self.joints.find(b)
        return (a, b) if a < b else (b, a)

    def span(self, chord: Chord) -> complex:
        """The vector from a chord's first point to its second."""
        return self.at(chord[1]) - self.at(chord[0])

    def direction(self, force: Force) -> complex:
        """The unit vector along which a force acts."""
        direction = self._directions.get(force)
        if direction is None:
            span = self.span(force.chord)
            direction = span / abs(span) * (1j if force.sense is Sense.ACROSS else 1)
            self._directions[force] = direction
        return direction
