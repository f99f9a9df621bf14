"""The classic faults of sketches and figures of the papers, each drawn with its right answer."""

import cmath
import math
from dataclasses import dataclass

from freecad_rigidity.core.sketch.model import Sketch
from tests.builder import Builder

X_AXIS, Y_AXIS, ORIGIN = -1, -2, (-1, 1)


@dataclass(frozen=True)
class Case:
    """``faults`` are (kind, constraints). ``dof`` is (true, first order), or None in a conflict."""

    sketch: Sketch
    dof: tuple | None
    faults: tuple = ()


def _vec(z):
    return z.real, z.imag


def _all(b, kind, dof):
    return Case(b.sketch(), dof, ((kind, range(1, len(b.constraints) + 1)),))


def _centred_arc():
    b = Builder()
    arc = b.circle((0, 0), 5.0, (math.atan2(4, -3), math.tau + math.atan2(4, 3)))
    b.add("Coincident", arc, 3, *ORIGIN)
    return b, arc


def arc_with_symmetric_ends():
    b, arc = _centred_arc()
    b.add("Symmetric", arc, 1, arc, 2, Y_AXIS)
    return _all(b, "redundant", (2, 2))


def shaft_with_a_flat():
    b, arc = _centred_arc()
    flat = b.line((-3, 4), (3, 4))
    b.add("Coincident", flat, 1, arc, 1)
    b.add("Coincident", flat, 2, arc, 2)
    b.add("Symmetric", flat, 1, flat, 2, Y_AXIS)
    b.add("Diameter", arc, 10.0)
    return Case(b.sketch(), (1, 1), (("redundant", (1, 2, 3, 4)),))


def rectangle_made_symmetric():
    """Stored off centre, as Sketcher leaves it."""
    b = Builder()
    bottom, *_ = b.rectangle(-7, 3, 22, 9)
    symmetric = b.add("Symmetric", bottom, 1, bottom, 2, Y_AXIS)
    return Case(b.sketch(), (3, 3), (("redundant", (5, symmetric)),))


def arc_on_three_fixed_points():
    b, arc = _centred_arc()
    b.pin(arc, 1, (-3.0, 4.0))
    b.pin(arc, 2, (3.0, 4.0))
    return _all(b, "redundant", (0, 0))


def tangent_and_coincident():
    b = Builder()
    arc, line = b.circle((2, 9), 4.0, (-math.pi / 2, 1.0)), b.line((-11, 5), (2, 5))
    b.add("Tangent", line, arc)
    b.add("Coincident", line, 2, arc, 1)
    return _all(b, "singular", (6, 7))


def half_circle_on_a_fixed_chord():
    b = Builder()
    arc = b.circle((4, 10), 3.0, (math.pi / 2, 3 * math.pi / 2))
    b.pin(arc, 1, (4.0, 13.0))
    b.pin(arc, 2, (4.0, 7.0))
    b.add("Radius", arc, 3.0)
    return Case(b.sketch(), (0, 1), (("singular", (2, 4, 5)),))


def zero_distance():
    b = Builder()
    fixed, other = b.point((3, -2)), b.point((3, -2))
    b.pin(fixed, 1, (3.0, -2.0))
    distance = b.add("Distance", fixed, 1, other, 1, 0.0)
    return Case(b.sketch(), (0, 2), (("singular", (distance,)),))


def diagonal_made_symmetric():
    b = Builder()
    bottom, right, top, _ = b.rectangle(-4, 2, 8, 6)
    height = b.add("DistanceY", right, 1, right, 2, 6.0)
    symmetric = b.add("Symmetric", bottom, 1, top, 1, Y_AXIS)
    return Case(b.sketch(), None, (("conflicting", (1, 2, 5, height, symmetric)),))


def two_heights_that_differ():
    b = Builder()
    _, right, _, left = b.rectangle(1, 2, 30, 16)
    sides = b.add("Distance", right, 16.0), b.add("Distance", left, 19.0)
    return Case(b.sketch(), None, (("conflicting", (1, 2, 3, 4, 5, 6, *sides)),))


def equal_sides_and_a_free_height():
    b = Builder()
    bottom, _, top, _ = b.rectangle(1, 2, 30, 16)
    equal = b.add("Equal", bottom, top)
    b.add("DistanceX", bottom, 1, bottom, 2, 30.0)
    b.pin(bottom, 1, (1.0, 2.0))
    return Case(b.sketch(), (1, 1), (("redundant", (1, 2, 3, 4, 7, 8, equal)),))


def two_separate_redundancies():
    b = Builder()
    upright = b.line((0, 3), (0, 14))
    b.add("PointOnObject", upright, 1, Y_AXIS)
    b.add("PointOnObject", upright, 2, Y_AXIS)
    b.add("Vertical", upright)
    one, other = b.path((5, 5), (9, 8), (6, 12))
    b.add("Perpendicular", one, other)
    b.add("Angle", one, other, math.pi / 2)
    return Case(b.sketch(), (7, 7), (("redundant", (1, 2, 3)), ("redundant", (5, 6))))


def triangle_with_three_angles():
    b, corners = Builder(), (2 + 1j, 19 + 4j, 7 + 15j)
    sides = b.path(*map(_vec, corners), closed=True)
    for i in range(3):
        angle = cmath.phase((corners[i - 1] - corners[i]) / (corners[i - 2] - corners[i]))
        b.add("Angle", sides[i], 1, sides[i - 1], 2, angle)
    return Case(b.sketch(), (4, 4), (("redundant", (4, 5, 6)),))


