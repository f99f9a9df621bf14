"""Draw a sketch with its findings marked."""

import itertools
from collections.abc import Iterator, Sequence

from ..core.diagnosis import (
    Cluster,
    Dependency,
    Finding,
    Motion,
    PieceFreedom,
    ProfileFault,
    Sketch,
    SpecialPosition,
    Vec,
)
from . import shapes
from .labels import Labeller
from .marks import Painter
from .markup import Markup, tag
from .scene import Scene
from .subjects import refs_named, sound_location
from .theme import Theme

_ROOM, _MARGIN = (620.0, 480.0), 48


def mark_colours(marks: Sequence[Finding], theme: Theme) -> list[str]:
    """The colour of each mark. Each dependent set has its own."""
    sets = itertools.count()
    kinds: dict[type, str] = {
        Cluster: theme.muted,
        Motion: theme.motion,
        PieceFreedom: theme.motion,
    }
    return [
        theme.of_set(next(sets))
        if isinstance(mark, Dependency)
        else theme.angular
        if isinstance(mark, ProfileFault) and mark.alarm
        else kinds.get(type(mark), theme.guide)
        for mark in marks
    ]


def sketch_picture(sketch: Sketch, marks: Sequence[Finding], shown: int, theme: Theme) -> Markup:
    """An SVG element in which mark n has the classes ``mark`` and ``mn``.

    The first ``shown`` marks are laid out to be seen together. The rest have the class ``spare``,
    for a page to show them one at a time.
    """
    scene = Scene(sketch, _points_of_interest(sketch, marks[:shown]), _ROOM, _MARGIN)
    bare = Labeller(scene.frame.size)
    for line in itertools.chain.from_iterable(scene.lines.values()):
        bare.avoid_line(line)
    together = Painter(scene, theme, bare.fork(), marks[:shown])
    painters = [together] * shown + [Painter(scene, theme, bare.fork(), [m]) for m in marks[shown:]]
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


def _points_of_interest(sketch: Sketch, marks: Sequence[Finding]) -> Iterator[Vec]:
    """What the picture should hold besides the sketch's own geometry, if it is close enough."""
    for mark in marks:
        if isinstance(mark, SpecialPosition):
            yield from mark.guides.points
        for ref in refs_named(sketch, mark.elements):
            if ref.geo < 0 and (point := sound_location(sketch, ref)):
                yield point
