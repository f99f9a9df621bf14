"""FreeCAD's GUI runs this at start. Functions defined here could not see its names."""

from freecad_rigidity.workbench.startup.registration import register

register()
