"""``fix`` as a user runs it, in real FreeCAD."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import time
import zipfile
from pathlib import Path

import pytest

from freecad_rigidity import diagnose, diagnose_assembly, read, read_assemblies
from freecad_rigidity.cli import main
from freecad_rigidity.reading import launchers
from tests.cli import running
from tests.harness.freecad import PROJECT

pytestmark = pytest.mark.slow
MANUAL = (PROJECT / "docs/fix.md").read_text(encoding="utf-8")


def call(function, arguments):
    import fix_models

    return [getattr(fix_models, function)(each) for each in arguments]


def volumes(path, recompute=True):
    import FreeCAD

    document = FreeCAD.openDocument(path)
    if recompute:
        for item in document.Objects:
            item.touch()
        document.recompute()
    pads = document.findObjects("PartDesign::Pad")
    return {pad.Name: round(pad.Shape.Volume) for pad in pads}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A user who has the module of the scripted features as an add-on."""
    home = tmp_path_factory.mktemp("home")
    (add_on := home / ".local/share/FreeCAD/Mod/Models").mkdir(parents=True)
    for name in ("cli/fix_models.py", "workbench/checks/parts.py"):
        shutil.copy(PROJECT / "tests" / name, add_on)
    return home


@pytest.fixture(scope="module")
def mods(home):
    return {"Models": home / ".local/share/FreeCAD/Mod/Models"}


