"""FreeCAD 1.1 has its Tasks on the right, where the panel would otherwise go."""

from pathlib import Path

import pytest

SCRIPT = Path(__file__).with_name("checks") / "docking.py"


@pytest.mark.parametrize(("screen", "is_overlaid"), [("1366x768", True), ("1366x768", False)])
def test_the_panel_leaves_tasks_and_the_sketch_their_room(freecad11, screen, is_overlaid):
    before, after, shown = freecad11.run(SCRIPT, gui=True, screen=screen, is_overlaid=is_overlaid)
    assert before["is_overlaid"] == is_overlaid
    assert after["tasks"] == pytest.approx(before["tasks"], abs=5)
    assert after["view"]["width"] > 0.8 * before["view"]["width"]
    assert shown["width"] > 300
    assert shown["whole faults"] == 3 and shown["room in tabs"] >= 0
    left, right = shown["fault"]
    assert after["view"]["left"] < left < right < after["tasks"]["left"]
    middle = (after["view"]["left"] + after["tasks"]["left"]) / 2
    assert (left + right) / 2 == pytest.approx(middle, abs=60)
