"""How far the elements of a sketch have moved."""

import math

from ..core.diagnosis import Geometry, Sketch
from ..pictures.subjects import sound_outline

#: FreeCAD's solver leaves geometry that is in place within this of where it was.
_STILL_MM = 1e-5


def displacements(before: Sketch, after: Sketch) -> list[float]:
    """For each element, in millimetres."""
    return list(map(_displacement, before.geometry, after.geometry))


def _displacement(old: Geometry, new: Geometry) -> float:
    if old == new:
        return 0.0
    path, moved_path = sound_outline(old), sound_outline(new)
    if len(path) != len(moved_path):
        # An arc's outline gains points as it grows, and then only the ends correspond.
        path = path[:1] + path[-1:]
        moved_path = moved_path[:1] + moved_path[-1:]
    distance = max(map(math.dist, path, moved_path), default=0.0)
    return distance if distance > _STILL_MM else 0.0
