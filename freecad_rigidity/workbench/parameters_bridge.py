"""Let a worker's thread have expressions evaluated by FreeCAD, on the GUI thread."""

import time
from collections.abc import Callable
from queue import Empty, SimpleQueue

from ..core.diagnosis import Amount, FormulaError
from .documents import Address
from .parameters_engine import evaluate
from .qt import QtCore

_POLL_MS = 5
#: Questions come in bursts. The GUI waits so long for the next, and serves one burst for so long.
_PAUSE_S = 0.002
_BURST_S = 0.03
_CANCEL_S = 0.05


class EngineBridge:
    """Make and close it on the GUI thread. ``address`` is any sketch of the document."""

    def __init__(self, parent: QtCore.QObject, address: Address) -> None:
        self._address = address
        self._questions: SimpleQueue[tuple[str, str]] = SimpleQueue()
        self._answers: SimpleQueue[Amount | str | FormulaError] = SimpleQueue()
        self._timer = QtCore.QTimer(parent)
        self._timer.timeout.connect(self._serve)
        self._timer.start(_POLL_MS)

    def close(self) -> None:
        self._timer.stop()
        self._timer.deleteLater()

    def ask(self, tick: Callable[[], object], holder: str, text: str) -> Amount | str:
        """For the worker. ``tick`` raises once the work is cancelled."""
        self._questions.put((holder, text))
        while True:
            try:
                answer = self._answers.get(timeout=_CANCEL_S)
            except Empty:
                tick()
            else:
                if isinstance(answer, FormulaError):
                    raise answer
                return answer

    def _serve(self) -> None:
        if self._questions.empty():
            return
        live = self._address.live
        deadline = time.monotonic() + _BURST_S
        while time.monotonic() < deadline:
            try:
                question = self._questions.get(timeout=_PAUSE_S)
                self._answers.put(evaluate(live and live.Document, *question))
            except Empty:
                return
            except FormulaError as error:
                self._answers.put(error)
