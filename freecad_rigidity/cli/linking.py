"""The ``link`` and ``unlink`` commands.

The link is a folder with FreeCAD's start-up files and a module that loads this package from where
it lies. That needs no symbolic link, which Windows keeps for administrators, and it shows FreeCAD
no other package of this Python: its numpy would be built for another one.
"""

import argparse
import contextlib
import os
import re
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

from .terminal import CLEAN, FAILED, CommandError, Printer, complain

_PACKAGE = Path(__file__).resolve().parents[1]
_FOLDER = "freecad-rigidity"
#: Lists the files that we made. Nothing else is ever replaced or removed.
_RECORD = "linked-files.txt"
_START_UP = ("Init.py", "InitGui.py", "LICENSE", "package.xml", "icons/**/*")
_LOADER = '''\
"""Written by `freecad-rigidity link`: loads the package from where it is installed."""

import importlib.util
import os
import sys

source = {source}
if not os.path.isfile(source):
    raise ImportError(
        f"freecad-rigidity is no longer at {{os.path.dirname(source)}}. Install it and run "
        f"`freecad-rigidity link` again, or delete {{os.path.dirname(__file__)}}."
    )
spec = importlib.util.spec_from_file_location(__name__, source)
sys.modules[__name__] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[__name__])
'''
#: From 1.1 on, each release may keep its data in a folder of its own, such as v1-1.
_VERSIONED = re.compile(r"v\d+-\d+")
#: The folder that a Flatpak or Snap makes at its first start, and FreeCAD's data in that.
_SANDBOXES = {
    ".var/app/org.freecad.FreeCAD": "data/FreeCAD",
    ".var/app/org.freecadweb.FreeCAD": "data/FreeCAD",
    "snap/freecad": "common",
}


def link(options: argparse.Namespace) -> int:
    """Add the workbench to FreeCAD's Mod folders, and return the exit code."""
    files = _files_of_link()
    return _change_each(options.mod, lambda mod: _link(mod, files), "Restart FreeCAD to load it.")


def unlink(options: argparse.Namespace) -> int:
    """Remove what ``link`` added, and return the exit code."""
    return _change_each(options.mod, _unlink, "The freecad-rigidity command is still installed.")


def _change_each(chosen: str | None, change: Callable[[Path], str | None], closing: str) -> int:
    """Change each Mod folder, even after one has failed, and tell what was done."""
    mods = [Path(chosen)] if chosen else mod_folders(sys.platform, Path.home(), os.environ)
    out, code, has_changed = Printer(), CLEAN, False
    unchanged = []
    for mod in mods:
        try:
            # A clone for one FreeCAD is no fault when the link is for another.
            if not chosen and (clone := _clone_in(mod)) and _recorded_files(mod / _FOLDER) is None:
                out.line(f"Left {clone} alone: it is a copy of the workbench, not a link")
            elif done := change(mod):
                out.line(done)
                has_changed = True
            else:
                unchanged.append(str(mod))
        except (CommandError, OSError) as error:
            cause = (
                f"{mod}: it cannot be changed ({error.strerror})"
                if isinstance(error, OSError)
                else error
            )
            complain(str(cause))
            code = FAILED
    if has_changed:
        out.line(closing)
    elif code == CLEAN and unchanged:
        out.line(f"There is no link in {' or '.join(unchanged)}")
    return code


def _files_of_link() -> dict[str, bytes]:
    """The contents of each file that a link consists of, by its path within the link."""
    # A wheel holds the start-up files inside the package, and a checkout beside it.
    root = _PACKAGE / "addon" if (_PACKAGE / "addon").is_dir() else _PACKAGE.parent
    found = (path for pattern in _START_UP for path in sorted(root.glob(pattern)))
    files = {p.relative_to(root).as_posix(): p.read_bytes() for p in found if p.is_file()}
    loader = _LOADER.format(source=ascii(str(_PACKAGE / "__init__.py")))
    return files | {f"{_PACKAGE.name}.py": loader.encode()}


def _clone_in(mod: Path) -> Path | None:
    """The folder in ``mod`` that holds a whole copy of the workbench, if there is one."""
    return next((each.parents[1] for each in mod.glob(f"*/{_PACKAGE.name}/__init__.py")), None)


def _link(mod: Path, files: dict[str, bytes]) -> str:
    """Write the link into one Mod folder, in place of an earlier one, and say what was done."""
    folder = mod / _FOLDER
    if clone := _clone_in(mod):
        raise CommandError(f"{clone}: FreeCAD has the workbench there already")
    ours = _recorded_files(folder)
    if ours is None and os.path.lexists(folder):
        raise CommandError(f"{folder}: link did not make it and will not replace it; move it away")
    for name in files.keys() - (ours or ()):
        if os.path.lexists(folder / name):
            raise CommandError(f"{folder / name}: link did not make it and will not replace it")
    _remove(folder, ours or [])
    folder.mkdir(parents=True, exist_ok=True)
    # First, so that unlink can clear up after a failure.
    (folder / _RECORD).write_text("\n".join(files) + "\n", encoding="utf-8")
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return f"Linked the workbench into {folder}"


def _unlink(mod: Path) -> str | None:
    """Remove the link from one Mod folder and say what was done, or return None if it has none."""
    folder = mod / _FOLDER
    ours = _recorded_files(folder)
    if ours is None:
        if os.path.lexists(folder):
            raise CommandError(f"{folder}: link did not make it, so it is left alone")
        return None
    _remove(folder, ours)
    if any(path.name != _RECORD for path in folder.iterdir()):
        return f"Removed the link from {folder}, and left the files that are not its own"
    (folder / _RECORD).unlink()
    folder.rmdir()
    return f"Removed {folder}"


def _recorded_files(folder: Path) -> list[str] | None:
    """The files that link made in a folder, or None if it did not make the folder."""
    if not (folder / _RECORD).is_file():
        return None
    names = (folder / _RECORD).read_text(encoding="utf-8", errors="replace").splitlines()
    return [name for name in names if folder.resolve() in (folder / name).resolve().parents]


def _remove(folder: Path, names: list[str]) -> None:
    """Delete our files, Python's caches of them, and the folders that this leaves empty."""
    paths = [folder / name for name in names]
    paths += [cache for path in paths for cache in folder.glob(f"__pycache__/{path.stem}.*.pyc")]
    for path in paths:
        path.unlink(missing_ok=True)
    emptied = {parent for path in paths for parent in path.parents if folder in parent.parents}
    for parent in sorted(emptied, reverse=True):
        with contextlib.suppress(OSError):
            parent.rmdir()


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
    """The folders in which FreeCAD keeps this user's data."""
    if chosen := environment.get("FREECAD_USER_DATA") or environment.get("FREECAD_USER_HOME"):
        return [Path(chosen)]
    if platform == "win32":
        return [Path(environment.get("APPDATA") or home / "AppData/Roaming", "FreeCAD")]
    if platform == "darwin":
        return [home / "Library/Application Support/FreeCAD"]
    usual = Path(environment.get("XDG_DATA_HOME") or home / ".local/share", "FreeCAD")
    sandboxed = [home / own / data for own, data in _SANDBOXES.items() if (home / own).is_dir()]
    return [usual, *sandboxed]
