"""Safe ranges against closed forms, and against really moving the sketch to their edges."""

import cmath
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import families
from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.diagnosis.ranges import safe_ranges
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.geometry import Circle, Line
from freecad_rigidity.core.sketch.model import Ref
from freecad_rigidity.core.sketch.outline import location
from freecad_rigidity.core.sketch.system import System
from tests.builder import Builder
from tests.limits.moving import least_singular_value, moved, ranges_of


def ends(found):
    return found.low, found.high


def near(*values):
    return pytest.approx(values, abs=1e-5)


def conditions(found):
    return found.low_condition, found.high_condition


def direction(line):
    return complex(*line.end) - complex(*line.start)


def bars(*corners):
    """A path of bars of fixed length from the origin, and the numbers of their lengths."""
    b = Builder()
    lines = b.path(*corners)
    b.add("Coincident", lines[0], 1, -1, 1)
    return b, [b.add("Distance", line, abs(direction(b.geometry[line]))) for line in lines]


def knee(joint, span):
    b, lengths = bars((0.0, 0.0), joint, (span, 0.0))
    b.pin(1, 2, (span, 0.0))
    return b.sketch(), lengths


@pytest.mark.parametrize("seed", range(12))
def test_a_knee_ranges_over_the_triangle_inequality_at_any_scale(seed):
    rng = random.Random(seed)
    scale = 10 ** rng.uniform(-3, 5)
    span, joint = 40 * scale, (rng.uniform(-20, 60) * scale, rng.uniform(2, 40) * scale)
    sketch, (first, _) = knee(joint, span)
    other, found = math.dist(joint, (span, 0)), ranges_of(sketch)[first]
    assert ends(found) == pytest.approx((abs(span - other), span + other), rel=1e-7)
    assert conditions(found) == ("collinear", "collinear")


def test_at_the_edges_of_a_knee_its_bars_are_in_line_and_beyond_it_has_no_solution(cases):
    sketch = cases.sketches["knee_bent.FCStd", "Sketch"]
    found = ranges_of(sketch)[5]
    assert ends(found) == near(10, 70)
    for edge, beyond in ((found.low, found.low - 1e-3), (found.high, found.high + 1e-3)):
        a, b = map(direction, moved(sketch, 5, edge).geometry)
        assert abs(math.sin(cmath.phase(a / b))) < 2e-3
        assert moved(sketch, 5, beyond) is None


def test_at_the_edges_of_the_sliders_their_bars_are_parallel(cases):
    sketch = cases.sketches["sliders_generic.FCStd", "Sketch"]
    found = ranges_of(sketch)[15]
    assert conditions(found) == ("parallel", "parallel")
    for edge in ends(found):
        there = moved(sketch, 15, edge)
        a, b = (
            complex(*location(there, bar.first)) - complex(*location(there, bar.second))
            for bar in there.constraints[14:16]
        )
        assert abs(math.sin(cmath.phase(a / b))) < 2e-3


def test_a_rectangle_collapses_and_its_place_is_free():
    b = Builder()
    bottom, right, _, _ = b.rectangle(5.0, 5.0, 20.0, 10.0)
    width, height = b.add("DistanceX", bottom, 20.0), b.add("Distance", right, 10.0)
    b.pin(bottom, 1, (5.0, 5.0))
    notch = b.line((8.0, 5.0), (8.0, 8.0))
    b.pin(notch, 1, (8.0, 5.0))
    b.add("Vertical", notch)
    below_top = b.add("DistanceY", notch, 2, right, 2, 7.0)
    found = ranges_of(b.sketch())
    assert (*ends(found[width]), found[width].low_condition) == (0, None, "collapse")
    assert found[width].text == (
        "DistanceX (9) is 20 mm, and must stay above 0 mm (where Edge1 shrinks to nothing). "
        "That is for the sketch alone."
    )
    assert ends(found[height]) == (7, None)
    assert ends(found[below_top]) == (None, 10)
    assert ends(found[height + 1]) == (None, None)


