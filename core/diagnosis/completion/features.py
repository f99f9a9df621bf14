"""The vertices, lines and circles of a solved sketch, as arrays to search for relations."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.grouping import close_groups
from ...numerics.tolerances import STILL
from ...sketch.geometry import BSpline, Circle, Line
from ...sketch.model import (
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


class Joint(NamedTuple):
    """Vertices that constraints make coincide."""

    refs: tuple[Ref, ...]
    at: complex
    moves: bool

    @property
    def ref(self) -> Ref:
        return self.refs[0]


class Segment(NamedTuple):
    geo: int
    start: complex
    end: complex

    @property
    def chord(self) -> complex:
        return self.end - self.start


class Round(NamedTuple):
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
        return (cmath.phase(point - self.centre) - start + STILL) % math.tau <= end - start + 2e-6


class Features:
    """External geometry and the origin are in it too, after the sketch's own."""

    def __init__(self, kinematics: Kinematics) -> None:
        layout = kinematics.layout
        self.size, self.tolerance = layout.size, layout.system.tolerance
        sketch = self.sketch = layout.variables.sketch_at(layout.position)
        self.moving = set(kinematics.moving_elements())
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
        #: The splines that show no control point, so that only Block can fix them.
        self.bare_splines = splines - {c.second.geo for c in ties}
        self.lines: list[Segment] = []
        #: The lines that have no length.
        self.collapsed: list[int] = []
        self.rounds: list[Round] = []
        #: The circles that stand for the weights of control points.
        self.weights: list[Round] = []
        for geo, element in (*enumerate(sketch.geometry), *external):
            if isinstance(element, Line) and math.dist(element.start, element.end) > self.tolerance:
                self.lines.append(Segment(geo, complex(*element.start), complex(*element.end)))
            elif isinstance(element, Line):
                self.collapsed.append(geo)
            elif isinstance(element, Circle) and element.radius > 0:
                circle = Round(geo, complex(*element.centre), element.radius, element.span)
                (self.weights if geo in poles else self.rounds).append(circle)

    def corners(self) -> Iterator[tuple[Ref, Ref, complex]]:
        """Ends of two lines in one place, one line slanted, and their ratio as seen from there."""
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
        return min(abs(chord.real), abs(chord.imag)) > self.tolerance

    def any_moves(self, *geos: int) -> bool:
        return not self.moving.isdisjoint(geos)
