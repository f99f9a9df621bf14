"""One background freecadcmd with its temporary folder, and the messages to and from it."""

import base64
import contextlib
import json
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
import weakref
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from ..reading.errors import Unreadable
from ..reading.launchers import Launcher, Sandbox, find_launcher, sibling_launcher, stop
from .errors import FreeCADMissing

_PACKAGE = Path(__file__).resolve().parents[1]
#: It starts each message, as FreeCAD prints on the same stream. worker_script.py has it too.
_MARK = b"@rigidity "
#: The two sides may have different Pythons.
_PROTOCOL = 4


def encode(message: object) -> bytes:
    """A message as one line."""
    return _MARK + base64.b64encode(pickle.dumps(message, _PROTOCOL)) + b"\n"


def decode(line: bytes) -> Any:
    """The message in a whole line, or None for FreeCAD's own output."""
    _, mark, text = line.partition(_MARK)
    return pickle.loads(base64.b64decode(text)) if mark and line.endswith(b"\n") else None


@dataclass(frozen=True)
class Host:
    """What a background FreeCAD takes over from the FreeCAD that we run in, if any."""

    home: str = ""
    #: The file of the preferences, and those of them that are in force, as FreeCAD exports them.
    preferences_file: str = ""
    preferences: bytes = b""
    #: Where Python finds modules, which includes add-ons in unusual places.
    path: tuple[str, ...] = ()

    @classmethod
    def current(cls) -> "Host":
        if not (freecad := sys.modules.get("FreeCAD")):
            return cls()
        preferences = b""
        # On a full disk, the rehearsal itself will say so.
        with contextlib.suppress(OSError, RuntimeError), tempfile.TemporaryDirectory() as folder:
            exported = Path(folder, "BaseApp.cfg")
            freecad.ParamGet("User parameter:BaseApp").Export(str(exported))
            preferences = exported.read_bytes()
        path = tuple(each for each in sys.path if Path(each).is_absolute())
        return cls(freecad.getHomePath(), freecad.ConfigGet("UserParameter"), preferences, path)

    def launcher(self) -> Launcher:
        """Its own freecadcmd, as another version builds other solids. Raises FreeCADMissing."""
        if not self.home:
            try:
                return find_launcher()
            except Unreadable:
                raise FreeCADMissing("freecadcmd is not on PATH; install FreeCAD") from None
        if launcher := sibling_launcher(self.home):
            return launcher
        raise FreeCADMissing(f"this FreeCAD has no freecadcmd in {self.home}")


class Process:
    """A freecadcmd that serves requests. It ends when it is closed or dropped, or when we end."""

    def __init__(self, host: Host) -> None:
        launcher = host.launcher()
        with contextlib.ExitStack() as cleanup:
            self.folder = Path(tempfile.mkdtemp(prefix="rigidity-", dir=launcher.scratch()))
            cleanup.callback(shutil.rmtree, self.folder, ignore_errors=True)
            self._child = _start(launcher, host, self.folder)
            cleanup.callback(_end, self._child)
            self.close = weakref.finalize(self, cleanup.pop_all().close)
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        # Windows cannot wait for a pipe with a time limit, so a thread does the waiting.
        threading.Thread(target=_read, args=(self._child.stdout, self._lines), daemon=True).start()

    @property
    def exit_code(self) -> int | None:
        """None while it runs."""
        return self._child.poll()

    def send(self, request: object) -> None:
        """Hand over a request. It goes in a file, as a full pipe would block."""
        (self.folder / "request").write_bytes(encode(request))
        assert self._child.stdin
        # If it has ended, ``receive`` tells.
        with contextlib.suppress(OSError, ValueError):
            self._child.stdin.write(b"\n")
            self._child.stdin.flush()

    def receive(self, seconds: float) -> Any:
        """The next message, or None if none comes in time. Raises EOFError once it has ended."""
        try:
            line = self._lines.get(timeout=seconds)
        except queue.Empty:
            return None
        if not line:
            raise EOFError
        return decode(line)


def _start(launcher: Launcher, host: Host, folder: Path) -> subprocess.Popen[bytes]:
    """Start freecadcmd so that it writes its preferences and temporary files into the folder."""
    package = _PACKAGE
    if isinstance(launcher, Sandbox):
        package = shutil.copytree(_PACKAGE, folder / _PACKAGE.name)
        # In a checkout, the core lies beside the package.
        if not (package / "core/sketch").is_dir():
            shutil.copytree(_PACKAGE.parent / "core", package / "core", dirs_exist_ok=True)
    setup = {"package": str(package), "path": host.path, "preferences": host.preferences_file}
    (folder / "setup.json").write_text(json.dumps(setup), encoding="ascii")
    (folder / "BaseApp.cfg").write_bytes(host.preferences)
    script = Path(shutil.copy(Path(__file__).with_name("worker_script.py"), folder))
    (temporary := folder / "temp").mkdir()
    variables = dict.fromkeys(("FREECAD_USER_TEMP", "TMPDIR", "TEMP", "TMP"), str(temporary))
    # Several may run at once, and their matrices are small.
    variables |= {"RIGIDITY_REHEARSAL": str(folder), "OPENBLAS_NUM_THREADS": "1"}
    options = ["-u", str(folder / "user.cfg"), "-s", str(folder / "system.cfg")]
    try:
        return launcher.start(script, variables, options, subprocess.PIPE)
    except OSError as error:
        raise FreeCADMissing(f"freecadcmd could not be run ({error.strerror})") from None


def _read(stream: IO[bytes], lines: queue.SimpleQueue[bytes]) -> None:
    """Pass on each line of a stream, and then an empty one."""
    with stream:
        for line in stream:
            lines.put(line)
    lines.put(b"")


def _end(child: subprocess.Popen[bytes]) -> None:
    stop(child)
    assert child.stdin
    with contextlib.suppress(OSError):
        child.stdin.close()
