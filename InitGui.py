"""FreeCAD's GUI runs this at start. Its names are invisible to its own functions, so it has none."""

from freecad_rigidity.workbench.registration import register

register()
