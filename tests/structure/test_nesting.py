"""The ray cast against the winding number, which casts no ray."""

import cmath
import math
import random
from itertools import pairwise, product

import pytest

from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.diagnosis.profile import Loops
from freecad_rigidity.core.diagnosis.structure.nesting import are_inside
from freecad_rigidity.core.sketch.system import System
from tests.builder import Builder


def turns_about(point, rings):
    """The angle that each side takes up as seen from a point."""
    return [cmath.phase((b - point) / (a - point)) for ring in rings for a, b in pairwise(ring)]


def is_on(point, rings):
    if any(point in ring for ring in rings):
        return True
    return any(math.isclose(abs(turn), math.pi) for turn in turns_about(point, rings))


@pytest.mark.parametrize("ray", [1, 1j, cmath.rect(1.0, -0.3)])
def test_a_point_is_inside_if_the_curves_wind_round_it_an_odd_number_of_times(ray):
    """On a small grid, so that many rays pass through corners and along sides."""
    rng, answers = random.Random(0), []
    grid = [complex(x, y) for x, y in product(range(7), repeat=2)]
    for _ in range(100):
        polygons = [rng.sample(grid, rng.randint(3, 7)) for _ in range(rng.randint(1, 3))]
        rings = [[*corners, corners[0]] for corners in polygons]
        points = [point for point in grid if not is_on(point, rings)]
        expected = [round(sum(turns_about(point, rings)) / math.tau) % 2 == 1 for point in points]
        sides = [side[:: rng.choice([1, -1])] for ring in rings for side in pairwise(ring)]
        rng.shuffle(sides)
        assert are_inside(points, rings, ray).tolist() == expected
        assert are_inside(points, sides, ray).tolist() == expected
        answers += expected
    assert min(answers.count(True), answers.count(False)) > 300


def test_nothing_is_inside_no_curve():
    assert are_inside([0j], []).tolist() == [False]


def test_a_loop_encloses_its_hole_and_not_what_lies_in_its_bay():
    b = Builder()
    corners = (0, 0), (40, 0), (40, 10), (10, 10), (10, 40), (0, 40)
    edges = b.path(*corners, closed=True)[0], b.circle((5, 5), 2.0), b.circle((30, 30), 2.0)
    loops = Loops(analyse(System(b.sketch())))
    outline, hole, beside = (loops.of[geo] for geo in edges)
    assert loops.encloses(outline, hole)
    assert not loops.encloses(outline, beside) and not loops.encloses(hole, outline)
