"""The range of an input over all its sketches, against values that are worked out by hand."""

import json
import math
import subprocess
import sys

import pytest

from freecad_rigidity import read
from freecad_rigidity.cli import main
from freecad_rigidity.core.diagnosis import parameter_ranges
from freecad_rigidity.core.sketch.geometry import Line
from tests.builder import Builder
from tests.harness.freecad import PROJECT
from tests.parameters import documents as d


def _two_sketches():
    return (
        d.sheet(reach="=50 mm", wall="=9 mm", inner="=reach - 2 * wall", unused="3"),
        d.sketch("Brace", d.triangle("Sheet.reach")),
        d.sketch("Window", d.plate("Sheet.inner")),
    )


def _ends(parameter):
    ends = parameter.low, parameter.high
    return tuple(None if each is None else pytest.approx(each, rel=1e-5) for each in ends)


def test_one_cell_drives_two_sketches(tmp_path):
    found = d.ranges(tmp_path, *_two_sketches())
    assert list(found) == ["Sheet.reach", "Sheet.wall"]
    reach, wall = found.values()
    assert (reach.value, reach.unit, reach.sketches) == (50, "mm", ("Brace", "Window"))
    assert _ends(reach) == (18, 70)
    assert (reach.low_sketch, reach.low_condition) == ("Window", "collapse")
    assert (reach.high_sketch, reach.high_condition) == ("Brace", "collinear")
    assert _ends(wall) == (None, 25)
    assert "must stay below 25 mm (in Window, Edge1 shrinks to nothing)" in wall.text


def test_dimensions_move_together(tmp_path):
    """Alone, the third side could go from 10 to 70. With the second it goes on to 150."""
    both = d.changed(d.triangle("Sheet.side"), 7, expression="Sheet.side * 0.8")
    (side,) = d.ranges(tmp_path, d.sheet(side="50"), d.sketch("Sketch", both)).values()
    assert _ends(side) == (30 / 1.8, 150)
    assert (side.low_condition, side.high_condition) == ("collinear", "collinear")


def test_a_scale_of_the_whole_sketch_never_locks_it(tmp_path):
    b = d.changed(d.triangle("Sheet.k * 50"), 7, expression="Sheet.k * 40")
    d.changed(b, 6, expression="Sheet.k * 30")
    (scale,) = d.ranges(tmp_path, d.sheet(k="1"), d.sketch("Sketch", b)).values()
    assert _ends(scale) == (0, None)


def test_an_angle_moves_with_a_length(tmp_path):
    """The base is 30 and the angle at its start t, so the far side must be at least 30 sin t."""
    b = Builder()
    top = (30 * math.cos(math.radians(30)) + math.sqrt(20**2 - 15**2)) * complex(3**0.5 / 2, 0.5)
    b.path((0, 0), (30, 0), (top.real, top.imag), closed=True)
    b.add("Coincident", 0, 1, -1, 1)
    b.add("Horizontal", 0)
    b.add("Distance", 0, 30.0)
    b.add("Angle", 2, math.radians(-150), expression="Sheet.x - 180")
    b.add("Distance", 1, 20.0, expression="50 - Sheet.x")
    (t,) = d.ranges(tmp_path, d.sheet(x="30"), d.sketch("Sketch", b)).values()
    assert 30 * math.sin(math.radians(t.high)) == pytest.approx(50 - t.high, rel=1e-5)


@pytest.mark.parametrize(
    ("expression", "value", "ends", "conditions"),
    [
        ("Sheet.x ^ 2 * 2", 5, (5**0.5, 35**0.5), ("collinear", "collinear")),
        ("100 / Sheet.x", 2, (100 / 70, 10), ("collinear", "collinear")),
        ("100 * sin(Sheet.x)", 30, (5.739170, 44.427004), ("collinear", "collinear")),
        ("Sheet.x > 8 ? 90 : 10 * Sheet.x", 5, (1, 7), ("collinear", "collinear")),
        ("Sheet.x > 6 ? 90 : 10 * Sheet.x", 5, (1, 6), ("collinear", "collinear")),
        ("min(10 * Sheet.x; 60)", 5, (1, None), ("collinear", None)),
        ("48 + sqrt(Sheet.x)", 4, (0, 484), ("undefined", "collinear")),
        ("25 * round(Sheet.x)", 2, (0.5, 2.5), ("collinear", "collinear")),
        ("50 + Sheet.x - Sheet.x", 2, (None, None), (None, None)),
    ],
)
def test_expressions_that_are_not_linear(tmp_path, expression, value, ends, conditions):
    objects = d.sheet(x=str(value)), d.sketch("Sketch", d.triangle(expression))
    (t,) = d.ranges(tmp_path, *objects).values()
    assert _ends(t) == ends
    assert (t.low_condition, t.high_condition) == conditions


