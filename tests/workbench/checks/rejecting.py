"""Constraints that Sketcher takes back, made with its own commands and dialogs."""

import contextlib

import devices
import FreeCAD
import FreeCADGui
import parts
import user
from PySide import QtCore, QtGui

SKETCHER = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/Sketcher")


@contextlib.contextmanager
def typing(value):
    """Answer Sketcher's dialog once the panel has looked, and close its complaint. None cancels."""

    def answer():
        dialog = QtGui.QApplication.activeModalWidget()
        if isinstance(dialog, QtGui.QMessageBox):
            dialog.accept()
        elif dialog and user.is_at_rest():
            field = dialog.findChild(QtGui.QAbstractSpinBox).findChild(QtGui.QLineEdit)
            field.setText(value or field.text())
            answered.append(value)
            # A timer does not fire again while its own call waits in a message box.
            QtCore.QTimer.singleShot(0, dialog.accept if value else dialog.reject)

    answered, timer = [], QtCore.QTimer()
    timer.timeout.connect(answer)
    timer.start(30)
    try:
        yield answered
    finally:
        timer.stop()


def _command(name, sketch, *selected, value=None):
    user.select(sketch, *selected)
    with typing(value):
        FreeCADGui.runCommand(name)
    yield from user.until(user.is_at_rest)


def _block():
    sketch = parts.padded_rectangle(FreeCAD.newDocument(), "Block")
    yield from user.show_document(sketch.Document)
    yield from user.diagnose(sketch)
    return sketch


def _press(words):
    user.button(words, user.cards()[0]).click()
    yield from user.until(user.is_at_rest)


def check_a_refused_dimension_is_explained_and_what_was_meant_is_offered():
    sketch = yield from _block()
    count, steps = sketch.ConstraintCount, sketch.Document.UndoCount
    yield from user.open_tab("What moves")
    yield from _command("Sketcher_ConstrainDistance", sketch, "Edge3", value="50 mm")
    assert sketch.ConstraintCount == count and user.header("headline") == "Fully constrained"
    assert user.cards("Sketcher refused it") and user.shows("50 mm") and user.shows("60 mm wide")
    assert user.marks() and not user.shows("they all agree")
    user.select(sketch, "Edge1")
    yield from user.open_tab("What moves")
    yield from user.open_tab("What’s wrong")
    assert user.shows(f"Change Distance ({parts.WIDTH}) to 50 mm")
    yield from _press("Change")
    assert "volume −16.7%" in (yield from user.answer())
    assert round(sketch.Geometry[2].length(), 6) == 50 and not user.cards("refused")
    assert (sketch.ConstraintCount, sketch.Document.UndoCount) == (count, steps + 1)

    # Of a diagonal, either side can give way.
    yield from _command("Sketcher_ConstrainDistance", sketch, "Vertex1", "Vertex4", value="130 mm")
    user.button("way").click()
    assert user.shows("(10) to 123.69 mm") and user.shows("(11) to 120 mm")
    yield from _press("Add")
    added = sketch.Constraints[-1]
    assert not added.Driving and round(added.Value**2, 6) == 50**2 + 40**2
    assert sketch.solve() == 0 and not user.cards("refused")

    yield from _command("Sketcher_ConstrainDistance", sketch, "Edge4", value="40 mm")
    assert user.cards("Not added") and user.button("Add") and not user.button("Change")
    yield from _command("Std_Delete", sketch, f"Constraint{parts.WIDTH}")
    assert user.header("headline") == "1 degree of freedom" and not user.cards("Not added")
    yield from _command("Sketcher_ConstrainDistance", sketch, "Edge3")
    assert user.shows("they all agree"), "a sound dimension was only cancelled"

    parts.add(sketch, ("Distance", 0, 50.0))
    sketch.setExpression(f"Constraints[{sketch.ConstraintCount - 1}]", "2 * 25 mm")
    yield from _command("Sketcher_ConstrainDistance", sketch, "Edge3", value="30 mm")
    assert user.shows("which would have to give 30 mm") and not user.button("Change")


def check_so_is_one_from_the_dimension_tool_or_a_value_out_of_reach():
    lines = (10, 10, 50, 10), (50, 10, 10, 40), (10, 40, 10, 10)
    joints = [("Coincident", side, 2, (side + 1) % 3, 1) for side in range(3)]
    sides = [("Distance", 0, 40.0), ("Distance", 2, 30.0), ("Distance", 1, 50.0)]
    sketch = yield from user.new_sketch(*lines, constraints=joints + sides)
    yield from user.diagnose(sketch)
    if "Sketcher_ChangeDimensionConstraint" in FreeCADGui.listCommands():
        yield from _command(
            "Sketcher_ChangeDimensionConstraint", sketch, "Constraint6", value="90 mm"
        )
    else:
        rows = user.window().findChild(QtGui.QListWidget, "listWidgetConstraints")
        with typing("90 mm"):
            rows.itemActivated.emit(rows.item(5))
        yield from user.until(user.is_at_rest)
    assert sketch.Constraints[5].Value == 50 and user.cards("Sketcher refused it")
    assert user.shows("90 mm") and user.shows("70 mm")
    yield from _press("Change")
    assert 65 < sketch.Constraints[5].Value < 70 and sketch.solve() == 0

    if "Sketcher_Dimension" in FreeCADGui.listCommands():
        FreeCADGui.ActiveDocument.resetEdit()
        sketch = yield from _block()
        yield from user.frame(sketch, 30, 20, 160)
        FreeCADGui.runCommand("Sketcher_Dimension")
        with typing("50 mm") as answered:
            yield from devices.click(user.pixel(sketch, 15, 40))
            yield from devices.move(user.pixel(sketch, 20, 50))
            yield from devices.tap(user.pixel(sketch, 20, 55))
            yield from user.until(lambda: answered and user.cards("Sketcher refused it"))
        yield from _press("Change")
        yield from user.answer()
        # The tool is still active, and takes back its own work as it ends.
        user.view().graphicsView().setFocus()
        yield from devices.keys("Escape")
        yield from user.until(user.is_at_rest)
        assert round(sketch.Geometry[2].length(), 6) == 50


def check_a_dropped_constraint_is_explained_but_not_one_that_is_deleted_undone_or_merged():
    sketch = yield from _block()
    count = sketch.ConstraintCount
    for name in ("Std_Undo", "Std_Delete"):
        yield from _command("Sketcher_ConstrainEqual", sketch, "Edge1", "Edge3")
        assert user.header("headline") == "1 redundancy"
        yield from _command(name, sketch, f"Constraint{count + 1}")
        assert user.shows("they all agree"), name
    SKETCHER.SetBool("AutoRemoveRedundants", True)
    try:
        yield from _command("Sketcher_ConstrainEqual", sketch, "Edge1", "Edge3")
    finally:
        SKETCHER.RemBool("AutoRemoveRedundants")
    assert sketch.ConstraintCount == count and user.cards("Sketcher dropped it")
    assert user.shows(f"Keep Equal ({count + 1})")
    yield from _press("Apply")
    assert sketch.Constraints[-1].Type == "Equal" and sketch.solve() == 0
    assert user.header("headline") == "Fully constrained"

    FreeCADGui.ActiveDocument.resetEdit()
    lines = (0, 50, 10, 50), (10, 50, 30, 50)
    sketch = yield from user.new_sketch(*lines, constraints=[("Coincident", 0, 2, 1, 1)])
    yield from user.diagnose(sketch)
    yield from _command("Sketcher_ConstrainTangent", sketch, "Edge1", "Edge2")
    assert [each.Type for each in sketch.Constraints] == ["Tangent"] and not user.cards("dropped")
