"""Runs inside FreeCAD: what its own solver makes of a sketch, and how far the geometry went."""

import math

from freecad_rigidity.core.sketch.outline import outline

_LISTS = "Redundant", "PartiallyRedundant", "Conflicting", "Malformed"


def drift(before, after):
    pairs = zip(before.geometry, after.geometry, strict=True)
    outlines = ((outline(a), outline(b)) for a, b in pairs)
    return max((math.dist(a[end], b[end]) for a, b in outlines if a for end in (0, -1)), default=0)


def verdict(sketch):
    """FreeCAD 0.20 has only the solver's code, so its freedom is None."""
    code = sketch.solve()
    flagged = [n for name in _LISTS for n in getattr(sketch, f"{name}Constraints", ())]
    return {"is_clean": code == 0 and not flagged, "freecad_dof": getattr(sketch, "DoF", None)}
