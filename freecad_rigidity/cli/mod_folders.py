"""Where FreeCAD looks for a user's add-ons."""

import re
from collections.abc import Mapping
from pathlib import Path

#: From 1.1 on, each release may keep its data in a folder of its own, such as v1-1.
_VERSIONED = re.compile(r"v\d+-\d+")
_SANDBOXED = (".var/app/org.freecad.FreeCAD/data/FreeCAD", "snap/freecad/common")


def mod_folders(platform: str, home: Path, environment: Mapping[str, str]) -> list[Path]:
    """The Mod folder of each FreeCAD that this user has run, and of one that is yet to run."""
    folders = []
    for data in _data_folders(platform, home, environment):
        versions = [each for each in sorted(data.glob("v*")) if _VERSIONED.fullmatch(each.name)]
        folders += [each / "Mod" for each in (data, *filter(Path.is_dir, versions))]
    return folders


def _data_folders(platform: str, home: Path, environment: Mapping[str, str]) -> list[Path]:
    if chosen := environment.get("FREECAD_USER_DATA") or environment.get("FREECAD_USER_HOME"):
        return [Path(chosen)]
    if platform == "win32":
        return [Path(environment.get("APPDATA") or home / "AppData/Roaming", "FreeCAD")]
    if platform == "darwin":
        return [home / "Library/Application Support/FreeCAD"]
    usual = Path(environment.get("XDG_DATA_HOME") or home / ".local/share", "FreeCAD")
    return [usual, *(home / each for each in _SANDBOXED if (home / each).is_dir())]
