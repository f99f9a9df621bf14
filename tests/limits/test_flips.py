"""Warnings of flips, and whether they come true in FreeCAD 1.0."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks import families
from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.diagnosis.flips import likely_flips
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.model import Orientation
from freecad_rigidity.core.sketch.system import System
from tests.builder import Builder


def flips_of(sketch):
    return likely_flips(Wording(sketch), analyse(System(sketch)))


def two_lengths(scale=1.0, second="Distance", direction=("Horizontal", 1), **fields):
    b = Builder()
    b.path((0.0, 0.0), (10.0 * scale, 0.0), (15.0 * scale, 0.0))
    b.add("Distance", 0, 10.0 * scale)
    b.add(second, 1, 5.0 * scale, **fields)
    b.add("Coincident", 0, 1, -1, 1)
    b.add("Horizontal", 0)
    b.add(*direction)
    return b.sketch()


@pytest.mark.parametrize("scale", [1e-3, 1.0, 1e5])
def test_a_short_length_after_a_long_one_can_turn_back(scale):
    (flip,) = flips_of(two_lengths(scale))
    assert (flip.edited, flip.constraints, flip.elements) == (2, (3,), ("Edge2",))
    assert 25 < flip.beyond / scale < 30
    assert flip.beyond / scale == pytest.approx(flips_of(two_lengths())[0].beyond)


def test_the_warning_names_the_edit_and_the_unsigned_constraint():
    assert flips_of(two_lengths())[0].text == (
        "If Distance (2) jumps above about 27 mm, Edge2 can turn back on itself: "
        "Distance (3) allows either way."
    )


def ring(**fields):
    b = Builder()
    inner, outer = b.circle((0.0, 0.0), 8.0), b.circle((0.0, 0.0), 10.0)
    b.add("Radius", inner, 8.0)
    b.add("Distance", inner, outer, 2.0, **fields)
    b.add("Coincident", inner, 3, outer, 3)
    return b.sketch()


def test_concentric_circles_can_change_places():
    (flip,) = flips_of(ring())
    assert (flip.edited, flip.constraints) == (1, (2,))
    assert 10 < flip.beyond < 14


def test_a_stored_side_does_not_flip():
    assert flips_of(ring(orientation=Orientation.Internal)) == ()


@pytest.mark.parametrize(
    "change",
    [
        {"second": "DistanceX"},
        {"direction": ("Angle", 1, 0.0)},
        {"direction": ("Tangent", 0, 2, 1, 1)},
    ],
    ids=["signed length", "angle", "endpoint tangency"],
)
def test_what_knows_its_side_does_not_flip(change):
    assert flips_of(two_lengths(**change)) == ()


def test_plain_rectangles_get_no_warning():
    assert flips_of(families.rectangles(600)) == ()


def test_warnings_do_not_change_with_the_order_of_constraints():
    sketch = families.plate(300, 0)
    backwards = flips_of(replace(sketch, constraints=sketch.constraints[::-1]))
    last = len(sketch.constraints) + 1
    assert backwards
    assert [(last - f.edited, f.beyond, f.elements) for f in backwards] == [
        (f.edited, f.beyond, f.elements) for f in flips_of(sketch)
    ]


@pytest.fixture(scope="module")
def warned(corpus):
    plain = [(row, s) for row, s in corpus if row["group"] == "plain" and not row.get("redundant")]
    return [row for row, sketch in plain if flips_of(sketch)], len(plain)


def test_few_real_sketches_get_a_warning(warned):
    rows, count = warned
    assert 0.02 < len(rows) / count < 0.12


@pytest.fixture(scope="module")
def edited(modern_freecad, corpus, warned):
    files = defaultdict(list)
    for row in warned[0]:
        files[str(corpus.folder / row["file"])].append(row["sketch"])
    sample = {path: files[path][:3] for path in sorted(files)[::4]}
    return modern_freecad.run(Path(__file__).with_name("flipping_script.py"), files=sample)


def test_the_two_reported_flips_come_true_past_the_warning_and_not_before(edited):
    comes_true = [{"short": "kept", "past": "flipped"}]
    assert edited["reported"] == {
        "bars": comes_true,
        "rings": comes_true,
        "far end": pytest.approx(25),
        "outer": pytest.approx(18),
    }


def test_most_warnings_on_real_sketches_come_true(edited):
    trials = edited["corpus"]
    assert len(trials) > 20
    assert sum(each["past"] == "flipped" for each in trials) > 0.6 * len(trials)
    assert sum(each["short"] == "kept" for each in trials) > 0.85 * len(trials)
