"""Completion, determination and the construction order of small sketches."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import families
from freecad_rigidity.core.diagnosis.completion import complete
from freecad_rigidity.core.diagnosis.freedom import construction_order, determination, influence
from freecad_rigidity.core.numerics.triangular import triangular_blocks
from freecad_rigidity.core.sketch.model import ORIGIN, Ref
from tests.builder import Builder
from tests.freedom.sketches import analysed, bars, four_bar, spline


def proposed(sketch):
    return [proposal.constraint for proposal in complete(*analysed(sketch))]


def test_a_slot_drawn_without_constraints_gets_the_relations_that_it_shows():
    b = Builder()
    b.circle((-7, 0), 3, (math.pi / 2, 3 * math.pi / 2))
    b.circle((7, 0), 3, (-math.pi / 2, math.pi / 2))
    b.line((-7, -3), (7, -3))
    b.line((7, 3), (-7, 3))
    kinds = [constraint[0] for constraint in proposed(b)]
    assert kinds[:10] == ["Coincident"] * 4 + ["Horizontal"] * 2 + ["TangentViaPoint"] * 4
    assert kinds[-2:] == ["Radius", "DistanceX"]


def test_equal_holes_in_mirror_image():
    b = Builder()
    b.circle((-8, 5), 2)
    b.circle((8, 5), 2)
    assert [(p.text, p.removes, p.is_relation) for p in complete(*analysed(b))] == [
        ("The centre of Edge1 and the centre of Edge2 are mirror images about V_Axis", 2, True),
        ("Edge1 has the same radius as Edge2", 1, True),
        ("Edge1 has a diameter of 4 mm", 1, False),
        ("The centre of Edge1 is 16 mm from the centre of Edge2 in X", 1, False),
        ("The centre of Edge1 is at Y = 5 mm", 1, False),
    ]


@pytest.mark.parametrize(("gap", "is_closed"), [(0.001, True), (0.1, False)])
def test_only_a_gap_too_small_to_see_is_closed(gap, is_closed):
    b = Builder()
    b.line((1, 2), (20, 7))
    b.line((20 + gap, 7), (31, 30))
    first = complete(*analysed(b))[0]
    assert (
        first.text == "Vertex2 coincides with Vertex3, which closes a gap of 0.001 mm"
    ) == is_closed
    assert (first.constraint[0] == "Coincident") == is_closed


def test_a_nearly_flat_triangle_is_not_held_by_its_three_sides():
    b = Builder()
    b.path((1, 1), (21.0137, 6.0113), (41.0291, 11.0073), closed=True)
    assert [constraint[0] for constraint in proposed(b)].count("Distance") == 2


def test_only_a_spline_without_control_points_is_blocked():
    assert proposed(spline(5, exposed=False)) == [("Block", 0)]
    assert "Block" not in {constraint[0] for constraint in proposed(spline(5, exposed=True))}


def test_a_fixed_sketch_needs_nothing():
    b = Builder()
    b.add("Block", b.line((1, 2), (3, 4)))
    assert proposed(b) == []


def sized_rectangle():
    b = Builder()
    b.rectangle(1, 2, 30, 40)
    b.add("Distance", 0, 30.0)
    return b


def test_parallel_sides_are_asked_about_their_distance():
    words, analysis = analysed(sized_rectangle())
    width = determination(words, analysis, Ref(1), Ref(3))
    assert (width.determined, width.quantity, width.value) == (True, "distance", 30)
    assert {7, 8, 9} <= set(width.constraints)
    assert determination(words, analysis, Ref(0), Ref(2)).text == (
        "The distance between Edge1 and Edge3 is free. It is 40 mm now. "
        "They are kept parallel by Horizontal (5) and Horizontal (6)."
    )
    assert determination(words, analysis, Ref(0), Ref(1)).text == (
        "The angle between Edge1 and Edge2 is already determined: it is 90°, "
        "through Horizontal (5) and Vertical (7)."
    )


def test_a_length_at_its_least_is_not_determined():
    b = Builder()
    b.add("DistanceX", b.line((1, 2), (11, 2)), 10.0)
    assert determination(*analysed(b), Ref(0, 1), Ref(0, 2)).determined is False
    b.add("Horizontal", 0)
    assert determination(*analysed(b), Ref(0, 1), Ref(0, 2)).constraints == (1, 2)


def test_the_constraints_named_for_a_long_span_are_enough():
    sketch = families.truss(600)
    ends = Ref(0, 1), Ref(len(sketch.geometry) - 3, 2)
    named = determination(*analysed(sketch), *ends).constraints
    alone = replace(sketch, constraints=tuple(sketch.constraints[number - 1] for number in named))
    assert determination(*analysed(alone), *ends).determined


def test_blocks_and_singular_sets_are_named_as_causes():
    b = Builder()
    b.add("Block", b.circle((3, 4), 1))
    assert determination(*analysed(b), Ref(0), ORIGIN).constraints == (1,)
    knee = bars((0, 0), (10, 0), (30, 0))
    knee.pin(0, 1, (0, 0))
    knee.pin(1, 2, (30, 0))
    found = determination(*analysed(knee), Ref(0, 2), Ref(-1))
    assert found.determined and {2, 3} <= set(found.constraints)


@pytest.mark.parametrize("ref", [Ref(0), Ref(1), Ref(9), Ref(0, 3), ORIGIN])
def test_what_cannot_be_measured_gets_no_verdict(ref):
    b = spline(4, exposed=False)
    b.line((1, 1), (1, 1 + 1e-12))
    assert determination(*analysed(b), ref, ORIGIN).determined is None


def test_the_order_of_a_driven_four_bar():
    b = four_bar()
    b.add("Angle", 0, math.atan2(10, 3))
    words, analysis = analysed(b)
    steps = construction_order(words, analysis)
    assert [(step.text, step.after) for step in steps] == [
        ("Find Vertex1 by DistanceX (6) and DistanceY (7).", ()),
        ("Find Vertex2 from Vertex1 by Distance (3) and Angle (10).", (0,)),
        ("Find Vertex6 by DistanceX (8) and DistanceY (9).", ()),
        ("Find Vertex4 from Vertex2 and Vertex6 by Distance (4) and Distance (5).", (1, 2)),
    ]
    elbow = influence(words, steps, "Vertex2")
    assert elbow.text == "Vertex2 is driven by Vertex1. It drives Vertex4 and Vertex5."
    assert elbow.constraints == (1, 3, 6, 7, 10)
    assert influence(words, steps, "Edge3").drivers == ("Edge1", "Vertex1", "Vertex2", "Vertex3")
    with pytest.raises(ValueError, match="no element called 'Edge9'"):
        influence(words, steps, "Edge9")


def test_an_incidence_sketch_is_ordered_by_its_determining_set():
    b = Builder()
    b.add("PointOnObject", b.point((3, 3)), 1, b.line((1, 1), (5, 5)))
    words, analysis = analysed(b)
    steps = construction_order(words, analysis)
    assert "Edge2" in {name for step in steps for name in step.elements}
    line = influence(words, steps, "Edge2")
    assert "Vertex1" in line.drivers + line.driven


@pytest.mark.parametrize("seed", range(40))
def test_blocks_are_those_of_the_inverse(seed):
    rng, count = random.Random(seed), 12
    slots = rng.sample(range(count), count)
    reads = {r: {slots[r], *rng.sample(range(count), rng.randint(0, 2))} for r in range(count)}
    blocks = triangular_blocks(reads, dict(enumerate(range(count))))
    matrix = np.zeros((count, count))
    for row, own in reads.items():
        matrix[row, list(own)] = [rng.uniform(1, 2) for _ in own]
    # A slot depends on the rows of its own block and of all that come before it.
    depends = np.abs(np.linalg.inv(matrix)) > 1e-11
    upstream = []
    for block in blocks:
        upstream.append(set(block.rows).union(*(upstream[earlier] for earlier in block.after)))
        assert all(set(np.flatnonzero(depends[slot])) == upstream[-1] for slot in block.slots)
    assert sorted(slot for block in blocks for slot in block.slots) == list(range(count))
