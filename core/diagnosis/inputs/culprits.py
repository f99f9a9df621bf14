"""Constraints and elements that are at fault by themselves, whatever the others say."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from ...dependence.dependent_sets import DependentSet
from ...dependence.placement import Placement
from ...numerics.tolerances import COLLAPSED
from ...sketch.geometry import BSpline, Circle, Ellipse, Geometry, Line, Parabola, Point, Unknown
from ...sketch.joints import is_joint
from ...sketch.kinds import record
from ...sketch.model import END, FIRST_EXTERNAL, START, UNUSED, Constraint, Ref, Sketch
from ...sketch.sentences import constraints_in, elements_in, naming, strung
from ...sketch.system import SketchAnalysis, System, directionless_rows
from ...sketch.values import value_fault
from ...sketch.versions import DEFAULT_VERSION
from ..words.wording import Wording

#: FreeCAD may well enforce what is ``unmodelled``, and enforces nothing that is ``malformed``.
Cause = Literal["unmodelled", "malformed", "negative", "zero", "closed arc"]
#: Squares of larger numbers overflow, and no design is this large.
_LARGEST = 1e30
#: FreeCAD's solver sometimes "solves" a spline by shrinking weights below this share of the rest.
_LEAST_WEIGHT = 1e-5
#: Open CASCADE's highest degree for a spline.
_MOST_DEGREE = 25


@dataclass(frozen=True)
class Culprit:
    """A constraint or element that is at fault by itself, with its sentence for the user."""

    cause: Cause
    text: str
    constraints: tuple[int, ...]
    #: The elements at fault, where that is not just what the constraints refer to.
    refs: tuple[Ref, ...] = ()

    @property
    def is_left_out(self) -> bool:
        """Whether the sketch is diagnosed without it, as no equation can be written for it."""
        return self.cause in ("unmodelled", "malformed")


def _readers_problem(sketch: Sketch, subject: str | int) -> str | None:
    """What the reader has said of an element or of a constraint's number, if anything."""
    about = (
        each for each in sketch.problems if subject in (*elements_in(each), *constraints_in(each))
    )
    return next(about, None)


def malformed_constraints(words: Wording, system: System) -> Iterator[Culprit]:
    """The constraints for which no equation could be written, each with the reason."""
    sketch = words.sketch
    for number, ref in system.malformed:
        name = words.constraint(number)
        if ref is None:
            text = _readers_problem(sketch, number) or words.say(
                "Constraint {number} is of a type that is not known here.",
                number=naming(str(number), constraints=[number]),
            )
            yield Culprit("unmodelled", text, (number,))
        elif ref.geo == UNUSED or sketch.element(ref.geo) is None:
            text = words.say(
                "{constraint} is malformed: an element of it is missing.", constraint=name
            )
            yield Culprit("malformed", text, (number,))
        elif sketch.version.is_newer_than_known:
            text = words.say(
                "{constraint} has a form that is newer than this add-on. It comes from FreeCAD "
                "{version}.",
                constraint=name,
                version=sketch.version,
            )
            yield Culprit("unmodelled", text, (number,))
        elif _fits_a_later_version(system.sketch, number):
            text = words.say(
                "{constraint} has a form that FreeCAD {version} does not know yet, so it is not "
                "enforced there.",
                constraint=name,
                version=sketch.version,
            )
            yield Culprit("unmodelled", text, (number,))
        else:
            text = words.say(
                "{constraint} is malformed: it cannot apply to {element} in this way.",
                constraint=name,
                element=words.element(Ref(ref.geo)),
            )
            yield Culprit("malformed", text, (number,))


def _fits_a_later_version(sketch: Sketch, number: int) -> bool:
    """Whether a constraint that this sketch's FreeCAD cannot use is sound in a later one."""
    if sketch.version[:2] >= DEFAULT_VERSION[:2]:
        return False
    alone = sketch.constraints[number - 1 : number]
    return not System(replace(sketch, constraints=alone, version=DEFAULT_VERSION)).malformed


def impossible_values(words: Wording, sketch: Sketch) -> Iterator[Culprit]:
    """The dimensions of a copy that are negative, or that leave nothing of their element."""
    for number, constraint in enumerate(sketch.constraints, 1):
        fault = value_fault(sketch, constraint) if constraint.value < COLLAPSED else None
        if fault is None:
            continue
        said = {
            "constraint": words.constraint(number),
            "value": words.value(number, constraint.value),
        }
        if fault == "negative":
            text = words.say(
                "{constraint} is {value}, but it cannot be negative: FreeCAD cannot solve that.",
                **said,
            )
        else:
            text = words.say(
                "{constraint} is {value}, which shrinks {element} to nothing.",
                element=words.element(Ref(constraint.first.geo)),
                **said,
            )
        yield Culprit(fault, strung([text, *_expression_hint(words, constraint)]), (number,))


def _expression_hint(words: Wording, dimension: Constraint) -> Iterator[str]:
    """The sentence that points to the expression which sets a dimension, if one does."""
    if dimension.expression:
        yield words.say(
            "The expression “{expression}” sets it, so change that or what it reads.",
            expression=dimension.expression,
        )


def is_helper_line(sketch: Sketch, culprit: Culprit) -> bool:
    """Whether the culprit is a zero that shrinks only a construction line, and harms no shape."""
    element = sketch.element(sketch.constraints[culprit.constraints[0] - 1].first.geo)
    return culprit.cause == "zero" and isinstance(element, Line) and element.construction


