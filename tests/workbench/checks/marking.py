"""Whether a designer can read the marks, and find what a sentence names."""

import math

import FreeCAD
import Part
import Sketcher
import user
from PySide import QtCore, QtGui


def _area_of_names():
    """How many pixels on the screen have the colour on which names are written."""
    viewport = user.viewport()
    corners = map(user.on_screen, (viewport.rect().topLeft(), viewport.rect().bottomRight()))
    picture = user.screenshot().copy(QtCore.QRect(*corners)).toImage()
    picture = picture.convertToFormat(QtGui.QImage.Format_RGB888)
    return bytes(picture.constBits()).count(bytes.fromhex("f4f5f7"))


def check_what_a_sentence_names_is_labelled_without_overlap_at_any_zoom():
    document = yield from user.open_document()
    plate = document.BasePlate
    yield from user.diagnose(plate)
    yield from user.frame(plate, 45, 34, 70)
    user.click(user.cards("Parallel (28)")[-1])
    assert set(user.tags()) == {"Edge7", "Edge8", "Edge9", "Edge10"} | {
        str(number) for number in (18, 19, 20, 21, 26, 28)
    }
    middle = (plate.getPoint(7, 1) + plate.getPoint(7, 2)) / 2
    assert math.dist(user.tags()["Edge8"], (middle.x, middle.y)) < 1e-3
    area = yield from user.until(_area_of_names)
    yield from user.frame(plate, 45, 34, 400)
    yield from user.until(lambda: _area_of_names() > 0.97 * area)

    yield from user.diagnose(document.Linkage)
    yield from user.frame(document.Linkage, 23, 11, 90)
    yield from user.until(lambda: {"Vertex2", "Vertex4", "RootPoint"} < set(user.tags()))


def check_a_flaw_leads_to_its_element():
    sketch = yield from user.new_sketch((0, 0, 9, 0))
    user.draw(sketch, (0, 0, 9, 0), (0, 5, 9, 5), constraints=[("Radius", 1, 5.0)])
    yield from user.diagnose_selected(sketch)
    yield from user.frame(sketch, 5, 5, 50)
    user.click(user.cards("Radius (1)")[0])
    assert user.tags()["1"] == [4.5, 5]


def check_the_halo_of_a_small_circle_is_even_and_translucent_over_a_hidden_sketch():
    sketch = yield from user.new_sketch()
    sketch.Geometry = [Part.Circle(FreeCAD.Vector(30, 30), FreeCAD.Vector(0, 0, 1), 3)]
    sketch.Constraints = [Sketcher.Constraint("Radius", 0, 3.0)] * 2
    sketch.Visibility = False
    yield from user.diagnose_selected(sketch)
    yield from user.frame(sketch, 30, 30, 100)
    # The lower half, clear of the tag and of its leader, which ends at 180°.
    turns = [math.radians(degrees) for degrees in range(195, 355, 3)]
    ring = [(30 + 3 * math.cos(turn), 30 + 3 * math.sin(turn)) for turn in turns]

    def greens():
        picture = user.screenshot().toImage()
        places = (user.on_screen(user.pixel(sketch, *at)) for at in ring)
        return [QtGui.QColor(picture.pixel(at)).green() for at in places]

    # The background is darker than the halo before 1.1, and lighter from then on.
    below = user.on_screen(user.pixel(sketch, 30, 23))
    background = QtGui.QColor(user.screenshot().toImage().pixel(below)).green()
    own = QtGui.QColor(user.SKY).green()

    def opacities():
        return [(green - background) / (own - background) for green in greens()]

    yield from user.until(lambda: min(opacities()) > 0.5)
    assert max(opacities()) < 0.9 and max(greens()) - min(greens()) < 5, (background, greens())


def check_a_fault_is_ringed_where_sketcher_s_symbols_crowd_the_view():
    lines = [(0, row, 40, row) for row in range(64)]
    sketch = yield from user.new_sketch(*lines)
    user.draw(sketch, *lines, constraints=[("Horizontal", row) for row in (*range(64), 30)])
    yield from user.diagnose(sketch)
    yield from user.frame(sketch, 20, 30, 100)
    centre = user.on_screen(user.pixel(sketch, 20, 30))

    def opaque_pixels():
        picture = user.screenshot().toImage()
        near = (centre + QtCore.QPoint(x, y) for x in range(-40, 0) for y in range(0, 40))
        return sum(picture.pixelColor(at).name() == user.SKY for at in near)

    yield from user.until(lambda: opaque_pixels() > 40)
