"""Run work on snapshots away from the GUI thread."""

import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import FreeCAD

from ..qt import Qt, QtCore, QtWidgets
from .stoppable import StoppableThread, Stopped

Progress = Callable[[float], None]
#: About one frame of the screen, so that a result shows without a visible delay.
_POLL_MS = 15


@dataclass(eq=False)
class Job:
    """Work for a thread, and what to call when it ends. ``share`` is how much of it is done."""

    work: Callable[[Progress], Any]
    #: Called on the GUI thread with the result, unless the job was cancelled.
    on_result: Callable[[Any], object]
    #: Called on the GUI thread with the error that ended the job, or None if the user did.
    on_failure: Callable[[str | None], object]
    share: float = 0.0
    is_cancelled: bool = False
    thread: StoppableThread | None = None

    def cancel(self) -> None:
        self.is_cancelled = True


class Worker(QtCore.QObject):
    """Runs jobs in threads, in two queues: one for diagnoses and one for further work.

    The jobs of a queue run one after another, and neither queue waits for the other. The threads
    touch no Qt or FreeCAD object: a timer starts, stops and collects them.
    """

    progressed = QtCore.Signal()

    def __init__(self, parent: QtCore.QObject) -> None:
        super().__init__(parent)
        self._diagnoses: list[Job] = []
        self._further_work: list[Job] = []
        self._is_paused = False
        self._timer = QtCore.QTimer(self)
        self._timer.setInterval(_POLL_MS)
        self._timer.timeout.connect(self._poll)

    @property
    def share(self) -> float | None:
        """How much of the current job is done, or None if there is none."""
        return next((job.share for job in self._active_jobs()), None)

    def start(self, job: Job, *, is_further_work: bool = False) -> Job:
        """Queue a job, and return it."""
        queue = self._further_work if is_further_work else self._diagnoses
        queue.append(job)
        self._start_first(queue)
        self._timer.start()
        self.progressed.emit()
        return job

    def cancel(self) -> None:
        """Stop everything, on the user's request."""
        for job in self._active_jobs():
            job.cancel()
            job.on_failure(None)
        self.progressed.emit()

    def _active_jobs(self) -> list[Job]:
        return [job for job in self._diagnoses + self._further_work if not job.is_cancelled]

    def _poll(self) -> None:
        """Collect the jobs that have ended, and start the next ones."""
        self._is_paused = is_dragging()
        for queue in (self._diagnoses, self._further_work):
            queue[:] = [job for job in queue if job.thread or not job.is_cancelled]
            self._collect_first(queue)
            self._start_first(queue)
        if not self._diagnoses and not self._further_work:
            self._timer.stop()
        self.progressed.emit()

    def _start_first(self, queue: list[Job]) -> None:
        if queue and queue[0].thread is None:
            job = queue[0]
            job.thread = StoppableThread(partial(job.work, partial(self._report_progress, job)))
            job.thread.start()

    def _collect_first(self, queue: list[Job]) -> None:
        """Pass on the first job's result if it has ended, or stop its thread if it is cancelled."""
        if not queue or (thread := queue[0].thread) is None:
            return
        if thread.is_alive():
            if queue[0].is_cancelled:
                thread.try_to_stop()
            return
        if self._is_paused:
            return
        job = queue.pop(0)
        if job.is_cancelled:
            return
        if error := thread.error:
            FreeCAD.Console.PrintError("".join(traceback.format_exception(error)))
            job.on_failure(f"{type(error).__name__}: {error}")
        else:
            job.on_result(thread.result)

    def _report_progress(self, job: Job, share: float) -> None:
        """Note a job's progress, on its thread. Waits during a drag, and raises if cancelled."""
        job.share = share
        # Python runs one thread at a time, and a drag must not wait for its turn.
        while self._is_paused and not job.is_cancelled:
            time.sleep(_POLL_MS / 1000)
        if job.is_cancelled:
            raise Stopped


def is_dragging() -> bool:
    """Whether the user holds a mouse button down."""
    return bool(QtWidgets.QApplication.mouseButtons() != Qt.MouseButton.NoButton)
