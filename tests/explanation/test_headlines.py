"""What a designer reads, on small sketches whose answers are plain."""

import math
from dataclasses import replace

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.explanation import deduction
from freecad_rigidity.core.sketch.geometry import Line, Point
from tests.builder import Builder


def only(builder):
    (found,) = diagnose(builder.sketch()).dependencies
    return found


def plate():
    b = Builder()
    b.rectangle(0.0, 0.0, 64.0, 154.0)
    b.add("Distance", 0, 64.0, name="width")
    b.add("Distance", 1, 154.0, expression="Sheet.h")
    return b


def test_the_diagonal_of_a_rectangle():
    b = plate()
    b.add("Distance", 0, 1, 1, 2, math.hypot(64, 154))
    found = only(b)
    assert found.explanation == (
        "Distance (11) is already set: the diagonal of the rectangle is 166.77 mm, because the "
        "rectangle is 64 mm wide per “width” (9) and it is 154 mm high per “Sheet.h” (10)."
    )
    assert found.generic
    assert [step.text.partition(",")[0] for step in found.steps][:2] == [
        "Vertex1 is 64 mm from Vertex4 in X",
        "Vertex1 is 154 mm from Vertex4 in Y",
    ]


def test_a_conflict_gives_both_values():
    b = plate()
    b.add("Distance", 2, 50.0)
    assert only(b).explanation == (
        "Distance (11) asks that Edge3 is 50 mm long, but it comes to 64 mm, because the rectangle "
        "is 64 mm wide per “width” (9)."
    )


def triangle(third):
    b = Builder()
    sides = b.path((0.0, 0.0), (40.0, 0.0), (40.0, 30.0), closed=True)
    for side, length in zip(sides, (40.0, 30.0, third), strict=True):
        b.add("Distance", side, length)
    return b


def test_a_value_out_of_reach_gives_its_limit():
    found = only(triangle(90.0))
    assert "it can be at most about 70 mm" in found.explanation and not found.generic


def test_a_rigid_piece_comes_from_the_point_line_matroid(monkeypatch):
    b = triangle(50.0)
    b.line((40.0, 30.0), (60.0, 30.0))
    b.add("Parallel", 0, 3)
    b.add("Perpendicular", 1, 3)
    b.constraints[3:6] = (replace(each, referenced=True) for each in b.constraints[3:6])
    assert only(b).steps[0].text.startswith("The triangle is rigid")
    monkeypatch.setattr(deduction.Deduction, "pieces", [])
    assert not any("rigid" in step.text for step in only(b).steps)


def test_the_size_of_external_geometry_is_given():
    b = Builder()
    line, traced = b.line((0.0, 2.0), (41.0, 2.0)), b.fixed(Line((0.0, 2.0), (41.0, 2.0)))
    b.add("Coincident", line, 1, traced, 1)
    b.add("Coincident", line, 2, traced, 2)
    b.add("Distance", line, 41.0)
    assert only(b).explanation.endswith("and ExternalEdge1 is 41 mm long.")


def test_how_external_points_lie_is_given():
    b = Builder()
    edge, line = b.fixed(Line((0.0, 5.0), (30.0, 5.0))), b.line((0.0, 5.0), (30.0, 5.0))
    b.add("Coincident", line, 1, edge, 1)
    b.add("Coincident", line, 2, edge, 2)
    b.add("Horizontal", line)
    assert only(b).explanation.endswith("of ExternalEdge1 are level.")


def test_a_regular_polygon_is_one_step():
    b = Builder()
    corners = [(4 * math.cos(i * math.tau / 6), 4 * math.sin(i * math.tau / 6)) for i in range(6)]
    sides, circle = b.path(*corners, closed=True), b.circle((0.0, 0.0), 4.0)
    for side in sides:
        b.add("PointOnObject", side, 2, circle)
    for side in sides[1:]:
        b.add("Equal", sides[0], side)
    b.add("Radius", circle, 4.0)
    b.add("Distance", sides[0], 5.0)
    found = only(b)
    assert found.explanation.endswith("4 mm (18) and the polygon in Edge7 is regular.")
    assert len(found.steps) == 2 and "form a regular polygon" in found.steps[0].text


def test_an_arc_on_the_axis_has_mirrored_ends():
    b = Builder()
    arc = b.circle((0.0, 0.0), 5.0, (1.0, math.pi - 1.0))
    b.add("Coincident", arc, 3, -1, 1)
    b.add("Symmetric", arc, 1, arc, 2, -2)
    found = only(b)
    assert "mirror images about V_Axis as soon as they are level" in found.explanation
    assert found.generic


def test_a_singular_set_says_its_position_and_the_risk():
    found = only(triangle_flat())
    assert found.explanation.startswith(
        "It holds, but is fragile: Vertex1, Vertex2 and Vertex4 are in line"
    )
    assert "An edit may fail" in found.explanation and not found.generic


def triangle_flat():
    b = Builder()
    sides = b.path((0.0, 0.0), (40.0, 0.0), (70.0, 0.0), closed=True)
    for side, length in zip(sides, (40.0, 30.0, 70.0), strict=True):
        b.add("Distance", side, length)
    return b


@pytest.mark.parametrize("by_relations", [True, False])
def test_generic_is_whether_it_survives_other_dimensions(by_relations):
    """A third crank under a level bar is spare only while it is as long as the other two."""
    b = Builder()
    bar = b.line((6.0, 8.0), (46.0, 8.0))
    cranks = [b.line((x, 0.0), (x + 6, 8.0)) for x in (0.0, 40.0, 20.0)]
    for crank, x in zip(cranks, (0.0, 40.0, 20.0), strict=True):
        b.add("Coincident", crank, 1, b.fixed(Point((x, 0.0))), 1)
    b.add("Coincident", cranks[0], 2, bar, 1)
    b.add("Coincident", cranks[1], 2, bar, 2)
    b.add("Symmetric", bar, 1, bar, 2, cranks[2], 2)
    b.add("Distance", bar, 40.0)
    b.add("Distance", cranks[0], 10.0)
    for crank in cranks[1:]:
        b.add(*(("Equal", cranks[0], crank) if by_relations else ("Distance", crank, 10.0)))
    if by_relations:
        b.add("Parallel", cranks[0], cranks[1])
    found = diagnose(b.sketch()).dependencies
    assert {each.generic for each in found} == {by_relations}


def test_two_identical_equals_are_generic():
    b = Builder()
    b.line((0.0, 0.0), (3.0, 4.0))
    b.line((9.0, 0.0), (9.0, 5.0))
    b.add("Equal", 0, 1)
    b.add("Equal", 1, 0)
    found = only(b)
    assert found.generic and found.explanation.startswith("Equal (2) repeats Equal (1)")
