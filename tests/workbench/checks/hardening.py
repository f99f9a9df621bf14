"""Hardening from the panel, and an edit that has just flipped the sketch."""

import FreeCADGui
import parts
import user

LINES = (0, 0, 10, 0), (10, 0, 15, 0)


def _far_end(sketch):
    return round(sketch.Geometry[1].EndPoint.x, 6)


def _press(words, card):
    found = yield from user.until(
        lambda: user.cards(card) and user.button(words, user.cards(card)[0])
    )
    found.click()
    yield from user.idle()


def check_a_hardened_sketch_does_not_flip():
    sketch = yield from user.new_sketch(*LINES, constraints=parts.CHAIN)
    yield from user.diagnose(sketch)
    yield from user.open_tab("What breaks")
    yield from _press("Search", "Harden against flips")
    assert len(user.cards("Distance (5) jumps above")) == 1
    yield from _press("Harden", "Replace Distance (5, 6) by DistanceX")
    yield from user.until(lambda: user.header("outcome").startswith("Applied. Nothing moved"))
    sketch.setDatum(4, 40.0)
    assert _far_end(sketch) == 45


def check_a_whole_document_is_hardened_in_one_undo_step():
    first = yield from user.new_sketch(*LINES, constraints=parts.CHAIN)
    document = first.Document
    second = document.addObject("Sketcher::SketchObject", "Second")
    user.draw(second, *LINES, constraints=parts.CHAIN)
    second.setExpression("Constraints[5]", "Sketch.Constraints[5]")
    document.recompute()
    FreeCADGui.activateWorkbench("RigidityWorkbench")
    yield from user.trigger("Rigidity_DiagnoseDocument")
    yield from user.until(lambda: user.header("headline") == "No faults" and user.is_at_rest())
    steps = document.UndoCount
    yield from _press("Search", "Harden against flips")
    yield from _press("Harden all", "in one undo step: 2")
    assert user.header("outcome").startswith("Sketches edited: 2.\nApplied. Nothing moved")
    assert [each.Constraints[5].Type for each in (first, second)] == ["DistanceX"] * 2
    assert [formula for _, formula in second.ExpressionEngine] == ["Sketch.Constraints[5]"]
    assert document.UndoCount == steps + 1
    document.undo()
    assert [each.Constraints[5].Type for each in (first, second)] == ["Distance"] * 2


def check_an_edit_that_flips_is_noticed_and_put_right():
    sketch = yield from user.new_sketch(*LINES, constraints=parts.CHAIN)
    yield from user.diagnose(sketch)
    for value, is_flipped in ((12.0, False), (40.0, True)):
        before = user.panel().session.diagnosis
        sketch.setDatum(4, value)
        yield from user.until(lambda old=before: user.panel().session.diagnosis is not old)
        yield from user.until(user.is_at_rest)
        yield 50
        assert user.shows("The last edit has flipped Edge2") == is_flipped
    assert _far_end(sketch) == 35
    yield from _press("Put right", "It has flipped")
    yield from user.until(lambda: user.is_at_rest() and not user.shows("It has flipped"))
    assert _far_end(sketch) == 45
