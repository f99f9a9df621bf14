"""Run tasks in processes, such that a task that raises or dies costs only its own result.

The standard pools will not do: when a worker dies, one hangs and the other drops every task.
"""

import contextlib
import heapq
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any

from .terminal import CommandError

Key = tuple[int, ...]
Task = Callable[[], object]

#: How long a worker may take to clear up before it is killed.
_SECONDS_TO_STOP = 2
#: Windows cannot wait for many more pipes at once.
_MOST_PROCESSES = 60


@dataclass(frozen=True)
class Failure:
    """What a task gives in place of its result."""

    cause: str


def usable_cores() -> int:
    """How many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def attempt(task: Task) -> Any:
    """The result of a task, or a Failure for what nobody expected."""
    try:
        return task()
    except CommandError:
        raise
    except MemoryError:
        return Failure("there is not enough memory")
    except Exception as error:
        return Failure(f"of a fault in this program ({type(error).__name__}: {error})")


class Workers:
    """A queue of tasks, lowest key first. With a ``size`` of 0, they run in this process."""

    def __init__(self, size: int) -> None:
        self._size = min(size, _MOST_PROCESSES)
        self._waiting: list[tuple[Key, Task]] = []
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, Key] = {}

    def submit(self, key: Key, task: Task) -> None:
        heapq.heappush(self._waiting, (key, task))

    def __bool__(self) -> bool:
        return bool(self._waiting or self._busy)

    def next_done(self) -> tuple[Key, Any]:
        """Wait for a task to end, and return its key with its result or a Failure."""
        if not self._size:
            key, task = heapq.heappop(self._waiting)
            return key, attempt(task)
        while self._waiting and len(self._busy) < self._size:
            key, task = heapq.heappop(self._waiting)
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy[worker] = key
            # A dead worker shows itself when we read from it.
            with contextlib.suppress(OSError):
                worker.pipe.send(task)
        ready = wait([worker.pipe for worker in self._busy])
        worker = next(worker for worker in self._busy if worker.pipe in ready)
        try:
            result = worker.pipe.recv()
        except (EOFError, OSError):
            worker.process.join(_SECONDS_TO_STOP)
            result = Failure(f"its process ended early (exit {worker.process.exitcode})")
            worker.stop()
        else:
            self._idle.append(worker)
        return self._busy.pop(worker), result

    def close(self) -> None:
        for worker in (*self._busy, *self._idle):
            worker.stop()


class _Worker:
    """A process that runs the tasks which are sent down its pipe."""

    def __init__(self) -> None:
        # Spawned on every system, as a fork is unsafe once a library has started threads.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,), daemon=True)
        # The child inherits this, so Ctrl-C cannot make it print a traceback while it starts.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self.process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        far_end.close()

    def stop(self) -> None:
        self.process.terminate()
        self.process.join(_SECONDS_TO_STOP)
        self.process.kill()
        self.pipe.close()


def _serve(pipe: Any) -> None:
    """Run each task from the pipe and send back its result, until the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Leaving by an exception lets the reader stop its freecadcmd and remove its files.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(attempt(pipe.recv()))
