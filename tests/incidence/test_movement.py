import math
import random
from itertools import combinations

import pytest

from freecad_rigidity.core.incidence import (
    Collapse,
    Drawing,
    Immovable,
    Movement,
    move_by_collineations,
    realise,
)
from freecad_rigidity.core.incidence.collapse import close_pairs
from freecad_rigidity.core.incidence.collineation import central_collineation
from freecad_rigidity.core.incidence.homogeneous import cross, plus, separation, unit
from tests.incidence import catalogue
from tests.incidence.catalogue import NON_PAPPUS, construct, of_lines, worst_incidence


def moved(before, after):
    return {o for o, at in before.positions.items() if separation(at, after.positions[o]) > 1e-10}


def cross_ratio(drawing):
    a, b, c, d = (complex(*drawing.cartesian(name)) for name in "ABCD")
    return (a - c) * (b - d) / ((a - d) * (b - c))


def random_triple(rng):
    return unit([rng.gauss(0, 1) for _ in range(3)])


def test_the_operations_build_a_drawing_with_points_at_infinity():
    drawing = (
        Drawing()
        .place_point("A", (0, 2))
        .place_line("floor", (0, 1, 0))
        .place_line("ceiling", (0, 1, 5), through="A")
        .place_point("B", (3, 7), on="floor")
        .join("stair", "A", "B")
        .meet("far", "floor", "ceiling")
    )
    assert drawing.cartesian("B") == pytest.approx((3, 0))
    assert separation(drawing.positions["stair"], unit((2, 3, -6))) < 1e-12
    assert drawing.cartesian("far") is None
    assert drawing.configuration.dimension == 3
    tilted = Movement(drawing, "far", held="AB").step(drawing, (1, 1, 0))
    assert separation(tilted.positions["ceiling"], unit((1, -1, 2))) < 1e-12


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda d: d.place_point("A", (0, 0)), "already has"),
        (lambda d: d.place_point("Z", (math.nan, 0)), "finite"),
        (lambda d: d.place_line("z", (1, 2)), "3 coordinates"),
        (lambda d: d.join("z", "A", "apq"), "not a point"),
        (lambda d: d.meet("Z", "apq", "apq"), "coincide"),
        (lambda d: Drawing(d.configuration, {**d.positions, "A": (5, 5)}), "does not lie on"),
        (lambda d: Drawing(d.configuration, {}), "no position"),
        (lambda d: Movement(d, "A").step(catalogue.pappus(), (0, 0)), "does not stem"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(catalogue.harmonic())


def test_the_cross_ratio_stays_minus_one_under_a_drag():
    start = drawing = catalogue.harmonic()
    movement = Movement(drawing, "P", held="ABS")
    for step in range(40):
        target = 0.1 + step / 200, 1 + math.sin(step / 5) / 4
        drawing = movement.step(drawing, target)
        assert drawing.cartesian("P") == pytest.approx(target)
        assert cross_ratio(drawing) == pytest.approx(-1)
    assert moved(start, drawing) & set("ABSCD") == set("CD")


@pytest.mark.parametrize(
    "make",
    [catalogue.harmonic, catalogue.pappus, catalogue.desargues]
    + [lambda c=c: realise(c) for c in NON_PAPPUS],
)
def test_every_object_can_be_dragged(make):
    start, rng = make(), random.Random(2)
    for item, at in start.positions.items():
        drawing, movement, way = start, Movement(start, item), random_triple(rng)
        for step in range(1, 4):
            target = unit(plus(at, step / 500, way))
            drawing = movement.step(drawing, target)
            assert separation(drawing.positions[item], target) < 1e-12
            assert worst_incidence(drawing) < 1e-11


def test_only_what_must_follow_moves():
    square = construct(of_lines("AB BC CD DA"), A=(0, 0), B=(1, 0), C=(1, 1), D=(0, 1))
    assert moved(square, Movement(square, "A").step(square, (-1, -0.5))) == {"A", "ab", "da"}
    assert moved(square, Movement(square, "ab").step(square, (0, 1, 1))) == {"ab", "A", "B"}


def test_a_point_slides_on_a_held_line_and_is_fixed_by_two():
    drawing = catalogue.pappus()
    movement = Movement(drawing, "B", held=["abc"])
    assert movement.pivot == "abc"
    assert movement.step(drawing, (0, 3)).cartesian("B") == pytest.approx((0, -0.3))
    with pytest.raises(Immovable):
        Movement(drawing, "X", held="ABDE")


def test_a_drag_into_a_collapse_is_refused_and_one_across_it_is_not():
    drawing = catalogue.pappus()
    movement = Movement(drawing, "B", held=["abc", "A", "C"])
    with pytest.raises(Collapse):
        movement.step(drawing, drawing.cartesian("A"))
    assert worst_incidence(movement.step(drawing, (-0.9, -0.3))) < 1e-11


def test_close_pairs_are_those_of_a_full_comparison():
    rng = random.Random(3)
    positions = {i: random_triple(rng) for i in range(150)}
    expected = [p for p in combinations(positions, 2) if separation(*map(positions.get, p)) < 0.1]
    assert expected
    assert close_pairs(list(positions), positions, 0.1) == expected


def test_a_central_collineation_is_the_five_cross_products_of_the_paper():
    rng = random.Random(4)
    for _ in range(20):
        centre, axis, q, s = (random_triple(rng) for _ in range(4))
        r = plus(q, rng.uniform(-2, 2), centre)
        expected = cross(cross(cross(cross(q, s), axis), r), cross(centre, s))
        image = central_collineation(centre, axis, q, r) @ s
        assert separation(unit(image), unit(expected)) < 1e-9


def test_collineations_take_any_object_anywhere():
    drawing, rng = realise(NON_PAPPUS[0]), random.Random(5)
    for item, at in drawing.positions.items():
        for target in (random_triple(rng), (1, 0, 0)):
            after = move_by_collineations(drawing, item, target)
            assert separation(after.positions[item], target) < 1e-9
            assert worst_incidence(after) < 1e-11
        nudged = move_by_collineations(drawing, item, plus(at, 1e-3, random_triple(rng)))
        assert max(separation(p, nudged.positions[o]) for o, p in drawing.positions.items()) < 0.01
