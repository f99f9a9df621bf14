"""Equations, and the vocabulary in which constraints are written as equations."""

import math
from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple, TypeVar

import numpy as np

from ..numerics.arrays import Array
from ..numerics.measures import Form, arguments
from ..numerics.tolerances import COLLAPSED
from . import conic_forms, forms
from .geometry import BSpline, Circle, Ellipse, Geometry, Hyperbola, Line, Parabola, Point, Unknown
from .model import END, H_AXIS, START, V_AXIS, Ref
from .variables import Slots, Variables
from .versions import Change

_Shape = TypeVar("_Shape", bound=Geometry)


class Role(Enum):
    """What one equation of a constraint with several says."""

    WHOLE = "whole"
    X = "x"
    Y = "y"
    ON_CURVE = "on curve"
    START_ON_LINE = "start on line"
    END_ON_LINE = "end on line"
    DIRECTION = "direction"
    SQUARE_TO_AXIS = "square to axis"
    MIDPOINT_ON_AXIS = "midpoint on axis"
    MAJOR = "major"
    MINOR = "minor"
    WEIGHT = "weight"


class Equation(NamedTuple):
    """``form`` applied to the numbers in ``slots`` equals ``value``."""

    form: Form
    slots: tuple[int, ...]
    value: float = 0.0
    role: Role = Role.WHOLE
    #: How fast ``value`` changes with its constraint's dimension; 0 where it does not.
    gain: float = 0.0


class Heading(NamedTuple):
    """The way a curve runs: the vector that ``form`` gives, turned anticlockwise by ``turn``."""

    form: Form
    slots: tuple[int, ...]
    turn: float = 0.0


class MalformedError(Exception):
    """The element ``ref`` is missing or does not fit a constraint. None: its kind is unknown."""

    def __init__(self, ref: Ref | None) -> None:
        super().__init__(ref)
        self.ref = ref


def same_point(a: tuple[int, ...], b: tuple[int, ...]) -> Iterator[Equation]:
    yield Equation(forms.DIFFERENCE, (a[0], b[0]), 0.0, Role.X)
    yield Equation(forms.DIFFERENCE, (a[1], b[1]), 0.0, Role.Y)


_OFF_CURVE = {
    Circle: forms.OFF_CIRCLE,
    Ellipse: conic_forms.OFF_ELLIPSE,
    Hyperbola: conic_forms.OFF_HYPERBOLA,
    Parabola: conic_forms.OFF_PARABOLA,
}
_HEADING = {
    Ellipse: conic_forms.ELLIPSE_HEADING,
    Hyperbola: conic_forms.HYPERBOLA_HEADING,
    Parabola: conic_forms.PARABOLA_HEADING,
}


