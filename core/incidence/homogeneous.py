"""Homogeneous coordinates: (x, y, w) is the point (x/w, y/w), and (a, b, c) the line ax+by+c=0."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

Triple = tuple[float, float, float]
Positions = Mapping[Hashable, Triple]
_Number = TypeVar("_Number", int, float)

#: Unit triples that are closer than this are one object.
SAME = 1e-6


def cross(
    a: tuple[_Number, _Number, _Number], b: tuple[_Number, _Number, _Number]
) -> tuple[_Number, _Number, _Number]:
    """The line that joins two points, or the point in which two lines meet."""
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def dot(a: tuple[_Number, _Number, _Number], b: tuple[_Number, _Number, _Number]) -> _Number:
    """Zero where a point and a line are incident."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def plus(a: Triple, factor: float, b: Triple) -> Triple:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


def unit(a: Triple) -> Triple:
    length = math.hypot(*a)
    return a[0] / length, a[1] / length, a[2] / length


def separation(a: Triple, b: Triple) -> float:
    """The sine of the angle between two unit triples: zero for one and the same object."""
    return math.hypot(*cross(a, b))


def distance(a: Triple, b: Triple) -> float:
    """How far apart two points are in the plane. One at infinity counts as very far out."""
    x, y, _ = cross(a, b)
    return math.hypot(x, y) / max(abs(a[2] * b[2]), SAME)


def checked(coordinates: Iterable[float], is_point: bool) -> Triple:
    """A caller's coordinates as a unit triple. A point may also be given as (x, y)."""
    if isinstance(coordinates, str):
        raise TypeError(f"coordinates are numbers, not the text {coordinates!r}")
    given = tuple(map(float, coordinates))
    values = (*given, 1.0) if is_point and len(given) == 2 else given
    if len(values) != 3:
        raise ValueError(f"a line has 3 coordinates and a point 2 or 3, but got {given}")
    if not all(map(math.isfinite, values)) or not any(values):
        raise ValueError(f"coordinates must be finite and not all zero, but got {given}")
    return unit((values[0], values[1], values[2]))


def onto(position: Triple, carrier: Triple, is_point: bool) -> Triple:
    """Drop a point perpendicularly onto a line, or shift a line in parallel through a point.

    Where the carrier lies at infinity, the nearest unit triple takes the place of either.
    """
    way = (carrier[0], carrier[1], 0.0) if is_point else (0.0, 0.0, carrier[2])
    if math.hypot(*way) < SAME:
        way = carrier
    moved = plus(position, -dot(position, carrier) / dot(way, carrier), way)
    if math.hypot(*moved) < SAME:
        # Every place on the carrier is equally near.
        moved = max(cross(carrier, (1.0, 0.0, 0.0)), cross(carrier, (0.0, 1.0, 0.0)), key=_size)
    return unit(moved)


def _size(a: Triple) -> float:
    return math.hypot(*a)
