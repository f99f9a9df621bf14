"""A live sketch and its file read the same, and Sketcher agrees on every vertex."""

import math
import re
import zipfile
from pathlib import Path

import pytest

from freecad_rigidity import read
from freecad_rigidity.core.sketch.geometry import BSpline, Unknown
from freecad_rigidity.core.sketch.model import START, Kind, Ref
from tests.reading.comparing import differences, unpacked, vertex, with_spline_ends_only
from tests.reading.samples import EXAMPLE

HERE = Path(__file__).parent


def assert_vertices_agree(sketch, vertices):
    for number, (geo, position, x, y) in enumerate(vertices, 1):
        assert sketch.name_of(Ref(geo, position)) == f"Vertex{number}", sketch.name
        curve = sketch.element(geo)
        if not isinstance(curve, BSpline):
            assert math.dist(vertex(curve, position), (x, y)) < 1e-7, (sketch.name, number)
        elif not curve.periodic and curve.multiplicities[0] > curve.degree:
            assert math.dist(curve.poles[0 if position == START else -1], (x, y)) < 1e-7
    assert sketch.ref_of(f"Vertex{len(vertices) + 1}") is None


@pytest.fixture(scope="module")
def zoo(freecad, tmp_path_factory):
    path = tmp_path_factory.mktemp("zoo") / "Zoo ü.FCStd"
    result = unpacked(freecad.run(HERE / "zoo.py", path=path))
    return result | {"stored": read(path)}


def test_every_kind_of_curve_and_link_reads_the_same(freecad, zoo):
    assert [sketch.name for sketch in zoo["stored"]] == list(zoo["live"])
    for stored in zoo["stored"]:
        live, vertices = zoo["live"][stored.name]
        assert not any(isinstance(curve, Unknown) for curve in live.geometry + live.external)
        assert_vertices_agree(live, vertices)
        if freecad.version == "0.20":
            stored, live = with_spline_ends_only(stored), with_spline_ends_only(live)
        assert not differences(stored, live), stored.name


def test_a_live_sketch_keeps_all_its_digits(zoo):
    line = zoo["live"]["Forward"][0].geometry[0]
    assert (line.start[0], line.end[0]) == (1 / 3, 1000 / 7)


def test_construction_flags_and_snell_s_law(zoo):
    curves = zoo["live"]["Forward"][0].geometry[:10]
    assert [curve.construction for curve in curves] == [False, True] * 5
    (snell,) = zoo["live"]["Snell"][0].constraints
    assert (snell.kind, snell.refs) == (Kind.SnellsLaw, (Ref(0, 2), Ref(1, 1), Ref(-1)))


def test_a_sketch_read_alone_knows_the_document_s_expressions(zoo):
    (sketch,) = zoo["alone"]
    rows = sketch.constraints
    assert [row.referenced for row in rows] == [True] * 6 + [False] * 3
    expressions = [row.expression.replace(" ", "") for row in rows]
    assert expressions == [""] * 6 + [".Constraints.Local", "1mm+1mm", ""]
    assert (rows[0].driving, rows[0].active) == (False, True)
    assert (rows[8].driving, rows[8].active) == (True, False)


def test_a_name_that_xml_cannot_hold_does_not_hide_a_live_sketch(zoo):
    assert zoo["control character"].constraints[0].name == "a b"


def test_reading_changes_nothing(zoo):
    assert zoo["unchanged"]


def test_what_is_no_sketch_is_refused(zoo):
    assert zoo["not a sketch"] == '"Box" is not a sketch'
    assert (
        zoo["deleted"] == zoo["closed"] == "the sketch or its document has been deleted or closed"
    )


def test_the_example_opens_in_each_version(freecad):
    (live,) = unpacked(freecad.run(HERE / "in_freecad.py", paths=[EXAMPLE]))
    assert [differences(stored, live[stored.name][0]) for stored in read(EXAMPLE)] == [[]] * 4


def saved_by(path):
    with zipfile.ZipFile(path) as archive, archive.open("Document.xml") as xml:
        match = re.search(rb'ProgramVersion="(\d+)\.(\d+)', xml.read(1000))
    return (int(match[1]), int(match[2])) if match else (0, 0)


def test_real_sketches_read_the_same(freecad, corpus):
    files = sorted({file for file, _ in corpus.sketches})
    if freecad.version == "0.20":
        # It drops what later versions stored, and crashes on some of it.
        files = [file for file in files if saved_by(corpus.folder / file) <= (0, 20)]
    # Opening documents is slow, so a quarter of them stand for all.
    files = files[::4]
    paths = [corpus.folder / file for file in files]
    snapshots = unpacked(freecad.run(HERE / "in_freecad.py", paths=paths, timeout=600))
    assert sum(map(len, snapshots)) > 100
    for file, snapshot in zip(files, snapshots, strict=True):
        assert list(snapshot) == [name for home, name in corpus.sketches if home == file]
        for name, (live, vertices) in snapshot.items():
            assert not differences(corpus.sketches[file, name], live), (file, name)
            assert_vertices_agree(live, vertices)
