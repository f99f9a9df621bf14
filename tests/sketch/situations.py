"""Each constraint form in the situations that a user can bring it into.

A form is a sketch whose last constraint is the one under test.
"""

import math
from dataclasses import replace

from freecad_rigidity.core.dependence.placement import place
from freecad_rigidity.core.sketch.geometry import BSpline, Circle, Hyperbola, Line, Parabola, Point
from freecad_rigidity.core.sketch.kinds import record
from freecad_rigidity.core.sketch.model import CENTRE, END, START, UNUSED, Kind, Ref
from freecad_rigidity.core.sketch.outline import location
from freecad_rigidity.core.sketch.system import System
from tests.builder import Builder
from tests.sketch.forms import with_points_moved


def situations(form):
    """Pairs of a situation's name and its sketch."""
    *held, tested = form.constraints
    met = solved(form)
    yield "unmet", form
    yield "mirrored", mirrored(form)
    yield "met", met
    yield "repeated", replace(met, constraints=(*met.constraints, tested))
    yield "implied", _pinned(met, tested)
    yield "contradicted", _pinned(solved(replace(form, constraints=tuple(held))), tested)
    if record(tested).is_dimension:
        negative = replace(tested, value=-tested.value)
        yield "negative", replace(met, constraints=(*held, negative))
        yield "negative and pinned", _pinned(met, negative)
        yield "unmet and negative", replace(form, constraints=(*held, negative))
        yield "zero", replace(met, constraints=(*held, replace(tested, value=0.0)))


def solved(sketch):
    system = System(sketch)
    return system.variables.sketch_at(place(system).position)


def _pinned(sketch, tested):
    """The geometry held where it is by dimensions, and then one constraint."""
    builder = Builder()
    builder.geometry += sketch.geometry
    for geo in range(len(sketch.geometry)):
        _pin(builder, sketch, geo)
    constraints = *builder.constraints, tested
    return replace(sketch, geometry=tuple(builder.geometry), constraints=constraints)


def _pin(builder, sketch, geo):
    element = sketch.geometry[geo]

    def pin(*positions):
        for pos in positions:
            builder.pin(geo, pos, location(sketch, Ref(geo, pos)))

    if isinstance(element, Point):
        pin(START)
    elif isinstance(element, Line):
        pin(START, END)
    elif isinstance(element, BSpline):
        for index, (pole, weight) in enumerate(zip(element.poles, element.weights, strict=True)):
            circle = builder.circle(pole, weight)
            builder.add("InternalAlignment:BSplineControlPoint", circle, CENTRE, geo, index)
            builder.pin(circle, CENTRE, pole)
            builder.add("Weight", circle, weight)
    elif isinstance(element, Circle):
        pin(*((START, END) if element.span else (CENTRE,)))
        if element.span:
            builder.add("Angle", geo, element.span[1] - element.span[0])
        else:
            builder.add("Radius", geo, element.radius)
    else:
        pin(CENTRE, *((START, END) if element.span else ()))
        for parameter in _probes(element):
            at = element.point_at(parameter)
            point = builder.point(at)
            builder.pin(point, START, at)
            builder.add("PointOnObject", point, START, geo)


def _probes(conic):
    """The parameters of the further points that it takes to hold a conic."""
    if isinstance(conic, Parabola):
        return ()
    return (sum(conic.span) / 2,) if conic.span else (0.3, 1.4, 2.5)


def mirrored(sketch):
    """The mirror image in the X axis, which has every point on the other side of every line."""

    def runs_backwards(geo):
        return not isinstance(sketch.element(geo), Point | Line | BSpline | None)

    def ref(old):
        is_swapped = old.pos in (START, END) and runs_backwards(old.geo)
        return Ref(old.geo, START + END - old.pos) if is_swapped else old

    def value(old):
        if old.kind == Kind.DistanceY:
            return -old.value
        if old.kind != Kind.Angle or (old.second.geo == UNUSED and runs_backwards(old.first.geo)):
            return old.value
        half_turns = runs_backwards(old.first.geo) + runs_backwards(old.second.geo)
        return math.pi * (half_turns % 2) - old.value

    constraints = tuple(
        replace(c, first=ref(c.first), second=ref(c.second), third=ref(c.third), value=value(c))
        for c in sketch.constraints
    )
    return replace(sketch, geometry=tuple(map(_mirrored, sketch.geometry)), constraints=constraints)


def _mirrored(element):
    element = with_points_moved(element, lambda point: (point[0], -point[1]))
    if isinstance(element, Point | Line | BSpline):
        return element
    span = element.span and (-element.span[1], -element.span[0])
    if span and not isinstance(element, Hyperbola | Parabola):
        span = span[0] + math.tau, span[1] + math.tau
    element = replace(element, span=span)
    return element if isinstance(element, Circle) else replace(element, rotation=-element.rotation)
