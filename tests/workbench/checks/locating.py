"""From a card to its place: the zoom, the badge, the steps, and a hidden sketch."""

import math

import FreeCAD
import FreeCADGui
import parts
import user
from PySide import QtGui
from user import SILVER, SKY


def _span(sketch, *ends):
    """The share of the view's shorter side between two points, which must both be in it."""
    box = user.viewport().rect()
    first, second = (user.pixel(sketch, *end) for end in ends)
    assert box.contains(first) and box.contains(second), (box, first, second)
    return (first - second).manhattanLength() / min(box.width(), box.height())


def check_a_card_zooms_to_its_fault_and_shows_a_hidden_sketch():
    lines = (0, 300, 900, 300), (800, 0, 880, 0)
    on_axis = [("PointOnObject", 1, 1, -1), ("PointOnObject", 1, 2, -1), ("Horizontal", 1)]
    sketch = yield from user.new_sketch(*lines, constraints=on_axis)
    document = sketch.Document
    holder = document.addObject("App::Part", "Holder")
    holder.addObject(sketch)
    holder.Placement = FreeCAD.Placement(FreeCAD.Vector(5, 6, 7), FreeCAD.Rotation(0, 0, 90))
    holder.Visibility = False
    yield from user.diagnose_selected(sketch)
    before = sketch.Content, holder.Content, holder.ViewObject.Content, document.UndoCount
    assert [0, 300] in user.marks()[SILVER]

    for camera in ("Orthographic", "Perspective"):
        user.view().setCameraType(camera)
        # The sketch is seen edge-on.
        user.view().getCameraNode().orientation.setValue(0, 0, 0, 1)
        position = user.view().getCameraNode().position.getValue().getValue()
        user.click(user.cards("Redundancy")[0])
        assert 0.3 < _span(sketch, (800, 0), (880, 0)) < 1.3, camera
        assert user.shows("Edge2 is 2-Line")
        user.click(user.cards("Redundancy")[0])
        assert (
            math.dist(user.view().getCameraNode().position.getValue().getValue(), position) < 1e-3
        )
        assert not user.shows("2-Line")
    user.view().setCameraType("Orthographic")
    yield from user.frame(sketch, 450, 100, 1400)
    yield from user.until(lambda: user.tags().get("A") == [840, 0])
    assert before == (sketch.Content, holder.Content, holder.ViewObject.Content, document.UndoCount)

    user.SETTINGS.SetBool("ZoomToCard", False)
    yield from user.diagnose(sketch)
    yield from user.frame(sketch, 450, 100, 1400)
    user.click(user.cards("Redundancy")[0])
    assert _span(sketch, (800, 0), (880, 0)) < 0.1 and SILVER not in user.marks()


def check_pointing_at_a_step_lights_up_just_its_part():
    sketch = parts.padded_rectangle(FreeCAD.newDocument(), "Block")
    parts.add(sketch, ("Distance", 1, 2, 3, 2, math.hypot(60, 40)))
    yield from user.show_document(sketch.Document)
    yield from user.diagnose(sketch)
    yield from user.frame(sketch, 30, 20, 120)
    found = user.panel().session.diagnosis.report.dependencies[0]
    card = user.cards("Redundancy")[0]
    user.click(card)
    whole = {tuple(each) for each in user.marks()[SKY]}
    assert found.steps[0].text not in user.texts(card)
    user.button("Why", card).click()
    rows = [row for row in user.visible(QtGui.QFrame, card) if row.objectName() == "RigidityStep"]
    assert [user.texts(row)[1] for row in rows] == [step.text for step in found.steps]
    parts_lit = set()
    for row, step in zip(rows, found.steps, strict=True):
        user.hover(row)
        numbers = {n for tag in user.tags() for n in tag.split(", ") if n.isdigit()}
        assert numbers == set(map(str, step.constraints))
        parts_lit.add(frozenset(map(tuple, user.marks()[SKY])))
    assert len(parts_lit) > 1
    QtGui.QApplication.sendEvent(rows[-1], user.QtCore.QEvent(user.QtCore.QEvent.Leave))
    assert {tuple(each) for each in user.marks()[SKY]} == whole