def test_an_angle_ends_where_its_corner_goes_to_infinity():
    b = Builder()
    base, right, left = b.path((0.0, 0.0), (10.0, 0.0), (10.0, 10.0), closed=True)
    b.pin(base, 1, (0.0, 0.0))
    b.pin(base, 2, (10.0, 0.0))
    b.add("Vertical", right)
    angle = b.add("Angle", base, 1, left, 2, math.pi / 4)
    found = ranges_of(b.sketch())[angle]
    assert ends(found) == pytest.approx((0, 90), abs=1e-4)
    assert conditions(found) == ("collapse", "infinite")


def test_a_crank_turns_freely_unless_its_parallelogram_folds_flat():
    b, _ = bars((0.0, 0.0), (6.0, 8.0))
    angle = b.add("Angle", 0, math.atan2(8, 6))
    assert ends(ranges_of(b.sketch())[angle]) == (None, None)

    b, _ = bars((0.0, 0.0), (6.0, 8.0), (36.0, 8.0), (30.0, 0.0))
    b.pin(2, 2, (30.0, 0.0))
    angle = b.add("Angle", 0, math.atan2(8, 6))
    found = ranges_of(b.sketch())[angle]
    assert ends(found) == pytest.approx((0, 180), abs=1e-3)
    assert conditions(found) == ("collinear", "collinear")


@pytest.mark.parametrize("seed", range(8))
def test_a_loose_chain_uses_all_its_freedom(seed):
    rng = random.Random(seed)
    corners = [0j]
    for length in (30, *(rng.uniform(2, 6) for _ in range(3))):
        corners.append(corners[-1] + cmath.rect(length, rng.uniform(-1.5, 1.5)))
    b, _ = bars(*((z.real, z.imag) for z in corners))
    reach = b.add("Distance", 0, 1, 3, 2, abs(corners[-1]))
    rest = sum(abs(direction(line)) for line in b.geometry[1:])
    assert ends(ranges_of(b.sketch())[reach]) == near(30 - rest, 30 + rest)


def test_loose_lines_collapse_only_when_none_can_give_way():
    b = Builder()
    lines = b.path((0.0, 0.0), (1.0, 0.0), (20.0, 0.0), (25.0, 0.0))
    for line in lines:
        b.add("Horizontal", line)
    b.add("Distance", lines[2], 5.0)
    total = b.add("DistanceX", lines[0], 1, lines[2], 2, 25.0)
    found = ranges_of(b.sketch())[total]
    assert (found.low, found.high) == (pytest.approx(5, abs=1e-4), None)


def test_block_holds_what_a_dimension_would_otherwise_push():
    b, (first, _) = bars((0.0, 0.0), (9.0, 12.0), (25.0, 0.0))
    post = b.point((25.0, 0.0))
    b.add("Coincident", 1, 2, post, 1)
    assert ranges_of(b.sketch())[first].high is None
    b.add("Block", post)
    assert ends(ranges_of(b.sketch())[first]) == near(5, 45)


def test_a_redundancy_holds_its_own_dimensions_and_no_others():
    b, (first, second) = bars((0.0, 0.0), (9.0, 12.0), (25.0, 0.0))
    b.pin(1, 2, (25.0, 0.0))
    b.add("Distance", 1, 20.0)
    b.add("Coincident", 0, 2, 1, 1)
    found = ranges_of(b.sketch())
    assert ends(found[first]) == near(5, 45)
    assert (*ends(found[second]), found[second].low_condition) == (20, 20, "redundant")


def test_a_singular_position_can_be_left_on_one_side_only(cases):
    found = ranges_of(cases.sketches["knee_straight.FCStd", "Sketch"])
    assert ends(found[5]) == near(15, 65)
    assert ends(found[4]) == (0, 0)
    assert conditions(found[4]) == ("collinear", "collinear")
    found = ranges_of(cases.sketches["half_circle_on_fixed_chord.FCStd", "Sketch"])
    assert ends(found[5]) == (8, None)


