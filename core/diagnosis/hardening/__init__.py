"""Which signed constraints would keep the sketch from flipping, and which repairs last?

A Distance allows a line to run either way, and a DistanceX does not. Here a step of 5 lies between
a short line and a fixed end, and a jump of the first length would turn it round:

>>> from freecad_rigidity import diagnose
>>> from freecad_rigidity.core.sketch.geometry import Line
>>> from freecad_rigidity.core.sketch.model import END, ORIGIN, START, Constraint, Kind, Ref, Sketch
>>> lines = Line((0, 0), (20, 0)), Line((20, 0), (25, 0))
>>> sketch = Sketch("Sketch", "Sketch", lines, (
...     Constraint(Kind.Coincident, Ref(0, START), ORIGIN),
...     Constraint(Kind.Coincident, Ref(0, END), Ref(1, START)),
...     Constraint(Kind.Horizontal, Ref(0)), Constraint(Kind.Horizontal, Ref(1)),
...     Constraint(Kind.Distance, Ref(0), value=20), Constraint(Kind.Distance, Ref(1), value=5),
... ))
>>> diagnose(sketch, ranges=True).hardening.text
'Replace Distance (5, 6) by DistanceX'
"""

from .ranking import rank_by_ranges
from .search import harden

__all__ = ["harden", "rank_by_ranges"]
