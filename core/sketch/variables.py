"""The numbers that describe a sketch's geometry, each in its own slot of one vector.

Every variable is a length, so the equations do not change with the sketch's scale. The ends of an
arc are points of their own, held on the curve by equations that no constraint owns.
"""

import copy
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from ..numerics.arrays import Array
from .geometry import (
    BSpline,
    Circle,
    Conic,
    Ellipse,
    Geometry,
    Hyperbola,
    Line,
    Parabola,
    Point,
    Unknown,
    Vec,
)
from .model import CENTRE, END, START, Ref, Sketch
from .splines import SplineBasis

#: The slots of a point's x and y.
Slots = tuple[int, int]
#: What a slot holds. A size is a radius or weight; a parameter is any other number.
X, Y, SIZE, PARAMETER = range(4)


class Variables:
    """Slots for one sketch. The axes and external geometry get constant slots on first use."""

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.values: list[float] = []
        self.free: list[bool] = []
        #: The vertex or edge that each slot describes; None for a plain constant or a parameter.
        self.refs: list[Ref | None] = []
        self.roles: list[int] = []
        self.vertices: dict[Ref, Slots] = {}
        #: The slots that shape an element, ends of arcs aside. A line's ends; a circle's centre
        #: and radius; a conic's as in conic_forms; x, y and weight of each pole of a spline.
        self.shapes: dict[int, tuple[int, ...]] = {}
        self.bases: dict[int, SplineBasis] = {}
        #: The slot of the x of every point, also those that are no vertex.
        self.points: list[int] = []
        #: The same by geometry id, without the points that shape a conic.
        self._landmarks: dict[int, list[int]] = {}
        #: The ids of the closed conics.
        self._closed: set[int] = set()

    def add(self, value: float, *, free: bool = False) -> int:
        """A slot for a constant or a parameter."""
        self.values.append(value)
        self.free.append(free)
        self.refs.append(None)
        self.roles.append(PARAMETER)
        return len(self.values) - 1

    def copy(self) -> "Variables":
        """A twin that can take further slots."""
        twin = copy.copy(self)
        vars(twin).update({name: copy.copy(table) for name, table in vars(self).items()})
        twin.sketch = self.sketch
        return twin

    def place(self, geo: int, element: Geometry) -> None:
        """Give an element its slots."""
        shape: tuple[int, ...] = ()
        if isinstance(element, Line):
            shape = self._add_point(Ref(geo, START)) + self._add_point(Ref(geo, END))
        elif isinstance(element, Point):
            shape = self._add_point(Ref(geo, START))
            # Sketcher accepts any position on a point.
            self.vertices[Ref(geo, END)] = self.vertices[Ref(geo, CENTRE)] = shape
        elif isinstance(element, BSpline):
            shape = self._place_spline(geo, element)
        elif not isinstance(element, Unknown):
            shape = self._place_conic(geo, element)
        self.shapes[geo] = shape
        self.values += self.values_of(geo, element)

    def _add_point(self, ref: Ref) -> Slots:
        slot, free = len(self.refs), ref.geo >= 0
        self.free += free, free
        self.refs += ref, ref
        self.roles += X, Y
        self.points.append(slot)
        if ref.pos:
            self.vertices[ref] = slot, slot + 1
        if ref.pos or ref.geo in self.bases:
            self._landmarks.setdefault(ref.geo, []).append(slot)
        return slot, slot + 1

    def _add_size(self, ref: Ref) -> tuple[int]:
        self.free.append(ref.geo >= 0)
        self.refs.append(ref)
        self.roles.append(SIZE)
        return (len(self.refs) - 1,)

    def _place_conic(self, geo: int, conic: Conic) -> tuple[int, ...]:
        shape: tuple[int, ...] = self._add_point(Ref(geo, CENTRE))
        if not isinstance(conic, Circle):
            shape += self._add_point(Ref(geo))
        if not isinstance(conic, Parabola):
            shape += self._add_size(Ref(geo))
        if conic.span is not None:
            self._add_point(Ref(geo, START))
            self._add_point(Ref(geo, END))
        else:
            self._closed.add(geo)
        return shape

    def _place_spline(self, geo: int, spline: BSpline) -> tuple[int, ...]:
        self.bases[geo] = SplineBasis(spline)
        shape: list[int] = []
        for _ in spline.poles:
            shape += self._add_point(Ref(geo)) + self._add_size(Ref(geo))
        self._add_point(Ref(geo, START))
        self._add_point(Ref(geo, END))
        return tuple(shape)

    def values_of(self, geo: int, element: Geometry) -> tuple[float, ...]:
        """The numbers in the slots of an element that has been placed, in their order."""
        if isinstance(element, Line):
            return (*element.start, *element.end)
        if isinstance(element, Point):
            return element.at
        if isinstance(element, Circle):
            shape: tuple[float, ...] = (element.radius,)
        elif isinstance(element, Parabola):
            shape = Circle(element.centre, element.focal).point_at(element.rotation)
        elif isinstance(element, Ellipse | Hyperbola):
            shape = (*element.point_at(0.0), element.minor)
        elif isinstance(element, BSpline):
            basis, poles = self.bases[geo], zip(element.poles, element.weights, strict=True)
            if element.is_clamped:
                ends = [*element.poles[0], *element.poles[-1]]
            else:
                ends = basis.points(np.array(basis.domain)).ravel().tolist()
            return (*(number for pole, weight in poles for number in (*pole, weight)), *ends)
        else:
            return ()
        if element.span is not None:
            shape += element.point_at(element.span[0]) + element.point_at(element.span[1])
        return (*element.centre, *shape)

    def at(self, slots: Sequence[int]) -> Vec:
        """Where the point in the first two of these slots was drawn."""
        return self.values[slots[0]], self.values[slots[1]]

    def extent(self, geos: Sequence[int]) -> float:
        """About how large some elements are together."""
        values, conics = self.values, cast(Sequence[Conic], self.sketch.geometry)
        closed = (conics[geo] for geo in geos if geo in self._closed)
        sizes = [2 * math.dist(conic.centre, conic.point_at(0.0)) for conic in closed]
        if points := [point for geo in geos for point in self._landmarks.get(geo, ())]:
            xs, ys = [values[x] for x in points], [values[x + 1] for x in points]
            sizes.append(math.hypot(max(xs) - min(xs), max(ys) - min(ys)))
        return max(sizes, default=0.0)

    def slots_of(self, geo: int) -> list[int]:
        """All slots of an element, the ends of an arc included."""
        ends = (slot for pos in (START, END) for slot in self.vertices.get(Ref(geo, pos), ()))
        return list(dict.fromkeys((*self.shapes[geo], *ends)))

    def sketch_at(self, position: Array) -> Sketch:
        """The sketch with its geometry moved to ``position``."""
        x = position.tolist()
        moved = (self.element_at(geo, x) for geo in range(len(self.sketch.geometry)))
        return replace(self.sketch, geometry=tuple(moved))

    def element_at(self, geo: int, x: Sequence[float]) -> Geometry:
        element = self.sketch.geometry[geo]
        shape = [x[slot] for slot in self.shapes[geo]]
        if isinstance(element, Unknown):
            return element
        first = shape[0], shape[1]
        if isinstance(element, Point):
            return replace(element, at=first)
        if isinstance(element, Line):
            return replace(element, start=first, end=(shape[2], shape[3]))
        if isinstance(element, BSpline):
            poles = tuple(zip(shape[::3], shape[1::3], strict=True))
            return replace(element, poles=poles, weights=tuple(shape[2::3]))
        conic = _reshaped(element, shape)
        if conic.span is None:
            return conic
        ends = (self.vertices[Ref(geo, pos)] for pos in (START, END))
        start, end = (_parameter_of(conic, (x[i], x[j])) for i, j in ends)
        if isinstance(conic, Circle | Ellipse):
            end = start + ((end - start) % math.tau or math.tau)
        return replace(conic, span=(start, end))


def _reshaped(conic: Conic, shape: Sequence[float]) -> Conic:
    centre = shape[0], shape[1]
    if isinstance(conic, Circle):
        return replace(conic, centre=centre, radius=shape[2])
    dx, dy = shape[2] - shape[0], shape[3] - shape[1]
    length, rotation = math.hypot(dx, dy), math.atan2(dy, dx)
    if isinstance(conic, Parabola):
        return replace(conic, centre=centre, focal=length, rotation=rotation)
    return replace(conic, centre=centre, major=length, minor=shape[4], rotation=rotation)


def _parameter_of(conic: Conic, point: Vec) -> float:
    dx, dy = point[0] - conic.centre[0], point[1] - conic.centre[1]
    if isinstance(conic, Circle):
        return math.atan2(dy, dx)
    cos, sin = math.cos(conic.rotation), math.sin(conic.rotation)
    along, across = dx * cos + dy * sin, dy * cos - dx * sin
    if isinstance(conic, Hyperbola):
        return math.asinh(across / conic.minor)
    if isinstance(conic, Parabola):
        return across
    return math.atan2(across * conic.major, along * conic.minor)
