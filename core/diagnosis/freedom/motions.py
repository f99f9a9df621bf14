"""A motion in words and arrows."""

import cmath
import math
from collections import Counter
from functools import cached_property

from ...sketch import forms
from ...sketch.evaluation import Row
from ...sketch.model import ORIGIN, Kind, Ref
from ..report import Arrow, Motion
from ..wording import Wording
from .columns import Columns
from .layout import SIZE, X, Y
from .naming import Names

#: Velocities of at most 1 that differ by less than this are the same.
_SAME = 1e-5
_MOST_ARROWS = 24


class Narrator(Names):
    """What the descriptions of all motions of one sketch share."""

    def __init__(self, words: Wording, columns: Columns) -> None:
        super().__init__(words, columns.layout)
        self.columns = columns
        self.places: list[complex] = self.layout.places.tolist()

    def describe(self, motion: Row) -> Motion:
        return _Story(self, motion).told()


class _Story:
    """What one motion does to the elements."""

    def __init__(self, narrator: Narrator, motion: Row) -> None:
        self.narrator, self.words, self.motion = narrator, narrator.words, motion
        layout = self.layout = narrator.layout
        roles, places = layout.roles, narrator.places
        #: The velocity of each point that moves.
        velocities: dict[int, complex] = {}
        #: The rate of each size that changes.
        self.growth: Row = {}
        for column, speed in motion.items():
            role = roles[column]
            for slot in narrator.columns.slots[column]:
                if role == X:
                    velocities[slot] = velocities.get(slot, 0j) + speed
                elif role == Y:
                    velocities[slot - 1] = velocities.get(slot - 1, 0j) + 1j * speed
                elif role == SIZE:
                    self.growth[slot] = speed
        self.velocities = velocities
        #: The joints that move, each by one of its points.
        self.joints = sorted({layout.joints[point] for point in velocities})
        counts = Counter(map(layout.owners.__getitem__, velocities))
        self.touched = sorted(counts)
        #: Elements of which every point moves, lines that turn, and lines that change length.
        self.carried: list[int] = []
        self.turned: list[int] = []
        self.stretched: list[int] = []
        for geo in self.touched:
            points = layout.points[geo]
            if counts[geo] == len(points):
                self.carried.append(geo)
            if len(points) == 2 and layout.is_line(geo):
                a, b = points
                chord = places[b] - places[a]
                change = (velocities.get(b, 0j) - velocities.get(a, 0j)) * chord.conjugate()
                if abs(change.real) > _SAME * abs(chord):
                    self.stretched.append(geo)
                if abs(change.imag) > _SAME * abs(chord):
                    self.turned.append(geo)

    def told(self) -> Motion:
        if self.growth:
            return self._resized()
        if not self.joints:
            text = self.words.say("A point can slide along a spline that stands still there.")
            return Motion("slide", (), text)
        first = self.velocities[self.joints[0]]
        if all(abs(self.velocities[joint] - first) < _SAME for joint in self.joints):
            return self._shifted(first)
        pivot = self._pivot()
        return self._flexed() if pivot is None else self._turned(pivot)

    def _subject(self, geos: list[int]) -> tuple[str, tuple[str, ...]]:
        """Some elements and the moving joints that are on none of them: in words, and by name."""
        layout, narrator = self.layout, self.narrator
        geos = [geo for geo in geos if geo not in narrator.pole_circles]
        covered = {layout.joints[point] for geo in geos for point in layout.points[geo]}
        lone = [joint for joint in self.joints if joint not in covered]
        names = [narrator.elements[geo] for geo in geos]
        said = names + [narrator.point(joint) for joint in lone]
        names += [self.words.element(layout.ref(joint)) for joint in lone]
        if len(said) == len(geos) == 1 and layout.is_round(geos[0]):
            if len(layout.points[geos[0]]) == 1:
                said = [self.words.say("the circle {element}", element=said[0])]
        elif len(geos) == len(narrator.elements) > 2:
            said = [self.words.say("the whole sketch")]
        return self.words.join(said), tuple(dict.fromkeys(names))

    def _motion(self, kind: str, names: tuple[str, ...], text: str) -> Motion:
        places = self.narrator.places
        arrows = [(places[joint], self.velocities[joint]) for joint in self.joints]
        arrows += filter(None, map(self._rim_arrow, self.growth))
        top = max((abs(velocity) for _, velocity in arrows), default=1.0)
        if len(arrows) > _MOST_ARROWS:
            fastest = max(arrows, key=lambda arrow: round(abs(arrow[1]) / top, 9))
            spread = arrows[:: -(-len(arrows) // (_MOST_ARROWS - 1))]
            arrows = list(dict.fromkeys([*spread, fastest]))
        drawn = (Arrow((at.real, at.imag), (v.real / top, v.imag / top)) for at, v in arrows)
        return Motion(kind, names, text[:1].upper() + text[1:], tuple(drawn))

    def _rim_arrow(self, slot: int) -> tuple[complex, complex] | None:
        """Where a changing size shows: on the rim of its curve, or beside its control point."""
        layout, places = self.layout, self.narrator.places
        geo = layout.owners[slot]
        centre, *others = layout.points[geo] if len(layout.sizes[geo]) == 1 else (slot - 2,)
        rays = [places[point] - places[centre] for point in others]
        angle = math.pi / 4
        if rays and layout.is_round(geo):
            angle = (
                cmath.phase(rays[0]) + (cmath.phase(rays[1]) - cmath.phase(rays[0])) % math.tau / 2
            )
        elif rays:
            angle = cmath.phase(rays[0]) + math.pi / 2
        outward = cmath.rect(1.0, angle)
        velocity = self.velocities.get(centre, 0j) + self.growth[slot] * outward
        at = places[centre] + float(layout.analysis.position[slot]) * outward
        return (at, velocity) if abs(velocity) > _SAME else None

    def _resized(self) -> Motion:
        layout, narrator, words = self.layout, self.narrator, self.words
        geos = sorted({layout.owners[slot] for slot in self.growth})
        names = tuple(narrator.elements[geo] for geo in geos)
        round_ones = [g for g in geos if layout.is_round(g) and g not in narrator.pole_circles]
        weights = [s for s in sorted(self.growth) if len(layout.sizes[layout.owners[s]]) > 1]
        if round_ones:
            text = words.say("The radius of {edges} is free.", edges=narrator.edges(round_ones))
        elif weights:
            poles = words.join([narrator.point(slot - 2) for slot in weights])
            text = words.say("The weight of {points} is free.", points=poles)
        else:
            text = words.say("The minor radius of {edges} is free.", edges=narrator.edges(geos))
        if others := [geo for geo in self.touched if geo not in set(geos[:_MOST_ARROWS])]:
            text += " " + words.say("It moves {edges} too.", edges=narrator.edges(others))
        return self._motion("radius", names, text)

    def _shifted(self, velocity: complex) -> Motion:
        words, layout = self.words, self.layout
        what, names = self._subject(self.carried)
        # Lines that keep their length in every motion hold the rest on a circle.
        arms = [geo for geo in self.turned if geo not in self.stretched and self._is_bar(geo)]
        if len(self.joints) == 1:
            if curve := self._track(velocity):
                text = words.say("{what} can slide along {way}.", what=what, way=curve)
                return self._motion("slide", names, text)
            if len(arms) == 1:
                ends = layout.points[arms[0]]
                pivot = next(point for point in ends if point not in self.velocities)
                return self._turned(self.narrator.places[pivot])
            if (centre := self._leash(velocity)) is not None:
                return self._turned(centre)
        if arms:
            on = self.narrator.edges(arms)
            text = words.say("{what} can swing on {edges}.", what=what, edges=on)
            return self._motion("flex", names, text)
        text = words.say("{what} can slide along {way}.", what=what, way=self._way(velocity))
        return self._motion("slide", names, text)

    def _is_bar(self, geo: int) -> bool:
        """Whether an equation measures the length of a line."""
        ends = {self.layout.joints[point] for point in self.layout.points[geo]}
        return frozenset(ends) in self._measured

    @cached_property
    def _rows(self) -> list[int]:
        """The equations, beyond coincidences and the like, in which the motion takes part."""
        rows = {row for column in self.motion for row in self.narrator.columns.rows_at[column]}
        return sorted(row for row in rows if row < len(self.layout.equations))

    @cached_property
    def _measured(self) -> set[frozenset[int]]:
        """The pairs of joints whose distance is in one of the motion's equations."""
        joints, pairs = self.layout.joints, set()
        for row in self._rows:
            form, slots = self.layout.equations[row][:2]
            if form in (forms.DISTANCE, forms.EQUAL_LENGTH):
                ends = [joints[slot] for slot in slots[::2]]
                pairs.update(map(frozenset, zip(ends[::2], ends[1::2], strict=True)))
        return pairs

    def _leash(self, velocity: complex) -> complex | None:
        """The still point from which the only moving joint keeps a set distance."""
        places, (joint,) = self.narrator.places, self.joints
        for other in sorted(p for pair in self._measured if joint in pair for p in pair - {joint}):
            if _is_along(1j * velocity, places[other] - places[joint]):
                return places[other]
        return None

    def _track(self, velocity: complex) -> str | None:
        """The curve on which the only moving joint is held."""
        layout, constraints = self.layout, self.words.sketch.constraints
        for row in self._rows:
            equation = layout.equations[row]
            if equation.slots[0] not in self.velocities:
                continue
            if not equation.owner:
                return self.narrator.elements[layout.owners[equation.slots[0]]]
            constraint = constraints[equation.owner - 1]
            if constraint.kind == Kind.PointOnObject:
                return self.words.element(Ref(constraint.second.geo))
        return None

    def _way(self, velocity: complex) -> str:
        if _is_along(velocity, 1):
            return "X"
        if _is_along(velocity, 1j):
            return "Y"
        places = self.narrator.places
        for geo in filter(self.layout.is_line, (*self.stretched, *self.carried)):
            start, end = self.layout.points[geo]
            if _is_along(velocity, places[end] - places[start]):
                return self.narrator.elements[geo]
        slope = self.words.angle(cmath.phase(velocity) % math.pi)
        return self.words.say("a line at {angle} to X", angle=slope)

    def _pivot(self) -> complex | None:
        """The point about which all that moves turns as one."""
        places, velocities, first = self.narrator.places, self.velocities, self.joints[0]
        far = max(self.joints, key=lambda joint: abs(places[joint] - places[first]))
        chord = places[far] - places[first]
        if not chord:
            return None
        rate = 1j * ((velocities[far] - velocities[first]) / chord).imag
        if abs(rate * chord) < _SAME:
            return None
        pivot = places[first] - velocities[first] / rate
        fits = all(abs(velocities[j] - rate * (places[j] - pivot)) < _SAME for j in self.joints)
        return pivot if fits else None

    def _turned(self, pivot: complex) -> Motion:
        layout, places, words = self.layout, self.narrator.places, self.words
        near = 10 * _SAME * max(abs(places[joint] - pivot) for joint in self.joints)
        whole = [
            geo
            for geo in self.touched
            if all(
                p in self.velocities or abs(places[p] - pivot) < near for p in layout.points[geo]
            )
        ]
        points = [point for geo in (*whole, *self.touched) for point in layout.points[geo]]
        for row in self._rows:
            form, slots = layout.equations[row][:2]
            if form.signature.startswith("pp"):
                points += slots[0], slots[2]
        named = next((p for p in points if abs(places[p] - pivot) < near), None)
        if named is not None:
            about = self.narrator.point(named)
        elif abs(pivot) < near:
            about = words.element(ORIGIN)
        elif any(geo not in whole for geo in self.turned) or len(self.joints) == 2:
            # Any two points that keep their distance turn about some point, for an instant.
            return self._flexed()
        else:
            x, y = words.length(pivot.real), words.length(pivot.imag)
            about = words.say("the point at X = {x}, Y = {y}", x=x, y=y)
        what, names = self._subject(whole)
        text = words.say("{what} can turn about {point}.", what=what, point=about)
        return self._motion("turn", names, text)

    def _flexed(self) -> Motion:
        words, narrator = self.words, self.narrator
        if self.turned and not self.stretched:
            what, names = self._subject(sorted({*self.carried, *self.turned}))
            return self._motion(
                "flex", names, words.say("{what} can move as a linkage.", what=what)
            )
        what, names = self._subject(self.carried)
        first = self.velocities[self.joints[0]]
        if self.stretched and not self.turned:
            edges = narrator.edges(self.stretched)
            text = words.say("The length of {edges} is free.", edges=edges)
            if self.carried:
                text += " " + words.say("It moves {edges} too.", edges=narrator.edges(self.carried))
            names = tuple(dict.fromkeys((*(narrator.elements[g] for g in self.stretched), *names)))
            return self._motion("stretch", names, text)
        if all(abs(self.velocities[joint] ** 2 - first**2) < _SAME for joint in self.joints):
            way = self._way(first)
            text = words.say("{what} can move apart along {way}.", what=what, way=way)
            return self._motion("stretch", names, text)
        if self.turned:
            edges = narrator.edges(self.turned)
            text = words.say("{what} can move, which turns {edges}.", what=what, edges=edges)
        else:
            text = words.say("{what} can move together.", what=what)
        return self._motion("flex", names, text)


def _is_along(velocity: complex, direction: complex) -> bool:
    return abs((velocity * direction.conjugate()).imag) < _SAME * abs(velocity * direction)
