"""A special position as geometry, before it is put into words."""

import cmath
import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ...numerics.tolerances import COLLAPSED, STILL, TOLERANCE
from .pose import Pose
from .terms import Chord, Force, Sense

_MOST_RIDERS = 8
Shape = Literal["aligned", "level", "plumb", "coincident", "concurrent", "touching", "other"]


class Condition(NamedTuple):
    """Two forces are ``aligned``, or one is ``level`` or ``plumb``; ``points`` are ``coincident``;
    the forces are ``concurrent``, each acting at one of ``points``; the curves of the Tangent among
    its rows are ``touching``; or it is some ``other`` factor.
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


def aligned(pose: Pose, one: Force, other: Force, rows: tuple[int, ...] = ()) -> Condition:
    margin = acute(pose.direction(one), pose.direction(other))
    shared = set(one.chord).intersection(other.chord)
    if (
        len(shared) == 1
        and one.sense is other.sense is Sense.ALONG
        and _stay_equal(pose, one, other)
    ):
        # Equal bars fold up only as their far ends meet, so what counts is when they stretch out.
        (middle,) = shared
        a, b = (pose.at(sum(force.chord) - middle) - pose.at(middle) for force in (one, other))
        margin = math.pi - abs(cmath.phase(b / a))
    return Condition("aligned", tuple(sorted((one, other))), margin, rows=rows)


def _stay_equal(pose: Pose, one: Force, other: Force) -> bool:
    if not math.isclose(abs(pose.span(one.chord)), abs(pose.span(other.chord)), rel_tol=STILL):
        return False
    (a, noise), (b, more_noise) = pose.edit.rate(one.chord), pose.edit.rate(other.chord)
    return abs(a.real - b.real) <= noise + more_noise


def on_axis(pose: Pose, force: Force, axis: complex, rows: tuple[int, ...] = ()) -> Condition:
    shape: Shape = "level" if abs(axis.real) > abs(axis.imag) else "plumb"
    margin = acute(pose.direction(force), 1 if shape == "level" else 1j)
    return Condition(shape, (force,), margin, rows=rows)


def coincident(pose: Pose, a: int, b: int, forces: tuple[Force, ...] = ()) -> Condition:
    return Condition("coincident", forces, abs(pose.at(a) - pose.at(b)), (min(a, b), max(a, b)))


def through_pivot(
    pose: Pose, pivot: int, force: Force, point: int, riders: Sequence[int]
) -> Condition | None:
    """The condition that a force which acts at ``point`` passes through a pivot.

    Where the foot of one of them on the force's line is drawn, that meets the other instead.
    """
    if not pose.layout.are_apart(pivot, point):
        return None
    on_line = [*force.chord, *riders[:_MOST_RIDERS]] if force.sense is Sense.ACROSS else []
    on_line = [each for each in on_line if _lies_on(pose, each, force.chord)]
    for moving, fixed in ((point, pivot), (pivot, point)):
        for foot in on_line if moving in on_line else ():
            if foot == fixed or _keeps_angle(pose, foot, fixed, force.chord, math.pi / 2):
                return coincident(pose, foot, moving, (force,))
    return aligned(pose, bar(pivot, point), force)


def _lies_on(pose: Pose, point: int, line: Chord) -> bool:
    return point in line or any(_keeps_angle(pose, end, point, line, 0.0) for end in line)


def _keeps_angle(pose: Pose, a: int, b: int, line: Chord, angle: float) -> bool:
    """Whether the way from a to b has this angle to a line, whatever the dimensions."""
    if not pose.layout.are_apart(a, b):
        return False
    is_now = abs(acute(pose.span((a, b)), pose.span(line)) - angle) < TOLERANCE
    return is_now and not pose.edit.turns((a, b), line)


def crossing(a: complex, along_a: complex, b: complex, along_b: complex) -> complex | None:
    """Where two lines meet, each given by a point and a direction. None if they are parallel."""
    sine = (along_a / along_b).imag
    return a + along_a * ((b - a) / along_b).imag / sine if abs(sine) > COLLAPSED else None


def concurrent(pose: Pose, forces: tuple[Force, ...], points: tuple[int, ...]) -> Condition:
    """The margin is the least that one of the three lines would have to shift."""
    lines = [(pose.at(p), pose.direction(f)) for f, p in zip(forces, points, strict=True)]
    sines = [(lines[i - 1][1] / lines[i - 2][1]).imag for i in range(3)]
    moment = sum(s * ((at - lines[0][0]) / d).imag for s, (at, d) in zip(sines, lines, strict=True))
    widest = max(map(abs, sines))
    return Condition(
        "concurrent", forces, abs(moment) / widest if widest > COLLAPSED else 0.0, points
    )
