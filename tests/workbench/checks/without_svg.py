"""Use the panel in a FreeCAD that lacks Qt's SVG plugin, and perhaps PySide's QtSvg too."""

import sys

import FreeCADGui
import PySide
import user
from PySide import QtGui


def _colours(widget):
    picture = widget.grab().toImage()
    places = [(x, y) for x in range(0, picture.width(), 3) for y in range(0, picture.height(), 3)]
    return len({picture.pixel(*at) for at in places})


def main(has_module):
    assert b"svg" not in map(bytes, QtGui.QImageReader.supportedImageFormats())
    if not has_module:
        vars(PySide).pop("QtSvg", None)
        sys.modules["PySide.QtSvg"] = None
    document = yield from user.open_document()
    yield from user.diagnose(document.BasePlate)
    headline = user.header("headline")
    icons = [user.button(tip).icon() for tip in ("Diagnose again", "Preferences")]
    icons += [user.toolbar_action("Rigidity_Diagnose").icon()]
    icons += [FreeCADGui.getIcon("preferences-rigidity")]
    yield from user.open_tab("Graphs")
    yield from user.idle()

    from freecad_rigidity.workbench.widgets.svg_view import SvgView

    (picture,) = user.visible(SvgView)
    return {
        "headline": headline,
        "blank icons": sum(icon.pixmap(16, 16).isNull() for icon in icons),
        "complains": user.shows("QtSvg module, which is missing"),
        "colours": _colours(picture),
    }
