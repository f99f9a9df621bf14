"""The closed wires of a sketch's own edges, and how they lie to each other."""

import cmath
from dataclasses import replace

from ...numerics.tolerances import STILL
from ...sketch.system import SketchAnalysis
from ..structure.nesting import are_inside
from .defects import find_defects
from .wiring import Wiring

#: A loop is tested at this share along an edge, clear of its ends and middle, where loops touch.
_PROBE = 0.37
#: The ray runs askew, so as to pass through no corner: the ends there meet only within a tolerance.
_RAY = cmath.rect(1.0, -0.3)


class Loops:
    """The closed loops of edges at the diagnosed position, each known by one edge's geometry id."""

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
        """Whether ``other`` lies inside ``loop``. The two must not cross."""
        curves = self._wiring.curves
        polylines = (curves[geo].polyline.points for geo in self._wiring.loops[loop])
        return bool(are_inside([curves[other].at(_PROBE)], polylines, _RAY)[0])
