"""How far can each dimension change before the sketch locks, collapses, crosses itself or flips?

A circle of radius 2 can grow without end, and shrink until it vanishes:

>>> from freecad_rigidity.core.dependence.analysis import analyse
>>> from freecad_rigidity.core.diagnosis.words.wording import Wording
>>> from freecad_rigidity.core.sketch.geometry import Circle
>>> from freecad_rigidity.core.sketch.model import Constraint, Kind, Ref, Sketch
>>> from freecad_rigidity.core.sketch.system import System
>>> radius = Constraint(Kind.Radius, Ref(0), value=2.0)
>>> sketch = Sketch("Sketch", "Sketch", (Circle((0, 0), 2.0),), (radius,))
>>> (found,) = safe_ranges(Wording(sketch), analyse(System(sketch)))
>>> found.low, found.low_condition, found.high
(0.0, 'collapse', None)

``moved_part`` cuts out what a change moves, ``limits`` follows that to an event and names it,
``contacts`` watches the profile on the way, and ``reporting`` adds the flips and the sentences.
"""

from .coupled import CoupledLimits
from .limits import Limit, solvable_intervals
from .reporting import SafeEdits, safe_edits, safe_ranges

__all__ = [
    "CoupledLimits",
    "Limit",
    "SafeEdits",
    "safe_edits",
    "safe_ranges",
    "solvable_intervals",
]
