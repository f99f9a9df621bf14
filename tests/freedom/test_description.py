"""What a designer reads about small sketches."""

import math

import pytest

from benchmarks import families
from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.freedom import animate, describe_freedom
from freecad_rigidity.core.sketch.geometry import Ellipse
from freecad_rigidity.core.sketch.system import broken_constraints
from tests.builder import Builder
from tests.diagnosis.transforms import scaled, shuffled
from tests.freedom.sketches import analysed, bars, four_bar, regular_sketches, spline


def freedom_of(sketch):
    return describe_freedom(*analysed(sketch))


def texts(sketch):
    return [motion.text for motion in freedom_of(sketch).motions]


def test_a_hole_slides_and_grows():
    b = Builder()
    b.add("DistanceY", b.circle((5, 7), 2), 3, 7.0)
    slide, radius = freedom_of(b).motions
    assert (slide.kind, slide.text) == ("slide", "The circle Edge1 can slide along X.")
    assert [(arrow.at, arrow.velocity) for arrow in slide.arrows] == [((5, 7), (1, 0))]
    assert (radius.kind, radius.text) == ("radius", "The radius of Edge1 is free.")
    assert math.dist(radius.arrows[0].at, (5, 7)) == pytest.approx(2)


def test_each_side_of_a_rectangle_slides():
    b = Builder()
    b.rectangle(1, 2, 30, 20)
    assert sorted(texts(b)) == [
        "Edge1 can slide along Y, which changes the length of Edge2 and Edge4.",
        "Edge2 can slide along X, which changes the length of Edge1 and Edge3.",
        "Edge3 can slide along Y, which changes the length of Edge2 and Edge4.",
        "Edge4 can slide along X, which changes the length of Edge1 and Edge3.",
    ]


def test_a_free_arc_has_five_plain_motions():
    b = Builder()
    b.circle((3, 4), 5, (0.3, 2.0))
    assert texts(b) == [
        "Edge1 can slide along X.",
        "Edge1 can slide along Y.",
        "Vertex1 can slide along Edge1.",
        "Vertex2 can slide along Edge1.",
        "The radius of Edge1 is free.",
    ]


def test_a_hinged_group_turns_about_its_hinge():
    b = bars((0, 0), (10, 1), (4, 8), closed=True)
    b.add("Coincident", 1, 1, b.point((10, 1)), 1)
    b.pin(3, 1, (10, 1))
    freedom = freedom_of(b)
    assert texts(b) == ["Edge1, Edge2 and Edge3 can turn about Vertex2."]
    assert freedom.free_elements == ("Edge1", "Edge2", "Edge3")
    assert [(c.elements, c.fixed, len(c.pins)) for c in freedom.clusters] == [
        (("Vertex7",), True, 0),
        (("Edge1", "Edge2", "Edge3"), False, 1),
    ]


def test_four_bars():
    assert texts(four_bar()) == ["The whole sketch can move as a linkage."]
    parallelogram = four_bar((0, 0), (3, 10), (23, 10), (20, 0))
    assert texts(parallelogram) == ["Edge2 can swing about Vertex1 and Vertex6."]


def test_mirrored_ends_part():
    b = Builder()
    b.add("Symmetric", b.line((-4, 3), (4, 3)), 1, 0, 2, -2)
    assert sorted(texts(b)) == [
        "Edge1 can slide along Y.",
        "Vertex1 and Vertex2 can move in opposite ways along X.",
    ]


def test_the_parts_of_splines_and_ellipses_are_named():
    for is_exposed in (False, True):
        said = texts(spline(4, is_exposed))
        assert "Control point 2 of Edge1 can slide along Y." in said
        assert "The weight of control point 3 of Edge1 is free." in said
        assert len(set(said)) == 12
    b = Builder()
    b.element(Ellipse((1, 2), 5, 3, 0.4))
    assert "The minor radius of Edge1 is free." in texts(b)


def test_a_rigid_sketch_that_is_not_tied_down_gets_the_fewest_pins():
    (cluster,) = diagnose(bars((0, 0), (10, 0), (4, 8), closed=True).sketch()).clusters
    assert cluster.pins == (("Coincident", 0, 1, -1, 1), ("Horizontal", 0))
    assert cluster.text == (
        "The sketch is rigid in itself but not tied down. 2 constraints would hold it: "
        "Vertex1 coincides with RootPoint and Edge1 is horizontal."
    )


