import math
import random
from dataclasses import replace

import pytest

from freecad_rigidity.core.diagnosis.structure.shapes import Shapes
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.geometry import Circle, Ellipse, Line, Unknown
from tests.builder import Builder
from tests.structure import drawings


def names(b, parts="all"):
    shapes = Shapes(Wording(b.sketch()))
    return [shapes.name(shape) for shape in getattr(shapes, parts)]


def around(corners, star=1):
    turns = (math.tau * star * n / corners for n in range(corners))
    return [(10 * math.cos(turn), 10 * math.sin(turn)) for turn in turns]


@pytest.mark.parametrize(
    ("corners", "name"),
    [
        ([(0, 0), (3, 4), (-5, 10), (-8, 6)], "the rectangle"),
        ([(0, 0), (4, 0), (5, 3), (1, 3)], "the outline"),
        (around(3), "the triangle"),
        (around(6), "the regular polygon"),
        # Its sides are equal and square, as those of a regular polygon with 8 corners could be.
        ([(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (1, 1), (0, 1)], "the outline"),
    ],
)
def test_a_closed_shape_has_its_name(corners, name):
    b = Builder()
    b.path(*corners, closed=True)
    assert names(b) == [name]


def test_several_of_a_kind_go_by_their_first_edge():
    b = Builder()
    drawings.slot(b, 0.0)
    drawings.slot(b, 30.0)
    b.path((0, 20), (5, 20), (5, 25))
    b.line((0, 30), (5, 30))
    assert names(b) == ["the slot at Edge1", "the slot at Edge5", "the open path", "Edge11"]
    assert names(b, "fillets") == []


def test_ends_that_meet_by_way_of_the_origin_close_a_shape():
    b = Builder()
    first, _, last = b.path((0, 0), (4, 0), (0, 3), (0, 0))
    b.add("Coincident", first, 1, -1, 1)
    b.add("Coincident", last, 2, -1, 1)
    assert names(b) == ["the triangle"]


def test_a_hole_lies_in_the_material():
    b = Builder()
    b.path((0, 0), (40, 0), (40, 10), (10, 10), (10, 40), (0, 40), closed=True)
    b.circle((5, 5), 2.0)
    b.circle((30, 30), 2.0)  # in the bounding box, but beside the outline
    for radius in (9.0, 6.0, 3.0):  # a ring, and a pin in its bore
        b.circle((100, 0), radius)
    b.element(Circle((20, 5), 2.0, construction=True))
    kinds = [shape.kind for shape in Shapes(Wording(b.sketch())).all]
    assert kinds == ["outline", "hole", "circle", "circle", "hole", "circle", "circle"]


def test_holes_are_those_that_a_plain_count_finds():
    rng, b = random.Random(0), Builder()
    b.rectangle(0.0, 0.0, 50.0, 50.0)
    b.element(Ellipse((80.0, 20.0), 20.0, 10.0, 0.0))
    spots = {b.circle(at, 0.01): at for at in ((rng.uniform(-9, 110), n / 2) for n in range(1, 99))}
    rims = {geo: math.hypot((x - 80) / 20, (y - 20) / 10) for geo, (x, y) in spots.items()}
    clear = [geo for geo in spots if not 0.97 < rims[geo] < 1.01]
    expected = [0 < spots[geo][0] < 50 or rims[geo] < 1 for geo in clear]
    assert [shape.kind == "hole" for shape in Shapes(Wording(b.sketch())).of(clear)] == expected
    assert 30 < sum(expected) < 70


def test_a_fillet_runs_smoothly_into_its_neighbours():
    b = Builder()
    arc = drawings.filleted_plate(b)
    assert (names(b), names(b, "fillets")) == (["the outline"], ["the fillet"])
    assert Shapes(Wording(b.sketch())).exactly([arc]).kind == "fillet"
    b.geometry[arc] = Circle((20.0, 0.0), 25.0, (math.atan2(15, 20), math.atan2(20, 15)))
    assert names(b, "fillets") == []


def test_an_arc_between_two_cusps_is_no_fillet():
    b = Builder()
    top, right = b.path((35.0, 20.0), (40.0, 20.0), (40.0, 15.0))
    arc = b.circle((35.0, 15.0), 5.0, (0.0, math.pi / 2))
    b.add("Tangent", right, 2, arc, 1)
    b.add("Tangent", arc, 2, top, 1)
    assert names(b, "fillets") == []


def test_the_mirrored_half_is_the_side_that_was_drawn_later():
    b = Builder()
    drawings.mirrored_arrow(b)
    assert Shapes(Wording(b.sketch())).mirrored_halves == [("mirrored half", (3, 4))]


def test_opposite_corners_of_a_rectangle_make_no_mirrored_half():
    b = Builder()
    bottom, _, top, _ = b.rectangle(-5.0, 0.0, 10.0, 10.0)
    b.add("Symmetric", bottom, 1, top, 1, -2)
    assert names(b, "mirrored_halves") == []


def test_damaged_geometry_is_still_shared_out():
    rng = random.Random(0)
    for _ in range(300):
        b = Builder()
        drawings.filleted_plate(b)
        drawings.mirrored_arrow(b)
        b.circle((10.0, 10.0), 2.0)
        for geo in rng.sample(range(len(b.geometry)), 3):
            bad = rng.choice([math.nan, math.inf, -1e308, 0.0])
            b.geometry[geo] = rng.choice(
                [
                    Line((bad, 1.0), (1e308, bad)),
                    Line((bad, bad), (bad, bad)),
                    Circle((0.0, bad), 1.0, (0.0, 1.0)),
                    Circle((0.0, 0.0), 1.0, (0.0, bad)),
                    Circle((1.0, 1.0), bad),
                    Ellipse((0.0, 0.0), 2.0, 1.0, bad),
                    Unknown("torn"),
                ]
            )
        sketch = b.sketch()
        shapes = Shapes(Wording(replace(sketch, geometry=sketch.geometry[: rng.randint(7, 11)])))
        geos = sorted(geo for shape in shapes.all for geo in shape.geos)
        assert geos == list(range(len(geos))) and len(geos) >= 7
        assert all(map(shapes.name, (*shapes.all, *shapes.fillets, *shapes.mirrored_halves)))
