"""The closed wires of a sketch's own edges, and how they lie to each other."""

from dataclasses import replace

import numpy as np

from ...numerics.tolerances import STILL
from ...sketch.system import SketchAnalysis
from .defects import find_defects
from .wiring import Wiring


class Loops:
    """At the position that was diagnosed. A loop goes by the geometry id of one of its edges."""

    def __init__(self, analysis: SketchAnalysis) -> None:
        system = analysis.system
        sketch = replace(system.variables.sketch_at(analysis.position), defining=())
        self._wiring = Wiring(sketch, STILL * system.size)
        members = ((geo, loop) for loop, edges in self._wiring.loops.items() for geo in edges)
        #: The loop of each edge that is in one.
        self.of = dict(sorted(members))
        self._crossing = {
            frozenset(map(self.of.get, defect.edges))
            for defect in find_defects(self._wiring)
            if defect.cause == "crossing"
        }

    def cross(self, loop: int, other: int) -> bool:
        """Whether two loops, or two edges of one, cross already."""
        return frozenset((loop, other)) in self._crossing

    def encloses(self, loop: int, other: int) -> bool:
        """For loops that do not cross: by how often a ray from the other one meets the first."""
        wiring = self._wiring
        point = wiring.curves[other].at(0.37)
        crossings = 0
        for geo in wiring.loops[loop]:
            # The ray runs askew, so as to pass through no corner.
            corners = (wiring.curves[geo].polyline.points - point) * np.exp(0.3j)
            a, b = corners[:-1], corners[1:]
            is_ahead = ((a.conj() * b).imag > 0) == (b.imag > a.imag)
            crossings += int((((a.imag > 0) != (b.imag > 0)) & is_ahead).sum())
        return bool(crossings % 2)