def test_a_body_that_cannot_turn_gets_no_pin_against_turning():
    b = bars((1, 2), (11, 2), (4, 8), closed=True)
    b.add("Horizontal", 0)
    assert freedom_of(b).clusters[0].pins == (("DistanceX", 0, 1, 1.0), ("DistanceY", 0, 1, 2.0))


def test_a_cluster_can_be_rigid_through_its_context():
    b = bars((0, 0), (10, 1), (4, 8))
    brace = b.line((20, 0), (24, 8))
    b.add("Parallel", 0, b.line((30, 0), (40, 1)))
    b.add("Angle", 3, 1, math.atan2(7, -6) - math.atan2(1, 10))
    (cluster,) = freedom_of(b).clusters
    assert (cluster.elements, cluster.contextual) == (("Edge1", "Edge2"), True)
    b.add("Angle", 0, 1, math.atan2(7, -6) - math.atan2(1, 10))
    b.add("Distance", brace, math.hypot(4, 8))
    assert [c.contextual for c in freedom_of(b).clusters] == [False]


def test_a_piston_at_dead_centre_is_not_fixed():
    b = bars((0, 0), (10, 0), (40, 0))
    b.pin(0, 1, (0, 0))
    b.add("PointOnObject", 1, 2, -1)
    b.add("Coincident", b.point((40, 0)), 1, 1, 2)
    assert "Vertex5" in freedom_of(b).free_elements
    frames = animate(analysed(b)[1], 0)
    assert min(frame.geometry[2].at[0] for frame in frames) < 39.9
    assert not any(map(broken_constraints, frames))


def test_a_shaky_sketch_has_no_motion():
    b = bars((0, 0), (10, 0), (30, 0))
    b.pin(0, 1, (0, 0))
    b.pin(1, 2, (30, 0))
    freedom = freedom_of(b)
    assert freedom.motions == freedom.free_elements == ()
    assert [cluster.fixed for cluster in freedom.clusters] == [True]


def test_motions_of_a_long_linkage_stay_local():
    motions = freedom_of(families.linkage(1400)).motions
    assert len(motions) == 200
    assert sum(len(motion.elements) > 20 for motion in motions) <= 5


def test_many_holes_on_one_plate_are_one_cluster():
    b = Builder()
    spots = [(7.0 * index, 9.0 * (index % 2)) for index in range(150)]
    for index, spot in enumerate(spots):
        b.add("Radius", b.circle(spot, 1.0), 1.0)
        for other in range(max(0, index - 2), index):
            b.add("Distance", other, 3, index, 3, math.dist(spots[other], spot))
    (cluster,) = freedom_of(b).clusters
    assert len(cluster.elements) == 150


@pytest.mark.slow
def test_scale_and_order_change_nothing():
    def outline(sketch):
        freedom = freedom_of(sketch)
        clusters = [(c.elements, c.contextual, len(c.pins)) for c in freedom.clusters]
        return freedom.free_elements, clusters, [(m.kind, m.elements) for m in freedom.motions]

    for seed, words, _ in regular_sketches(100):
        sketch = words.sketch
        for twin in (scaled(sketch, 2**-10), scaled(sketch, 2**16), shuffled(sketch, seed)):
            assert outline(twin) == outline(sketch), seed


def test_an_animation_goes_to_and_fro_and_leaves_the_rest_alone():
    b = four_bar()
    b.circle((50, 50), 3)
    words, analysis = analysed(b)
    frames = animate(analysis, 0)
    elbows = [frame.geometry[0].end[0] for frame in frames]
    assert frames[0] == words.sketch
    assert min(elbows) < 1 and max(elbows) > 5
    assert max(abs(a - b) for a, b in zip(elbows, elbows[1:] + elbows[:1], strict=True)) < 1
    assert all(frame.geometry[3] is words.sketch.geometry[3] for frame in frames)
    with pytest.raises(IndexError, match="no motion 4"):
        animate(analysis, 4)


def test_every_corpus_sketch_has_a_motion_for_each_freedom(corpus):
    count = 0
    for row, sketch in corpus:
        if row["group"] != "unscored" and row["dof"]:
            words, analysis = analysed(sketch)
            motions = describe_freedom(words, analysis).motions
            count += 1
            assert len(motions) == analysis.dof, row
            for motion in motions:
                assert motion.elements and all(map(sketch.ref_of, motion.elements)), row
                speeds = [math.hypot(*arrow.velocity) for arrow in motion.arrows]
                assert max(speeds) == pytest.approx(1), row
    assert count > 350
