"""link and unlink. tests/packaging runs the result in FreeCAD."""

import subprocess
import sys
from pathlib import Path

import pytest

from freecad_rigidity.cli import main
from freecad_rigidity.cli.linking import mod_folders
from tests.harness.freecad import PROJECT


def contents(folder):
    paths = sorted(folder.rglob("*"))
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in paths}


@pytest.mark.parametrize(
    ("platform", "variables", "data"),
    [
        ("linux", {}, ".local/share/FreeCAD"),
        ("linux", {"XDG_DATA_HOME": "data"}, "data/FreeCAD"),
        ("linux", {"FREECAD_USER_HOME": "own", "XDG_DATA_HOME": "data"}, "own"),
        ("darwin", {}, "Library/Application Support/FreeCAD"),
        ("win32", {"APPDATA": "Roaming"}, "Roaming/FreeCAD"),
        ("win32", {"FREECAD_USER_DATA": "own", "FREECAD_USER_HOME": "other"}, "own"),
    ],
)
def test_mod_folders_include_each_version(tmp_path, platform, variables, data):
    variables = {name: str(tmp_path / value) for name, value in variables.items()}
    data = tmp_path / data
    assert mod_folders(platform, tmp_path, variables) == [data / "Mod"]
    for name in ("v1-1", "v1-2", "various", "Macro"):
        (data / name).mkdir(parents=True)
    expected = [data / "Mod", data / "v1-1/Mod", data / "v1-2/Mod"]
    assert mod_folders(platform, tmp_path, variables) == expected


@pytest.mark.parametrize(
    "data",
    [
        ".var/app/org.freecad.FreeCAD/data/FreeCAD",
        ".var/app/org.freecad.FreeCAD/data/FreeCAD/v1-1",
        ".var/app/org.freecadweb.FreeCAD/data/FreeCAD",
        "snap/freecad/common",
        "snap/freecad/common/v1-1",
    ],
)
def test_flatpak_and_snap_count_once_they_have_run(tmp_path, data):
    assert tmp_path / data / "Mod" not in mod_folders("linux", tmp_path, {})
    (tmp_path / data).mkdir(parents=True)
    assert tmp_path / data / "Mod" in mod_folders("linux", tmp_path, {})


@pytest.mark.parametrize("name", ["freecad-rigidity", "Rigidity"])
def test_a_clone_for_an_older_freecad_is_no_fault(tmp_path, monkeypatch, capsys, name):
    monkeypatch.setenv("FREECAD_USER_DATA", str(tmp_path))
    (tmp_path / "v1-1/Mod").mkdir(parents=True)
    (tmp_path / "Mod" / name / "freecad_rigidity").mkdir(parents=True)
    (tmp_path / "Mod" / name / "freecad_rigidity/__init__.py").touch()
    before = contents(tmp_path)
    assert main(["link"]) == 0
    assert f"Left {tmp_path / 'Mod' / name} alone" in capsys.readouterr().out
    assert (tmp_path / "v1-1/Mod/freecad-rigidity/InitGui.py").is_file()
    assert main(["unlink"]) == 0
    assert contents(tmp_path) == before


def test_linking_twice_and_unlinking_restores_the_folder(tmp_path, capsys):
    (tmp_path / "Other").mkdir()
    (tmp_path / "Other/Init.py").write_text("pass")
    before = contents(tmp_path)
    assert main(["link", "--mod", str(tmp_path)]) == 0
    linked = contents(tmp_path)
    assert linked[Path("freecad-rigidity/InitGui.py")] == (PROJECT / "InitGui.py").read_bytes()
    assert main(["link", "--mod", str(tmp_path)]) == 0
    assert contents(tmp_path) == linked
    assert main(["unlink", "--mod", str(tmp_path)]) == 0
    assert contents(tmp_path) == before
    assert main(["unlink", "--mod", str(tmp_path)]) == 0
    assert "There is no link" in capsys.readouterr().out


@pytest.mark.parametrize("command", ["link", "unlink"])
def test_a_folder_that_we_did_not_make_is_left_alone(tmp_path, capsys, command):
    (tmp_path / "freecad-rigidity").mkdir()
    (tmp_path / "freecad-rigidity/InitGui.py").write_text("my edits")
    before = contents(tmp_path)
    assert main([command, "--mod", str(tmp_path)]) == 2
    assert "link did not make it" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_a_clone_under_another_name_is_not_doubled(tmp_path, capsys):
    (tmp_path / "Rigidity").symlink_to(PROJECT)
    assert main(["link", "--mod", str(tmp_path)]) == 2
    assert "has the workbench there already" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["Rigidity"]


def test_unlink_keeps_the_users_files_and_link_works_again(tmp_path):
    main(["link", "--mod", str(tmp_path)])
    (note := tmp_path / "freecad-rigidity/icons/mine.svg").write_text("mine")
    assert main(["unlink", "--mod", str(tmp_path)]) == 0
    assert not (tmp_path / "freecad-rigidity/InitGui.py").exists()
    assert main(["link", "--mod", str(tmp_path)]) == 0
    assert note.read_text() == "mine"


def test_an_edited_record_cannot_reach_outside(tmp_path):
    main(["link", "--mod", str(tmp_path)])
    (outside := tmp_path / "mine.txt").write_text("mine")
    with (tmp_path / "freecad-rigidity/linked-files.txt").open("a") as record:
        record.write(f"../mine.txt\n{outside}\n\n")
    assert main(["unlink", "--mod", str(tmp_path)]) == 0
    assert [*tmp_path.iterdir()] == [outside]


def test_a_mod_folder_that_cannot_be_made_gets_one_line(tmp_path, capsys):
    (tmp_path / "Mod").write_text("a file")
    assert main(["link", "--mod", str(tmp_path / "Mod")]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert "Mod: it cannot be changed" in line


def test_a_link_whose_package_has_gone_says_what_to_do(tmp_path):
    main(["link", "--mod", str(tmp_path)])
    loader = tmp_path / "freecad-rigidity/freecad_rigidity.py"
    loader.write_text(loader.read_text().replace("__init__.py", "gone.py"))
    done = subprocess.run([sys.executable, loader], capture_output=True, text=True)
    assert "run `freecad-rigidity link` again, or delete" in done.stderr.splitlines()[-1]
