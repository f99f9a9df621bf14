"""The geometry from which FreeCAD builds a sketch's wires."""

from dataclasses import replace

import numpy as np

from ...sketch.model import Sketch
from ...sketch.system import SketchAnalysis
from .wiring import CONFUSION


def solved_drawing(sketch: Sketch, analysis: SketchAnalysis) -> tuple[Sketch, float]:
    """The sketch solved, or as drawn if it cannot be, and the distance within which ends meet.

    That is FreeCAD's own, unless the constraints hold less exactly than FreeCAD would solve them.
    """
    system, placement = analysis.system, analysis.placement
    least = max(CONFUSION, 10 * system.rounding)
    if placement.released or system.sketch.geometry is not sketch.geometry:
        return sketch, least
    tolerance = max(least, 10 * float(np.abs(placement.here.errors).max(initial=0.0)))
    if placement.position is system.drawn:
        return sketch, tolerance
    variables, position = system.variables, placement.position.tolist()
    refs = (variables.refs[slot] for slot in np.flatnonzero(placement.position != system.drawn))
    geometry = list(sketch.geometry)
    for geo in {ref.geo for ref in refs if ref and ref.geo >= 0}:
        geometry[geo] = variables.element_at(geo, position)
    return replace(sketch, geometry=tuple(geometry)), tolerance
