"""Small sketches whose right answer follows from plain geometry."""

import math
from dataclasses import replace

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.sketch.geometry import BSpline, Circle, Ellipse, Line, Unknown
from freecad_rigidity.core.sketch.model import Constraint, Kind
from tests.builder import Builder


def verdicts(builder):
    report = diagnose(builder.sketch())
    return report.dof, [(each.kind, each.constraints) for each in report.dependencies]


def knee(first, second, knee_at=(15.0, 0.0)):
    """Two bars between pivots 40 apart. Their lengths are constraints 5 and 6."""
    b = Builder()
    b.path((0.0, 0.0), knee_at, (40.0, 0.0))
    b.add("Coincident", 0, 1, -1, 1)
    b.pin(1, 2, (40.0, 0.0))
    b.add("Distance", 0, first)
    b.add("Distance", 1, second)
    return b


def test_an_empty_sketch_is_fully_constrained():
    report = diagnose(Builder().sketch())
    assert (report.status, report.dof) == ("fully-constrained", 0)


def test_a_repeated_coincidence_is_one_dependency():
    b = Builder()
    b.path((0.0, 0.0), (5.0, 1.0), (7.0, 6.0))
    b.add("Coincident", 1, 1, 0, 2)
    assert verdicts(b) == (6, [("redundant", (1, 2))])
    assert "repeats Coincident (1)" in diagnose(b.sketch()).dependencies[0].explanation


def test_the_implied_half_of_a_symmetry_is_named():
    b = Builder()
    line = b.line((-3.0, 2.0), (3.0, 2.0))
    b.add("Symmetric", line, 1, line, 2, -2)
    b.add("Horizontal", line)
    (dependency,) = diagnose(b.sketch()).dependencies
    assert [(p.constraint, p.name) for p in dependency.parts] == [
        (1, "Vertex1 and Vertex2 are level")
    ]


@pytest.mark.parametrize("fields", [{"driving": False}, {"active": False}])
def test_reference_and_deactivated_constraints_take_no_part(fields):
    b = Builder()
    line = b.line((0.0, 0.0), (3.0, 4.0))
    b.add("Distance", line, 5.0)
    b.add("Distance", line, 9.0, **fields)
    assert verdicts(b) == (3, [])


def test_block_takes_what_is_left_and_is_never_blamed():
    b = Builder()
    bottom, *_ = b.rectangle(0.0, 0.0, 4.0, 3.0)
    b.add("Distance", bottom, 4.0)
    b.add("Block", bottom)
    assert verdicts(b) == (1, [])


def test_a_constraint_between_fixed_elements_is_redundant_or_conflicting_alone():
    b = Builder()
    b.point((1.0, 1.0))
    b.add("Parallel", b.fixed(Line((0.0, 1.0), (5.0, 1.0))), -1)
    assert verdicts(b) == (2, [("redundant", (1,))])
    b.external[0] = Line((0.0, 1.0), (5.0, 2.0))
    assert verdicts(b) == (2, [("conflicting", (1,))])


def test_a_conflict_says_what_the_others_make_of_the_value():
    b = Builder()
    bottom, _, top, _ = b.rectangle(0.0, 0.0, 40.0, 10.0)
    b.add("Distance", bottom, 40.0)
    b.add("Distance", top, 40.01)
    (dependency,) = diagnose(b.sketch()).dependencies
    assert (dependency.kind, dependency.constraints) == ("conflicting", (1, 2, 3, 4, 7, 8, 9, 10))
    assert dependency.because == (5, 6)
    assert "40.01 mm" in dependency.explanation and "40 mm" in dependency.explanation


