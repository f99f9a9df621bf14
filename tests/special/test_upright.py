"""The search is spared only where it would find nothing."""

import math
import random

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.special import positions
from tests.builder import Builder
from tests.diagnosis import editing
from tests.diagnosis.test_random_sketches import random_sketch


@pytest.fixture
def is_searched(monkeypatch):
    """Whether the diagnosis of a sketch searches for the special positions ahead of it."""
    searches, search = [], positions.nearby_conditions
    monkeypatch.setattr(positions, "nearby_conditions", lambda *a: searches.append(a) or search(*a))

    def answer(sketch):
        searches.clear()
        diagnose(sketch)
        return bool(searches)

    return answer


def test_a_rectangle_that_can_turn_needs_no_search_and_a_triangle_does(is_searched):
    b = Builder()
    sides = b.path((0.0, 0.0), (4.0, 3.0), (1.0, 7.0), (-3.0, 4.0), closed=True)
    for index in range(3):
        b.add("Perpendicular", sides[index], sides[index + 1])
    b.add("Distance", sides[0], 5.0)
    b.add("Distance", sides[1], 5.0)
    assert not is_searched(b.sketch())

    b = Builder()
    sides = b.path((0.0, 0.0), (20.0, 0.0), (10.0, 1.0), closed=True)
    for side, length in zip(sides, (20.0, math.hypot(10, 1), math.hypot(10, 1)), strict=True):
        b.add("Distance", side, length)
    assert is_searched(b.sketch()) and diagnose(b.sketch()).special_positions


def test_against_the_search(corpus, monkeypatch, is_searched):
    rng = random.Random(5)
    real = rng.sample([sketch for _, sketch in corpus if 3 < len(sketch.constraints) < 80], 400)
    sketches = [editing.delete(each, rng) for each in real] + list(map(random_sketch, range(100)))
    spared = [sketch for sketch in sketches if not is_searched(sketch)]
    reports = list(map(diagnose, spared))
    monkeypatch.setattr(positions, "turns_a_chord", lambda *_: True)
    assert list(map(diagnose, spared)) == reports
    assert sum(map(is_searched, spared)) > 40
