"""Snap, Flatpak and AppImage, as stand-ins that refuse what the real ones could not do."""

import shutil
import sys
from pathlib import Path

import pytest

from freecad_rigidity import read
from freecad_rigidity.core.sketch.geometry import Point
from freecad_rigidity.reading import launchers
from freecad_rigidity.reading.errors import Unreadable
from tests.reading import samples as s
from tests.reading.linked import CORNER, PLATE, SHAPES, linking

SNAP = """
case $1 in "$REAL_HOME"/snap/freecad/common/*) ;; *) exit 11 ;; esac
[ "$HOME" = "$REAL_HOME" ] || exit 12
FREECAD_USER_HOME=$HOME/snap/freecad/common exec "$REAL_FREECADCMD" "$1"
"""
FLATPAK = """
[ "$HOME" = "$REAL_HOME" ] && [ -z "${XDG_DATA_HOME:-}" ] || exit 12
[ "$1" != info ] || exec [ "$2" = "$INSTALLED_ID" ]
[ "$1" = run ] || exit 13
while shift; do
    case $1 in
        --command=*) program=${1#*=} ;;
        --filesystem=*) shown=${1#*=} ;;
        --*) ;;
        *) break ;;
    esac
done
[ "$program $1" = "FreeCADCmd $INSTALLED_ID" ] || exit 14
[ "$shown" = "$RIGIDITY_JOBS" ] && [ "$shown" = "${2%/*}" ] || exit 15
XDG_DATA_HOME=$HOME/.var/app/$1/data exec "$REAL_FREECADCMD" "$2"
"""
APPIMAGE = """
[ "$1" = freecadcmd ] || exit 16
exec "$REAL_FREECADCMD" "$2"
"""


@pytest.fixture
def home(freecadcmd, tmp_path, monkeypatch):
    """A user with only ~/tools on PATH, and an add-on that must not run."""
    home = tmp_path / "Zoë's home"
    monkeypatch.setenv("REAL_FREECADCMD", shutil.which("freecadcmd"))
    monkeypatch.setenv("REAL_HOME", str(home))
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("PATH", str(home / "tools"))
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    (home / "tools").mkdir(parents=True)
    for data in ("snap/freecad/common", ".var/app/org.freecad.FreeCAD/data/FreeCAD"):
        (home / data / "Mod/Fatal").mkdir(parents=True)
        (home / data / "Mod/Fatal/Init.py").write_text("import os; os._exit(17)")
    folders = [each for each in launchers._APPIMAGE_FOLDERS if each.startswith("~")]
    monkeypatch.setattr(launchers, "_APPIMAGE_FOLDERS", folders)
    return home


def program(path, commands):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\nPATH=/usr/bin:/bin\n{commands}\n")
    path.chmod(0o755)
    return path


def read_linked(home):
    (sketch,) = read(s.save(home, s.document(PLATE, linking([CORNER])), SHAPES))
    return sketch


def assert_resolves(home):
    sketch = read_linked(home)
    assert sketch.problems == ()
    assert sketch.external == (Point((90, 50), construction=True),)


@pytest.mark.parametrize("name", ["freecad.cmd", "freecadcmd"])
def test_a_snap_gets_a_folder_that_it_can_see(home, name):
    (home / "tools" / name).symlink_to(program(home / "snapd/snap", SNAP))
    assert_resolves(home)
    assert not [*(home / "snap/freecad/common").glob("tmp*")]


@pytest.mark.parametrize("application", ["org.freecad.FreeCAD", "org.freecadweb.FreeCAD"])
def test_a_flatpak_is_shown_the_folder(home, monkeypatch, application):
    monkeypatch.setenv("INSTALLED_ID", application)
    program(home / "tools/flatpak", FLATPAK)
    assert_resolves(home)


@pytest.mark.parametrize("folder", ["tools", "Applications"])
def test_the_newest_appimage_is_asked_for_its_freecadcmd(home, monkeypatch, folder):
    monkeypatch.setenv("INSTALLED_ID", "org.example.Other")
    program(home / "tools/flatpak", FLATPAK)
    program(home / folder / "FreeCAD_1.0.2-conda-Linux-x86_64-py311.AppImage", "exit 18")
    program(home / folder / "FreeCAD_1.1.3-Linux-x86_64-py311.AppImage", APPIMAGE)
    assert_resolves(home)


@pytest.mark.parametrize("name", ["freecad", "freecadcmd"])
def test_a_link_to_an_appimage_does_not_open_its_gui(home, name):
    (home / "tools" / name).symlink_to(program(home / "elsewhere/FreeCAD.AppImage", APPIMAGE))
    assert_resolves(home)


def test_what_the_user_has_not_installed_is_not_run(home, monkeypatch):
    program(home / "Downloads/FreeCAD.AppImage", APPIMAGE)
    program(home / "Applications/FreeCAD.AppImage", APPIMAGE).chmod(0o644)
    program(home / "Applications/FreeTube.AppImage", APPIMAGE)
    monkeypatch.chdir(home / "Downloads")
    monkeypatch.setenv("PATH", f"{home / 'tools'}:.")
    assert "freecadcmd is not on PATH" in read_linked(home).problems[0]


def test_freecad_cmd_is_no_snap_on_other_systems(home, monkeypatch):
    program(home / "tools/freecad.cmd", SNAP)
    assert Path(launchers.find_launcher().program).name == "freecad.cmd"
    monkeypatch.setattr(sys, "platform", "darwin")
    assert "freecadcmd is not on PATH" in read_linked(home).problems[0]


@pytest.mark.parametrize("platform", ["linux", "win32"])
@pytest.mark.parametrize("entry", ["", ".", "bin", "../project"])
def test_no_program_of_the_current_folder_is_run(home, monkeypatch, platform, entry):
    for name in ("freecadcmd", "freecadcmd.bat", "FreeCADCmd.exe", "freecad.cmd", "flatpak"):
        for folder in ("project", "project/bin"):
            program(home / folder / name, 'touch "$REAL_HOME/ran"')
    monkeypatch.chdir(home / "project")
    monkeypatch.setenv("PATH", f"{entry}:{home / 'tools'}")
    monkeypatch.setattr(sys, "platform", platform)
    with pytest.raises(Unreadable, match="not on PATH"):
        launchers.find_launcher()
    assert not (home / "ran").exists()
    installed = program(home / "tools" / f"freecadcmd{'.exe' * (platform == 'win32')}", "")
    assert launchers.find_launcher().program == str(installed)
