import math
import random
from dataclasses import replace

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.cli.findings import groups
from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.dependence.dependent_sets import dependent_sets
from freecad_rigidity.core.diagnosis.special import special_positions
from freecad_rigidity.core.diagnosis.structure import play
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.geometry import Circle, Line
from freecad_rigidity.core.sketch.system import System
from tests.builder import Builder
from tests.graphs.random_sketches import random_sketch
from tests.special import sketches


def positions(source):
    sketch = source.sketch() if isinstance(source, Builder) else source
    analysis = analyse(System(sketch))
    sets = dependent_sets(analysis)
    return special_positions(Wording(sketch), analysis, play(analysis), sets).positions


def summary(source):
    return [(p.condition, round(p.margin.value, 2), p.margin.unit) for p in positions(source)]


def degrees(rise, run):
    return math.degrees(math.atan2(rise, run))


def test_the_cases_have_their_special_positions(cases):
    wanted = [(row["special"], sketch) for row, sketch in cases if "special" in row]
    assert len(wanted) == 5
    for special, sketch in wanted:
        first = positions(sketch)[0]
        assert (first.condition, first.active) == (special["condition"], special["active"])
        assert set(special["constraints"]) <= set(first.constraints)


def test_the_sliders_bars_are_23_degrees_from_parallel(cases):
    first, *_ = positions(cases.sketches["sliders_generic.FCStd", "Sketch"])
    assert first.margin.value == pytest.approx(45 - degrees(20, 50))
    assert "Distance (15) and Distance (16) are parallel" in first.text


@pytest.mark.parametrize(
    ("name", "condition"),
    [
        ("tangent_and_coincident", "tangent"),
        ("half_circle_on_fixed_chord", "collinear"),
        ("zero_distance", "coincident"),
    ],
)
def test_a_singular_case_is_an_active_condition(cases, name, condition):
    (only,) = positions(cases.sketches[f"{name}.FCStd", "Sketch"])
    assert (only.condition, only.active, only.near, only.margin.value) == (condition, True, True, 0)


@pytest.mark.parametrize("name", ["d_shaft", "slot_on_axis", "pappus", "equal_sides_free_width"])
def test_a_lasting_redundancy_is_no_special_position(cases, name):
    assert not any(p.active for p in positions(cases.sketches[f"{name}.FCStd", "Sketch"]))


@pytest.mark.parametrize("as_lines", [False, True])
def test_a_knee_reads_the_same_as_lines_and_as_distances(as_lines):
    (only,) = positions(sketches.knee(as_lines=as_lines))
    assert only.condition == "collinear"
    assert only.margin.value == pytest.approx(degrees(5, 10) + degrees(5, 20))
    assert set(only.guides.points) == {(0, 0), (10, 5), (30, 0)}
    assert not only.near
    assert positions(sketches.knee(0.5, as_lines=as_lines))[0].near


def test_equal_bars_are_measured_to_where_they_stretch_out():
    b = Builder()
    one, other = b.path((0, 0), (10, 20), (20, 0))
    b.add("Distance", one, math.hypot(10, 20))
    b.add("Equal", one, other)
    b.pin(one, 1, (0.0, 0.0))
    b.pin(other, 2, (20.0, 0.0))
    assert summary(b) == [("collinear", round(2 * degrees(20, 10), 2), "deg")]


@pytest.mark.parametrize("as_lines", [False, True])
def test_three_legs_are_concurrent(as_lines):
    (legs,) = (
        p for p in positions(sketches.triad(1.0, as_lines=as_lines)) if p.margin.unit == "mm"
    )
    assert legs.condition == "concurrent"
    assert legs.margin.value == pytest.approx(28 / math.hypot(1, 12))
    assert pytest.approx((0, 40), abs=1e-9) in legs.guides.points
    first = positions(sketches.triad(0.0, as_lines=as_lines))[0]
    assert (first.condition, first.active) == ("concurrent", True)


def test_a_strut_points_at_the_hinge_of_a_plate():
    first = positions(sketches.hinged_plate((40, 2)))[0]
    assert (first.condition, first.margin.value) == ("collinear", pytest.approx(degrees(2, 20)))
    assert {"Vertex1", "Vertex4", "Vertex5"} == set(first.elements)
    first = positions(sketches.hinged_plate((40, 0)))[0]
    assert (first.condition, first.active) == ("collinear", True)


def test_the_three_hinges_of_an_arch_come_into_line():
    first = positions(sketches.arch(1.0))[0]
    assert (first.condition, first.margin.value) == ("collinear", pytest.approx(2 * degrees(1, 20)))
    assert {"Vertex1", "Vertex4", "Vertex7"} == set(first.elements)
    first = positions(sketches.arch(0.0))[0]
    assert (first.condition, first.active) == ("collinear", True)


