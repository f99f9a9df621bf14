"""The first repair of a fault leaves a sound profile, and keeps what the design says."""

import cmath
import math
from dataclasses import replace

import pytest

from freecad_rigidity import RepairError, diagnose
from freecad_rigidity.core.diagnosis import Repair, repaired
from freecad_rigidity.core.diagnosis.report import MovedEnd, Trim
from freecad_rigidity.core.sketch.curves import as_vec, curve_of
from freecad_rigidity.core.sketch.geometry import Circle, Ellipse, Line
from freecad_rigidity.core.sketch.model import Kind
from freecad_rigidity.core.sketch.reshaping import part_between
from freecad_rigidity.core.sketch.uses import Use
from tests.builder import Builder
from tests.profile.outlines import CURVES, drawn, mended, padded, ring
from tests.profile.test_finding import PERIODIC, REVOLUTION, open_corner, plate

EACH_CURVE = pytest.mark.parametrize("geo", range(len(CURVES)))


def first_repair(sketch):
    """The repair, and the sound sketch that it makes."""
    repair = diagnose(sketch).profile[0].repairs[0]
    return repair, mended(sketch, repair)


@pytest.mark.parametrize("kind", CURVES)
def test_a_gap_is_closed_by_moving_no_farther_than_its_width(kind):
    repair, _ = first_repair(padded(ring([kind] * 5, open_at=1, width=0.01)))
    assert [each[0] for each in repair.add] == ["Coincident"]
    assert repair.moves == pytest.approx(0.01)
    assert repair.text.endswith("Nothing moves more than 0.01 mm")


def test_a_missing_edge_is_drawn():
    builder = Builder()
    builder.path((0, 0), (40, 0), (40, 20), (0, 20))
    repair, after = first_repair(padded(builder))
    assert (repair.text, len(after.geometry)) == ("Draw a line from Vertex1 to Vertex6", 4)


def test_ends_that_expressions_hold_level_get_only_the_other_half_of_a_joint():
    builder = Builder()
    builder.path((0, 5), (40, 0), (20, 30), (0.01, 5))
    builder.add("DistanceY", 0, 1, 5.0)
    builder.add("DistanceY", 2, 2, 5.0)
    builder.constraints[-2:] = [replace(each, expression="h") for each in builder.constraints[-2:]]
    repair = diagnose(padded(builder)).profile[0].repairs[0]
    assert ([each[0] for each in repair.add], repair.remove) == (["Vertical"], ())
    assert diagnose(repaired(padded(builder), repair)).dependencies == ()


def test_an_arc_that_all_but_closes_becomes_a_circle():
    _, after = first_repair(padded(drawn(Circle((1, 2), 5, (0.0, math.tau - 1e-3)))))
    assert after.geometry == (Circle((1, 2), 5),)


def test_a_gap_between_blocked_edges_needs_no_constraint():
    builder = ring(["line"] * 4, open_at=1, width=0.01, joined=False)
    for geo in range(4):
        builder.add("Block", geo)
    repair, _ = first_repair(padded(builder))
    assert (repair.add, len(repair.move_ends)) == ((), 1)


def test_closing_a_gap_opens_no_other_corner():
    builder = Builder()
    for start, end in (((0, 0), (40, 0)), ((40, 0), (40, 20)), ((40, 20), (0, 20))):
        builder.line(start, end)
    builder.line((0.01, 20.01), (0.01, 0.01))
    for kind, geo in (("Horizontal", 0), ("Vertical", 1), ("Horizontal", 2), ("Vertical", 3)):
        builder.add(kind, geo)
    sketch = padded(builder)
    after = repaired(sketch, diagnose(sketch).close_gaps)
    assert {fault.kind for fault in diagnose(after).profile} <= {"unjoined"}


def test_one_repair_closes_every_gap_of_an_imported_outline():
    corners = [cmath.rect(50 + 3 * (i % 2), math.tau * i / 200) for i in range(201)]
    lines = (
        Line(as_vec(corners[i]), as_vec(corners[i + 1] + cmath.rect(1e-5 * (i + 1), i)))
        for i in range(200)
    )
    sketch = padded(drawn(*lines))
    report = diagnose(sketch)
    assert [fault.kind for fault in report.profile] == ["gap"] * 8
    assert report.profile[-1].text.startswith("The outline is open in 193 more places.")
    assert report.close_gaps.text == "Close all 200 gaps. Nothing moves more than 0.002 mm"
    assert report.profile[0].repairs[0] is report.close_gaps
    mended(sketch, report.close_gaps)


