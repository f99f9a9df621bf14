"""apply_repair in real FreeCAD, without the GUI and in a sketch that is being edited."""

from pathlib import Path

import pytest


@pytest.fixture(scope="module", params=[False, True], ids=["headless", "editing"])
def run(freecad, request):
    script = Path(__file__).with_name("applying_script.py")
    return freecad.run(script, gui=request.param, editing=request.param)


def test_every_kind_of_edit_is_made_and_the_sketch_is_solved(run):
    assert run["after"]["constraints"] == [
        ["Horizontal", "", True, 0.0],
        ["Horizontal", "", True, 0.0],
        ["Distance", "", True, 40.0],
        ["Distance", "", False, 40.0],
        ["Distance", "height <&> ä", True, 12.5],
        ["DistanceX", "", True, 1.0],
        ["DistanceY", "", True, 2.0],
        ["Vertical", "upright", True, 0.0],
        ["Vertical", "", True, 0.0],
    ]
    assert (run["after"]["top"], run["solve"]) == (14.5, 0)


def test_a_recompute_brings_the_shape_up_to_date(run):
    assert run["drawn height"] == (None if run["editing"] else pytest.approx(12.5))


def test_expressions_follow_their_constraints(run):
    assert run["after"]["sets"] == ["Constraints[6]"]
    assert run["after"]["reads"] == "Sketch.Constraints[9]"


def test_an_expression_goes_with_the_dimension_that_it_sets_and_returns_with_it(run):
    assert run["dropped"]["sets"] == []
    assert run["restored"] == run["after"]


def test_a_repair_is_one_undo_step(run):
    assert run["after"]["undo"] == ["Mend", *run["before"]["undo"]]
    assert run["undone"] == run["before"]
    assert run["redone"] == run["after"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing", "no constraint 99"),
        ("driven", "constraint 9 would break an expression"),
        ("read", "constraint 12 would break an expression"),
        ("read and deleted", "constraint 12 would break an expression"),
        ("no dimension", "constraint 1 is not a dimension"),
        ("no element", "lacks an element"),
        ("bad arguments", "Invalid parameters"),
        ("late", "index out"),
    ],
)
def test_a_repair_that_does_not_fit_changes_nothing(run, name, cause):
    message, is_unchanged = run["refusals"][name]
    assert cause in message
    assert is_unchanged


@pytest.mark.parametrize("how", ["deleted", "one deleted", "replaced"])
def test_expressions_and_cells_keep_their_constraints_where_a_named_one_stood(run, how):
    values, (before, undone) = run["shifted"][how]
    assert values == pytest.approx([3, 3, 14, 40, 10, 3, 4])
    assert undone == before