def slot_on_an_axis():
    b = Builder()
    low, high = b.circle((0, 5), 3.0, (math.pi, math.tau)), b.circle((0, 20), 3.0, (0, math.pi))
    right, left = b.line((3, 5), (3, 20)), b.line((-3, 20), (-3, 5))
    for before, after in ((low, right), (right, high), (high, left), (left, low)):
        b.add("Tangent", before, 2, after, 1)
    b.add("Equal", low, high)
    b.add("PointOnObject", low, 3, Y_AXIS)
    b.add("PointOnObject", high, 3, Y_AXIS)
    b.add("Vertical", right)
    return Case(b.sketch(), (3, 3), (("redundant", (1, 2, 5, 6, 7, 8)),))


def three_lines_and_six_points():
    """Figure 1 of Jackson and Owen: it passes the (2,3) count, yet has rank 14."""
    b, ends = Builder(), ((0j, 40 + 3j), (43 + 5j, 22 + 37j), (17 + 35j, -3 + 6j))
    lines = [b.line(_vec(start), _vec(end)) for start, end in ends]
    for i, pair in enumerate(((11 + 9j, 6 + 5j), (29 + 8j, 33 + 13j), (19 + 24j, 23 + 28j))):
        points = [b.point(_vec(at)) for at in pair]
        b.add("Distance", points[0], 1, points[1], 1, abs(pair[0] - pair[1]))
        for point, at in zip(points, pair, strict=True):
            for line in (lines[i], lines[i - 1]):
                start, end = ends[line]
                off = ((at - start) / (end - start)).imag * abs(end - start)
                b.add("Distance", point, 1, line, abs(off))
    return _all(b, "redundant", (10, 10))


def _sliders(second_bar):
    """Farre et al.: a plate slides on each axis, and two bars join them."""
    b, plates = Builder(), ((14 + 0j, 38 + 0j, 26 + 9j), (0 + 14j, 0 + 38j, 11 + 24j))
    at = {}
    for corners, axis in zip(plates, (X_AXIS, Y_AXIS), strict=True):
        sides = b.path(*map(_vec, corners), closed=True)
        for i, side in enumerate(sides):
            b.add("Distance", side, abs(corners[i] - corners[i - 2]))
            at[corners[i]] = side, 1
        b.add("Tangent", sides[0], axis)
    for one, other in ((26 + 9j, 11 + 24j), second_bar):
        b.add("Distance", *at[one], *at[other], abs(one - other))
    return b


def sliders():
    return Case(_sliders((38, 14j)).sketch(), (0, 0))


def sliders_with_parallel_bars():
    return _all(_sliders((38, 38j)), "singular", (0, 1))


def sliders_with_parallel_equal_bars():
    b = _sliders((38, 14j))
    del b.constraints[-1]
    on_x, on_y = b.point((15, 0)), b.point((0, 15))
    for point, side, axis in ((on_x, 0, X_AXIS), (on_y, 3, Y_AXIS)):
        b.add("PointOnObject", point, 1, axis)
        b.add("Distance", point, 1, side, 1, 1.0)
    b.add("Distance", on_x, 1, on_y, 1, math.hypot(15, 15))
    return _all(b, "redundant", (1, 1))


def _knee(at):
    b = Builder()
    bars = b.path((0, 0), at, (0, 21))
    b.add("Coincident", bars[0], 1, *ORIGIN)
    b.pin(bars[1], 2, (0.0, 21.0))
    b.add("Distance", bars[0], math.hypot(*at))
    b.add("Distance", bars[1], math.dist(at, (0, 21)))
    return b.sketch()


def knee_straight():
    return Case(_knee((0, 5)), (0, 1), (("singular", (1, 2, 4, 5, 6)),))


def knee_bent():
    """Bars of 13 and 20 between pivots 21 apart."""
    return Case(_knee((12, 5)), (0, 0))


def pappus():
    def cross(a, b, c, d):
        return a + (b - a) * ((c - a) / (d - c)).imag / ((b - a) / (d - c)).imag

    low, high = [complex(x, x / 9) for x in (0, 17, 45)], [complex(x, 30) for x in (3, 26, 41)]
    rows, middle = [low, high], []
    for i, j in ((0, 1), (0, 2), (1, 2)):
        middle.append(cross(low[i], high[j], low[j], high[i]))
        rows += [[low[i], middle[-1], high[j]], [low[j], middle[-1], high[i]]]
    b = Builder()
    points = {at: b.point(_vec(at)) for at in (*low, *high, *middle)}
    for first, inner, last in (*rows, middle):
        line = b.line(_vec(first), _vec(last))
        b.add("Coincident", line, 1, points[first], 1)
        b.add("Coincident", line, 2, points[last], 1)
        b.add("PointOnObject", points[inner], 1, line)
    return _all(b, "redundant", (10, 10))


CASES = {
    build.__name__: build()
    for build in (
        arc_with_symmetric_ends,
        shaft_with_a_flat,
        rectangle_made_symmetric,
        arc_on_three_fixed_points,
        tangent_and_coincident,
        half_circle_on_a_fixed_chord,
        zero_distance,
        diagonal_made_symmetric,
        two_heights_that_differ,
        equal_sides_and_a_free_height,
        two_separate_redundancies,
        triangle_with_three_angles,
        slot_on_an_axis,
        three_lines_and_six_points,
        sliders,
        sliders_with_parallel_bars,
        sliders_with_parallel_equal_bars,
        knee_straight,
        knee_bent,
        pappus,
    )
}