@pytest.mark.parametrize(
    ("expression", "value", "ends"),
    [
        ("10 * VarSet.n", 5, (2, 6)),
        ("12.5 * VarSet.n", 4, (1, 5)),
        ("200 / VarSet.n", 4, (3, 19)),
        ("VarSet.n > 6 ? 90 : 10 * VarSet.n", 5, (2, 6)),
        ("VarSet.n >= 6 ? 90 : 10 * VarSet.n", 5, (2, 5)),
        ("40 + 10 * sqrt(VarSet.n)", 1, (0, 8)),
    ],
)
def test_an_integers_limits_are_the_last_integers_that_hold(tmp_path, expression, value, ends):
    objects = d.var_set(n=("Integer", value)), d.sketch("Sketch", d.triangle(expression))
    (n,) = d.ranges(tmp_path, *objects).values()
    assert (n.low, n.high) == ends
    assert f"can go from {ends[0]} (beyond that, in Sketch, " in n.text


def test_an_integer_that_divides_can_go_down_to_one(tmp_path):
    objects = d.var_set(n=("Integer", 4)), d.sketch("Hole", d.disc("20 mm / VarSet.n"))
    (n,) = d.ranges(tmp_path, *objects).values()
    assert n.text.startswith("VarSet.n is 4 and can go down to 1 (beyond that, in Hole, ")


@pytest.mark.parametrize(
    ("expression", "has_limit"),
    [("45 + 10 * sin(VarSet.a)", False), ("44.5 + 10 * sin(VarSet.a) + VarSet.a / 60 deg", True)],
)
def test_an_angle_has_no_limit_if_each_turn_is_like_the_first(tmp_path, expression, has_limit):
    objects = d.var_set(a=("Angle", 30)), d.sketch("Sketch", d.triangle(expression))
    (a,) = d.ranges(tmp_path, *objects).values()
    assert (a.low is not None, a.high is not None) == (has_limit, has_limit)


def test_a_hole_leaves_its_outline(tmp_path):
    b = d.plate("Sheet.width")
    hole = b.circle((20, 6), 3)
    b.pin(hole, 3, (20.0, 6.0))
    b.add("Radius", hole, 3.0, expression="Sheet.width / 16 + 1")
    (width,) = d.ranges(tmp_path, d.sheet(width="32"), d.sketch("Sketch", b)).values()
    assert _ends(width) == (22.4, 80)
    assert (width.low_condition, width.high_condition) == ("breakout", "breakout")


def test_a_jump_that_flips_a_sketch_is_warned_of(tmp_path):
    """The right side of a cabinet, 18 mm thick, is placed by its inner corner."""
    b = Builder()
    b.rectangle(182, 0, 18, 300)
    b.add("PointOnObject", 0, 1, -1)
    b.add("Distance", 0, 18.0)
    b.add("Distance", 1, 300.0)
    b.add("DistanceX", 0, 1, 182.0, expression="Sheet.width - 18")
    (width,) = d.ranges(tmp_path, d.sheet(width="200"), d.sketch("Side", b)).values()
    assert (width.low, width.high) == (None, None)
    assert 218 < width.flips_above < 240
    assert "small steps meet no limit." in width.text
    assert f"A jump above about {width.flips_above:.0f} flips Side." in width.text


def test_properties_and_dimensions_are_inputs_too(tmp_path):
    master = d.changed(d.plate("VarSet.Width + 2 mm"), 10, name="height")
    found = d.ranges(
        tmp_path,
        d.var_set(Width=("Length", 30)),
        d.sketch("Master", master),
        d.sketch("Brace", d.triangle("Master.Constraints.height * 5 - 10 mm")),
    )
    assert list(found) == ["VarSet.Width", "Master.Constraints.height"]
    # FreeCAD refuses a negative length before the plate would collapse.
    assert _ends(found["VarSet.Width"]) == (0, None)
    assert _ends(found["Master.Constraints.height"]) == (4, 16)


def test_names_are_internal_and_texts_use_labels(tmp_path):
    objects = d.sheet("My sizes", x="50"), d.sketch("Sketch", d.triangle("<<My sizes>>.A1"))
    (t,) = d.ranges(tmp_path, *objects).values()
    assert (t.name, t.label) == ("Sheet.x", "My sizes.x")
    assert t.text.startswith("My sizes.x is 50 and can go from 10 (in Sketch, ")


def test_a_value_beyond_its_range_still_gets_the_range(tmp_path):
    objects = d.sheet(x="90"), d.sketch("Sketch", d.triangle("Sheet.x", 90.0))
    (t,) = d.ranges(tmp_path, *objects).values()
    assert _ends(t) == (10, 70)
    assert "is 90, but must be below 70" in t.text


