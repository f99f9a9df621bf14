"""Postpone Python's full garbage collections while a diagnosis runs.

A full collection visits every container of the process, and one is due each time their number has
grown by a quarter. A large diagnosis keeps many containers alive, so these visits would take a
quarter of its time. Young objects are collected as usual, so short-lived cycles do not pile up.
The thresholds belong to the whole process, which is why the core leaves this to its callers.
"""

import gc
import threading
from contextlib import ContextDecorator

#: The largest threshold that ``gc`` takes.
_NEVER = 2**31 - 1


class _Postponement(ContextDecorator):
    """Raises the oldest generation's threshold until the last of its users, in any thread, ends."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._users = 0
        self._usual = 0

    def __enter__(self) -> None:
        with self._lock:
            self._users += 1
            young, middle, old = gc.get_threshold()
            if self._users == 1:
                self._usual = old
                gc.set_threshold(young, middle, _NEVER)

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            young, middle, old = gc.get_threshold()
            # Any other value was set by the program in the meantime, and stays.
            if not self._users and old == _NEVER:
                gc.set_threshold(young, middle, self._usual)


#: A decorator, or the subject of a ``with`` statement.
full_collections_postponed = _Postponement()
