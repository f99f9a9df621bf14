"""Seeded random assemblies, against a dense Jacobian and against the definitions."""

import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from freecad_rigidity.core.assembly import (
    diagnose_assembly,
    examine_assembly,
    motion_poses,
    repaired_assembly,
    solved_poses,
)
from freecad_rigidity.core.assembly.analysis import AssemblyAnalysis
from freecad_rigidity.core.assembly.joint_system import JointSystem
from freecad_rigidity.core.assembly.model import Transform
from freecad_rigidity.core.assembly.space import rotation_about
from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.diagnosis import Options
from freecad_rigidity.core.numerics.arrays import dense
from tests.assembly import dense_twin, mechanisms
from tests.assembly.dense_twin import Twin
from tests.assembly.mechanisms import Rig, X, Y, Z, disguised, frame, posed, random_transform

PLAIN = "Fixed", "Revolute", "Revolute", "Revolute", "Slider", "Cylindrical", "Ball", "Parallel"
SEEDS = 60
ROUND = {"circle": 2.0, "cylinder": 3.0, "sphere": 4.0}
PAIRS = sorted(
    {("plane", "plane"), ("plane", "cone"), ("cylinder", "line"), ("cone", "point")}
    | dense_twin.BETWEEN_AXES
    | dense_twin.TO_AXIS
    | dense_twin.TO_POINT
    | dense_twin.TO_PLANE
    | dense_twin.ALONG_PLANE
)


def add_distance(rig, first, second, at, kinds, apart):
    radii = [ROUND.get(kind, 0.0) for kind in kinds]
    is_level = kinds in dense_twin.BETWEEN_AXES | dense_twin.TO_AXIS
    is_listed = (
        is_level or kinds in dense_twin.TO_POINT | dense_twin.TO_PLANE | dense_twin.ALONG_PLANE
    )
    to = at.times(
        frame(
            (apart, 0, 3) if is_level else (0, 0, apart),
            X if kinds in dense_twin.ALONG_PLANE else Z,
        )
    )
    distance = apart - sum(radii) * is_listed
    elements = tuple(zip(kinds, radii, strict=True))
    return rig.join("Distance", first, second, at, to=to, elements=elements, distance=distance)


def random_rig(random):
    """All joints hold. In half of the rigs the axes are aligned, as designers have them."""
    names = [f"P{index}" for index in range(random.randint(2, 6))]
    rig = Rig(*names[: random.choice([0, 1, 1, 1, 1, 2])])
    axes = random.choice([None, None, [Z], [Z, Z, X, Y]])
    for name in names:
        rig.part(name)
    for _ in range(random.randint(1, len(names) + 3)):
        first, second = random.sample(names, 2)
        at = random_transform(random)
        at = frame(at.position, random.choice(axes)) if axes else at
        choice = random.random()
        if choice < 0.65:
            rig.join(random.choice(PLAIN), first, second, at)
        elif choice < 0.72:
            angle = random.choice([90.0, 35.0, 120.0])
            to = at.times(rotation_about(X, math.radians(angle)))
            rig.join(
                "Perpendicular" if angle == 90 else "Angle", first, second, at, to=to, angle=angle
            )
        else:
            add_distance(rig, first, second, at, random.choice(PAIRS), random.uniform(10, 30))
    return rig


def verdict(report):
    sets = {frozenset(each.joints) for each in report.dependencies if each.kind == "conflicting"}
    groups = {frozenset(each.parts) for each in report.clusters}
    unmet = {each.joint for each in report.unmet}
    counts = report.dof, report.first_order_dof, report.redundant_equations
    return report.status, counts, groups, unmet, sets


@pytest.mark.parametrize("apart", [0.0, 12.0])
@pytest.mark.parametrize("kinds", PAIRS, ids="-".join)
def test_each_form_of_distance_in_either_order(kinds, apart):
    rig = add_distance(Rig("A"), "A", "B", random_transform(Random(1)), kinds, apart)
    assembly = rig.assembly()
    assert not Twin(assembly).unmet()
    (joint,) = assembly.joints
    swapped = (
        replace(joint, first=joint.second, second=joint.first) if len(set(kinds)) > 1 else joint
    )
    for each in (joint, swapped):
        report = diagnose_assembly(replace(assembly, joints=(each,)))
        assert (report.dof, report.unmet) == (Twin(assembly).counts()[0], ())
        longer = replace(assembly, joints=(replace(each, distance=each.distance + 1.5),))
        assert diagnose_assembly(longer).unmet[0].distance == pytest.approx(1.5)


