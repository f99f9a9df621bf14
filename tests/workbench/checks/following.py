"""The live panel, and the repairs that it applies."""

import threading
import time

import devices
import FreeCAD
import FreeCADGui
import Sketcher
import user
from user import PURPLE, SETTINGS, SKY, YELLOW


def check_it_follows_edits_undo_and_the_active_sketch():
    document = yield from user.open_document()
    yield from user.diagnose(document.BasePlate)
    document.openTransaction("Delete")
    document.BasePlate.delConstraint(27)
    document.commitTransaction()
    yield from user.headline_becomes("1 redundancy")
    FreeCADGui.runCommand("Std_Undo")
    yield from user.headline_becomes("2 redundancies")
    yield from user.edit(document.ClampArm)
    yield from user.headline_becomes("1 singularity")
    FreeCADGui.ActiveDocument.resetEdit()
    user.select(document.Link)
    yield from user.headline_becomes("Fully constrained")
    yield from user.new_sketch()
    yield from user.headline_becomes("No faults")


def check_it_follows_the_edits_of_a_large_sketch():
    count = 130
    lines = [(10 * n, 0, 10 * n + 10, 0) for n in range(count)]
    constraints = [("Distance", n, 10.0) for n in range(count)]
    constraints += [("Horizontal", n) for n in range(count)] + [("Coincident", 0, 1, -1, 1)]
    constraints += [("Coincident", n, 2, n + 1, 1) for n in range(count - 1)]
    sketch = yield from user.new_sketch(*lines, constraints=constraints)
    yield from user.diagnose_selected(sketch)
    from freecad_rigidity.workbench.session.snapshots import Snapshot

    session = user.panel().session
    for edit, headline in (
        (lambda: sketch.setDatum(3, 12.0), "Fully constrained"),
        (lambda: sketch.addConstraint(Sketcher.Constraint("Equal", 7, 9)), "1 redundancy"),
        (lambda: sketch.delConstraint(len(constraints)), "Fully constrained"),
        (lambda: sketch.delConstraint(100), "1 degree of freedom"),
        (lambda: sketch.delConstraint(count + 50), "2 degrees of freedom"),
    ):
        earlier = session.diagnosis
        edit()
        yield from user.until(lambda old=earlier: session.diagnosis is not old)
        yield from user.headline_becomes(headline)
        assert session.diagnosis.report == Snapshot.of(session.address).diagnose(float).report


def check_the_first_fault_of_a_growing_sketch_turns_to_the_faults():
    sketch = yield from user.new_sketch()
    yield from user.diagnose_selected(sketch)
    assert user.header("headline") == "Empty"
    yield from user.open_tab("What moves")
    user.draw(sketch, (0, 0, 9, 0), constraints=[("Horizontal", 0)])
    yield from user.headline_becomes("3 degrees of freedom")
    assert user.button("Propose")
    sketch.addConstraint(Sketcher.Constraint("Horizontal", 0))
    yield from user.headline_becomes("1 redundancy")
    assert user.cards("Redundancy")
    yield from user.open_tab("What moves")
    sketch.addConstraint(Sketcher.Constraint("Distance", 0, 9.0))
    yield from user.until(lambda: user.shows("2 degrees of freedom are left"))
    assert user.button("Propose")


def check_it_survives_deleted_sketches_and_closed_documents():
    document = yield from user.open_document()
    yield from user.diagnose_selected(document.BasePlate)
    stale_button, stale_card = user.button("Apply"), user.cards("Redundancy")[0]
    document.removeObject("BasePlate")
    user.hover(stale_button)
    user.click(stale_card)
    stale_button.click()
    yield from user.headline_becomes("1 sketch needs attention")
    assert user.overlay() is None

    yield from user.diagnose(document.ClampArm)
    user.select(document.ClampArm, "Edge1")
    document.ClampArm.delConstraint(15)
    user.button("Diagnose again").click()
    FreeCAD.closeDocument(document.Name)
    yield from user.headline_becomes("No sketches")
    document = yield from user.open_document()
    yield from user.headline_becomes("2 sketches need attention")


