"""Explore, with the real mouse."""

import math

import devices
import FreeCAD
import FreeCADGui
import Part
import Sketcher
import user


def _explore(sketch):
    user.select(sketch)
    FreeCADGui.activateWorkbench("RigidityWorkbench")
    yield from user.trigger("Rigidity_Explore")
    yield from user.until(lambda: user.button("Accept"))
    yield from user.frame(sketch, 30, 22, 110)


def _gap(sketch, constraint):
    point = sketch.getPoint(constraint.First, constraint.FirstPos)
    if constraint.Type == "Coincident":
        return point.distanceToPoint(sketch.getPoint(constraint.Second, constraint.SecondPos))
    start, end = (sketch.getPoint(constraint.Second, pos) for pos in (1, 2))
    return point.distanceToLine(start, end - start)


def _draw_pappus(sketch):
    """Nine points and nine lines. Each line runs between two of its points, through the third."""
    corners = (2, 4), (26, 2), (62, -1), (4, 32), (34, 38), (59, 43)
    at = dict(zip("ABCabc", (FreeCAD.Vector(*each) for each in corners), strict=True))
    for name, (p, q, r, s) in {"X": "AbaB", "Y": "AcaC", "Z": "BcbC"}.items():
        (hit,) = Part.Line(at[p], at[q]).intersect(Part.Line(at[r], at[s]))
        at[name] = FreeCAD.Vector(hit.X, hit.Y)
    lines = "ABC", "abc", "AXb", "aXB", "AYc", "aYC", "BZc", "bZC", "XYZ"
    segments = [Part.LineSegment(at[start], at[end]) for start, _, end in lines]
    sketch.Geometry = [*map(Part.Point, at.values()), *segments]
    geo = {name: index for index, name in enumerate(at)}
    sketch.Constraints = [
        constraint
        for line, (start, middle, end) in enumerate(lines, len(at))
        for constraint in (
            Sketcher.Constraint("Coincident", geo[start], 1, line, 1),
            Sketcher.Constraint("PointOnObject", geo[middle], 1, line),
            Sketcher.Constraint("Coincident", geo[end], 1, line, 2),
        )
    ]


def check_dragging_pappus_keeps_every_incidence():
    sketch = yield from user.new_sketch()
    document = sketch.Document
    _draw_pappus(sketch)
    assert max(_gap(sketch, each) for each in sketch.Constraints) < 1e-9
    yield from user.edit(sketch)
    yield from _explore(sketch)
    steps, start = document.UndoCount, sketch.getPoint(0, 1)
    goal = start + FreeCAD.Vector(-5, -6)
    ends = [user.pixel(sketch, each.x, each.y) for each in (start, goal)]
    yield from devices.press_and_drag(*ends)
    yield from devices.button(False)
    assert sketch.getPoint(0, 1) == start and not user.selection()

    user.button("Accept").click()
    yield from user.idle()
    assert (sketch.getPoint(0, 1) - goal).Length < 0.1 * (start - goal).Length
    assert max(_gap(sketch, each) for each in sketch.Constraints) < 1e-7
    assert document.UndoCount == steps + 1
    FreeCADGui.runCommand("Std_Undo")
    assert sketch.getPoint(0, 1) == start


def check_a_point_is_forced_onto_a_line():
    sketch = yield from user.new_sketch((0, 5, 60, 15), (20, 40, 30, 16), (5, 30, 9, 45))
    sketch.toggleConstruction(2)
    sketch.Document.recompute()
    yield from _explore(sketch)
    user.button("Put a point on a line").click()
    yield from devices.click(user.pixel(sketch, 30, 16))
    yield from devices.click(user.pixel(sketch, 48, 13))
    yield from user.until(user.button("Accept").isEnabled)
    user.button("Accept").click()
    yield from user.idle()
    (added,) = sketch.Constraints
    assert (added.Type, added.First, added.Second) == ("PointOnObject", 1, 0)
    assert _gap(sketch, added) < 1e-7 and sketch.getConstruction(2)
    assert sketch.Document.UndoCount == 1 and "The sketch moved" in user.header("outcome")
    user.button("Undo").click()
    assert not sketch.Constraints
    assert math.isclose(min(each.Length for each in sketch.Shape.Edges), 26)


def check_a_dimensioned_line_follows_the_mouse():
    sketch = yield from user.new_sketch((5, 5, 35, 45), constraints=[("Distance", 0, 50.0)])
    yield from _explore(sketch)
    yield from devices.press_and_drag(user.pixel(sketch, 35, 45), user.pixel(sketch, 45, 50))
    yield from devices.button(False)
    user.button("Accept").click()
    yield from user.idle()
    assert (sketch.getPoint(0, 2) - FreeCAD.Vector(45, 50)).Length < 1
    assert math.isclose(sketch.Geometry[0].length(), 50)


def check_explore_says_that_a_vertex_is_held():
    sketch = yield from user.new_sketch((5, 5, 35, 45), constraints=[("Block", 0)])
    yield from user.edit(sketch)
    yield from _explore(sketch)
    assert user.shows("Nothing in this sketch can be dragged")
    yield from devices.press_and_drag(user.pixel(sketch, 35, 45), user.pixel(sketch, 45, 50))
    yield from devices.button(False)
    assert user.shows("Vertex2 is held in place") and not user.button("Accept").isEnabled()
    yield from devices.keys("Escape")
    yield from user.until(lambda: not user.button("Accept"))
    # The mouse is Sketcher's again.
    yield from devices.click(user.pixel(sketch, 11, 13))
    yield from user.until(lambda: user.selection() == ["Edge1"])


def check_the_navigation_cube_works_during_explore():
    sketch = yield from user.new_sketch((5, 5, 35, 45))
    yield from _explore(sketch)
    before = user.view().getCameraOrientation()
    # The arrow to the right of the cube, in the top right corner.
    width, ratio = user.viewport().width(), user.viewport().devicePixelRatioF()
    yield from devices.click(user.QtCore.QPoint(width - round(16 / ratio), round(72 / ratio)))
    yield from user.until(lambda: not user.view().getCameraOrientation().isSame(before, 1e-3))
    assert user.button("Accept")