def test_joining_gives_up_the_dimension_that_would_part_the_ends():
    builder = open_corner()
    builder.add("Distance", 0, 40.0)
    builder.add("Distance", 1, 20.0, name="height")
    twin = builder.add("Distance", 3, 20.0)
    repair, _ = first_repair(padded(builder))
    assert (repair.make_reference, repair.remove, repair.moves) == ((twin,), (), 0)


def test_joining_replaces_what_did_half_of_it():
    builder = open_corner()
    half = builder.add("PointOnObject", 3, 2, 0)
    repair, _ = first_repair(padded(builder))
    assert (repair.remove, repair.text) == ((half,), "Join Vertex1 and Vertex8")


def test_joining_tangent_edges_makes_an_endpoint_tangency():
    builder = drawn(Line((0, 0), (5, 0)), Circle((5, 5), 5, (-math.pi / 2, math.pi / 2)))
    builder.line((5, 10), (0, 0))
    builder.add("Coincident", 1, 2, 2, 1)
    builder.add("Coincident", 2, 2, 0, 1)
    tangent = builder.add("Tangent", 0, 1)
    repair, _ = first_repair(padded(builder))
    assert (repair.remove, repair.add) == ((tangent,), (("Tangent", 0, 2, 1, 1),))


@EACH_CURVE
def test_a_duplicate_is_deleted(geo):
    builder = ring(CURVES)
    sound = padded(builder)
    builder.element(builder.geometry[geo])
    assert first_repair(padded(builder))[1] == sound


def test_the_constraints_of_a_deleted_duplicate_keep_their_effect_and_names():
    builder = Builder()
    builder.path((0, 0), (30, 40), (0, 40), closed=True)
    copy = builder.line((30, 40), (0, 0))
    builder.add("Coincident", copy, 2, 0, 1)
    builder.add("Coincident", copy, 1, 1, 1)
    builder.add("Coincident", copy, 2, -1, 1)
    builder.add("Distance", copy, 50.0, name="slope", expression="Sheet.slope", referenced=True)
    builder.add("Angle", copy, math.atan2(-40, -30))
    sketch = padded(builder)
    repair, after = first_repair(sketch)
    assert (repair.delete, repair.moves) == ((copy,), 0)
    assert diagnose(after).dof == diagnose(sketch).dof == 2
    (slope,) = (each for each in after.constraints if each.name == "slope")
    assert (slope.first.geo, slope.expression) == (0, "Sheet.slope")


def test_a_whole_loop_that_is_drawn_twice_goes_at_once():
    builder = plate()
    builder.rectangle(0, 0, 40, 20)
    assert first_repair(padded(builder))[1] == padded(plate())


@EACH_CURVE
def test_an_edge_that_lies_on_part_of_another_leaves_the_profile(geo):
    builder = ring(CURVES)
    whole = builder.geometry[geo]
    curve = curve_of(whole)
    builder.element(part_between(whole, curve, curve.at(0.2), curve.at(0.6)))
    sketch = padded(builder)
    assert [fault.kind for fault in diagnose(sketch).profile] == ["overlap"]
    assert first_repair(sketch)[0].make_construction == (6,)


@EACH_CURVE
def test_a_tab_on_an_untrimmed_edge_cuts_it_in_two(geo):
    builder = ring(CURVES)
    curve = curve_of(builder.geometry[geo])
    feet = curve.at(0.3), curve.at(0.6)
    builder.path(*map(as_vec, (feet[0], 1.5 * feet[0], 1.5 * feet[1], feet[1])))
    repair, after = first_repair(padded(builder))
    assert repair.text == f"Trim Edge{geo + 1}"
    for part in (after.geometry[geo], after.geometry[-1]):
        assert curve.share_of(curve_of(part).at(0.4), 1e-9) is not None


@pytest.mark.parametrize("closed", [Circle((0, 0), 5), Ellipse((0, 0), 5, 3, 1), PERIODIC])
@pytest.mark.parametrize("share", [0.3, 0.97])
def test_a_tab_on_a_closed_curve_leaves_its_longer_part(closed, share):
    curve, builder = curve_of(closed), drawn(closed)
    feet = curve.at(share), curve.at(share + 0.1)
    outward = -2j * (feet[1] - feet[0])
    builder.path(*map(as_vec, (feet[0], feet[0] + outward, feet[1] + outward, feet[1])))
    _, after = first_repair(padded(builder))
    assert 0.8 < curve_of(after.geometry[0]).length / curve.length < 0.95


def test_edges_that_overshoot_their_corner_are_trimmed():
    builder = Builder()
    builder.path((-2, 0), (40, 0), (40, 20), (0, 20), (0, -3))
    length = builder.add("Distance", 0, 42.0)
    sketch = padded(builder)
    (crossing,) = (fault for fault in diagnose(sketch).profile if fault.kind == "crossing")
    assert crossing.repairs[0].text == f"Trim Edge1 and Edge4. This deletes Distance ({length})"
    assert mended(sketch, crossing.repairs[0]).geometry[0] == Line((0, 0), (40, 0))


