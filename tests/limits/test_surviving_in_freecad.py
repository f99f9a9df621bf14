"""Hardened and repaired sketches survive their edits in real FreeCAD."""

from pathlib import Path

import pytest

from benchmarks.flips import job
from tests.limits import edited


@pytest.fixture(scope="module")
def found(freecad):
    sketches = {
        "cabinet": edited.cabinet(),
        "hole": edited.hole_beside_edge(),
        "stairs": edited.stairs(length=("Equal", 1, 2)),
        "sector": edited.traced_sector(),
        "offset": edited.offset_of_arc(),
    }
    jobs = {name: job(sketch, 0, []) for name, sketch in sketches.items()}
    return freecad.run(Path(__file__).with_name("surviving_script.py"), **jobs)


@pytest.mark.parametrize(
    ("name", "flipped", "right"), [("cabinet", 204, 236), ("hole", 47, 37), ("stairs", 35, 45)]
)
def test_an_edit_that_flipped_the_sketch_does_not_once_it_is_hardened(found, name, flipped, right):
    assert found[name] == pytest.approx([flipped, right])


@pytest.mark.parametrize("name", ["sector", "offset"])
def test_the_first_repair_keeps_its_points_together_through_large_edits(found, name):
    assert found[name] < 1e-6