@pytest.mark.parametrize(
    ("last", "ending"),
    [(-14.0, "makes 90 mm − 76 mm = 14 mm."), (-15.0, "makes 90 mm − 76 mm = 14 mm.")],
)
def test_a_chain_of_dimensions_is_explained_as_a_sum(last, ending):
    b = Builder()
    line, hole = b.line((0.0, 0.0), (90.0, 0.0)), b.circle((76.0, 9.0), 3.0)
    b.add("DistanceX", line, 90.0, name="Width")
    b.add("DistanceX", line, 1, hole, 3, 76.0, name="Place")
    b.add("DistanceX", line, 2, hole, 3, last)
    assert diagnose(b.sketch()).dependencies[0].explanation.endswith(ending)


def test_separate_conflicts_and_redundancies_stay_apart():
    b = Builder()
    for y, second in ((0.0, 6.0), (3.0, 5.0), (6.0, 5.001)):
        line = b.line((0.0, y), (5.0, y))
        b.add("DistanceX", line, 5.0)
        b.add("DistanceX", line, second)
    expected = [("conflicting", (1, 2)), ("conflicting", (5, 6)), ("redundant", (3, 4))]
    assert verdicts(b) == (9, expected)


def test_bars_too_short_to_meet_conflict():
    assert verdicts(knee(15.0, 20.0, (15.0, 3.0)))[1] == [("conflicting", (1, 2, 3, 5, 6))]


def test_a_straight_knee_with_longer_bars_only_needs_solving():
    assert verdicts(knee(15.0, 30.0)) == (0, [])


@pytest.mark.parametrize("off", [0.0, 1e-9, 1e-6, 1e-4, 0.5])
def test_a_straight_knee_is_singular_however_loosely_it_was_solved(off):
    assert verdicts(knee(15.0, 25.0, (15.0, off))) == (0, [("singular", (1, 2, 3, 5, 6))])


def test_a_knee_that_is_nearly_straight_is_regular():
    assert verdicts(knee(15.0, 25.001, (15.0, 0.1))) == (0, [])


def test_a_taut_chain_loses_two_freedoms_to_one_equation():
    b = Builder()
    for line in b.path((0.0, 0.0), (10.0, 0.0), (20.0, 0.0), (30.0, 0.0)):
        b.add("Distance", line, 10.0)
    b.pin(0, 1, (0.0, 0.0))
    b.pin(2, 2, (30.0, 0.0))
    report = diagnose(b.sketch())
    assert (report.status, report.dof, report.first_order_dof) == ("singular", 0, 2)


def test_a_flat_parallelogram_still_moves_along_a_branch():
    b = Builder()
    bars = b.path((0.0, 0.0), (10.0, 0.0), (40.0, 0.0), (30.0, 0.0))
    for bar, length in zip(bars, (10.0, 30.0, 10.0), strict=True):
        b.add("Distance", bar, length)
    b.pin(0, 1, (0.0, 0.0))
    b.pin(2, 2, (30.0, 0.0))
    report = diagnose(b.sketch())
    assert (report.status, report.dof, report.first_order_dof) == ("singular", 1, 2)


def test_a_contact_of_higher_order_is_singular_too():
    """A circle that osculates an ellipse at its tip parts from it only at fourth order."""
    b = Builder()
    point = b.point((10.0, 0.0))
    b.add("PointOnObject", point, 1, b.fixed(Ellipse((0.0, 0.0), 10.0, 5.0, 0.0)))
    b.add("PointOnObject", point, 1, b.fixed(Circle((7.5, 0.0), 2.5)))
    assert verdicts(b) == (0, [("singular", (1, 2))])


def test_an_edge_tangency_is_redundant_once_the_contact_is_held_otherwise():
    b = Builder()
    line, arc = b.line((-9.0, 0.0), (0.0, 0.0)), b.circle((0.0, 4.0), 4.0, (-math.pi / 2, 0.0))
    b.add("Coincident", line, 2, arc, 1)
    b.add("Tangent", line, arc)
    assert verdicts(b) == (6, [("singular", (1, 2))])
    b.add("Horizontal", line)
    b.add("Vertical", arc, 1, arc, 3)
    (dependency,) = diagnose(b.sketch()).dependencies
    assert (dependency.kind, dependency.because) == ("redundant", (3, 4))


