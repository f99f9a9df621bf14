"""Draw a sketch with its findings marked."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ..core.diagnosis import (
    FIRST_EXTERNAL,
    H_AXIS,
    V_AXIS,
    Dependency,
    Finding,
    Guides,
    Motion,
    PieceFreedom,
    Point,
    ProfileFault,
    Ref,
    Sketch,
    SpecialPosition,
    Vec,
    vertex_positions,
)
from ..findings import Mark
from . import shapes
from .labels import LABEL_HEIGHT, Labeller, label
from .markup import Markup, tag
from .targets import (
    constraint_anchors,
    drawable_location,
    drawable_outline,
    is_axis,
    numbers_mentioned,
    numbers_to_show,
    refs_mentioned,
    refs_named,
    visible_arrows,
)
from .theme import Theme
from .viewport import Viewport, is_drawable

#: The picture grows by at most this share of the sketch to take in a point outside it.
_MOST_GROWTH = 0.5
#: With more vertices than this, their dots would hide the edges.
_MOST_DOTS = 300
#: The pixels of the fastest point's arrow, and of the shortest that still shows a direction.
_ARROW, _SHORTEST_ARROW = 36, 11
#: More arrows, names or rings for one mark would hide the sketch.
_MOST_ARROWS, _MOST_NAMES, _MOST_RINGS = 24, 8, 300
#: The radius of a ring, in pixels.
_RING = 11
#: Sets that share an edge are drawn one over the other, each narrower, to this depth.
_MOST_LAYERS = 2


def mark_colours(marks: Sequence[Mark], theme: Theme) -> list[str]:
    """The colour of each mark. Each dependent set has its own."""
    sets = itertools.cycle(theme.sets)
    fixed = {
        "alarm": theme.angular,
        "guide": theme.guide,
        "motion": theme.motion,
        "group": theme.muted,
    }
    return [next(sets) if mark.style == "set" else fixed[mark.style] for mark in marks]


def sketch_picture(sketch: Sketch, marks: Sequence[Mark], shown: int, theme: Theme) -> Markup:
    """Draw a sketch as an SVG element, in which mark n has the classes ``mark`` and ``mn``.

    The first ``shown`` marks are laid out to be seen together. The rest have the class ``spare``,
    for a page to show them one at a time.
    """
    items = [mark.item for mark in marks]
    scene = _Scene(sketch, _points_of_interest(sketch, items[:shown]))
    bare = Labeller(scene.frame.size)
    for line in itertools.chain.from_iterable(scene.lines.values()):
        bare.avoid_line(line)
    painters = [_Painter(scene, theme, bare.fork(), items[:shown])] * shown
    painters += [_Painter(scene, theme, bare.fork(), [item]) for item in items[shown:]]
    layers = [*zip(painters, items, mark_colours(marks, theme), strict=True)]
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


def _points_of_interest(sketch: Sketch, marks: Sequence[Finding]) -> Iterator[Vec]:
    """What the picture should hold besides the sketch's own geometry, if it is close enough."""
    for mark in marks:
        if isinstance(mark, SpecialPosition):
            yield from mark.guides.points
        for ref in refs_named(sketch, mark.elements):
            if ref.geo < 0 and (point := drawable_location(sketch, ref)):
                yield point


class _Scene:
    """A sketch's geometry in pixels, without damaged elements, which the report's notes name."""

    def __init__(self, sketch: Sketch, extra: Iterable[Vec]) -> None:
        self.sketch = sketch
        used = {ref.geo for constraint in sketch.constraints for ref in constraint.refs}
        external = ((FIRST_EXTERNAL - index, each) for index, each in enumerate(sketch.external))
        self._elements = dict(enumerate(sketch.geometry))
        self._elements |= {geo: element for geo, element in external if geo in used}
        outlines = {geo: drawable_outline(element) for geo, element in self._elements.items()}
        # The sketch's own geometry sets the scale, however large the part that it lies on.
        own = [point for geo, points in outlines.items() if geo >= 0 for point in points]
        self.frame = frame = Viewport([*own, *_close_to(own, extra)])
        self.lines = {geo: self.clipped_lines(points) for geo, points in outlines.items()}
        x, y = frame((0.0, 0.0))
        self.lines[H_AXIS] = [frame.clipped((0.0, y), (frame.size[0], y))]
        self.lines[V_AXIS] = [frame.clipped((x, 0.0), (x, frame.size[1]))]

    def clipped_lines(self, points: Iterable[Vec]) -> list[list[Vec]]:
        """The pieces of a polyline, given in millimetres, that are in the picture."""
        pixels = [self.frame(point) for point in points if is_drawable(point)]
        if all(map(self.frame.holds, pixels)):
            return [pixels]
        return [
            piece for ends in itertools.pairwise(pixels) if (piece := self.frame.clipped(*ends))
        ]

    def pixel(self, point: Vec | None) -> Vec | None:
        """Where a point is drawn, or None if it is not in the picture."""
        if point is None or not self.frame.holds(pixel := self.frame(point)):
            return None
        return pixel

    def is_vertex(self, ref: Ref) -> bool:
        """Whether a reference is drawn as a dot: an end, a centre or a lone point."""
        return bool(ref.pos) or isinstance(self.sketch.element(ref.geo), Point)

    def anchor(self, ref: Ref) -> Vec | None:
        """The pixel at which to name a vertex or an edge."""
        if is_axis(ref):
            ends = self.lines[ref.geo][0]
            return ends[ref.geo == H_AXIS] if ends else None
        return self.pixel(drawable_location(self.sketch, ref))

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
    reach = _MOST_GROWTH * max(right - left, top - bottom) or math.inf
    return [
        (x, y)
        for x, y in others
        if left - reach <= x <= right + reach and bottom - reach <= y <= top + reach
    ]


