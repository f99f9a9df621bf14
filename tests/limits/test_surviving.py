"""The thorough search for flips, the profile's limits, hardening and repairs that last."""

import math
from dataclasses import replace

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis import repaired
from freecad_rigidity.core.sketch.geometry import Line
from freecad_rigidity.core.sketch.model import Kind
from freecad_rigidity.core.sketch.system import broken_constraints
from tests.builder import Builder
from tests.limits import edited
from tests.limits.moving import ranges_of


def thorough(sketch):
    return diagnose(sketch, ranges=True)


def test_a_coordinate_that_flips_is_warned_of_and_cannot_take_any_value():
    report = thorough(edited.cabinet())
    flip = report.flips[0]
    assert (flip.edited, flip.constraints, flip.elements) == (23, (21,), ("Edge5",))
    assert 176 < flip.beyond < 220
    place = report.ranges[-1]
    assert place.value == 160
    assert (place.low, place.flips_above) == pytest.approx((16, flip.beyond))
    assert "any value" not in place.text and "flips the sketch" in place.text


def test_external_geometry_that_moves_past_a_hole_is_warned_of():
    report = thorough(edited.hole_beside_edge())
    # A program for release 0.1.0 takes ``edited`` in ``flips`` for the number of a constraint.
    (flip,), () = report.external_flips, report.flips
    assert (flip.edited, flip.moved, flip.constraints) == (0, "ExternalEdge1", (3,))
    assert flip.beyond == pytest.approx(5, rel=0.05) and "to the left" in flip.text


def test_an_angle_that_flips_is_warned_of_in_degrees():
    b = Builder()
    arm = b.line((0.0, 0.0), edited.polar(4.0, 1.0))
    x, y = edited.polar(4.0, 1.0)
    lip = b.line((x, y), (x + 0.2, y))
    b.add("Coincident", arm, 1, -1, 1)
    b.add("Coincident", arm, 2, lip, 1)
    b.add("Distance", arm, 4.0)
    b.add("Horizontal", lip)
    length = b.add("Distance", lip, 0.2)
    angle = b.add("Angle", arm, 1.0)
    (flip,) = (each for each in thorough(b.sketch()).flips if each.edited == angle)
    assert flip.constraints == (length,) and -45 < flip.beyond < -30
    assert f"below about {flip.beyond:.0f}°" in flip.text


def plate(*, is_hole_placed=True):
    b = Builder()
    sides = b.rectangle(0.0, 0.0, 60.0, 40.0)
    b.add("Coincident", sides[0], 1, -1, 1)
    hole = b.circle((20.0, 15.0), 4.0)
    numbers = [b.add("DistanceX", sides[0], 60.0), b.add("Radius", hole, 4.0)]
    b.add("DistanceY", sides[1], 40.0)
    if is_hole_placed:
        b.pin(hole, 3, (20.0, 15.0))
    return b, numbers


def test_a_range_ends_where_a_hole_reaches_its_outline():
    b, (width, radius) = plate()
    found = ranges_of(b.sketch())
    across = found[len(b.constraints) - 1]
    assert (found[width].low, found[radius].high) == pytest.approx((24, 15))
    assert (across.low, across.high) == pytest.approx((4, 56))
    assert across.low_condition == across.high_condition == "breakout"
    assert "Edge5 reaches Edge2 and the hole leaves its outline" in found[width].text


def test_a_free_hole_and_a_construction_circle_end_no_range():
    b, (width, _) = plate(is_hole_placed=False)
    assert ranges_of(b.sketch())[width].low == 0
    b, (width, _) = plate()
    b.geometry[-1] = replace(b.geometry[-1], construction=True)
    assert ranges_of(b.sketch())[width].low == 0


def test_a_range_ends_where_a_turning_edge_crosses_the_profile():
    """The notch's tip is 12 from the left wall, on an arm 20 long."""
    b = Builder()
    corners = (0.0, 0.0), (30.0, 0.0), (30.0, 40.0), (12.0, 40.0), (12.0, 20.0), (0.0, 45.0)
    lines = b.path(*corners, closed=True)
    for line, corner in zip(lines, corners, strict=True):
        if line != 4:
            b.pin(line, 1, corner)
    b.add("Distance", 3, 20.0)
    angle = b.add("Angle", 3, -math.pi / 2)
    found = ranges_of(b.sketch())[angle]
    assert found.low == pytest.approx(-90 - math.degrees(math.asin(0.6)), abs=1e-3)
    assert found.low_condition == "crossing"


def test_wires_that_cross_already_end_no_range():
    b = Builder()
    for x in (0.0, 5.0):
        circle = b.circle((x, 0.0), 4.0)
        b.pin(circle, 3, (x, 0.0))
        radius = b.add("Radius", circle, 4.0)
    found = ranges_of(b.sketch())[radius]
    assert (found.low, found.high) == (0, None)


