"""The cure for a missing library fits the FreeCAD that lacks it."""

import shlex
from pathlib import Path

from tests.harness.freecad import PROJECT


def advice_without_scipy():
    import sys

    import numpy

    from freecad_rigidity.libraries import missing_libraries
    from freecad_rigidity.workbench.startup.library_advice import library_advice

    assert missing_libraries() == []
    sys.modules["scipy"] = None
    return library_advice(missing_libraries()), numpy.__version__


def place_of_probe():
    import probe

    return probe.__file__


def test_a_system_s_freecad_gets_apt_and_pip(freecad020):
    advice, _ = freecad020.run(advice_without_scipy, env={"SNAP_NAME": "an-editor"})
    assert "apt install python3-scipy" in advice and "python -m pip install scipy" in advice
    assert "numpy" not in advice


def test_a_snap_gets_its_own_pip(freecad020):
    advice, _ = freecad020.run(advice_without_scipy, env={"SNAP_NAME": "freecad"})
    assert "freecad.pip install scipy" in advice.splitlines()


def test_a_flatpak_finds_what_its_command_installs(freecad, tmp_path):
    home = tmp_path / "Zoë's home"
    freecad.mod_folder(home).mkdir(parents=True)
    (freecad.mod_folder(home) / "freecad-rigidity").symlink_to(PROJECT)
    env = {"HOME": str(home), "FLATPAK_ID": "org.freecad.FreeCAD"}
    advice, numpy_version = freecad.run(advice_without_scipy, env=env)
    (line,) = (each for each in advice.splitlines() if each.startswith("flatpak "))
    *command, target, library, pin = shlex.split(line)
    assert " ".join(command) == (
        "flatpak run --command=python3 org.freecad.FreeCAD -m pip install --upgrade --target"
    )
    assert (library, pin) == ("scipy", f"numpy=={numpy_version}")

    Path(target).mkdir(parents=True)
    (probe := Path(target, "probe.py")).touch()
    assert freecad.run(place_of_probe, env=env) == str(probe)
