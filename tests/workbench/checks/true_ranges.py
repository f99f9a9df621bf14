"""True ranges in the panel: for one dimension, for all parameters, Cancel, and an edit."""

import threading

import FreeCAD
import Part
import parts
import user


def _document():
    """A block of 60 by 40 with a hole, whose diameter a cell sets. It is never saved."""
    document = FreeCAD.newDocument()
    parts.padded_rectangle(document, "Body")
    hole = document.addObject("Sketcher::SketchObject", "Hole")
    hole.addGeometry(Part.Circle(FreeCAD.Vector(30, 20), FreeCAD.Vector(0, 0, 1), 6))
    parts.add(hole, ("DistanceX", 0, 3, 30.0), ("Diameter", 0, 12.0), ("DistanceY", 0, 3, 20.0))
    sheet = document.addObject("Spreadsheet::Sheet", "Sheet")
    for cell, alias, content in (("A1", "bore", "=12 mm"), ("A2", "across", "=30 mm")):
        sheet.set(cell, content)
        sheet.setAlias(cell, alias)
    tool = document.addObject("Part::Extrusion", "Tool")
    tool.Base, tool.LengthFwd, tool.Solid = hole, 100, True
    cut = document.addObject("Part::Cut", "Cut")
    cut.Base, cut.Tool = document.Body, tool
    document.recompute()
    hole.setExpression("Constraints[0]", "Sheet.across")
    hole.setExpression("Constraints[1]", "Sheet.bore")
    document.recompute()
    yield from user.show_document(document)
    return document


def _work_out(document, question, answer):
    yield from user.diagnose_selected(document.Hole)
    yield from user.open_tab("What breaks")
    user.button("Work out", user.cards(question)[0]).click()
    yield from user.until(lambda: user.shows(answer))


def _is_working():
    return any(each.name == "Rigidity true ranges" for each in threading.enumerate())


def check_one_dimension_is_tried_on_a_copy_and_an_edit_discards_the_answer():
    document = yield from _document()
    yield from _work_out(document, "How far can each", "That is for the sketch alone.")
    steps = document.UndoCount
    user.button("Try", user.cards("Diameter (2)")[0]).click()
    assert user.shows("Waiting for FreeCAD") and user.shows("1 to go")
    (card,) = yield from user.until(lambda: user.cards("True range: Above "))
    assert card in user.cards("Diameter (2)") and not user.button("Try", card)
    assert user.shows("“Cut” ") and user.shows("tried down to 3 mm")
    assert document.UndoCount == steps and document.Hole.Constraints[1].Value == 12
    assert not any("Touched" in item.State for item in document.Objects)
    yield from user.until(lambda: not _is_working())
    user.screenshot().save(f"{user.ARGUMENTS['folder']}/true-ranges.png")
    document.BodyPad.Length = 20
    document.recompute()
    yield from user.until(lambda: not user.shows("True range"))


def check_cancel_and_closing_the_panel_end_the_work_on_parameters():
    document = yield from _document()
    yield from _work_out(document, "What may be typed", "Sheet.bore is 12")
    user.button("Try all").click()
    assert user.shows("2 to go")
    user.button("Cancel", user.cards("to go")[0]).click()
    assert not user.shows("Waiting") and not user.shows("True range")
    yield from user.until(lambda: not _is_working())
    user.button("Try", user.cards("Sheet.bore")[0]).click()
    yield from user.until(lambda: user.shows("True range"))
    user.button("Try", user.cards("Sheet.across")[0]).click()
    user.screenshot().save(f"{user.ARGUMENTS['folder']}/true-parameters.png")
    user.dock().close()
    yield from user.until(lambda: not _is_working())