@pytest.mark.parametrize(
    "rig",
    [mechanisms.wheels("Gears"), mechanisms.rack(), mechanisms.screw()]
    + [random_rig(Random(seed)) for seed in range(8)],
)
def test_the_derivatives_are_those_of_the_residuals_far_from_the_start(rig):
    system = JointSystem({block: {} for block in AssemblyAnalysis(rig.assembly()).linkage.blocks})
    evaluator, random = system.evaluator, np.random.default_rng(0)
    position = system.drawn + evaluator.free * random.normal(0, 0.3, len(system.drawn))
    way = evaluator.free * random.normal(size=len(position))
    ahead, behind = (evaluator.residuals(position + step * way) for step in (1e-6, -1e-6))
    entries, _ = evaluator.jacobian(position)
    rates = np.bincount(evaluator.entry_rows, entries * way[evaluator.entry_slots], len(ahead))
    assert rates == pytest.approx((ahead - behind) / 2e-6, abs=1e-6)
    twists = system.twists(position, way[:, None])[:, :, 0]
    ends = np.array([system.elements_of(number) for number in system.owners])
    relative = twists[ends[:, 1]] - twists[ends[:, 0]]
    assert (system.wrenches(position, entries) * relative).sum(axis=1) == pytest.approx(rates)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_counts_and_groups_are_the_twins_at_any_scale_place_and_order(seed):
    random = Random(seed)
    assembly = random_rig(random).assembly()
    report = diagnose_assembly(assembly)
    freedom, spare, groups = Twin(assembly).counts()
    assert (report.first_order_dof, report.redundant_equations, report.unmet) == (
        freedom,
        spare,
        (),
    )
    assert sum(each.freedoms for each in report.motions) == report.dof
    assert sum(each.spare_equations for each in report.dependencies) >= min(spare, 1)
    if report.status != "singular":
        assert {frozenset(each.parts) for each in report.clusters} == groups
        assert report.dof == freedom
    other = diagnose_assembly(disguised(assembly, random, random.choice([0.01, 1.0, 300.0])))
    assert verdict(other) == verdict(report)

    for repair in (repair for each in report.dependencies for repair in each.repairs):
        after = Twin(repaired_assembly(assembly, repair))
        assert not after.unmet()
        assert after.counts()[0] == freedom
        assert after.counts()[1] < spare


@pytest.mark.parametrize(
    "rig", [mechanisms.scissor_lift(8), *(random_rig(Random(seed)) for seed in range(20))]
)
def test_the_stresses_are_a_basis_of_the_jacobians_left_null_space(rig):
    system = JointSystem({block: {} for block in AssemblyAnalysis(rig.assembly()).linkage.blocks})
    analysis = analyse(system)
    jacobian = np.array([dense(row, len(system.drawn)) for row in analysis.here.rows])
    shares = [dense(stress.shares, len(jacobian)) for stress in analysis.stresses]
    assert len(shares) == len(jacobian) - np.linalg.matrix_rank(jacobian, tol=1e-8)
    if shares:
        assert np.abs(shares @ jacobian).max() < 1e-6
        assert np.linalg.matrix_rank(shares, tol=1e-6) == len(shares)


@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_every_motion_is_a_real_one_in_which_groups_stay_together(seed):
    assembly = random_rig(Random(seed + 1000)).assembly()
    diagnosis = examine_assembly(assembly, Options())
    for index, motion in list(enumerate(diagnosis.report.motions))[:3]:
        frames = motion_poses(diagnosis, index)
        furthest = frames[len(frames) // 4]
        assert not Twin(posed(assembly, furthest)).unmet()
        assert not np.allclose(
            np.hstack(furthest[motion.parts[0]]), np.hstack(Transform()), atol=1e-4
        )
        for group in diagnosis.report.clusters:
            poses = [np.hstack(furthest.get(name, Transform())) for name in group.parts]
            assert np.allclose(poses, poses[0], atol=1e-3)


@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_parts_that_were_only_moved_are_no_conflict(seed):
    random = Random(seed + 2000)
    assembly = random_rig(random).assembly()
    shaken = {
        part.name: Transform(
            (random.uniform(-5, 5), 2.0, 1.0), rotation_about(Y, random.uniform(0.02, 0.1)).rotation
        )
        for part in assembly.parts
        if not part.grounded
    }
    assembly = posed(assembly, shaken)
    report = diagnose_assembly(assembly)
    assert report.status != "conflicting"
    assert {each.joint for each in report.unmet} == Twin(assembly).unmet()
    left = Twin(posed(assembly, solved_poses(assembly))).unmet()
    assert left == {each.joint for each in report.unmet if not each.closes}


@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_a_conflict_is_minimal_and_each_repair_ends_it(seed):
    random = Random(seed + 3000)
    while True:
        rig = random_rig(random)
        sound = diagnose_assembly(rig.assembly())
        welds = [j for j in rig.joints if j.type.name in ("Fixed", "Revolute")]
        spare = {name for each in sound.dependencies for r in each.repairs for name in r.suppress}
        if not sound.unheld and (idle := [j for j in welds if j.name in spare]):
            break
    wrong = idle[0].second.frame.times(Transform((0.0, 0.0, random.uniform(1, 4))))
    assembly = rig.edit(int(idle[0].name[1:]), "second", frame=wrong).assembly()
    report = diagnose_assembly(assembly)
    assert [each.joint for each in report.unmet] == [idle[0].name]
    if report.unmet[0].closes:
        assert not Twin(posed(assembly, solved_poses(assembly))).unmet()
        return
    conflict = report.dependencies[0]
    assert idle[0].name in conflict.joints
    own = tuple(joint for joint in assembly.joints if joint.name in conflict.joints)
    assert diagnose_assembly(replace(assembly, joints=own)).status == "conflicting"
    for gone in own:
        fewer = tuple(joint for joint in own if joint is not gone)
        assert diagnose_assembly(replace(assembly, joints=fewer)).status != "conflicting"
    assert conflict.repairs
    for repair in conflict.repairs:
        after = repaired_assembly(assembly, repair)
        assert not Twin(posed(after, solved_poses(after))).unmet()
