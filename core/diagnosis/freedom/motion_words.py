"""A sketch's points, sizes and single motions in a designer's words."""

import cmath
import math
from collections.abc import Iterable
from functools import cache
from typing import Literal

from ...sketch.geometry import BSpline
from ...sketch.layout import Layout
from ...sketch.model import ORIGIN, Alignment, Kind, Ref
from ...sketch.sentences import capitalised, naming, strung
from ..report import Motion
from ..words.wording import Wording
from .motion_effect import SAME, MotionEffect, is_along

#: A sentence gives the direction of each part that moves, if there are no more than this.
_MOST_VELOCITY_GROUPS = 3
#: A point is at a pivot within this share of the swing's radius: a pivot is less exact than
#: the velocities that it is found from.
_AT_PIVOT = 10 * SAME

_Description = tuple[Literal["slide", "turn", "radius", "stretch", "flex"], tuple[str, ...], str]


class SlotNames:
    """What a designer would call the points and sizes of a sketch."""

    def __init__(self, words: Wording, layout: Layout) -> None:
        self.words, self.layout = words, layout
        self.elements = [naming(name, elements=[name]) for name in words.sketch.element_names]
        #: Each point is named once for each of its freedoms, so the names are kept.
        self.element = cache(words.element)
        self._points: dict[int, str] = {}
        #: For each circle that stands for a control point: the spline, and the point's index.
        self.pole_circles = {
            c.first.geo: (c.second.geo, c.alignment_index)
            for c in (words.sketch.constraints if layout.variables.bases else ())
            if c.alignment == Alignment.BSplineControlPoint and c.in_force
        }

    def edges(self, geos: Iterable[int]) -> str:
        return self.words.join([self.elements[geo] for geo in geos])

    def point(self, slot: int) -> str:
        """The name of the point whose x is in a slot."""
        if slot not in self._points:
            self._points[slot] = self._point(slot)
        return self._points[slot]

    def _point(self, slot: int) -> str:
        """Name a point: as a vertex, a spline's control point, or the tip of a conic's axis."""
        words, ref = self.words, self.layout.ref(slot)
        if ref.geo in self.pole_circles:
            return self._pole(*self.pole_circles[ref.geo])
        if ref.pos or ref.geo < 0:
            return words.point(ref)
        if isinstance(words.sketch.element(ref.geo), BSpline):
            return self._pole(ref.geo, (slot - self.layout.points[ref.geo][0]) // 3)
        return words.say("the tip of the axis of {element}", element=self.elements[ref.geo])

    def size(self, slot: int) -> str:
        """The name of the radius or weight in a slot."""
        words, geo = self.words, self.layout.owners[slot]
        if geo in self.pole_circles or len(self.layout.sizes[geo]) > 1:
            return words.say("the weight of {points}", points=self.point(slot - 2))
        if self.layout.is_round(geo):
            return words.say("the radius of {edge}", edge=self.elements[geo])
        return words.say("the minor radius of {edge}", edge=self.elements[geo])

    def _pole(self, geo: int, index: int) -> str:
        edge = self.element(Ref(geo))
        return self.words.say("control point {number} of {edge}", number=index + 1, edge=edge)


def describe_motion(names: SlotNames, effect: MotionEffect) -> Motion:
    """The report's entry for one motion: its kind, elements, sentence and arrows."""
    kind, elements, text = _MotionWords(names, effect).describe()
    text = text if text[0].isupper() else capitalised(text)
    return Motion(kind, elements, text, effect.arrows())


class _MotionWords:
    """Words one motion. Each description is its kind, its elements and its sentence."""

    def __init__(self, names: SlotNames, effect: MotionEffect) -> None:
        self.names, self.words, self.layout, self.effect = names, names.words, names.layout, effect
        self.places = names.layout.place_list

    def describe(self) -> _Description:
        """Describe the motion as the simplest thing that it is."""
        effect = self.effect
        if effect.growth:
            return self._resizing()
        if not effect.joints:
            return "slide", (), self.words.say("A point can slide where a spline has a cusp.")
        if effect.is_translation():
            return self._translation(effect.velocities[effect.joints[0]])
        centre, rate = effect.similarity() or (0j, 0j)
        if is_along(rate, 1j) and (description := self._rotation(centre)):
            return description
        if is_along(rate, 1) and len(effect.joints) > 2:
            what, elements = self._subject(effect.carried)
            return "stretch", elements, self.words.say("{what} can grow or shrink.", what=what)
        return self._deformation()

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

    def _resizing(self) -> _Description:
        """Describe a motion in which a radius or weight changes."""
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

    def _translation(self, velocity: complex) -> _Description:
        """Describe a motion in which all that moves has one velocity: a slide or a swing."""
        words, effect = self.words, self.effect
        what, elements = self._subject(effect.carried)
        curve_name = self._guiding_curve(effect.joints)
        if not curve_name and effect.has_rows and (swing_centres := effect.swing_centres()):
            if len(effect.joints) == 1 and (
                description := self._rotation(self.places[swing_centres[0]])
            ):
                return description
            pivots = words.join(list(dict.fromkeys(map(self.names.point, swing_centres))))
            text = words.say("{what} can swing about {points}.", what=what, points=pivots)
            return "flex", elements, text
        way = curve_name or self._direction(velocity, effect.joints)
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

    def _guiding_curve(self, joints: list[int]) -> str | None:
        """The name of the curve, itself at rest, on which a lone joint is held, if any."""
        layout, effect = self.layout, self.effect
        for row in effect.rows if len(joints) == 1 and effect.has_rows else ():
            point, _, *curve = *layout.equations[row].slots, -1
            if layout.joints[point] != joints[0] or not effect.velocities.keys().isdisjoint(curve):
                continue
            if not (owner := layout.system.owners[row]):
                return self.names.elements[layout.owners[point]]
            constraint = self.words.sketch.constraints[owner - 1]
            if constraint.kind == Kind.PointOnObject:
                return self.words.element(Ref(constraint.second.geo))
        return None

    def _direction(self, velocity: complex, joints: list[int]) -> str:
        """A direction in words: an axis, a line that ends at one of the joints, or an angle."""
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

    def _rotation(self, pivot: complex) -> _Description | None:
        """Describe a turn about a pivot. None if no point of the sketch is there.

        For an instant any link turns about some point, which alone says nothing.
        """
        layout, places, words, effect = self.layout, self.places, self.words, self.effect
        near = _AT_PIVOT * max(abs(places[joint] - pivot) for joint in effect.joints)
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

    def _deformation(self) -> _Description:
        """Describe a motion that is no slide, turn or scaling of all that moves."""
        words, names, effect = self.words, self.names, self.effect
        if effect.turned and not effect.stretched:
            what, elements = self._subject(sorted({*effect.carried, *effect.turned}))
            if len(elements) == 1:
                return "flex", elements, words.say("{what} can tilt as it slides.", what=what)
            return "flex", elements, words.say("{what} can move as a linkage.", what=what)
        changed = {*effect.turned, *effect.stretched}
        what, elements = self._subject([geo for geo in effect.carried if geo not in changed])
        if effect.is_opposed():
            way = self._direction(effect.velocities[effect.joints[0]], effect.joints)
            text = words.say("{what} can move in opposite ways along {way}.", what=what, way=way)
            return "stretch", elements, text
        if groups := effect.velocity_groups(_MOST_VELOCITY_GROUPS):
            moves = words.join([self._group_move(joints) for joints in groups])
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

    def _group_move(self, joints: list[int]) -> str:
        """Say which way some joints with one velocity move, such as "Edge1 along X"."""
        layout, members = self.layout, set(joints)
        geos = [
            geo
            for geo in self.effect.carried
            if all(layout.joints[point] in members for point in layout.points[geo])
        ]
        way = self._guiding_curve(joints) or self._direction(
            self.effect.velocities[joints[0]], joints
        )
        return self.words.say("{what} along {way}", what=self._subject(geos, joints)[0], way=way)
