import math
from dataclasses import replace

import pytest

from freecad_rigidity import read
from freecad_rigidity.core.diagnosis.explore import Drag, force
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.incidence import realise
from freecad_rigidity.core.sketch.geometry import Circle, Line, Point
from freecad_rigidity.core.sketch.model import (
    CENTRE,
    END,
    H_AXIS,
    ORIGIN,
    START,
    V_AXIS,
    Constraint,
    Kind,
    Ref,
    Sketch,
)
from freecad_rigidity.core.sketch.system import broken_constraints
from tests.incidence import catalogue
from tests.incidence.sketches import (
    affine_pappus,
    joined,
    on,
    polygon,
    rectangle,
    sketch_of,
    worded,
)

TRIANGLE = (10, 10), (50, 10), (20, 40)


def corners(sketch):
    return [pytest.approx(edge.start, abs=1e-9) for edge in sketch.geometry]


def points(sketch):
    return [element.at for element in sketch.geometry if isinstance(element, Point)]


def distance_to(line, at):
    way = complex(*line.end) - complex(*line.start)
    return abs(((complex(*at) - complex(*line.start)) / way).imag * way)


def without_last(words, kind):
    last = [c for c in words.sketch.constraints if c.kind == kind][-1]
    rest = tuple(c for c in words.sketch.constraints if c != last)
    return Wording(replace(words.sketch, constraints=rest)), last


@pytest.fixture(params=["pappus", "desargues"])
def theorem(request, shared):
    if request.param == "pappus":
        return Wording(read(shared / "cases" / "pappus.FCStd")[0])
    return sketch_of(catalogue.desargues())


def test_every_point_of_a_theorem_follows_the_mouse_smoothly(theorem):
    start = points(theorem.sketch)
    for geo, (x, y) in enumerate(start):
        drag, before = Drag(theorem, Ref(geo, START)), start
        for step in range(1, 21):
            target = (
                x + math.sin(step * math.tau / 20) / 2,
                y + (1 - math.cos(step * math.tau / 20)) / 4,
            )
            now = points(drag.to(target))
            assert now[geo] == pytest.approx(target, abs=1e-9)
            assert max(map(math.dist, before, now)) < 0.5
            before = now
        assert broken_constraints(drag.sketch) == []


def test_a_long_drag_flings_no_point_away(theorem):
    start = points(theorem.sketch)
    for geo, (x, y) in enumerate(start):
        drag = Drag(theorem, Ref(geo, START))
        for step in range(1, 9):
            now = points(drag.to((x + 0.6 * step, y - 0.8 * step)))
        assert max(map(math.dist, start, now)) < 3 * 8


def test_most_of_pappus_stays_where_the_rest_can_follow_calmly(shared):
    words = Wording(read(shared / "cases" / "pappus.FCStd")[0])
    moved = Drag(words, Ref(2, START)).to((62, 3))
    assert len(set(points(moved)) & set(points(words.sketch))) == 5


def test_every_line_of_a_theorem_follows_the_mouse(theorem):
    for geo, line in enumerate(theorem.sketch.geometry):
        if isinstance(line, Line):
            target = line.start[0] + 0.3, line.start[1] - 0.8
            moved = Drag(theorem, Ref(geo)).to(target)
            assert distance_to(moved.geometry[geo], target) < 1e-9
            assert broken_constraints(moved) == []


def test_a_theorem_about_parallels_can_be_dragged():
    moved = Drag(affine_pappus(), Ref(0, START)).to((11, -1))
    assert moved.geometry[0].start == pytest.approx((11, -1))
    assert broken_constraints(moved) == []


def test_a_rectangle_keeps_its_opposite_corner_and_a_dragged_side_moves_alone():
    words = rectangle()
    assert corners(Drag(words, Ref(2, START)).to((70, 45))) == [
        (10, 10),
        (70, 10),
        (70, 45),
        (10, 45),
    ]
    assert corners(Drag(words, Ref(0)).to((33, -5))) == [(10, -5), (50, -5), (50, 30), (10, 30)]


def test_a_point_slides_on_an_axis_and_a_line_turns_about_the_origin():
    slider = worded([Point((5, 0))], on(Ref(0, START), H_AXIS))
    assert points(Drag(slider, Ref(0)).to((9, 4))) == [pytest.approx((9, 0))]
    spoke = worded([Line((0, 0), (10, 1))], joined(Ref(0, START), ORIGIN))
    line = Drag(spoke, Ref(0)).to((3, 3)).geometry[0]
    assert line.start == (0, 0)
    assert line.end[0] == pytest.approx(line.end[1])
    assert line.end[0] > 5


def test_a_point_with_one_freedom_follows_as_nearly_as_it_can():
    words = polygon(
        [(10, 0), (10, 10), (0, 10)],
        on(Ref(0, START), H_AXIS),
        on(Ref(2, START), V_AXIS),
        Constraint(Kind.Vertical, Ref(0)),
        Constraint(Kind.Horizontal, Ref(1)),
        Constraint(Kind.Parallel, Ref(2), Ref(-3)),
    )
    words = Wording(replace(words.sketch, external=(Line((30, 0), (0, 30)),)))
    moved = Drag(words, Ref(1, START)).to((16, 12))
    x, y = moved.geometry[1].start
    assert x == pytest.approx(y)
    assert 10.5 < x < 16
    assert broken_constraints(moved) == []


