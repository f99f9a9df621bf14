"""The Delete key, after a click on each kind of card."""

import devices
import FreeCAD
import FreeCADGui
import parts
import user

CHAIN = [*parts.CHAIN, ("Block", 1)]
TRIANGLE = [
    ("Coincident", 2, 2, 3, 1),
    ("Coincident", 3, 2, 4, 1),
    ("Coincident", 4, 2, 2, 1),
    ("Distance", 2, 40.0),
    ("Distance", 3, 401**0.5),
    ("Distance", 4, 401**0.5),
]
REPEATED = len(CHAIN) + len(TRIANGLE) + 1
#: For each tab, words from each kind of card that blames no constraint.
CARDS = {
    "What’s wrong": ["in spite of Block"],
    "What moves": ["slide", "Tie it down"],
    "What breaks": ["Close to locking", "may flip", "can go from"],
    "Order": ["Find Vertex2"],
}


def _sketch_in_a_body():
    """A chain that may flip, a loose and nearly flat triangle and a repeat."""
    # So that any mark is the chosen card's.
    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/Rigidity").SetBool("MarkAll", False)
    document = FreeCAD.newDocument()
    body = document.addObject("PartDesign::Body", "Body")
    sketch = body.newObject("Sketcher::SketchObject", "Sketch")
    lines = [(0, 0, 10, 0), (10, 0, 15, 0), (5, 9, 45, 9), (45, 9, 25, 10), (25, 10, 5, 9)]
    user.draw(sketch, *lines, constraints=CHAIN + TRIANGLE)
    document.recompute()
    user.draw(sketch, *lines, constraints=[*CHAIN, *TRIANGLE, ("Horizontal", 0)])
    yield from user.show_document(document)
    return sketch


def _counts(sketch):
    return len(sketch.Document.Objects), sketch.GeometryCount, sketch.ConstraintCount


def _press_delete():
    # FreeCAD enables its commands a moment after the selection has changed.
    if FreeCADGui.Selection.getSelection():
        yield from user.until(FreeCADGui.Command.get("Std_Delete").getAction()[0].isEnabled)
    yield from devices.keys("Delete")


def _click_and_delete(sketch, words):
    before = _counts(sketch)
    cards = [card for card in user.cards(words) if card.is_choosable]
    assert cards, f"no card says {words!r}: {user.texts()}"
    user.click(cards[0])
    assert user.marks(), words
    selected = FreeCADGui.Selection.getSelection()
    yield from _press_delete()
    # Keys arrive in order, so Delete has been handled once Escape lets go of the card.
    yield from devices.keys("Escape")
    yield from user.until(lambda: not cards[0].property("chosen"))
    assert _counts(sketch) == before and not selected, words


def _try_the_blameless_cards(sketch):
    for tab, kinds in CARDS.items():
        yield from user.open_tab(tab)
        if tab == "What breaks":
            user.button("Work out").click()
            yield from user.idle()
        for words in kinds:
            yield from _click_and_delete(sketch, words)
    yield from user.open_tab("What moves")
    user.button("Propose").click()
    yield from user.idle()
    yield from _click_and_delete(sketch, "Vertex")
    yield from user.open_tab("What’s wrong")


def check_in_edit_mode_delete_removes_only_the_blamed_constraint():
    sketch = yield from _sketch_in_a_body()
    yield from user.diagnose(sketch)
    objects, elements, constraints = _counts(sketch)
    yield from _try_the_blameless_cards(sketch)
    user.select(sketch, "Edge1")
    user.click(user.cards("Redundancy")[0])
    assert user.selection() == [f"Constraint{REPEATED}"]
    yield from _press_delete()
    yield from user.until(lambda: not user.cards("Redundancy"))
    assert _counts(sketch) == (objects, elements, constraints - 1)

    parts.add(sketch, ("Coincident", 0, 3, 2, 1))
    yield from user.until(lambda: user.cards("Left out"))
    user.click(user.cards("Left out")[0])
    assert user.selection() == [f"Constraint{REPEATED}"]
    yield from _press_delete()
    yield from user.until(lambda: not user.cards("Left out"))
    assert _counts(sketch) == (objects, elements, constraints - 1)


def check_outside_edit_mode_delete_removes_nothing():
    sketch = yield from _sketch_in_a_body()
    document = sketch.Document
    yield from user.diagnose_selected(sketch)
    yield from user.open_tab("What’s wrong")
    yield from _click_and_delete(sketch, "Redundancy")
    yield from _try_the_blameless_cards(sketch)
    parts.add(sketch, ("Coincident", 0, 3, 2, 1))
    yield from user.until(lambda: user.cards("Left out"))
    yield from _click_and_delete(sketch, "Left out")
    # The key does work here.
    user.select(sketch)
    yield from _press_delete()
    yield from user.until(lambda: document.getObject("Sketch") is None)