@pytest.fixture(scope="module")
def models(freecad020, mods, tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    freecad020.run(call, mods=mods, function="build", arguments=[folder])
    return folder


@pytest.fixture
def user(home, tmp_path):
    """The user's variables. No temporary file may be left."""
    (temporary := tmp_path / "temporary").mkdir()
    yield {"HOME": str(home), "TMPDIR": str(temporary), "LANG": "C.UTF-8"}
    assert not [*temporary.iterdir()]


@pytest.fixture
def part(models, tmp_path):
    (tmp_path / "work").mkdir()
    return Path(shutil.copy(models / "twice.FCStd", tmp_path / "work/part.FCStd"))


def using(freecad, folder):
    """A PATH on which ``freecadcmd`` is this version."""
    (launcher := folder / "freecadcmd").write_text(
        f'#!/bin/sh\nexec {shlex.join(freecad.wrapper())} /usr/bin/freecadcmd "$@"\n'
    )
    launcher.chmod(0o755)
    return {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}


def fix(*arguments, env):
    code, out, _ = running.run("fix", *map(str, arguments), "--json", env=env)
    return code, json.loads(out)


def faulty(path):
    return {each.name for each in read(path) if diagnose(each).dependencies}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_it_mends_what_is_harmless_and_says_why_it_leaves_the_rest(
    models, user, tmp_path, freecad020
):
    before, out = contents(models), tmp_path / "out.FCStd"
    code, text, _ = running.run("fix", str(models / "mixed.FCStd"), "-o", str(out), env=user)
    text = " ".join(text.decode().split())
    assert (code, faulty(out), contents(models)) == (1, {"StaleSketch"}, before)
    assert "Changed PlainSketch: Delete Horizontal (12)" in text
    assert "Why not: “Stale” (volume +100.0%) will change. The repair only lets through" in text
    assert "Failing in a recompute, as in the input: “StaleSketch”." in text
    assert "2 repairs made, 1 fault left." in text
    assert "upgraded" not in text
    assert set(freecad020.run(volumes, path=out).values()) == {60 * 40 * 10}


def test_unsafe_takes_each_first_repair_and_tells_the_harm(models, user, tmp_path, freecad020):
    out = tmp_path / "out.FCStd"
    code, result = fix(models / "mixed.FCStd", "-o", out, "--unsafe", env=user)
    assert (code, result["left"], faulty(out)) == (0, [], set())
    assert "“Stale” (volume +100.0%)" in result["harm"]
    sizes = {"PlainPad": 24_000, "StalePad": 48_000, "WidePad": 28_000}
    assert "a recompute of “Stale” that the faulty sketch held up" in result["harm"]
    assert freecad020.run(volumes, path=out) == sizes
    assert freecad020.run(volumes, path=out, recompute=False) == sizes


def test_a_cell_is_set_only_if_nothing_else_moves_or_changes(freecad11, mods, user, tmp_path):
    freecad11.run(call, mods=mods, function="build_shared_cells", arguments=[tmp_path])
    source, out = tmp_path / "cells.FCStd", tmp_path / "out.FCStd"
    _, result = fix(source, "-o", out, env=user | using(freecad11, tmp_path))
    assert [each["repair"] for each in result["changed"]] == ["Set AloneSheet.size to 50"]
    assert {each["name"]: " ".join(each["reason"].split()) for each in result["left"]} == {
        "OfGroup": "“Group” will move by up to 40 mm.",
        "OfLink": "“Link” will turn by up to 40°.",
        "OfRow": "“Row_i1” will move by up to 40 mm.",
        "OfBody": "“Body” will move by up to 40 mm.",
        "OfOutline": "“Outline” will change.",
    }


def test_a_sketch_without_a_solid_is_moved_only_by_a_hairline(freecad11, mods, user, tmp_path):
    freecad11.run(call, mods=mods, function="build_outlines", arguments=[tmp_path])
    source, out = tmp_path / "outlines.FCStd", tmp_path / "out.FCStd"
    _, result = fix(source, "-o", out, env=user | using(freecad11, tmp_path))
    assert [each["name"] for each in result["changed"]] == ["Hairline"]
    [left] = result["left"]
    assert left["name"] == "Wide" and "no solid is built on that" in left["reason"]


def test_harm_that_shows_only_in_the_reopened_file_is_found(part, user):
    code, result = fix(part, "--in-place", env=user | {"TROUBLE_Late": "reopened"})
    assert (code, faulty(part), result["harm"]) == (1, {"ScriptedSketch"}, None)
    assert "“Late” fails" in result["left"][0]["reason"]
    fields = [*result, *result["left"][0], *result["changed"][0]]
    assert not [name for name in fields if f"`{name}`" not in MANUAL]


def test_in_place_keeps_backups_permissions_and_scripts_without_their_add_on(part, user, tmp_path):
    old = part.read_bytes()
    part.chmod(0o640)
    Path(f"{part}.bak").write_text("earlier")
    code, result = fix(part, "--in-place", env=user | {"HOME": str(tmp_path)})
    assert (code, faulty(part), result["backup"]) == (0, set(), f"{part}.bak2")
    after = contents(part.parent)
    kept = {"part.FCStd.bak": b"earlier", "part.FCStd.bak2": old}
    assert after == kept | {"part.FCStd": part.read_bytes()}
    assert part.stat().st_mode & 0o777 == 0o640
    assert zipfile.ZipFile(part).read("Document.xml").count(b'module="fix_models"') == 2
    code, result = fix(part, "--in-place", env=user)
    assert (code, result["output"], contents(part.parent)) == (0, None, after)


@pytest.mark.parametrize("versions", [("020", "11"), ("1", "11")])
def test_the_gui_shows_the_same_in_another_folder(versions, request, mods, user, tmp_path):
    old, new = (request.getfixturevalue(f"freecad{each}") for each in versions)
    (tmp_path / "far/away").mkdir(parents=True)
    source, out = tmp_path / "part.FCStd", tmp_path / "far/away/out.FCStd"
    old.run(call, gui=True, mods=mods, function="build_coloured", arguments=[tmp_path])
    code, result = fix(source, "-o", out, env=user | using(new, tmp_path))
    assert (code, faulty(out), result["upgraded"]) == (0, set(), True)
    before, after = new.run(
        call, gui=True, mods=mods, function="appearance", arguments=[source, out]
    )
    # FreeCAD 1.1 adds this point to a body of an older file, so the input has no setting for it.
    del before["Origin001.Visibility"], after["Origin001.Visibility"]
    assert after == before
    assert (after["Glass.Transparency"], after["camera"]) == ("70", "Perspective")
    assert after["link"] == str(tmp_path / "other.FCStd")
    code, result = fix(out, "--in-place", env=user)
    assert code == 2
    assert "saved by FreeCAD 1.1, and the older 0.20" in result["error"]


def test_an_assembly_is_mended(freecad1, shared, user, tmp_path):
    source, out = shared / "assemblies/made/hinge_mismatch.FCStd", tmp_path / "out.FCStd"
    assert diagnose_assembly(read_assemblies(source)[0]).status == "conflicting"
    code, _ = fix(source, "-o", out, env=user | using(freecad1, tmp_path))
    report = diagnose_assembly(read_assemblies(out)[0])
    assert (code, report.unmet, report.dof) == (0, (), 1)


def test_a_file_that_the_upgrade_would_harm_keeps_its_format(freecad11, shared, user, tmp_path):
    source, out = shared / "corpus/Obijuan+3D-parts/7seg-box.FCStd", tmp_path / "out.FCStd"
    _, result = fix(source, "-o", out, env=user | using(freecad11, tmp_path))
    assert not result["upgraded"]
    assert faulty(out) < faulty(source)
    old, new = map(zipfile.ZipFile, (source, out))
    assert [name for name in old.namelist() if old.read(name) != new.read(name)] == ["Document.xml"]


def test_a_repair_that_crashes_freecad_is_left(part, user):
    code, result = fix(part, "--in-place", env=user | {"TROUBLE_Late": "crash"})
    assert (code, faulty(part)) == (1, {"ScriptedSketch"})
    assert result["left"][0]["reason"] == "FreeCAD crashed at “Late”."


@pytest.mark.parametrize(
    ("order", "seconds", "cause"),
    [("crash", 100, "FreeCAD crashed"), ("hang", 4, "FreeCAD took over 4 s")],
)
def test_a_crash_or_hang_on_the_input_is_an_error(part, user, tmp_path, order, seconds, cause):
    before, trouble = contents(part.parent), {"TROUBLE_Always": f"{order}:{tmp_path}/pid"}
    code, result = fix(part, "--in-place", "--timeout", seconds, env=user | trouble)
    assert (code, contents(part.parent)) == (2, before)
    assert cause in result["error"]


def test_ctrl_c_ends_freecad_and_writes_nothing(part, user, tmp_path):
    before, signpost = contents(part.parent), tmp_path / "pid"
    variables = user | {"TROUBLE_Late": f"hang:{signpost}"}
    with running.started("fix", str(part), "--in-place", env=variables) as process:
        while not (signpost.exists() and signpost.read_text()):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=60)
    assert (process.returncode, contents(part.parent)) == (130, before)
    assert err.decode().endswith("interrupted; nothing was written\n")
    assert not Path("/proc", signpost.read_text()).exists()


