"""Geometry and values that no equation can be written for."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from ...sketch.geometry import BSpline, Circle, Geometry, Line, Parabola, Point, Unknown
from ...sketch.kinds import record
from ...sketch.model import FIRST_EXTERNAL, Ref
from ..words.wording import Wording
from .culprits import Culprit, readers_problem

#: Squares of larger numbers overflow, and no design is this large.
_LARGEST = 1e30
#: FreeCAD's solver sometimes "solves" a spline by shrinking weights below this share of the rest.
_LEAST_WEIGHT = 1e-5


def _numbers(element: Geometry) -> list[float]:
    if isinstance(element, Line):
        return [*element.start, *element.end]
    if isinstance(element, Point):
        return list(element.at)
    if isinstance(element, BSpline):
        return [*(x for pole in element.poles for x in pole), *element.weights, *element.knots]
    if isinstance(element, Unknown):
        return []
    numbers = [*element.centre, *_radii(element), *(element.span or ())]
    if not isinstance(element, Circle) and _are_usable(numbers) and min(_radii(element)) > 0:
        try:
            numbers += [x for end in element.span or (0.0,) for x in element.point_at(end)]
        except (OverflowError, ValueError):
            numbers.append(math.inf)
    return numbers


def _radii(element: Geometry) -> tuple[float, ...]:
    if isinstance(element, Line | Point | BSpline | Unknown):
        return ()
    if isinstance(element, Circle):
        return (element.radius,)
    return (element.focal,) if isinstance(element, Parabola) else (element.major, element.minor)


def _are_usable(numbers: list[float]) -> bool:
    return all(abs(number) < _LARGEST for number in numbers)


def _is_sound(spline: BSpline) -> bool:
    counts = spline.multiplicities
    if len(counts) != len(spline.knots) or len(counts) < 2 or min(counts) < 1:
        return False
    poles = sum(counts[1:]) if spline.periodic else sum(counts) - spline.degree - 1
    return (
        len(spline.poles) == len(spline.weights) == poles >= 2
        and 1 <= spline.degree <= 25
        and (spline.periodic or poles > spline.degree)
        and min(spline.weights) > _LEAST_WEIGHT * max(spline.weights) > 0
        and all(a < b for a, b in pairwise(spline.knots))
    )


def unusable_geometry(words: Wording) -> Iterator[Culprit]:
    """Each such element with the constraints on it. External ones count only if they have any."""
    sketch = words.sketch
    elements = (
        *enumerate(sketch.geometry),
        *((FIRST_EXTERNAL - index, each) for index, each in enumerate(sketch.external)),
    )
    suspects = [(geo, element) for geo, element in elements if not _is_plainly_usable(element)]
    users = defaultdict(list)
    for number, constraint in enumerate(sketch.constraints if suspects else (), 1):
        for geo in {ref.geo for ref in constraint.refs if constraint.in_force}:
            users[geo].append(number)
    for geo, element in suspects:
        if (geo >= 0 or users[geo]) and (text := _flaw_of(words, geo, element)):
            yield Culprit("unmodelled", text, tuple(users[geo]), (Ref(geo),))


def unusable_values(words: Wording) -> Iterator[Culprit]:
    for number, constraint in enumerate(words.sketch.constraints, 1):
        is_usable = -_LARGEST < constraint.value < _LARGEST
        if not is_usable and constraint.in_force and record(constraint).is_dimension:
            name = words.constraint(number)
            text = words.say("{constraint} has no usable value.", constraint=name)
            yield Culprit("malformed", text, (number,))


def _is_plainly_usable(element: Geometry) -> bool:
    """A quick way through for the commonest elements."""
    if isinstance(element, Line):
        return math.hypot(*element.start, *element.end) < _LARGEST
    if isinstance(element, Circle):
        numbers = *element.centre, element.radius, *(element.span or ())
        return math.hypot(*numbers) < _LARGEST and element.radius >= 0
    return isinstance(element, Point) and math.hypot(*element.at) < _LARGEST


def _flaw_of(words: Wording, geo: int, element: Geometry) -> str | None:
    name = words.element(Ref(geo))
    if isinstance(element, Unknown):
        return readers_problem(words.sketch, name) or words.say(
            "{element} cannot be read: {reason}", element=name, reason=element.reason
        )
    if not _are_usable(_numbers(element)):
        return words.say("{element} has a coordinate that is no usable number.", element=name)
    if min(_radii(element), default=1.0) <= 0:
        return words.say("{element} has a radius of zero or less.", element=name)
    if isinstance(element, BSpline) and not _is_sound(element):
        return words.say("The poles, weights and knots of {element} do not fit.", element=name)
    return None
