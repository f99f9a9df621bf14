"""The background FreeCAD as the command line uses it, and all that may go wrong with it."""

import errno
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from freecad_rigidity import ReadError
from freecad_rigidity.editing import SetValue
from freecad_rigidity.reading import launchers
from freecad_rigidity.rehearsal import (
    Crashed,
    DiskFull,
    FreeCADMissing,
    RehearsalError,
    Rehearser,
    Snapshot,
    TimedOut,
    snapshot,
)
from tests.harness.freecad import PROJECT

PREFERENCES = """<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp"><FCParamGroup Name="Trial">
<FCInt Name="Number" Value="5"/></FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>"""
GROW = [SetValue("Box", "Length", 20)]
CRASH, HANG = ([SetValue("Trouble", "Length", length)] for length in (1, 2))


def with_links(path, *links):
    path.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("Document.xml", "".join(f'<XLink file="{each}"/>' for each in links))
    return path


@pytest.fixture(scope="module")
def home(freecadcmd, tmp_path_factory):
    """A user with preferences, an add-on, and a temporary folder of their own."""
    home = tmp_path_factory.mktemp("home")
    for folder in (".config/FreeCAD", ".local/share/FreeCAD/Mod", "temporary"):
        (home / folder).mkdir(parents=True)
    (home / ".config/FreeCAD/user.cfg").write_text(PREFERENCES)
    (home / ".local/share/FreeCAD/Mod/Jobs").symlink_to(Path(__file__).parent)
    with pytest.MonkeyPatch.context() as patch:
        for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"):
            patch.delenv(name, raising=False)
        patch.setenv("HOME", str(home))
        patch.setenv("TMPDIR", str(home / "temporary"))
        patch.setattr(tempfile, "tempdir", None)
        yield home


@pytest.fixture(scope="module")
def rehearser(home):
    with Rehearser() as rehearser:
        yield rehearser


@pytest.fixture(scope="module")
def copy(home, rehearser):
    empty = snapshot(with_links(home / "empty.FCStd"))
    rehearser.run(empty, "jobs:build", str(home / "part.FCStd"))
    return snapshot(home / "part.FCStd")


def process_of(rehearser, copy):
    return rehearser.run(copy, "jobs:surroundings")["process"]


def is_gone(process, home):
    status = Path(f"/proc/{process}/stat")
    is_alive = status.exists() and status.read_text().rpartition(")")[2].split()[0] != "Z"
    return not is_alive and not [*(home / "temporary").iterdir()]


def test_it_sees_the_preferences_and_never_writes_them(home, rehearser, copy):
    assert rehearser.run(copy, "jobs:surroundings")["number"] == 5
    files = {path: path.read_text() for path in (home / ".config").rglob("*") if path.is_file()}
    assert files == {home / ".config/FreeCAD/user.cfg": PREFERENCES}


def test_threads_take_turns_at_one_warm_freecad(rehearser, copy):
    process = process_of(rehearser, copy)
    edits = [[SetValue("Box", "Length", length)] for length in (20, 30, 40)]
    with ThreadPoolExecutor() as pool:
        outcomes = pool.map(lambda each: rehearser.rehearse(copy, each), edits)
    assert [each.effects[0].growth for each in outcomes] == pytest.approx([1, 2, 3])
    assert process_of(rehearser, copy) == process


def test_a_crash_is_told_and_the_next_call_starts_anew(home, rehearser, copy):
    process = process_of(rehearser, copy)
    with pytest.raises(Crashed, match="FreeCAD crashed at “Trouble”"):
        rehearser.rehearse(copy, CRASH)
    assert is_gone(process, home)
    assert rehearser.rehearse(copy, GROW).with_state("changed")


def test_a_hang_ends_at_the_time_limit(home, rehearser, copy):
    process = process_of(rehearser, copy)
    with pytest.raises(TimedOut, match="took over 1 s"):
        rehearser.rehearse(copy, HANG, seconds=1)
    assert is_gone(process, home)


def test_progress_may_cancel(home, rehearser, copy):
    def cancel(label):
        if label == "Trouble":
            raise KeyboardInterrupt

    process = process_of(rehearser, copy)
    with pytest.raises(KeyboardInterrupt):
        rehearser.rehearse(copy, HANG, progress=cancel)
    assert is_gone(process, home)


def test_a_full_disk_is_told_from_either_side(home, rehearser, copy, monkeypatch):
    def full(*_arguments):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    process = process_of(rehearser, copy)
    with pytest.raises(DiskFull):
        rehearser.run(copy, "jobs:fill_disk")
    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(DiskFull, match="the disk is full"):
        rehearser.rehearse(copy, GROW)
    assert is_gone(process, home)


def test_a_file_that_freecad_cannot_open_is_an_error(home, rehearser):
    with pytest.raises(RehearsalError, match="cannot open the copy"):
        rehearser.rehearse(Snapshot({str(home / "gone.FCStd"): None}), GROW)


def test_it_ends_when_its_parent_dies(home, rehearser, copy):
    rehearser.close()
    program = (
        "import os, sys; from freecad_rigidity.rehearsal import *; rehearser = Rehearser();"
        "seen = rehearser.run(snapshot(sys.argv[1]), 'jobs:surroundings');"
        "print(seen['process'], flush=True); os._exit(0)"
    )
    command = [sys.executable, "-c", program, home / "part.FCStd"]
    process = int(subprocess.check_output(command, cwd=PROJECT))
    deadline = time.monotonic() + 30
    while not is_gone(process, home) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert is_gone(process, home)


def test_a_sandbox_gets_the_package_in_its_own_folder(home, copy, monkeypatch):
    sandbox = launchers.Sandbox(launchers.find_launcher().program)
    monkeypatch.setattr(launchers, "_launchers", lambda: iter([sandbox]))
    with Rehearser() as rehearser:
        assert Path(rehearser.run(copy, "jobs:core_file")).is_relative_to(home / "temporary")


def test_a_missing_freecad_is_told(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(launchers, "_INSTALLED", ())
    monkeypatch.setattr(launchers, "_APPIMAGE_FOLDERS", ())
    with pytest.raises(FreeCADMissing, match="install FreeCAD"):
        Rehearser().rehearse(snapshot(with_links(tmp_path / "a.FCStd")), GROW)


def test_every_link_of_a_copy_leads_to_a_copy(tmp_path):
    far = with_links(tmp_path / "far/b.FCStd", "../near/a.FCStd")
    path = with_links(tmp_path / "near/a.FCStd", far, "../../missing.FCStd")
    written = snapshot(path).write(tmp_path / "copy")
    assert written == tmp_path / "copy" / tmp_path.name / "near/a.FCStd"
    with zipfile.ZipFile(written) as archive:
        assert b'"../far/b.FCStd"/><XLink file="../../missing' in archive.read("Document.xml")
    assert (written.parent / "../far/b.FCStd").read_bytes() == far.read_bytes()


def test_a_file_that_is_no_document_is_a_read_error(tmp_path):
    (tmp_path / "a.FCStd").write_text("text")
    with pytest.raises(ReadError, match="not a FreeCAD document"):
        snapshot(tmp_path / "a.FCStd")
