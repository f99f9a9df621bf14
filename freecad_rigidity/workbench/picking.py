"""Find the point or line of a preview that lies under the cursor."""

import numpy as np

from ..core.diagnosis import Array, Line, Ref, Sketch, Vec, location, vertex_positions


class Picker:
    def __init__(self, sketch: Sketch) -> None:
        self.vertices = {
            Ref(geo, pos): at
            for geo, element in enumerate(sketch.geometry)
            for pos in vertex_positions(element)
            if (at := location(sketch, Ref(geo, pos)))
        }
        lines = {Ref(geo): e for geo, e in enumerate(sketch.geometry) if isinstance(e, Line)}
        self._vertex_refs, self._line_refs = list(self.vertices), list(lines)
        self._points = np.array([complex(*at) for at in self.vertices.values()])
        self._starts = np.array([complex(*line.start) for line in lines.values()])
        self._spans = np.array([complex(*line.end) for line in lines.values()]) - self._starts

    def vertex(self, at: Vec, radius: float) -> Ref | None:
        return _nearest(self._vertex_refs, np.abs(self._points - complex(*at)), radius)

    def line(self, at: Vec, radius: float) -> Ref | None:
        offsets = complex(*at) - self._starts
        squares = np.maximum(np.abs(self._spans) ** 2, np.finfo(float).tiny)
        shares = np.clip((offsets * self._spans.conj()).real / squares, 0, 1)
        return _nearest(self._line_refs, np.abs(offsets - shares * self._spans), radius)


def _nearest(refs: list[Ref], distances: Array, radius: float) -> Ref | None:
    return refs[int(distances.argmin())] if refs and distances.min() <= radius else None
