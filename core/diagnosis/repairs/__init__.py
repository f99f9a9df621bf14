"""How are dependent constraints mended? Ranked repairs, each checked on a copy.

>>> from freecad_rigidity.core.dependence.dependent_sets import dependent_sets
>>> from freecad_rigidity.core.diagnosis.words.wording import Wording
>>> from freecad_rigidity.core.sketch.geometry import Circle
>>> from freecad_rigidity.core.sketch.model import Constraint, Kind, Ref, Sketch
>>> from freecad_rigidity.core.trials import analysed
>>> sizes = Constraint(Kind.Radius, Ref(0), value=2), Constraint(Kind.Diameter, Ref(0), value=4)
>>> sketch = Sketch("Sketch", "Sketch", (Circle((0, 0), 2),), sizes)
>>> analysis = analysed(sketch)
>>> plan_repairs(Wording(sketch), analysis, dependent_sets(analysis)).whole.text
'Make Diameter (2) a reference'

``weakening`` and ``substitutes`` propose steps, and ``selection`` picks the lightest by ``intent``.
``first_order`` checks them on the Jacobian, and ``checking`` on a solved copy. ``alternatives``
ranks them for each set, and ``planning`` joins them for the whole sketch.
"""

from .first_order import rank
from .planning import RepairPlan, implied_by_singularities, plan_repairs
from .steps import listed_constraints

__all__ = [
    "RepairPlan",
    "implied_by_singularities",
    "listed_constraints",
    "plan_repairs",
    "rank",
]