def check_a_singular_sketch_is_fragile_unless_sketcher_rejects_it():
    document = yield from user.open_document()
    yield from user.diagnose(document.ClampArm)
    yield from user.until(lambda: "Sketcher rejects (16)" in user.header("sketcher"))
    assert user.header("headline") == "1 singularity" and user.cards("Singularity")
    yield from user.diagnose(document.BasePlate)
    assert not user.header("sketcher")
    FreeCADGui.ActiveDocument.resetEdit()

    # Two bars that are stretched all but straight.
    bars = [("Distance", 0, 30.0), ("Distance", 1, 20.0), ("Coincident", 0, 2, 1, 1)]
    ends = [("Coincident", 0, 1, -1, 1), ("DistanceX", 1, 2, 40.0), ("DistanceY", 1, 2, 30.0)]
    lines = (0, 0, 24 - 3e-6, 18 + 4e-6), (24 - 3e-6, 18 + 4e-6, 40, 30)
    sketch = yield from user.new_sketch(*lines, constraints=bars + ends)
    yield from user.diagnose(sketch)
    assert (user.header("headline"), user.header("summary")) == (
        "Fully constrained",
        "It is fragile in one place.",
    )
    assert user.cards("Fragile") and user.marks()
    yield from user.open_tab("What’s wrong")
    assert not user.button("Apply") and not user.marks()
    user.button("All sketches").click()
    yield from user.headline_becomes("No faults")
    assert user.shows("1 sketch works, but is fragile")


def check_a_count_that_differs_from_sketchers_is_explained_in_a_real_file():
    """FreeCAD 1.1 finds this redundancy, and the versions before it do not."""
    file = "corpus/tomaszbabiuk+3d-printing/din_rail_mount_for_wemos_tripler.FCStd"
    document = yield from user.open_document(f"{user.ARGUMENTS['shared']}/{file}")
    yield from user.diagnose(document.Sketch001)
    yield from user.until(user.is_at_rest)
    assert user.shows("1 degree of freedom is left")
    if FreeCAD.Version()[:2] == ["1", "1"]:
        assert document.Sketch001.DoF == 1 and not user.header("sketcher")
    else:
        assert "is 0, not 1: it overlooks a redundancy" in user.header("sketcher")
    # Leaving the sketch would recompute the whole model.
    document.RecomputesFrozen = True


def check_freedom_is_grouped_by_piece_and_pieces_wait_to_be_looked_at():
    rectangle = [(0, 0, 60, 0), (60, 0, 60, 40), (60, 40, 0, 40), (0, 40, 0, 0)]
    corners = [(100 + 3 * n, n * n % 7) for n in range(31)]
    loose = [(*corners[n], *corners[n + 1]) for n in range(30)]
    unplaced = [each for each in parts.RECTANGLE if -1 not in each]
    sketch = yield from user.new_sketch(*rectangle, *loose, constraints=unplaced)
    yield from user.diagnose(sketch)
    assert user.header("headline") == "122 degrees of freedom" and not user.header("sketcher")
    (slider,) = user.cards("rectangle")
    assert len([card for card in user.cards() if card.is_choosable]) == 2
    assert not user.button("Show more") and len(user.marks()[user.YELLOW]) < 200
    assert not user.panel().session.diagnosis.report.pieces
    user.click(slider)
    assert max(x for x, _ in user.marks()[user.YELLOW]) < 100
    yield from user.open_tab("Pieces")
    assert user.shows("Nothing holds 30 pieces")
    user.click(user.cards("rectangle")[0])
    assert {(60, 40), (0, 0)} <= set(map(tuple, user.marks()[SKY]))
