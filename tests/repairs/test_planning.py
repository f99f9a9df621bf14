"""Which repairs are offered, confirmed by diagnosing the repaired sketch anew."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import families
from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.dependence.dependent_sets import dependent_sets
from freecad_rigidity.core.diagnosis.repairs import plan_repairs
from freecad_rigidity.core.diagnosis.repairs.intent import DesignIntent
from freecad_rigidity.core.diagnosis.report import Repair
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.geometry import BSpline
from freecad_rigidity.core.sketch.system import System, broken_constraints
from freecad_rigidity.core.trials import repaired
from tests.builder import Builder


def analysis_of(sketch):
    with np.errstate(all="ignore"):
        return analyse(System(sketch))


def planned(sketch):
    analysis = analysis_of(sketch)
    sets = dependent_sets(analysis)
    with np.errstate(all="ignore"):
        return plan_repairs(Wording(sketch), analysis, sets), analysis, sets


def mended(sketch):
    """The whole repair, after making sure that it does what it promises."""
    plan, before, _ = planned(sketch)
    after = analysis_of(repaired(sketch, plan.whole))
    assert after.stresses == []
    assert after.dof > before.dof if frees(plan.whole) else after.dof == before.dof
    return plan.whole


def frees(repair):
    return "leaving more freedom" in repair.text


def edits(repair):
    return replace(repair, text="")


def two_widths(second=40.0, first_fields=None, **second_fields):
    b = Builder()
    b.rectangle(0.0, 0.0, 40.0, 10.0)
    b.add("Distance", 0, 40.0, **first_fields or {})
    b.add("Distance", 2, second, **second_fields)
    return b.sketch()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("d_shaft", "Replace Symmetric (1) by Horizontal"),
        ("arc_with_symmetric_ends", "Replace Symmetric (2) by Horizontal"),
        ("equal_sides_free_width", "Delete Equal (9)"),
        ("triangle_with_three_angles", "Make Angle (6) a reference"),
        ("two_separate_redundancies", "Delete Horizontal (3). Make Angle (6) a reference"),
        ("tangent_and_coincident", "Replace Coincident (1) and Tangent (2) by endpoint tangency"),
        ("zero_distance", "Replace Distance (3) by Coincident"),
        ("knee_straight", "Make Distance (6) a reference and add Parallel on Edge1 and Edge2"),
        ("two_widths_that_differ", "Make Distance (10) a reference of 40 mm"),
    ],
)
def test_the_best_repair_of_each_case(cases, name, text):
    assert mended(cases.sketches[f"{name}.FCStd", "Sketch"]).text == text


def test_a_sound_sketch_gets_no_repair():
    plan, _, _ = planned(families.plate(48, 0))
    assert (plan.alternatives, plan.whole) == ((), None)


def test_alternatives_run_from_dimensions_to_relations_and_leave_joints_alone():
    (alternatives,) = planned(two_widths())[0].alternatives
    assert [each.text for each in alternatives] == [
        "Make Distance (10) a reference",
        "Delete Distance (10)",
        "Make Distance (9) a reference",
        "Delete Vertical (8)",
    ]


@pytest.mark.parametrize("field", [{"name": "top"}, {"expression": "w"}, {"referenced": True}])
def test_names_and_expressions_are_kept(field):
    assert edits(mended(two_widths(**field))) == Repair("", make_reference=(9,))


def test_no_alternative_touches_an_expression():
    sketch = two_widths(first_fields={"referenced": True}, expression="Constraints[8]")
    (alternatives,) = planned(sketch)[0].alternatives
    assert [each.remove for each in alternatives] == [(8,), (7,)]


def two_sizes(**fields):
    b = Builder()
    circle = b.circle((0.0, 0.0), 5.0)
    b.add("Radius", circle, 5.0, expression="r", **fields)
    b.add("Diameter", circle, 10.0, expression="d", **fields)
    return b.sketch()


def test_an_expression_goes_only_where_nothing_else_can_and_the_text_says_so():
    assert mended(two_sizes()).text == (
        "Delete Diameter (2). The expression “d” of Diameter (2) goes too"
    )


def test_nothing_is_offered_where_expressions_read_all_that_could_give_way():
    plan, _, _ = planned(two_sizes(referenced=True))
    assert (plan.alternatives, plan.whole) == (((),), None)


def test_a_repeated_or_zero_dimension_is_deleted_rather_than_shown():
    b = Builder()
    line = b.line((0.0, 0.0), (5.0, 0.0))
    for arguments in [("Distance", line, 5.0)] * 2 + [("DistanceY", line, 0.0)]:
        b.add(*arguments)
    b.add("Horizontal", line)
    assert edits(mended(b.sketch())) == Repair("", remove=(2, 3))


def test_a_profile_is_never_left_to_dimensions_to_close():
    def corner(**fields):
        b = Builder()
        b.path((0.0, 0.0), (5.0, 0.0), (5.0, 5.0))
        b.geometry[1] = replace(b.geometry[1], **fields)
        b.add("DistanceX", 0, 2, 5.0, expression="a")
        b.add("DistanceX", 1, 1, 5.0, expression="a")
        return b.sketch()

    assert edits(mended(corner())) == Repair("", remove=(3,))
    assert mended(corner(construction=True)).add == (("PointOnObject", 1, 1, 0),)


def test_a_coincidence_gives_way_to_the_coordinate_that_is_not_implied():
    b = Builder()
    first, second = b.point((3.0, 4.0)), b.point((3.0, 4.0))
    b.add("Coincident", first, 1, second, 1)
    b.add("DistanceX", first, 1, 3.0, expression="a")
    b.add("DistanceX", second, 1, 3.0, expression="a")
    assert edits(mended(b.sketch())) == Repair("", remove=(1,), add=(("Horizontal", 0, 1, 1, 1),))


def test_a_zero_distance_becomes_one_coordinate_where_the_other_is_held():
    b = Builder()
    first, second = b.point((3.0, 0.0)), b.point((3.0, 0.0))
    b.add("Horizontal", first, 1, second, 1)
    b.add("Distance", first, 1, second, 1, 0.0)
    b.line((0.0, 0.0), (5.0, 5.0))
    assert edits(mended(b.sketch())) == Repair("", remove=(2,), add=(("Vertical", 0, 1, 1, 1),))


def test_lines_in_line_at_a_joint_need_only_be_parallel_and_keep_their_name():
    b = Builder()
    b.path((0.0, 0.0), (4.0, 3.0), (8.0, 6.0))
    b.add("Tangent", 0, 1, name="straight")
    assert repaired(b.sketch(), mended(b.sketch())).constraints[-1].name == "straight"
    assert mended(b.sketch()).text == "Replace Tangent “straight” (2) by Parallel"


def test_lines_that_mirror_each_other_get_a_symmetry_about_their_crossing():
    b = Builder()
    across, up = b.line((-5.0, 0.0), (5.0, 0.0)), b.line((0.0, -3.0), (0.0, 3.0))
    b.add("Symmetric", across, 1, across, 2, up)
    b.add("Symmetric", up, 1, up, 2, across)
    b.add("PointOnObject", -1, 1, across)
    b.add("PointOnObject", -1, 1, up)
    assert mended(b.sketch()).add == (("Symmetric", up, 1, up, 2, -1, 1),)


def test_a_second_point_on_a_spline_goes_with_its_parameter():
    b = Builder()
    poles = (0.0, 0.0), (5.0, 10.0), (10.0, 0.0)
    spline = b.element(BSpline(poles, (1.0,) * 3, (0.0, 1.0), (3, 3), 2))
    point = b.point((5.0, 5.0))
    b.add("PointOnObject", point, 1, spline)
    b.add("PointOnObject", point, 1, spline)
    assert edits(mended(b.sketch())) == Repair("", remove=(2,))


def test_each_dimension_of_a_conflict_gets_the_value_that_would_fit():
    (alternatives,) = planned(two_widths(45.0))[0].alternatives
    assert [each.text for each in alternatives if each.make_reference] == [
        "Make Distance (10) a reference of 40 mm",
        "Make Distance (9) a reference of 45 mm. The geometry moves by about 2.5 mm",
    ]


def test_a_side_out_of_reach_is_set_back_or_just_within_it():
    b = Builder()
    sides = b.path((0.0, 0.0), (40.0, 0.0), (40.0, 30.0), closed=True)
    for side, length in zip(sides, (40.0, 30.0, 90.0), strict=True):
        b.add("Distance", side, length)
    assert mended(b.sketch()) == Repair("Set Distance (6) to 50 mm", ((6, 50.0),))
    nearest = planned(b.sketch())[0].alternatives[0][1]
    ((number, value),) = nearest.set_value
    assert number == 6 and 68 < value < 70 and nearest.moves > 5


def test_a_conflict_that_only_more_freedom_can_end_says_so(cases):
    plan, _, _ = planned(cases.sketches["square_with_symmetric_diagonal.FCStd", "Sketch"])
    assert plan.whole.text == "Delete Symmetric (11), leaving more freedom"


def test_conflicts_redundancies_and_singularities_are_mended_together():
    b = Builder()
    b.rectangle(0.0, 0.0, 40.0, 10.0)
    b.add("Distance", 0, 40.0)
    conflict, redundancy = b.add("Distance", 2, 45.0), b.add("Equal", 1, 3)
    arc, line = b.circle((60.0, 5.0), 5.0, (-math.pi / 2, 0.0)), b.line((50.0, 0.0), (60.0, 0.0))
    joint, tangent = b.add("Coincident", arc, 1, line, 2), b.add("Tangent", arc, line)
    assert edits(mended(b.sketch())) == Repair(
        "", (), (conflict,), (redundancy, joint, tangent), (("Tangent", arc, 1, line, 2),)
    )


def test_many_redundancies_are_mended_at_once():
    repair = mended(families.plate(600, 50))
    assert len(repair.remove) == 50 and len(repair.text) < 50


@pytest.mark.parametrize("seed", range(25))
def test_the_whole_repair_keeps_a_maximum_weight_basis(seed):
    rng, b = random.Random(seed), Builder()
    xs = [float(rng.choice((2, 2, 7))) for _ in range(4)]
    for index, x in enumerate(xs):
        b.point((x, float(index)))
    for index in range(7):
        p, q = rng.sample(range(4), 2)
        name = rng.choice(("", f"n{index}"))
        if xs[p] == xs[q] and rng.random() < 0.7:
            b.add("Vertical", p, 1, q, 1, name=name)
        else:
            b.add("DistanceX", p, 1, q, 1, xs[q] - xs[p], name=name)
    sketch = b.sketch()
    repair, weight = mended(sketch), DesignIntent(sketch).weight
    gone = repair.remove + repair.make_reference
    lightest = min(
        sum(map(weight, numbers))
        for numbers in itertools.combinations(range(1, 8), len(gone))
        if not analysis_of(repaired(sketch, Repair("", remove=numbers))).stresses
    )
    assert sum(map(weight, gone)) == lightest


@pytest.fixture(scope="module")
def plans(corpus):
    found = ((row, s, *planned(s)) for row, s in corpus if row["group"] != "unscored")
    return [(row, s, plan, analysis, sets) for row, s, plan, analysis, sets in found if sets]


def test_every_real_alternative_ends_its_dependency_and_moves_nothing(plans):
    count = 0
    for row, _, plan, before, sets in plans:
        solved = before.system.variables.sketch_at(before.position)
        for dependent, alternatives in zip(sets, plan.alternatives, strict=True):
            for repair in alternatives if dependent.kind != "conflicting" else ():
                sketch = repaired(solved, repair)
                after, count = analysis_of(sketch), count + 1
                assert len(after.stresses) <= len(before.stresses) - len(dependent.stresses), row
                assert after.dof > before.dof if frees(repair) else after.dof == before.dof, row
                assert broken_constraints(sketch) == [], row
    assert count > 500


def test_every_real_redundant_or_singular_sketch_is_mended_and_few_lose_anything(plans):
    repairs = {"redundant": [], "singular": [], "conflicting": []}
    for _, sketch, _, _, sets in plans:
        repairs[sets[0].kind].append(mended(sketch))
    assert len(repairs["redundant"]) > 118 and not any(map(frees, repairs["redundant"]))
    assert len(repairs["singular"]) > 40 and sum(map(frees, repairs["singular"])) <= 5
