"""Tell how to give the running FreeCAD a library that it lacks."""

import os
import shlex
import sys
from importlib import metadata
from pathlib import Path

import FreeCAD

from ..language import say


def library_advice(missing: list[str]) -> str:
    """A message that names the missing libraries, and the commands that install them."""
    if len(missing) == 1:
        problem = say("Python cannot find {name}.", name=missing[0])
    else:
        problem = say("Python cannot find {a} or {b}.", a=missing[0], b=missing[1])
    return "\n\n".join([problem, *_install_instructions(missing), say("Then restart FreeCAD.")])


def _install_instructions(missing: list[str]) -> list[str]:
    """The paragraphs on how to install libraries into a Flatpak, a Snap or any other FreeCAD."""
    names = " ".join(missing)
    if application := os.environ.get("FLATPAK_ID"):
        python = ["flatpak", "run", "--command=python3", application]
        pip = ["-m", "pip", "install", "--upgrade", "--target", str(_packages_folder())]
        return [say("In a terminal, run:"), shlex.join([*python, *pip, *_requirements(missing)])]
    # SNAP_NAME alone may be that of a terminal or an editor that started FreeCAD.
    if (snap := os.environ.get("SNAP_NAME", "")).startswith("freecad"):
        return [say("In a terminal, run:"), f"{snap}.pip install {names}"]
    return [
        say("If FreeCAD came from Debian or Ubuntu, run:"),
        "sudo apt install " + " ".join(f"python3-{name}" for name in missing),
        say("Otherwise run, with FreeCAD's own Python:"),
        f"python -m pip install {names}",
    ]


def _packages_folder() -> Path:
    """The folder for the user's packages, which FreeCAD adds to sys.path if it exists at start."""
    folder = Path(FreeCAD.getUserAppDataDir(), "AdditionalPythonPackages")
    if FreeCAD.Version()[:2] == ["0", "20"]:
        return folder
    return folder / f"py{sys.version_info.major}{sys.version_info.minor}"


def _requirements(missing: list[str]) -> list[str]:
    """What to ask pip for. FreeCAD's own numpy is pinned, so that pip picks a scipy that fits."""
    if "numpy" in missing:
        return missing
    try:
        return [*missing, f"numpy=={metadata.version('numpy')}"]
    except metadata.PackageNotFoundError:
        return missing
