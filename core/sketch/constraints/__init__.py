"""One definition per constraint type: the equations that each of its forms stands for."""

from collections.abc import Callable, Iterable

from ..equations import Equation, Writer
from ..model import Constraint, Kind
from . import angles, dimensions, internal, relations

#: Block has no equations of its own: it takes whatever freedom is left.
DEFINITIONS: dict[Kind, Callable[[Writer, Constraint], Iterable[Equation]]] = {
    Kind.Coincident: relations.coincident,
    Kind.Horizontal: relations.level,
    Kind.Vertical: relations.level,
    Kind.Parallel: angles.parallel,
    Kind.Tangent: angles.tangent,
    Kind.Distance: dimensions.distance,
    Kind.DistanceX: dimensions.coordinate,
    Kind.DistanceY: dimensions.coordinate,
    Kind.Angle: angles.angle,
    Kind.Perpendicular: angles.perpendicular,
    Kind.Radius: dimensions.radius,
    Kind.Equal: relations.equal,
    Kind.PointOnObject: relations.point_on_object,
    Kind.Symmetric: relations.symmetric,
    Kind.InternalAlignment: internal.alignment,
    Kind.SnellsLaw: angles.snells_law,
    Kind.Diameter: dimensions.radius,
    Kind.Weight: dimensions.radius,
}
