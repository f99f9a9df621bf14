"""An assembly in pixels, and the plain drawing of it: a box for each part, a dot for each joint."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..core.assembly.model import Assembly, Component, JointType, Triple
from ..core.diagnosis import Array, Vec
from . import shapes
from .markup import Markup, tag
from .theme import Theme
from .viewport import Viewport

#: Toward the eye: near FreeCAD's isometric view, but so that no two corners of a cube coincide.
_EYE = np.array([0.8, -1.0, 0.7])
#: How far from their common axis the hinges of a flat mechanism are seen.
_TILT = 0.3
#: How far outside its box, as a share of the diagonal, a joint still seems to be on a part.
_REACH = 0.1
_HINGES = (JointType.Revolute, JointType.Cylindrical)
#: The faces of a box by its corners, whose three bits choose low or high for x, y and z.
_FACES = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))


class AssemblyScene:
    def __init__(self, assembly: Assembly, room: Vec, margin: float) -> None:
        self.assembly = assembly
        self.parts = [part for part in assembly.parts if not part.is_datum]
        self._axes = _view(assembly)
        #: Where each joint's frames are, as far as that is known, and the same by part.
        self._joints: dict[str, list[Triple]] = {}
        self._seats: dict[str, list[Triple]] = defaultdict(list)
        for joint in assembly.joints:
            for end in () if joint.suppressed or joint.unknown else joint.ends:
                if end.part is not None:
                    point = assembly.part_named[end.part].placement.moved(end.frame.position)
                    self._joints.setdefault(joint.name, []).append(point)
                    self._seats[end.part].append(point)
        points = [point for part in self.parts for point in self._extent(part)]
        points += itertools.chain.from_iterable(self._joints.values())
        self.frame = Viewport(map(self._flat, points), room, margin)

    def pixel(self, point: Triple) -> Vec:
        return self.frame(self._flat(point))

    def heading(self, vector: Triple | Array) -> Vec:
        """What is seen of a vector, with y down. It keeps its length if it is seen squarely."""
        x, y = self._flat(vector)
        return x, -y

    def joint_at(self, name: str) -> Vec | None:
        return self.pixel(self._joints[name][0]) if name in self._joints else None

    def part_at(self, part: Component) -> Vec:
        return self.pixel(self._middle(part))

    def body(self, part: Component, colour: str, width: float, opacity: float) -> Markup:
        """The faces of its box that are turned to the eye, and spokes to joints outside it."""
        middle = self.part_at(part)
        far = [seat for seat in self._seats[part.name] if not _is_near(part, seat)]
        spokes = shapes.path([[middle, self.pixel(seat)] for seat in far], colour, width)
        if part.box is None:
            return Markup(spokes + shapes.dot(middle, 3, colour))
        corners = [self.pixel(corner) for corner in self._extent(part)]
        faces = [[corners[index] for index in (*face, face[0])] for face in _FACES]
        seen = [face for face in faces if _area(face) < 0]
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

    def _flat(self, point: Triple | Array) -> Vec:
        x, y, _ = self._axes @ point
        return float(x), float(y)

    def _extent(self, part: Component) -> list[Triple]:
        if part.box is None:
            return self._seats[part.name] or [part.placement.position]
        corners = itertools.product(*zip(*part.box, strict=True))
        return [part.placement.moved((x, y, z)) for x, y, z in corners]

    def _middle(self, part: Component) -> Triple:
        x, y, z = np.mean(self._extent(part), axis=0).tolist()
        return x, y, z


def _view(assembly: Assembly) -> Array:
    """Rows that point right, up and toward the eye. A flat mechanism is seen nearly face on."""
    hinges = [
        assembly.part_named[joint.first.part].placement.times(joint.first.frame).turned((0, 0, 1))
        for joint in assembly.joints
        if joint.type in _HINGES and joint.first.part and not joint.unknown
    ]
    eye = _EYE / np.linalg.norm(_EYE)
    if len(hinges) > 2:
        _, spread, directions = np.linalg.svd(np.array(hinges), full_matrices=False)
        if spread[1] < 0.7 * spread[0]:
            axis = directions[0] * (1 if directions[0] @ eye > 0 else -1)
            eye = axis + _TILT * eye
            eye /= np.linalg.norm(eye)
    right = np.cross((0, 1, 0) if abs(eye[2]) > 0.9 else (0, 0, 1), eye)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(eye, right), eye])


def _is_near(part: Component, point: Triple) -> bool:
    if part.box is None:
        return False
    own = part.placement.inverse().moved(point)
    reach = _REACH * math.dist(*part.box)
    return all(
        low - reach <= x <= high + reach for x, low, high in zip(own, *part.box, strict=True)
    )


def _area(polygon: Sequence[Vec]) -> float:
    return sum(ax * by - bx * ay for (ax, ay), (bx, by) in itertools.pairwise(polygon))
