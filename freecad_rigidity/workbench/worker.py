"""Run work on snapshots away from the GUI thread."""

import queue
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import FreeCAD

from .qt import Qt, QtCore, QtWidgets

Progress = Callable[[float], None]
_POLL_MS = 15


class _Cancelled(BaseException):
    """Not an Exception, so that no handler in the work can swallow it."""


@dataclass(eq=False)
class Job:
    work: Callable[[Progress], Any]
    #: Called on the GUI thread with the result, unless the job was cancelled.
    deliver: Callable[[Any], object]
    #: Called on the GUI thread with the error that ended the job, or None if the user did.
    abandon: Callable[[str | None], object]
    share: float = 0.0
    is_cancelled: bool = False

    def cancel(self) -> None:
        self.is_cancelled = True


class Worker(QtCore.QObject):
    """The threads touch no Qt or FreeCAD object: a timer collects what they have finished.

    Some further work on a diagnosis cannot be stopped once it has begun. It has a thread of its
    own, so that the next diagnosis never waits for it.
    """

    progressed = QtCore.Signal()

    def __init__(self, parent: QtCore.QObject) -> None:
        super().__init__(parent)
        self._jobs: list[Job] = []
        self._finished: queue.SimpleQueue[tuple[Job, Any, Exception | None]] = queue.SimpleQueue()
        self._is_paused = False
        self._timer = QtCore.QTimer(self)
        self._timer.setInterval(_POLL_MS)
        self._timer.timeout.connect(self._collect)
        self._diagnoses, self._further_work = self._open_lane(), self._open_lane()

    @property
    def share(self) -> float | None:
        """How much of the current job is done, or None if there is none."""
        return next((job.share for job in self._jobs if not job.is_cancelled), None)

    def start(self, job: Job, *, is_further_work: bool = False) -> Job:
        self._jobs.append(job)
        (self._further_work if is_further_work else self._diagnoses).put(job)
        self._timer.start()
        self.progressed.emit()
        return job

    def cancel(self) -> None:
        """Stop everything, on the user's request."""
        for job in [job for job in self._jobs if not job.is_cancelled]:
            job.cancel()
            job.abandon(None)
        self.progressed.emit()

    def _collect(self) -> None:
        self._is_paused = is_dragging()
        while not self._is_paused and not self._finished.empty():
            job, result, error = self._finished.get()
            self._jobs.remove(job)
            if job.is_cancelled:
                continue
            if error is None:
                job.deliver(result)
            else:
                FreeCAD.Console.PrintError("".join(traceback.format_exception(error)))
                job.abandon(f"{type(error).__name__}: {error}")
        if not self._jobs:
            self._timer.stop()
        self.progressed.emit()

    def _open_lane(self) -> queue.SimpleQueue[Job]:
        def serve() -> None:
            while True:
                self._run(waiting.get())

        waiting: queue.SimpleQueue[Job] = queue.SimpleQueue()
        # A daemon, so that FreeCAD can quit in the middle of a job.
        threading.Thread(target=serve, name="Rigidity", daemon=True).start()
        return waiting

    def _run(self, job: Job) -> None:
        def progress(share: float) -> None:
            job.share = share
            # Python runs one thread at a time, and a drag must not wait for its turn.
            while self._is_paused and not job.is_cancelled:
                time.sleep(_POLL_MS / 1000)
            if job.is_cancelled:
                raise _Cancelled

        try:
            progress(0.0)
            self._finished.put((job, job.work(progress), None))
        except _Cancelled:
            self._finished.put((job, None, None))
        except Exception as error:
            self._finished.put((job, None, error))


def is_dragging() -> bool:
    return bool(QtWidgets.QApplication.mouseButtons() != Qt.MouseButton.NoButton)