@pytest.mark.usefixtures("freecad1")
@pytest.mark.parametrize("place", ["document", "temporary"])
def test_a_full_disk_loses_nothing(part, user, tmp_path, place):
    """The disk is a real one, in a mount namespace of the command's own. That takes root."""
    (disk := tmp_path / "disk").mkdir()
    size, target = part.stat().st_size, part
    if place == "document":
        # There is room for the draft, and not for the backup too.
        size, target = size * 5 // 2, disk / part.name
    else:
        size, user = size + 40_000, user | {"TMPDIR": str(disk)}
    steps = [
        ["mount", "-t", "tmpfs", "-o", f"size={size}", "none", disk],
        ["cp", "-n", part, target.parent],
        [*running.COMMAND, "fix", target, "--in-place"],
        ["cmp", target, shutil.copy(part, tmp_path / "before")],
        ["ls", "-A", target.parent],
    ]
    script = "; ".join(shlex.join(map(str, step)) for step in steps)
    command, variables = ["unshare", "--mount", "sh", "-c", script], os.environ | user
    done = subprocess.run(command, env=variables, cwd=PROJECT, capture_output=True, text=True)
    assert done.stdout == "part.FCStd\n"
    assert ("No space left" if place == "document" else "full") in done.stderr


def test_a_missing_freecad_is_told(part, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(part.parent))
    monkeypatch.setattr(launchers, "_INSTALLED", ())
    monkeypatch.setattr(launchers, "_APPIMAGE_FOLDERS", ())
    before = contents(part.parent)
    assert main(["fix", str(part), "-o", str(part.with_name("out.FCStd"))]) == 2
    assert "install FreeCAD; nothing was written" in capsys.readouterr().err
    assert contents(part.parent) == before
