"""What a designer is told about mechanisms whose answers are known."""

import json
import math
from dataclasses import replace
from random import Random

import pytest

from freecad_rigidity.core.assembly import (
    assembly_graph,
    diagnose_assembly,
    examine_assembly,
    unmet_joints,
)
from freecad_rigidity.core.assembly.model import Transform
from freecad_rigidity.core.assembly.space import rotation_about
from freecad_rigidity.core.diagnosis import Options, Style, elements_in
from tests.assembly.mechanisms import (
    FOUR_BAR,
    Rig,
    X,
    Y,
    Z,
    bennett,
    cabinet,
    disguised,
    door,
    four_bar,
    frame,
    loop,
    machine,
    parallel_cranks,
    posed,
    sarrus,
    screw,
    slider_crank,
    spherical_four_bar,
    wheels,
)


def report_of(rig):
    return diagnose_assembly(rig.assembly())


def pair(kind, **values):
    return Rig("A").join(kind, "A", "B", **values)


def test_an_unmet_joint_is_measured_and_closes():
    to = Transform((3.0, 0.0, 4.0), rotation_about(X, math.radians(10)).rotation)
    rig = pair("Revolute", to=to)
    (unmet,) = report_of(rig).unmet
    assert (unmet.distance, unmet.angle, unmet.closes) == (5, pytest.approx(10), True)
    assert unmet.text.startswith("J1, between A and B, is off by 5 mm and 10°. Solving")
    assert elements_in(unmet.text) == ("J1", "A", "B")
    assert unmet_joints(rig.assembly()) == ("J1",)


@pytest.mark.parametrize("axis", [X, Y, Z])
def test_half_a_turn_holds_and_a_quarter_blinds_the_solver(axis):
    assert not report_of(pair("Fixed", to=rotation_about(axis, math.pi))).unmet
    (unmet,) = report_of(pair("Fixed", to=rotation_about(axis, math.pi / 2))).unmet
    assert (unmet.angle, unmet.closes) == (pytest.approx(90), False)


def test_an_open_loop_that_can_close_is_no_conflict():
    report = report_of(four_bar(to=(85, 0, 0)))
    assert (report.status, report.dof, report.unmet[0].closes) == ("under-constrained", 1, True)


CONFLICTS = {
    "The hinges are 50 mm apart on Frame and 52 mm on Door.": door((0, 0, 52)),
    "The axes are 0 mm apart on Frame and 3 mm on Door.": door((3, 0, 50)),
    "The axes are 0° apart on Frame and 90° on Door.": door(frame((0, 0, 50), X)),
    "J1 and J4 are 500 mm apart on Base, but the other parts together reach only 147.1 mm.": (
        four_bar(to=(500, 0, 0))
    ),
    "Along their axes, J1 and J4 are 3 mm apart on Base, but 0 mm by way of the other parts.": (
        four_bar(to=(80, 0, 3))
    ),
    "The axes of J1 and J4 are 45° apart on Base, but parallel on the other parts.": (
        four_bar(to=frame((80, 0, 0), (0, 1, 1)))
    ),
    "J4 is off by 2 mm along the axis of J1, and no joint gives way in that direction.": (
        slider_crank(to=(90, 0, 2))
    ),
    "J2 asks for 5 mm, but where the rest holds it measures 7 mm.": (
        pair("Fixed").join("Distance", "A", "B", to=(0, 0, 7), distance=5.0)
    ),
    "J2 asks for 30°, but where the rest holds it measures 0°.": (
        pair("Fixed").join("Angle", "A", "B", angle=30.0)
    ),
    "They are 10 mm apart on A and 15 mm on B.": (
        pair("Fixed").join("Fixed", "A", "B", (10, 0, 0), to=(15, 0, 0))
    ),
    "J2 is 0 mm from the axis of J1 on A, and 4 mm on B.": (
        pair("Cylindrical").join("Ball", "A", "B", (0, 0, 9), to=(4, 0, 9))
    ),
    "The hinges are 50 mm apart on A and 52 mm on B with C.": (
        pair("Revolute")
        .join("Fixed", "B", "C", (9, 9, 9))
        .join("Revolute", "A", "C", (0, 0, 50), to=(0, 0, 52))
    ),
    "A and B are both grounded.": Rig("A", "B").join("Fixed", "A", "B", to=(1, 0, 0)),
}


@pytest.mark.parametrize("reason", CONFLICTS)
def test_a_conflict_has_a_reason_that_can_be_checked(reason):
    rig = CONFLICTS[reason]
    report = report_of(rig)
    (conflict,) = report.dependencies
    assert conflict.explanation.endswith(f"hold. {reason}")
    assert conflict.joints == tuple(joint.name for joint in rig.joints)
    assert (report.status, report.unmet[0].closes) == ("conflicting", False)


