"""A spreadsheet that drives two sketches: its ranges, Cancel, and the repair that sets a cell."""

import cancelling
import user

_JOINTS = [("Coincident", edge, 2, (edge + 1) % 3, 1) for edge in range(3)]
_PLACED = [("Coincident", 0, 1, -1, 1), ("Horizontal", 0)]


def _document():
    """The window's expression is one that only FreeCAD can evaluate."""
    sides = [("Distance", edge, length) for edge, length in enumerate((30.0, 40.0, 50.0))]
    lines = (0, 0, 30, 0), (30, 0, 30, 40), (30, 40, 0, 0)
    brace = yield from user.new_sketch(*lines, constraints=_JOINTS + _PLACED + sides)
    brace.Label = "Brace"
    document = brace.Document
    window = document.addObject("Sketcher::SketchObject", "Window")
    user.draw(window, (0, 0, 32, 0), constraints=[*_PLACED, ("Distance", 0, 32.0)])
    document.addObject("Part::Box", "Frame")
    sheet = document.addObject("Spreadsheet::Sheet", "Sheet")
    sheet.set("A1", "=50 mm")
    sheet.setAlias("A1", "reach")
    document.recompute()
    brace.setExpression("Constraints[7]", "Sheet.reach")
    window.setExpression("Constraints[2]", "Sheet.reach - 18 mm * Frame.Placement.Rotation.Axis.z")
    document.recompute()
    return document


def _work_out():
    (card,) = yield from user.until(lambda: user.cards("What may be typed"))
    user.button("Work out", card).click()


def check_the_overview_gives_ranges_by_freecads_engine_and_changes_nothing():
    document = yield from _document()
    yield from user.diagnose_selected(document.Sketch)
    user.panel().session.show(None)
    yield from user.headline_becomes("No faults")
    steps = document.UndoCount
    yield from _work_out()
    yield from user.until(lambda: user.shows("Sheet.reach is 50 mm and can go from 18 mm (in Win"))
    assert user.shows("to 70 mm (in Brace, ") and not user.shows("Not followed")
    assert document.UndoCount == steps
    assert not any("Touched" in item.State for item in document.Objects)
    user.screenshot().save(f"{user.ARGUMENTS['folder']}/parameters.png")
    user.button("Show", user.cards("Sheet.reach")[0]).click()
    yield from user.diagnosed(document.Window)


def check_the_work_can_be_cancelled_and_an_edit_elsewhere_discards_it():
    document = yield from _document()
    yield from user.diagnose_selected(document.Sketch)
    yield from user.open_tab("What breaks")
    from freecad_rigidity.workbench.pages import parameters

    start = user.button("Work out", user.cards("What may be typed")[0]).click
    yield from cancelling._cancel_endless(parameters, "parameter_ranges", start)
    yield from _work_out()
    yield from user.until(lambda: user.shows("from 18 mm"))
    document.Window.setExpression("Constraints[2]", "Sheet.reach - 25 mm")
    document.recompute()
    yield from _work_out()
    yield from user.until(lambda: user.shows("from 25 mm"))


def check_an_edit_from_before_the_diagnosis_does_not_discard_the_work():
    document = yield from _document()
    yield from user.diagnose_selected(document.Sketch)
    yield from user.open_tab("What breaks")
    document.Window.Label = "Pane"
    user.button("Diagnose again").click()
    yield from _work_out()
    yield from user.until(user.is_at_rest)
    assert user.shows("from 18 mm (in Pane")


def check_a_conflict_is_mended_in_its_cell():
    document = yield from _document()
    document.Sheet.set("A1", "=90 mm")
    document.recompute()
    yield from user.diagnose_selected(document.Sketch)
    assert user.shows("Sheet.reach is 90 mm, but must be below 70 mm")
    yield from user.until(lambda: user.shows("“Window” will change"))
    (card,) = user.cards("which also changes Window")
    user.button("Apply…", card).click()
    assert "“Window” will change" in (yield from user.answer())
    yield from user.headline_becomes("Fully constrained")
    assert document.Sheet.getContents("A1").replace(" ", "") == "=50mm"
    assert document.Window.Constraints[2].Value == 32
    document.undo()
    assert document.Sheet.getContents("A1").replace(" ", "") == "=90mm"
