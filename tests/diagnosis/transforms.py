"""Changes to a sketch that must not change its verdict."""

import random
from dataclasses import replace

from freecad_rigidity.core.sketch.geometry import BSpline, Circle, Line, Parabola, Point, Unknown
from freecad_rigidity.core.sketch.kinds import record
from freecad_rigidity.core.sketch.model import H_AXIS, UNUSED, V_AXIS, Kind, Ref


def _mapped(element, factor, shift):
    def move(point):
        return point[0] * factor + shift[0], point[1] * factor + shift[1]

    if isinstance(element, Unknown):
        return element
    if isinstance(element, Point):
        return replace(element, at=move(element.at))
    if isinstance(element, Line):
        return replace(element, start=move(element.start), end=move(element.end))
    if isinstance(element, BSpline):
        weights = tuple(weight * factor for weight in element.weights)
        return replace(element, poles=tuple(map(move, element.poles)), weights=weights)
    element = replace(element, centre=move(element.centre))
    if isinstance(element, Circle):
        return replace(element, radius=element.radius * factor)
    if isinstance(element, Parabola):
        span = tuple(end * factor for end in element.span)
        return replace(element, focal=element.focal * factor, span=span)
    return replace(element, major=element.major * factor, minor=element.minor * factor)


def _with_geometry(sketch, factor, shift):
    geometry = tuple(_mapped(element, factor, shift) for element in sketch.geometry)
    external = tuple(_mapped(element, factor, shift) for element in sketch.external)
    return replace(sketch, geometry=geometry, external=external)


def scaled(sketch, factor):
    constraints = tuple(
        replace(c, value=c.value * factor) if record(c).is_length or c.kind == Kind.Weight else c
        for c in sketch.constraints
    )
    return replace(_with_geometry(sketch, factor, (0, 0)), constraints=constraints)


def shifted(sketch, shift):
    """The axes cannot move along, so external lines stand in for them."""
    x_axis = -3 - len(sketch.external)
    stand_ins = {H_AXIS: x_axis, V_AXIS: x_axis - 1}

    def retied(constraint):
        is_coordinate = constraint.kind in (Kind.DistanceX, Kind.DistanceY)
        if is_coordinate and constraint.first.pos and constraint.second.geo == UNUSED:
            return replace(constraint, first=Ref(x_axis, 1), second=constraint.first)
        refs = {name: getattr(constraint, name) for name in ("first", "second", "third")}
        moved = {name: Ref(stand_ins.get(r.geo, r.geo), r.pos) for name, r in refs.items()}
        return replace(constraint, **moved)

    axes = sketch.element(H_AXIS), sketch.element(V_AXIS)
    tied = replace(
        sketch, external=sketch.external + axes, constraints=tuple(map(retied, sketch.constraints))
    )
    return _with_geometry(tied, 1.0, shift)


def shuffled(sketch, seed):
    order = random.Random(seed).sample(sketch.constraints, len(sketch.constraints))
    return replace(sketch, constraints=tuple(order))
