"""Each kind of fault is found and told once, and judged by what uses the sketch."""

import math
import subprocess
import sys
from dataclasses import replace

import pytest

from freecad_rigidity import diagnose, read
from freecad_rigidity.core.sketch.geometry import BSpline, Circle, Ellipse, Line, Unknown
from freecad_rigidity.core.sketch.uses import Use
from freecad_rigidity.core.sketch.versions import Version
from tests.builder import Builder
from tests.harness.freecad import PROJECT
from tests.profile.outlines import CURVES, PAD, bezier, drawn, kinds, padded, ring

Y_AXIS = (0.0, 0.0), (0.0, 1.0)
REVOLUTION = Use("Revolution", "Revolution", "revolution", axis=Y_AXIS)

_FIT = "Its profile is closed, and fit to pad."


def plate():
    builder = Builder()
    builder.rectangle(0, 0, 40, 20)
    return builder


def only_fault(sketch):
    (fault,) = diagnose(sketch).profile
    return fault


def test_a_loop_of_every_kind_of_curve_is_sound():
    assert kinds(padded(ring(CURVES))) == []


@pytest.mark.parametrize("geo", range(len(CURVES)))
@pytest.mark.parametrize("width", [2e-7, 1e-3, 0.5])
def test_a_gap_names_both_ends_and_their_distance(geo, width):
    sketch = padded(ring(CURVES, open_at=geo, width=width))
    fault = only_fault(sketch)
    assert (fault.kind, fault.alarm, fault.features) == ("gap", True, ("Pad",))
    assert {sketch.ref_of(name).geo for name in fault.elements} == {geo, (geo + 1) % 6}
    assert f"{width:.7f}".rstrip("0") + " mm" in fault.text


@pytest.mark.parametrize("radius", [0.1, 10, 1e4])
def test_the_tolerance_is_freecads_at_any_size(radius):
    for width, kind in ((0.9e-7, "unjoined"), (1.1e-7, "gap")):
        assert kinds(padded(ring(["line"] * 4, radius=radius, open_at=1, width=width))) == [kind]


def test_a_stray_line_is_one_fault_and_names_the_nearest_end():
    builder = plate()
    builder.line((43, 24), (60, 24))
    assert only_fault(padded(builder)).text == (
        "Edge5 is open at both ends. The end nearest to Vertex9 is Vertex4 of Edge2, 5 mm away."
    )


@pytest.mark.parametrize("geo", range(len(CURVES)))
def test_a_duplicate_is_no_branch(geo):
    builder = ring(CURVES)
    builder.element(builder.geometry[geo])
    assert only_fault(padded(builder)).text == f"Edge7 repeats Edge{geo + 1}."


PERIODIC = BSpline(
    ((0, 0), (9, 0), (9, 9), (0, 9)), (1.0,) * 4, (0.0, 1.0, 2.0, 3.0, 4.0), (1,) * 5, 3, True
)


@pytest.mark.parametrize("closed", [Circle((0, 0), 5), Ellipse((0, 0), 5, 2, 1), PERIODIC])
def test_a_closed_curve_is_sound_once_and_a_duplicate_twice(closed):
    assert kinds(padded(drawn(closed))) == []
    assert kinds(padded(drawn(closed, closed))) == ["duplicate"]


def test_a_loose_line_drawn_twice_closes_on_itself():
    builder = plate()
    builder.path((50, 0), (60, 0), closed=True)
    (repair,) = only_fault(padded(builder)).repairs
    assert repair.make_construction == (4, 5)


def test_an_overlap_says_how_long_it_is():
    builder = plate()
    builder.line((10, 0), (25, 0))
    assert only_fault(padded(builder)).text == "Edge1 and Edge5 lie on each other for 15 mm."
    on_circle = drawn(Circle((0, 0), 5), Circle((0, 0), 5, (-1, 1)))
    assert only_fault(padded(on_circle)).text == "Edge1 and Edge2 lie on each other for 10 mm."


@pytest.mark.parametrize(("start", "words"), [((40, 20), "meet"), ((40, 10), "in the middle")])
def test_a_spur_is_one_branch(start, words):
    builder = plate()
    builder.line(start, (50, 30))
    fault = only_fault(padded(builder))
    assert (fault.kind, fault.at) == ("branch", start)
    assert words in fault.text


@pytest.mark.parametrize(
    ("other", "verbs"),
    [
        (Circle((8, 0), 5), ["crosses"] * 2),
        (Circle((8, 0), 3), ["touches"]),
        (Circle((0, 2), 3), ["touches"]),
        (Circle((8 + 1e-6, 0), 3), []),
        (Ellipse((0, 0), 8, 2, 0.3), ["crosses"] * 4),
        (Ellipse((0, 0), 5, 2, 0.3), ["touches"] * 2),
        (Ellipse((0, 0), 5 - 1e-6, 2, 0.3), []),
    ],
)
def test_loops_cross_or_touch(other, verbs):
    faults = diagnose(padded(drawn(Circle((0, 0), 5), other))).profile
    assert [fault.text for fault in faults] == [f"Edge1 {verb} Edge2." for verb in verbs]


