"""Repairs of joints, and the poses of a motion."""

import math
from dataclasses import replace

import pytest

from freecad_rigidity.core.assembly import (
    diagnose_assembly,
    examine_assembly,
    motion_poses,
    repaired_assembly,
    solved_poses,
    unmet_joints,
)
from freecad_rigidity.core.assembly.model import IDENTITY, Transform
from freecad_rigidity.core.assembly.report import AssemblyRepair
from freecad_rigidity.core.diagnosis import Options, RepairError
from tests.assembly.mechanisms import (
    Rig,
    X,
    door,
    four_bar,
    frame,
    loop,
    posed,
    rack,
    screw,
    wheels,
)


def repairs_of(rig):
    return diagnose_assembly(rig.assembly()).dependencies[0].repairs


def after(rig, repair):
    mended = repaired_assembly(rig.assembly(), repair)
    return diagnose_assembly(posed(mended, solved_poses(mended)))


def test_a_mismatched_hinge_is_corrected_loosened_or_suppressed():
    rig = door((0, 0, 52))
    repairs = repairs_of(rig)
    assert [each.text for each in repairs] == [
        "Correct the offset of J2 on Door by 2 mm",
        "Change J2 to Cylindrical: the motion stays",
        "Suppress J2",
    ]
    assert repairs[0].set_offset[0].offset == Transform((0.0, 0.0, -2.0))
    assert [(after(rig, each).dof, after(rig, each).unmet) for each in repairs] == [(1, ())] * 3


def test_the_offset_goes_on_the_part_that_lets_the_door_swing():
    rig = Rig("Frame").join("Revolute", "Frame", "Door")
    rig.join("Revolute", "Frame", "Door", (3, 0, 50), to=(0, 0, 50))
    best = repairs_of(rig)[0]
    assert (best.text, after(rig, best).dof) == ("Correct the offset of J2 on Frame by 3 mm", 1)


def test_a_stray_offset_is_cleared_although_another_joint_shows_the_gap():
    stray = Transform((0.0, 0.0, 2.0))
    rig = door().edit(1, "second", frame=stray, offset=stray)
    rig.parts["Door"] = replace(rig.parts["Door"], placement=stray.inverse())
    assert unmet_joints(rig.assembly()) == ("J2",)
    best = repairs_of(rig)[0]
    assert (best.text, best.set_offset[0].offset) == ("Clear the offset of J1 on Door", IDENTITY)
    assert not after(rig, best).unmet


def test_a_distance_gets_the_value_that_fits():
    rig = Rig("A").join("Fixed", "A", "B").join("Distance", "A", "B", to=(0, 0, 7), distance=5.0)
    assert repairs_of(rig)[0].set_value == (("J2", 7.0),)


def test_no_repair_edits_what_freecad_would_overwrite_or_loses_a_limit():
    rig = door((0, 0, 52))
    rig.joints[1] = replace(rig.joints[1], driven=("Offset1", "Offset2"))
    assert not any(each.set_offset for each in repairs_of(rig))
    rig.joints[1] = replace(rig.joints[1], copied_in="Sub")
    assert [each.joints for each in repairs_of(rig)] == [("J1",)]
    rig = door()
    rig.joints[1] = replace(rig.joints[1], angle_limits=(0.0, 90.0))
    assert {name for each in repairs_of(rig) for name in each.suppress} == {"J1"}
    assert all(("J2", "Ball") not in each.set_type for each in repairs_of(rig))


def test_a_four_bar_is_loosened_until_nothing_is_spare():
    (repair,) = repairs_of(four_bar())
    assert repair.set_type == (("J2", "Cylindrical"), ("J3", "Ball"))
    report = after(four_bar(), repair)
    assert (report.dof, report.redundant_equations, report.dependencies) == (1, 0, ())


def test_nothing_is_loosened_at_a_dead_point():
    report = diagnose_assembly(loop([(x, 0, 0) for x in (0, 30, 90, 70)]).assembly())
    assert [each.repairs for each in report.dependencies] == [(), ()]


def test_a_repair_of_another_assembly_is_refused():
    with pytest.raises(RepairError, match="no joint named J9"):
        repaired_assembly(door().assembly(), AssemblyRepair("", suppress=("J9",)))


def frames_of(rig):
    return motion_poses(examine_assembly(rig.assembly(), Options()), 0)


def turn_of(pose):
    return 2 * math.atan2(pose.rotation[2], pose.rotation[3])


@pytest.mark.parametrize(
    ("rig", "driver", "measure", "ratio"),
    [
        (wheels("Gears"), "Small", lambda poses: turn_of(poses["Large"]), -0.5),
        (wheels("Belt"), "Small", lambda poses: turn_of(poses["Large"]), 0.5),
        (rack(), "Pinion", lambda poses: poses["Rack"].position[0], 10.0),
        (screw(), "Spindle", lambda poses: poses["Nut"].position[2], -4 / math.tau),
    ],
)
def test_couplings_keep_their_ratio(rig, driver, measure, ratio):
    frames = frames_of(rig)
    assert max(turn_of(poses[driver]) for poses in frames) > 0.1
    for poses in frames:
        assert measure(poses) == pytest.approx(ratio * turn_of(poses[driver]), abs=1e-6)


def test_a_motion_carries_its_riders_and_keeps_within_limits():
    rig = Rig("A").join("Revolute", "A", "B", angle_limits=(-5.0, 20.0))
    frames = frames_of(rig.join("Fixed", "B", "C", frame((9, 0, 0), X)))
    angles = [math.degrees(turn_of(poses["C"])) for poses in frames]
    assert (angles[0], -5 <= min(angles) < -4, 19 < max(angles) <= 20) == (0, True, True)
    assert not any(unmet_joints(posed(rig.assembly(), poses)) for poses in frames)
    with pytest.raises(IndexError, match="no motion 1"):
        motion_poses(examine_assembly(rig.assembly(), Options()), 1)


def test_distances_that_have_lost_their_sign_are_kept_by_one_repair():
    rig = (
        Rig("A").join("Distance", "A", "B", to=(0, 0, -5)).join("Distance", "B", "C", to=(0, 0, -3))
    )
    rig.join("Distance", "A", "D", to=(0, 0, 4))
    first, second, third = diagnose_assembly(rig.assembly()).unmet
    assert "negative distance" in first.text and "negative distance" not in third.text
    assert first.repairs == second.repairs and not third.repairs
    assert list(unmet_joints(repaired_assembly(rig.assembly(), first.repairs[0]))) == ["J3"]


def test_a_negative_distance_is_offered_as_an_offset():
    rig = Rig("A").join("Fixed", "A", "B").join("Distance", "A", "B", to=(0, 0, -7), distance=5.0)
    best = repairs_of(rig)[0]
    assert best.set_offset and not best.set_value and not after(rig, best).unmet
