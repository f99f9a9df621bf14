import random
from dataclasses import replace

import pytest

from freecad_rigidity import read
from freecad_rigidity.core.diagnosis.explanation.theorems import explain_theorem
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.incidence import realise
from freecad_rigidity.core.sketch.geometry import Line, Point
from freecad_rigidity.core.sketch.model import END, H_AXIS, START, Constraint, Kind, Ref
from tests.incidence import catalogue
from tests.incidence.sketches import affine_pappus, on, polygon, rectangle, sketch_of, worded


def explain(words):
    return explain_theorem(words, range(1, len(words.sketch.constraints) + 1))


def with_constraints(words, constraints):
    return Wording(replace(words.sketch, constraints=tuple(constraints)))


def test_the_pappus_case_names_its_last_incidence(shared):
    words = Wording(read(shared / "cases" / "pappus.FCStd")[0])
    assert explain(words).startswith("Vertex8 lies on Edge18 wherever you drag the rest.")


@pytest.mark.parametrize(("scale", "shift"), [(100, 0), (1e-3, 0), (1e5, 0), (10, 1e5)])
@pytest.mark.parametrize("draw", [catalogue.pappus, catalogue.desargues])
def test_a_theorem_is_found_at_any_scale_and_in_any_order(draw, scale, shift):
    words = sketch_of(draw(), scale, shift)
    constraints = list(words.sketch.constraints)
    random.Random(scale).shuffle(constraints)
    last = [c for c in constraints if c.kind == Kind.PointOnObject][-1]
    expected = f"{words.element(last.first)} lies on {words.element(last.second)} wherever"
    assert explain(with_constraints(words, constraints)).startswith(expected)


def test_the_fourth_harmonic_point_does_not_depend_on_its_construction():
    twice = catalogue.of_lines("ABCD APQ BPR ASR BSQ PSD QRC AEF BEG AHG BHF EHD FGC")
    drawing = catalogue.harmonic().place_point("E", (-0.2, -0.8))
    drawing = drawing.join("aef", "A", "E").join("beg", "B", "E").join("ehd", "D", "E")
    drawing = drawing.place_point("H", (-0.1, -0.3), on="ehd").join("ahg", "A", "H")
    drawing = drawing.join("bhf", "B", "H").meet("F", "aef", "bhf").meet("G", "beg", "ahg")
    drawing = drawing.join("fgc", "F", "G").force("C", "fgc")
    assert set(drawing.configuration.incidences) == set(twice.incidences)
    assert "wherever you drag the rest" in explain(sketch_of(drawing))


def test_a_theorem_may_be_about_parallels():
    assert explain(affine_pappus()).startswith("Edge3 stays parallel to Edge6 wherever")


def test_every_hypothesis_is_needed():
    words = sketch_of(catalogue.pappus())
    for omitted in range(1, 28):
        assert explain_theorem(words, [n for n in range(1, 28) if n != omitted]) is None


@pytest.mark.parametrize("configuration", catalogue.NON_PAPPUS)
def test_an_incidence_that_had_to_be_forced_is_no_theorem(configuration):
    assert explain(sketch_of(realise(configuration))) is None


@pytest.mark.parametrize("slip", [0, 0.5], ids=["solved", "unsolved"])
def test_one_line_drawn_twice_is_no_theorem(slip):
    geometry = Line((0, 1), (10, 1)), Line((2, 1), (8, 1 + slip)), Point((5, 1))
    points = (Ref(1, START), 0), (Ref(1, END), 0), (Ref(2, START), 0), (Ref(2, START), 1)
    assert explain(worded(geometry, *(on(*pair) for pair in points))) is None


@pytest.mark.parametrize(
    "words",
    [
        rectangle(Constraint(Kind.Parallel, Ref(0), Ref(2))),
        rectangle(Constraint(Kind.Horizontal, Ref(0, START), Ref(1, START))),
        rectangle(Constraint(Kind.Equal, Ref(0), Ref(2))),
        rectangle(on(Ref(1, START), 0)),
        rectangle(on(Ref(9, START), 0)),
        polygon(
            [(1, 0), (5, 0), (3, 3)],
            on(Ref(0, START), H_AXIS),
            on(Ref(0, END), H_AXIS),
            Constraint(Kind.Horizontal, Ref(0)),
        ),
    ],
)
def test_repetitions_and_other_kinds_are_no_theorems(words):
    assert explain(words) is None