def lost_directions(words: Wording, system: System, placement: Placement) -> Iterator[Culprit]:
    """The constraints that need a direction from two points that lie on each other."""
    sketch = system.sketch
    rows = directionless_rows(system, placement)
    for geo, own in system.own_rows.items() if rows else ():
        if not set(own).isdisjoint(rows):
            text = words.say("{element} has shrunk to a point.", element=words.element(Ref(geo)))
            yield Culprit("unmodelled", text, (), (Ref(geo),))
    for number in sorted(system.constraints_of(rows)):
        text = words.say(
            "{constraint} on {elements} needs a direction, but its points lie on each other.",
            constraint=words.constraint(number),
            elements=words.elements(Ref(ref.geo) for ref in sketch.constraints[number - 1].refs),
        )
        yield Culprit("malformed", text, (number,))


def closed_arcs(
    words: Wording, analysis: SketchAnalysis, sets: Sequence[DependentSet]
) -> Iterator[Culprit]:
    """The dependent sets that do nothing but join the two ends of one arc."""
    system, sketch = analysis.system, analysis.system.sketch
    for dependent in sets:
        members = [sketch.constraints[number - 1] for number in dependent.constraints]
        if dependent.kind == "conflicting" or not all(map(is_joint, members)):
            continue
        refs = {ref for member in members for ref in member.refs}
        for geo in sorted(ref.geo for ref in refs if ref.pos == START and ref.geo >= 0):
            is_arc = isinstance(sketch.geometry[geo], Circle | Ellipse) and Ref(geo, END) in refs
            if is_arc and _do_ends_meet(analysis, geo) and geo in system.own_rows:
                text = words.say(
                    "The two ends of {element} are joined by {constraints}. That shrinks the arc "
                    "to nothing, or closes it to a full turn.",
                    element=words.element(Ref(geo)),
                    constraints=words.constraints(dependent.constraints),
                )
                yield Culprit("closed arc", text, dependent.constraints)
                break


def _do_ends_meet(analysis: SketchAnalysis, geo: int) -> bool:
    vertices = analysis.system.variables.vertices
    start, end = (analysis.position[list(vertices[Ref(geo, pos)])] for pos in (START, END))
    return bool(abs(end - start).max() <= analysis.system.tolerance)


def _coordinates(element: Geometry) -> list[float]:
    """All the numbers that define an element, with the ends of a conic's arc."""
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
    """The sizes of a circle or conic that must be positive. Other elements have none."""
    if isinstance(element, Line | Point | BSpline | Unknown):
        return ()
    if isinstance(element, Circle):
        return (element.radius,)
    return (element.focal,) if isinstance(element, Parabola) else (element.major, element.minor)


def _are_usable(numbers: list[float]) -> bool:
    """Whether all numbers are finite, and small enough to square."""
    return all(abs(number) < _LARGEST for number in numbers)


def _is_consistent(spline: BSpline) -> bool:
    """Whether a spline's poles, weights, knots and degree fit each other."""
    counts = spline.multiplicities
    if len(counts) != len(spline.knots) or len(counts) < 2 or min(counts) < 1:
        return False
    poles = sum(counts[1:]) if spline.periodic else sum(counts) - spline.degree - 1
    return (
        len(spline.poles) == len(spline.weights) == poles >= 2
        and 1 <= spline.degree <= _MOST_DEGREE
        and (spline.periodic or poles > spline.degree)
        and min(spline.weights) > _LEAST_WEIGHT * max(spline.weights) > 0
        and all(a < b for a, b in pairwise(spline.knots))
    )


def unusable_geometry(words: Wording) -> Iterator[Culprit]:
    """The elements that no equation can be written for, each with the constraints on it.

    External ones count only if they have any.
    """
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
        if (geo >= 0 or users[geo]) and (text := _why_unusable(words, geo, element)):
            yield Culprit("unmodelled", text, tuple(users[geo]), (Ref(geo),))


def unusable_values(words: Wording) -> Iterator[Culprit]:
    """The driving dimensions whose values are infinite, too large or no number."""
    for number, constraint in enumerate(words.sketch.constraints, 1):
        is_usable = -_LARGEST < constraint.value < _LARGEST
        if not is_usable and constraint.in_force and record(constraint).is_dimension:
            name = words.constraint(number)
            text = words.say("{constraint} has no usable value.", constraint=name)
            yield Culprit("malformed", text, (number,))


def _is_plainly_usable(element: Geometry) -> bool:
    """Whether an element is a sound line, circle or point: a quick test for the commonest."""
    if isinstance(element, Line):
        return math.hypot(*element.start, *element.end) < _LARGEST
    if isinstance(element, Circle):
        numbers = *element.centre, element.radius, *(element.span or ())
        return math.hypot(*numbers) < _LARGEST and element.radius >= 0
    return isinstance(element, Point) and math.hypot(*element.at) < _LARGEST


def _why_unusable(words: Wording, geo: int, element: Geometry) -> str | None:
    """The sentence that says why an element cannot be used, or None if it can."""
    name = words.element(Ref(geo))
    if isinstance(element, Unknown):
        return _readers_problem(words.sketch, name) or words.say(
            "{element} cannot be read: {reason}", element=name, reason=element.reason
        )
    if not _are_usable(_coordinates(element)):
        return words.say("{element} has a coordinate that is no usable number.", element=name)
    if min(_radii(element), default=1.0) <= 0:
        return words.say("{element} has a radius of zero or less.", element=name)
    if isinstance(element, BSpline) and not _is_consistent(element):
        return words.say("The poles, weights and knots of {element} do not fit.", element=name)
    return None
