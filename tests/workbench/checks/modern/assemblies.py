"""An assembly in the panel: its faults, their repairs, its motions and its groups."""

import math
import sys
from pathlib import Path

import devices
import FreeCADGui
import user
from pivy import coin
from PySide import QtCore, QtGui
from user import SKY

sys.path.append(str(Path(__file__).resolve().parents[3] / "assembly"))
import making

_GREY = "#a6adb3"


def _activate(assembly):
    yield from user.show_document(assembly.Document)
    FreeCADGui.activateWorkbench("AssemblyWorkbench")
    FreeCADGui.ActiveDocument.setEdit(assembly)
    user.view().viewIsometric()
    user.view().fitAll()


def diagnose(assembly):
    """Activate an assembly, and press the Assembly workbench's Diagnose button."""
    yield from _activate(assembly)
    yield from user.trigger("Rigidity_Diagnose")
    yield from user.diagnosed(assembly)


def _state(document):
    objects = [
        (user.content(each), each.ViewObject.Content, "Touched" in each.State)
        for each in document.Objects
    ]
    return objects, document.UndoNames, document.HasPendingTransaction


def _box_of(colour):
    """The corners of the box around the parts that the overlay tints in a colour, or None."""
    wanted = [round(each, 2) for each in QtGui.QColor(colour).getRgbF()[:3]]
    box = coin.SbBox3f()
    for group in user.overlay_groups():
        nodes = list(group.getChildren() or ())
        inks = [each.diffuseColor[0] for each in nodes if isinstance(each, coin.SoMaterial)]
        is_tint = any(isinstance(each, coin.SoDepthBuffer) for each in nodes)
        if is_tint and wanted in ([round(value, 2) for value in ink] for ink in inks):
            for part in (each for each in nodes if isinstance(each, coin.SoSeparator)):
                measuring = coin.SoGetBoundingBoxAction(coin.SbViewportRegion())
                measuring.apply(part)
                box.extendBy(measuring.getBoundingBox())
    if box.isEmpty():
        return None
    return [round(value, 2) for at in (box.getMin(), box.getMax()) for value in at.getValue()]


def _crane():
    """A mast fixed to the ground, and on it a jib that swings with a hook fixed to its end."""
    maker = making.Maker()
    maker.ground(maker.box("Foot", (20, 20, 5)))
    maker.box("Mast", (10, 10, 50), making.at(z=5))
    maker.box("Jib", (60, 6, 6), making.at(z=55))
    maker.box("Hook", (4, 4, 4), making.at(60, 0, 55))
    maker.joint("Fixed", "Foot.Vertex1", "Mast.Vertex2", "Weld")
    maker.joint("Revolute", "Mast.Vertex1", "Jib.Vertex2", "Slew")
    maker.joint("Fixed", "Jib.Vertex6", "Hook.Vertex2", "Bolt")
    maker.recompute()
    return maker


def check_the_mismatched_hinge_is_found_mended_and_undone():
    maker = making.hinged_door(50, 52)
    document = maker.document
    yield from diagnose(maker.assembly)
    assert user.header("headline") == "1 unmet joint, 1 conflict"
    assert [user.texts(card)[0] for card in user.cards()][:2] == ["Unmet joint", "Conflict"]
    assert user.shows("50 mm") and user.shows("52 mm")
    joints = document.Joint, document.Joint001
    door = document.Door.Placement

    user.click(user.cards("Conflict")[0])
    assert {"Joint", "Joint001"} <= set(user.tags())
    hinges = [user.pixel_in_space(10, 0, z) for z in (0, 50)]
    assert all(map(user.viewport().rect().contains, hinges))
    user.hover(user.button("Apply", user.cards("Conflict")[0]))
    assert any("new offset" in text for text in user.tags())

    user.button("Apply", user.cards("Conflict")[0]).click()
    yield from user.headline_becomes("1 degree of freedom")
    assert "No joint is left unmet" in user.header("outcome")
    assert document.UndoCount == 1
    for joint in joints:
        ends = (
            document.Frame.Placement * joint.Placement1,
            document.Door.Placement * joint.Placement2,
        )
        assert math.dist(*(each.Base for each in ends)) < 1e-6

    yield from user.until(user.is_at_rest)
    user.button("Undo").click()
    yield from user.headline_becomes("1 unmet joint, 1 conflict")
    assert document.UndoCount == 0 and document.Door.Placement.isSame(door, 1e-6)
    assert all(joint.Offset1.isIdentity() and joint.Offset2.isIdentity() for joint in joints)


def check_motions_play_and_groups_show_while_the_document_stays_as_it_is():
    maker = _crane()
    yield from diagnose(maker.assembly)
    before = _state(maker.document)
    assert user.header("headline") == "1 degree of freedom"
    assert _box_of(_GREY) == [0, 0, 0, 20, 20, 55]
    (moving,) = (box for colour in (SKY, user.PURPLE) if (box := _box_of(colour)))
    assert moving == [0, 0, 55, 64, 6, 61]
    assert {"A", "B"} <= set(user.tags())

    user.click(user.cards("turns about Slew")[0])
    ghosts = set()
    yield from user.until(lambda: ghosts.add(tuple(_box_of(SKY) or ())) or len(ghosts) > 4)
    assert {(box[2], box[5]) for box in ghosts if box} == {(55, 61)}
    user.click(user.cards("turns about Slew")[0])
    assert _box_of(_GREY)
    for tab in ("What’s wrong", "What’s spare"):
        yield from user.open_tab(tab)
    assert user.shows("No joint repeats")
    user.dock().close()
    assert user.overlay() is None and _state(maker.document) == before


