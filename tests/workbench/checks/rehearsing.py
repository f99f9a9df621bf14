"""Each change is tried on a copy first: what the card says, when it asks, and when that fails."""

import os
import signal

import FreeCAD
import FreeCADGui
import parts
import user
from cancelling import replaced
from PySide import QtCore, QtGui

_ORANGE = "#e69f00"


def _block(*faults):
    document = FreeCAD.newDocument()
    sketch = parts.padded_rectangle(document, "Block")
    parts.add(sketch, *faults)
    yield from user.show_document(document)
    yield from user.diagnose_selected(sketch)
    return document, sketch


def _state(document):
    sketch = document.BlockSketch
    return sketch.ConstraintCount, round(document.Block.Shape.Volume), document.UndoCount


def _rows():
    return [each.parent() for each in user.visible(QtGui.QPushButton, user.cards()[0])]


def _process():
    return user.panel().session.rehearsals._rehearser._process


def _waiting_for_a_frozen_freecad():
    """Press Apply while the background FreeCAD cannot answer. Returns the document and its id."""
    document, _ = yield from _block(("Horizontal", 0))
    yield from user.forecast()
    group = _process()._child.pid
    os.killpg(group, signal.SIGSTOP)
    document.BlockPad.Label = "Plate"
    user.button("Apply").click()
    yield from user.until(lambda: user.visible(QtGui.QProgressBar, user.pending()))
    yield from user.until(lambda: user.panel().session.rehearsals._run)
    assert user.header("question").startswith("Trying it") and _state(document) == (12, 24000, 0)
    return document, group


def _is_gone(group):
    try:
        os.kill(group, 0)
    except ProcessLookupError:
        return True
    return False


def check_a_harmless_repair_is_rehearsed_unasked_and_takes_one_click():
    document, _ = yield from _block(("Horizontal", 0))
    button = user.button("Apply")
    place = button.mapToGlobal(QtCore.QPoint())
    assert (yield from user.forecast()) == "No solid will change."
    assert (button.text(), button.mapToGlobal(QtCore.QPoint())) == ("Apply", place)
    assert _state(document) == (12, 24000, 0)
    button.click()
    assert _state(document) == (11, 24000, 1) and not user.pending().isVisible()


def check_a_repair_that_changes_the_solid_shows_it_and_asks():
    document, _ = yield from _block(("Distance", 2, 30.0))
    user.button("way").click()
    yield from user.idle()
    row = next(each for each in _rows() if "moves" in user.texts(each)[0])
    assert (yield from user.forecast(row)).startswith("“Block” (volume −50.0%) will change.")
    user.button("Apply…", row).click()
    assert _ORANGE in user.marks()
    assert set(_top_corners()) == {(0, 0), (30, 0), (30, 40), (0, 40)}
    assert "volume −50.0%" in (yield from user.answer("Cancel"))
    assert _state(document) == (12, 24000, 0) and _ORANGE not in user.marks()

    # The answer is about the document as it is, even if that changes during the question.
    user.button("Apply…", row).click()
    document.Block.Label = "Slab"
    user.button("Go ahead").click()
    assert _state(document) == (12, 24000, 0)
    assert (yield from user.answer()).startswith("“Slab” (volume −50.0%)")
    assert _state(document)[1:] == (12000, 1)


def _top_corners():
    """The points of the overlay at the height of the block."""
    nodes = (node for group in user.overlay_groups() for node in group.getChildren() or ())
    meshes = [each for each in nodes if isinstance(each, user.coin.SoCoordinate3)]
    points = [p.getValue() for each in meshes for p in each.point.getValues()]
    return [(round(x, 3), round(y, 3)) for x, y, z in points if round(z, 3) == 10]


def check_repairs_are_ranked_by_outcome_but_not_under_the_mouse():
    document = FreeCAD.newDocument()
    sketch = parts.padded_rectangle(document, "Block")
    # The core would keep the drawing, but the solid was built before that got wider.
    sketch.setDatum(parts.WIDTH - 1, 30.0)
    document.recompute()
    sketch.setDatum(parts.WIDTH - 1, 60.0)
    parts.add(sketch, ("Distance", 2, 30.0))
    yield from user.show_document(document)
    yield from user.diagnose_selected(sketch)
    holder = user.visible(QtGui.QScrollArea)[0]
    holder.setAttribute(QtCore.Qt.WA_UnderMouse)
    user.button("way").click()
    yield from user.idle()
    for row in _rows():
        yield from user.forecast(row)
    assert "volume +100.0%" in (yield from user.forecast())
    holder.setAttribute(QtCore.Qt.WA_UnderMouse, False)
    QtGui.QApplication.sendEvent(holder, QtCore.QEvent(QtCore.QEvent.Leave))
    yield 0
    first = min(_rows(), key=lambda row: row.y())
    assert (yield from user.forecast(first)).endswith("No solid will change.")


