"""The curves of a sketch, in millimetres and radians.

Arcs always run anticlockwise from ``start`` to ``end``, which is how Sketcher numbers their ends.
"""

import math
from dataclasses import dataclass, field

Vec = tuple[float, float]


def _placed(origin: Vec, rotation: float, x: float, y: float) -> Vec:
    cos, sin = math.cos(rotation), math.sin(rotation)
    return origin[0] + x * cos - y * sin, origin[1] + x * sin + y * cos


@dataclass(frozen=True)
class _Element:
    construction: bool = field(default=False, kw_only=True)


@dataclass(frozen=True)
class Point(_Element):
    at: Vec


@dataclass(frozen=True)
class Line(_Element):
    start: Vec
    end: Vec


@dataclass(frozen=True)
class Circle(_Element):
    """A circle, or with ``span`` its arc between two angles from the X axis, the lower first."""

    centre: Vec
    radius: float
    span: tuple[float, float] | None = None

    def point_at(self, parameter: float) -> Vec:
        return _placed(self.centre, parameter, self.radius, 0.0)


@dataclass(frozen=True)
class Ellipse(_Element):
    """An ellipse, or with ``span`` its arc. ``rotation`` is the major axis's direction."""

    centre: Vec
    major: float
    minor: float
    rotation: float
    span: tuple[float, float] | None = None

    def point_at(self, parameter: float) -> Vec:
        x, y = self.major * math.cos(parameter), self.minor * math.sin(parameter)
        return _placed(self.centre, self.rotation, x, y)


@dataclass(frozen=True)
class Hyperbola(_Element):
    """An arc of the branch that ``rotation`` points at."""

    centre: Vec
    major: float
    minor: float
    rotation: float
    span: tuple[float, float]

    def point_at(self, parameter: float) -> Vec:
        x, y = self.major * math.cosh(parameter), self.minor * math.sinh(parameter)
        return _placed(self.centre, self.rotation, x, y)


@dataclass(frozen=True)
class Parabola(_Element):
    """An arc of a parabola. ``centre`` is its apex, and ``rotation`` points at its focus."""

    centre: Vec
    focal: float
    rotation: float
    span: tuple[float, float]

    def point_at(self, parameter: float) -> Vec:
        return _placed(self.centre, self.rotation, parameter**2 / (4 * self.focal), parameter)


@dataclass(frozen=True)
class BSpline(_Element):
    """A rational B-spline. Each distinct knot stands once, with its multiplicity."""

    poles: tuple[Vec, ...]
    weights: tuple[float, ...]
    knots: tuple[float, ...]
    multiplicities: tuple[int, ...]
    degree: int
    periodic: bool = False

    @property
    def is_clamped(self) -> bool:
        """Whether it starts at its first pole and ends at its last."""
        ends = self.multiplicities[0], self.multiplicities[-1]
        return not self.periodic and min(ends) > self.degree


@dataclass(frozen=True)
class Unknown(_Element):
    """Geometry that could not be read. It keeps its place, so later elements keep their names."""

    reason: str


Conic = Circle | Ellipse | Hyperbola | Parabola
Geometry = Point | Line | Circle | Ellipse | Hyperbola | Parabola | BSpline | Unknown
