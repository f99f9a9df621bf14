"""What a designer would call the points and sizes of a sketch."""

from collections.abc import Iterable
from functools import cache

from ...sketch.geometry import BSpline
from ...sketch.layout import Layout
from ...sketch.model import Alignment, Ref
from ...sketch.sentences import naming
from ..words.wording import Wording


class SlotNames:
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
        if slot not in self._points:
            self._points[slot] = self._point(slot)
        return self._points[slot]

    def _point(self, slot: int) -> str:
        words, ref = self.words, self.layout.ref(slot)
        if ref.geo in self.pole_circles:
            return self._pole(*self.pole_circles[ref.geo])
        if ref.pos or ref.geo < 0:
            return words.point(ref)
        if isinstance(words.sketch.element(ref.geo), BSpline):
            return self._pole(ref.geo, (slot - self.layout.points[ref.geo][0]) // 3)
        return words.say("the tip of the axis of {element}", element=self.elements[ref.geo])

    def size(self, slot: int) -> str:
        words, geo = self.words, self.layout.owners[slot]
        if geo in self.pole_circles or len(self.layout.sizes[geo]) > 1:
            return words.say("the weight of {points}", points=self.point(slot - 2))
        if self.layout.is_round(geo):
            return words.say("the radius of {edge}", edge=self.elements[geo])
        return words.say("the minor radius of {edge}", edge=self.elements[geo])

    def _pole(self, geo: int, index: int) -> str:
        edge = self.element(Ref(geo))
        return self.words.say("control point {number} of {edge}", number=index + 1, edge=edge)
