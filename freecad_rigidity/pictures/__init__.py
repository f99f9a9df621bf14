"""Sketches, assemblies and their graphs as SVG or GraphML. Private, and free of Qt and FreeCAD.

>>> from freecad_rigidity import diagnose, read
>>> from freecad_rigidity.findings import list_findings
>>> from freecad_rigidity.pictures import LIGHT
>>> from freecad_rigidity.pictures.sketch import sketch_picture
>>> [arm] = (each for each in read("examples/toggle_clamp.FCStd") if each.name == "ClampArm")
>>> marks = [each.mark for each in list_findings(diagnose(arm)) if each.mark]
>>> picture = sketch_picture(arm, marks, len(marks), LIGHT)
>>> picture.startswith("<svg"), picture.count('class="mark m0"')  # Its strokes, and its labels.
(True, 2)

The SVG keeps to the Tiny profile, which is all that Qt draws.
"""

from .graph import graph_svg
from .graphml import graph_graphml
from .theme import DARK, LIGHT, Theme

__all__ = ["DARK", "LIGHT", "Theme", "graph_graphml", "graph_svg"]
