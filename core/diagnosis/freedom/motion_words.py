"""A motion in words."""

import cmath
import math
from typing import Literal

from ...sketch.model import ORIGIN, Kind, Ref
from ...sketch.sentences import capitalised, strung
from ..report import Motion
from .motion_effect import SAME, MotionEffect, is_along
from .slot_names import SlotNames

#: A sentence gives the direction of each part that moves, if there are no more than this.
_MOST_CONVOYS = 3

_Told = tuple[Literal["slide", "turn", "radius", "stretch", "flex"], tuple[str, ...], str]


def describe_motion(names: SlotNames, effect: MotionEffect) -> Motion:
    kind, elements, text = _Story(names, effect).told()
    text = text if text[0].isupper() else capitalised(text)
    return Motion(kind, elements, text, effect.arrows())


class _Story:
    def __init__(self, names: SlotNames, effect: MotionEffect) -> None:
        self.names, self.words, self.layout, self.effect = names, names.words, names.layout, effect
        self.places = names.layout.place_list

    def told(self) -> _Told:
        effect = self.effect
        if effect.growth:
            return self._resized()
        if not effect.joints:
            return "slide", (), self.words.say("A point can slide where a spline has a cusp.")
        if effect.is_shift():
            return self._shifted(effect.velocities[effect.joints[0]])
        centre, rate = effect.similarity() or (0j, 0j)
        if is_along(rate, 1j) and (told := self._turned(centre)):
            return told
        if is_along(rate, 1) and len(effect.joints) > 2:
            what, elements = self._subject(effect.carried)
            return "stretch", elements, self.words.say("{what} can grow or shrink.", what=what)
        return self._flexed()

    def _subject(
        self, geos: list[int], joints: list[int] | None = None
    ) -> tuple[str, tuple[str, ...]]:
        """Some elements and the moving joints that are on none of them: in words, and by name."""
        layout, names, words = self.layout, self.names, self.words
        joints = joints or self.effect.joints
        if not geos and len(joints) == 1:
            return names.point(joints[0]), (names.element(layout.ref(joints[0])),)
        geos = [geo for geo in geos if geo not in names.pole_circles]
        covered = {layout.joints[point] for geo in geos for point in layout.points[geo]}
        lone = [joint for joint in joints if joint not in covered]
        edges = [names.elements[geo] for geo in geos]
        said = edges + [names.point(joint) for joint in lone]
        if len(geos) == len(names.elements) > 2:
            said = [words.say("the whole sketch")]
        elif len(said) == len(geos) == len(covered) == 1 and layout.is_round(geos[0]):
            said = [words.say("the circle {element}", element=said[0])]
        vertices = [names.element(layout.ref(joint)) for joint in lone]
        return words.join(said), tuple(dict.fromkeys(edges + vertices))

    def _resized(self) -> _Told:
        layout, names, words, growth = self.layout, self.names, self.words, self.effect.growth
        owners = {layout.owners[slot] for slot in growth}
        geos = sorted(owners)
        circles = [geo for geo in geos if layout.is_round(geo) and geo not in names.pole_circles]
        weights = [slot for slot in sorted(growth) if len(layout.sizes[layout.owners[slot]]) > 1]
        if circles:
            text = words.say("The radius of {edges} is free.", edges=names.edges(circles))
        elif weights:
            poles = words.join([names.point(slot - 2) for slot in weights])
            text = words.say("The weight of {points} is free.", points=poles)
        else:
            text = words.say("The minor radius of {edges} is free.", edges=names.edges(geos))
        if others := [geo for geo in self.effect.touched if geo not in owners]:
            text = strung(
                [text, words.say("Changing it moves {edges}.", edges=names.edges(others))]
            )
        return "radius", tuple(names.elements[geo] for geo in geos), text

    def _shifted(self, velocity: complex) -> _Told:
        words, effect = self.words, self.effect
        what, elements = self._subject(effect.carried)
        track = self._track(effect.joints)
        if not track and effect.is_tied and (tethers := effect.tethers()):
            if len(effect.joints) == 1 and (told := self._turned(self.places[tethers[0]])):
                return told
            pivots = words.join(list(dict.fromkeys(map(self.names.point, tethers))))
            return (
                "flex",
                elements,
                words.say("{what} can swing about {points}.", what=what, points=pivots),
            )
        way = track or self._way(velocity, effect.joints)
        if effect.stretched and [way] == [self.names.elements[geo] for geo in effect.stretched]:
            text = words.say(
                "{what} can slide along {way}, changing its length.", what=what, way=way
            )
        elif effect.stretched and not effect.turned:
            text = words.say(
                "{what} can slide along {way}, which changes the length of {edges}.",
                what=what,
                way=way,
                edges=self.names.edges(effect.stretched),
            )
        else:
            text = words.say("{what} can slide along {way}.", what=what, way=way)
        return "slide", elements, text

    def _track(self, joints: list[int]) -> str | None:
        """The curve, itself at rest, on which a lone joint is held."""
        layout, effect = self.layout, self.effect
        for row in effect.rows if len(joints) == 1 and effect.is_tied else ():
            point, _, *curve = *layout.equations[row].slots, -1
            if layout.joints[point] != joints[0] or not effect.velocities.keys().isdisjoint(curve):
                continue
            if not (owner := layout.system.owners[row]):
                return self.names.elements[layout.owners[point]]
            constraint = self.words.sketch.constraints[owner - 1]
            if constraint.kind == Kind.PointOnObject:
                return self.words.element(Ref(constraint.second.geo))
        return None

    def _way(self, velocity: complex, joints: list[int]) -> str:
        """A direction, if possible by a line that ends at one of the joints."""
        if is_along(velocity, 1):
            return "X"
        if is_along(velocity, 1j):
            return "Y"
        layout = self.layout
        geos = (layout.owners[point] for joint in joints for point in layout.at_joint[joint])
        for geo in filter(layout.is_line, geos):
            start, end = layout.points[geo]
            if is_along(velocity, self.places[end] - self.places[start]):
                return self.names.elements[geo]
        slope = self.words.angle(cmath.phase(velocity) % math.pi)
        return self.words.say("a line at {angle} to X", angle=slope)

    def _turned(self, pivot: complex) -> _Told | None:
        """None if nothing is at the pivot: for an instant, any link turns about some point."""
        layout, places, words, effect = self.layout, self.places, self.words, self.effect
        near = 10 * SAME * max(abs(places[joint] - pivot) for joint in effect.joints)
        whole = [
            geo
            for geo in effect.touched
            if all(
                p in effect.velocities or abs(places[p] - pivot) < near for p in layout.points[geo]
            )
        ]
        points = [p for geo in (*whole, *effect.touched) for p in layout.points[geo]]
        for form, slots, *_ in effect.equations:
            points += slots[: 2 * (len(form.signature) - len(form.signature.lstrip("p"))) : 2]
        named = next((point for point in points if abs(places[point] - pivot) < near), None)
        if named is None and abs(pivot) >= near:
            return None
        about = words.element(ORIGIN) if named is None else self.names.point(named)
        what, elements = self._subject(whole)
        return "turn", elements, words.say("{what} can turn about {point}.", what=what, point=about)

    def _flexed(self) -> _Told:
        words, names, effect = self.words, self.names, self.effect
        if effect.turned and not effect.stretched:
            what, elements = self._subject(sorted({*effect.carried, *effect.turned}))
            if len(elements) == 1:
                return "flex", elements, words.say("{what} can tilt as it slides.", what=what)
            return "flex", elements, words.say("{what} can move as a linkage.", what=what)
        changed = {*effect.turned, *effect.stretched}
        what, elements = self._subject([geo for geo in effect.carried if geo not in changed])
        if effect.is_parting():
            way = self._way(effect.velocities[effect.joints[0]], effect.joints)
            text = words.say("{what} can move in opposite ways along {way}.", what=what, way=way)
            return "stretch", elements, text
        if convoys := effect.convoys(_MOST_CONVOYS):
            moves = words.join([self._convoy(joints) for joints in convoys])
            text = words.say("These can move in step: {moves}.", moves=moves)
        else:
            fastest = max(effect.joints, key=lambda joint: round(abs(effect.velocities[joint]), 6))
            text = words.say(
                "{what} can move in step, most of all {point}.",
                what=what,
                point=names.point(fastest),
            )
        if effect.turned:
            text = strung(
                [text, words.say("That tilts {edges}.", edges=names.edges(effect.turned))]
            )
        elif effect.stretched:
            edges = names.edges(effect.stretched)
            text = strung([text, words.say("That changes the length of {edges}.", edges=edges)])
        return "stretch" if effect.stretched and not effect.turned else "flex", elements, text

    def _convoy(self, joints: list[int]) -> str:
        """Some joints that move alike, and which way."""
        layout, members = self.layout, set(joints)
        geos = [
            geo
            for geo in self.effect.carried
            if all(layout.joints[point] in members for point in layout.points[geo])
        ]
        way = self._track(joints) or self._way(self.effect.velocities[joints[0]], joints)
        return self.words.say("{what} along {way}", what=self._subject(geos, joints)[0], way=way)
