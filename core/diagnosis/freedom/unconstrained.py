"""Geometry that was imported or traced, and never constrained."""

from ...sketch.model import Kind, Sketch
from ..structure.shapes import DrawnShape, Shapes

#: So many edges without a constraint were hardly drawn one by one.
IMPORTED_EDGES = 12


def bare_shapes(sketch: Sketch, shapes: Shapes) -> set[DrawnShape]:
    """The shapes on which there is no constraint but the coincidences that make them."""
    index_of = {geo: index for index, shape in enumerate(shapes.all) for geo in shape.geos}
    held: set[int | None] = set()
    for constraint in sketch.constraints:
        if constraint.in_force:
            named = {index_of.get(ref.geo) for ref in constraint.refs}
            if constraint.kind != Kind.Coincident or len(named) > 1:
                held |= named
    return {shape for index, shape in enumerate(shapes.all) if index not in held}