def test_a_spline_crosses_itself():
    builder = drawn(bezier((0, 0), (15, 10), (-5, 10), (10, 0)), Line((10, 0), (0, 0)))
    builder.add("Coincident", 0, 2, 1, 1)
    builder.add("Coincident", 1, 2, 0, 1)
    fault = only_fault(padded(builder))
    assert (fault.text, fault.at[0]) == ("Edge1 crosses itself.", pytest.approx(5))


def test_tangent_joints_and_cusps_are_no_touch():
    builder = drawn(Line((0, 0), (5, 0)), Circle((5, 5), 5, (math.pi, 1.5 * math.pi)))
    builder.line((0, 5), (0, 0))
    builder.add("Tangent", 0, 2, 1, 2)
    builder.add("Tangent", 2, 1, 1, 1)
    builder.add("Coincident", 0, 1, 2, 2)
    assert kinds(padded(builder)) == []


def test_touching_is_an_alarm_only_where_it_spoils_the_solid():
    builder = plate()
    builder.circle((20, 5), 5)
    assert not only_fault(padded(builder)).alarm
    assert only_fault(padded(builder, version=Version(0, 20))).features == ("Pad",)
    assert only_fault(padded(builder, replace(PAD, failed=True))).alarm


@pytest.mark.parametrize(("tip", "words"), [((40, 10), "touches"), ((40, 20), "Loops touch")])
def test_a_corner_on_another_loop_touches_it(tip, words):
    builder = plate()
    builder.path(tip, (50, 5), (50, 25), closed=True)
    fault = only_fault(padded(builder))
    assert (fault.kind, fault.at) == ("crossing", tip)
    assert words in fault.text


@pytest.mark.parametrize("length", [0.0, 1e-6, 5e-3])
def test_a_tiny_edge_in_a_loop_breaks_no_feature(length):
    builder = Builder()
    builder.path((0, 0), (40, 0), (40, length), (20, 20), closed=True)
    fault = only_fault(padded(builder))
    assert (fault.kind, fault.elements, fault.alarm, fault.features) == (
        ("tiny", ("Edge2",), True, ())
    )


def test_a_tiny_edge_is_quiet_if_dimensioned_and_none_if_all_are_as_short():
    builder = Builder()
    builder.path((0, 0), (40, 0), (40, 0.005), (20, 20), closed=True)
    builder.add("Distance", 1, 0.005)
    assert not only_fault(padded(builder)).alarm
    assert kinds(padded(ring(["line"] * 6, radius=0.005))) == []


def test_a_loose_tiny_edge_breaks_the_pad_and_is_no_branch():
    builder = plate()
    builder.line((40, 20), (40.001, 20.001))
    fault = only_fault(padded(builder))
    assert (fault.kind, fault.features) == ("tiny", ("Pad",))


def open_corner():
    """A rectangle whose last corner, at the origin, has no constraint."""
    builder = Builder()
    builder.path((0, 0), (40, 0), (40, 20), (0, 20), (0, 0))
    for kind, geo in (("Horizontal", 0), ("Vertical", 1), ("Horizontal", 2), ("Vertical", 3)):
        builder.add(kind, geo)
    builder.add("Coincident", 0, 1, -1, 1)
    return builder


def test_unjoined_ends_name_the_motion_or_the_dimensions_that_part_them():
    builder = open_corner()
    assert only_fault(padded(builder)).text.endswith("Vertex8 can move away in any direction.")
    builder.add("Equal", 0, 2)
    assert only_fault(padded(builder)).text.endswith("Vertex8 can slide away vertically.")
    heights = builder.add("Distance", 1, 20.0), builder.add("Distance", 3, 20.0)
    builder.add("Distance", 0, 40.0)
    fault = only_fault(padded(builder))
    assert (fault.kind, fault.constraints, fault.features) == ("unjoined", heights, ())


@pytest.mark.parametrize(
    "holding",
    [
        [("Equal", 0, 2), ("Equal", 1, 3)],
        [("Coincident", 3, 2, -1, 1)],
        [("PointOnObject", 3, 2, -1), ("PointOnObject", 3, 2, -2)],
        [("DistanceX", 3, 2, 0, 1, 0.0), ("DistanceY", 3, 2, 0, 1, 0.0)],
        [("Block", 3)],
    ],
)
def test_ends_that_other_constraints_hold_together_are_sound(holding):
    builder = open_corner()
    for arguments in (*holding, ("Distance", 0, 40.0), ("Distance", 1, 20.0)):
        builder.add(*arguments)
    assert kinds(padded(builder)) == []


