"""A sketch at one position, with the motion that an edit of its dimensions gives it.

Points, directions and velocities are complex numbers.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from ...dependence.linearisation import Linearisation
from ...numerics.arrays import Row
from ...numerics.echelon import Echelon
from ...numerics.null_space import RandomMotions
from ...numerics.tolerances import NOISE
from ...sketch import forms
from ...sketch.graphs.merged_points import Joints
from ...sketch.model import Constraint, Kind, Ref
from ...sketch.variables import SIZE
from .flows import Flow
from .terms import Chord, Force, Sense


class Radius(NamedTuple):
    curve: Ref
    rim: int


class Pose:
    def __init__(self, joints: Joints, here: Linearisation) -> None:
        self.joints, self.layout, self.here = joints, joints.layout, here
        self.at = self.layout.at
        self._directions: dict[Force, complex] = {}
        #: The slots under a Block.
        self.held = {slot for _, slot in self.layout.system.held}

    @cached_property
    def edit(self) -> Flow:
        """How the merged points move when the dimensions change at will."""
        axis, free, find = self.layout.roles, self.layout.free, self.joints.find

        def merged(row: Row) -> Row:
            entries: Row = {}
            for slot, value in row.items():
                leader = slot if axis[slot] >= SIZE else find(slot - axis[slot]) + axis[slot]
                if free[leader]:
                    entries[leader] = entries.get(leader, 0.0) + value
            return {slot: value for slot, value in entries.items() if abs(value) > NOISE}

        echelon = Echelon(list(map(merged, self._without_dimensions(self.joints.rest))))
        return Flow(self.layout, echelon, self.here.free_slots)

    @cached_property
    def edits(self) -> RandomMotions:
        """The same for all slots, and enough motions to stand for all to second order."""
        rows = self._without_dimensions(range(len(self.layout.equations)))
        return RandomMotions(Echelon(rows), self.here.free_slots)

    def _without_dimensions(self, rows: Iterable[int]) -> list[Row]:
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
        a, b = self.joints.find(a), self.joints.find(b)
        return (a, b) if a < b else (b, a)

    def span(self, chord: Chord) -> complex:
        return self.at(chord[1]) - self.at(chord[0])

    def direction(self, force: Force) -> complex:
        direction = self._directions.get(force)
        if direction is None:
            span = self.span(force.chord)
            direction = span / abs(span) * (1j if force.sense is Sense.ACROSS else 1)
            self._directions[force] = direction
        return direction