@pytest.mark.parametrize("step", [1.5, -1.5])
def test_a_conflict_that_a_solver_has_spread_over_two_joints_is_gathered_again(step):
    tilt = rotation_about(Y, -math.atan2(step, 80))
    spread = posed(
        four_bar(to=(80, 0, step)).assembly(), dict.fromkeys(("Crank", "Coupler", "Rocker"), tilt)
    )
    report = diagnose_assembly(spread)
    assert ([each.joint for each in report.unmet], report.dof) == (["J1", "J4"], 1)
    assert report.dependencies[0].repairs[0].text == "Correct the offset of J4 on Base by 1.5 mm"


def test_conflicts_are_listed_apart_and_without_bystanders():
    rig = door((0, 0, 52)).join("Ball", "Frame", "Door").join("Revolute", "Door", "Handle")
    rig.join("Revolute", "Door", "Handle", (0, 0, 5), to=(0, 0, 6))
    first, second = report_of(rig).dependencies
    assert (len(first.joints), "J2" in first.joints, second.joints) == (2, True, ("J4", "J5"))


@pytest.mark.parametrize("scale", [0.01, 1000.0])
def test_a_small_mismatch_is_one_at_any_scale(scale):
    report = diagnose_assembly(disguised(door((0, 0, 50.05)).assembly(), Random(0), scale))
    assert report.dependencies[0].kind == "conflicting"
    assert report.unmet[0].distance == pytest.approx(0.05 * scale)


ALIGNMENTS = {
    "J1 and J2 are in line": door(),
    "the axes of J1, J2, J3 and J4 are parallel": four_bar(),
    "the axes of J1, J2, J3 and J4 meet in one point": spherical_four_bar(),
    "the distances and angles between the joints match": bennett(),
    "the axes of J1, J2 and J3 are parallel and the axes of J4, J5 and J6 are parallel": sarrus(),
    "the axes of J1, J2 and J3 are parallel and the direction of J4 is at a right angle "
    "to that of J1": slider_crank(),
    "the axis of J1 is square to the plane of J2": pair("Cylindrical").join("Distance", "A", "B"),
    "the axes of J1 and J2 are parallel": pair("Slider").join("Slider", "A", "B", (9, 0, 0)),
}


@pytest.mark.parametrize("alignment", ALIGNMENTS)
def test_a_mechanism_that_moves_by_an_alignment_has_it_named(alignment):
    report = diagnose_assembly(disguised(ALIGNMENTS[alignment].assembly(), Random(1), 3.0))
    assert (report.status, report.dof) == ("under-constrained", 1)
    (found,) = report_of(ALIGNMENTS[alignment]).dependencies
    assert (found.kind, found.generic, found.alignment) == ("redundant", False, alignment)
    assert "can move only because" in found.explanation
    assert len(report.dependencies[0].alignment) == len(alignment)


def test_a_third_parallel_crank_needs_equal_lengths_as_well():
    report = report_of(parallel_cranks())
    assert (report.dof, report.redundant_equations) == (1, 7)
    assert sum("distances" in each.alignment for each in report.dependencies) == 1


def test_a_joint_that_is_spare_in_any_pose_needs_no_alignment():
    (twice,) = report_of(pair("Fixed").join("Fixed", "A", "B", (9, 0, 0))).dependencies
    assert twice.explanation == "J2 is spare in any pose: it adds nothing to J1."
    assert (twice.generic, twice.evidence, twice.alignment) == (True, "body-cad", "")
    (balls,) = report_of(pair("Ball").join("Ball", "A", "B", (9, 1, 2))).dependencies
    assert (balls.generic, balls.evidence, balls.spare_equations) == (True, "position", 1)


def test_a_rigid_cabinet_is_one_calm_finding():
    report = report_of(cabinet(8))
    assert report.status == "fully-constrained"
    assert [(each.generic, each.spare_equations) for each in report.dependencies] == [(True, 21)]


def test_a_loop_that_a_slight_tilt_locks_says_so():
    report = report_of(loop(FOUR_BAR, (Z, Z, (0, math.tan(math.radians(0.5)), 1), Z)))
    assert report.dof == 0
    assert report.dependencies[0].explanation.endswith(
        "would move if the axis of J3 were parallel to that of J1. It is 0.5° off."
    )
    assert "would move" not in report_of(loop(FOUR_BAR, (Z, Z, (0, 1, 1), Z))).dependencies[0].text


@pytest.mark.parametrize("scale", [0.1, 100.0])
@pytest.mark.parametrize(("along", "dof"), [((0, 30, 90, 70), 1), ((0, 20, 50, 90), 0)])
def test_a_flat_four_bar_is_at_a_dead_point(along, dof, scale):
    flat = loop([(x, 0, 5 * index) for index, x in enumerate(along)]).assembly()
    report = diagnose_assembly(disguised(flat, Random(2), scale))
    assert (report.status, report.dof, report.first_order_dof) == ("singular", dof, 2)
    assert report.special_positions[0].condition.endswith("lie in one line")
    assert len(report.motions) == dof


def test_a_piston_at_the_end_of_its_stroke_is_driven_and_not_fixed():
    report = report_of(slider_crank((20, 0, 0)))
    assert (report.dof, report.clusters, report.special_positions) == (1, (), ())
    assert report.motions[0].text == "Crank turns about J1, and drives Rod and Piston."


