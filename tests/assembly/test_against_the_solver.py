"""Each joint type, and each form of Distance, leaves the freedom that FreeCAD's solver leaves.

FreeCAD solves after pushes in all six directions. Where the poses that it finds span as many
dimensions as we count, and each meets our equations, both mean the same by the joint.
"""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from freecad_rigidity import diagnose_assembly
from freecad_rigidity.core.assembly import solved_poses, unmet_joints
from freecad_rigidity.core.assembly.model import JointType
from tests.reading.comparing import unpacked


@pytest.fixture(scope="module")
def trials(modern_freecad):
    return unpacked(modern_freecad.run(Path(__file__).with_name("solver_trials.py")))


def posed(trial, pose):
    ground, loose = trial["assembly"].parts
    return replace(trial["assembly"], parts=(ground, replace(loose, placement=pose)))


def twist(start, end):
    step = start.inverse().times(end)
    return [*step.position, *(math.copysign(2, step.rotation[3]) * x for x in step.rotation[:3])]


def freedom_in_freecad(trial):
    """Of a nudge, about all stays or nothing."""
    stays = np.array([twist(trial["rest"], pose) for pose in trial["nudged"]]) / 1e-3
    return int(np.linalg.matrix_rank(stays, tol=0.1))


def disagreements(named_trials):
    for name, trial in named_trials.items():
        ours = diagnose_assembly(posed(trial, trial["rest"])).dof
        if ours != freedom_in_freecad(trial):
            yield f"{name}: {ours} freedoms, but {freedom_in_freecad(trial)} in FreeCAD"
        if any(unmet_joints(posed(trial, pose)) for pose in (trial["rest"], *trial["pushed"])):
            yield f"{name}: unmet where FreeCAD has solved it"
        if not unmet_joints(trial["assembly"]):
            yield f"{name}: met before it is solved"


def test_every_type_is_tried(trials):
    assemblies = [trial["assembly"] for trial in trials["joints"].values()]
    assemblies += [trial["free"] for trial in trials["couplings"].values()]
    tried = {joint.type for assembly in assemblies for joint in assembly.joints}
    assert tried == set(JointType) - {JointType.Unknown}


def test_each_joint(trials):
    assert list(disagreements(trials["joints"])) == []


def test_distance_between_each_pair_of_elements(trials):
    assert len(trials["forms"]) == 11 * 11
    for kinds, trial in trials["forms"].items():
        assert tuple(end.kind for end in trial["assembly"].joints[0].ends) == kinds
    assert list(disagreements(trials["forms"])) == []


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("kind", ["Gears", "Belt", "Screw", "RackPinion"])
def test_a_coupling_drives_as_far_and_in_the_same_sense(trials, kind, swapped):
    trial = trials["couplings"][kind, swapped]
    theirs = twist(trial["start"], trial["end"])
    assert math.hypot(*theirs) > 0.1
    assert diagnose_assembly(trial["free"]).dof == 1
    ours = twist(trial["start"], solved_poses(trial["turning"])["Driven"])
    assert ours == pytest.approx(theirs, abs=1e-5)
