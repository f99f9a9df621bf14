"""A live assembly and its file read the same, and FreeCAD's solver agrees on every frame."""

import math
import shutil
from pathlib import Path

import pytest

from freecad_rigidity import read_assemblies
from freecad_rigidity.core.assembly.model import JointType
from tests.reading.assembly_samples import WIPER
from tests.reading.comparing import unlike, unpacked


@pytest.fixture(scope="module")
def zoo(modern_freecad, tmp_path_factory):
    folder = tmp_path_factory.mktemp("assemblies")
    found = unpacked(modern_freecad.run(Path(__file__).with_name("assembly_zoo.py"), folder=folder))
    (stored,) = read_assemblies(folder / "top.FCStd")
    return found | {"folder": folder, "stored": stored}


def test_the_file_and_the_open_document_read_the_same(zoo):
    first, second = zoo["twice"]
    assert first == second
    assert unlike([zoo["stored"]], first) == []
    assert zoo["stored"].notes == zoo["stored"].problems == ()
    assert zoo["untouched"]


def test_a_linked_document_that_is_closed_is_read_from_its_file(zoo):
    assert unlike(zoo["stored"], zoo["closed"]) == []


def test_frames_meet_where_freecad_has_solved_them(zoo):
    assembly = zoo["stored"]
    fixed = [joint for joint in assembly.joints if joint.type is JointType.Fixed]
    assert zoo["solver"] == 0
    assert len(fixed) == 14
    for joint in fixed:
        a, b = (assembly.part_named[end.part].placement.times(end.frame) for end in joint.ends)
        between = a.inverse().times(b)
        assert math.hypot(*between.position) < 1e-5, joint.second
        # A half turn about any axis of the frame satisfies FreeCAD too.
        assert max(map(abs, between.rotation)) == pytest.approx(1, abs=1e-9), joint.second


def test_the_parts_are_what_the_solver_moves(zoo):
    parts = zoo["stored"].part_named
    links = {"Plain", "ByFeature", "BySketch", "ByDatum", "ByOrigin", "Nested", "Deep", "Twice"}
    assert {name: part.within for name, part in parts.items()} == {
        **dict.fromkeys({"Base", "Shifted", "Crate", "Rigid", "Cut", "Origin", *links}, ()),
        **dict.fromkeys(("Array_i0", "Array_i1"), ("Array",)),
        **dict.fromkeys(("Frame", "Door"), ("Flexible",)),
        "Filed": ("Folder",),
    }
    assert [name for name, part in parts.items() if part.grounded] == ["Base", "Origin"]
    assert [name for name, part in parts.items() if part.is_datum] == ["Origin"]


def test_the_values_of_joints(zoo):
    joints = zoo["stored"].joint_named
    off = [name for name, joint in joints.items() if joint.suppressed]
    assert off == ["Leaning", "Apart", "Anchored", "Limited"]
    assert (joints["Leaning"].angle, joints["Apart"].distance) == (30, 4)
    ends = [(end.kind, end.radius) for end in joints["Apart"].ends]
    assert ends == [("cylinder", 3), ("circle", 4)]
    limited = joints["Limited"]
    assert (limited.length_limits, limited.angle_limits) == ((-2, None), (None, 40))
    assert limited.driven == ("AngleMax",)
    copies = [(each.copied_in, each.second.part) for each in joints.values() if each.copied_in]
    assert copies == [("Flexible", "Door")] * 2
    assert joints["Fixed"].first.offset.position == (0, 7, 2)


def test_a_deleted_part_is_lost_to_its_joints_and_its_grounding(zoo):
    assembly = zoo["deleted"]
    assert assembly.lost_groundings == (("GroundedJoint", "GroundedJoint"),)
    first, second = assembly.joint_named["Fixed"].ends
    assert (first.part, first.lost, second.part, second.lost) == (None, "part", "Plain", None)


