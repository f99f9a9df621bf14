"""Find the vertex or edge of a preview that lies under the cursor."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from ..core.diagnosis import Array, Line, Ref, Sketch, Vec, location, outline, vertex_positions


class Picker:
    def __init__(self, sketch: Sketch) -> None:
        self.vertices = {
            Ref(geo, pos): at
            for geo, element in enumerate(sketch.geometry)
            for pos in vertex_positions(element)
            if (at := location(sketch, Ref(geo, pos)))
        }
        self._sketch = sketch
        self._vertex_refs = list(self.vertices)
        self._points = np.array([complex(*at) for at in self.vertices.values()])

    def vertex(self, at: Vec, radius: float) -> Ref | None:
        return _nearest(self._vertex_refs, np.abs(self._points - complex(*at)), radius)

    def edge(self, at: Vec, radius: float) -> Ref | None:
        return _nearest(self._segments[0], self._distances(at), radius)

    def line(self, at: Vec, radius: float) -> Ref | None:
        refs, geometry = self._segments[0], self._sketch.geometry
        is_line = [isinstance(geometry[ref.geo], Line) for ref in refs]
        return _nearest(refs, np.where(is_line, self._distances(at), np.inf), radius)

    @cached_property
    def _segments(self) -> tuple[list[Ref], Array, Array]:
        """Short straight pieces of all edges: the edge of each, its start and its span."""
        refs, starts, ends = [], [], []
        for geo, element in enumerate(self._sketch.geometry):
            for start, end in pairwise(outline(element)):
                refs.append(Ref(geo))
                starts.append(complex(*start))
                ends.append(complex(*end))
        return refs, np.array(starts), np.array(ends) - np.array(starts)

    def _distances(self, at: Vec) -> Array:
        _, starts, spans = self._segments
        offsets = complex(*at) - starts
        squares = np.maximum(np.abs(spans) ** 2, np.finfo(float).tiny)
        shares = np.clip((offsets * spans.conj()).real / squares, 0, 1)
        return np.abs(offsets - shares * spans)


def _nearest(refs: list[Ref], distances: Array, radius: float) -> Ref | None:
    return refs[int(distances.argmin())] if refs and distances.min() <= radius else None
