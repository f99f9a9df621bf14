"""Where the sketch's version of FreeCAD makes something else of a constraint than it seems to say.

Each is told only where it shows: as a freedom, a conflict, or a drawing that belies the value.
"""

from collections.abc import Iterator
from dataclasses import replace

from ...dependence.linearisation import Linearisation
from ...numerics.echelon import Echelon
from ...numerics.evaluation import Evaluator
from ...numerics.tolerances import DEPENDENT
from ...sketch import forms
from ...sketch.arguments import to_arguments
from ...sketch.constraints.relations import is_half_symmetric, square_to
from ...sketch.equations import Equation, Role
from ...sketch.geometry import Circle, Line
from ...sketch.model import CENTRE, H_AXIS, V_AXIS, Constraint, Kind, Ref, Sketch
from ...sketch.system import SketchAnalysis, System, broken_constraints
from ...sketch.versions import Change
from ..report import Flaw, Repair
from ..words.wording import Wording


def version_remarks(words: Wording, analysis: SketchAnalysis) -> Iterator[Flaw]:
    system = analysis.system
    conflicts = (stress for stress in analysis.stresses if stress.kind == "conflicting")
    in_conflict = system.constraints_of(row for stress in conflicts for row in stress.shares)
    for number, constraint in enumerate(system.sketch.constraints, 1):
        if not system.rows_of.get(number):
            continue
        if is_half_symmetric(system.sketch, constraint):
            yield from _tilting_arc(words, analysis, number)
        elif number in in_conflict and _is_drawn_on_other_side(system.sketch, constraint):
            yield _other_side(words, number)
        elif _is_from_circle_to_line(system.sketch, constraint):
            yield from _sign_of_gap(words, system, number, number in in_conflict)


def _flaw(words: Wording, number: int, text: str, repairs: tuple[Repair, ...] = ()) -> Flaw:
    edges = (Ref(ref.geo) for ref in words.sketch.constraints[number - 1].refs)
    elements = tuple(dict.fromkeys(map(words.element, edges)))
    return Flaw(text, (number,), elements, repairs=repairs)


def _tilting_arc(words: Wording, analysis: SketchAnalysis, number: int) -> Iterator[Flaw]:
    """The half of a Symmetric that FreeCAD drops, unless other constraints make up for it."""
    writer = analysis.system.writer
    constraint = analysis.system.sketch.constraints[number - 1]
    ends = writer.point(constraint.first), writer.point(constraint.second)
    dropped = square_to(writer, *ends, constraint.third, Role.WHOLE)
    if not _adds_to(analysis.echelon.fork(), analysis, dropped):
        return
    arc = Ref(constraint.first.geo)
    said = {"arc": words.element(arc), "mirror": words.element(constraint.third)}
    text = words.say(
        "In FreeCAD {version}, {constraint} only keeps the ends of {arc} equally far from "
        "{mirror}, as the arc's centre is drawn on that line. So the arc can still tilt.",
        version=words.sketch.version,
        constraint=words.constraint(number),
        **said,
    )

    centre = Ref(arc.geo, CENTRE)
    held = analysis.echelon.fork()
    is_loose = _adds_to(held, analysis, writer.on_line(writer.point(centre), constraint.third))
    if is_loose and not _adds_to(held, analysis, dropped):
        cure = Constraint(Kind.PointOnObject, centre, constraint.third)
        advice = words.say("Hold the centre of {arc} on {mirror}", **said)
    elif constraint.third.geo == V_AXIS:
        cure = Constraint(Kind.Horizontal, constraint.first, constraint.second)
        advice = words.say("Hold the ends of {arc} level", **said)
    elif constraint.third.geo == H_AXIS:
        cure = Constraint(Kind.Vertical, constraint.first, constraint.second)
        advice = words.say("Hold the ends of {arc} one above the other", **said)
    else:
        yield _flaw(words, number, text)
        return
    repair = Repair(advice, add=(to_arguments(cure),))
    (row,) = analysis.system.rows_of[number]
    # On a semicircle, even the half that FreeCAD keeps says nothing.
    if any(stress.kind == "redundant" and row in stress.shares for stress in analysis.stresses):
        name = words.constraint(number)
        advice = words.say("{advice}, in place of {constraint}", advice=advice, constraint=name)
        repair = replace(repair, text=advice, remove=(number,))
    yield _flaw(words, number, text, (repair,))


def _adds_to(echelon: Echelon, analysis: SketchAnalysis, equation: Equation) -> bool:
    """Add an equation to the echelon, and say whether it takes a freedom."""
    system = analysis.system
    evaluator = Evaluator([equation], system.free, system.size)
    return echelon.add(Linearisation(evaluator, analysis.position).rows[0], 10 * DEPENDENT)


def _is_drawn_on_other_side(sketch: Sketch, constraint: Constraint) -> bool:
    """Whether the drawing meets a constraint in all but the side or sense that it has stored."""
    if constraint.stores_side_of_line:
        unsigned = replace(constraint, orientation=0, value=abs(constraint.value))
    elif constraint.orientation:
        unsigned = replace(constraint, orientation=0)
    elif constraint.kind in (Kind.Tangent, Kind.Perpendicular) and constraint.value:
        unsigned = replace(constraint, value=0.0)
    else:
        return False
    return broken_constraints(replace(sketch, constraints=(constraint, unsigned))) == [1]


def _other_side(words: Wording, number: int) -> Flaw:
    constraint = words.sketch.constraints[number - 1]
    if constraint.orientation:
        text = words.say(
            "{constraint} remembers the side on which it was made, and {a} now lies on the other "
            "side of {b}. Made anew, it would take the side that is drawn.",
            constraint=words.constraint(number),
            a=words.element(constraint.first),
            b=words.element(constraint.second),
        )
    else:
        text = words.say(
            "{constraint} remembers which way {a} ran against {b} when it was made, and it now "
            "runs the opposite way. Made anew, it would take the way that is drawn.",
            constraint=words.constraint(number),
            a=words.element(Ref(constraint.first.geo)),
            b=words.element(Ref(constraint.second.geo)),
        )
    return _flaw(words, number, text)


def _is_from_circle_to_line(sketch: Sketch, constraint: Constraint) -> bool:
    first, second = constraint.first, constraint.second
    return (
        constraint.kind == Kind.Distance
        and not (first.pos or second.pos)
        and isinstance(sketch.element(first.geo), Circle)
        and isinstance(sketch.element(second.geo), Line)
    )


def _sign_of_gap(words: Wording, system: System, number: int, conflicts: bool) -> Iterator[Flaw]:
    constraint = system.sketch.constraints[number - 1]
    equation = system.equations[system.rows_of[number][0]]
    drawn_gap = float(system.writer.drawn(forms.UNSIGNED_LINE_GAP, equation.slots))
    said = {
        "version": words.sketch.version,
        "constraint": words.constraint(number),
        "circle": words.element(constraint.first),
        "line": words.element(constraint.second),
    }
    is_signed = not system.sketch.version.has(Change.UNSIGNED_SECANT)
    if is_signed and conflicts and drawn_gap < 0 < constraint.value:
        text = words.say(
            "{line} cuts {circle}, and FreeCAD {version} takes a positive {constraint} for a gap "
            "outside the circle. A cut needs a negative value there; 1.1 ignores the sign.",
            **said,
        )
        yield _flaw(words, number, text)
    elif constraint.value < 0 < equation.value:
        text = words.say(
            "FreeCAD {version} ignores the minus sign of {constraint}: it keeps {line} outside "
            "{circle}, and does not make it cut.",
            **said,
        )
        yield _flaw(words, number, text)
