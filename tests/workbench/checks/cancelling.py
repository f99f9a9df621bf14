"""Long work: the user is asked first, and Cancel really stops it."""

import contextlib
import threading

import FreeCAD
import parts
import user
from PySide import QtCore, QtGui

_CANCELLED = "Cancelled, so nothing was applied."


@contextlib.contextmanager
def replaced(owner, name, value):
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)


def _cancel_endless(owner, name, start):
    """Have a real piece of work repeat itself for ever, so that only Cancel can end it."""
    real, begun = getattr(owner, name), threading.Event()

    def endless(*arguments, **options):
        while True:
            begun.set()
            real(*arguments, **options)

    with replaced(owner, name, endless):
        start()
        yield from user.until(lambda: begun.is_set() and user.button("Cancel"))
        user.button("Cancel").click()
        yield from user.until(lambda: "Rigidity" not in [t.name for t in threading.enumerate()])


def check_cancel_stops_every_kind_of_work():
    document = yield from user.open_document()
    yield from user.diagnose_selected(document.BasePlate)
    from freecad_rigidity import pictures
    from freecad_rigidity.core.diagnosis import pipeline
    from freecad_rigidity.workbench.pages import freedom, order

    yield from user.open_tab("What moves")
    yield from _cancel_endless(freedom, "complete", user.button("Propose").click)
    yield from user.open_tab("Far-off")
    document.BasePlate.delConstraint(27)
    yield from user.headline_becomes("1 redundancy")
    yield from _cancel_endless(order, "construction_order", user.button("Order").click)
    assert user.shows("Cancelled") and not user.cards()
    yield from user.open_tab("Order")
    assert user.cards()
    yield from _cancel_endless(pictures, "graph_svg", user.button("Graphs").click)
    _dialog("RigidityGraphs").close()
    yield from _cancel_endless(
        pipeline, "plan_repairs", lambda: parts.add(document.BasePlate, ("Horizontal", 0))
    )
    assert user.header("headline") == "Not diagnosed"
    user.button("Diagnose again").click()
    yield from user.headline_becomes("2 redundancies")


def _dialog(name):
    found = user.window().findChildren(QtGui.QDialog, name)
    return next((each for each in found if each.isVisible()), None)


def _state(document):
    shapes = [item.Shape.Area for item in document.Objects if item.isDerivedFrom("Part::Feature")]
    marks = ["Touched" in item.State for item in document.Objects]
    return document.BlockSketch.ConstraintCount, document.UndoNames, shapes, marks


def check_a_long_recompute_can_be_declined_or_cancelled():
    def watch():
        progress = _dialog("RigidityProgress")
        seen.append(user.texts(progress))
        if len(seen) == 1:
            # As a click does while FreeCAD is busy, this waits for the event loop.
            QtCore.QTimer.singleShot(0, user.button("Cancel", progress).click)

    seen = []
    document = FreeCAD.newDocument()
    sketch = parts.padded_rectangle(document, "Block")
    parts.Feature(document.Block, "Finish", watch)
    # A new width that waits for the repair, or nothing would need a recompute.
    sketch.Constraints = []
    wider = [("Distance", 0, 70.0) if 60.0 in each else each for each in parts.RECTANGLE]
    parts.add(sketch, *wider, ("Horizontal", 0))
    yield from user.show_document(document)
    yield from user.diagnose_selected(sketch)
    before = _state(document)

    def answer(words):
        user.button("Apply").click()
        yield from user.answer()
        question = yield from user.until(lambda: _dialog("RigidityQuestion"))
        assert "will not respond" in question.text() and _state(document) == before
        user.button(words, question).click()
        yield from user.idle()

    from freecad_rigidity.workbench.session import waiting

    # Any step that the rehearsal has timed then counts as long.
    with replaced(waiting, "_LONG_S", 1e-9), replaced(waiting, "_DIALOG_DELAY_S", 0):
        yield from answer("Cancel")
        assert _state(document) == before and not seen
        yield from answer("Go ahead")
        yield from user.until(lambda: user.header("notice") == _CANCELLED)
        assert seen == [["FreeCAD is recomputing “Finish”…"]]
        assert _state(document) == before
        yield from answer("Go ahead")
        yield from user.headline_becomes("Fully constrained")
    assert not _dialog("RigidityProgress")
    assert "Changed: “Finish”" in user.header("outcome")
