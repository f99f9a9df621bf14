"""Draw a sketch with its findings marked."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ..core.diagnosis.report import Cluster, Dependency, Flip, Motion, SpecialPosition
from ..core.sketch.geometry import Vec
from ..core.sketch.model import Ref, Sketch
from . import shapes
from .labels import Labeller, nearest_on_box
from .markup import Markup, tag
from .scene import Scene, sound_location
from .theme import Theme

Mark = Dependency | SpecialPosition | Flip | Motion | Cluster

_ROOM, _MARGIN = (620.0, 480.0), 48
_ARROW, _SHORTEST_ARROW, _MOST_ARROWS = 36, 11, 24
_MOST_NAMES, _MOST_NUMBERS = 8, 12
_LABEL_HEIGHT = 16
#: A label further than this from its subject gets a line to it.
_BESIDE = 10
_NAME = re.compile(r"\b(?:(?:ExternalEdge|Edge|Vertex)\d+|RootPoint|[HV]_Axis)\b")


def mark_colours(marks: Sequence[Mark], theme: Theme) -> list[str]:
    """The colour of each mark. Each dependent set has its own."""
    sets = itertools.count()
    kinds = {SpecialPosition: theme.guide, Flip: theme.guide, Motion: theme.motion}
    return [
        theme.of_set(next(sets))
        if isinstance(mark, Dependency)
        else kinds.get(type(mark), theme.muted)
        for mark in marks
    ]


def sketch_picture(sketch: Sketch, marks: Sequence[Mark], shown: int, theme: Theme) -> Markup:
    """An SVG element in which mark n has the classes ``mark`` and ``mn``.

    The first ``shown`` marks are laid out to be seen together. The rest have the class ``spare``,
    for a page to show them one at a time.
    """
    scene = Scene(sketch, _points_of_interest(sketch, marks[:shown]), _ROOM, _MARGIN)
    bare = Labeller(scene.frame.size)
    for line in itertools.chain.from_iterable(scene.lines.values()):
        bare.avoid_line(line)
    together = _Painter(scene, theme, bare.fork(), marks[:shown])
    painters = [together] * shown + [
        _Painter(scene, theme, bare.fork(), [m]) for m in marks[shown:]
    ]
    layers = [*zip(painters, marks, mark_colours(marks, theme), strict=True)]
    classes = [f"mark m{index}{' spare' * (index >= shown)}" for index in range(len(marks))]
    # Labels come last, so that they keep clear of every stroke and lie above them.
    strokes = [[*painter.strokes(mark, colour)] for painter, mark, colour in layers]
    labels = [[*painter.labels(mark, colour)] for painter, mark, colour in layers]
    return shapes.svg(
        scene.frame.size,
        f"Drawing of {sketch.label}",
        tag("g", *scene.drawing(theme), class_="stroke"),
        *(tag("g", *parts, class_=name) for parts, name in zip(strokes, classes, strict=True)),
        *(tag("g", *parts, class_=name) for parts, name in zip(labels, classes, strict=True)),
    )


def _refs(sketch: Sketch, names: Sequence[str]) -> list[Ref]:
    return [ref for ref in map(sketch.ref_of, dict.fromkeys(names)) if ref is not None]


def _points_of_interest(sketch: Sketch, marks: Sequence[Mark]) -> Iterator[Vec]:
    """What the picture should hold besides the sketch's own geometry, if it is close enough."""
    for mark in marks:
        if isinstance(mark, SpecialPosition):
            yield from mark.guides.points
        for ref in _refs(sketch, mark.elements):
            if ref.geo < 0 and (point := sound_location(sketch, ref)):
                yield point


