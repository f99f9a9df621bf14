"""What keeps a sketch from being diagnosed, in words that name the element."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..sketch.forms import Array
from ..sketch.geometry import BSpline, Circle, Geometry, Line, Parabola, Point, Unknown
from ..sketch.model import DIMENSIONS, FIRST_EXTERNAL, UNUSED, Ref
from ..sketch.system import NO_CONSTRAINT, System
from ..sketch.variables import Variables
from .placement import COLLAPSED, Placement, directionless_rows
from .wording import Wording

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


def unusable_input(words: Wording) -> Iterator[str]:
    """Why the sketch cannot be written as equations."""
    sketch = words.sketch
    yield from sketch.problems
    in_force = (each for each in sketch.constraints if each.in_force)
    used = {ref.geo for each in in_force for ref in each.refs} if sketch.external else ()
    external = sorted((geo for geo in used if geo <= FIRST_EXTERNAL), reverse=True)
    for geo in (*range(len(sketch.geometry)), *external):
        element = sketch.element(geo)
        if element is None or _is_plainly_usable(element):
            continue
        if flaw := _flaw_of(words, geo, element):
            yield flaw
    for number, constraint in enumerate(sketch.constraints, 1):
        is_usable = -_LARGEST < constraint.value < _LARGEST
        if not is_usable and constraint.in_force and constraint.kind in DIMENSIONS:
            yield words.say(
                "{constraint} has no usable value.", constraint=words.constraint(number)
            )


def _is_plainly_usable(element: Geometry) -> bool:
    """A quick way through for the commonest elements."""
    if isinstance(element, Line):
        return math.hypot(*element.start, *element.end) < _LARGEST
    if isinstance(element, Circle):
        numbers = *element.centre, element.radius, *(element.span or ())
        return math.hypot(*numbers) < _LARGEST and element.radius > 0
    return isinstance(element, Point) and math.hypot(*element.at) < _LARGEST


def _flaw_of(words: Wording, geo: int, element: Geometry) -> str | None:
    if isinstance(element, Unknown):
        if words.sketch.problems:
            return None
        name = words.element(Ref(geo))
        return words.say("{element} cannot be read: {reason}", element=name, reason=element.reason)
    if not _are_usable(_numbers(element)):
        name = words.element(Ref(geo))
        return words.say("{element} has a coordinate that is no usable number.", element=name)
    if min(_radii(element), default=1.0) <= 0:
        name = words.element(Ref(geo))
        return words.say("{element} has a radius of zero or less.", element=name)
    if isinstance(element, BSpline) and not _is_sound(element):
        name = words.element(Ref(geo))
        return words.say("The poles, weights and knots of {element} do not fit.", element=name)
    return None


def malformed_constraints(words: Wording, system: System) -> Iterator[str]:
    for number, ref in system.malformed:
        name = words.constraint(number)
        if ref is None:
            yield words.say(
                "Constraint {number} is of a type that is not known here.", number=number
            )
        elif ref.geo == UNUSED or words.sketch.element(ref.geo) is None:
            yield words.say(
                "{constraint} is malformed: an element of it is missing.", constraint=name
            )
        else:
            yield words.say(
                "{constraint} is malformed: it cannot apply to {element} in this way.",
                constraint=name,
                element=words.element(Ref(ref.geo)),
            )


def lost_directions(words: Wording, system: System, placement: Placement) -> Iterator[str]:
    """The constraints that need a direction from two points that lie on each other."""
    owners: dict[int, list[Ref]] = {}
    for row in directionless_rows(system, placement):
        equation = system.evaluator.equations[row]
        refs = (system.variables.refs[slot] for slot in equation.slots)
        owners.setdefault(system.owners[row], []).extend(Ref(ref.geo) for ref in refs if ref)
    for number, edges in sorted(owners.items()):
        if number == NO_CONSTRAINT:
            yield words.say("{elements} has shrunk to a point.", elements=words.elements(edges))
        else:
            yield words.say(
                "{constraint} on {elements} needs a direction, but its points lie on each other.",
                constraint=words.constraint(number),
                elements=words.elements(edges),
            )


def remarks(words: Wording, system: System, placement: Placement) -> Iterator[str]:
    """What the user should know, although the diagnosis is whole."""
    lines, ends = _lines(system.variables)
    ax, ay, bx, by = placement.position[ends]
    for geo in lines[np.hypot(bx - ax, by - ay) <= COLLAPSED * system.size].tolist():
        yield words.say("{element} has no length.", element=words.element(Ref(geo)))
    moved = float(np.abs(placement.position - system.drawn).max(initial=0.0))
    if moved > 1e-3 * system.size and not placement.released:
        yield words.say(
            "The geometry does not satisfy its constraints as it is drawn. A solved copy, moved by "
            "up to {distance}, was diagnosed.",
            distance=words.length(moved),
        )


def _lines(variables: Variables) -> tuple[Array, Array]:
    """The ids of the sketch's own lines, and a column of slots for each."""
    lines = [geo for geo, each in enumerate(variables.sketch.geometry) if isinstance(each, Line)]
    ends = np.array([variables.shapes[geo] for geo in lines], dtype=int)
    return np.array(lines, dtype=int), ends.reshape(-1, 4).T
