"""Assemblies from files: links that lead astray, damage, and the limits."""

import json
import os
import random
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import pytest

from freecad_rigidity import ReadError, read, read_assemblies
from freecad_rigidity.core.assembly.model import JointType
from freecad_rigidity.reading import document, limits, read_contents
from freecad_rigidity.reading.assemblies.brep import StoredShape
from freecad_rigidity.reading.errors import Unreadable
from tests.harness.freecad import PROJECT
from tests.reading import assembly_samples as a
from tests.reading import samples as s
from tests.reading.assembly_samples import WIPER

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "200"))


def linked_door(folder, file):
    """Its joints need the linked file, as they lead into a container there."""
    things = a.door(leaf=a.link("Door", "Leaf", file), path="Door.Panel.Face1")
    (assembly,) = read_assemblies(a.save(folder / "top.FCStd", *things))
    return assembly


def save_leaf(path):
    leaf = s.thing("Leaf", "App::Part", Placement=a.at(x=99), Group=a.group("Panel"))
    a.save(path, leaf, a.solid("Panel", Placement=a.at(x=7)))


@pytest.mark.parametrize("written", ["../parts/a b.FCStd", "..\\parts\\a b.FCStd", "{}/a b.FCStd"])
def test_a_link_is_followed_from_the_folder_of_its_file(tmp_path, written):
    save_leaf(tmp_path / "parts/a b.FCStd")
    assembly = linked_door(tmp_path / "top", written.format(tmp_path / "parts"))
    assert assembly.notes == ()
    assert assembly.joint_named["Upper"].second.frame.position == (7, 0, 50)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("gone.FCStd", "is missing"),
        ("leaf.zip", "is not followed, as it is no FreeCAD document"),
        ("/{}/leaf.FCStd", "is not followed, as it lies on another computer"),
        ("text.FCStd", "cannot be read (it is not a FreeCAD document (no zip archive))"),
        ("pointer.FCStd", "cannot be read (it is a Git LFS pointer"),
        ("folder.FCStd", "cannot be read (it is a folder)"),
        ("pipe.FCStd", "cannot be read (it is no regular file)"),
    ],
)
def test_a_file_that_cannot_be_followed_is_named_and_nothing_is_guessed(tmp_path, file, cause):
    save_leaf(tmp_path / "leaf.zip")
    save_leaf(tmp_path / "leaf.FCStd")
    (tmp_path / "text.FCStd").write_text("words")
    (tmp_path / "pointer.FCStd").write_text("version https://git-lfs")
    (tmp_path / "folder.FCStd").mkdir()
    os.mkfifo(tmp_path / "pipe.FCStd")
    file = file.format(tmp_path)
    assembly = linked_door(tmp_path, file)
    (note,) = assembly.notes
    assert note.startswith(f"The file {file} {cause}")
    assert note.endswith("which affects Door. So Lower and Upper cannot be checked.")
    assert all(joint.unknown and not joint.second.lost for joint in assembly.joints)


def test_an_object_that_its_file_no_longer_has_is_lost(tmp_path):
    a.save(tmp_path / "leaf.FCStd", a.solid("Other"))
    assembly = linked_door(tmp_path, "leaf.FCStd")
    assert assembly.notes == ("The file leaf.FCStd no longer has Leaf, which affects Door.",)
    assert [joint.second.lost for joint in assembly.joints] == ["element"] * 2


def test_a_namesake_in_another_file_is_no_part_of_this_assembly(tmp_path):
    a.save(tmp_path / "other.FCStd", a.solid("Door"))
    stray = a.link_to("Door", "other.FCStd", "Face1")
    joint = a.joint("Copy", "Fixed", "Frame.Face1", "", Reference2=stray)
    things = a.assembly([a.solid("Frame"), a.solid("Door")], [joint])
    (found,) = read_assemblies(a.save(tmp_path / "top.FCStd", *things))[0].joints
    assert (found.second.part, found.second.lost) == (None, "part")


@pytest.mark.parametrize("back", [("Door", "top.FCStd"), ("Leaf", ""), ("Leaf", "./leaf.FCStd")])
def test_a_cycle_of_links_is_refused(tmp_path, back):
    a.save(tmp_path / "leaf.FCStd", a.link("Leaf", *back))
    assembly = linked_door(tmp_path, "leaf.FCStd")
    assert assembly.notes[0].startswith("Some links form a cycle, which affects Door. So Lower")
    assert read_assemblies(tmp_path / "top.FCStd", _boxes=True)[0].parts[1].box is None


