"""The scenes of the documentation's pictures. scripts/take-screenshots runs this."""

import FreeCAD
import FreeCADGui
import parts
import rejecting
import user
from PySide import QtCore, QtGui

_MULTISAMPLING = 3


def main(folder):
    taken = []

    def take(name, is_whole=False):
        # Lets Qt lay out and paint. No condition says when that is over.
        yield 600
        area = user.window().geometry()
        if not is_whole:
            corner = user.dock().mapToGlobal(QtCore.QPoint())
            tasks = user.window().findChild(QtGui.QDockWidget, "Tasks")
            area.setTopLeft(corner)
            area.setRight(tasks.mapToGlobal(QtCore.QPoint()).x() - 1)
            area.setHeight(user.dock().height())
        picture = user.screenshot().copy(area).toImage()
        taken.append(f"{folder}/{name}.png")
        assert picture.convertToFormat(QtGui.QImage.Format_RGB888).save(taken[-1], "PNG", 0)

    def look_at(sketch, x, y, height):
        for other in document.Objects:
            other.Visibility = other is sketch
        yield from user.diagnose(sketch)
        yield from user.frame(sketch, x, y, height)

    document = yield from _set_scene()
    yield from look_at(document.BasePlate, 80, 20, 135)
    yield from user.forecast(user.cards("Redundancy")[-1])
    yield from take("panel", is_whole=True)
    card = user.cards("Redundancy")[1]
    user.click(card)
    user.button("Why", card).click()
    yield from take("finding")
    user.click(card)
    user.button("Why", card).click()
    user.hover(user.button("Mend all"))
    yield from user.forecast()
    yield from take("preview")
    user.button("Mend all").click()
    yield from user.headline_becomes("1 degree of freedom")
    yield from user.open_tab("What moves")
    yield from take("freedom")
    user.button("Propose").click()
    yield from user.idle()
    yield from take("completion")
    user.button("Add").click()
    yield from user.headline_becomes("Fully constrained")

    user.select(document.BasePlate, "Edge3")
    with rejecting.typing("80 mm"):
        FreeCADGui.runCommand("Sketcher_ConstrainDistance")
    yield from user.until(lambda: user.cards("refused"))
    yield from user.forecast()
    yield from take("refused")

    yield from look_at(document.Linkage, 43, 11, 80)
    user.button("Work out").click()
    yield from user.idle()
    yield from take("limits")

    FreeCADGui.ActiveDocument.resetEdit()
    FreeCAD.closeDocument(document.Name)
    yield from _show_a_question()
    yield from take("question")
    FreeCAD.closeDocument(FreeCAD.ActiveDocument.Name)
    yield from _show_the_wiper()
    yield from user.forecast()
    yield from take("assembly")
    FreeCAD.closeDocument(FreeCAD.ActiveDocument.Name)
    # Last, as FreeCAD's notice of the failed Pad would lie over the next picture.
    yield from _show_an_open_profile()
    yield from user.forecast(user.cards("Gap")[-1])
    yield from take("profile")
    return taken


def _show_an_open_profile():
    """A bracket as it might come from a DXF file."""
    corners = [(0, 0), (60, 0), (60, 12), (14, 12), (14, 45), (0, 45)]
    lines = [(*a, *b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
    lines[1], lines[4] = (60, 0, 60, 11.996), (14, 45, 0.002, 45)
    document = FreeCAD.newDocument()
    sketch = parts.padded_rectangle(document, "Bracket")
    sketch.deleteAllGeometry()
    user.draw(sketch, *lines, lines[2])
    sketch.Label, document.BracketPad.Label = "Bracket outline", "Pad"
    document.recompute()
    yield from user.show_document(document)
    user.window().setGeometry(0, 0, 1440, 760)
    document.BracketPad.Visibility = False
    yield from user.diagnose(sketch)
    yield from user.frame(sketch, 52, 22, 85)


def _show_a_question():
    """A block with two widths, of which the user has chosen the new one."""
    document = FreeCAD.newDocument()
    sketch = parts.padded_rectangle(document, "Block")
    parts.add(sketch, ("Distance", 2, 40.0))
    yield from user.show_document(document)
    user.window().setGeometry(0, 0, 1440, 760)
    user.view().viewIsometric()
    yield from user.diagnose_selected(sketch)
    user.view().fitAll()
    camera = user.view().getCameraNode()
    camera.height = 90
    # To the left of where Tasks lies.
    camera.position.setValue(camera.position.getValue() + user.coin.SbVec3f(18, 18, 0))
    user.button("way").click()
    yield from user.idle()
    rows = [each.parent() for each in user.visible(QtGui.QPushButton, user.cards()[0])]
    for row in rows:
        yield from user.forecast(row)
    user.button("Apply…").click()


def _show_the_wiper():
    document = yield from user.open_document(user.EXAMPLE.with_name("wiper.FCStd"))
    user.window().setGeometry(0, 0, 1440, 760)
    yield from user.diagnose_selected(document.Assembly)
    FreeCADGui.activateWorkbench("AssemblyWorkbench")
    # Tasks slides in, and the zoom keeps clear of it.
    yield 1500
    user.click(user.cards("Conflict")[0])


def _set_scene():
    settings = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/View")
    settings.SetInt("AntiAliasing", _MULTISAMPLING)
    settings.SetBool("ShowNaviCube", False)
    user.keep_view_clear()
    document = yield from user.open_document()
    user.window().setGeometry(0, 0, 1440, 860)
    FreeCADGui.activateWorkbench("RigidityWorkbench")
    return document
