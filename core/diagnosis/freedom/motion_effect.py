"""What one motion does to the elements of a sketch."""

import cmath
import math
from functools import cached_property
from itertools import compress

from ...numerics.arrays import Row
from ...numerics.tolerances import COLLAPSED
from ...sketch import forms
from ...sketch.equations import Equation
from ...sketch.variables import SIZE, X, Y
from ..report import Arrow
from .simple_motions import Columns

#: Velocities of at most 1 that differ by less than this are the same.
SAME = 1e-5
#: More arrows than this would hide the sketch.
MOST_ARROWS = 24


def is_along(velocity: complex, direction: complex) -> bool:
    """Whether a velocity is parallel to a direction, either way. False if one of them is zero."""
    return abs((velocity * direction.conjugate()).imag) < SAME * abs(velocity * direction)


def _rounded(velocity: complex) -> tuple[float, float]:
    """A velocity as a pair, without the last digits, which depend on how the motion was found."""
    return round(velocity.real, 8) + 0.0, round(velocity.imag, 8) + 0.0


class MotionEffect:
    """The points that one motion moves, and the elements that it carries, turns or stretches."""

    def __init__(self, columns: Columns, motion: Row) -> None:
        self._columns, self._motion = columns, motion
        layout = self._layout = columns.layout
        places = self._places = layout.place_list
        #: The velocity of each point that moves.
        velocities: dict[int, complex] = {}
        #: The rate of each size that changes.
        self.growth: Row = {}
        for column, speed in motion.items():
            role = layout.roles[column]
            if role == SIZE:
                self.growth.update(dict.fromkeys(columns.slots[column], speed))
            elif role in (X, Y):
                part = 1j * speed if role == Y else complex(speed)
                for slot in columns.slots[column]:
                    velocities[slot - role] = velocities.get(slot - role, 0j) + part
        self.velocities = velocities
        joints, owners = layout.joints, layout.owners
        #: The joints that move, each by one of its points.
        self.joints = sorted(set(map(joints.__getitem__, velocities)))
        self.touched = sorted(set(map(owners.__getitem__, velocities)))
        #: Elements of which every point moves, lines that turn, and lines that change length.
        self.carried: list[int] = []
        self.turned: list[int] = []
        self.stretched: list[int] = []
        for geo in self.touched:
            points = layout.points[geo]
            if all(map(velocities.__contains__, points)):
                self.carried.append(geo)
            if len(points) == 2 and layout.is_line(geo):
                a, b = points
                chord = places[b] - places[a]
                change = (velocities.get(b, 0j) - velocities.get(a, 0j)) * chord.conjugate()
                noise = SAME * abs(chord)
                if abs(change.real) > noise:
                    self.stretched.append(geo)
                if abs(change.imag) > noise:
                    self.turned.append(geo)

    @property
    def has_rows(self) -> bool:
        """Whether more than coincidences and the like act on what moves. Quicker than ``rows``."""
        return not self._columns.tied.isdisjoint(self._motion)

    @cached_property
    def rows(self) -> list[int]:
        """The rows, beyond coincidences and the like, in which the motion takes part."""
        slots = [slot for column in self._motion for slot in self._columns.slots[column]]
        rows: list[int] = self._layout.rows_beyond_differences(slots).tolist()
        return rows

    @property
    def equations(self) -> list[Equation]:
        """The equations of ``rows``."""
        return list(map(self._layout.equations.__getitem__, self.rows))

    def swing_centres(self) -> list[int]:
        """The still points about which moving ones must swing, since their distance is set."""
        places, velocities, found = self._places, self.velocities, []
        lengths = forms.DISTANCE, forms.EQUAL_LENGTH
        for slots in [each.slots for each in self.equations if each.form in lengths]:
            for index in range(0, len(slots), 4):
                a, b = slots[index], slots[index + 2]
                if (a in velocities) != (b in velocities):
                    still, moving = (b, a) if a in velocities else (a, b)
                    if is_along(1j * velocities[moving], places[moving] - places[still]):
                        found.append(still)
        return found

    def is_translation(self) -> bool:
        """Whether all joints that move have the same velocity."""
        if len(self.joints) == 1:
            return True
        first = self.velocities[self.joints[0]]
        return all(abs(self.velocities[joint] - first) < SAME for joint in self.joints)

    def is_opposed(self) -> bool:
        """Whether every joint moves as the first does, or just the opposite way."""
        square = self.velocities[self.joints[0]] ** 2
        return all(abs(self.velocities[joint] ** 2 - square) < SAME for joint in self.joints)

    def velocity_groups(self, most: int) -> list[list[int]]:
        """The joints in groups that move alike; none if there would be more than ``most``."""
        velocities = self.velocities
        groups: list[list[int]] = []
        for joint in self.joints:
            alike = (g for g in groups if abs(velocities[g[0]] - velocities[joint]) < SAME)
            if group := next(alike, None):
                group.append(joint)
            elif len(groups) < most:
                groups.append([joint])
            else:
                return []
        return groups

    def similarity(self) -> tuple[complex, complex] | None:
        """The centre and rate, if all that moves turns (imaginary) or grows (real) as one."""
        places, velocities, first = self._places, self.velocities, self.joints[0]
        far = max(self.joints, key=lambda joint: abs(places[joint] - places[first]))
        chord, change = places[far] - places[first], velocities[far] - velocities[first]
        if not chord or abs(change) < SAME:
            return None
        rate = change / chord
        centre = places[first] - velocities[first] / rate
        fits = all(abs(velocities[j] - rate * (places[j] - centre)) < SAME for j in self.joints)
        return (centre, rate) if fits else None

    def arrows(self) -> tuple[Arrow, ...]:
        """The arrows that draw the motion, with a top speed of 1."""
        arrows = [(self._places[joint], self.velocities[joint]) for joint in self.joints]
        arrows += filter(None, map(self._rim_arrow, self.growth))
        if len(arrows) == 1:
            ((at, velocity),) = arrows
            return (Arrow((at.real, at.imag), _rounded(velocity / abs(velocity))),)
        speeds = [abs(velocity) for _, velocity in arrows]
        top = max(speeds, default=1.0)
        if len(arrows) > MOST_ARROWS:
            fastest = next(compress(arrows, (speed > (1 - COLLAPSED) * top for speed in speeds)))
            spread = arrows[:: math.ceil(len(arrows) / (MOST_ARROWS - 1))]
            arrows = list(dict.fromkeys([*spread, fastest]))
        return tuple([Arrow((at.real, at.imag), _rounded(v / top)) for at, v in arrows])

    def _rim_arrow(self, slot: int) -> tuple[complex, complex] | None:
        """The place and velocity that show a changing size: on its rim, or by its control point."""
        layout, places = self._layout, self._places
        geo = layout.owners[slot]
        centre, *others = layout.points[geo] if len(layout.sizes[geo]) == 1 else (slot - 2,)
        rays = [cmath.phase(places[point] - places[centre]) for point in others]
        angle = math.pi / 4
        if rays and layout.is_round(geo):
            angle = rays[0] + (rays[1] - rays[0]) % math.tau / 2
        elif rays:
            angle = rays[0] + math.pi / 2
        outward = cmath.rect(1.0, angle)
        velocity = self.velocities.get(centre, 0j) + self.growth[slot] * outward
        at = places[centre] + layout.values[slot] * outward
        return (at, velocity) if abs(velocity) > SAME else None
