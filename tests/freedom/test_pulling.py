"""Explore moves whatever can move, under all constraints."""

import cmath
import math

import pytest

from freecad_rigidity.core.diagnosis.explore import Drag, Refusal, draggable
from freecad_rigidity.core.sketch.model import CENTRE, END, START, Ref, vertex_positions
from freecad_rigidity.core.sketch.outline import location
from freecad_rigidity.core.sketch.system import broken_constraints
from tests.builder import Builder
from tests.freedom.sketches import analysed, four_bar, regular_sketches, spline


def sized_rectangle():
    b = Builder()
    b.rectangle(10, 10, 40, 20)
    b.add("Distance", 0, 40.0)
    b.add("Distance", 1, 20.0)
    return b


def starts(sketch):
    return [pytest.approx(edge.start, abs=1e-6) for edge in sketch.geometry]


def test_a_dimensioned_rectangle_slides_by_a_corner_or_a_side():
    words, _ = analysed(sized_rectangle())
    moved = [(15, 13), (55, 13), (55, 33), (15, 33)]
    assert starts(Drag(words, Ref(2, START)).to((55, 33))) == moved
    drag = Drag(words, Ref(0))
    drag.to((20, 10))
    assert starts(drag.to((25, 13))) == moved


def test_it_follows_as_nearly_as_it_can():
    b = sized_rectangle()
    b.add("DistanceY", 0, START, 10.0)
    assert starts(Drag(analysed(b)[0], Ref(0, START)).to((-3, 25)))[0] == (-3, 10)


def test_a_crank_goes_all_the_way_round_and_back_to_where_it_was():
    words, analysis = analysed(four_bar((0, 0), (0, 5), (22, 14), (25, 0)))
    drag = Drag(words, Ref(0, END))
    for step in range(1, 13):
        way = cmath.rect(1, math.pi / 2 + step * math.tau / 12)
        moved = drag.to((6 * way.real, 6 * way.imag))
        assert complex(*moved.geometry[0].end) == pytest.approx(5 * way, abs=0.02)
        assert not broken_constraints(moved)
    assert moved.geometry[1].end == pytest.approx((22, 14), abs=0.05)
    assert Ref(0, START) not in draggable(analysis)


@pytest.mark.parametrize(("is_sized", "centre", "radius"), [(False, (3, 4), 5), (True, (6, 4), 2)])
def test_a_rim_changes_the_radius_if_it_can_and_else_moves_the_circle(is_sized, centre, radius):
    b = Builder()
    b.circle((3, 4), 2)
    if is_sized:
        b.add("Radius", 0, 2.0)
    (circle,) = Drag(analysed(b)[0], Ref(0)).to((8, 4)).geometry
    assert (*circle.centre, circle.radius) == pytest.approx((*centre, radius), abs=0.01)


def test_the_end_of_an_arc_runs_along_it():
    b = Builder()
    b.pin(b.circle((1, 1), 2, (0, 1)), CENTRE, (1, 1))
    b.add("Radius", 0, 2.0)
    (arc,) = Drag(analysed(b)[0], Ref(0, END)).to((1, 3.5)).geometry
    assert arc.span == pytest.approx((0, math.pi / 2), abs=0.01)


def test_a_spline_moves_as_a_whole():
    words, _ = analysed(spline(5, exposed=True))
    drag = Drag(words, Ref(0))
    drag.to((20, 5))
    poles = zip(words.sketch.geometry[0].poles, drag.to((23, 9)).geometry[0].poles, strict=True)
    for before, after in poles:
        assert complex(*after) - complex(*before) == pytest.approx(3 + 4j, abs=0.05)


def test_a_conflict_is_refused_and_nothing_in_it_is_draggable():
    b = sized_rectangle()
    b.add("Distance", 2, 50.0)
    words, analysis = analysed(b)
    assert Drag(words, Ref(0, START)).to((0, 0)).reason == "unsolved"
    assert not draggable(analysis)


def test_just_the_draggable_vertices_come_nearer_and_all_constraints_hold():
    outcomes = []
    for seed, words, analysis in regular_sketches(40):
        sketch, movable = words.sketch, draggable(analysis)
        refs = [Ref(g, pos) for g, e in enumerate(sketch.geometry) for pos in vertex_positions(e)]
        for ref in refs[seed % 3 :: 5]:
            at = complex(*location(sketch, ref))
            target = at + cmath.rect(analysis.system.size / 100, seed + 0.4)
            moved = Drag(words, ref).to((target.real, target.imag))
            outcomes.append(ref in movable)
            if ref in movable:
                assert not isinstance(moved, Refusal), (seed, ref, moved)
                assert abs(complex(*location(moved, ref)) - target) < abs(at - target), (seed, ref)
                assert not broken_constraints(moved), (seed, ref)
            else:
                assert moved.reason == "fixed", (seed, ref)
    assert 10 < sum(outcomes) < len(outcomes)
