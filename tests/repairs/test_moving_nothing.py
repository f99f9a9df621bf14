"""A conflict is ended without moving anything where it can be, and else the repair says so."""

import math
from dataclasses import replace
from random import Random

import pytest

from benchmarks.faults import damaged
from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.report import Repair
from freecad_rigidity.core.sketch.geometry import Line
from freecad_rigidity.core.sketch.system import broken_constraints
from freecad_rigidity.core.trials import repaired
from tests.builder import Builder

SOUND = "under-constrained", "fully-constrained"


def plate(**height_fields):
    """A fixed rectangle of 60 by 40, with 12 constraints. The height is the last."""
    b = Builder()
    b.rectangle(5.0, 5.0, 60.0, 40.0)
    b.pin(0, 1, (5.0, 5.0))
    b.add("Distance", 0, 60.0)
    b.add("Distance", 1, 40.0, **height_fields)
    return b


@pytest.mark.parametrize(
    "wrong",
    [
        ("Equal", 0, 1),
        ("Horizontal", 1),
        ("Parallel", 0, 1),
        ("Perpendicular", 0, 2),
        ("Coincident", 0, 1, 1, 2),
        ("PointOnObject", 2, 1, 0),
        ("Symmetric", 0, 1, 0, 2, -2),
        ("Distance", 1, 45.0),
    ],
    ids=lambda wrong: wrong[0],
)
def test_what_was_just_added_is_taken_back(wrong):
    b = plate()
    number = b.add(*wrong)
    report = diagnose(b.sketch())
    firsts = [each.repairs[0] for each in report.dependencies if each.kind == "conflicting"]
    assert firsts
    for repair in (report.repair, *firsts):
        assert replace(repair, text="") == Repair("", remove=(number,))
        assert "moves" not in repair.text


def test_the_other_repairs_say_how_far_they_move_things():
    b = plate()
    b.add("Equal", 0, 1)
    first, *others = diagnose(b.sketch()).dependencies[0].repairs
    assert first.text == "Delete Equal (13)"
    assert others[0].text == (
        "Make Distance (12) a reference of 60 mm. The geometry moves by about 20 mm"
    )
    assert others[0].moves == pytest.approx(20)
    assert all(each.moves > 1 and "moves by about" in each.text for each in others)


def test_a_relation_that_would_be_redundant_once_met_is_taken_back_first():
    b = Builder()
    b.rectangle(-10.0, 5.0, 60.0, 40.0)
    symmetry = b.add("Symmetric", 0, 1, 0, 2, -2)
    report = diagnose(b.sketch())
    first, second, *_ = report.dependencies[0].repairs
    assert report.status == "redundant"
    assert report.repair == first == Repair(first.text, remove=(symmetry,))
    assert second.text == "Delete Horizontal (5). The geometry moves by about 20 mm"


def test_no_repair_is_offered_that_freecad_would_refuse_to_start_solving():
    b = Builder()
    right, top = b.point((10.0, 0.0)), b.point((0.0, 10.0))
    b.add("PointOnObject", right, 1, -1)
    of_right = b.add("Distance", right, 1, -1, 1, 10.0)
    of_top = b.add("Distance", top, 1, -1, 1, 10.0)
    b.add("Symmetric", right, 1, top, 1, -1)
    repairs = diagnose(b.sketch()).dependencies[0].repairs
    references = {number for each in repairs for number in each.make_reference}
    # As drawn, the upper point's distance sets the same height as the symmetry does.
    assert of_top in references and of_right not in references


def test_several_faults_are_taken_back_together():
    b = plate()
    lever = b.line((70.0, 5.0), (80.0, 9.0))
    repeated = b.add("Distance", 0, 60.0)
    satisfiable = b.add("Horizontal", lever)
    wrong = b.add("Distance", 1, 44.0), b.add("Equal", 0, 1)
    repair = diagnose(b.sketch()).repair
    assert (repair.remove, repair.moves) == ((repeated, satisfiable, *wrong), 0)


def test_an_unsolved_edit_beside_a_redundancy_stays_and_its_movement_is_told():
    b = plate()
    b.constraints[11] = replace(b.constraints[11], value=47.0)
    repeated = b.add("Distance", 0, 60.0)
    repair = diagnose(b.sketch()).repair
    assert (repair.remove, repair.set_value) == ((repeated,), ())
    assert repair.moves == pytest.approx(7)


def test_a_constraint_is_not_blamed_for_external_geometry_that_has_moved():
    b = plate()
    point = b.point((70.0, 20.0))
    b.add("PointOnObject", point, 1, b.fixed(Line((73.0, 0.0), (73.0, 50.0))))
    wrong = b.add("Equal", 0, 1)
    repair = diagnose(b.sketch()).repair
    assert (repair.remove, repair.moves) == ((wrong,), pytest.approx(3))


def test_a_drawing_that_was_never_solved_keeps_its_joints():
    b = plate()
    rng = Random(0)
    b.geometry = [
        Line(*((x + rng.uniform(-2, 2), y + rng.uniform(-2, 2)) for x, y in (e.start, e.end)))
        for e in b.geometry
    ]
    b.add("Distance", 3, 45.0)
    repair = diagnose(b.sketch()).repair
    assert repair.remove == () and len(repair.make_reference) == 1 and repair.moves > 1


def test_giving_way_to_an_expression_is_never_silent():
    b = plate()
    b.add("Distance", 3, 50.0, expression="Sheet.height")
    report = diagnose(b.sketch())
    for repair in (report.repair, *report.dependencies[0].repairs):
        assert "gives way to the expression “Sheet.height” of Distance (13)" in repair.text
        assert 13 not in repair.remove and repair.moves > 1


def test_an_expression_that_the_drawing_meets_is_not_blamed():
    b = plate(expression="Sheet.height")
    b.add("Equal", 0, 1)
    repairs = diagnose(b.sketch()).dependencies[0].repairs
    assert repairs[0].text == "Delete Equal (13)"
    assert not any("expression" in each.text for each in repairs)


def test_damaged_real_sketches_get_a_whole_repair_that_keeps_its_word(corpus):
    rng = Random(0)
    plain = [s for row, s in corpus if row["group"] == "plain" and 5 <= len(s.constraints) <= 60]
    sketches = [damaged(s, rng, rng.randint(1, 3))[0] for s in rng.sample(plain, 150)]
    faulty = [(s, report) for s in sketches if (report := diagnose(s)).status not in SOUND]
    offered = [(s, report.repair) for s, report in faulty if report.repair]
    assert len(offered) == len(faulty) > 100
    for sketch, repair in offered:
        after = repaired(sketch, repair)
        assert diagnose(after).status in SOUND, repair
        assert repair.moves or not broken_constraints(after), repair
        assert math.isfinite(repair.moves) and (repair.moves > 0) == ("moves by" in repair.text)
