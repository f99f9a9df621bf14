"""Rough guesses at how long FreeCAD's own work takes, during which it does not respond."""

from typing import Any

from .documents import is_sketch
from .recomputing import shape_of

#: Its solver factorises a matrix of equations by unknowns, in part as a dense one.
_SECONDS_PER_OPERATION = 1.2e-9
#: Where constraints depend on each other, it solves again and again to tell which.
_SECONDS_PER_SUSPECT = 0.004
#: The slower features of real documents take this long. Most take a fifth of it.
_SECONDS_PER_FACE = 0.006


def solving_seconds(sketch_object: Any, added: int = 0, *, is_faulty: bool = False) -> float:
    """With ``added`` more constraints."""
    unknowns = sum(3 * getattr(element, "NbPoles", 0) + 4 for element in sketch_object.Geometry)
    equations: int = sketch_object.ConstraintCount + added
    searching = _SECONDS_PER_SUSPECT * equations if is_faulty else 0.0
    return float(_SECONDS_PER_OPERATION * equations**2 * unknowns + searching)


def recomputing_seconds(item: Any) -> float:
    if is_sketch(item):
        return solving_seconds(item, is_faulty=not item.isValid())
    shape = shape_of(item)
    if shape is None or shape.isNull():
        return 0.0
    return float(_SECONDS_PER_FACE * shape.countElement("Face"))