def test_motions_are_named_and_groups_move_as_one():
    rig = four_bar().join("Fixed", "Coupler", "Lamp").join("Slider", "Lamp", "Shade", axis=X)
    report = report_of(rig.join("Fixed", "Base", "Foot"))
    assert [each.text for each in report.motions] == [
        "Crank turns about J1, and drives Coupler and Rocker. It takes Lamp and Shade along.",
        "Shade slides along J6.",
    ]
    assert report.motions[1].axis == pytest.approx(X)
    assert [(each.parts, each.fixed, each.joints) for each in report.clusters] == [
        (("Base", "Foot"), True, ("J7",)),
        (("Coupler", "Lamp"), False, ("J5",)),
    ]


def test_parts_can_be_rigid_through_others():
    rig = pair("Ball").join("Slider", "A", "C").join("Slider", "C", "B", axis=X)
    (group,) = report_of(rig).clusters
    assert (set(group.parts), group.contextual) == ({"A", "B", "C"}, False)
    rig = pair("Ball").join("Slider", "A", "C").join("Parallel", "C", "B")
    (group,) = report_of(rig.join("Perpendicular", "C", "B", axis=X, to=frame(axis=Y))).clusters
    assert (set(group.parts), group.contextual) == ({"A", "B"}, True)


def test_parts_that_nothing_holds():
    report = report_of(pair("Fixed").part("Nut").join("Revolute", "Lid", "Flap", to=(1, 0, 0)))
    assert [each.parts for each in report.unheld] == [("Nut",), ("Lid", "Flap")]
    assert (report.dof, report.unmet[0].closes) == (13, False)


def test_a_lost_part_holds_nothing_and_a_lost_face_still_counts():
    rig = pair("Fixed").join("Fixed", "B", "C").edit(1, "second", lost="element", element="?Face3")
    report = report_of(rig.edit(2, "first", part=None, lost="part"))
    assert [(each.joint, each.lost) for each in report.broken] == [
        ("J1", "element"),
        ("J2", "part"),
    ]
    assert report.broken[0].text.startswith("J1 has lost its face on B.")
    assert (report.dof, report.unheld[0].parts) == (6, ("C",))


@pytest.mark.parametrize(
    "rig",
    [
        pair("Fixed", to=(9, 0, 0), unknown="the file B.FCStd is missing"),
        pair("Fixed", to=(math.nan, 0, 0)),
        pair("Distance", distance=math.inf),
        pair("Revolute").join("Gears", "A", "B", distance=1.0, distance2=2.0),
    ],
)
def test_nothing_is_guessed_where_a_joint_is_not_known(rig):
    report = report_of(rig)
    assert (report.status, report.dof, report.redundant_equations) == ("incomplete", None, None)
    assert not (report.unmet or report.unheld or report.motions or report.broken)
    assert report.notes or rig.joints[0].unknown
    json.dumps(report.as_dict(), allow_nan=False)


def test_what_freecad_ignores_is_noted_and_counts_for_nothing():
    unguided = screw()
    unguided.joints[1] = replace(unguided.joints[1], type=unguided.joints[1].type.Cylindrical)
    assert (report_of(unguided).dof, "needs a Slider" in report_of(unguided).notes[0]) == (3, True)
    loose = wheels("Gears")
    loose.joints[1] = replace(loose.joints[1], suppressed=True)
    assert (report_of(loose).dof, "ignores J3" in report_of(loose).notes[0]) == (7, True)
    past = pair("Slider", to=(0, 0, 5), length_limits=(None, 3.0))
    assert report_of(past).notes == ("J1 is 2 mm past its limit.",)


def test_texts_take_the_users_units_and_language_and_the_report_is_json():
    style = Style(lambda text: text.replace("hinges", "Scharniere"), lambda mm: f"{mm / 10:g} cm")
    report = examine_assembly(door((0, 0, 52)).assembly(), Options(style=style)).report
    (conflict,) = json.loads(json.dumps(report.as_dict(), allow_nan=False))["dependencies"]
    assert "The Scharniere are 5 cm apart on Frame and 5.2 cm on Door." in conflict["explanation"]
    assert "basis" not in conflict["repairs"][0]


def test_the_cad_graph_has_an_angular_or_blind_edge_for_each_equation():
    graph = assembly_graph(examine_assembly(four_bar().assembly(), Options()))
    assert [vertex.ground for vertex in graph.vertices] == [True, False, False, False]
    assert [edge.colour for edge in graph.edges] == (["red"] * 2 + ["black"] * 3) * 4
    assert (len(graph.circuits), sum(len(each.edges) for each in graph.factors)) == (2, 18)


def test_a_long_chain_and_many_loops():
    chain = Rig("P0")
    for index in range(1200):
        chain.join("Fixed", f"P{index}", f"P{index + 1}", (index, 0, 0))
    assert len(report_of(chain).clusters[0].parts) == 1201
    report = report_of(machine(70))
    assert (report.dof, report.redundant_equations, len(report.dependencies)) == (10, 15, 5)


def test_only_an_assembly_is_diagnosed():
    with pytest.raises(TypeError, match="not a list"):
        diagnose_assembly([door().assembly()])