def _from_an_edge():
    """A line from a wall at x = 32 back to x = width - 10, which would collapse at a fixed wall."""
    b = Builder()
    wall = b.fixed(Line((32, 0), (32, 12)))
    b.line((22, 0), (32, 0))
    b.add("Coincident", 0, 2, wall, 1)
    b.add("Horizontal", 0)
    b.add("DistanceX", 0, 1, 22.0, expression="Sheet.width - 10")
    return b


@pytest.mark.parametrize("moves", [True, False])
def test_geometry_that_passes_through_a_solid_is_named_and_sets_no_false_limit(tmp_path, moves):
    (width,) = d.ranges(
        tmp_path,
        d.sheet(width="32"),
        d.sketch("Base", d.plate("Sheet.width")),
        d.solid("Pad", "Base" if moves else "Sheet"),
        d.sketch("Slot", _from_an_edge(), takes_from="Pad"),
    ).values()
    gap = "the external geometry of Slot, which comes through Pad"
    assert width.unfollowed == (gap,) * moves
    assert (gap in width.text) == moves
    assert _ends(width) == (0, None if moves else 42)


def test_a_dimension_that_reads_a_reference_is_named(tmp_path):
    (t,) = d.ranges(
        tmp_path,
        d.sheet(x="16"),
        d.sketch("Ramp", d.ramp("Sheet.x")),
        d.sketch("Brace", d.triangle("Ramp.Constraints.slope + Sheet.x * 1 mm")),
    ).values()
    assert t.unfollowed == ("the dimensions of Brace that read Ramp.Constraints.slope",)
    assert _ends(t) == (0, None)


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        ("Sheet.x + Other#Sheet.x", "“Other#Sheet.x” lies in another document"),
        ("Sheet.x + Far.x", "“Far.x” lies in another document"),
        ("Sheet.x + Pad.Shape.Volume", "“Pad.Shape.Volume” is no number that the document stores"),
        ("Sheet.x * vector(1; 2; 3)", "“vector” is not understood without FreeCAD"),
        ("Sheet.x + 1 mm", "the units in its expression do not match"),
        ("Sheet.x + Sheet.a", "depends on itself"),
        ("Sheet.x + 1", "it waits for a recompute"),
    ],
)
def test_what_cannot_be_followed_is_named_and_has_no_range(tmp_path, expression, cause):
    objects = d.sheet(x="50", a="=b", b="=a"), d.link("Far", "other.FCStd", "Sheet"), d.solid("Pad")
    path = d.save(tmp_path, *objects, d.sketch("Sketch", d.triangle(expression)))
    report = parameter_ranges(read(path))
    (t,) = report.parameters
    assert (t.low, t.high, t.low_condition) == (50, 50, "unknown")
    assert cause in t.text
    assert [cause in note for note in report.notes] == [True]


def test_a_link_within_the_document_is_followed(tmp_path):
    objects = d.sheet(x="50"), d.link("Near", "", "Sheet"), d.sketch("S", d.triangle("Near.x"))
    assert _ends(d.ranges(tmp_path, *objects)["Sheet.x"]) == (10, 70)


def test_progress_rises_and_may_cancel(tmp_path):
    sketches = read(d.save(tmp_path, *_two_sketches()))
    shares = []
    parameter_ranges(sketches, progress=shares.append)
    assert shares == sorted(shares) and len(set(shares)) > 2 and shares[-1] == 1

    def cancel(_share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        parameter_ranges(sketches, progress=cancel)


@pytest.mark.slow
def test_the_json_the_text_and_the_page(tmp_path, capsys):
    path = str(d.save(tmp_path, *_two_sketches()))

    def parameters(*flags):
        assert main(["check", "--json", *flags, path]) == 0
        return json.loads(capsys.readouterr().out)["documents"][0]["parameters"]

    assert parameters() == []
    reach = parameters("--ranges")[0]
    assert [reach[key] for key in ("name", "value", "low", "high")] == ["Sheet.reach", 50, 18, 70]
    assert parameters("--ranges", "--sketch", "Brace") == [reach]
    page = tmp_path / "page.html"
    assert main(["check", "--ranges", "--html", str(page), path]) == 0
    assert "Parameter: Sheet.reach is 50" in capsys.readouterr().out
    assert f"</b> {reach['text']}</p>" in page.read_text(encoding="utf-8")


def test_reading_formulas_loads_no_numpy(tmp_path):
    code = (
        "import sys, freecad_rigidity as r;"
        "assert r.read(sys.argv[1])[0].formulas and 'numpy' not in sys.modules"
    )
    path = d.save(tmp_path, *_two_sketches())
    assert subprocess.run([sys.executable, "-c", code, path], cwd=PROJECT).returncode == 0
