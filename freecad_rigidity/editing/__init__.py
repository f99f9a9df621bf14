"""Apply a repair to a live sketch or assembly. This needs FreeCAD, but neither its GUI nor Qt.

>>> import FreeCAD, Part, Sketcher
>>> from freecad_rigidity import diagnose, read
>>> from freecad_rigidity.editing import apply_repair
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
3. ``recomputing`` lets FreeCAD solve and recompute, and ``states`` compares the result with before.

The edits, the outcome and its words are plain data, and need no FreeCAD. The rest loads when it is
first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .edits import AddReference, ApplyRepair, Edit, MoveSketch, SetValue, Solve
from .objects import dependents, shape_of
from .outcome import AssemblyOutcome, Effect, Outcome
from .transaction import error_text
from .words import breakage_text, outcome_text

if TYPE_CHECKING:
    from .comparing import displacements
    from .recomputing import Announce
    from .repairs import apply_edits, apply_repair
    from .sketches import before_deleting, before_moving, profile_repairs

__all__ = [
    "AddReference",
    "Announce",
    "ApplyRepair",
    "AssemblyOutcome",
    "Edit",
    "Effect",
    "MoveSketch",
    "Outcome",
    "SetValue",
    "Solve",
    "apply_edits",
    "apply_repair",
    "before_deleting",
    "before_moving",
    "breakage_text",
    "dependents",
    "displacements",
    "error_text",
    "outcome_text",
    "profile_repairs",
    "shape_of",
]


def __getattr__(name: str) -> object:
    if name in __all__:
        for home in (".comparing", ".sketches", ".recomputing", ".repairs"):
            if hasattr(module := import_module(home, __name__), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
