"""Edit a sketch, solve it again, and judge the result.

An ``Edit`` changes values, constraints and geometry. ``edited`` applies it, and ``try_edit`` also
solves the result. That gives a ``Trial``, which compares the sketch before and after, and whose
``passes`` is the test of acceptance. Here a line's length is swapped for its width:

>>> from freecad_rigidity.core.sketch.geometry import Line
>>> from freecad_rigidity.core.sketch.model import Constraint, Kind, Ref, Sketch
>>> level, length = Constraint(Kind.Horizontal, Ref(0)), Constraint(Kind.Distance, Ref(0), value=5)
>>> sketch = Sketch("Sketch", "Sketch", (Line((0, 0), (5, 0)),), (level, length))
>>> before = analysed(sketch)
>>> width = Constraint(Kind.DistanceX, Ref(0), value=5)
>>> swap = Edit(remove={2}, add=[Added(width, replaces=2)])
>>> try_edit(before, swap).passes(same_freedom=True, same_position=True)
True
>>> try_edit(before, Edit(add=[Added(width)])).passes()  # the width beside the length is redundant
False
>>> longer = try_edit(before, Edit(set_value={2: 7}))
>>> longer.freed, longer.new_conflicts, round(longer.moves, 6)
(0, 0, 1.0)

``as_repair`` turns an edit into the ``Repair`` of a report, and ``repaired`` applies one of those:

>>> repair = as_repair(sketch, swap, "Give the length a sign")
>>> repair.remove, repair.add, repair.replaces
((2,), (('DistanceX', 0, 5.0),), ((2, 0),))
>>> repaired(sketch, repair).constraints == (level, width)
True

A new kind of change is a field of ``Edit`` and of ``Repair``, a step in ``edited``, and a line each
in ``as_repair`` and ``as_edit``.
"""

from .edit import Added, Edit, MovedEnd, RepairError, Trim, combined, edited, is_bound
from .repair import (
    NewConstraint,
    Repair,
    Setting,
    as_edit,
    as_repair,
    changed_constraints,
    reattached,
    repaired,
)
from .trial import (
    SAME_POSITION,
    Trial,
    analysed,
    excerpt,
    movement,
    stresses_in,
    try_edit,
    unmet_constraints,
)

__all__ = [
    "SAME_POSITION",
    "Added",
    "Edit",
    "MovedEnd",
    "NewConstraint",
    "Repair",
    "RepairError",
    "Setting",
    "Trial",
    "Trim",
    "analysed",
    "as_edit",
    "as_repair",
    "changed_constraints",
    "combined",
    "edited",
    "excerpt",
    "is_bound",
    "movement",
    "reattached",
    "repaired",
    "stresses_in",
    "try_edit",
    "unmet_constraints",
]
