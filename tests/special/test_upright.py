"""The search is spared only where it would find nothing."""

import math
import random

from freecad_rigidity.core.diagnosis.pipeline import Options, examine
from freecad_rigidity.core.diagnosis.special import positions
from tests.builder import Builder
from tests.diagnosis import editing
from tests.diagnosis.test_random_sketches import random_sketch


def test_a_rectangle_that_can_turn_needs_no_search_and_a_triangle_does():
    b = Builder()
    sides = b.path((0.0, 0.0), (4.0, 3.0), (1.0, 7.0), (-3.0, 4.0), closed=True)
    for index in range(3):
        b.add("Perpendicular", sides[index], sides[index + 1])
    b.add("Distance", sides[0], 5.0)
    b.add("Distance", sides[1], 5.0)
    assert examine(b.sketch(), Options()).analysis.is_upright

    b = Builder()
    sides = b.path((0.0, 0.0), (20.0, 0.0), (10.0, 1.0), closed=True)
    for side, length in zip(sides, (20.0, math.hypot(10, 1), math.hypot(10, 1)), strict=True):
        b.add("Distance", side, length)
    assert examine(b.sketch(), Options()).report.special_positions


def test_against_the_search(corpus, monkeypatch):
    rng = random.Random(5)
    real = rng.sample([sketch for _, sketch in corpus if 3 < len(sketch.constraints) < 80], 400)
    sketches = [editing.delete(each, rng) for each in real] + list(map(random_sketch, range(100)))
    found = (examine(sketch, Options()) for sketch in sketches)
    spared = [each for each in found if each.report.dof and each.analysis.is_upright]
    monkeypatch.setattr(positions, "turns_a_chord", lambda *_: True)
    searched = [examine(each.words.sketch, Options()) for each in spared]
    assert [each.report for each in searched] == [each.report for each in spared]
    assert sum(not each.analysis.is_upright for each in searched) > 40