@pytest.mark.parametrize("inside", ["Door", "Assembly"])
def test_what_contains_itself_is_refused(tmp_path, inside):
    folder = s.thing("Door", "App::DocumentObjectGroup", Group=a.group(inside))
    (assembly,) = read_assemblies(a.save(tmp_path / "top.FCStd", *a.door(leaf=folder)))
    assert assembly.problems == (f"The assembly cannot be read: {inside} contains itself.",)


@pytest.mark.parametrize("limit", ["XML_BYTES", "LINKED_BYTES"])
def test_linked_files_are_under_the_limits(tmp_path, monkeypatch, limit):
    a.save(tmp_path / "leaf.FCStd", a.solid("Leaf", " " * limits.MIB))
    monkeypatch.setattr(limits, limit, limits.MIB)
    assert "over the limit of 1 MiB" in linked_door(tmp_path, "leaf.FCStd").notes[0]


def test_each_file_is_parsed_once(tmp_path, monkeypatch):
    parsed = []
    parse = document.parse
    monkeypatch.setattr(document, "parse", lambda *given: parsed.append(1) or parse(*given))
    save_leaf(tmp_path / "leaf.FCStd")
    second = a.assembly([a.link("Again", "Leaf", "./leaf.FCStd")], [], "Second")
    things = a.door(leaf=a.link("Door", "Leaf", "leaf.FCStd"), path="Door.Panel.Face1")
    path = a.save(tmp_path / "top.FCStd", *things, *second, s.sketch([s.line()]))
    sketches, assemblies = read_contents(path, use_freecad=False, boxes=True)
    assert (len(sketches), len(assemblies), len(parsed)) == (1, 2, 2)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ({"Placement2": a.at(x="nan")}, "its Placement2 holds nan, which is out of range"),
        (
            {"Offset1": a.at(y="1,5")},
            'its Offset1 is damaged (its Py is "1,5", which is no number)',
        ),
        ({"Placement1": a.at().replace('Q3="1"', 'Q3="0"')}, "its Placement1 has no rotation"),
        ({"Distance": ""}, "its Distance has no value"),
        ({"Reference2": ""}, "its Reference2 has no value"),
        ({"kind": "Cam"}, 'its type "Cam" is newer than this add-on'),
        ({"kind": "Distance"}, "the archive holds no Frame.brp"),
    ],
)
def test_a_damaged_joint_is_named_and_the_others_are_read(tmp_path, damage, cause):
    ends = {"first": "Frame.Face1", "second": "Door.Face1"}
    joints = [a.joint("Bad", **{"kind": "Ball"} | ends | damage), a.joint("Good", "Ball", **ends)]
    things = a.assembly([a.solid("Frame"), a.solid("Door")], joints)
    (assembly,) = read_assemblies(a.save(tmp_path / "top.FCStd", *things))
    assert assembly.notes == (f"Bad cannot be checked: {cause}.",)
    assert [joint.unknown for joint in assembly.joints] == [cause, None]


def test_a_damaged_assembly_hides_no_sketch(tmp_path):
    things = a.door(leaf=a.solid("Door", Placement=a.at(x="inf")))
    path = a.save(tmp_path / "top.FCStd", *things, s.sketch([s.line()]))
    sketches, (assembly,) = read_contents(path, use_freecad=False)
    assert sketches == read(path) and not sketches[0].problems
    assert assembly.problems == (
        "The assembly cannot be read: Door is damaged: "
        "its Placement holds inf, which is out of range.",
    )


@pytest.mark.parametrize(
    ("values", "angle", "suppressed"),
    [
        ({"Distance": 30, "Activated": "false"}, 30, True),
        ({"Distance": 30, "Suppressed": "false"}, 30, False),
        ({"Distance": 30, "Angle": 40, "Activated": "true", "Suppressed": "true"}, 40, True),
    ],
)
def test_builds_that_mix_the_formats(tmp_path, values, angle, suppressed):
    stored = {
        key: s.tag("Bool" if isinstance(value, str) else "Float", value=value)
        for key, value in values.items()
    }
    old = a.link_to("Holder", "", "Assembly.Door.;#2e:3;:H3ea,F.Face1")
    joint = a.joint("Joint", "Angle", "Frame.Face1", "", Reference2=old, **stored)
    things = a.assembly([a.solid("Frame"), a.solid("Door")], [joint])
    path = a.save(tmp_path / "top.FCStd", s.thing("Holder", "App::Part"), *things)
    (found,) = read_assemblies(path)[0].joints
    assert (found.type, found.angle, found.suppressed) == (JointType.Angle, angle, suppressed)
    assert (found.second.part, found.second.element) == ("Door", "Face1")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_xml_in_another_encoding(tmp_path, encoding):
    declaration = f"<?xml version='1.0' encoding='{encoding.removesuffix('-sig')}'?>"
    xml = declaration + s.document(*a.door(text="Tür"))
    expected = read_assemblies(a.save(tmp_path / "plain.FCStd", *a.door(text="Tür")))
    assert read_assemblies(s.save(tmp_path, xml.encode(encoding))) == expected