def test_horizontal_and_vertical_on_one_line_conflict():
    b = Builder()
    line = b.line((0.0, 0.0), (8.0, 0.0))
    b.add("Horizontal", line)
    b.add("Vertical", line)
    assert verdicts(b) == (2, [("conflicting", (1, 2))])
    assert "shrink Edge1" in diagnose(b.sketch()).dependencies[0].explanation


def test_lines_with_the_same_ends_cannot_have_an_angle():
    b = Builder()
    b.path((0.0, 0.0), (8.0, 1.0), closed=True)
    b.add("Angle", 0, 1, math.radians(178))
    assert verdicts(b)[1] == [("conflicting", (1, 2, 3))]


def test_coincident_points_cannot_be_apart():
    b = Builder()
    b.path((0.0, 0.0), (5.0, 1.0), (7.0, 6.0))
    b.add("Distance", 0, 2, 1, 1, 3.0)
    assert verdicts(b)[1] == [("conflicting", (1, 2))]


def test_a_conflict_of_signs_names_the_dimension_that_causes_it():
    b = Builder()
    line = b.line((0.0, 0.0), (6.0, 6.0))
    b.pin(line, 1, (0.0, 0.0))
    b.add("Angle", line, math.pi / 4)
    b.add("DistanceX", line, 2, -6.0)
    assert verdicts(b)[1] == [("conflicting", (1, 3, 4))]


SPLINE = BSpline(((0.0, 0.0), (1.0, 2.0), (3.0, 0.0)), (1.0, 1.0, 1.0), (0.0, 1.0), (3, 3), 2)


@pytest.mark.parametrize(
    ("element", "arguments", "note"),
    [
        (Line((0.0, math.nan), (1.0, 1.0)), None, "Edge1 has a coordinate that is no usable"),
        (Line((0.0, 1e200), (1.0, 1.0)), None, "Edge1 has a coordinate that is no usable"),
        (Circle((0.0, 0.0), -1.0), None, "Edge1 has a radius of zero or less"),
        (replace(SPLINE, multiplicities=(2, 3)), None, "knots of Edge1 do not fit"),
        (Unknown("it is a helix"), None, "Edge1 cannot be read: it is a helix"),
        (
            Circle((0.0, 0.0), 1.0),
            ("Horizontal", 0),
            "Horizontal (1) is malformed: it cannot apply to Edge1",
        ),
        (
            Circle((0.0, 0.0), 1.0),
            ("Equal", 0, 7),
            "Equal (1) is malformed: an element of it is missing",
        ),
        (Circle((0.0, 0.0), 1.0), ("Radius", 0, math.inf), "Radius (1) has no usable value"),
    ],
)
def test_what_cannot_be_modelled_is_named(element, arguments, note):
    b = Builder()
    b.element(element)
    if arguments:
        b.add(*arguments)
    report = diagnose(b.sketch())
    assert (report.status, report.dof) == ("incomplete", None)
    assert note in report.notes[0]


def test_an_unknown_constraint_type_is_never_dropped_in_silence():
    b = Builder()
    b.point((0.0, 0.0))
    b.constraints.append(Constraint(Kind.Unknown))
    assert diagnose(b.sketch()).notes == ("Constraint 1 is of a type that is not known here.",)


def test_a_line_without_length_gets_a_note_and_a_verdict():
    b = Builder()
    b.add("Horizontal", b.line((2.0, 2.0), (2.0, 2.0)))
    report = diagnose(b.sketch())
    assert (report.dof, report.notes) == (3, ("Edge1 has no length.",))


def test_a_list_of_sketches_is_refused_in_words():
    with pytest.raises(TypeError, match="one sketch from read"):
        diagnose([Builder().sketch()])
