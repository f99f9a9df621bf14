"""Files that store only links to their external geometry."""

import os
import shlex
from pathlib import Path

import pytest

from freecad_rigidity import diagnose, read
from freecad_rigidity.core.sketch.geometry import Point, Unknown
from freecad_rigidity.reading import launchers, limits
from tests.reading import samples as s
from tests.reading.comparing import differences, with_spline_ends_only
from tests.reading.linked import CORNER, PLATE, SHAPES, linking


@pytest.fixture
def path(tmp_path):
    return s.save(tmp_path, s.document(PLATE, linking([CORNER]), linking([CORNER], "B")), SHAPES)


@pytest.fixture
def on_path(tmp_path, monkeypatch):
    """Put a shell script first on PATH as freecadcmd."""

    def install(commands):
        (tmp_path / "freecadcmd").write_text(f"#!/bin/sh\n{commands}\n")
        (tmp_path / "freecadcmd").chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    return install


@pytest.fixture
def each_freecadcmd(freecad, on_path):
    if freecad.wrapper():
        on_path(f'exec {shlex.join(freecad.wrapper())} freecadcmd "$@"')


def test_links_are_projected_into_each_sketch_s_plane(each_freecadcmd, tmp_path):
    moved = linking([CORNER], "Moved", Placement=s.placement(x=20))
    here, there = read(s.save(tmp_path, s.document(PLATE, linking([CORNER]), moved), SHAPES))
    assert here.external == (Point((90, 50), construction=True),)
    assert there.external == (Point((70, 50), construction=True),)


@pytest.fixture(scope="module")
def old_file(freecad020, tmp_path_factory):
    """A file, and its sketches as the FreeCAD that saved it projects them."""
    path = tmp_path_factory.mktemp("old") / "old.FCStd"
    freecad020.run(Path(__file__).with_name("old_links.py"), path=path)
    sketches = read(path)
    assert not [line for sketch in sketches for line in sketch.problems + sketch.notes]
    return path, sketches


def test_each_version_projects_as_the_one_that_saved_the_file(old_file, each_freecadcmd):
    path, expected = old_file
    pairs = zip(expected, read(path), strict=True)
    found = {a.name: differences(*map(with_spline_ends_only, (a, b))) for a, b in pairs}
    assert {name: lines for name, lines in found.items() if lines} == {}


def test_a_real_sketch_on_curves_seen_edge_on_is_sound(each_freecadcmd, shared):
    sketches = read(shared / "corpus/opulo-inc+feeder/spool-holder.FCStd")
    (sketch,) = (each for each in sketches if each.name == "Sketch011")
    assert diagnose(sketch).status == "fully-constrained"


def test_lost_links_do_not_shift_the_others(each_freecadcmd, tmp_path):
    lost = [("Plate", "Edge99"), ("Gone", "Edge1"), ("Bad", "Edge1"), ("Unsaved", "Edge1")]
    xml = s.document(
        PLATE,
        s.thing("Bad", Shape=s.tag("Part", file="Bad.brp")),
        s.thing("Unsaved", Shape=s.tag("Part", file="../Absent.brp")),
        linking([*lost, CORNER]),
        linking([CORNER, lost[0]], "Hurt"),
    )
    whole, hurt = read(s.save(tmp_path, xml, SHAPES))
    assert [type(curve) for curve in whole.external] == [Unknown] * 4 + [Point]
    assert (whole.external[-1].at, whole.problems, len(whole.notes)) == ((90, 50), (), 4)
    assert hurt.problems == (
        'ExternalEdge2 cannot be read: it links to "Plate.Edge99", '
        "but FreeCAD cannot find or project that.",
    )


def test_code_that_a_document_names_does_not_run(freecad020, tmp_path, monkeypatch):
    mod = tmp_path / ".local/share/FreeCAD/Mod/Witness"
    mod.mkdir(parents=True)
    mark = tmp_path / "ran"
    (mod / "witness.py").write_text(f"open({str(mark)!r}, 'w').close()\nclass Proxy: pass\n")
    path = tmp_path / "scripted.FCStd"

    def make(path):
        import FreeCAD
        import Part
        import Sketcher
        import witness

        document = FreeCAD.newDocument()
        box = document.addObject("Part::FeaturePython", "Box")
        box.Proxy, box.Shape = witness.Proxy(), Part.makeBox(3, 4, 5)
        sketch = document.addObject("Sketcher::SketchObject", "Sketch")
        sketch.addExternal("Box", "Vertex7")
        sketch.addGeometry(Part.Point())
        sketch.addConstraint(Sketcher.Constraint("Coincident", 0, 1, -3, 1))
        document.saveAs(path)

    def reopen(path):
        import FreeCAD

        FreeCAD.openDocument(path)

    freecad020.run(make, path=path, mods={"Witness": mod})
    mark.unlink()
    freecad020.run(reopen, path=path, mods={"Witness": mod})
    assert mark.exists(), "opening the document is what runs its code"
    mark.unlink()

    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(mod))
    assert read(path)[0].external == (Point((3, 4), construction=True),)
    assert not mark.exists()


def test_freecadcmd_runs_once_and_gets_only_the_linked_shapes(on_path, path, tmp_path):
    log = tmp_path / "log"
    on_path(f"ls >> {shlex.quote(str(log))}; exit 3")
    problems = [sketch.problems[0] for sketch in read(path)]
    assert log.read_text().split() == ["0.brp", "fallback_script.py", "home", "jobs.json"]
    assert ["freecadcmd gave no answer (exit 3)" in line for line in problems] == [True, True]


def test_freecadcmd_does_not_run_unless_needed_and_allowed(on_path, path, tmp_path):
    on_path(f"touch {shlex.quote(str(tmp_path / 'ran'))}")
    assert "freecadcmd is turned off" in read(path, use_freecad=False)[0].problems[0]
    (idle,) = read(s.save(tmp_path, s.document(PLATE, s.sketch([], links=[CORNER])), SHAPES))
    assert (len(idle.external), idle.problems, idle.notes) == (1, (), ())
    assert not (tmp_path / "ran").exists()


def test_a_hanging_freecadcmd_is_stopped_with_its_children(on_path, path, tmp_path, monkeypatch):
    os.mkfifo(pipe := tmp_path / "pipe")
    on_path(f"(echo alive; sleep 30; echo survived) > {shlex.quote(str(pipe))} & wait")
    monkeypatch.setattr(limits, "FREECAD_SECONDS", 1)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as child:
        assert "freecadcmd took over 1 s" in read(path)[0].problems[0]
        os.set_blocking(child.fileno(), True)
        assert child.read() == "alive\n"


def test_shapes_over_the_limit_are_not_unpacked(on_path, path, monkeypatch):
    on_path("exit 3")
    monkeypatch.setattr(limits, "SHAPE_BYTES", 100)
    assert "over the limit" in read(path)[0].problems[0]


def test_without_freecad_the_sketch_says_what_to_do(path, monkeypatch):
    monkeypatch.setenv("PATH", str(path.parent))
    monkeypatch.setattr(launchers, "_INSTALLED", ())
    monkeypatch.setattr(launchers, "_APPIMAGE_FOLDERS", ())
    assert read(path)[0].problems == (
        "ExternalEdge1 cannot be read: the file stores only a link to it, and freecadcmd is not "
        "on PATH; install FreeCAD, or save the file with 1.0 or later.",
    )
