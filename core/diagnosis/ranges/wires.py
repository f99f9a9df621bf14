"""The closed wires of a sketch's profile, and how they lie to each other."""

from functools import cache

import numpy as np

from ...basics.classes import Classes
from ...numerics.arrays import Array
from ...numerics.grouping import close_groups
from ...numerics.tolerances import STILL
from ...sketch.geometry import Point, Unknown
from ...sketch.model import END, START, Ref
from ...sketch.outline import outline
from ...sketch.system import SketchAnalysis

#: Segments are compared in blocks of this many, which bounds the memory.
_BLOCK = 256


class Wires:
    """A wire goes by the geometry id of one of its edges."""

    def __init__(self, analysis: SketchAnalysis) -> None:
        self._analysis = analysis
        system = analysis.system
        vertices = system.variables.vertices
        geos = [
            geo
            for geo, element in enumerate(system.sketch.geometry)
            if not element.construction and not isinstance(element, Point | Unknown)
        ]
        ends = [Ref(geo, pos) for geo in geos for pos in (START, END) if Ref(geo, pos) in vertices]
        places = analysis.position[np.array([vertices[end] for end in ends], dtype=int)]
        self._classes = Classes[int]()
        loose = set(ends)
        for group in close_groups(places.reshape(-1, 2).T, [STILL * system.size] * 2):
            self._classes.merge(ends[index].geo for index in group)
            if len(group) == 2:
                loose.difference_update(ends[index] for index in group)
        unclosed = {self._classes.find(end.geo) for end in loose}
        #: The wire of each edge that is in a closed one.
        self.of = {geo: wire for geo in geos if (wire := self._classes.find(geo)) not in unclosed}
        self._segments = cache(self._segments_of)
        self.cross = cache(self._cross)

    def _segments_of(self, wire: int) -> tuple[Array, Array]:
        variables, position = self._analysis.system.variables, self._analysis.position.tolist()
        paths = [
            np.array(outline(variables.element_at(geo, position))) @ np.array([1, 1j])
            for geo in self._classes.members(wire)
        ]
        return np.concatenate([p[:-1] for p in paths]), np.concatenate([p[1:] for p in paths])

    def _cross(self, wire: int, other: int) -> bool:
        """Whether two wires, or two edges of one, cross already."""
        tails, heads = self._segments(wire)
        starts, ends = self._segments(other)
        for first in range(0, len(tails), _BLOCK):
            a, b = tails[first : first + _BLOCK, None], heads[first : first + _BLOCK, None]
            if (_straddles(a, b, starts, ends) & _straddles(starts, ends, a, b)).any():
                return True
        return False

    def encloses(self, wire: int, other: int) -> bool:
        """For wires that do not cross: by how often a ray from the other one meets the first."""
        point = self._segments(other)[0][0]
        a, b = ((ends - point) * np.exp(0.3j) for ends in self._segments(wire))
        is_met = ((a.imag > 0) != (b.imag > 0)) & (((a.conj() * b).imag > 0) == (b.imag > a.imag))
        return bool(is_met.sum() % 2)


def _straddles(a: Array, b: Array, start: Array, end: Array) -> Array:
    """Whether two points lie clearly on either side of a segment's line."""
    first, second = (((point - start) / (end - start)).imag for point in (a, b))
    return (first * second < 0) & (np.minimum(np.abs(first), np.abs(second)) > STILL)
