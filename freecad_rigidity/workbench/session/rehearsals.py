"""Rehearse the changes that the panel shows, one after another, in one background FreeCAD."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import dropwhile, pairwise, takewhile
from typing import Any

from ...editing import Edit, error_text
from ...rehearsal import FreeCADMissing, Rehearser, Snapshot, snapshot
from ..documents import has_open_task
from ..qt import QtCore, QtWidgets
from . import meshing
from .changes import Change, Rehearsal
from .stoppable import Stopped
from .worker import is_dragging

_POLL_MS = 30
#: The document is copied only after so long without a change, so not between two keystrokes.
_QUIET_S = 0.5
#: A copy that takes longer would be felt. It waits until the user turns to a change.
_SLOW_COPY_S = 0.1
#: A file of this size takes about as long, which serves until a copy has been timed.
_SLOW_COPY_BYTES = 1_500_000
#: A rehearsal that is in the way may go on for this long, as stopping it costs a new start.
_GRACE_S = 3.0


class _Run(threading.Thread):
    """The thread that waits for one rehearsal. It touches no Qt or FreeCAD object."""

    def __init__(self, rehearser: Rehearser, copy: Snapshot, edits: Sequence[Edit]) -> None:
        super().__init__(name="Rigidity rehearsal", daemon=True)
        self._rehearser, self.copy, self.edits = rehearser, copy, edits
        #: None if it was stopped.
        self.result: Rehearsal | None = None
        self.is_missing = False
        #: Each object that FreeCAD has turned to, or "" for none, with the time.
        self.labels = [("", time.monotonic())]
        self._deadline = math.inf

    def stop_within(self, seconds: float) -> None:
        self._deadline = min(self._deadline, time.monotonic() + seconds)

    def run(self) -> None:
        job = f"{meshing.__name__}:rehearse"
        with suppress(Stopped):
            try:
                outcome, meshes = self._rehearser.run(
                    self.copy, job, self.edits, progress=self._note_progress
                )
                self.result = Rehearsal(outcome, meshes=meshes, steps=self._steps())
            except Exception as error:
                self.is_missing = isinstance(error, FreeCADMissing)
                self.result = Rehearsal(error=error_text(error))

    def _note_progress(self, label: str) -> None:
        if time.monotonic() >= self._deadline:
            raise Stopped
        if label != self.labels[-1][0]:
            self.labels.append((label, time.monotonic()))

    def _steps(self) -> list[tuple[float, str]]:
        """The timed steps of Apply itself, which are the first that have labels."""
        steps = ((end - start, label) for (label, start), (_, end) in pairwise(self.labels))
        return [*takewhile(lambda step: step[1], dropwhile(lambda step: not step[1], steps))]


class Rehearsals(QtCore.QObject):
    """Rehearses the changes that are wanted, and keeps the results until the document changes."""

    #: A rehearsal has begun or ended, or the results were dropped.
    updated = QtCore.Signal()
    #: FreeCAD is working on the object with this label, or with "" on none.
    progressed = QtCore.Signal(str)

    def __init__(self, parent: QtCore.QObject) -> None:
        super().__init__(parent)
        self._rehearser: Rehearser | None = None
        self._run: _Run | None = None
        #: The copy of the document as it is, and that document's name.
        self._copy: tuple[Snapshot, str] | None = None
        self._results: list[tuple[str, Sequence[Edit], Rehearsal]] = []
        #: What the card with each id wants rehearsed, best first.
        self._wanted: dict[int, Callable[[], Sequence[Change]]] = {}
        self._preferred: Change | None = None
        self._demanded: Change | None = None
        self._outdated: set[Change] = set()
        #: Why no FreeCAD can be started, once that is known.
        self._missing: Rehearsal | None = None
        #: After Cancel or a crash, only what is demanded is rehearsed.
        self._is_halted = False
        self._is_copying = False
        self._changed_at = 0.0
        self._copy_seconds: dict[str, float] = {}
        self._timer = QtCore.QTimer(self)
        self._timer.setInterval(_POLL_MS)
        self._timer.timeout.connect(self._poll)
        QtWidgets.QApplication.instance().aboutToQuit.connect(self.close)

    def result(self, change: Change) -> Rehearsal | None:
        """The rehearsal of a change on the document as it is, or None so far."""
        key = change.address.document, change.edits
        return next((each[2] for each in self._results if each[:2] == key), self._missing)

    def is_running(self, change: Change) -> bool:
        return self._run is not None and self._run.edits == change.edits

    def want(self, owner: object, changes: Callable[[], Sequence[Change]] | None) -> None:
        """Rehearse a card's changes in their turn, or with None no more of them."""
        if changes:
            self._wanted[id(owner)] = changes
            self._timer.start()
        else:
            self._wanted.pop(id(owner), None)

    def prefer(self, change: Change) -> None:
        """Rehearse a change next, as the user has turned to it."""
        self._preferred = change
        self._timer.start()

    def demand(self, change: Change | None) -> None:
        """Rehearse a change at once, as the user waits for it. None takes that back."""
        self._demanded = change
        if change and self._run and not self.is_running(change) and not self.result(change):
            self._run.stop_within(_GRACE_S)
        self._timer.start()

    def halt(self) -> None:
        """Stop rehearsing until the document changes, or a change is demanded."""
        self._is_halted = True
        if self._run:
            self._run.stop_within(0)

    def drop(self) -> None:
        """Forget all results, as a document has changed. It is cheap, for it is called often."""
        if self._is_copying:
            return
        had_results = bool(self._results)
        self._copy, self._results, self._outdated = None, [], set()
        self._preferred, self._is_halted, self._changed_at = None, False, time.monotonic()
        if self._run:
            self._run.stop_within(_GRACE_S)
        if had_results:
            # Later, as FreeCAD is in the middle of its change.
            QtCore.QTimer.singleShot(0, self.updated.emit)
        if not self._timer.isActive():
            self._timer.start()

    def close(self) -> None:
        """End the background FreeCAD. The next rehearsal starts another."""
        self.drop()
        self._timer.stop()
        if self._run:
            self._run.stop_within(0)
            self._run.join(_GRACE_S)
        if self._rehearser:
            self._rehearser.close()
        self._rehearser = self._run = self._missing = None

    def _poll(self) -> None:
        """Collect the rehearsal that has ended, or start the next one."""
        if self._run and self._run.is_alive():
            self.progressed.emit(self._run.labels[-1][0])
        elif is_dragging() or QtWidgets.QApplication.activeModalWidget():
            return
        elif run := self._run:
            self._run = None
            self._collect(run)
            self.updated.emit()
        elif (change := next(filter(self._is_due, self._candidates()), None)) is None:
            self._timer.stop()
        elif change is self._demanded or self._is_at_rest(change.address.live.Document):
            self._start(change)
            self.updated.emit()

    def _collect(self, run: _Run) -> None:
        if run.is_missing:
            self._missing = run.result
        elif run.result and self._copy and run.copy is self._copy[0]:
            self._results.append((self._copy[1], run.edits, run.result))
            self._is_halted |= run.result.outcome is None

    def _candidates(self) -> Iterator[Change]:
        """The changes by urgency: each card's best comes before any card's second."""
        if self._demanded:
            yield self._demanded
        if self._is_halted:
            return
        if self._preferred:
            yield self._preferred
        placed = [pair for changes in self._wanted.values() for pair in enumerate(changes())]
        yield from (change for _, change in sorted(placed, key=lambda pair: pair[0]))

    def _is_due(self, change: Change) -> bool:
        """Whether to rehearse a change: it is current, has no result yet, and need not wait.

        In a large document with no copy yet, it waits until the user points at it.
        """
        if change in self._outdated or self.result(change) or not (live := change.address.live):
            return False
        is_asked_for = change in (self._demanded, self._preferred)
        return is_asked_for or self._has_copy(live.Document) or not self._is_large(live.Document)

    def _has_copy(self, document: Any) -> bool:
        return self._copy is not None and self._copy[1] == document.Name

    def _is_large(self, document: Any) -> bool:
        """Whether copying a document would hold the GUI up noticeably."""
        if (seconds := self._copy_seconds.get(document.Uid)) is not None:
            return seconds > _SLOW_COPY_S
        files = (each.FileName for each in document.getDependentDocuments())
        return sum(map(os.path.getsize, filter(os.path.isfile, files))) > _SLOW_COPY_BYTES

    def _is_at_rest(self, document: Any) -> bool:
        is_busy = document.HasPendingTransaction or document.Recomputing or has_open_task()
        return not is_busy and time.monotonic() - self._changed_at > _QUIET_S

    def _start(self, change: Change) -> None:
        if not change.is_current():
            self._outdated.add(change)
            return
        document = change.address.live.Document
        try:
            copy = (
                self._copy[0] if self._copy and self._has_copy(document) else self._take(document)
            )
        except Exception as error:  # FreeCAD raises many kinds.
            self._results.append((document.Name, change.edits, Rehearsal(error=error_text(error))))
            self._is_halted = True
            return
        self._rehearser = self._rehearser or Rehearser()
        self._run = _Run(self._rehearser, copy, change.edits)
        self._run.start()

    def _take(self, document: Any) -> Snapshot:
        """Copy a document, and note how long the GUI's thread worked on that."""
        started, self._is_copying = time.thread_time(), True
        try:
            self._copy = snapshot(document), document.Name
        finally:
            self._is_copying = False
        self._copy_seconds[document.Uid] = time.thread_time() - started
        return self._copy[0]
