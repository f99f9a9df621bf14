"""The canonical cases, from the project's own sketches, so that they need no ../shared."""

import pytest

from freecad_rigidity import diagnose
from tests.diagnosis.canonical import CASES


@pytest.mark.parametrize("name", CASES)
def test_the_freedom_and_the_dependencies(name):
    case = CASES[name]
    report = diagnose(case.sketch)
    found = [(each.kind, tuple(each.constraints)) for each in report.dependencies]
    assert found == [(kind, tuple(numbers)) for kind, numbers in case.faults]
    assert case.dof in (None, (report.dof, report.first_order_dof))
    assert (report.repair is None) == (not case.faults)


@pytest.mark.parametrize("name", ["triangle_with_three_angles", "three_lines_and_six_points"])
def test_the_matroid_proves_what_a_count_misses(name):
    (dependency,) = diagnose(CASES[name].sketch).dependencies
    assert (dependency.evidence, dependency.generic) == ("point-line", True)


@pytest.mark.parametrize(
    ("name", "condition", "bars", "active"),
    [
        ("sliders", "parallel", {15, 16}, False),
        ("sliders_with_parallel_bars", "parallel", {15, 16}, True),
        ("sliders_with_parallel_equal_bars", "parallel", {15, 20}, True),
        ("knee_straight", "collinear", {5, 6}, True),
        ("knee_bent", "collinear", {5, 6}, False),
    ],
)
def test_the_special_position(name, condition, bars, active):
    first = diagnose(CASES[name].sketch).special_positions[0]
    assert (first.condition, first.active) == (condition, active)
    assert bars <= set(first.constraints)


def test_a_bar_of_the_knee_ranges_between_its_two_straight_positions():
    ranges = diagnose(CASES["knee_bent"].sketch, ranges=True).ranges
    (first,) = (each for each in ranges if each.constraint == 5)
    assert (first.low, first.high) == pytest.approx((21 - 20, 21 + 20))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("shaft_with_a_flat", "Replace Symmetric (4) by Horizontal"),
        ("equal_sides_and_a_free_height", "Delete Equal (9)"),
        ("two_separate_redundancies", "Delete Vertical (3). Make Angle (6) a reference"),
        ("tangent_and_coincident", "Replace Tangent (1) and Coincident (2) by endpoint tangency"),
        ("zero_distance", "Replace Distance (3) by Coincident"),
        ("two_heights_that_differ", "Make Distance (10) a reference of 16 mm"),
    ],
)
def test_the_repair(name, text):
    assert diagnose(CASES[name].sketch).repair.text == text
