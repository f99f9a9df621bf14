"""What is amiss with single constraints and elements, and the copy that can be diagnosed anyway."""

from .culprit_repairs import CulpritRepairs
from .culprits import Culprit, closed_arcs
from .preparing import Prepared, prepare
from .remarks import remarks, unsolved_drawing
from .unusable import unusable_geometry

__all__ = [
    "Culprit",
    "CulpritRepairs",
    "Prepared",
    "closed_arcs",
    "prepare",
    "remarks",
    "unsolved_drawing",
    "unusable_geometry",
]
