"""Why Pad fails: the faults of a profile in the panel, their rings, and their repairs."""

import math

import FreeCAD
import FreeCADGui
import Part
import parts
import Sketcher
import user

_CORNERS = [(0, 0), (60, 0), (60, 40), (0, 40)]


def _line(start, end):
    return Part.LineSegment(FreeCAD.Vector(*start), FreeCAD.Vector(*end))


def _sides(corners, short=0.0):
    """Each stops ``short`` of the next."""
    lines = [_line(*ends) for ends in zip(corners, corners[1:] + corners[:1], strict=True)]
    for line in lines:
        line.setParameterRange(0, line.length() - short)
    return lines


def _block(geometry=None, constraints=()):
    """A block that has padded once, and is then redrawn."""
    document = FreeCAD.newDocument()
    sketch = parts.padded_rectangle(document, "Block")
    if geometry:
        sketch.deleteAllGeometry()
        sketch.addGeometry(geometry)
        sketch.addConstraint([Sketcher.Constraint(*each) for each in constraints])
    document.recompute()
    yield from user.show_document(document)
    return sketch, document.BlockPad


def _with_gap():
    """Fully constrained, and open by 0.01 mm at the origin."""
    geometry = _sides(_CORNERS)
    geometry[3] = _line((0, 40), (0, 0.01))
    rows = [each for each in parts.RECTANGLE if each != ("Coincident", 3, 2, 0, 1)]
    rows += [("DistanceY", 3, 2, 0.01), ("Distance", 2, 60.0)]
    return (yield from _block(geometry, rows))


def _press(words):
    yield from user.idle()
    user.button(words).click()
    yield from user.idle()


def _ring_width(sketch, x, y):
    """How far from a place, in pixels and aslant of any edge, the ring's colour is seen."""
    picture, centre = user.screenshot().toImage(), user.pixel(sketch, x, y)
    places = ((step, centre + user.QtCore.QPoint(-step, step)) for step in range(4, 40))
    colours = ((step, picture.pixelColor(user.on_screen(at)).name()) for step, at in places)
    return max((step for step, colour in colours if colour == user.PURPLE), default=0)


def check_a_gap_is_ringed_at_any_zoom_and_its_card_zooms_to_it():
    sketch, _ = yield from _with_gap()
    yield from user.diagnose_selected(sketch)
    assert user.header("headline") == "1 gap" and "“BlockPad” fails." in user.header("summary")
    for height in (0.05, 5000):
        yield from user.frame(sketch, 0, 0.005, height)
        yield from user.until(lambda: 8 < _ring_width(sketch, 0, 0.005) < 30)
    user.click(user.cards("Gap")[0])
    camera = user.view().getCameraNode()
    assert camera.height.getValue() < 20
    assert math.dist(camera.position.getValue().getValue()[:2], (0, 0)) < 10


def _mend_and_undo(sketch, pad, diagnose, title, button="Apply", *, asks=False):
    yield from diagnose(sketch)
    headline, steps = user.header("headline"), sketch.Document.UndoCount
    assert user.cards(title), user.texts()
    user.hover(user.button(button).parent())
    yield from user.until(user.marks)
    yield from _press(button)
    if asks:
        assert "“Block”" in (yield from user.answer())
    outcome = user.header("outcome").replace("\N{NO-BREAK SPACE}", " ")
    assert pad.isValid() and pad.Shape.isValid() and not user.cards(title), user.texts()
    assert sketch.Document.UndoCount == steps + 1
    yield from _press("Undo")
    yield from user.headline_becomes(headline)
    return outcome


def check_closing_a_gap_makes_the_pad_work_again():
    sketch, pad = yield from _with_gap()
    outcome = yield from _mend_and_undo(sketch, pad, user.diagnose_selected, "Gap")
    assert "moved by up to 10 µm" in outcome and "“BlockPad” works again" in outcome


def check_a_duplicate_is_deleted_while_it_is_selected_in_edit_mode():
    sketch, pad = yield from _block([*_sides(_CORNERS), _line(*_CORNERS[:2])], parts.RECTANGLE)

    def diagnose_and_select(sketch):
        yield from user.diagnose(sketch)
        user.select(sketch, "Edge5")
        yield from user.idle()

    outcome = yield from _mend_and_undo(sketch, pad, diagnose_and_select, "Duplicate")
    assert "Nothing moved" in outcome and "“BlockPad” works again" in outcome
    assert sketch.GeometryCount == 5