def check_a_measured_movement_replaces_the_estimate():
    from freecad_rigidity.editing import Outcome

    yield from _block(("Distance", 2, 30.0))
    user.button("way").click()
    yield from user.idle()
    action = next(each.action for each in _rows() if "moves by about" in each.action.text)
    texts = [action.offer.reword(action.text, Outcome(0, moved)) for moved in (30.001, 14.68)]
    assert texts[0] == action.text
    assert texts[1].endswith(". The geometry moves by 14.68\N{NO-BREAK SPACE}mm")


def check_one_of_two_faults_is_mended_with_one_click():
    document, _ = yield from _block(("Horizontal", 0), ("Vertical", 1))
    card = user.cards("Redundancy")[0]
    assert (yield from user.forecast(card)) == "No solid will change. Other faults remain."
    user.button("Apply", card).click()
    assert _state(document) == (12, 24000, 1)


def check_a_repair_after_which_the_pad_still_fails_has_no_plain_apply():
    document = FreeCAD.newDocument()
    sketch = parts.padded_rectangle(document, "Block")
    sketch.addGeometry(sketch.Geometry[0].copy())
    document.BlockPad.Type = "UpToFace"
    document.recompute()
    yield from user.show_document(document)
    yield from user.diagnose_selected(sketch)
    assert (yield from user.forecast()).startswith("“BlockPad” will still fail.")
    assert not user.button("Apply")
    user.button("Review…").click()
    assert sketch.GeometryCount == 5
    yield from user.answer("Apply anyway")
    assert sketch.GeometryCount == 4


def check_a_value_that_numpy_has_computed_is_applied():
    import numpy as np

    from freecad_rigidity.core.diagnosis import Repair
    from freecad_rigidity.editing import apply_repair

    sketch = parts.padded_rectangle(FreeCAD.newDocument(), "Block")
    apply_repair(sketch, Repair("Widen", set_value=((parts.WIDTH, np.float64(70.5)),)))
    assert sketch.Constraints[parts.WIDTH - 1].Value == 70.5


def check_harm_that_waits_for_a_later_recompute_is_told_after_apply():
    from freecad_rigidity.editing import Effect, Outcome
    from freecad_rigidity.workbench.session.changes import Rehearsal, harm_to_come

    same, changed = (
        Outcome(0, 0.0, (Effect("Pad", "Pad", state, had_faces=True),))
        for state in ("unchanged", "changed")
    )
    told = harm_to_come(Rehearsal(changed), same)
    assert told == ["But “Pad” will change at the next recompute."]
    assert not harm_to_come(Rehearsal(changed), changed)


def check_a_whole_document_is_mended_in_one_undo_step_with_one_recompute():
    document = FreeCAD.newDocument()
    first, second, third = (parts.padded_rectangle(document, name) for name in ("A", "B", "C"))
    document.addObject("Part::Compound", "Both").Links = [document.A, document.B]
    recomputes = []
    parts.Feature(document.Both, "Finish", lambda: recomputes.append(1))
    for sketch in (first, second):
        # A new width that waits for the repair, or nothing would need a recompute.
        sketch.Constraints = []
        wider = [("Distance", 0, 70.0) if 60.0 in each else each for each in parts.RECTANGLE]
        parts.add(sketch, *wider, ("Horizontal", 0))
    third.addGeometry(third.Geometry[0].copy())
    yield from user.show_document(document)
    FreeCADGui.Selection.clearSelection()
    FreeCADGui.activateWorkbench("RigidityWorkbench")
    yield from user.trigger("Rigidity_DiagnoseDocument")
    yield from user.until(lambda: user.cards("Mend 2 sketches") and user.is_at_rest())
    assert user.shows("Left out: “CSketch” (choose its repairs yourself).")
    user.button("Mend all").click()
    assert "will change" in (yield from user.answer())
    yield from user.headline_becomes("1 sketch needs attention")
    assert (first.solve(), second.solve(), document.UndoCount, len(recomputes)) == (0, 0, 1, 1)
    document.undo()
    yield from user.headline_becomes("3 sketches need attention")
    assert (first.ConstraintCount, second.ConstraintCount, document.UndoCount) == (12, 12, 0)


