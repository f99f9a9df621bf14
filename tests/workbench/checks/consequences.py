"""What the panel says after a change of the model, and its Undo."""

import FreeCAD
import FreeCADGui
import parts
import user


def _block(constraints=parts.RECTANGLE):
    """Beside another block that waits for a recompute."""
    document = FreeCAD.newDocument()
    sketch = parts.padded_rectangle(document, "Block", constraints)
    parts.padded_rectangle(document, "Other")
    yield from user.show_document(document)
    return document, sketch


def _press(words, parent=None):
    user.button(words, parent).click()
    yield from user.idle()


def _outcome():
    return user.header("outcome").replace("\N{NO-BREAK SPACE}", " ")


def _mend_and_undo(diagnose):
    document, sketch = yield from _block()
    parts.add(sketch, ("Horizontal", 0))
    document.OtherPad.Length = 99
    yield from diagnose(sketch)
    steps = document.UndoCount
    yield from _press("Apply")
    assert _outcome() == "Applied. Nothing moved in the sketch.\nUnchanged: “Block”, “BlockPad”."
    assert document.Other.Shape.BoundBox.ZLength == 10
    yield from user.open_tab("What moves")
    yield from _press("Undo")
    assert (user.header("headline"), user.header("notice")) == ("1 redundancy", "Undone.")
    assert document.UndoCount == steps and not _outcome() and not user.button("Undo")


def check_a_repair_names_its_solids_and_leaves_the_others_alone():
    yield from _mend_and_undo(user.diagnose_selected)


def check_so_it_does_in_edit_mode():
    yield from _mend_and_undo(user.diagnose)


def check_a_repair_that_moves_things_shows_a_ghost_and_names_what_changed_or_failed():
    document, sketch = yield from _block()
    inlay = document.addObject("Part::Box", "Inlay")
    inlay.setExpression("Length", "BlockSketch.Shape.BoundBox.XLength - 10")
    document.recompute()
    parts.add(sketch, ("Distance", 2, 6.0))
    yield from user.diagnose_selected(sketch)
    user.button("way").click()
    yield from user.idle()
    rows = [each.parent() for each in user.visible(user.QtGui.QPushButton)]
    row = next(each for each in rows if "moves" in user.texts(each)[0])
    user.hover(row)
    ghost = yield from user.until(lambda: user.marks().get(user.SKY))
    assert [6, 40] in ghost
    assert (yield from user.forecast(row)).startswith("It will break the model: “Inlay” fails")
    assert not user.button("Apply", row)
    yield from _press("Review…", row)
    yield from user.answer("Apply anyway")
    lines = _outcome().splitlines()
    assert lines[0] == "Applied. The sketch moved by up to 54 mm."
    assert "“Inlay” fails now. FreeCAD says: " in lines[1]
    assert lines[2] == "Changed: “Block” (volume −90.0%), “BlockPad” (volume −90.0%)."
    yield from _press("Undo")
    assert round(document.Block.Shape.Volume) == 24000 and user.shows("“Inlay” has its old shape")


def check_undo_goes_away_once_it_would_undo_something_else():
    document, sketch = yield from _block()
    parts.add(sketch, ("Horizontal", 0), ("Vertical", 1))
    yield from user.diagnose_selected(sketch)
    yield from _press("Apply")
    assert "still reports redundant" in _outcome() and "not recomputed: “Block”" in _outcome()
    document.openTransaction("Lengthen")
    document.OtherPad.Length = 20
    document.commitTransaction()
    assert _outcome() and not user.button("Undo")

    yield from _press("Apply")
    assert user.button("Undo")
    FreeCADGui.runCommand("Std_Undo")
    assert not user.button("Undo")
    yield from user.headline_becomes("1 redundancy")
    assert not _outcome()

    yield from _press("Apply")
    # A script's edit is in no undo step, and an undo would overwrite it.
    sketch.setDatum(parts.WIDTH - 1, 70.0)
    yield from _press("Undo")
    assert user.shows("nothing was undone") and sketch.Constraints[parts.WIDTH - 1].Value == 70


def check_add_and_pin_follow_the_same_rule():
    unplaced = [each for each in parts.RECTANGLE if -1 not in each]
    document, sketch = yield from _block(unplaced)
    document.OtherPad.Length = 99
    yield from user.diagnose_selected(sketch)
    for buttons in (["Pin"], ["Propose", "Add"]):
        for words in buttons:
            yield from _press(words)
        assert user.header("headline") == "Fully constrained" and "Unchanged: “Block”" in _outcome()
        yield from _press("Undo")
        assert user.header("headline") == "2 degrees of freedom"
    assert document.Other.Shape.BoundBox.ZLength == 10


def check_a_move_of_nanometres_is_not_written_like_one_of_millimetres():
    from freecad_rigidity.editing import Outcome, outcome_text

    slight, plain = (Outcome(0, moved, (), "") for moved in (3.5e-5, 0.002))
    assert "less than" in outcome_text(slight) and not slight.needs_attention
    assert "up to" in outcome_text(plain) and plain.needs_attention
