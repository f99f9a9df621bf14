"""Each way to install runs the main job outside the checkout."""

import json
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from tests.packaging.installing import EXAMPLE, STATUSES, Environment, run


def assert_diagnoses(environment, home):
    where = "import freecad_rigidity.core.sparsity as s; print(s.__file__)"
    assert home in Path(run(environment.python, "-c", where, cwd=environment.folder)).parents
    # Two files, so that the workers must find the package too.
    done = environment.command("check", "--json", "--html", "page.html", EXAMPLE, EXAMPLE)
    assert (done.returncode, done.stderr) == (1, "")
    for document in json.loads(done.stdout)["documents"]:
        assert {each["name"]: each["status"] for each in document["sketches"]} == STATUSES
    assert (environment.folder / "page.html").read_text().count("<svg") == 2 * len(STATUSES)


@pytest.mark.slow
def test_wheel(wheel, tmp_path):
    environment = Environment(tmp_path)
    environment.install(wheel)
    assert_diagnoses(environment, environment.site)


@pytest.mark.slow
def test_git_address(repository, tmp_path):
    environment = Environment(tmp_path)
    environment.install(f"git+{repository.as_uri()}")
    assert_diagnoses(environment, environment.site)


@pytest.mark.slow
def test_editable_install(repository, tmp_path):
    environment = Environment(tmp_path)
    environment.install("--editable", repository)
    assert_diagnoses(environment, repository)


@pytest.mark.slow
def test_wheel_holds_every_file_under_one_name(wheel, repository):
    names = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    tracked = run("git", "ls-files", cwd=repository).splitlines()
    start_up = ("Init.py", "InitGui.py", "LICENSE", "package.xml", "icons/")
    assert names == (
        {name for name in tracked if name.startswith("freecad_rigidity/")}
        | {f"freecad_rigidity/{name}" for name in tracked if name.startswith("core/")}
        | {f"freecad_rigidity/addon/{name}" for name in tracked if name.startswith(start_up)}
    )


@pytest.mark.slow
def test_missing_libraries_come_with_the_cure(bare):
    done = bare.command("check", EXAMPLE)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == (
        "freecad-rigidity: Python cannot find numpy or scipy. "
        f'Run: "{bare.python}" -m pip install numpy scipy\n'
    )


def use_workbench(example):
    import sys

    import FreeCAD
    import FreeCADGui
    from PySide import QtGui

    FreeCADGui.activateWorkbench("RigidityWorkbench")
    document = FreeCAD.openDocument(example)
    FreeCADGui.Selection.addSelection(document.getObject("BasePlate"))
    FreeCADGui.runCommand("Rigidity_Diagnose")

    def panel_shows(words):
        for dock in FreeCADGui.getMainWindow().findChildren(QtGui.QDockWidget):
            if type(dock).__module__.startswith("freecad_rigidity"):
                return any(words in label.text() for label in dock.findChildren(QtGui.QLabel))
        return False

    for _ in range(300):
        if panel_shows("RightMargin"):
            break
        yield 100

    import freecad_rigidity
    from freecad_rigidity.core.diagnosis.pipeline import Options, examine
    from freecad_rigidity.core.diagnosis.structure import graph_views
    from freecad_rigidity.pictures import graph_graphml, graph_svg
    from freecad_rigidity.workbench.resources import icon_path

    reports = map(freecad_rigidity.diagnose, freecad_rigidity.read(document))
    plate = examine(freecad_rigidity.read(document)[0], Options())
    view, _ = graph_views(plate.words, plate.analysis)
    return {
        "exports": graph_svg(view) + graph_graphml(view),
        "shown": panel_shows("RightMargin"),
        "statuses": {report.name: report.status for report in reports},
        "package": freecad_rigidity.__file__,
        "icon": icon_path("workbench"),
        "path": sys.path,
        "core": getattr(sys.modules.get("core"), "OWNER", None),
    }


def assert_workbench_works(freecad, home, folder, **options):
    example = shutil.copy(EXAMPLE, folder)
    seen = freecad.run(use_workbench, gui=True, example=example, **options)
    assert seen["shown"], freecad.output
    assert "Circuit 2" in seen["exports"] and "<graphml" in seen["exports"]
    assert seen["statuses"] == STATUSES
    assert home in Path(seen["package"]).resolve().parents
    assert Path(seen["icon"]).is_file()
    return seen


def test_clone_beside_a_foreign_core_and_without_networkx(freecad, repository, tmp_path):
    run("git", "clone", repository, clone := tmp_path / "clone")
    (neighbour := tmp_path / "neighbour").joinpath("core").mkdir(parents=True)
    (neighbour / "core/__init__.py").write_text("OWNER = 'neighbour'")
    (neighbour / "Init.py").write_text("import core, sys; sys.modules['networkx'] = None")
    # One neighbour on each side of us, whichever way FreeCAD sorts its path.
    mods = {"a-neighbour": neighbour, "freecad-rigidity": clone, "z-neighbour": neighbour}
    assert assert_workbench_works(freecad, clone, tmp_path, mods=mods)["core"] == "neighbour"


@pytest.fixture
def linked_home(bare, tmp_path):
    assert bare.command("link", HOME=tmp_path).returncode == 0
    return tmp_path


def test_linked_wheel_runs_and_leaves_nothing_behind(freecad, bare, linked_home):
    options = {"mods": {}, "env": {"HOME": str(linked_home)}}
    seen = assert_workbench_works(freecad, bare.site, linked_home, **options)
    assert not [entry for entry in seen["path"] if str(bare.folder) in entry]
    assert bare.command("unlink", HOME=linked_home).returncode == 0
    assert not [*(linked_home / ".local/share/FreeCAD/Mod").iterdir()]


def test_link_serves_1_1_beside_a_clone_that_it_does_not_see(freecad11, bare, repository, tmp_path):
    def is_loaded():
        import importlib.util

        return importlib.util.find_spec("freecad_rigidity") is not None

    options = {"mods": {}, "env": {"HOME": str(tmp_path)}}
    # Its first start makes the versioned folder.
    assert not freecad11.run(is_loaded, **options)
    run("git", "clone", repository, tmp_path / ".local/share/FreeCAD/Mod/freecad-rigidity")
    assert not freecad11.run(is_loaded, **options)
    assert bare.command("link", HOME=tmp_path).returncode == 0
    assert freecad11.run(is_loaded, **options)


def test_the_manual_s_line_names_the_folder_to_clone_into(freecad, repository, tmp_path):
    def console(line):
        import importlib.util

        import FreeCAD

        return eval(line, {"App": FreeCAD}), bool(importlib.util.find_spec("freecad_rigidity"))

    manual = (repository / "docs/installing.md").read_text(encoding="utf-8")
    line = re.search(r"```python\n(App\..*)\n```", manual)[1]
    options = {"mods": {}, "env": {"HOME": str(tmp_path)}, "line": line}
    folder, is_loaded = freecad.run(console, **options)
    assert not is_loaded
    run("git", "clone", repository, folder)
    assert freecad.run(console, **options) == [folder, True]
