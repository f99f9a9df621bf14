"""A repair that edits geometry does in FreeCAD what was planned, and spoils nothing else."""

import math
from dataclasses import replace
from pathlib import Path

import pytest

from freecad_rigidity.core.sketch.model import Ref
from tests.reading.comparing import differences, same_curve, unpacked


@pytest.fixture(scope="module")
def scenes(freecad):
    return unpacked(freecad.run(Path(__file__).with_name("editing_script.py")))


def test_every_kind_of_curve_is_trimmed_and_moved_as_planned_and_undone_in_one_step(scenes):
    assert len(scenes["every_curve"]) == 23
    for planned, after, before, undone, keeps_its_id, is_trim, moved in scenes["every_curve"]:
        assert not differences(planned, after)
        assert not differences(before, undone) and keeps_its_id
        assert moved == 0 if is_trim else 0.00499 < moved < 0.02, before.geometry[1]


def test_a_deleted_twin_hands_on_its_names_expressions_and_references(scenes):
    scene = scenes["deleted_twin"]
    width, height, place = scene["after"].constraints[4:]
    assert (width.name, width.first, width.referenced) == ("Width", Ref(0), True)
    assert "Width" in height.expression and height.first == Ref(1)
    assert not place.driving
    assert scene["volume"] == pytest.approx(20 * 10 * 20)
    assert scene["text"].splitlines()[1:] == ["“Pad” works again.", "Changed: “Body”."]
    assert scene["text"].startswith("Applied. Nothing moved in the sketch.")
    # FreeCAD's undo leaves a feature's error mark as it is.
    before, undone = (replace(scene[each], uses=()) for each in ("before", "undone"))
    assert scene["steps"] == 1 and not differences(before, undone)


def test_a_revolution_keeps_its_axis_when_another_line_becomes_construction(scenes):
    scene = scenes["new_construction_line"]
    assert scene["volume"] == pytest.approx(math.pi * (25**2 - 5**2) * 10)
    assert scene["undone"] == ((5, 0), (5, 10))


def test_a_spline_is_trimmed_although_constraints_name_its_old_poles(scenes):
    planned, after, is_valid, refusal_with_constraints_kept = scenes["trimmed_spline"]
    assert "old poles of Edge5" in refusal_with_constraints_kept
    assert len(planned) == len(after) and all(map(same_curve, planned, after)) and is_valid


def test_a_block_that_is_handed_on_holds_its_new_edge(scenes):
    assert scenes["blocked_twin"] == [True, False, False, False]


def test_a_repair_that_has_been_applied_cannot_delete_another_edge(scenes):
    error, edges, steps = scenes["stale_repair"]
    assert "has changed" in error and (edges, steps) == (4, 1)
