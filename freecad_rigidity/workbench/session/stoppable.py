"""A thread whose work can be stopped from outside, as Ctrl+C stops the main thread's."""

import ctypes
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import Any

#: Their code holds no lock and changes nothing that outlives the work.
_STOPPABLE_PACKAGES = frozenset({__name__.partition(".")[0], "numpy", "scipy"})


class Stopped(BaseException):
    """Raised in work to stop it. Not an Exception, so that no handler there can swallow it."""


class StoppableThread(threading.Thread):
    """A thread that keeps its work's result or error, and can be stopped without a hook in it.

    The work must only read what it shares, or cache whole results.
    """

    def __init__(self, work: Callable[[], Any]) -> None:
        # A daemon, so that FreeCAD can quit in the middle of the work.
        super().__init__(name="Rigidity", daemon=True)
        self._work = work
        self.result: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        with suppress(Stopped):
            self._keep_result()

    def try_to_stop(self) -> None:
        """Raise in the work, if it is at a safe place. Repeat this until the thread has ended.

        A call into compiled code, such as one factorisation, runs to its end first.
        """
        ident = self.ident
        if ident and _is_safe_place(sys._current_frames().get(ident)):
            raise_in_thread = ctypes.pythonapi.PyThreadState_SetAsyncExc
            raise_in_thread(ctypes.c_ulong(ident), ctypes.py_object(Stopped))

    def _keep_result(self) -> None:
        try:
            self.result = self._work()
        except Exception as error:
            self.error = error


def _is_safe_place(frame: FrameType | None) -> bool:
    """Whether a thread may be stopped at this frame.

    That is within the work, in a stoppable package, and not in the middle of an import.
    """
    if frame is None or _package(frame) not in _STOPPABLE_PACKAGES:
        return False
    callers = [caller.f_code for caller, _ in traceback.walk_stack(frame)]
    is_importing = any(code.co_name == "<module>" for code in callers)
    return StoppableThread._keep_result.__code__ in callers and not is_importing


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]
