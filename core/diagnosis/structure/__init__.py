"""A sketch's pieces, and the counting games that prove dependence for any dimensions.

>>> from freecad_rigidity import diagnose
>>> from freecad_rigidity.core.sketch.geometry import Circle
>>> from freecad_rigidity.core.sketch.model import CENTRE, Constraint, Kind, Ref, Sketch
>>> washer = Circle((0, 0), 9.0), Circle((0, 0), 4.0)
>>> concentric = Constraint(Kind.Coincident, Ref(0, CENTRE), Ref(1, CENTRE))
>>> for piece in diagnose(Sketch("Sketch", "Sketch", washer, (concentric,)), pieces=True).pieces:
...     print(piece.text)
Nothing holds the circle.
The hole is held to the circle by Coincident (1). It can still change size.

``diagnose`` calls ``describe_pieces``. ``shapes`` names what a designer sees, ``decomposition``
splits that into pieces, and ``locking`` finds what holds each. ``games`` proves dependencies by
counting, and ``view`` gives its graphs for drawing.
"""

from .games import Games, play
from .pieces import describe_pieces
from .view import EdgeGroup, GraphView, ViewEdge, ViewVertex, graph_views

__all__ = [
    "EdgeGroup",
    "Games",
    "GraphView",
    "ViewEdge",
    "ViewVertex",
    "describe_pieces",
    "graph_views",
    "play",
]
