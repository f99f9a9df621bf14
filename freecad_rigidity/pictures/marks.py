"""How each kind of finding is marked on a sketch."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from ..core.diagnosis import (
    Dependency,
    Finding,
    Guides,
    Motion,
    PieceFreedom,
    ProfileFault,
    SpecialPosition,
    Vec,
)
from . import shapes
from .labels import Labeller, label
from .markup import Markup
from .scene import Scene
from .subjects import (
    numbers_mentioned,
    numbers_to_show,
    refs_mentioned,
    refs_named,
    seat_of,
    visible_arrows,
)
from .theme import Theme

_ARROW, _SHORTEST_ARROW, _MOST_ARROWS = 36, 11, 24
_MOST_NAMES = 8
_LABEL_HEIGHT = 16
_RING, _MOST_RINGS = 11, 300


class Painter:
    """Draws marks that are seen together."""

    def __init__(
        self, scene: Scene, theme: Theme, labeller: Labeller, marks: Sequence[Finding]
    ) -> None:
        self._scene, self._theme, self._labeller = scene, theme, labeller
        self._spots: dict[tuple[str, Vec], Vec] = {}
        #: How many dependent sets have yet to mark each element. The earlier ones draw wider.
        self._pending = Counter(
            ref
            for mark in marks
            if isinstance(mark, Dependency)
            for ref in refs_named(scene.sketch, mark.elements)
        )

    def strokes(self, mark: Finding, colour: str) -> Iterator[Markup]:
        scene = self._scene
        is_set = isinstance(mark, Dependency)
        if isinstance(mark, Dependency):
            ties = [self._span(number) for number in numbers_to_show(mark)]
            yield shapes.path(ties, colour, 1, "2 3")
            for tie in ties:
                self._labeller.avoid_line(tie)
        for ref in sorted(refs_named(scene.sketch, mark.elements), key=scene.is_vertex):
            if is_set:
                self._pending[ref] -= 1
            elif ref in self._pending:  # a dependent set matters more
                continue
            extra = min(self._pending[ref], 2) if is_set else -0.25
            if ref.geo < 0 and not scene.is_vertex(ref):
                yield shapes.path(scene.lines.get(ref.geo, ()), colour, 1.5, "0.1 4")
            elif not scene.is_vertex(ref):
                yield shapes.path(scene.lines.get(ref.geo, ()), colour, 3 + 4 * extra)
            elif at := scene.anchor(ref):
                self._labeller.avoid_box(at, (6, 6))
                yield shapes.dot(at, 4.5 + 2.5 * extra, colour)
        if isinstance(mark, SpecialPosition):
            yield from self._guides(mark, colour)
        if isinstance(mark, Motion | PieceFreedom):
            yield from self._arrows(mark, colour)
        if isinstance(mark, ProfileFault):
            yield from self._rings(mark, colour)

    def _rings(self, fault: ProfileFault, colour: str) -> Iterator[Markup]:
        places = fault.at, *fault.also_at[:: math.ceil(len(fault.also_at) / _MOST_RINGS) or 1]
        for at in filter(None, map(self._scene.pixel, places)):
            self._labeller.avoid_box(at, (2 * _RING, 2 * _RING))
            yield shapes.dot(at, _RING, "none", colour)

    def _guides(self, position: SpecialPosition, colour: str) -> Iterator[Markup]:
        lines = [piece for ends in position.guides.lines for piece in self._scene.visible(ends)]
        for line in lines:
            self._labeller.avoid_line(line)
        yield shapes.path(lines, colour, 1.5, "7 5")
        for at in filter(None, map(self._scene.pixel, position.guides.points)):
            self._labeller.avoid_box(at, (10, 10))
            yield shapes.dot(at, 6, "none", colour)

    def _arrows(self, motion: Motion | PieceFreedom, colour: str) -> Iterator[Markup]:
        for arrow in visible_arrows(motion, _MOST_ARROWS):
            if at := self._scene.pixel(arrow.at):
                reach = max(_SHORTEST_ARROW / math.hypot(*arrow.velocity), _ARROW)
                tip = at[0] + reach * arrow.velocity[0], at[1] - reach * arrow.velocity[1]
                self._labeller.avoid_line((at, tip))
                self._labeller.avoid_box(tip, (8, 8))
                yield shapes.arrow(at, tip, colour)

    def labels(self, mark: Finding, colour: str) -> Iterator[Markup]:
        scene = self._scene
        numbers = numbers_mentioned(mark.constraints, mark.text)
        if isinstance(mark, Dependency):
            numbers = numbers_to_show(mark)
        for number in numbers:
            if span := self._span(number):
                (ax, ay), (bx, by) = span[0], span[-1]
                yield self._label(str(number), ((ax + bx) / 2, (ay + by) / 2), colour)
        guides = mark.guides if isinstance(mark, SpecialPosition) else Guides()
        if guides.label and (at := scene.pixel(guides.label_at)):
            yield self._label(guides.label, at, colour)
        for ref in refs_mentioned(scene.sketch, mark.text)[:_MOST_NAMES]:
            if at := scene.anchor(ref):
                yield self._label(scene.sketch.name_of(ref), at)

    def _span(self, number: int) -> list[Vec]:
        seat = seat_of(self._scene.sketch.constraints[number - 1])
        return [*filter(None, map(self._scene.anchor, seat))]

    def _label(self, words: str, at: Vec, fill: str = "") -> Markup:
        """A badge, or without ``fill`` a plain name. Marks that share it share its place."""
        size = max(shapes.text_width(words) + (9 if fill else 2), _LABEL_HEIGHT), _LABEL_HEIGHT
        if (words, at) not in self._spots:
            self._spots[words, at] = self._labeller.place(at, size)
        return label(words, at, self._spots[words, at], size, self._theme, fill)
