"""Conflicts that an input causes, and dimensions that drift."""

from dataclasses import replace

import pytest

from freecad_rigidity import diagnose, read
from freecad_rigidity.core.diagnosis import Repair, may_blame_formulas, repaired
from tests.parameters import documents as d


def _first(folder, *objects):
    sketch = read(d.save(folder, *objects))[0]
    return sketch, diagnose(sketch)


@pytest.mark.parametrize(
    ("builder", "cells", "limit", "repair"),
    [
        (d.triangle("Sheet.x", 90.0), {"x": "90"}, "is 90, but must be below 70", "x to 50"),
        (d.triangle("Sheet.x", 4.0), {"x": "=4 mm"}, "must be above 10 mm", "x to 50 mm"),
        (d.triangle("Sheet.x ^ 2 * 2", 98.0), {"x": "7"}, "must be below 5.916", "x to 5"),
        (d.s_bend("Sheet.x", -6.0), {"x": "-6"}, "is -6, but must be above 0", "x to 6"),
        (
            d.plate("Sheet.gap", -4.0, drawn=12),
            {"x": "30", "u": "34", "gap": "=x - u"},
            "Sheet.u is 34, but must be below 30",
            "x to 46",
        ),
        (d.disc("Sheet.x", 0.0), {"x": "0"}, "is 0, but must be above 0", "x to 0.25"),
    ],
)
def test_the_cell_and_its_limit_are_named_and_setting_it_comes_first(
    tmp_path, builder, cells, limit, repair
):
    sketch, report = _first(tmp_path, d.sketch("Sketch", builder), d.sheet(**cells))
    (conflict,) = report.dependencies
    assert limit in conflict.explanation
    assert conflict.repairs[0].text == f"Set Sheet.{repair}"
    assert report.repair == conflict.repairs[0]
    assert diagnose(repaired(sketch, report.repair)).status == "fully-constrained"


def test_it_says_which_other_sketches_change(tmp_path):
    _, report = _first(
        tmp_path,
        d.sketch("Brace", d.triangle("Sheet.x", 90.0)),
        d.sketch("Window", d.plate("Sheet.x - 18", 72.0)),
        d.sheet(x="90"),
    )
    assert report.repair.text == "Set Sheet.x to 50, which also changes Window"
    assert report.repair.moves == 0


def test_no_value_is_offered_that_collapses_another_sketch(tmp_path):
    _, report = _first(
        tmp_path,
        d.sketch("Brace", d.triangle("Sheet.x", 80.0)),
        d.sketch("Window", d.plate("Sheet.x - 55", 25.0)),
        d.sheet(x="80"),
    )
    assert 55 < report.repair.set_parameter.value < 70


def test_an_input_that_the_drawing_meets_is_not_blamed(tmp_path):
    b = d.plate("Sheet.x", 32.0)
    b.add("Distance", 0, 1, 1, 2, 50.0)
    _, report = _first(tmp_path, d.sketch("Sketch", b), d.sheet(x="32"))
    (conflict,) = report.dependencies
    assert "must be" not in conflict.explanation and report.repair.set_parameter is None


def test_a_value_that_would_only_make_it_a_redundancy_is_not_offered(tmp_path):
    b = d.plate("Sheet.x", 40.0, drawn=32)
    b.add("Distance", 2, 32.0)
    _, report = _first(tmp_path, d.sketch("Sketch", b), d.sheet(x="40"))
    (conflict,) = report.dependencies
    assert conflict.repairs and not any(each.set_parameter for each in conflict.repairs)


def test_the_whole_repair_also_mends_what_else_is_wrong(tmp_path):
    b = d.triangle("Sheet.x", 90.0)
    b.line((50, 0), (60, 0))
    b.add("Horizontal", 3)
    b.add("Horizontal", 3)
    sketch, report = _first(tmp_path, d.sketch("Sketch", b), d.sheet(x="90"))
    assert report.repair.text == "Set Sheet.x to 50. Delete Horizontal (10)"
    assert not diagnose(repaired(sketch, report.repair)).dependencies


def test_a_copy_with_other_numbers_is_not_judged_by_the_old_formulas(tmp_path):
    sketch, _ = _first(tmp_path, d.sketch("Sketch", d.triangle("Sheet.x", 90.0)), d.sheet(x="90"))
    (conflict,) = diagnose(repaired(sketch, Repair("", remove=(5,)))).dependencies
    assert not any(each.set_parameter for each in conflict.repairs)


def test_a_whole_number_stays_whole(tmp_path):
    objects = d.sketch("S", d.triangle("VarSet.N * 15", 90.0)), d.var_set(N=("Integer", 6))
    assert _first(tmp_path, *objects)[1].repair.set_parameter.value == 3


@pytest.mark.parametrize("expression", ["href(.Constraints.slope) * 0.8", "Sheet.rise"])
def test_a_dimension_that_reads_its_own_reference_drifts(tmp_path, expression):
    cells = d.sheet(rise="=hiddenref(Sketch.Constraints.slope) * 0.8")
    _, report = _first(tmp_path, d.sketch("Sketch", d.ramp(expression)), cells)
    (flaw,) = report.flaws
    assert (flaw.constraints, flaw.left_out, report.status) == ((8, 9), False, "fully-constrained")
    assert flaw.text.endswith("drifts with each recompute: 16 mm, 27.2 mm, 32.4 mm.")


def test_a_reference_that_the_dimension_does_not_move_is_harmless(tmp_path):
    builder = d.ramp("href(.Constraints.slope) - 14 mm", reference=0)
    assert _first(tmp_path, d.sketch("Sketch", builder))[1].flaws == ()


def test_an_angle_is_set_to_no_value_that_was_meant_for_a_length(corpus):
    report = diagnose(corpus.sketches["heroineworshiper+utils/mansion2.FCStd", "Sketch008"])
    settings = [each.set_parameter for each in report.dependencies[0].repairs]
    (angle,) = (each for each in settings if each and each.name.endswith("roof_angle"))
    assert angle.value == pytest.approx(-30)


@pytest.mark.parametrize(
    ("builder", "cell", "is_suspect"),
    [
        (d.triangle("Sheet.x", 50.0), "50", False),
        (d.triangle("Sheet.x", 90.0), "90", True),
        (d.s_bend("Sheet.x", -6.0), "-6", True),
        (d.disc("Sheet.x", 0.0), "0", True),
    ],
)
def test_formulas_are_asked_for_just_where_they_change_the_report(
    tmp_path, builder, cell, is_suspect
):
    sketch, report = _first(tmp_path, d.sketch("Sketch", builder), d.sheet(x=cell))
    bare = replace(sketch, formulas=None)
    assert may_blame_formulas(bare) == is_suspect == (diagnose(bare) != report)