def test_a_factor_with_no_simple_reading_has_a_margin_that_closes():
    margins = []
    for lift in (2.0, 1.0, 0.1, 0.0):
        (other,) = (p for p in positions(sketches.utility_graph(lift)) if p.condition == "other")
        assert set(other.constraints) >= set(range(1, 10))
        assert other.active == (lift == 0)
        margins.append(other.margin.value)
    assert margins[0] > margins[1] > 5 * margins[2] > 0 == margins[3]


def test_the_lines_of_a_fillet_become_parallel_unless_they_are_held_square():
    assert summary(sketches.fillet(math.radians(160))) == [("parallel", 20, "deg")]
    assert summary(sketches.fillet(math.pi / 2, by="Perpendicular")) == []


def test_the_centres_of_a_blend_come_into_line():
    assert summary(sketches.blend()) == [("collinear", round(2 * degrees(9, 12), 2), "deg")]


@pytest.mark.parametrize(
    ("curve", "at", "expected"),
    [
        (Line((-10, 5), (5, 10)), (-5, 20 / 3), degrees(3, 4) - degrees(1, 3)),
        (Circle((6, 18), math.hypot(6, 10)), (0, 8), degrees(6, 10)),
    ],
)
def test_curves_that_cross_become_tangent(curve, at, expected):
    b = Builder()
    point, circle = b.point(at), b.circle((0, 0), math.hypot(*at))
    b.add("PointOnObject", point, 1, circle)
    b.add("PointOnObject", point, 1, b.fixed(curve))
    b.add("Coincident", circle, 3, -1, 1)
    b.add("Radius", circle, math.hypot(*at))
    assert summary(b) == [("tangent", round(expected, 2), "deg")]


def test_two_points_that_carry_a_line_coincide():
    b = Builder()
    line, near, far = b.line((0, 0), (30, 40)), b.point((6, 8)), b.point((9, 12))
    for point, at in ((near, (6.0, 8.0)), (far, (9.0, 12.0))):
        b.pin(point, 1, at)
        b.add("PointOnObject", point, 1, line)
    assert summary(b) == [("coincident", 5, "mm")]


@pytest.mark.parametrize("dimensions", [("Distance",) * 2, ("DistanceX", "DistanceY")])
@pytest.mark.parametrize("pinned", [False, True])
def test_a_dimensioned_rectangle_gets_nothing(dimensions, pinned):
    b = Builder()
    bottom, right, _, _ = b.rectangle(3, 4, 40, 20)
    b.add(dimensions[0], bottom, 40.0)
    b.add(dimensions[1], right, 20.0)
    if pinned:
        b.pin(bottom, 1, (3.0, 4.0))
    assert positions(b) == ()


@pytest.mark.parametrize("pinned", [False, True])
def test_a_tilted_rectangle_gets_nothing(pinned):
    b = Builder()
    sides = b.path((0, 0), (40, 30), (34, 38), (-6, 8), closed=True)
    for first in range(3):
        b.add("Perpendicular", sides[first], sides[first + 1])
    b.add("Distance", sides[0], 50.0)
    b.add("Distance", sides[1], 10.0)
    if pinned:
        b.add("Angle", sides[0], math.atan2(3, 4))
        b.pin(sides[0], 1, (0.0, 0.0))
    assert positions(b) == ()


def test_a_linkage_has_conditions_for_its_rigid_coupler_only():
    joints = {"p": (0, 0), "a": (4, 15), "b": (30, 18), "c": (16, 19), "q": (33, 0)}
    (only,) = positions(sketches.frame(joints, "pa ab bc ca bq", "pq")[0])
    assert only.condition == "collinear"
    assert set(only.elements) == {"Vertex2", "Vertex3", "Vertex4"}


def test_a_part_that_is_rigid_only_to_first_order_gets_nothing():
    b, refs = sketches.frame({"a": (0, 0), "k": (10, 5), "b": (30, 0)}, "ak kb", "a")
    b.add("DistanceX", *refs["b"], 30.0)
    assert positions(b) == ()


def test_a_spare_bar_covers_a_knee():
    joints = {"a": (0, 0), "k": (10, 1), "b": (30, 0), "c": (12, -20)}
    assert positions(sketches.frame(joints, "ak kb kc", "abc")[0]) == ()


def test_block_holds_a_knee_like_dimensions():
    b, refs = sketches.frame({"a": (0, 0), "k": (10, 5), "b": (30, 0)}, "ak kb")
    b.add("Block", refs["a"][0])
    b.add("Block", refs["b"][0])
    assert summary(b) == summary(sketches.knee())


