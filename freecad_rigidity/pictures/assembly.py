"""Draw an assembly with its findings marked: a box for each part, and a dot for each joint."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..core.assembly.model import Assembly, Component, JointType, Triple
from ..core.assembly.report import (
    AssemblyFinding,
    DeadPoint,
    JointDependency,
    PartGroup,
    PartMotion,
    UnheldParts,
    UnmetJoint,
)
from ..core.diagnosis import Array, Vec
from ..findings import Mark
from . import shapes
from .labels import LABEL_HEIGHT, Labeller, label
from .markup import Markup, tag
from .theme import Theme
from .viewport import Viewport

#: In pixels: the radius of a joint's ring, half a slide's arrow, and the radius of a turn's arc.
_RING, _ARROW, _TURN = 9, 34, 22
#: That arc leaves a gap for its arrowhead. These are the angles of its points.
_ARC = np.linspace(0, 1.6 * math.pi, 25)
#: With more parts or joints than this, their names would hide the picture.
_MOST_NAMES = 10
#: Toward the eye: near FreeCAD's isometric view, but so that no two corners of a cube coincide.
_EYE = np.array([0.8, -1.0, 0.7])
#: How far from their common axis the hinges of a flat mechanism are seen.
_TILT = 0.3
#: A mechanism is flat if its hinges' axes spread less than this, against their main direction.
_FLAT = 0.7
#: From an eye higher than this, Y serves as up, since Z is nearly in line with it.
_STEEP = 0.9
#: How far outside its box, as a share of the diagonal, a joint still seems to be on a part.
_REACH = 0.1
_HINGES = (JointType.Revolute, JointType.Cylindrical)
#: The faces of a box by its corners, whose three bits choose low or high for x, y and z.
_FACES = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))


def mark_colours(marks: Sequence[Mark], theme: Theme) -> list[str]:
    """The colour of each mark. Faults share one, and each moving group has its own."""
    groups = itertools.cycle(theme.sets[1:])
    colours = []
    for item, style in marks:
        if style == "group":
            colours.append(theme.muted if item.fixed else next(groups))
        else:
            colours.append({"motion": theme.motion, "guide": theme.guide}.get(style, theme.sets[0]))
    return colours


def assembly_picture(assembly: Assembly, marks: Sequence[Mark], shown: int, theme: Theme) -> Markup:
    """Draw an assembly as an SVG element, with ``shown`` and the classes as in ``sketch_picture``.

    A mark's parts are outlined only while it is seen alone. A redundancy or a rigid group is not
    drawn at all until then.
    """
    scene = _Scene(assembly)
    colours = mark_colours(marks, theme)
    bare = Labeller(scene.frame.size)
    for joint in assembly.joints:
        if at := scene.joint_at(joint.name):
            bare.avoid_box(at, (2 * _RING, 2 * _RING))
    names = [*_part_names(scene, bare, theme)]
    together = _Painter(scene, theme, bare.fork())
    outlines = []
    layers = []
    grouped: dict[str, str] = {}
    for index, ((mark, _), colour) in enumerate(zip(marks, colours, strict=True)):
        if isinstance(mark, PartGroup):
            grouped |= dict.fromkeys(mark.parts, colour)
        is_redundancy = isinstance(mark, JointDependency) and mark.kind != "conflicting"
        is_alone = index >= shown or is_redundancy or isinstance(mark, PartGroup)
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


class _Scene:
    """An assembly in pixels, as seen from a direction that suits it."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        self.parts = [part for part in assembly.parts if not part.is_datum]
        self._axes = _view_axes(assembly)
        #: Where each joint's frames are, as far as that is known, and the same by part.
        self._joints: dict[str, list[Triple]] = {}
        self._joints_of_part: dict[str, list[Triple]] = defaultdict(list)
        for joint in assembly.joints:
            for end in () if joint.suppressed or joint.unknown else joint.ends:
                if end.part is not None:
                    point = assembly.part_named[end.part].placement.moved(end.frame.position)
                    self._joints.setdefault(joint.name, []).append(point)
                    self._joints_of_part[end.part].append(point)
        points = [point for part in self.parts for point in self._corners(part)]
        points += itertools.chain.from_iterable(self._joints.values())
        self.frame = Viewport(map(self._projected, points))

    def pixel(self, point: Triple) -> Vec:
        return self.frame(self._projected(point))

    def projected_direction(self, vector: Triple | Array) -> Vec:
        """A vector as it appears in the picture, with y down and without scaling."""
        x, y = self._projected(vector)
        return x, -y

    def joint_at(self, name: str) -> Vec | None:
        """The pixel of a joint's first frame, or None if that is unknown."""
        return self.pixel(self._joints[name][0]) if name in self._joints else None

    def part_at(self, part: Component) -> Vec:
        return self.pixel(self._middle(part))

    def body(self, part: Component, colour: str, width: float, opacity: float) -> Markup:
        """The faces of its box that are turned to the eye, and spokes to joints outside it."""
        middle = self.part_at(part)
        far = [joint for joint in self._joints_of_part[part.name] if not _is_near(part, joint)]
        spokes = shapes.path([[middle, self.pixel(joint)] for joint in far], colour, width)
        if part.box is None:
            return Markup(spokes + shapes.dot(middle, 3, colour))
        corners = [self.pixel(corner) for corner in self._corners(part)]
        faces = [[corners[index] for index in (*face, face[0])] for face in _FACES]
        seen = [face for face in faces if _signed_area(face) < 0]
        return Markup(
            shapes.filled(seen, colour, opacity) + shapes.path(seen, colour, width) + spokes
        )

    def drawing(self, colours: dict[str, str], theme: Theme) -> Iterator[Markup]:
        """The parts from back to front, each in its colour if it has one, and then the joints."""
        for part in sorted(self.parts, key=lambda each: self._axes[2] @ self._middle(each)):
            body = self.body(
                part, colours.get(part.name, theme.muted), 1, 0.3 if part.grounded else 0.1
            )
            yield tag("g", tag("title", part.label), body)
        for name, points in self._joints.items():
            title = tag("title", self.assembly.joint_named[name].label)
            yield tag("g", title, shapes.dot(self.pixel(points[0]), 3, theme.paper, theme.ink))

    def _projected(self, point: Triple | Array) -> Vec:
        x, y, _ = self._axes @ point
        return float(x), float(y)

    def _corners(self, part: Component) -> list[Triple]:
        """The corners of a part's box. For a part without one, its joints or else its origin."""
        if part.box is None:
            return self._joints_of_part[part.name] or [part.placement.position]
        corners = itertools.product(*zip(*part.box, strict=True))
        return [part.placement.moved((x, y, z)) for x, y, z in corners]

    def _middle(self, part: Component) -> Triple:
        x, y, z = np.mean(self._corners(part), axis=0).tolist()
        return x, y, z