def check_a_circle_under_a_tab_is_trimmed_in_edit_mode():
    tab = _sides([(8, -6), (20, -6), (20, 6), (8, 6)])[:3]
    circle = Part.Circle(FreeCAD.Vector(), FreeCAD.Vector(0, 0, 1), 10)
    rows = [("Coincident", 0, 2, 1, 1), ("Coincident", 1, 2, 2, 1)]
    rows += [("PointOnObject", 0, 1, 3), ("PointOnObject", 2, 2, 3)]
    sketch, pad = yield from _block([*tab, circle], rows)
    yield from user.diagnose(sketch)
    user.hover(user.button("Apply").parent())
    assert min(x for x, _ in user.marks()[user.PURPLE]) == 8
    assert min(x for x, _ in user.marks()[user.SKY]) < -9.9
    outcome = yield from _mend_and_undo(sketch, pad, user.diagnose, "Branch", asks=True)
    assert "Nothing moved" in outcome and isinstance(sketch.Geometry[3], Part.Circle)


def check_so_is_a_spline_whose_poles_are_shown():
    spline = Part.BSplineCurve()
    poles = (56, 14), (68, 14), (68, 26), (56, 26), (50, 20)
    spline.buildFromPoles([FreeCAD.Vector(*at) for at in poles], True)
    sketch, pad = yield from _block([*_sides(_CORNERS), spline], parts.RECTANGLE[:4])
    sketch.exposeInternalGeometry(4)
    count = sketch.GeometryCount
    yield from user.diagnose(sketch)
    assert user.shows("Trim")
    yield from _mend_and_undo(sketch, pad, user.diagnose, "Crossing", asks=True)
    assert sketch.GeometryCount == count


def check_one_button_closes_every_gap_of_an_imported_outline():
    turns = [math.tau * step / 30 for step in range(30)]
    sketch, pad = yield from _block(
        _sides([(50 * math.cos(t), 50 * math.sin(t)) for t in turns], 0.02)
    )
    yield from user.diagnose_selected(sketch)
    assert user.header("headline") == "30 gaps" and len(user.cards()) < 8
    outcome = yield from _mend_and_undo(
        sketch, pad, user.diagnose_selected, "Gap", "Close all", asks=True
    )
    assert "moved by up to 20 µm" in outcome


def check_a_repair_of_geometry_is_refused_once_the_sketch_has_changed():
    sketch, _ = yield from _block([*_sides(_CORNERS), _line(*_CORNERS[:2])], parts.RECTANGLE)
    yield from user.diagnose_selected(sketch)
    apply = user.button("Apply")
    sketch.delGeometry(4)
    sketch.addGeometry(Part.Circle(FreeCAD.Vector(30, 20), FreeCAD.Vector(0, 0, 1), 5))
    apply.click()
    yield from user.until(lambda: user.shows("nothing was applied"))
    assert sketch.GeometryCount == 5


def check_an_open_sketch_is_no_fault_until_a_feature_needs_it_closed():
    sketch = yield from user.new_sketch((0, 0, 9, 0), (9, 0, 9, 9), (9, 9, 0, 0.1))
    yield from user.diagnose_selected(sketch)
    yield from user.open_tab("What’s wrong")
    assert "freedom" in user.header("headline") and user.shows("pad") and not user.marks()
    extrusion = sketch.Document.addObject("Part::Extrusion", "Wall")
    extrusion.Base, extrusion.LengthFwd, extrusion.Solid = sketch, 5, False
    yield from user.until(lambda: not user.shows("pad"))
    extrusion.Solid = True
    yield from user.until(lambda: "1 gap" in user.header("headline"))
    sketch.Document.recompute()
    yield from user.until(lambda: "“Wall” fails." in user.header("summary"))


def check_a_failure_that_the_profile_does_not_explain_is_not_blamed_on_it():
    sketch, pad = yield from _block()
    pad.Type = "UpToFace"
    sketch.Document.recompute()
    yield from user.diagnose_selected(sketch)
    assert user.header("headline") == "Fully constrained"
    assert "“BlockPad” failed" in user.header("summary") and user.shows("No cause was found")


def check_the_document_lists_a_failed_feature_beside_its_cause():
    sketch, _ = yield from _with_gap()
    parts.padded_rectangle(sketch.Document, "Another")
    FreeCADGui.activateWorkbench("RigidityWorkbench")
    FreeCADGui.Selection.clearSelection()
    yield from user.trigger("Rigidity_DiagnoseDocument")
    yield from user.headline_becomes("1 sketch needs attention")
    first = " ".join(user.texts(user.cards("1 gap")[0]))
    assert all(words in first for words in ("BlockSketch", "“BlockPad” fails", "Vertex8")), first
