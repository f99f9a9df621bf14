"""Geometry that was never constrained, as when it is imported or traced."""

from collections.abc import Collection

from ...sketch.geometry import Point
from ...sketch.model import UNUSED, Kind, Sketch
from ..structure.shapes import DrawnShape, Shapes

#: So many edges that are not even upright were hardly drawn one by one.
_IMPORTED_EDGES = 12
#: FreeCAD adds these by itself when it turns a drawing into a sketch.
_AUTOMATIC = Kind.Coincident, Kind.Horizontal, Kind.Vertical


class Unconstrained:
    def __init__(self, sketch: Sketch, shapes: Shapes) -> None:
        index_of = {geo: index for index, shape in enumerate(shapes.all) for geo in shape.geos}
        held: set[int | None] = set()
        #: The elements under a Horizontal or Vertical.
        self.upright: set[int] = set()
        for each in sketch.constraints:
            if not each.in_force:
                continue
            first, second = index_of.get(each.first.geo), index_of.get(each.second.geo)
            if each.kind not in _AUTOMATIC or (first != second and each.second.geo != UNUSED):
                held.update((first, second, index_of.get(each.third.geo)))
            elif each.kind != Kind.Coincident:
                self.upright.update((each.first.geo, each.second.geo))
        loose = [shape for index, shape in enumerate(shapes.all) if index not in held]
        #: The shapes with no constraint but the coincidences that make them.
        self.bare = {shape for shape in loose if self.upright.isdisjoint(shape.geos)}
        drawn = [shape for shape in loose if _is_free_form(sketch, shape)]
        #: The shapes that look imported or traced. Their lines may be kept upright.
        self.imported = set(drawn) if self._looks_imported(drawn) else set()

    def _looks_imported(self, shapes: Collection[DrawnShape]) -> bool:
        geos = {geo for shape in shapes for geo in shape.geos}
        untouched = len(geos - self.upright)
        return untouched >= _IMPORTED_EDGES and 2 * untouched >= len(geos)


def _is_free_form(sketch: Sketch, shape: DrawnShape) -> bool:
    first = sketch.geometry[shape.geos[0]]
    is_profile = not first.construction and not isinstance(first, Point)
    return is_profile and shape.kind in ("outline", "chain", "triangle", "single")