class _Painter:
    """Draws marks that are seen together, such that their labels keep clear of each other."""

    def __init__(
        self, scene: _Scene, theme: Theme, labeller: Labeller, marks: Sequence[Finding]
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
        """Highlight a mark's elements, and add its guides, arrows or rings."""
        scene = self._scene
        is_set = isinstance(mark, Dependency)
        if isinstance(mark, Dependency):
            ties = [self._constraint_pixels(number) for number in numbers_to_show(mark)]
            yield shapes.path(ties, colour, 1, "2 3")
            for tie in ties:
                self._labeller.avoid_line(tie)
        for ref in sorted(refs_named(scene.sketch, mark.elements), key=scene.is_vertex):
            if is_set:
                self._pending[ref] -= 1
            elif ref in self._pending:  # a dependent set matters more
                continue
            extra = min(self._pending[ref], _MOST_LAYERS) if is_set else -0.25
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
        """A ring at each place of a fault of the profile, or at an even choice of very many."""
        places = fault.at, *fault.also_at[:: math.ceil(len(fault.also_at) / _MOST_RINGS) or 1]
        for at in filter(None, map(self._scene.pixel, places)):
            self._labeller.avoid_box(at, (2 * _RING, 2 * _RING))
            yield shapes.dot(at, _RING, "none", colour)

    def _guides(self, position: SpecialPosition, colour: str) -> Iterator[Markup]:
        """The dashed lines and the points that show a special position."""
        lines = [
            piece for ends in position.guides.lines for piece in self._scene.clipped_lines(ends)
        ]
        for line in lines:
            self._labeller.avoid_line(line)
        yield shapes.path(lines, colour, 1.5, "7 5")
        for at in filter(None, map(self._scene.pixel, position.guides.points)):
            self._labeller.avoid_box(at, (10, 10))
            yield shapes.dot(at, 6, "none", colour)

    def _arrows(self, motion: Motion | PieceFreedom, colour: str) -> Iterator[Markup]:
        """An arrow along the velocity of each point that visibly moves."""
        for arrow in visible_arrows(motion, _MOST_ARROWS):
            if at := self._scene.pixel(arrow.at):
                reach = max(_SHORTEST_ARROW / math.hypot(*arrow.velocity), _ARROW)
                tip = at[0] + reach * arrow.velocity[0], at[1] - reach * arrow.velocity[1]
                self._labeller.avoid_line((at, tip))
                self._labeller.avoid_box(tip, (8, 8))
                yield shapes.arrow(at, tip, colour)

    def labels(self, mark: Finding, colour: str) -> Iterator[Markup]:
        """The numbers of a mark's constraints, and the names of the elements in its text."""
        scene = self._scene
        numbers = numbers_mentioned(mark.constraints, mark.text)
        if isinstance(mark, Dependency):
            numbers = numbers_to_show(mark)
        for number in numbers:
            if span := self._constraint_pixels(number):
                (ax, ay), (bx, by) = span[0], span[-1]
                yield self._label(str(number), ((ax + bx) / 2, (ay + by) / 2), colour)
        guides = mark.guides if isinstance(mark, SpecialPosition) else Guides()
        if guides.label and (at := scene.pixel(guides.label_at)):
            yield self._label(guides.label, at, colour)
        for ref in refs_mentioned(scene.sketch, mark.text)[:_MOST_NAMES]:
            if at := scene.anchor(ref):
                yield self._label(scene.sketch.name_of(ref), at)

    def _constraint_pixels(self, number: int) -> list[Vec]:
        """Where a constraint is drawn: at one pixel, between two, or nowhere."""
        anchors = constraint_anchors(self._scene.sketch.constraints[number - 1])
        return [*filter(None, map(self._scene.anchor, anchors))]

    def _label(self, words: str, at: Vec, fill: str = "") -> Markup:
        """A badge, or without ``fill`` a plain name. Marks that share it share its place."""
        size = max(shapes.text_width(words) + (9 if fill else 2), LABEL_HEIGHT), LABEL_HEIGHT
        if (words, at) not in self._spots:
            self._spots[words, at] = self._labeller.place(at, size)
        return label(words, at, self._spots[words, at], size, self._theme, fill)