def check_marks_appear_in_a_second_view():
    document = yield from user.open_document()
    yield from user.diagnose_selected(document.BasePlate)
    FreeCADGui.runCommand("Std_ViewCreate")
    views = FreeCADGui.ActiveDocument.mdiViewsOfType("Gui::View3DInventor")
    assert len(views) == 2
    yield from user.until(lambda: all(user.overlay(view) is not None for view in views))


def check_a_repair_is_previewed_applied_and_undone():
    document = yield from user.open_document()
    plate = document.BasePlate
    yield from user.diagnose(plate)
    steps = document.UndoCount
    apply = user.button("Apply", user.cards("Parallel (28)")[-1])
    yield from devices.move(devices.centre_of(apply))
    yield from user.until(lambda: set(user.marks()) == {PURPLE})
    yield from devices.move(devices.centre_of(user.viewport()))
    yield from user.until(lambda: set(user.marks()) == {SKY, YELLOW})
    yield from devices.click(devices.centre_of(apply))
    # Or the mouse would rest on whichever button comes to lie there.
    yield from devices.move(devices.centre_of(user.viewport()))
    yield from user.headline_becomes("1 redundancy")
    assert (plate.ConstraintCount, document.UndoCount) == (27, steps + 1)
    FreeCADGui.runCommand("Std_Undo")
    yield from user.headline_becomes("2 redundancies")

    user.button("Mend all").click()
    yield from user.headline_becomes("1 degree of freedom")
    assert (plate.solve(), document.UndoCount) == (0, steps + 1)
    FreeCADGui.runCommand("Std_Undo")
    yield from user.headline_becomes("2 redundancies")


def check_an_alternative_is_applied_outside_editing():
    widths = [("Horizontal", 0), ("DistanceX", 0, 1, 0, 2, 30.0), ("Distance", 0, 40.0)]
    sketch = yield from user.new_sketch((0, 0, 30, 0), constraints=widths[:2])
    user.draw(sketch, (0, 0, 30, 0), constraints=widths)
    yield from user.diagnose_selected(sketch)
    assert user.header("headline") == "1 conflict"
    user.button("way").click()
    yield from user.idle()
    rows = [each.parent() for each in user.visible(user.QtGui.QPushButton)]
    row = next(each for each in rows if "40\N{NO-BREAK SPACE}mm" in user.texts(each)[0])
    user.hover(row)
    assert YELLOW in user.marks()
    (start, _), (end, _) = yield from user.until(lambda: user.marks().get(SKY))
    assert round(end - start) == 40
    user.button("Apply", row).click()
    yield from user.until(lambda: "conflict" not in user.header("headline"))
    assert round(sketch.Shape.Length, 6) == 40
    assert sketch.Document.UndoCount == 1
    FreeCADGui.runCommand("Std_Undo")
    yield from user.headline_becomes("1 conflict")
    assert round(sketch.Shape.Length, 6) == 30


def check_a_changed_sketch_is_diagnosed_again_before_a_repair():
    lines = (0, 0, 9, 0), (0, 5, 9, 5)
    level = [("Horizontal", 1), ("Horizontal", 0), ("Horizontal", 0)]
    sketch = yield from user.new_sketch(*lines, constraints=level)
    SETTINGS.SetBool("FollowEdits", False)
    yield from user.diagnose(sketch)
    sketch.addConstraint(Sketcher.Constraint("Distance", 1, 9.0))
    yield from user.until(lambda: "has changed" in user.header("notice"))
    assert user.overlay() is None
    user.button("Apply").click()
    yield from user.until(lambda: "Applied" in user.header("outcome"))
    assert [each.Type for each in sketch.Constraints] == ["Horizontal", "Horizontal", "Distance"]

    FreeCADGui.runCommand("Std_Undo")
    user.button("Diagnose again").click()
    yield from user.headline_becomes("1 redundancy")
    # The numbers shift, so the old repair would now delete the dimension.
    sketch.delConstraint(0)
    user.button("Apply").click()
    yield from user.until(lambda: "nothing was applied" in user.header("notice"))
    assert [each.Type for each in sketch.Constraints] == ["Horizontal", "Horizontal", "Distance"]