def test_mirror_images_are_one_entry():
    b = Builder()
    circle, flat = b.circle((0, 0), 5.0), b.line((-1.4, 4.8), (1.4, 4.8))
    b.add("Coincident", circle, 3, -1, 1)
    b.add("Radius", circle, 5.0)
    b.add("Horizontal", flat)
    b.add("DistanceY", flat, 1, 4.8)
    for pos in (1, 2):
        b.add("PointOnObject", flat, pos, circle)
    (only,) = positions(b)
    assert (only.condition, only.margin.value) == ("tangent", pytest.approx(degrees(1.4, 4.8)))
    assert "highest point" in only.text
    assert {"Vertex2", "Vertex3"} <= set(only.elements)
    assert {2, 4} <= set(only.constraints)


def test_every_singular_set_of_the_corpus_is_an_active_condition(corpus):
    singular = 0
    for _, sketch in corpus:
        if (system := System(sketch)).malformed:
            continue
        analysis = analyse(system)
        sets = dependent_sets(analysis)
        found = special_positions(Wording(sketch), analysis, play(analysis), sets).positions
        active = {position.constraints for position in found if position.active}
        for each in sets:
            if each.kind == "singular":
                assert each.constraints in active
                singular += 1
        angles = [p.margin.value for p in found if p.margin.unit == "deg"]
        assert angles == pytest.approx(sorted(angles), abs=1e-3)
        assert all(p.constraints and all(map(sketch.ref_of, p.elements)) for p in found)
    assert singular > 100


@pytest.mark.slow
def test_the_order_of_the_constraints_does_not_matter():
    compared = 0
    for seed in range(200):
        sketch = random_sketch(seed)
        shuffled = random.Random(seed).sample(sketch.constraints, len(sketch.constraints))
        before = summary(sketch)
        assert sorted(summary(replace(sketch, constraints=tuple(shuffled)))) == sorted(before)
        compared += len(before)
    assert compared > 50


@pytest.mark.parametrize("scale", [1e-3, 1e5])
def test_the_scale_does_not_matter(scale):
    joints = {"p": (0, 0), "a": (4, 15), "b": (30, 18), "c": (16, 19), "q": (33, 0), "d": (20, 30)}
    scaled = {name: ((x + 100) * scale, y * scale) for name, (x, y) in joints.items()}
    found = [summary(sketches.frame(j, "pa ab bc ca bq cd db", "pq")[0]) for j in (joints, scaled)]
    assert found[0] == found[1]
    assert len(found[0]) == 2


def test_a_hinged_plate_on_a_rail_locks_square_to_it():
    joints = {"h": (0, 0), "a": (8, 9), "b": (9, -7), "t": (20, 2)}
    b, refs = sketches.frame(joints, "ha hb ab at bt", "h")
    b.add("DistanceX", *refs["t"], 20.0)
    first = positions(b)[0]
    assert first.margin.value == pytest.approx(degrees(2, 20))
    assert "the line from Vertex1 to Vertex4 is horizontal" in first.text


def test_a_strut_points_at_the_hinge_of_a_plate_on_a_truss():
    joints = {"h": (0, 0), "a": (8, 6), "b": (9, -7), "t": (20, 0), "f": (40, 0)}
    joints |= {"p": (-9, -12), "q": (-7, 15)}
    first = positions(sketches.frame(joints, "ha hb ab at bt tf hp hq", "pqf")[0])[0]
    assert (first.condition, first.active) == ("collinear", True)
    assert set(first.elements) == {"Vertex1", "Vertex4", "Vertex5"}


def test_an_arc_through_three_points_fails_when_they_are_in_line():
    b = Builder()
    circle = b.circle((0, -24), 25.0)
    for at in ((-7.0, 0.0), (0.0, 1.0), (7.0, 0.0)):
        b.pin(point := b.point(at), 1, at)
        b.add("PointOnObject", point, 1, circle)
    (only,) = positions(b)
    assert (only.condition, only.margin.value) == ("collinear", pytest.approx(degrees(1, 7)))


@pytest.mark.parametrize(("degrees", "is_shown"), [(5, True), (30, True), (80, False)])
def test_a_remote_lock_is_in_the_report_but_not_shown(degrees, is_shown):
    b = Builder()
    half = math.radians(degrees / 2)
    corners = (0, 0), (10 * math.cos(half), 10 * math.sin(half)), (20 * math.cos(half), 0)
    for line in b.path(*corners):
        b.add("Distance", line, 10.0)
    b.pin(0, 1, corners[0])
    b.pin(1, 2, corners[2])
    report = diagnose(b.sketch())
    (position,) = report.special_positions
    assert (position.margin.value, position.remote) == (pytest.approx(degrees), not is_shown)
    listed = [each.text for group in groups(report) for each in (*group.shown, *group.quiet)]
    assert (position.text in listed) == is_shown