def test_boxes_from_files_are_near_those_of_freecad(zoo):
    (stored,) = read_assemblies(zoo["folder"] / "top.FCStd", _boxes=True)
    for ours, theirs in zip(stored.parts, zoo["live"].parts, strict=True):
        if not ours.is_datum:
            apart = max(map(math.dist, ours.box, theirs.box))
            assert apart < 0.1 * math.dist(*theirs.box), ours.name


def test_text_brep_gives_the_kinds_and_radii_that_freecad_does(zoo):
    (stored,) = read_assemblies(zoo["folder"] / "shapes.FCStd")
    assert unlike(stored, zoo["shapes"]) == []
    *found, beyond = [joint.second for joint in stored.joints]
    kinds = {"line", "circle", "curve", "plane", "cylinder", "cone", "sphere", "torus", "surface"}
    assert {end.kind for end in found} == kinds
    assert {("sphere", 1.5), ("cylinder", 2.5)} <= {(end.kind, end.radius) for end in found}
    assert (beyond.kind, beyond.lost) == (None, "element")


def test_binary_brep_is_named_and_not_guessed_at(zoo):
    (stored,) = read_assemblies(zoo["folder"] / "binary.FCStd")
    assert all(joint.unknown and joint.second.kind is None for joint in stored.joints)
    (note,) = stored.notes
    assert "cannot be checked: binary.FCStd stores its shapes as binary BREP" in note


def test_without_the_linked_files_only_the_joints_that_need_them_are_unknown(zoo, tmp_path):
    (alone,) = read_assemblies(shutil.copy(zoo["folder"] / "top.FCStd", tmp_path))
    unknown = {joint.second.part for joint in alone.joints if joint.unknown}
    assert unknown == {"ByFeature", "BySketch", "ByDatum", "ByOrigin", "Nested", "Deep", "Twice"}
    for ours, whole in zip(alone.joints, zoo["stored"].joints, strict=True):
        assert ours.unknown or ours == whole
    files = [note.partition(" is missing")[0] for note in alone.notes]
    assert files == ["The file door.FCStd", "The file größere Teile/parts.FCStd"]


def open_and_read(paths):
    import FreeCAD

    from freecad_rigidity import read_assemblies
    from tests.reading.in_freecad import packed

    found = []
    for path in paths:
        found.append((read_assemblies(FreeCAD.openDocument(path)), read_assemblies(path)))
        for name in FreeCAD.listDocuments():
            FreeCAD.closeDocument(name)
    return packed(found)


def test_the_example_reads_the_same_in_each_freecad(freecad):
    ((live, stored),) = unpacked(freecad.run(open_and_read, paths=[WIPER]))
    assert unlike(stored, read_assemblies(WIPER)) == []
    assert len(stored[0].joints) == 5
    assert unlike(live, [] if freecad.version == "0.20" else stored) == []


def test_real_assemblies_read_the_same_when_open(freecad1, shared):
    """Only in 1.0, as 1.1 changes some joints when it opens these."""
    patterns = [
        "Versus*/assembly",
        "KOE*/assembly",
        "*@823e7e7/cad/Assembly",
        "*@ebfca21/*/Assembly",
    ]
    paths = [path for each in patterns for path in shared.glob(f"assemblies/{each}.FCStd")]
    assert len(paths) == len(patterns)
    for live, stored in unpacked(freecad1.run(open_and_read, paths=paths)):
        assert live and unlike(live, stored) == []


def test_joints_that_freecad_clears_for_a_missing_file_are_not_called_broken(freecad11, shared):
    def findings(path):
        import FreeCAD

        from freecad_rigidity import diagnose_assembly, read_assemblies

        report = diagnose_assembly(read_assemblies(FreeCAD.openDocument(path))[0])
        return report.status, len(report.broken), report.notes[0]

    path = shared / "assemblies/drwho495+TEC_2025_Robot@ebfca21/cad/Assembly.FCStd"
    status, broken, note = freecad11.run(findings, path=path)
    assert (status, broken) == ("incomplete", 0) and "is missing" in note