def check_nothing_is_applied_while_the_dialog_of_a_feature_is_open():
    document, sketch = yield from _block(("Horizontal", 0))
    yield from user.forecast()
    FreeCADGui.ActiveDocument.setEdit(document.BlockPad)
    yield from user.until(FreeCADGui.Control.activeDialog)
    yield from user.idle()
    user.button("Apply").click()
    yield from user.until(lambda: "open in the Tasks panel" in user.header("notice"))
    assert sketch.ConstraintCount == 12
    FreeCADGui.ActiveDocument.resetEdit()
    yield from user.until(lambda: not FreeCADGui.Control.activeDialog())
    yield from user.until(lambda: not user.shows("open in the Tasks panel"))


def _held_up_block():
    """A block whose pad was made twice as long while its sketch failed."""
    document, _ = yield from _block(("Horizontal", 0))
    document.BlockPad.Length = 20
    document.recompute()
    yield from user.idle()
    return document


def check_a_confirmed_change_that_the_faulty_sketch_held_up_is_made():
    document = yield from _held_up_block()
    assert "“Block” that the faulty sketch held up" in (yield from user.forecast())
    user.button("Apply…").click()
    yield from user.answer()
    assert _state(document) == (11, 48000, 1) and not user.shows("next recompute")
    document.undo()
    assert _state(document) == (12, 24000, 0)


def check_mend_all_recomputes_what_was_confirmed_and_spares_the_rest():
    document = yield from _held_up_block()
    sketch, recomputes = parts.padded_rectangle(document, "Spared"), []
    parts.Feature(document.Spared, "Finish", lambda: recomputes.append(1))
    parts.add(sketch, ("Horizontal", 0))
    FreeCADGui.Selection.clearSelection()
    yield from user.trigger("Rigidity_DiagnoseDocument")
    yield from user.until(lambda: user.cards("Mend 2 sketches") and user.is_at_rest())
    user.button("Mend all").click()
    assert "held up" in (yield from user.answer())
    assert (_state(document), sketch.ConstraintCount, recomputes) == ((11, 48000, 1), 11, [])


def check_no_notice_outlasts_its_document():
    other = FreeCAD.newDocument()
    document = yield from _held_up_block()
    yield from user.forecast()
    user.button("Apply…").click()
    assert user.pending().isVisible()
    FreeCAD.closeDocument(document.Name)
    yield from user.until(lambda: not user.pending().isVisible())
    yield from user.idle()
    assert not user.shows("nothing was applied")
    user.panel().session.notified.emit("About the other.")
    FreeCAD.closeDocument(other.Name)
    yield from user.until(lambda: not user.shows("About the other."))


def check_an_early_apply_waits_and_goes_on_by_itself():
    document, group = yield from _waiting_for_a_frozen_freecad()
    os.killpg(group, signal.SIGCONT)
    yield from user.until(lambda: _state(document) == (11, 24000, 1))


def check_cancel_ends_the_wait_and_the_background_freecad():
    document, group = yield from _waiting_for_a_frozen_freecad()
    user.button("Cancel", user.pending()).click()
    yield from user.until(lambda: _is_gone(group))
    assert user.shows("Cancelled, so nothing") and _state(document) == (12, 24000, 0)


def check_after_a_crash_it_claims_nothing_and_applies_on_request():
    document, group = yield from _waiting_for_a_frozen_freecad()
    # FreeCAD must have the job, or it would merely be started again.
    request = _process().folder / "request"
    key = user.panel().session.rehearsals._run.copy.key
    yield from user.until(lambda: key in _copy_in(request))
    os.killpg(group, signal.SIGKILL)
    text = yield from user.answer("Apply anyway")
    assert "unknown" in text and "FreeCAD crashed" in text and "No solid" not in text
    assert _state(document) == (11, 24000, 1)


def _copy_in(request):
    from freecad_rigidity.rehearsal.process import decode

    return (decode(request.read_bytes()) or [""])[0]


def check_closing_the_panel_leaves_no_process_and_no_file():
    yield from _block(("Horizontal", 0))
    yield from user.forecast()
    group, folder = _process()._child.pid, _process().folder
    user.dock().close()
    assert _is_gone(group) and not folder.exists()


def check_without_a_freecadcmd_it_says_so_and_applies_on_request():
    if user.dock():
        user.dock().close()
    with replaced(FreeCAD, "getHomePath", lambda: user.ARGUMENTS["folder"]):
        document, _ = yield from _block(("Horizontal", 0))
        assert (yield from user.forecast()).startswith("Its effect on the solids is unknown")
    user.button("Apply…").click()
    assert _state(document) == (12, 24000, 0)
    assert "has no freecadcmd" in (yield from user.answer("Apply anyway"))
    assert _state(document) == (11, 24000, 1)
    user.dock().close()
