"""What a repair recomputes in real FreeCAD, and what it says of that."""

from pathlib import Path

import pytest

SCRIPT = Path(__file__).with_name("sketches_script.py")


@pytest.fixture(scope="module")
def scenes(freecad, tmp_path_factory):
    return freecad.run(SCRIPT, folder=tmp_path_factory.mktemp("sketches"))


def test_only_what_is_built_on_the_sketch_is_recomputed(scenes):
    scene = scenes["with_stale_neighbours"]
    assert scene["states"] == {"BlockPad": "changed", "Block": "changed", "Cut": "changed"}
    assert scene["lengths"] == [10, 10] and scene["touched"] == ["Grouped", "Tool"]
    assert scene["moved"] == pytest.approx(30)


def test_the_next_recompute_still_catches_up(scenes):
    assert scenes["with_stale_neighbours"]["volumes"] == [35000, 34000]


def test_nothing_is_recomputed_on_the_same_shape_unless_it_reads_a_new_value(scenes):
    scene = scenes["with_same_shape"]
    assert (scene["runs"], scene["touched"]) == (0, [])
    assert set(scene["states"].values()) == {"unchanged"}
    assert scene["lengths"] == pytest.approx([7, 60])


def test_a_small_shift_is_a_change(scenes):
    assert scenes["shifted"]["text"].endswith("Changed: “Block”, “BlockPad”.")


def test_new_old_and_cured_failures_are_told_apart(scenes):
    lines = scenes["with_failures"]["text"].splitlines()
    assert "“New” fails now. FreeCAD says: too wide" in lines
    assert "“Old” fails, as it did before. FreeCAD says: too wide" in lines
    assert "Therefore not recomputed: “After”." in lines
    assert "“Cured” (volume +50.0%) works again." in lines
    assert sorted(scenes["with_failures"]["touched"]) == ["New", "Old"]


def test_a_failure_of_the_solver_is_told(scenes):
    scene = scenes["unsolvable"]
    assert scene["solver_code"] == -1 and "solver fails" in scene["text"]
    assert set(scene["states"].values()) == {"skipped"}


def test_a_document_that_skips_recomputes_is_not_recomputed(scenes):
    assert scenes["frozen"]["volume"] == 24000 and "skips recomputes" in scenes["frozen"]["text"]


def test_deleting_a_block_frees_its_element(scenes):
    assert scenes["unblocked"] == {
        "blocked": [False] * 4,
        "types": ["Coincident", "Coincident", "Coincident", "Distance"],
    }


@pytest.mark.parametrize("damage", ["missing element", "missing external", "no type"])
def test_a_damaged_constraint_is_deleted_and_expressions_follow(scenes, damage):
    scene = scenes[damage]
    assert scene["solver_code"] == 0 and scene["sizes"] == [24000, 40]
    assert scene["sets"] == [["Constraints[9]", "30 * 2"]]
    assert scene["reads"] == "BlockSketch.Constraints[10]"
    assert scene["is_undone"]


def test_mending_one_of_two_damaged_constraints_loses_no_other(scenes):
    scene = scenes["twice_damaged"]
    assert scene["types"][9:] == ["Distance", "Distance", "Horizontal", "Parallel"]
    assert scene["sets"] == [["Constraints[9]", "30 * 2"]]
    assert "must be mended first" in scene["refusal"]


def test_real_documents_keep_their_unrelated_parts(freecad, shared):
    found = freecad.run(SCRIPT, folder=None, corpus=shared / "corpus")
    for scene in found.values():
        assert scene["others_kept"] and all(scene["others_kept"])
        assert scene["solver_code"] == 0 and scene["status"].endswith("constrained")
    assert found["pin"]["states"]["Pad001"] == "unchanged"
