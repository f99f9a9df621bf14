"""Constraints that are at fault by themselves, whatever the others say."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ...dependence.dependent_sets import DependentSet
from ...dependence.placement import Placement
from ...numerics.tolerances import COLLAPSED
from ...sketch.geometry import Circle, Ellipse, Line
from ...sketch.joints import is_joint
from ...sketch.model import END, START, UNUSED, Constraint, Ref, Sketch
from ...sketch.sentences import constraints_in, elements_in, naming, strung
from ...sketch.system import SketchAnalysis, System, directionless_rows
from ...sketch.values import value_fault
from ...sketch.versions import DEFAULT_VERSION
from ..words.wording import Wording

#: FreeCAD may well enforce what is ``unmodelled``, and enforces nothing that is ``malformed``.
Cause = Literal["unmodelled", "malformed", "negative", "zero", "closed arc"]


@dataclass(frozen=True)
class Culprit:
    cause: Cause
    text: str
    constraints: tuple[int, ...]
    #: The elements at fault, where that is not just what the constraints refer to.
    refs: tuple[Ref, ...] = ()

    @property
    def is_left_out(self) -> bool:
        return self.cause in ("unmodelled", "malformed")


def readers_problem(sketch: Sketch, subject: str | int) -> str | None:
    """What the reader has said of an element or of a constraint's number."""
    about = (
        each for each in sketch.problems if subject in (*elements_in(each), *constraints_in(each))
    )
    return next(about, None)


def malformed_constraints(words: Wording, system: System) -> Iterator[Culprit]:
    sketch = words.sketch
    for number, ref in system.malformed:
        name = words.constraint(number)
        if ref is None:
            text = readers_problem(sketch, number) or words.say(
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
        yield Culprit(fault, strung([text, *_source(words, constraint)]), (number,))


def _source(words: Wording, dimension: Constraint) -> Iterator[str]:
    if dimension.expression:
        yield words.say(
            "The expression “{expression}” sets it, so change that or what it reads.",
            expression=dimension.expression,
        )


def is_helper_line(sketch: Sketch, culprit: Culprit) -> bool:
    """Whether a zero shrinks only a construction line, which harms no shape."""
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
