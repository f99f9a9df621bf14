"""Let the user decline or cancel work with which FreeCAD blocks its GUI thread."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import FreeCADGui

from ...editing import Announce
from ...reading import is_assembly
from .. import widgets
from ..documents import is_sketch
from ..language import say
from ..qt import Qt, QtCore, QtWidgets

#: A line has two ends, and a pole of a B-spline has a position and a weight.
_UNKNOWNS_PER_ELEMENT, _UNKNOWNS_PER_POLE = 4, 3
#: FreeCAD's solver factorises a matrix of equations by unknowns, in part as a dense one.
_SECONDS_PER_OPERATION = 1.2e-9
#: Where constraints depend on each other, it solves again and again to tell which.
_SECONDS_PER_SUSPECT = 0.004
#: Shorter work shows no dialog, which would only flicker.
_DIALOG_DELAY_S = 0.5
#: One step that may take this long needs the user's consent, as nothing can interrupt it.
_LONG_S = 2.0


def undoing_seconds(sketch_object: Any) -> float:
    """Roughly how long FreeCAD takes to solve a sketch whose faults Undo brings back.

    It is a guess, as Undo is not rehearsed.
    """
    poles = sum(getattr(element, "NbPoles", 0) for element in sketch_object.Geometry)
    unknowns = _UNKNOWNS_PER_ELEMENT * sketch_object.GeometryCount + _UNKNOWNS_PER_POLE * poles
    equations: int = sketch_object.ConstraintCount
    searching = _SECONDS_PER_SUSPECT * equations
    return float(_SECONDS_PER_OPERATION * equations**2 * unknowns + searching)


class Cancelled(BaseException):
    """The user pressed Cancel. Not an Exception, so that it is not taken for FreeCAD's error."""


def ask_if_long(label: str, seconds: float, go_ahead: Callable[[], object]) -> None:
    """Call ``go_ahead``: at once if the work is short, else only if the user agrees."""
    if seconds < _LONG_S:
        go_ahead()
        return
    text = say(
        "FreeCAD has to work out “{label}” again, and will not respond meanwhile. That may take "
        "{seconds} seconds or more.",
        label=label,
        seconds=round(seconds),
    )
    box = widgets.message_box(QtWidgets.QMessageBox.Icon.Question, text)
    box.setObjectName("RigidityQuestion")
    consent = box.addButton(say("Go ahead"), QtWidgets.QMessageBox.ButtonRole.AcceptRole)
    box.addButton(say("Cancel"), QtWidgets.QMessageBox.ButtonRole.RejectRole)
    # The work runs the event loop, which would delete the box in the middle of its own click.
    consent.clicked.connect(lambda: QtCore.QTimer.singleShot(0, go_ahead))
    box.open()


@contextmanager
def announcing(durations: list[float]) -> Iterator[Announce]:
    """Yield a callback that shows each step of an edit, and raises Cancelled after Cancel.

    ``durations`` are the seconds that the steps took in the rehearsal, if there was one.
    Steps are named in the status bar, and longer work gets a dialog. That is modal, so that no edit
    of the user's can slip into the open undo step.
    """
    window = FreeCADGui.getMainWindow()
    label = widgets.label()
    dialog = QtWidgets.QProgressDialog(
        "", say("Cancel"), 0, len(durations) + 1 if durations else 0, window
    )
    dialog.setObjectName("RigidityProgress")
    label.setParent(dialog)
    dialog.setLabel(label)
    dialog.setWindowTitle(say("Rigidity"))
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    dialog.setMinimumWidth(360)
    started = time.monotonic()
    done = 0

    def announce(item: Any) -> None:
        nonlocal done
        if item is not None:
            label.setText(_step_text(item))
            window.statusBar().showMessage(label.text())
        seconds = max(sum(durations), time.monotonic() - started)
        is_worth_showing = seconds > _DIALOG_DELAY_S and item is not None
        if is_worth_showing and not dialog.isVisible() and not dialog.wasCanceled():
            _show_now(dialog)
        if dialog.isVisible():
            dialog.setValue(min(done, len(durations)))
            QtWidgets.QApplication.processEvents()
        if dialog.wasCanceled():
            raise Cancelled
        done += 1

    try:
        yield announce
    finally:
        window.statusBar().clearMessage()
        dialog.reset()
        dialog.deleteLater()


def _show_now(dialog: QtWidgets.QDialog) -> None:
    """Show a dialog and wait until it is on screen, as the work would not let it be painted."""
    dialog.show()
    deadline = time.monotonic() + _DIALOG_DELAY_S
    while not dialog.windowHandle().isExposed() and time.monotonic() < deadline:
        QtWidgets.QApplication.processEvents()


def _step_text(item: Any) -> str:
    if is_sketch(item) or is_assembly(item):
        return say("FreeCAD is solving “{label}”…", label=item.Label)
    return say("FreeCAD is recomputing “{label}”…", label=item.Label)