def _part_names(scene: _Scene, labeller: Labeller, theme: Theme) -> Iterator[Markup]:
    """A label for each part, unless there are too many."""
    for part in scene.parts if len(scene.parts) <= _MOST_NAMES else ():
        at = scene.part_at(part)
        size = shapes.text_width(part.label), LABEL_HEIGHT
        yield label(part.label, at, labeller.place(at, size), size, theme)


class _Painter:
    """Draws marks that are seen together."""

    def __init__(self, scene: _Scene, theme: Theme, labeller: Labeller) -> None:
        self._scene = scene
        self._theme = theme
        self._labeller = labeller
        self._spots: dict[str, Vec] = {}

    def strokes(self, mark: AssemblyFinding, colour: str) -> Iterator[Markup]:
        """A motion's arrow, or else a mark's guide lines and a ring round each of its joints."""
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
                size = shapes.text_width(words) + 10, LABEL_HEIGHT
                if name not in self._spots:
                    self._spots[name] = self._labeller.place(at, size, clearance=_RING)
                yield label(words, at, self._spots[name], size, self._theme, colour)

    def _motion(self, motion: PartMotion, colour: str) -> Markup:
        """A double arrow along a slide, or a curved one round the axis of a turn."""
        x, y = self._scene.pixel(motion.at)
        if motion.kind == "slide":
            dx, dy = self._scene.projected_direction(motion.axis)
            # An axis that points at the eye still gets an arrow.
            turn = math.atan2(dy, dx)
            dx, dy = _ARROW * math.cos(turn), _ARROW * math.sin(turn)
            tips = (x + dx, y + dy), (x - dx, y - dy)
            return Markup("".join(shapes.arrow((x, y), tip, colour) for tip in tips))
        _, u, v = np.linalg.svd([motion.axis])[2]
        spokes = [
            self._scene.projected_direction(math.cos(each) * u + math.sin(each) * v)
            for each in _ARC
        ]
        arc = [(x + _TURN * dx, y + _TURN * dy) for dx, dy in spokes]
        self._labeller.avoid_line(arc)
        head = shapes.arrow(arc[-3], arc[-1], colour) if arc[-3] != arc[-1] else ""
        return Markup(shapes.path([arc[:-2]], colour, 2) + head)


def _view_axes(assembly: Assembly) -> Array:
    """The view's axes as rows: right, up and toward the eye. A flat mechanism is nearly face on."""
    hinges = [
        assembly.part_named[joint.first.part].placement.times(joint.first.frame).turned((0, 0, 1))
        for joint in assembly.joints
        if joint.type in _HINGES and joint.first.part and not joint.unknown
    ]
    eye = _EYE / np.linalg.norm(_EYE)
    if len(hinges) > 2:
        _, spread, directions = np.linalg.svd(np.array(hinges), full_matrices=False)
        if spread[1] < _FLAT * spread[0]:
            axis = directions[0] * (1 if directions[0] @ eye > 0 else -1)
            eye = axis + _TILT * eye
            eye /= np.linalg.norm(eye)
    right = np.cross((0, 1, 0) if abs(eye[2]) > _STEEP else (0, 0, 1), eye)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(eye, right), eye])


def _is_near(part: Component, point: Triple) -> bool:
    """Whether a point is in a part's box, or so close that it seems to be on the part."""
    if part.box is None:
        return False
    own = part.placement.inverse().moved(point)
    reach = _REACH * math.dist(*part.box)
    return all(
        low - reach <= x <= high + reach for x, low, high in zip(own, *part.box, strict=True)
    )


def _signed_area(polygon: Sequence[Vec]) -> float:
    """Twice the area of a closed polygon. It is negative for a face that is turned to the eye."""
    return sum(ax * by - bx * ay for (ax, ay), (bx, by) in itertools.pairwise(polygon))
