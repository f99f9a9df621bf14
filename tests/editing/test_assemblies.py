"""``apply_repair`` on assemblies, judged after FreeCAD's own solve and a recompute."""

from pathlib import Path

import pytest

SCRIPT = Path(__file__).with_name("assemblies_script.py")


@pytest.fixture(scope="module")
def seen(modern_freecad, tmp_path_factory):
    return modern_freecad.run(SCRIPT, folder=tmp_path_factory.mktemp("linked"))


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        ("set_offset", {"dof": 1, "spare": 5}),
        ("detached", {"dof": 1, "spare": 5}),
        ("suppress", {"dof": 1, "spare": 0}),
        ("set_type", {"dof": 1, "has_less_spare": True, "moved": 0}),
        ("distance", {"dof": 3, "moved": 3}),
        ("angle", {"dof": 5, "turned": 10}),
    ],
)
def test_a_repair_holds_and_is_one_undo_step(seen, edit, expected):
    expected = expected | {"steps": 1, "code": 0, "unmet": [], "is_undone": True}
    assert {key: seen["repairs"][edit][key] for key in expected} == expected


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("part", "not for a Part::Box"),
        ("unknown", "Nowhere"),
        ("expression", "an expression sets Offset"),
        ("missing", "links to is missing"),
        ("adrift", "Stud has lost its face or edge"),
        ("stale", "has changed since"),
    ],
)
def test_a_repair_that_does_not_fit_changes_nothing_and_says_why(seen, case, words):
    assert words in seen["refusals"][case]
