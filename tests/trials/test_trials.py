"""An edit is applied, solved and compared with the sketch before."""

import math
from dataclasses import fields, replace

import pytest

from freecad_rigidity.core.sketch.geometry import BSpline, Circle, Line, Point
from freecad_rigidity.core.sketch.model import END, START, Alignment, Constraint, Kind, Ref, Sketch
from freecad_rigidity.core.trials import (
    Added,
    Edit,
    MovedEnd,
    RepairError,
    Trim,
    analysed,
    as_edit,
    as_repair,
    changed_constraints,
    combined,
    edited,
    repaired,
    try_edit,
)

LEVEL = Constraint(Kind.Horizontal, Ref(0))
LENGTH = Constraint(Kind.Distance, Ref(0), value=5.0, name="Length")
WIDTH = Constraint(Kind.DistanceX, Ref(0), value=5.0)
RADIUS = Constraint(Kind.Radius, Ref(1), value=2.0)
SLOPE = Constraint(Kind.Angle, Ref(2), value=math.pi / 4)


def sketch_with(*constraints):
    geometry = Line((0.0, 0.0), (5.0, 0.0)), Circle((9.0, 9.0), 2.0), Line((0.0, 1.0), (3.0, 4.0))
    return Sketch("Sketch", "Sketch", geometry, constraints)


def analysis_of(*constraints):
    return analysed(sketch_with(*constraints), most_conflicts=None)


def test_an_edit_keeps_numbers_and_ids_and_its_repair_closes_them_up():
    sketch = sketch_with(RADIUS, LEVEL, LENGTH, SLOPE)
    edit = Edit(remove={1, 3}, add=[Added(WIDTH)], delete={1})
    after = edited(sketch, edit)
    assert [each.in_force for each in after.constraints] == [False, True, False, True, True]
    assert [each.construction for each in after.geometry] == [False, True, False]
    assert edit.added_by_number(sketch) == {5: Added(WIDTH)}
    final = repaired(sketch, as_repair(sketch, edit, ""))
    assert final.geometry == sketch.geometry[::2]
    assert final.constraints == (LEVEL, replace(SLOPE, first=Ref(1)), replace(WIDTH, name="Length"))


def test_a_replacement_takes_over_place_name_and_expression():
    sketch = sketch_with(replace(LENGTH, expression="a"), LEVEL)
    after = edited(sketch, Edit(remove={1}, add=[Added(WIDTH, replaces=1)]))
    assert after.constraints == (replace(WIDTH, name="Length", expression="a"), LEVEL)


def test_a_new_constraint_has_only_what_its_arguments_carry():
    locked = Constraint(Kind.Tangent, Ref(0, END), Ref(2, START), value=1.5, name="old")
    after = edited(sketch_with(), Edit(add=[Added(locked)]))
    assert after.constraints == (Constraint(Kind.Tangent, Ref(0, END), Ref(2, START)),)


def test_every_field_survives_the_way_to_a_repair_and_back():
    sketch = sketch_with(LEVEL, LENGTH, RADIUS, SLOPE)
    edit = Edit(
        set_value={4: math.radians(30)},
        make_reference={3},
        remove={2},
        add=[Added(LEVEL), Added(WIDTH, replaces=2)],
        trim=[Trim(0, (((0.0, 0.0), (4.0, 0.0)),))],
        move_ends=[MovedEnd(2, END, (3.0, 5.0))],
        add_lines=[((0.0, 0.0), (1.0, 1.0))],
        make_construction=[2],
        delete={1},
    )
    assert all(getattr(edit, field.name) for field in fields(Edit))
    repair = as_repair(sketch, edit, "text")
    assert (repair.set_value, repair.replaces) == (((4, 30.0),), ((2, 1),))
    assert as_edit(sketch, repair) == edit == combined([Edit(), edit])


def test_combining_leaves_its_edits_alone_and_the_later_value_counts():
    first, second = Edit({1: 2.0}, remove={2}), Edit({1: 3.0}, remove={3})
    assert combined([first, second]) == Edit({1: 3.0}, remove={2, 3})
    assert first == Edit({1: 2.0}, remove={2})


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (Edit(remove={0}), "no constraint 0"),
        (Edit(set_value={1: 3.0}), "not a dimension"),
        (Edit(set_value={3: math.nan}), "cannot be set to nan"),
        (Edit(make_reference={2}), "break an expression"),
        (Edit(remove={2}), "break an expression"),
        (Edit(remove={2}, add=[Added(LEVEL, replaces=2)]), "break an expression"),
        (Edit(add=[Added(Constraint(Kind.Vertical, Ref(7)))]), "lacks an element"),
        (Edit(delete={-1}), "no element with the id -1"),
        (Edit(delete={1}), "still needs Edge2"),
        (Edit(remove={3}, add=[Added(RADIUS)], delete={1}), "still needs Edge2"),
        (Edit(remove={3}, add=[Added(RADIUS, replaces=3)], delete={1}), "still needs Edge2"),
    ],
)
def test_an_edit_that_does_not_fit_names_the_cause_and_has_no_trial(edit, cause):
    before = analysis_of(LEVEL, replace(LENGTH, referenced=True), RADIUS)
    with pytest.raises(RepairError, match=cause):
        edited(before.system.sketch, edit)
    assert try_edit(before, edit) is None