@pytest.mark.parametrize(
    ("sketch", "kinds"),
    [
        (edited.cabinet(), {"DistanceX", "DistanceY"}),
        (edited.hole_beside_edge(), {"DistanceX"}),
        (edited.stairs(direction=("Parallel", 0, 1)), {"DistanceX"}),
        (edited.stairs(length=("Equal", 1, 2)), {"DistanceX", "Angle"}),
        (edited.nut(), {"Angle"}),
    ],
    ids=["cabinet", "external edge", "parallel", "equal", "polygon"],
)
def test_hardening_moves_nothing_keeps_the_freedom_and_ends_the_flips(sketch, kinds):
    before = thorough(sketch)
    assert before.all_flips and {each[0] for each in before.hardening.add} == kinds
    hardened = repaired(sketch, before.hardening)
    after = thorough(hardened)
    assert broken_constraints(hardened) == []
    assert (after.status, after.dof) == (before.status, before.dof)
    assert [flip for flip in after.all_flips if flip.edited not in before.hardening.remove] == []


def test_a_replacement_keeps_its_number_name_value_and_expression():
    sketch = edited.cabinet(name="wall", expression="Sheet.wall", referenced=True)
    wall = repaired(sketch, thorough(sketch).hardening).constraints[20]
    assert (wall.kind, wall.value) == (Kind.DistanceX, 16)
    assert (wall.name, wall.expression, wall.referenced) == ("wall", "Sheet.wall", True)


@pytest.mark.parametrize("holding", ["nothing", "an angle", "external geometry"])
def test_a_direction_that_may_change_is_not_bound(holding):
    b = Builder()
    sketch = edited.cabinet()
    b.geometry, b.constraints = list(sketch.geometry), list(sketch.constraints)
    line = b.line((0.0, -20.0), (30.0, -20.0))
    length = b.add("Distance", line, 30.0)
    if holding == "an angle":
        b.add("Angle", line, 0.0)
    elif holding == "external geometry":
        b.add("Parallel", line, b.fixed(Line((0.0, -50.0), (9.0, -50.0))))
    hardening = thorough(b.sketch()).hardening
    assert 21 in hardening.remove and length not in hardening.remove


def test_a_sketch_that_cannot_flip_needs_no_hardening():
    assert thorough(plate()[0].sketch()).hardening is None
    assert diagnose(edited.cabinet()).hardening is None


def test_the_end_of_a_traced_arc_goes_on_the_radius_that_turns_with_it():
    assert diagnose(edited.traced_sector()).repair.add == (("PointOnObject", 0, 2, 2),)


def test_a_repair_that_narrows_a_range_says_so_and_comes_last():
    (found,) = thorough(edited.offset_of_arc()).dependencies
    assert found.repairs[0].text == "Replace Coincident (9) by Vertical"
    assert found.repairs[-1].text.endswith("DistanceX (12) must then stay above 0 mm")


def test_where_even_the_best_repair_narrows_a_range_it_warns():
    """A traced arc turns freely with its source, until a replacement holds it along an axis."""
    b = Builder()
    source, arc = (b.circle((0.0, 0.0), 10.0, (0.3, 1.3)) for _ in range(2))
    middle = b.line((0.0, 0.0), edited.polar(10.0, 0.8))
    for pos in (3, 1, 2):
        b.add("Coincident", arc, pos, source, pos)
    b.add("DistanceX", source, 3, 0.0)
    b.add("Coincident", middle, 1, -1, 1)
    b.add("Symmetric", source, 1, source, 2, middle)
    b.add("Angle", middle, 0.8)
    b.add("Radius", source, 10.0)
    b.add("Angle", source, 1.0)
    assert "must then stay" in thorough(b.sketch()).repair.text


def test_edge_tangency_at_a_joint_becomes_endpoint_tangency():
    b = Builder()
    sketch = edited.stairs()
    b.geometry, b.constraints = list(sketch.geometry), list(sketch.constraints)
    arc = b.circle((5.0, 11.0), 2.0, (-math.pi / 2, 0.0))
    old = b.add("Coincident", 2, 2, arc, 1), b.add("Tangent", 2, arc)
    before = thorough(b.sketch())
    assert set(old) < set(before.hardening.remove)
    assert ("Tangent", 2, 2, arc, 1) in before.hardening.add
    after = diagnose(repaired(b.sketch(), before.hardening))
    assert (before.status, after.status, after.dof) == ("singular", "under-constrained", before.dof)


def test_a_distance_from_a_traced_edge_is_signed_and_says_what_that_relies_on():
    b = Builder()
    hole, edge = b.circle((45.0, 10.0), 2.0), b.line((50.0, 0.0), (50.0, 25.0))
    source = b.fixed(Line((50.0, 0.0), (50.0, 25.0)))
    for pos in (1, 2):
        b.add("Coincident", edge, pos, source, pos)
    b.add("Distance", hole, 3, edge, 5.0)
    b.add("DistanceY", hole, 3, 10.0)
    assert thorough(b.sketch()).hardening.text == (
        "Replace Distance (3) by DistanceX. This relies on Edge2 not turning"
    )


def test_a_short_line_along_a_slanted_one_gets_an_angle():
    b = Builder()
    tip, back = edited.polar(30.0, 0.7), edited.polar(28.0, 0.7)
    long, short = b.path((0.0, 0.0), tip, back)
    on_line = b.add("PointOnObject", short, 2, long)
    b.add("Coincident", long, 1, -1, 1)
    b.add("Angle", long, 0.7)
    b.add("Distance", long, 30.0)
    b.add("Distance", short, 2.0)
    hardening = thorough(b.sketch()).hardening
    assert (hardening.remove, hardening.add[0][0]) == ((on_line,), "Angle")