def test_edge_tangency_at_a_joint_is_followed_like_endpoint_tangency():
    b = Builder()
    arc = b.circle((0.0, 0.0), 6.0, (math.atan2(4.8, 3.6), math.pi))
    line = b.line((3.6, 4.8), (10.0, 0.0))
    b.add("Coincident", arc, 1, line, 1)
    b.add("Tangent", arc, line)
    b.add("Coincident", arc, 3, -1, 1)
    b.add("PointOnObject", arc, 2, -1)
    b.pin(line, 2, (10.0, 0.0))
    radius = b.add("Radius", arc, 6.0)
    assert ends(ranges_of(b.sketch())[radius]) == pytest.approx((0, 10), abs=1e-4)


@pytest.mark.slow
def test_a_large_part_is_followed_with_sparse_factors():
    sketch = families.truss(110)
    found = ranges_of(sketch)
    number = min(n for n in found if sketch.constraints[n - 1].first == Ref(2))
    side = math.hypot(10, 16)
    assert found[number].low_condition == "collinear"
    assert least_singular_value(moved(sketch, number, found[number].low)) < 1e-3
    assert 0 < found[number].low < side


def test_a_conflict_has_no_ranges(cases):
    assert not ranges_of(cases.sketches["two_widths_that_differ.FCStd", "Sketch"])


def test_progress_rises_and_can_cancel():
    sketch, _ = knee((9.0, 12.0), 25.0)
    words, analysis, shares = Wording(sketch), analyse(System(sketch)), []
    safe_ranges(words, analysis, shares.append)
    assert len(shares) > 20
    assert shares == sorted(shares) and shares[0] >= 0.8 and shares[-1] <= 1
    with pytest.raises(ZeroDivisionError):
        safe_ranges(words, analysis, lambda share: 1 / (share < 0.9))


def smallest_shares(before, after):
    """How far the lines, radii and chords have shrunk."""
    for old, new in zip(before.geometry, after.geometry, strict=True):
        if isinstance(old, Line) and direction(old):
            yield abs(direction(new) / direction(old))
        elif isinstance(old, Circle):
            yield new.radius / old.radius
            if old.span:
                chords = [math.dist(*map(arc.point_at, arc.span)) for arc in (new, old)]
                yield chords[0] / chords[1]


CONTACTS = "crossing", "breakout"


def edges_of_rigid_sketches(rows):
    for row, sketch in rows:
        if row["group"] == "plain" and (row["dof"], row.get("redundant")) == (0, False):
            for found in ranges_of(sketch).values() if 8 < len(sketch.constraints) < 40 else ():
                for edge, condition in zip(ends(found), conditions(found), strict=True):
                    if condition not in (None, "zero", "infinite", "coincident", *CONTACTS):
                        yield sketch, found.constraint, edge, condition


def holds_at_edge(sketch, number, edge, condition):
    with np.errstate(all="ignore"):
        there = moved(sketch, number, edge)
    if there is None:
        return False
    if condition == "collapse":
        return min(smallest_shares(sketch, there)) < 1e-2
    return least_singular_value(there) < 0.05 * least_singular_value(sketch)


def test_real_sketches_collapse_or_lock_at_the_edges_of_their_ranges(corpus):
    edges = list(edges_of_rigid_sketches(list(corpus)[::6]))
    collapses = [each for each in edges if each[3] == "collapse"]
    locks = [each for each in edges if each[3] != "collapse"]
    assert len(collapses) > 100 and len(locks) > 5
    sample = collapses[::8] + locks
    assert [(s.name, *rest) for s, *rest in sample if not holds_at_edge(s, *rest)] == []


def test_ranges_do_not_change_with_the_order_of_constraints(cases):
    sketch = cases.sketches["sliders_generic.FCStd", "Sketch"]
    backwards = ranges_of(replace(sketch, constraints=sketch.constraints[::-1]))
    for number, found in ranges_of(sketch).items():
        assert ends(backwards[len(sketch.constraints) + 1 - number]) == ends(found)