def check_the_panel_follows_the_selection_and_the_edits_of_an_assembly():
    maker = _crane()
    document = maker.document
    sketch = document.addObject("Sketcher::SketchObject", "Plan")
    user.draw(sketch, (0, 0, 10, 0))
    yield from user.show_document(document)
    for chosen in (document.Slew, document.Hook, maker.assembly):
        yield from user.diagnose_selected(sketch)
        assert user.visible(QtGui.QTabBar)[0].count() == 4
        user.select(chosen)
        yield from user.diagnosed(maker.assembly)
        assert user.header("headline") == "1 degree of freedom"
    document.Slew.JointType = "Cylindrical"
    yield from user.headline_becomes("2 degrees of freedom")
    document.Jib.Label = "<b>Boom</b>"
    yield from user.open_tab("What moves")
    yield from user.until(lambda: user.shows("<b>Boom</b>"))
    document.removeObject("Bolt")
    yield from user.until(lambda: user.cards("Loose part"))
    document.removeObject("Assembly")
    yield from user.until(lambda: user.header("name") == document.Label)


def check_the_document_lists_assemblies_beside_sketches():
    maker = making.hinged_door(50, 52)
    sketch = maker.document.addObject("Sketcher::SketchObject", "Plan")
    user.draw(sketch, (0, 0, 10, 0))
    yield from user.show_document(maker.document)
    FreeCADGui.activateWorkbench("RigidityWorkbench")
    yield from user.trigger("Rigidity_DiagnoseDocument")
    yield from user.headline_becomes("1 assembly needs attention")
    yield from user.idle()
    assert [user.texts(card)[0] for card in user.cards()][:2] == ["Assembly", "Plan"]
    user.click(user.cards("1 conflict")[0])
    yield from user.diagnosed(maker.assembly)
    assert user.cards("Unmet joint")
    user.button("All sketches").click()
    maker.document.removeObject("Joint001")
    maker.assembly.solve()
    yield from user.headline_becomes("No faults")


def check_a_spare_hinge_is_mended_but_a_stale_card_does_nothing():
    maker = making.hinged_door(50, 50)
    document = maker.document
    yield from diagnose(maker.assembly)
    assert user.header("summary") == "Every joint holds."
    yield from user.open_tab("What’s spare")
    stale = user.button("Apply")
    document.Door.Placement = making.at(10, 0, 0, degrees=30)
    stale.click()
    yield from user.until(user.is_at_rest)
    assert document.UndoCount == 0 and "nothing was applied" in user.header("notice")

    user.button("Apply").click()
    yield from user.until(user.is_at_rest)
    assert user.panel().session.result.report.redundant_equations < 5
    assert "No part moved" in user.header("outcome") and document.UndoCount == 1
    assert user.header("headline") == "1 degree of freedom"


def check_solving_is_previewed_on_a_linked_part_and_closes_its_joint():
    maker = making.Maker()
    document = maker.document
    maker.ground(maker.box("Base"))
    original = document.addObject("Part::Box", "Original")
    original.Placement = making.at(500, 0, 0)
    lid = maker.link("Lid", original, making.at(z=30))
    maker.joint("Fixed", "Base.Vertex1", "Lid.Vertex2")
    maker.recompute()
    lid.Placement = making.at(z=30)
    yield from user.show_document(document)
    yield from user.diagnose_selected(maker.assembly)
    assert user.header("headline") == "1 unmet joint" and user.shows("20 mm")
    user.hover(user.button("Solve"))
    yield from user.until(lambda: _box_of(SKY) == [0, 0, 10, 10, 10, 20])
    assert lid.Placement.Base.z == 30

    user.button("Solve").click()
    assert (yield from user.answer()).startswith("“Lid” will move by up to 20 mm.")
    yield from user.headline_becomes("Fully constrained")
    assert user.shows("“Lid” moved by up to 20 mm") and document.UndoCount == 1


def check_a_repair_that_will_be_refused_cannot_be_pressed():
    maker = making.hinged_door(50, 50)
    # FreeCAD's next recompute would take an edit of these back.
    for joint in (maker.document.Joint, maker.document.Joint001):
        joint.setExpression(
            "JointType", str(joint.getEnumerationsOfProperty("JointType").index(joint.JointType))
        )
        for name in ("Suppressed", "Activated"):
            if hasattr(joint, name):
                joint.setExpression(name, str(int(getattr(joint, name))))
    yield from diagnose(maker.assembly)
    yield from user.open_tab("What’s spare")
    assert (yield from user.forecast()).startswith("An expression sets")
    assert not user.button("Apply") and not user.button("Refused").isEnabled()


def check_the_marks_step_aside_while_a_part_is_dragged_and_then_follow_it():
    maker = _crane()
    yield from diagnose(maker.assembly)
    colour = SKY if _box_of(SKY) else user.PURPLE
    before = _box_of(colour)
    # From above, the jib is easy to hit, and left of where Tasks may lie.
    yield from user.frame(maker.assembly, 80, 0, 240)
    start = user.pixel_in_space(40, 3, 61)
    yield from devices.press_and_drag(start, start + QtCore.QPoint(0, -60))
    try:
        yield from user.until(lambda: user.overlay() is None)
    finally:
        yield from devices.button(False)
    yield from user.until(lambda: _box_of(colour) not in (None, before))
    assert user.header("headline") == "1 degree of freedom"
