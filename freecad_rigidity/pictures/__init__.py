"""Pictures of sketches and their graphs, as text. Private, and free of Qt, FreeCAD and networkx.

The SVG keeps to the Tiny profile, which is all that Qt draws.
"""

from .graph import graph_svg
from .graphml import graph_graphml
from .theme import DARK, LIGHT, Theme

__all__ = ["DARK", "LIGHT", "Theme", "graph_graphml", "graph_svg"]
