"""Draw an assembly with its findings marked."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..core.assembly.model import Assembly
from ..core.assembly.report import (
    AssemblyFinding,
    DeadPoint,
    JointDependency,
    PartGroup,
    PartMotion,
    UnheldParts,
    UnmetJoint,
)
from ..core.diagnosis import Vec
from . import shapes
from .assembly_scene import AssemblyScene
from .labels import Labeller, label
from .markup import Markup, tag
from .theme import Theme

_ROOM, _MARGIN = (620.0, 480.0), 48
_RING, _ARROW, _TURN = 9, 34, 22
#: With more parts or joints than this, their names would hide the picture.
_MOST_NAMES = 10


def assembly_colours(marks: Sequence[AssemblyFinding], theme: Theme) -> list[str]:
    """The colour of each mark. Faults share one, and each moving group has its own."""
    groups = itertools.cycle(theme.sets[1:])
    colours = []
    for mark in marks:
        if isinstance(mark, PartGroup):
            colours.append(theme.muted if mark.fixed else next(groups))
        elif isinstance(mark, PartMotion):
            colours.append(theme.motion)
        else:
            is_calm = _is_spare(mark) or isinstance(mark, DeadPoint)
            colours.append(theme.guide if is_calm else theme.sets[0])
    return colours


def assembly_picture(
    assembly: Assembly, marks: Sequence[AssemblyFinding], shown: int, theme: Theme
) -> Markup:
    """An SVG element with the classes of ``sketch_picture``.

    A mark's parts are outlined only while it is seen alone, and so is all of a calm mark.
    """
    scene = AssemblyScene(assembly, _ROOM, _MARGIN)
    colours = assembly_colours(marks, theme)
    bare = Labeller(scene.frame.size)
    for joint in assembly.joints:
        if at := scene.joint_at(joint.name):
            bare.avoid_box(at, (2 * _RING, 2 * _RING))
    names = [*_part_names(scene, bare, theme)]
    together = _Painter(scene, theme, bare.fork())
    outlines = []
    layers = []
    grouped: dict[str, str] = {}
    for index, (mark, colour) in enumerate(zip(marks, colours, strict=True)):
        if isinstance(mark, PartGroup):
            grouped |= dict.fromkeys(mark.parts, colour)
        is_alone = index >= shown or _is_spare(mark) or isinstance(mark, PartGroup)
        painter = _Painter(scene, theme, bare.fork()) if is_alone else together
        parts = (assembly.part_named[name] for name in mark.parts)
        bodies = [scene.body(part, colour, 2, 0.15) for part in parts if not part.is_datum]
        is_hidden = is_alone or not isinstance(mark, UnheldParts)
        outlines.append(tag("g", *bodies, class_=f"mark m{index}{' spare' * is_hidden}"))
        drawn = [*painter.strokes(mark, colour), *painter.labels(mark, colour)]
        layers.append(tag("g", *drawn, class_=f"mark m{index}{' spare' * is_alone}"))
    return shapes.svg(
        scene.frame.size,
        f"Drawing of {assembly.label}",
        tag("g", *scene.drawing(grouped, theme), class_="stroke"),
        # The gravest finding comes first, and so lies on top.
        tag("g", *outlines, *names, *reversed(layers), pointer_events="none"),
    )


def _is_spare(mark: AssemblyFinding) -> bool:
    return isinstance(mark, JointDependency) and mark.kind != "conflicting"


def _part_names(scene: AssemblyScene, labeller: Labeller, theme: Theme) -> Iterator[Markup]:
    for part in scene.parts if len(scene.parts) <= _MOST_NAMES else ():
        at = scene.part_at(part)
        size = shapes.text_width(part.label), 16
        yield label(part.label, at, labeller.place(at, size), size, theme)


class _Painter:
    """Draws marks that are seen together."""

    def __init__(self, scene: AssemblyScene, theme: Theme, labeller: Labeller) -> None:
        self._scene = scene
        self._theme = theme
        self._labeller = labeller
        self._spots: dict[str, Vec] = {}

    def strokes(self, mark: AssemblyFinding, colour: str) -> Iterator[Markup]:
        scene = self._scene
        if isinstance(mark, PartMotion):
            yield self._motion(mark, colour)
            return
        if isinstance(mark, JointDependency | DeadPoint):
            lines = (scene.frame.clipped(*map(scene.pixel, line)) for line in mark.lines)
            yield shapes.path(lines, colour, 1.5, "5 4")
        if isinstance(mark, UnmetJoint):
            ends = [scene.pixel(mark.at), scene.pixel(mark.other_at)]
            yield shapes.path([ends], colour, 3)
            yield from (shapes.dot(end, 3.5, colour) for end in ends)
        for at in filter(None, map(scene.joint_at, mark.joints)):
            yield shapes.dot(at, _RING, "none", colour)

    def labels(self, mark: AssemblyFinding, colour: str) -> Iterator[Markup]:
        """The names of its joints. Of a motion, only the one that drives it."""
        names = mark.joints[:1] if isinstance(mark, PartMotion) else mark.joints
        for name in names if len(names) <= _MOST_NAMES else ():
            if at := self._scene.joint_at(name):
                words = self._scene.assembly.joint_named[name].label
                size = shapes.text_width(words) + 10, 16
                if name not in self._spots:
                    self._spots[name] = self._labeller.place(at, size, clearance=_RING)
                yield label(words, at, self._spots[name], size, self._theme, colour)

    def _motion(self, motion: PartMotion, colour: str) -> Markup:
        x, y = self._scene.pixel(motion.at)
        if motion.kind == "slide":
            dx, dy = self._scene.heading(motion.axis)
            # An axis that points at the eye still gets an arrow.
            turn = math.atan2(dy, dx)
            dx, dy = _ARROW * math.cos(turn), _ARROW * math.sin(turn)
            tips = (x + dx, y + dy), (x - dx, y - dy)
            return Markup("".join(shapes.arrow((x, y), tip, colour) for tip in tips))
        _, u, v = np.linalg.svd([motion.axis])[2]
        angles = np.linspace(0, 1.6 * math.pi, 25)
        spokes = [self._scene.heading(math.cos(each) * u + math.sin(each) * v) for each in angles]
        arc = [(x + _TURN * dx, y + _TURN * dy) for dx, dy in spokes]
        self._labeller.avoid_line(arc)
        head = shapes.arrow(arc[-3], arc[-1], colour) if arc[-3] != arc[-1] else ""
        return Markup(shapes.path([arc[:-2]], colour, 2) + head)
