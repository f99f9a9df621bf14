"""Which edits would make the sketch jump to a mirror solution?

``likely_flips`` is a quick estimate for every report. ``flipping_jumps`` tries each edit on a
model of Sketcher's solver. Here a short line follows a long one, and only a Distance holds it:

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
>>> [(flip.edited, flip.elements) for flip in diagnose(sketch, ranges=True).flips]
[(5, ('Edge2',))]
"""

from .estimate import likely_flips
from .flip_words import jump_warnings, rounded_threshold
from .jumps import Jump, flipping_jumps
from .pushes import Intervals, Push
from .righting import Righting, right_way_round
from .solver_equations import is_unsigned_angle

__all__ = [
    "Intervals",
    "Jump",
    "Push",
    "Righting",
    "flipping_jumps",
    "is_unsigned_angle",
    "jump_warnings",
    "likely_flips",
    "right_way_round",
    "rounded_threshold",
]
