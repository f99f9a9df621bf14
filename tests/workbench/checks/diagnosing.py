"""Findings: the panel, the selection and the marks."""

import math

import devices
import FreeCAD
import FreeCADGui
import user
from PySide import QtGui
from user import SKY, YELLOW

TWICE_HORIZONTAL = [("Horizontal", 0), ("Horizontal", 0)]


def _sketch_cards():
    return [card for card in user.cards() if card.is_choosable]


def check_the_toolbar_action_diagnoses_during_editing():
    document = yield from user.open_document()
    plate = document.BasePlate
    yield from user.diagnose(plate)
    before = user.content(plate), document.UndoCount, len(document.Objects)
    assert user.header("headline") == "2 redundancies"
    assert set(user.marks()) == {SKY, YELLOW}

    user.click(user.cards("Parallel (28)")[-1])
    assert user.selection() == ["Constraint28"]
    assert set(user.marks()) == {YELLOW}
    start = plate.Geometry[7].StartPoint
    assert [round(start.x, 3), round(start.y, 3)] in user.marks()[YELLOW]

    for tab in ("What moves", "What breaks", "Order", "Far-off"):
        yield from user.open_tab(tab)
    assert (user.content(plate), document.UndoCount, len(document.Objects)) == before
    assert FreeCADGui.ActiveDocument.getInEdit().Object is plate
    yield from user.open_tab("What’s wrong")
    user.dock().close()
    assert user.overlay() is None


def check_the_workbench_toolbar_stays_enabled_during_editing():
    document = yield from user.open_document()
    yield from user.edit(document.ClampArm)
    FreeCADGui.activateWorkbench("RigidityWorkbench")
    yield from user.trigger("Rigidity_Diagnose")
    yield from user.headline_becomes("1 singularity")


def check_the_overview_lists_the_worst_first_and_changes_nothing():
    document = yield from user.open_document()
    was_modified = FreeCADGui.ActiveDocument.Modified
    yield from user.trigger("Rigidity_DiagnoseDocument")
    yield from user.headline_becomes("2 sketches need attention")
    yield from user.until(user.is_at_rest)
    yield 0
    labels = [user.texts(card)[0] for card in _sketch_cards()]
    assert labels == ["Base plate", "Clamp arm", "Toggle linkage", "Side link"]
    yield from devices.click(devices.centre_of(user.cards("Base plate")[0]))
    yield from devices.move(devices.centre_of(user.viewport()))
    yield from user.diagnosed(document.BasePlate)
    assert user.marks()
    assert FreeCADGui.ActiveDocument.Modified == was_modified
    user.button("All sketches").click()
    assert len(_sketch_cards()) == 4 and user.overlay() is None


def check_outside_editing_the_shapes_own_edges_are_understood():
    lines = (0, 0, 10, 5), (0, 20, 30, 20)
    sketch = yield from user.new_sketch(*lines, constraints=[("Horizontal", 1)])
    sketch.toggleConstruction(0)
    sketch.Placement.Base.z = 7
    sketch.Document.recompute()
    yield from user.diagnose_selected(sketch)
    yield from user.open_tab("Order")
    assert math.isclose(sketch.Shape.Edge1.Length, 30)
    user.select(sketch, "Edge1")
    yield from user.until(lambda: "Edge2" in user.texts())


