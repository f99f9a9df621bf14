"""Have FreeCAD evaluate expressions, also for a worker's thread. This changes nothing."""

import math
import time
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any

import FreeCAD

from ...core.diagnosis import Amount, FormulaError
from ...editing import error_text
from ..qt import QtCore

#: Where FreeCAD's signature of a unit has the powers of an ``Amount``.
_UNIT_INDICES = (0, 7, 1, 2)
_POLL_MS = 5
#: Questions come in bursts. The GUI waits so long for the next, and serves one burst for so long.
_PAUSE_S = 0.002
_BURST_S = 0.03
#: How often a waiting worker looks whether it is cancelled.
_CANCEL_S = 0.05


def evaluate(document: Any, holder: str, text: str) -> Amount | str:
    """The value of a text as an expression of the object named ``holder``, or a FormulaError."""
    try:
        result = document.getObject(holder).evalExpression(text)
    except Exception as error:  # FreeCAD raises all kinds.
        raise FormulaError("refused", error_text(error).strip().partition("\n")[0]) from None
    if isinstance(result, FreeCAD.Units.Quantity | float) and not math.isfinite(float(result)):
        raise FormulaError("undefined")
    if isinstance(result, FreeCAD.Units.Quantity):
        signature = result.Unit.Signature
        powers = tuple(signature[place] for place in _UNIT_INDICES)
        if sum(map(abs, powers)) == sum(map(abs, signature)):
            return Amount(result.Value, powers)
    elif isinstance(result, int | float):
        return Amount(float(result))
    elif isinstance(result, str):
        return result
    raise FormulaError("unstored", text)


class ExpressionBridge:
    """Passes a worker's expressions to the GUI thread, the only one that may call FreeCAD.

    Make and close it on the GUI thread. ``document`` returns the document, or None if it is gone.
    """

    def __init__(self, parent: QtCore.QObject, document: Callable[[], Any]) -> None:
        self._document = document
        self._questions: SimpleQueue[tuple[str, str]] = SimpleQueue()
        self._answers: SimpleQueue[Amount | str | FormulaError] = SimpleQueue()
        self._timer = QtCore.QTimer(parent)
        self._timer.timeout.connect(self._serve)
        self._timer.start(_POLL_MS)

    def close(self) -> None:
        self._timer.stop()
        self._timer.deleteLater()

    def ask(self, tick: Callable[[], object], holder: str, text: str) -> Amount | str:
        """Evaluate an expression from the worker's thread. ``tick`` raises to cancel the wait."""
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
        """Answer the waiting questions, for a moment at most."""
        if self._questions.empty():
            return
        document = self._document()
        deadline = time.monotonic() + _BURST_S
        while time.monotonic() < deadline:
            try:
                question = self._questions.get(timeout=_PAUSE_S)
                self._answers.put(evaluate(document, *question))
            except Empty:
                return
            except FormulaError as error:
                self._answers.put(error)