def test_what_is_no_source_is_refused(tmp_path):
    with pytest.raises(ReadError, match="gone: there is no such file"):
        read_assemblies(tmp_path / "gone")
    with pytest.raises(TypeError, match="a path, a FreeCAD document or an assembly, not int"):
        read_assemblies(3)


def test_reading_loads_no_numpy_and_a_plain_document_nothing_of_assemblies():
    code = f"""
import sys
from freecad_rigidity.reading import read_contents
assert not read_contents({str(s.EXAMPLE)!r}, use_freecad=False)[1]
assert not [name for name in sys.modules if ".assembly" in name or ".assemblies." in name]
assert read_contents({str(WIPER)!r}, use_freecad=False, boxes=True)[1]
assert "numpy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], cwd=PROJECT, check=True)


def test_real_assemblies_have_their_parts_and_joints(shared):
    for row in json.loads((shared / "assemblies/expected.json").read_text(encoding="utf-8")):
        assembly = read_assemblies(shared / "assemblies" / row["file"])[0]
        whole = [joint for joint in assembly.joints if all(end.part for end in joint.ends)]
        assert (len(assembly.parts), len(whole)) == (row["parts"], row["joints"]), row["file"]


def test_random_damage_to_the_document_is_told_in_plain_lines(tmp_path):
    save_leaf(tmp_path / "leaf.FCStd")
    things = a.door(leaf=a.link("Door", "Leaf", "leaf.FCStd"), path="Door.Panel.Face1")
    values = ["", "-1", "1e308", "nan", "²", "a\nb", "\x9b", "..", "Door", "Assembly", "9" * 5000]
    values += [
        "App::Link",
        "Assembly::AssemblyLink",
        "Assembly::JointGroup",
        "Door.1.Face" + "9" * 30,
    ]
    chance = random.Random(1)
    told = 0
    for _ in range(ROUNDS):
        root = ElementTree.fromstring(s.document(*things))
        for element in chance.sample(list(root.iter())[3:], 8):
            if element.attrib and chance.random() < 0.8:
                element.set(chance.choice(sorted(element.attrib)), chance.choice(values))
            else:
                element[:] = []
        path = s.save(tmp_path, ElementTree.tostring(root))
        for assembly in read_assemblies(path, _boxes=True):
            lines = assembly.problems + assembly.notes
            assert all(line.isprintable() for line in lines)
            told += bool(lines)
            for joint in assembly.joints:
                for end in joint.ends:
                    assert end.part in assembly.part_named or end.lost or joint.unknown
    assert told > ROUNDS / 10


def test_random_damage_to_a_shape_is_refused_or_harmless():
    with zipfile.ZipFile(WIPER) as archive:
        content = archive.read("Crank.Shape.brp")
    for text in (content, content.replace(b"\n", b" \r\n")):
        whole = StoredShape("Crank", text)
        radii = {whole.element(f"Face{number}") for number in range(1, 10)}
        assert radii == {("plane", 0), ("cylinder", 4), ("cylinder", 9), None}
        assert whole.box() == (pytest.approx((-9, -9, 0)), pytest.approx((44, 9, 6)))
    values = [b"", b"0", b"-1", b"+1", b"8", b"nan", b"1e999", b"*", b"9" * 30, b"x"]
    chance = random.Random(2)
    refused = 0
    for _ in range(ROUNDS):
        words = content.split(b" ")
        words[chance.randrange(len(words))] = chance.choice(values)
        shape = StoredShape("Crank", b" ".join(words))
        try:
            shape.element("Face2"), shape.element("Edge3"), shape.box()
        except Unreadable as cause:
            assert str(cause) == "the shape Crank is damaged"
            refused += 1
    assert refused > ROUNDS / 20