class Writer:
    """Looks up slots, and writes the equations that several constraints share."""

    def __init__(self, variables: Variables, size: float) -> None:
        self.variables = variables
        #: The sketch's extent in millimetres.
        self.size = size

    def is_negligible(self, length: float) -> bool:
        return abs(length) <= COLLAPSED * self.size

    def has(self, change: Change) -> bool:
        return self.variables.sketch.version.has(change)

    def element(self, ref: Ref) -> Geometry:
        element = self.variables.sketch.element(ref.geo)
        if element is None or isinstance(element, Unknown):
            raise MalformedError(ref)
        if ref.geo < 0 and ref.geo not in self.variables.shapes:
            if ref.geo in (H_AXIS, V_AXIS):  # as long as the sketch, so that scale does not matter
                end = (self.size, 0.0) if ref.geo == H_AXIS else (0.0, self.size)
                element = Line((0.0, 0.0), end)
            self.variables.place(ref.geo, element)
        return element

    def shape(self, ref: Ref, kind: type[_Shape]) -> tuple[int, ...]:
        """The slots that shape an element, which must be of this kind."""
        if not isinstance(self.element(ref), kind):
            raise MalformedError(ref)
        return self.variables.shapes[ref.geo]

    def point(self, ref: Ref) -> Slots:
        if ref.geo < 0:
            self.element(ref)
        if ref not in self.variables.vertices:
            raise MalformedError(ref)
        return self.variables.vertices[ref]

    def ends(self, ref: Ref) -> tuple[int, ...]:
        return self.point(Ref(ref.geo, START)) + self.point(Ref(ref.geo, END))

    def constants(self, *values: float) -> tuple[int, ...]:
        return tuple(map(self.variables.add, values))

    def drawn(self, form: Form, slots: tuple[int, ...]) -> Array:
        """A form's measure on the geometry as it was drawn."""
        numbers = np.array([self.variables.values[slot] for slot in slots])
        return form.measure(*arguments(form, numbers))

    def gap(self, a: tuple[int, ...], b: tuple[int, ...]) -> float:
        return math.dist(self.variables.at(a), self.variables.at(b))

    def line_with_point_on_left(self, ref: Ref, point: tuple[int, ...]) -> tuple[int, ...]:
        """A line's ends in the order that keeps an unsigned distance on the side it is drawn on."""
        line = self.shape(ref, Line)
        (px, py), (ax, ay), (bx, by) = map(self.variables.at, (point, line, line[2:]))
        return line if (bx - ax) * (py - ay) >= (by - ay) * (px - ax) else line[2:] + line[:2]

    def on_line(self, point: Slots, ref: Ref, role: Role = Role.WHOLE) -> Equation:
        line = self.shape(ref, Line)
        if ref.geo in (H_AXIS, V_AXIS):
            return Equation(forms.COORDINATE, (point[ref.geo == H_AXIS],), 0.0, role)
        return Equation(forms.OFFSET, point + line, 0.0, role)

    def on_curve(self, point: Slots, ref: Ref, role: Role) -> tuple[list[Equation], Heading]:
        """The equations that hold a point on a curve, and the curve's heading there."""
        element = self.element(ref)
        if isinstance(element, BSpline):
            if not self.has(Change.CURVE_FORMS):
                raise MalformedError(ref)
            parameter = self.variables.bases[ref.geo].nearest(self.variables.at(point))
            return self.on_spline(point, ref.geo, parameter, sliding=True)
        heading = self.heading(ref, point)
        if isinstance(element, Line):
            return [self.on_line(point, ref, role)], heading
        slots = point + self.variables.shapes[ref.geo]
        return [Equation(_OFF_CURVE[type(element)], slots, 0.0, role)], heading

    def on_spline(
        self, point: Slots, geo: int, parameter: float, *, sliding: bool
    ) -> tuple[list[Equation], Heading]:
        place = self.variables.bases[geo].place(parameter, sliding=sliding)
        shape = self.variables.shapes[geo]
        controls = (slot for pole in place.poles for slot in shape[3 * pole : 3 * pole + 3])
        slots = (self.variables.add(parameter, free=sliding), *controls)
        along_x, along_y = place.coordinates
        held = [Equation(along_x, point + slots, 0.0, Role.X)]
        held.append(Equation(along_y, point + slots, 0.0, Role.Y))
        return held, Heading(place.heading, slots)

    def heading(self, ref: Ref, point: Slots) -> Heading:
        """A curve's heading at a point of it. On a spline that is the nearer of its ends."""
        element = self.element(ref)
        shape = self.variables.shapes[ref.geo]
        if isinstance(element, Point):
            raise MalformedError(ref)
        if isinstance(element, Line):
            return Heading(forms.CHORD, shape)
        if isinstance(element, Circle):
            return Heading(forms.CHORD, shape[:2] + point, math.pi / 2)
        if not isinstance(element, BSpline):
            return Heading(_HEADING[type(element)], point + shape)
        ends = self.ends(ref)
        at_end = point != ends[:2] and self.gap(point, ends[2:]) <= self.gap(point, ends)
        if element.is_clamped:
            first = len(shape) - 6 if at_end else 0
            return Heading(forms.CHORD, shape[first : first + 2] + shape[first + 3 : first + 5])
        parameter = self.variables.bases[ref.geo].domain[at_end]
        return self.on_spline(point, ref.geo, parameter, sliding=False)[1]

    def _direction(self, heading: Heading) -> float:
        """The angle from the X axis at which a heading is drawn."""
        if heading.form is forms.CHORD:
            ax, ay, bx, by = map(self.variables.values.__getitem__, heading.slots)
            return math.atan2(by - ay, bx - ax) + heading.turn
        x, y = self.drawn(heading.form, heading.slots)
        return math.atan2(y, x) + heading.turn

    def angle(self, a: Heading, b: Heading, value: float, role: Role, gain: float) -> Equation:
        form = forms.turn(a.form, b.form)
        return Equation(form, a.slots + b.slots, value + a.turn - b.turn, role, gain)

    def aligned(self, a: Heading, b: Heading, value: float, role: Role) -> Equation:
        """An angle that counts modulo a half turn, in the sense nearest to the drawing."""
        flipped = math.cos(self._direction(b) - self._direction(a) - value) < 0
        return self.angle(a, b, value + math.pi * flipped, role, 0.0)

    def own_equations(self, geo: int) -> Iterator[Equation]:
        """The equations that hold the ends of an arc or spline on it."""
        element = self.variables.sketch.geometry[geo]
        if isinstance(element, Line | Point | Unknown):
            return
        shape = self.variables.shapes[geo]
        for pos in (START, END):
            end = self.variables.vertices.get(Ref(geo, pos))
            if end is None:
                return
            if not isinstance(element, BSpline):
                yield Equation(_OFF_CURVE[type(element)], end + shape)
            elif element.is_clamped:
                yield from same_point(shape if pos == START else shape[-3:], end)
            else:
                parameter = self.variables.bases[geo].domain[pos == END]
                yield from self.on_spline(end, geo, parameter, sliding=False)[0]
