"""Ask a background FreeCAD what edits would do. This side needs no FreeCAD."""

import shutil
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..editing import Edit, Outcome, SetValue
from .copying import Snapshot
from .errors import Crashed, FreeCADMissing, RehearsalError, TimedOut, file_error
from .process import Host, Process

#: Called about ten times a second with the label of the object that FreeCAD works on, if any.
#: It may raise to cancel.
Progress = Callable[[str], object]
#: In seconds. It includes starting FreeCAD and opening the copy.
TIME_LIMIT = 120.0
_POLL_SECONDS = 0.1


def _ignore(_label: str) -> None:
    pass


class Rehearser:
    """One background FreeCAD, which starts when it is first needed and stays until ``close``.

    Within FreeCAD, create it in the main thread. Any thread may then call it. Calls block, and take
    turns. They raise RehearsalError, or what ``progress`` raises. After that, the next call starts
    a new FreeCAD.
    """

    def __init__(self) -> None:
        self._host = Host.current()
        self._turn = threading.Lock()
        self._process: Process | None = None
        #: The path of the copy that is written.
        self._copy = Path()

    def __enter__(self) -> "Rehearser":
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def rehearse(
        self,
        snapshot: Snapshot,
        edits: Sequence[Edit],
        *,
        preview: bool = False,
        progress: Progress = _ignore,
        seconds: float = TIME_LIMIT,
    ) -> Outcome:
        """What ``apply_edits`` would do. With ``preview``, the outcome has the changed solids."""
        job = f"{__package__}.judging:rehearse"
        return self.run(snapshot, job, edits, preview, progress=progress, seconds=seconds)

    def probe(
        self,
        snapshot: Snapshot,
        edit: SetValue,
        *,
        progress: Progress = _ignore,
        seconds: float = TIME_LIMIT,
    ) -> Outcome:
        """Whether a value breaks the model, typed into a fresh copy. It measures nothing."""
        job = f"{__package__}.probing:probe"
        return self.run(snapshot, job, edit, progress=progress, seconds=seconds)

    def run(
        self,
        snapshot: Snapshot,
        job: str,
        *arguments: object,
        progress: Progress = _ignore,
        seconds: float = TIME_LIMIT,
    ) -> Any:
        """Call a function in FreeCAD with the ``Copy`` and the arguments, and return its result.

        ``job`` names it as ``package.module:function``, since we may be unable to import it.
        """
        while not self._turn.acquire(timeout=_POLL_SECONDS):
            progress("")
        try:
            progress("")
            process = self._send(snapshot, job, arguments, seconds)
            try:
                return _answer(process, progress, seconds)
            except BaseException:
                # FreeCAD cannot be interrupted in a recompute.
                self.close()
                raise
        finally:
            self._turn.release()

    def close(self) -> None:
        """End FreeCAD and delete the copy. A call that another thread waits for then raises."""
        process, self._process = self._process, None
        if process:
            process.close()

    def _send(self, snapshot: Snapshot, job: str, arguments: object, seconds: float) -> Process:
        """Start FreeCAD and write the copy, unless that is done, and hand over the job."""
        if self._process and self._process.exit_code is not None:
            self.close()
        try:
            process = self._process = self._process or Process(self._host)
            folder = process.folder / "copies" / snapshot.key
            if not self._copy.is_relative_to(folder):
                shutil.rmtree(folder.parent, ignore_errors=True)
                self._copy = snapshot.write(folder)
            process.send((str(self._copy), job, arguments, seconds))
        except OSError as error:
            self.close()
            raise file_error(error) from None
        return process


def _answer(process: Process, progress: Progress, seconds: float) -> Any:
    """Wait for the result of a job, and report progress meanwhile."""
    deadline, label = time.monotonic() + seconds, ""
    while time.monotonic() < deadline:
        try:
            message = process.receive(_POLL_SECONDS)
        except EOFError:
            if not process.close.alive:
                raise RehearsalError("the rehearsal was closed") from None
            raise Crashed(f"FreeCAD crashed{_at(label)}") from None
        match message:
            case ("result", result):
                return result
            case ("progress", text):
                label = text
            case ("error", error):
                raise error
            case ("unfit", reason):
                raise FreeCADMissing(f"freecadcmd cannot rehearse: {reason}")
        progress(label)
    raise TimedOut(f"FreeCAD took over {seconds:g} s{_at(label)}")


def _at(label: str) -> str:
    return f" at “{label}”" if label else ""