def test_a_circle_goes_with_its_centre():
    words = worded([Line((1, 1), (9, 4)), Circle((9, 4), 2)], joined(Ref(0, END), Ref(1, CENTRE)))
    circle = Drag(words, Ref(0, END)).to((7, 7)).geometry[1]
    assert (circle.centre, circle.radius) == (pytest.approx((7, 7)), 2)


def test_a_dimensioned_point_stays_where_another_can_move():
    for end, x in ((START, 0), (END, 10)):
        pin = Constraint(Kind.DistanceX, Ref(0, end), value=x)
        words = worded([Line((0, 1), (10, 1)), Point((5, 1))], on(Ref(1, START), 0), pin)
        assert isinstance(Drag(words, Ref(1, START)).to((5, 3)), Sketch)


@pytest.mark.parametrize(
    ("words", "ref", "target", "reason"),
    [
        (polygon(TRIANGLE), Ref(0, START), (50, 10), "collapse"),
        (polygon(TRIANGLE), Ref(H_AXIS), (1, 1), "fixed"),
        (polygon(TRIANGLE), Ref(7), (1, 1), "unsupported"),
        (polygon(TRIANGLE, Constraint(Kind.Block, Ref(0))), Ref(1, START), (1, 1), "fixed"),
        (polygon(TRIANGLE, Constraint(Kind.Vertical, Ref(0))), Ref(2, START), (1, 1), "unsolved"),
        (worded([Point((0, 0))], joined(Ref(0, START), ORIGIN)), Ref(0, START), (1, 1), "fixed"),
        (worded([Circle((0, 0), 2)]), Ref(0, END), (1, 1), "unsupported"),
        (worded([Circle((0, 0), 2)]), Ref(0), (0, 0), "collapse"),
        (worded([Circle((0, 0), 2)]), Ref(0), (math.nan, 0), "infinite"),
        (worded([Point((1, 1))]), Ref(0, START), (1e9, 0), "infinite"),
    ],
)
def test_a_refused_drag_gives_its_reason(words, ref, target, reason):
    assert Drag(words, ref).to(target).reason == reason


def test_forcing_gives_the_constraint_to_add():
    words = worded([Line((0, 5), (10, 5)), Point((4, 8))])
    forced = force(words, Ref(1, START), Ref(0))
    assert forced.constraint == ("PointOnObject", 1, START, 0)
    assert forced.sketch.constraints == (on(Ref(1, START), 0),)
    assert forced.sketch.geometry[0] == words.sketch.geometry[0]
    assert points(forced.sketch) == [pytest.approx((4, 5))]


def test_parallel_edges_can_be_forced_into_line_but_a_rectangle_cannot_be_flattened():
    level = (Constraint(Kind.Horizontal, Ref(geo)) for geo in (0, 1))
    words = worded([Line((0, 5), (10, 5)), Line((20, 8), (30, 8))], *level)
    assert corners(force(words, Ref(1, START), Ref(0)).sketch) == [(0, 5), (20, 5)]
    assert force(rectangle(), Ref(2, START), Ref(0)).reason == "collapse"


def test_a_rectangle_can_be_forced_onto_an_axis():
    forced = force(rectangle(), Ref(0, START), Ref(H_AXIS))
    assert corners(forced.sketch) == [(10, 0), (50, 0), (50, 30), (10, 30)]


@pytest.mark.parametrize("configuration", catalogue.NON_PAPPUS)
def test_a_non_pappus_sketch_is_closed_by_forcing_and_can_be_dragged(configuration):
    words, last = without_last(sketch_of(realise(configuration)), Kind.PointOnObject)
    x, y = words.sketch.geometry[last.first.geo].at
    opened = Drag(words, last.first).to((x + 1, y + 1))
    assert broken_constraints(replace(opened, constraints=(last,))) == [1]
    closed = force(Wording(opened), last.first, last.second).sketch
    assert broken_constraints(closed) == []
    moved = Drag(Wording(closed), last.first).to((x + 2, y))
    assert points(moved)[last.first.geo] == pytest.approx((x + 2, y))
    assert broken_constraints(moved) == []


def test_forcing_a_theorem_is_refused_as_redundant(theorem):
    words, last = without_last(theorem, Kind.PointOnObject)
    assert force(words, last.first, last.second).reason == "redundant"


@pytest.mark.parametrize(
    ("words", "point", "line", "reason"),
    [
        (polygon(TRIANGLE), Ref(2, START), Ref(0), "collapse"),
        (polygon(TRIANGLE), Ref(1, START), Ref(0), "redundant"),
        (polygon(TRIANGLE), Ref(1), Ref(0), "unsupported"),
        (polygon(TRIANGLE, Constraint(Kind.Block, Ref(0))), ORIGIN, Ref(0), "fixed"),
        (
            rectangle(Constraint(Kind.DistanceY, Ref(0, START), value=10)),
            Ref(0, START),
            Ref(H_AXIS),
            "constraints",
        ),
    ],
)
def test_refused_forcing_gives_its_reason(words, point, line, reason):
    assert force(words, point, line).reason == reason


@pytest.mark.parametrize(("scale", "shift"), [(1e-3, 0), (1e5, 0), (10, 1e5)])
def test_a_drag_is_the_same_at_any_scale_and_place(scale, shift):
    def dragged(scale, shift):
        drag = Drag(sketch_of(catalogue.pappus(), scale, shift), Ref(1, START))
        moved = drag.to((shift - 0.05 * scale, shift - 0.4 * scale))
        return [(x - shift) / scale for at in points(moved) for x in at]

    assert dragged(scale, shift) == pytest.approx(dragged(1, 0), abs=1e-6)
