"""What is amiss with single constraints and elements, and the copy that can be diagnosed anyway.

>>> from freecad_rigidity.core.diagnosis.words.wording import Wording
>>> from freecad_rigidity.core.sketch.geometry import Circle
>>> from freecad_rigidity.core.sketch.model import Constraint, Kind, Ref, Sketch
>>> radius = Constraint(Kind.Radius, Ref(0), value=-2)
>>> prepared = prepare(Wording(Sketch("Sketch", "Sketch", (Circle((0, 0), 3),), (radius,))))
>>> [(culprit.cause, culprit.constraints) for culprit in prepared.culprits]
[('negative', (1,))]
>>> prepared.system.sketch.constraints[0].value  # the copy has the radius that is drawn
3.0
"""

from .culprit_repairs import CulpritRepairs
from .culprits import Culprit, closed_arcs, unusable_geometry
from .preparing import Prepared, ellipses_without_foci, prepare
from .remarks import remarks, unsolved_drawing

__all__ = [
    "Culprit",
    "CulpritRepairs",
    "Prepared",
    "closed_arcs",
    "ellipses_without_foci",
    "prepare",
    "remarks",
    "unsolved_drawing",
    "unusable_geometry",
]
