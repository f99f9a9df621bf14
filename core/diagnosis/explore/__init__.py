"""What happens if a vertex or edge is dragged, while all constraints hold?

The end of a line of length 5 that starts at the origin comes as near the cursor as it can:

>>> from freecad_rigidity.core.diagnosis.words.wording import Wording
>>> from freecad_rigidity.core.sketch.geometry import Line
>>> from freecad_rigidity.core.sketch.model import END, START, Constraint, Kind, Ref, Sketch
>>> at_origin = Constraint(Kind.Coincident, Ref(0, START), Ref(-1, START))
>>> length = Constraint(Kind.Distance, Ref(0), value=5.0)
>>> sketch = Sketch("Sketch", "Sketch", (Line((0, 0), (5, 0)),), (at_origin, length))
>>> moved = Drag(Wording(sketch), Ref(0, END)).to((3.3, 4.4))
>>> [round(each, 2) for each in moved.geometry[0].end]
[3.0, 4.0]
"""

from .dragging import Drag
from .incidence_moves import Forced, Refusal, force
from .pulling import draggable

__all__ = ["Drag", "Forced", "Refusal", "draggable", "force"]
