"""The vertices, lines and circles of a solved sketch, as arrays to search for relations."""

import cmath
import math
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.grouping import close_groups
from ...numerics.tolerances import STILL
from ...sketch.geometry import BSpline, Circle, Line
from ...sketch.model import (
    CENTRE,
    END,
    FIRST_EXTERNAL,
    ORIGIN,
    START,
    Alignment,
    Kind,
    Ref,
    vertex_positions,
)
from ...sketch.outline import location
from ..freedom.kinematics import Kinematics
from ..freedom.pieces import Unconstrained
from ..structure.shapes import DrawnShape, Shapes
from ..words.wording import Wording

#: An arc of more than this angle, a half turn but for rounding, is a hole or the end of a slot.
_HALF_TURN = 0.99 * math.pi


def along(at: complex, axis: int) -> float:
    """The X (axis 0) or Y coordinate of a point."""
    return at.imag if axis else at.real


class Joint(NamedTuple):
    """Vertices that constraints make coincide."""

    refs: tuple[Ref, ...]
    at: complex
    moves: bool

    @property
    def ref(self) -> Ref:
        return self.refs[0]


class SolvedLine(NamedTuple):
    geo: int
    start: complex
    end: complex

    @property
    def chord(self) -> complex:
        return self.end - self.start


class SolvedCircle(NamedTuple):
    """A circle or an arc."""

    geo: int
    centre: complex
    radius: float
    span: tuple[float, float] | None

    def covers(self, point: complex) -> bool:
        """Whether a point of the whole circle is on the part that is drawn."""
        if self.span is None:
            return True
        start, end = self.span
        turned = (cmath.phase(point - self.centre) - start + STILL) % math.tau
        return turned <= end - start + 2 * STILL


class SolvedGeometry:
    """The joints, lines and circles of a solved sketch, and which of them can move.

    External geometry and the origin are in it too, after the sketch's own.
    """

    def __init__(self, kinematics: Kinematics) -> None:
        layout = kinematics.layout
        self.size, self.tolerance = layout.size, layout.system.tolerance
        sketch = self.sketch = layout.variables.sketch_at(layout.position)
        self.moving = set(kinematics.moving_elements())
        self.shapes = Shapes(Wording(sketch))
        #: The edges of an imported outline, which get Block and no dimensions.
        self.imported = {
            geo for shape in Unconstrained(sketch, self.shapes).imported for geo in shape.geos
        }
        external = [(FIRST_EXTERNAL - index, e) for index, e in enumerate(sketch.external)]

        self.joints: list[Joint] = []
        for joint, points in layout.at_joint.items():
            if refs := tuple(ref for ref in map(layout.ref, points) if ref.pos):
                moves = bool(kinematics.moves[joint] or kinematics.moves[joint + 1])
                self.joints.append(Joint(refs, complex(layout.places[joint]), moves))
        others = (Ref(geo, pos) for geo, element in external for pos in vertex_positions(element))
        for ref in (ORIGIN, *others):
            if at := location(sketch, ref):
                self.joints.append(Joint((ref,), complex(*at), moves=False))
        self.places: Array = np.array([joint.at for joint in self.joints])

        ties = [c for c in sketch.constraints if c.kind == Kind.InternalAlignment and c.in_force]
        poles = {c.first.geo for c in ties if c.alignment == Alignment.BSplineControlPoint}
        splines = {geo for geo, each in enumerate(sketch.geometry) if isinstance(each, BSpline)}
        self._bare_splines = splines - {c.second.geo for c in ties}
        self.lines: list[SolvedLine] = []
        #: The lines that have no length.
        self.collapsed: list[int] = []
        self.circles: list[SolvedCircle] = []
        #: The circles that stand for the weights of control points.
        self.weights: list[SolvedCircle] = []
        for geo, element in (*enumerate(sketch.geometry), *external):
            if geo in self.imported:
                continue
            if isinstance(element, Line) and math.dist(element.start, element.end) > self.tolerance:
                self.lines.append(SolvedLine(geo, complex(*element.start), complex(*element.end)))
            elif isinstance(element, Line):
                self.collapsed.append(geo)
            elif isinstance(element, Circle) and element.radius > 0:
                circle = SolvedCircle(geo, complex(*element.centre), element.radius, element.span)
                (self.weights if geo in poles else self.circles).append(circle)

    def may_be_dimensioned(self, joint: Joint) -> bool:
        """Whether a joint may get dimensions: it is on no import, and no spline without poles.

        Block holds those. Coordinates on hundreds of them would slow FreeCAD's solver from a second
        to half a minute.
        """
        return all(
            r.geo not in self._bare_splines and r.geo not in self.imported for r in joint.refs
        )

    def is_centre(self, joint: Joint) -> bool:
        """Whether it is the centre of a hole or of the end of a slot."""
        return not self._centres.isdisjoint(joint.refs)

    @cached_property
    def _centres(self) -> set[Ref]:
        spans = {Ref(each.geo, CENTRE): each.span or (0.0, math.tau) for each in self.circles}
        return {ref for ref, (start, end) in spans.items() if end - start > _HALF_TURN}

    @cached_property
    def pieces(self) -> list[tuple[DrawnShape, list[Joint]]]:
        """The shapes with their joints that may get dimensions."""
        found: dict[DrawnShape, list[Joint]] = {}
        for joint in filter(self.may_be_dimensioned, self.joints):
            for shape in self.shapes.of(ref.geo for ref in joint.refs):
                found.setdefault(shape, []).append(joint)
        return list(found.items())

    def extremes(self, joints: Collection[Joint], axis: int) -> tuple[Joint, Joint]:
        """The first and the last of some joints along X (axis 0) or Y."""

        def place(joint: Joint) -> float:
            return round(along(joint.at, axis) / self.size, 6)

        return min(joints, key=place), max(joints, key=place)

    def square_to(self, axis: int) -> list[SolvedLine]:
        """The vertical lines for axis 0, and the horizontal ones for axis 1."""
        return [line for line in self.lines if abs(along(line.chord, axis)) <= self.tolerance]

    def are_on_edges(self, joints: Collection[Joint], axis: int) -> bool:
        """Whether each joint is an end of a line that is square to an axis."""
        return all(any(r.geo in self._square[axis] for r in joint.refs) for joint in joints)

    @cached_property
    def _square(self) -> list[set[int]]:
        """For each axis, the ids of the lines that are square to it."""
        return [{line.geo for line in self.square_to(axis)} for axis in (0, 1)]

    def corners(self) -> Iterator[tuple[Ref, Ref, complex]]:
        """The corners of two lines of which one moves and one is slanted.

        Each is the two ends, and the complex ratio of the lines as seen from there, whose phase is
        the angle.
        """
        ends = [(Ref(line.geo, START), line.start, line.chord) for line in self.lines]
        ends += [(Ref(line.geo, END), line.end, -line.chord) for line in self.lines]
        ends.sort(key=lambda end: end[0])
        places = np.array([at for _, at, _ in ends], dtype=complex)
        for group in close_groups((places.real, places.imag), [self.tolerance] * 2):
            for (a, _, one), (b, _, other) in pairwise(ends[index] for index in group):
                if self.any_moves(a.geo, b.geo) and (
                    self.is_slanted(one) or self.is_slanted(other)
                ):
                    yield a, b, other / one

    def is_slanted(self, chord: complex) -> bool:
        """Whether a direction is neither horizontal nor vertical."""
        return min(abs(chord.real), abs(chord.imag)) > self.tolerance

    def any_moves(self, *geos: int) -> bool:
        return not self.moving.isdisjoint(geos)
