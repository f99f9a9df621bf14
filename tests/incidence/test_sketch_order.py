from dataclasses import replace

import pytest

from freecad_rigidity.core.diagnosis.freedom.incidence_order import incidence_steps
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.geometry import Circle, Line, Point
from freecad_rigidity.core.sketch.incidences import HORIZONTAL, incidences_of
from freecad_rigidity.core.sketch.model import END, ORIGIN, START, Constraint, Kind, Ref
from tests.incidence import catalogue
from tests.incidence.sketches import joined, on, polygon, rectangle, sketch_of, worded

LEVEL = Constraint(Kind.Horizontal, Ref(0, START), Ref(1, START))


def test_incidences_remember_their_constraints():
    geometry = Line((0, 0), (4, 4)), Line((5, 5), (9, 9)), Point((7, 7)), Line((1, 3), (6, 3))
    words = worded(
        geometry,
        joined(Ref(0, START), ORIGIN),
        Constraint(Kind.Tangent, Ref(0), Ref(1)),
        on(Ref(2, START), 1),
        Constraint(Kind.Horizontal, Ref(3)),
        Constraint(Kind.Distance, Ref(3), value=5),
        replace(on(Ref(2, START), 3), active=False),
    )
    found = incidences_of(words.sketch)
    assert found.members[Ref(0)] == (Ref(0), Ref(1))
    assert (found.merges[ORIGIN], found.merges[Ref(0)]) == ((1,), (2,))
    stated = {pair: numbers for pair, numbers in found.constraints.items() if numbers}
    assert stated == {(Ref(2, START), Ref(0)): (3,), (HORIZONTAL, Ref(3)): (4,)}
    assert found.object_of[Ref(0, START)] in found.held
    assert (found.others, found.solved) == ((5,), True)


def test_a_rectangle_is_built_from_opposite_corners():
    assert [
        (step.text, step.after, step.constraints) for step in incidence_steps(rectangle())[:5]
    ] == [
        ("Place Vertex1 anywhere.", (), (4,)),
        ("Place Vertex4 anywhere.", (), (2,)),
        ("Edge1 runs horizontally through Vertex1.", (0,), (5,)),
        ("Edge2 runs vertically through Vertex4.", (1,), (6,)),
        ("Vertex2 is where Edge1 meets Edge2.", (2, 3), (1,)),
    ]


@pytest.mark.parametrize(
    ("words", "freedoms"),
    [
        (sketch_of(catalogue.harmonic()), 8),
        (rectangle(), 4),
        (worded([Point((1, 2)), Point((5, 2))], LEVEL), 3),
        (
            polygon(
                [(0, 0), (4, 1), (5, 4), (1, 3)],
                Constraint(Kind.Parallel, Ref(0), Ref(2)),
                Constraint(Kind.Parallel, Ref(1), Ref(3)),
            ),
            6,
        ),
        (
            worded(
                [Line((0, 0), (5, 0))],
                joined(Ref(0, START), ORIGIN),
                Constraint(Kind.Horizontal, Ref(0)),
            ),
            1,
        ),
        (worded([Line((1, 1), (5, 0))], on(Ref(0, END), -3), external=[Line((5, 1), (5, 9))]), 3),
    ],
)
def test_steps_share_out_the_elements_constraints_and_freedoms(words, freedoms):
    steps, sketch = incidence_steps(words), words.sketch
    assert sum(step.free for step in steps) == freedoms
    numbers = sorted(number for step in steps for number in step.constraints)
    assert numbers == list(range(1, len(sketch.constraints) + 1))
    names = {
        words.element(Ref(geo, pos)) for geo in range(len(sketch.geometry)) for pos in range(3)
    }
    assert sorted(name for step in steps for name in step.elements) == sorted(names)
    assert all(earlier < i for i, step in enumerate(steps) for earlier in step.after)


@pytest.mark.parametrize(
    "words",
    [
        sketch_of(catalogue.pappus()),
        rectangle(Constraint(Kind.Distance, Ref(0), value=40)),
        worded([Circle((0, 0), 1)]),
    ],
)
def test_other_sketches_are_left_to_the_block_order(words):
    assert incidence_steps(words) is None


def test_the_freedoms_of_real_incidence_sketches_add_up(corpus):
    ordered = 0
    for row, sketch in corpus:
        if row["group"] == "plain" and (steps := incidence_steps(Wording(sketch))):
            assert sum(step.free for step in steps) == row["dof"], row
            ordered += 1
    assert ordered > 50