def test_dimensions_that_expressions_keep_in_step_part_nothing():
    builder = open_corner()
    builder.add("Equal", 0, 2)
    for geo in (1, 3):
        builder.add("Distance", geo, 20.0, expression="Sheet.height")
    assert kinds(padded(builder)) == []


def test_hundreds_of_unjoined_ends_are_one_fault():
    fault = only_fault(padded(ring(["line"] * 300, joined=False)))
    assert fault.text.startswith("In 300 places, ends meet but are not joined.")
    assert (len(fault.also_at), len(fault.repairs[0].add)) == (299, 300)


def test_a_revolved_loop_may_lie_on_its_axis_but_not_across_it():
    assert kinds(padded(plate(), REVOLUTION)) == []
    assert kinds(padded(drawn(Circle((6, 0), 5), Circle((-6, 0), 5)), REVOLUTION)) == []
    fault = only_fault(padded(drawn(Ellipse((4, 0), 5, 2, 0)), PAD, REVOLUTION))
    assert (fault.kind, fault.features) == ("crossing", ("Revolution",))
    assert fault.text == "The profile crosses the axis of revolution: Edge1 reaches 1 mm past it."


def test_what_need_not_close_has_no_fault():
    path = Use("Pipe", "Pipe", "pipe", role="path", needs_closed=False)
    builder = ring(CURVES, open_at=0, width=1.0)
    report = diagnose(padded(builder, path))
    assert (report.profile, report.profile_note) == ((), "")
    assert only_fault(padded(builder, path, PAD)).features == ("Pad",)
    crossing = drawn(Circle((0, 0), 5), Circle((3, 0), 5))
    assert kinds(padded(crossing, Use("Hole", "Hole", "hole"))) == []


def test_an_unused_sketch_is_told_quietly_whether_it_would_pad():
    assert diagnose(plate().sketch()).profile_note == _FIT
    report = diagnose(ring(CURVES, open_at=0, width=1.0).sketch())
    assert report.profile_note.startswith("It would not pad. There is a gap of 1 mm")
    assert [(fault.alarm, len(fault.repairs)) for fault in report.profile] == [(False, 1)]
    apart = drawn(Circle((0, 0), 5), Circle((20, 0), 5)).sketch()
    assert "separate loops" in diagnose(apart).profile_note
    assert diagnose(replace(apart, version=Version(1, 1))).profile_note == _FIT


def test_only_defining_external_edges_belong_to_the_profile():
    builder = Builder()
    first, last = builder.path((0, 0), (5, 8), (10, 0))
    base = builder.fixed(Line((0, 0), (10, 0)))
    builder.add("Coincident", first, 1, base, 1)
    assert kinds(padded(builder)) == ["gap"]
    assert kinds(padded(builder, defining=(base,))) == ["unjoined"]
    builder.add("Coincident", last, 2, base, 2)
    assert kinds(padded(builder, defining=(base,))) == []


def test_a_conflicting_sketch_is_judged_as_drawn():
    builder = ring(["line"] * 4, open_at=2, width=0.01)
    builder.add("Distance", 0, 5.0)
    builder.add("Distance", 0, 6.0)
    report = diagnose(padded(builder))
    assert (report.status, [fault.kind for fault in report.profile]) == ("conflicting", ["gap"])


def test_an_unsolved_drawing_is_judged_as_solved():
    builder = ring(["line"] * 4, open_at=2, width=0.5)
    builder.add("Coincident", 2, 2, 3, 1)
    assert kinds(padded(builder)) == []


def test_beside_an_unknown_edge_no_end_is_called_open():
    builder = plate()
    builder.geometry[3] = Unknown("a new kind")
    builder.element(builder.geometry[0])
    report = diagnose(padded(builder))
    assert (report.status, [each.kind for each in report.profile]) == ("incomplete", ["duplicate"])


@pytest.mark.parametrize(
    ("name", "expected", "words"),
    [
        ("gap", ["gap"], "a gap of 0.01 mm"),
        ("duplicate_edge", ["duplicate"], "Edge5 repeats Edge1"),
        ("tab_on_untrimmed_circle", ["branch"] * 2, "in the middle of Edge1"),
        ("imported_outline", ["gap"] * 5, "a gap of 0.002"),
        ("bow_tie", ["crossing"], "Edge2 crosses Edge4"),
    ],
)
def test_the_rebuilt_bug_reports(shared, name, expected, words):
    (sketch,) = read(shared / f"reports/{name}.FCStd")
    faults = diagnose(sketch).profile
    assert [fault.kind for fault in faults] == expected
    assert all(words in fault.text and fault.alarm and fault.repairs for fault in faults)


def test_a_usual_profile_needs_no_scipy():
    script = """
import sys
from tests.profile.outlines import kinds, padded, ring
assert kinds(padded(ring(["line", "arc", "ellipse"] * 2, open_at=0, width=0.01))) == ["gap"]
assert "scipy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], cwd=PROJECT, check=True)