def test_a_deleted_element_may_hand_its_constraint_to_another():
    upright = Constraint(Kind.Vertical, Ref(2))
    edit = Edit(remove={1}, add=[Added(upright, replaces=1)], delete={0})
    assert edited(sketch_with(LEVEL), edit).constraints == (upright,)


@pytest.mark.parametrize("number", [-1, 0, 99])
def test_a_part_with_an_unknown_constraint_has_no_trial(number):
    before = analysis_of(LEVEL, RADIUS)
    assert try_edit(before, Edit(remove={1}), part=[1])
    assert try_edit(before, Edit(remove={1}), part=[1, number]) is None


@pytest.mark.parametrize(
    "edit",
    [Edit({99: 1.0}), Edit(make_reference={99}), Edit(remove={99}), Edit(add=[Added(WIDTH, 99)])],
)
def test_an_edit_of_an_unknown_constraint_makes_no_repair(edit):
    with pytest.raises(RepairError, match="no constraint 99"):
        as_repair(sketch_with(LENGTH), edit, "")


def test_the_changed_constraints_are_those_removed_made_references_or_set():
    edit = Edit({4: 1.0}, make_reference={3}, remove={2}, add=[Added(WIDTH)])
    repair = as_repair(sketch_with(LEVEL, LENGTH, RADIUS, SLOPE), edit, "")
    assert changed_constraints(repair) == (2, 3, 4)


def test_a_tangency_at_a_knot_does_not_outlive_the_alignment_of_the_knot():
    spline = BSpline(((0.0, 0.0), (2.0, 0.0), (3.0, 3.0)), (1.0,) * 3, (0.0, 1.0), (3, 3), 2)
    knot = Ref(1, START)
    tie = Constraint(
        Kind.InternalAlignment,
        knot,
        Ref(0),
        alignment=Alignment.BSplineKnotPoint,
        alignment_index=0,
    )
    geometry = spline, Point((0.0, 0.0)), Line((-1.0, 0.0), (1.0, 0.0))
    before = analysed(Sketch("", "", geometry, (tie, Constraint(Kind.Tangent, knot, Ref(2)))))
    assert try_edit(before, Edit(remove={1, 2})).passes()
    assert try_edit(before, Edit(remove={1})) is None


def test_freedom_and_position_count_only_when_asked_for():
    before = analysis_of(LEVEL, LENGTH, RADIUS)
    freer, larger = try_edit(before, Edit(remove={1})), try_edit(before, Edit({3: 2.5}))
    assert (freer.freed, freer.moves, larger.freed) == (1, 0, 0)
    assert larger.moves == pytest.approx(0.5)
    assert freer.passes(same_position=True) and not freer.passes(same_freedom=True)
    assert larger.passes(same_freedom=True) and not larger.passes(same_position=True)


def test_a_redundancy_may_stay_but_not_become_a_conflict():
    before = analysis_of(LEVEL, RADIUS, RADIUS)
    assert try_edit(before, Edit(remove={1})).passes()
    assert try_edit(before, Edit({3: 4.0})) is None
    trial = try_edit(before, Edit({3: 4.0}), most_conflicts=1)
    assert (trial.new_conflicts, trial.passes()) == (1, False)


def test_a_conflict_that_becomes_a_redundancy_has_not_ended():
    before = analysis_of(RADIUS, replace(RADIUS, value=4.0))
    agreeing = try_edit(before, Edit({2: 2.0}))
    assert agreeing.passes() and not agreeing.passes(ending=before.stresses)
    assert try_edit(before, Edit(remove={2})).passes(ending=before.stresses)


@pytest.mark.parametrize(
    "edit",
    [Edit(remove={5}), Edit(remove={1, 3}), Edit({3: 6.0}), Edit(add=[Added(WIDTH)])],
    ids=["ends a redundancy", "frees", "moves", "adds a redundancy"],
)
def test_a_connected_part_is_judged_as_the_whole_sketch_is(edit):
    before = analysis_of(LEVEL, RADIUS, LENGTH, replace(RADIUS, value=4.0), LEVEL)
    part, whole = try_edit(before, edit, part=[1, 3, 5]), try_edit(before, edit, most_conflicts=1)
    assert len(part.after.system.sketch.geometry) == 1
    assert (part.passes(), part.freed) == (whole.passes(), whole.freed)
    assert part.new_conflicts == whole.new_conflicts == 0
