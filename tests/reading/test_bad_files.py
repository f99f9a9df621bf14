"""A bad file gets one line that names it and the cause. A bad sketch hides no other."""

import os
import struct
import subprocess
import sys
import zipfile

import pytest

from freecad_rigidity import ReadError, read
from freecad_rigidity.reading import limits
from tests.harness.freecad import PROJECT
from tests.reading import samples as s

GOOD = s.document(s.sketch([s.line()]))
#: Offsets in a zip's directory entry.
FLAGS, CHECKSUM, SIZE = 8, 16, 24


def holding(xml):
    return s.archive({"Document.xml": xml})


def patched(data, offset, value):
    at = data.rindex(b"PK\x01\x02") + offset
    return data[:at] + struct.pack("<I", value) + data[at + 4 :]


def refusal(path):
    with pytest.raises(ReadError) as caught:
        read(path)
    return str(caught.value)


BAD_FILES = {
    "the file is empty": b"",
    "cut short": s.EXAMPLE.read_bytes()[:3000],
    "no zip archive": b"ISO-10303-21;",
    "git lfs pull": b"version https://git-lfs.github.com/spec/v1\n",
    "no Document.xml in the archive": s.archive({"content.xml": "<a/>"}),
    "no list of objects": holding("<html/>"),
    "its XML is damaged": holding(GOOD[:-9]),
    "encoding": holding("<?xml version='1.0' encoding='klingon'?>" + GOOD),
    "can declare entities": holding('<!DOCTYPE Document [<!ENTITY a "aaaa">]>' + GOOD),
    "has a DOCTYPE": holding(('<!DOCTYPE Document SYSTEM "a.dtd">' + GOOD).encode("utf-16")),
    "nested deeper than the limit of 100": holding("<a>" * 100_000),
    "more elements than the limit of 2,000,000": holding("<Property>" + "<a/>" * 2_000_000),
    "cannot be unpacked": patched(holding(GOOD), CHECKSUM, 0),
    "is encrypted": patched(holding(GOOD), FLAGS, 1),
    "packed by a method": s.archive({"Document.xml": GOOD}, zipfile.ZIP_BZIP2),
}


@pytest.mark.parametrize("cause", BAD_FILES)
def test_a_bad_file_is_refused_in_one_line(tmp_path, cause):
    path = tmp_path / "bad.FCStd"
    path.write_bytes(BAD_FILES[cause])
    name, _, message = refusal(path).partition(": ")
    assert name == str(path)
    assert cause in message
    assert message.isprintable()


def test_paths_that_are_no_files(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert refusal(tmp_path) == f"{tmp_path}: it is a folder"
    assert refusal(tmp_path / "pipe").endswith("it is no regular file")
    assert refusal(s.EXAMPLE / "below").endswith("it cannot be opened (Not a directory)")
    assert refusal("a\nb\x1b") == r"a\nb\x1b: there is no such file"
    assert refusal("a\0") == r"a\x00: that is no valid file name"


def test_a_source_of_the_wrong_type():
    with pytest.raises(TypeError, match="a path, a FreeCAD document or a sketch, not int"):
        read(3)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory cap")
@pytest.mark.slow
def test_a_gibibyte_is_refused_without_being_unpacked(tmp_path):
    honest, lying = tmp_path / "honest.FCStd", tmp_path / "lying.FCStd"
    with (
        zipfile.ZipFile(honest, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("Document.xml", "w") as member,
    ):
        for _ in range(1024):
            member.write(b" " * limits.MIB)
    lying.write_bytes(patched(honest.read_bytes(), SIZE, 1000))
    code = (
        "import resource, sys, freecad_rigidity\n"
        "resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28))\n"
        "freecad_rigidity.read(sys.argv[1])"
    )
    for path, cause in [(honest, "1024 MiB, over the limit of 128 MiB"), (lying, "is damaged")]:
        command = [sys.executable, "-c", code, path]
        done = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True, check=False)
        assert cause in done.stderr.splitlines()[-1]


BAD_SKETCHES = {
    "list of geometry is missing": {"Geometry": ""},
    "list of constraints is missing": {"Constraints": ""},
    "should have 2 entries but has 1": {"Geometry": s.tag("GeometryList", s.line(), count=2)},
    "over the limit of 100,000": {
        "Constraints": s.listing("ConstraintList", ["<Constrain/>"] * 100_001)
    },
}


@pytest.mark.parametrize("cause", BAD_SKETCHES)
def test_a_bad_sketch_hides_no_other(tmp_path, cause):
    xml = s.document(s.sketch([], name="Bad", **BAD_SKETCHES[cause]), s.sketch([s.line()]))
    bad, good = read(s.save(tmp_path, xml))
    assert bad.name == "Bad"
    assert cause in bad.problems[0]
    assert [good] == read(s.save(tmp_path, GOOD))