def check_nothing_is_diagnosed_during_a_drag():
    sketch = yield from user.new_sketch((10, 10, 40, 20))
    yield from user.diagnose(sketch)
    yield from user.frame(sketch, 25, 15, 100)
    yield from devices.press_and_drag(user.pixel(sketch, 40, 20), user.pixel(sketch, 40, 35))
    sketch.Label = "Dragged"
    # Any wait passes if all is well; a longer one is only more likely to catch a fault.
    yield 400
    assert user.header("name") == "Sketch"
    yield from devices.button(False)
    yield from user.diagnosed(sketch)
    end = user.panel().session.diagnosis.words.sketch.geometry[0].end
    assert abs(end[1] - 35) < 1


def check_long_work_shows_progress_and_can_be_cancelled():
    def endless(progress):
        while True:
            progress(0.5)
            time.sleep(0.01)

    sketch = yield from user.new_sketch((0, 0, 9, 1))
    yield from user.diagnose_selected(sketch)
    from freecad_rigidity.workbench.session.worker import Job

    user.panel().session.worker.start(Job(endless, print, lambda _error: None))
    sketch.addConstraint(Sketcher.Constraint("Horizontal", 0))
    yield from user.until(lambda: user.button("Cancel") and not user.panel().session.is_current)
    assert user.visible(user.QtGui.QProgressBar)[0].value() == 50
    user.button("Cancel").click()
    assert user.header("headline") == "Not diagnosed" and not user.button("Cancel")
    user.button("Diagnose again").click()
    yield from user.headline_becomes("3 degrees of freedom")


def check_work_that_cannot_be_stopped_does_not_delay_the_next_diagnosis():
    sketch = yield from user.new_sketch((0, 0, 9, 1))
    yield from user.diagnose_selected(sketch)
    begun, released = threading.Event(), threading.Event()
    user.panel().session.run_in_background(lambda _progress: (begun.set(), released.wait()), print)
    try:
        yield from user.until(begun.is_set)
        sketch.addConstraint(Sketcher.Constraint("Horizontal", 0))
        yield from user.until(lambda: user.header("headline") == "3 degrees of freedom")
    finally:
        released.set()


def check_thousands_of_findings_make_only_a_few_cards():
    sketch = yield from user.new_sketch()
    # FreeCAD takes most of a minute to accept that many lines.
    lines = [(0, y, 9, y) for y in range(200)]
    user.draw(sketch, *lines, constraints=[("Horizontal", n // 11) for n in range(2200)])
    yield from user.diagnose_selected(sketch)
    assert user.header("headline") == "2000 redundancies"
    assert len(user.cards("Redundancy")) == 20
    user.button("Show more (1980 left)").click()
    yield from user.until(lambda: len(user.cards("Redundancy")) == 70)


def check_a_faulty_sketch_gets_its_other_answers_on_request():
    rows = [("Horizontal", 0), ("DistanceX", 0, 1, 0, 2, 30.0), ("Distance", 0, 40.0)]
    sketch = yield from user.new_sketch((0, 0, 30, 0), constraints=rows[:2])
    user.draw(sketch, (0, 0, 30, 0), constraints=rows)
    yield from user.diagnose_selected(sketch)
    session = user.panel().session
    assert session.diagnosis.is_brief and not user.shows("DistanceX (2) a reference")
    user.button("Other ways").click()
    yield from user.until(lambda: user.shows("DistanceX (2) a reference"))

    user.draw(sketch, (0, 5, 30, 5), constraints=rows)
    yield from user.until(lambda: session.is_current and session.diagnosis.is_brief)
    yield from user.open_tab("What moves")
    assert user.shows("Edge1 can ")
    # While that page is shown, it never goes blank between two diagnoses.
    seen = []
    session.diagnosed.connect(note := lambda: seen.append(session.diagnosis.is_brief))
    user.draw(sketch, (0, 9, 30, 9), constraints=rows)
    yield from user.until(lambda: seen)
    session.diagnosed.disconnect(note)
    assert seen == [False]
