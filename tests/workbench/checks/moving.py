"""Freedom, limits, the construction order, and the graphs."""

from pathlib import Path
from xml.etree import ElementTree

import FreeCAD
import FreeCADGui
import parts
import user
from PySide import QtGui
from user import PURPLE, SKY, YELLOW

CORNER = [("Coincident", 0, 2, 1, 1), ("Perpendicular", 0, 1), ("Distance", 0, 30.0)]


def check_a_motion_is_animated_in_the_overlay_alone():
    document = yield from user.open_document()
    yield from user.diagnose(document.BasePlate)
    before = user.content(document.BasePlate)
    yield from user.open_tab("What moves")
    assert len(user.marks()) == 2, "the slot and the arrows"
    user.click(user.cards("slide")[0])
    first = yield from user.until(lambda: user.marks().get(user.PAPER))
    later = yield from user.until(lambda: (now := user.marks()[user.PAPER]) != first and now)
    assert [y for _, y in later] == [y for _, y in first]
    assert user.content(document.BasePlate) == before


def check_completion_adds_only_what_is_ticked():
    sketch = yield from user.new_sketch((5, 5, 35, 5), (35, 5, 35, 25), constraints=CORNER)
    yield from user.diagnose(sketch)
    assert user.header("headline") == "4 degrees of freedom"
    user.button("Propose").click()
    boxes = yield from user.until(lambda: user.visible(QtGui.QCheckBox))
    assert user.shows("fully constrained")
    boxes[-1].click()
    assert user.shows("left afterwards: 1")
    user.button("Add").click()
    yield from user.headline_becomes("1 degree of freedom")
    assert sketch.getPoint(1, 2).isEqual(FreeCAD.Vector(35, 25), 1e-9)
    FreeCADGui.runCommand("Std_Undo")
    yield from user.headline_becomes("4 degrees of freedom")


def check_pins_tie_a_rigid_group_down():
    rigid = [*CORNER, ("Distance", 1, 20.0)]
    sketch = yield from user.new_sketch((5, 5, 35, 5), (35, 5, 35, 25), constraints=rigid)
    yield from user.diagnose(sketch)
    user.button("Pin").click()
    yield from user.headline_becomes("Fully constrained")
    assert sketch.solve() == 0


def check_two_selected_elements_are_determined_or_free():
    sketch = yield from user.new_sketch((5, 5, 35, 5), (35, 5, 35, 25), constraints=CORNER)
    yield from user.diagnose(sketch)
    user.select(sketch, "Edge1", "Edge2")
    yield from user.until(lambda: user.shows("Already determined"))
    assert user.shows("Perpendicular (2)")
    user.select(sketch, "Vertex1", "Vertex4")
    yield from user.until(lambda: user.shows("Still free"))


def check_special_positions_are_drawn_and_ranges_come_on_request():
    document = yield from user.open_document()
    yield from user.diagnose(document.Linkage)
    assert user.cards("Close to locking") and set(user.marks()) == {YELLOW}
    count = len(user.cards())
    user.button("Work out").click()
    yield from user.until(lambda: len(user.cards()) > count)
    yield from user.frame(document.Linkage, 23, 11, 90)
    user.click(user.cards("“Link”")[-1])
    assert "9" in user.tags() and user.shows("18.45 mm")

    yield from user.diagnose(document.ClampArm)
    yield from user.open_tab("What breaks")
    assert user.cards("In a special position") and PURPLE in user.marks()


def check_a_flip_is_listed():
    sketch = yield from user.new_sketch((0, 0, 10, 0), (10, 0, 15, 0), constraints=parts.CHAIN)
    yield from user.diagnose(sketch)
    user.click(user.cards("may flip")[0])
    yield from user.frame(sketch, 8, 0, 50)
    yield from user.until(lambda: {"5", "6"} <= set(user.tags()))


def check_an_element_shows_what_drives_it_and_what_it_drives():
    document = yield from user.open_document()
    plate = document.BasePlate
    yield from user.diagnose(plate)
    yield from user.open_tab("Order")
    assert len(user.cards()) > 5
    user.select(plate, "Vertex2")
    yield from user.until(lambda: "Vertex2" in user.texts())
    drawn = user.marks()
    assert [0, 0] in drawn[SKY] and drawn[YELLOW] == [[90, 0]] and [90, 50] in drawn[PURPLE]


def check_graphs_are_drawn_and_exported():
    def export(path):
        user.button("Export").click()
        dialog = yield from user.until(lambda: user.visible(QtGui.QFileDialog))
        dialog[0].findChild(QtGui.QLineEdit, "fileNameEdit").setText(str(path))
        dialog[0].accept()
        yield from user.until(lambda: user.shows(str(path)))

    document = yield from user.open_document()
    yield from user.diagnose_selected(document.BasePlate)
    yield from user.open_tab("Graphs")
    picture = next(w for w in user.visible(QtGui.QWidget) if type(w).__name__ == "SvgView")
    first = picture.grab().toImage()
    user.visible(QtGui.QComboBox)[0].setCurrentIndex(1)
    yield from user.idle()
    assert picture.grab().toImage() != first
    assert picture.width() > 0.7 * user.window().width()
    folder = Path(user.ARGUMENTS["folder"])
    for kind in ("svg", "graphml"):
        yield from export(folder / f"graph.{kind}")
        assert ElementTree.parse(folder / f"graph.{kind}").getroot().tag.endswith(kind)
    yield from export(folder / "missing/graph.svg")
    assert user.shows("Could not save")
    picture.window().close()


def check_completion_rounds_on_request_and_blocks_an_import_with_one_tick():
    corners = [(30 + n * n / 7, 10 + 2.0173 * n + n % 2) for n in range(14)]
    path = [(*corners[n], *corners[n + 1]) for n in range(13)]
    sketch = yield from user.new_sketch(
        (0, 0, 20.0412, 0), *path, constraints=[("Coincident", 0, 1, -1, 1)]
    )
    yield from user.diagnose(sketch)
    user.button("Propose").click()
    yield from user.until(lambda: user.shows("Block the imported outline, by 13 of its edges"))
    (rounding,) = [box for box in user.visible(QtGui.QCheckBox) if "Round" in box.text()]
    rounding.click()
    yield from user.until(lambda: user.shows("rounded from 20.04"))
    user.button("Add").click()
    yield from user.until(lambda: sketch.FullyConstrained)
    assert sketch.getPoint(0, 2).isEqual(FreeCAD.Vector(20, 0), 1e-9)