class _Painter:
    """Draws marks that are seen together."""

    def __init__(
        self, scene: Scene, theme: Theme, labeller: Labeller, marks: Sequence[Mark]
    ) -> None:
        self._scene, self._theme, self._labeller = scene, theme, labeller
        self._spots: dict[tuple[str, Vec], Vec] = {}
        #: How many dependent sets have yet to mark each element. The earlier ones draw wider.
        self._pending = Counter(
            ref
            for mark in marks
            if isinstance(mark, Dependency)
            for ref in _refs(scene.sketch, mark.elements)
        )

    def strokes(self, mark: Mark, colour: str) -> Iterator[Markup]:
        scene = self._scene
        is_set = isinstance(mark, Dependency)
        for ref in sorted(_refs(scene.sketch, mark.elements), key=scene.is_vertex):
            if is_set:
                self._pending[ref] -= 1
            elif ref in self._pending:  # a dependent set matters more
                continue
            extra = min(self._pending[ref], 2) if is_set else -0.25
            if not scene.is_vertex(ref):
                yield shapes.path(scene.lines.get(ref.geo, ()), colour, 3 + 4 * extra)
            elif at := scene.anchor(ref):
                self._labeller.avoid_box(at, (6, 6))
                yield shapes.dot(at, 4.5 + 2.5 * extra, colour)
        if isinstance(mark, SpecialPosition):
            yield from self._guides(mark, colour)
        if isinstance(mark, Motion):
            yield from self._arrows(mark, colour)

    def _guides(self, position: SpecialPosition, colour: str) -> Iterator[Markup]:
        lines = [piece for ends in position.guides.lines for piece in self._scene.visible(ends)]
        for line in lines:
            self._labeller.avoid_line(line)
        yield shapes.path(lines, colour, 1.5, "7 5")
        for at in filter(None, map(self._scene.pixel, position.guides.points)):
            self._labeller.avoid_box(at, (10, 10))
            yield shapes.dot(at, 6, "none", colour)

    def _arrows(self, motion: Motion, colour: str) -> Iterator[Markup]:
        stride = math.ceil(len(motion.arrows) / _MOST_ARROWS) or 1
        for arrow in motion.arrows[::stride]:
            speed = math.hypot(*arrow.velocity)
            if (at := self._scene.pixel(arrow.at)) and 0.05 < speed < math.inf:
                reach = max(_SHORTEST_ARROW / speed, _ARROW)
                tip = at[0] + reach * arrow.velocity[0], at[1] - reach * arrow.velocity[1]
                self._labeller.avoid_line((at, tip))
                self._labeller.avoid_box(tip, (8, 8))
                yield shapes.arrow(at, tip, colour)

    def labels(self, mark: Mark, colour: str) -> Iterator[Markup]:
        scene, theme = self._scene, self._theme
        if isinstance(mark, Dependency):
            for number in mark.constraints[-_MOST_NUMBERS:]:
                if at := self._constraint_anchor(number):
                    yield self._label(str(number), at, theme.paper, colour)
        if isinstance(mark, SpecialPosition) and mark.guides.label:
            if at := scene.pixel(mark.guides.label_at):
                yield self._label(mark.guides.label, at, theme.paper, colour)
        text = mark.explanation if isinstance(mark, Dependency) else mark.text
        for ref in _refs(scene.sketch, _NAME.findall(text))[:_MOST_NAMES]:
            if at := scene.anchor(ref):
                yield self._label(scene.sketch.name_of(ref), at, theme.ink, None)

    def _constraint_anchor(self, number: int) -> Vec | None:
        """The first of its elements that is the sketch's own, or else any."""
        refs = sorted(self._scene.sketch.constraints[number - 1].refs, key=lambda ref: ref.geo < 0)
        return next(filter(None, map(self._scene.anchor, refs)), None)

    def _label(self, words: str, at: Vec, ink: str, fill: str | None) -> Markup:
        """A coloured badge, or without ``fill`` a plain name. Marks that share it share its place."""
        size = max(shapes.text_width(words) + (9 if fill else 2), _LABEL_HEIGHT), _LABEL_HEIGHT
        if (words, at) not in self._spots:
            self._spots[words, at] = self._labeller.place(at, size)
        spot = self._spots[words, at]
        edge = nearest_on_box(spot, size, at)
        leader = [(at, edge)] if math.dist(at, edge) > _BESIDE else []
        return Markup(
            shapes.path(leader, fill or self._theme.muted, 0.8)
            + shapes.box(
                spot, size, fill or self._theme.paper, radius=8, opacity=None if fill else 0.8
            )
            + shapes.text(spot, words, ink, bold=bool(fill))
        )