def check_marks_lie_on_an_attached_sketch_and_let_clicks_through():
    document = FreeCAD.newDocument()
    part = document.addObject("App::Part", "Part")
    body = part.newObject("PartDesign::Body", "Body")
    sketch = body.newObject("Sketcher::SketchObject", "Sketch")
    support = "AttachmentSupport" if hasattr(sketch, "AttachmentSupport") else "Support"
    setattr(sketch, support, [(body.Origin.OriginFeatures[4], "")])
    sketch.MapMode = "FlatFace"
    for item, turn in ((part, (20, 30, 40)), (body, (70, 10, 0))):
        item.Placement = FreeCAD.Placement(FreeCAD.Vector(*turn), FreeCAD.Rotation(*turn))
    user.draw(sketch, (10, 20, 60, 20), constraints=TWICE_HORIZONTAL)
    document.recompute()
    yield from user.show_document(document)

    def is_marked():
        yield from user.frame(sketch, 30, 10, 120)
        at = user.on_screen(user.pixel(sketch, 20, 20))
        picture = user.screenshot().toImage()
        colours = [QtGui.QColor(picture.pixel(at.x(), at.y() + dy)) for dy in (-3, -2, 2, 3, 12)]
        # Only the halo is that much more green than red.
        halo = [each.green() - each.red() > 35 for each in colours]
        return any(halo[:2]) and any(halo[2:4]) and not halo[4]

    yield from user.diagnose_selected(sketch)
    FreeCADGui.Selection.clearSelection()
    assert (yield from is_marked())
    before = user.overlay_matrix()
    part.Placement = FreeCAD.Placement()
    yield from user.until(lambda: user.overlay_matrix() != before)
    assert (yield from is_marked())

    user.button("Edit this sketch").click()
    yield from user.until(lambda: not user.button("Edit this sketch"))
    assert (yield from is_marked())
    yield from devices.click(user.pixel(sketch, 20, 20))
    yield from user.until(lambda: user.selection() == ["Edge1"])
    user.click(user.cards("Redundancy")[0])
    assert user.selection() == ["Constraint2"]


def check_the_keyboard_reaches_findings_and_tabs():
    document = yield from user.open_document()
    yield from user.diagnose(document.BasePlate)
    yield from devices.keys("Down")
    yield from user.until(lambda: "Constraint27" in user.selection())
    # FreeCAD 1.1 takes the focus meanwhile. Any wait passes if the panel takes it back.
    yield 300
    yield from devices.keys("Down")
    yield from user.until(lambda: "Constraint28" in user.selection())
    yield from devices.keys("Escape")
    yield from user.until(lambda: not user.selection())
    yield from devices.keys("space")
    yield from user.until(lambda: "Constraint28" in user.selection())
    yield from devices.keys("Return")
    yield from user.headline_becomes("1 redundancy")
    yield from devices.keys("Right")
    yield from user.until(lambda: user.button("Propose"))
    yield from devices.keys("BackSpace")
    yield from user.until(lambda: len(_sketch_cards()) == 4 and user.cards("1 redundancy"))
    yield from user.idle()
    yield from devices.keys("Down")
    yield from devices.keys("Return")
    yield from user.headline_becomes("1 redundancy")
    assert FreeCADGui.ActiveDocument.getInEdit()


def check_labels_stay_plain_text():
    label = "<b>{x}</b> & <img src=a> ü"
    sketch = yield from user.new_sketch((0, 0, 9, 0), constraints=TWICE_HORIZONTAL)
    sketch.Label = label
    sketch.renameConstraint(0, "<i>{0}")
    yield from user.diagnose_selected(sketch)
    user.button("Why").click()
    assert user.shows("<i>{0}")
    labels = [each for each in user.visible(QtGui.QLabel) if each.text()]
    assert {each.textFormat() for each in labels} == {user.Qt.PlainText}


def check_a_damaged_sketch_is_marked_diagnosed_and_mended():
    lines = (0, 0, 9, 0), (0, 5, 9, 5)
    sketch = yield from user.new_sketch(*lines)
    user.draw(sketch, *lines, constraints=[("Radius", 1, 5.0), *TWICE_HORIZONTAL])
    yield from user.diagnose_selected(sketch)
    assert user.header("headline") == "Incomplete diagnosis"
    assert user.header("summary").endswith("The rest has 1 redundancy.")
    assert len(user.cards("Radius (1) is malformed")) == len(user.cards("Redundancy")) == 1
    assert set(user.marks()) == {SKY, user.PURPLE}
    for tab in ("What moves", "What breaks", "Order", "Far-off"):
        yield from user.open_tab(tab)
        assert user.shows("part of it is left out")
    yield from user.open_tab("What’s wrong")
    user.button("Apply", user.cards("Left out")[0]).click()
    yield from user.headline_becomes("1 redundancy")
    user.button("Undo").click()
    yield from user.headline_becomes("Incomplete diagnosis")
    user.button("Mend all").click()
    yield from user.headline_becomes("7 degrees of freedom")
    assert sketch.solve() == 0
