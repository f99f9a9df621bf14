"""A sketch's geometry in pixels, and the plain drawing of it."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

from ..core.diagnosis import (
    FIRST_EXTERNAL,
    H_AXIS,
    V_AXIS,
    Point,
    Ref,
    Sketch,
    Vec,
    vertex_positions,
)
from . import shapes
from .markup import Markup
from .subjects import is_axis, sound_location, sound_outline
from .theme import Theme
from .viewport import Viewport, is_drawable

#: With more vertices than this, their dots would hide the edges.
_MOST_DOTS = 300


class Scene:
    """Damaged elements are left out: the report's notes name them."""

    def __init__(self, sketch: Sketch, extra: Iterable[Vec], room: Vec, margin: float) -> None:
        self.sketch = sketch
        used = {ref.geo for constraint in sketch.constraints for ref in constraint.refs}
        external = ((FIRST_EXTERNAL - index, each) for index, each in enumerate(sketch.external))
        self._elements = dict(enumerate(sketch.geometry))
        self._elements |= {geo: element for geo, element in external if geo in used}
        outlines = {geo: sound_outline(element) for geo, element in self._elements.items()}
        # The sketch's own geometry sets the scale, however large the part that it lies on.
        own = [point for geo, points in outlines.items() if geo >= 0 for point in points]
        self.frame = frame = Viewport([*own, *_close_to(own, extra)], room, margin)
        self.lines = {geo: self.visible(points) for geo, points in outlines.items()}
        x, y = frame((0.0, 0.0))
        self.lines[H_AXIS] = [frame.clipped((0.0, y), (frame.size[0], y))]
        self.lines[V_AXIS] = [frame.clipped((x, 0.0), (x, frame.size[1]))]

    def visible(self, points: Iterable[Vec]) -> list[list[Vec]]:
        """The pieces of a polyline, given in millimetres, that are in the picture."""
        pixels = [self.frame(point) for point in points if is_drawable(point)]
        if all(map(self.frame.holds, pixels)):
            return [pixels]
        return [piece for ends in pairwise(pixels) if (piece := self.frame.clipped(*ends))]

    def pixel(self, point: Vec | None) -> Vec | None:
        """Where a point is drawn, or None if it is not in the picture."""
        if point is None or not self.frame.holds(pixel := self.frame(point)):
            return None
        return pixel

    def is_vertex(self, ref: Ref) -> bool:
        return bool(ref.pos) or isinstance(self.sketch.element(ref.geo), Point)

    def anchor(self, ref: Ref) -> Vec | None:
        """The pixel at which to name a vertex or an edge."""
        if is_axis(ref):
            ends = self.lines[ref.geo][0]
            return ends[ref.geo == H_AXIS] if ends else None
        return self.pixel(sound_location(self.sketch, ref))

    def drawing(self, theme: Theme) -> Iterator[Markup]:
        """Axes, then external, construction and real geometry, then the vertices."""
        own = {geo: element for geo, element in self._elements.items() if geo >= 0}
        for geos, colour, width, dashes in (
            ((H_AXIS, V_AXIS), theme.faint, 1, ""),
            ([geo for geo in self._elements if geo < 0], theme.muted, 1.5, "0.1 4"),
            ([geo for geo in own if own[geo].construction], theme.muted, 1, "5 4"),
            ([geo for geo in own if not own[geo].construction], theme.ink, 1.5, ""),
        ):
            yield shapes.path((ln for geo in geos for ln in self.lines[geo]), colour, width, dashes)
        refs = [Ref(geo, pos) for geo, each in own.items() for pos in vertex_positions(each)]
        if len(refs) > _MOST_DOTS:
            refs = [ref for ref in refs if isinstance(own[ref.geo], Point)]
        pixels = ((round(at[0], 1), round(at[1], 1)) for at in map(self.anchor, refs) if at)
        yield from (shapes.dot(at, 2, theme.ink) for at in dict.fromkeys(pixels))


def _close_to(points: list[Vec], others: Iterable[Vec]) -> list[Vec]:
    """Those of ``others`` that would not much shrink a picture of ``points``."""
    if not points:
        return list(others)
    xs, ys = zip(*points, strict=True)
    left, right, bottom, top = min(xs), max(xs), min(ys), max(ys)
    reach = 0.5 * max(right - left, top - bottom) or math.inf
    return [
        (x, y)
        for x, y in others
        if left - reach <= x <= right + reach and bottom - reach <= y <= top + reach
    ]
