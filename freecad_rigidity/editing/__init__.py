"""Apply a repair to a live sketch or assembly. This needs FreeCAD, but neither its GUI nor Qt.

>>> import FreeCAD, Part, Sketcher
>>> from freecad_rigidity import diagnose, read
>>> sketch = FreeCAD.newDocument().addObject("Sketcher::SketchObject", "Sketch")
>>> line = sketch.addGeometry(Part.LineSegment(FreeCAD.Vector(0, 0), FreeCAD.Vector(30, 0)))
>>> sketch.addConstraint([Sketcher.Constraint("Horizontal", line) for _ in range(2)])
(0, 1)
>>> outcome = apply_repair(sketch, diagnose(read(sketch)[0]).repair, recompute=True)
>>> sketch.ConstraintCount
1
>>> print(outcome_text(outcome))
Applied. Nothing moved in the sketch.
No solid is built on it.

``repairs`` combines three steps, none of which calls another:

1. ``sketches`` and ``assemblies`` check a repair against the document, and make its edits.
2. ``transaction`` makes one undo step of them, which an exception takes back.
3. ``recomputing`` lets FreeCAD solve and recompute, and compares the result with the state before.
"""

from .comparing import displacements
from .objects import dependents, shape_of
from .outcome import AssemblyOutcome, Outcome
from .recomputing import Announce
from .repairs import add_reference, apply_current_repair, apply_move, apply_repair, apply_repairs
from .sketches import before_deleting, before_moving, changed_constraints, profile_repairs
from .transaction import error_text
from .words import outcome_text

__all__ = [
    "Announce",
    "AssemblyOutcome",
    "Outcome",
    "add_reference",
    "apply_current_repair",
    "apply_move",
    "apply_repair",
    "apply_repairs",
    "before_deleting",
    "before_moving",
    "changed_constraints",
    "dependents",
    "displacements",
    "error_text",
    "outcome_text",
    "profile_repairs",
    "shape_of",
]
