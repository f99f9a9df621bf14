"""Find freecadcmd, however FreeCAD was installed, start it on a folder of ours, and stop it."""

import contextlib
import glob
import itertools
import os
import re
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import limits
from .errors import Unreadable

_COMMANDS = ("freecadcmd", "FreeCADCmd")
_WINDOWS_SUFFIXES = (".exe", ".bat", ".cmd")
#: Where installers that leave PATH alone put it.
_INSTALLED = (
    "/Applications/FreeCAD*.app/Contents/Resources/bin/[Ff]ree[Cc][Aa][Dd][Cc]md",
    r"%ProgramFiles%\FreeCAD*\bin\FreeCADCmd.exe",
    r"%LOCALAPPDATA%\Programs\FreeCAD*\bin\FreeCADCmd.exe",
)
_FLATPAK_IDS = ("org.freecad.FreeCAD", "org.freecadweb.FreeCAD")
#: Searched after PATH. Downloads is left out, as a file there was never chosen to be run.
_APPIMAGE_FOLDERS = ("~/Applications", "~/AppImages", "~/.local/bin", "~/bin", "/opt")
_APPIMAGE = re.compile(r"freecad.*\.appimage", re.IGNORECASE)
#: Pointed at an empty folder, these keep the user's add-ons and settings out of the run.
_FREECAD_HOMES = ("FREECAD_USER_HOME", "FREECAD_USER_DATA")
_SYSTEM_HOMES = ("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME")


@dataclass(frozen=True)
class Launcher:
    """A plain freecadcmd, which sees every folder."""

    program: str

    def scratch(self) -> Path | None:
        """Where to make the folder that both sides use, or None for the temporary folder."""
        return None

    def command(self, script: Path) -> list[str]:
        """The script lies in that folder."""
        return [self.program, str(script)]

    def start(
        self,
        script: Path,
        variables: Mapping[str, str],
        options: Sequence[str] = (),
        pipes: int = subprocess.DEVNULL,
    ) -> subprocess.Popen[bytes]:
        """Start a script in its folder. ``pipes`` is for its standard input and output."""
        return subprocess.Popen(
            [*self.command(script), *options],
            cwd=script.parent,
            env={**self.environment(), **variables},
            stdin=pipes,
            stdout=pipes,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            # Windows would open a console beside FreeCAD's window.
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def environment(self) -> dict[str, str]:
        """Our variables, without those that would mislead another Python."""
        return {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}

    def homes(self) -> tuple[str, ...]:
        """The variables to point at an empty folder."""
        return _FREECAD_HOMES + _SYSTEM_HOMES


class _Sibling(Launcher):
    """The freecadcmd beside the FreeCAD that we run in, which needs the same variables."""

    def environment(self) -> dict[str, str]:
        return dict(os.environ)


class _AppImage(Launcher):
    def command(self, script: Path) -> list[str]:
        return [self.program, "freecadcmd", str(script)]


class Sandbox(Launcher):
    """A freecadcmd that sees only some folders."""

    def homes(self) -> tuple[str, ...]:
        # The sandbox's own program needs the real home, to find FreeCAD.
        return _FREECAD_HOMES


class _Snap(Sandbox):
    def scratch(self) -> Path:
        # A snap has a /tmp of its own, and cannot see the hidden folders of the home.
        folder = Path.home() / "snap/freecad/common"
        folder.mkdir(parents=True, exist_ok=True)
        return folder


@dataclass(frozen=True)
class _Flatpak(Sandbox):
    application: str

    def command(self, script: Path) -> list[str]:
        # A Flatpak has a /tmp of its own too, but can be shown one more folder.
        options = ["--command=FreeCADCmd", "--die-with-parent", f"--filesystem={script.parent}"]
        return [self.program, "run", *options, self.application, str(script)]


def stop(process: subprocess.Popen[bytes]) -> None:
    """End a process that a launcher has started, and wait for that."""
    if process.poll() is not None:
        return
    if sys.platform == "win32":
        process.kill()
    else:
        # The whole group, as freecadcmd is often a wrapper around the real program.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def sibling_launcher(home: str) -> Launcher | None:
    """The freecadcmd of the installation that has this home folder, if it has one."""
    folders = [os.path.join(home, "bin"), os.path.join(home, "MacOS")]
    # The last name is Debian's.
    return next(map(_Sibling, _programs([*_COMMANDS, "freecadcmd-python3"], folders)), None)


def find_launcher() -> Launcher:
    """The first freecadcmd that is installed. Raises Unreadable if there is none."""
    for launcher in _launchers():
        return launcher
    raise Unreadable(
        "freecadcmd is not on PATH; install FreeCAD, or save the file with 1.0 or later"
    )


def _launchers() -> Iterator[Launcher]:
    for program in _on_path(*_COMMANDS):
        yield _launcher_behind(program)
    for pattern in map(os.path.expandvars, _INSTALLED):
        if os.path.isabs(pattern) and (installed := glob.glob(pattern)):
            yield Launcher(max(installed))
    # On Windows, freecad.cmd would be a batch file that opens the GUI.
    if sys.platform == "linux":
        yield from map(_Snap, _on_path("freecad.cmd"))
        yield from _flatpaks()
        yield from map(_AppImage, _appimages())


def _on_path(*names: str) -> list[str]:
    return list(_programs(names, os.get_exec_path()))


def _programs(names: Sequence[str], folders: Sequence[str]) -> Iterator[str]:
    """The programs with these names in those of the folders that are absolute.

    The current folder may be a downloaded project. ``shutil.which`` looks there first on Windows,
    and anywhere for an empty or relative entry of PATH.
    """
    suffixes = _WINDOWS_SUFFIXES if sys.platform == "win32" else ("",)
    for name, folder, suffix in itertools.product(names, folders, suffixes):
        path = Path(folder.strip('"'), name + suffix)
        if path.is_absolute() and os.path.isfile(path) and os.access(path, os.X_OK):
            yield str(path)


def _launcher_behind(program: str) -> Launcher:
    """freecadcmd may be a snap's alias, or a link to an AppImage."""
    if Path(program).resolve().name == "snap":
        return _Snap(program)
    return _AppImage(program) if _is_appimage(program) else Launcher(program)


def _flatpaks() -> Iterator[Launcher]:
    for program in _on_path("flatpak"):
        for application in _FLATPAK_IDS:
            if _succeeds([program, "info", application]):
                yield _Flatpak(program, application)


def _succeeds(command: list[str]) -> bool:
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=limits.FREECAD_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return done.returncode == 0


def _appimages() -> Iterator[str]:
    yield from filter(_is_appimage, _on_path("freecad", "FreeCAD"))
    folders = [*os.get_exec_path(), *map(os.path.expanduser, _APPIMAGE_FOLDERS)]
    for folder in filter(os.path.isabs, folders):
        paths = glob.glob(os.path.join(glob.escape(folder), "[Ff]ree*"))
        yield from sorted(filter(_is_appimage, paths), reverse=True)


def _is_appimage(path: str) -> bool:
    is_named_so = _APPIMAGE.fullmatch(os.path.basename(os.path.realpath(path)))
    return bool(is_named_so) and os.path.isfile(path) and os.access(path, os.X_OK)
