"""Where FreeCAD looks for a user's add-ons."""

import re
from collections.abc import Mapping
from pathlib import Path

#: From 1.1 on, each release may keep its data in a folder of its own, such as v1-1.
_VERSIONED = re.compile(r"v\d+-\d+")
#: The folder that a Flatpak or Snap makes at its first start, and FreeCAD's data in that.
_SANDBOXES = {
    ".var/app/org.freecad.FreeCAD": "data/FreeCAD",
    ".var/app/org.freecadweb.FreeCAD": "data/FreeCAD",
    "snap/freecad": "common",
}


def mod_folders(platform: str, home: Path, environment: Mapping[str, str]) -> list[Path]:
    """The Mod folder of each FreeCAD that this user has run, and of one that is yet to run.

    No versioned folder is made up: FreeCAD 1.1 uses the plain one until it has made its own, and
    would not offer to bring the user's other add-ons along if it found one there.
    """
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
    sandboxed = [home / own / data for own, data in _SANDBOXES.items() if (home / own).is_dir()]
    return [usual, *sandboxed]