def test_a_diagonal_becomes_construction():
    builder = plate()
    builder.line((0, 0), (40, 20))
    assert first_repair(padded(builder))[0].text == "Make Edge5 construction geometry"


def test_a_long_line_through_a_small_loop_becomes_construction():
    repair, _ = first_repair(padded(drawn(Circle((0, 0), 1), Line((-50, 0.5), (50, 0.5)))))
    assert repair.make_construction == (1,)


def test_a_shape_with_two_faults_is_not_given_up_first():
    builder = plate()
    builder.path((10, 5), (15, 5), (15, 10), (10, 10), closed=True)
    spurs = builder.line((15, 10), (16, 11)), builder.line((10, 10), (9, 11))
    assert first_repair(padded(builder))[0].make_construction == spurs


def test_the_side_that_two_loops_share_leaves_the_profile():
    builder = plate()
    builder.rectangle(40, 0, 10, 20)
    assert first_repair(padded(builder))[0].make_construction == (1, 7)


def test_crossing_loops_are_trimmed_to_one():
    _, after = first_repair(padded(drawn(Circle((0, 0), 5), Circle((6, 0), 5))))
    assert all(arc.span[1] - arc.span[0] > math.pi for arc in after.geometry)


def test_a_bow_tie_is_uncrossed():
    builder = Builder()
    builder.path((0, 0), (40, 0), (0, 20), (40, 20), closed=True)
    repair, _ = first_repair(padded(builder))
    assert repair.text.startswith("Uncross Edge2 and Edge4")


@pytest.mark.parametrize("length", [0.0, 1e-6, 5e-3])
def test_a_tiny_edge_goes_and_its_neighbours_are_joined(length):
    builder = Builder()
    builder.path((0, 0), (40, 0), (40, length), (20, 20), closed=True)
    builder.pin(1, 1, (40, 0))
    sketch = padded(builder)
    repair, after = first_repair(sketch)
    assert (repair.delete, diagnose(after).dof) == ((1,), 4)


@pytest.mark.parametrize("across", [ring(CURVES, centre=4), drawn(Circle((3, 0), 5))])
def test_a_revolved_profile_is_cut_off_at_its_axis(across):
    repair, after = first_repair(padded(across, REVOLUTION))
    assert repair.text == "Cut the profile off at the axis"
    assert [each.kind for each in after.constraints].count(Kind.PointOnObject) == 2


def test_no_repair_deletes_a_constraint_that_an_expression_reads():
    builder = Builder()
    builder.path((-2, 0), (40, 0), (40, 20), (0, 20), (0, -3))
    length = builder.add("Distance", 0, 42.0, referenced=True)
    repairs = [each for fault in diagnose(padded(builder)).profile for each in fault.repairs]
    assert repairs and all(length not in each.remove for each in repairs)


def test_a_gap_is_closed_beside_a_conflict():
    builder = ring(["line"] * 4, open_at=2, width=0.01)
    builder.add("Distance", 0, math.sqrt(200))
    builder.add("Distance", 0, 6.0)
    sketch = padded(builder)
    report = diagnose(repaired(sketch, diagnose(sketch).profile[0].repairs[0]))
    assert (report.profile, len(report.dependencies)) == ((), 1)


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ({"delete": (9,)}, "no element with the id 9"),
        ({"delete": (0,)}, "a constraint still needs"),
        ({"make_construction": (-3,)}, "no edge with the id -3"),
        ({"move_ends": (MovedEnd(0, 3, (1, 1)),)}, "Edge1 has no end 3"),
        ({"move_ends": (MovedEnd(0, 2, (0, 0)),)}, "would have no length"),
        ({"move_ends": (MovedEnd(0, 2, (math.nan, 0)),)}, "not a place"),
        ({"trim": (Trim(0, (((9, 0), (1, 0)),)),)}, "cannot be trimmed so"),
        ({"add_lines": (((1, 1), (1, 1)),)}, "has no length"),
    ],
)
def test_an_edit_that_does_not_fit_is_refused(edits, words):
    with pytest.raises(RepairError, match=words):
        repaired(padded(plate()), replace(Repair("Mend"), **edits))


def test_a_stray_line_is_mended_among_holes_that_cross():
    builder = drawn(Circle((0, 0), 5), Circle((3, 0), 5), Line((20, 0), (21, 0)))
    repair, _ = first_repair(padded(builder, Use("Hole", "Hole", "hole")))
    assert repair.make_construction == (2,)
