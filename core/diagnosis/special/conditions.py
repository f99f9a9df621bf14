"""A special position as geometry, before it is put into words."""

import cmath
import math
from typing import Literal, NamedTuple

from .scene import Scene
from .terms import Force, Sense

Shape = Literal["aligned", "level", "plumb", "coincident", "concurrent", "other"]


class Condition(NamedTuple):
    """Two forces are ``aligned``, or one is ``level`` or ``plumb``; ``points`` are ``coincident``;
    the forces are ``concurrent``, each acting at one of ``points``; or it is some ``other`` factor.
    """

    shape: Shape
    forces: tuple[Force, ...]
    #: In radians, but in millimetres for coincident and concurrent.
    margin: float
    points: tuple[int, ...] = ()
    #: The rows that it rests on, besides those of its forces.
    rows: tuple[int, ...] = ()

    @property
    def is_angular(self) -> bool:
        return self.shape not in ("coincident", "concurrent")


def acute(a: complex, b: complex) -> float:
    """The angle between two directions, up to a right angle."""
    return abs(math.remainder(cmath.phase(b / a), math.pi))


def bar(a: int, b: int) -> Force:
    return Force(Sense.ALONG, (a, b) if a < b else (b, a))


def aligned(scene: Scene, one: Force, other: Force, rows: tuple[int, ...] = ()) -> Condition:
    margin = acute(scene.direction(one), scene.direction(other))
    return Condition("aligned", tuple(sorted((one, other))), margin, rows=rows)


def on_axis(scene: Scene, force: Force, axis: complex, rows: tuple[int, ...] = ()) -> Condition:
    shape: Shape = "level" if abs(axis.real) > abs(axis.imag) else "plumb"
    margin = acute(scene.direction(force), 1 if shape == "level" else 1j)
    return Condition(shape, (force,), margin, rows=rows)


def coincident(scene: Scene, a: int, b: int, forces: tuple[Force, ...] = ()) -> Condition:
    return Condition("coincident", forces, abs(scene.at(a) - scene.at(b)), (min(a, b), max(a, b)))


def through_pivot(scene: Scene, pivot: int, force: Force, point: int) -> Condition | None:
    """The condition that a force which acts at ``point`` passes through a pivot."""
    if not scene.layout.are_apart(pivot, point):
        return None
    lever = bar(pivot, point)
    is_on_line = acute(scene.span(lever.chord), scene.span(force.chord)) < 1e-7
    if (
        force.sense is Sense.ACROSS
        and is_on_line
        and not scene.edit.turns(lever.chord, force.chord)
    ):
        return coincident(scene, pivot, point, (force,))
    return aligned(scene, lever, force)


def crossing(a: complex, along_a: complex, b: complex, along_b: complex) -> complex | None:
    """Where two lines meet, each given by a point and a direction. None if they are parallel."""
    sine = (along_a / along_b).imag
    return a + along_a * ((b - a) / along_b).imag / sine if abs(sine) > 1e-9 else None


def concurrent(scene: Scene, forces: tuple[Force, ...], points: tuple[int, ...]) -> Condition:
    """The margin is the least that one of the three lines would have to shift."""
    lines = [(scene.at(p), scene.direction(f)) for f, p in zip(forces, points, strict=True)]
    sines = [(lines[i - 1][1] / lines[i - 2][1]).imag for i in range(3)]
    moment = sum(s * ((at - lines[0][0]) / d).imag for s, (at, d) in zip(sines, lines, strict=True))
    widest = max(map(abs, sines))
    return Condition("concurrent", forces, abs(moment) / widest if widest > 1e-9 else 0.0, points)
