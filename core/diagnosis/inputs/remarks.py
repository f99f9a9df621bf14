"""What the user should know of single elements and constraints, although the diagnosis is whole."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...dependence.linearisation import Linearisation
from ...numerics.arrays import Array, largest, trimmed
from ...numerics.echelon import Echelon
from ...numerics.evaluation import Evaluator
from ...numerics.measures import Form
from ...numerics.tolerances import COLLAPSED, DEPENDENT, NEW_ROW, SIGNIFICANT
from ...sketch import conic_forms, forms
from ...sketch.constraints.relations import is_half_symmetric, square_to
from ...sketch.equations import Equation, Role
from ...sketch.geometry import Circle, Ellipse, Geometry, Line
from ...sketch.joints import is_joint
from ...sketch.model import CENTRE, H_AXIS, V_AXIS, Constraint, Kind, Ref, Sketch
from ...sketch.system import SketchAnalysis, System, broken_constraints
from ...sketch.versions import Change
from ...trials import Added, Edit, as_repair
from ..report import Flaw, Repair
from ..words.wording import Wording
from .culprits import Culprit

#: A contact counts as off its arc from this many radians beyond the end.
_CLEAR_OF_END = math.radians(1)
#: A normal shorter than this share of the sketch's size, as between two centres, has no direction.
_LEAST_NORMAL = 1e-4


def remarks(words: Wording, analysis: SketchAnalysis, culprits: list[Culprit]) -> Iterator[Flaw]:
    """The flaws that leave the diagnosis whole, such as a line of no length. Culprits aside."""
    blamed = {number for culprit in culprits for number in culprit.constraints}
    collapses = _collapsed_elements(words, analysis)
    yield from (each for each in collapses if blamed.isdisjoint(each.constraints))
    yield from _round_ellipses(words, analysis)
    yield from _overridden_blocks(words, analysis)
    yield from _contacts_off_arcs(words, analysis)
    yield from _version_remarks(words, analysis)


def unsolved_drawing(words: Wording, analysis: SketchAnalysis) -> Iterator[str]:
    """The note that the drawing is far from its solution, if it is."""
    system, placement = analysis.system, analysis.placement
    moved = float(np.abs(placement.position - system.drawn).max(initial=0.0))
    if moved > SIGNIFICANT * system.size and not placement.released:
        yield words.say(
            "The geometry does not satisfy its constraints as it is drawn. A solved copy, moved by "
            "up to {distance}, was diagnosed.",
            distance=words.length(moved),
        )


def _determining_rows(echelon: Echelon, measures: Iterable[dict[int, float]]) -> set[int]:
    """The rows from which some linear measures follow. Empty if any of them is free."""
    rows: set[int] = set()
    for measure in measures:
        left, steps = echelon.reduce(measure)
        if largest(left) > NEW_ROW:
            return set()
        rows.update(trimmed(echelon.combination(steps)))
    return rows


def _constraints_behind(analysis: SketchAnalysis, rows: set[int]) -> tuple[int, ...]:
    """The constraints that own these rows. A hidden row counts for all of its singular stress."""
    system = analysis.system
    numbers = set(system.constraints_of(row for row in rows if row < len(system.equations)))
    for row in rows & analysis.hidden_by.keys():
        numbers |= analysis.constraints_of(analysis.hidden_by[row])
    return tuple(sorted(numbers))


def _size_of(element: Geometry) -> float:
    """A line's length or a circle's radius. Infinite for other elements."""
    if isinstance(element, Line):
        return math.dist(element.start, element.end)
    return abs(element.radius) if isinstance(element, Circle) else math.inf


def _collapsed_elements(words: Wording, analysis: SketchAnalysis) -> Iterator[Flaw]:
    """The lines and circles that are stored without a size, and what holds them so."""
    system = analysis.system
    least = COLLAPSED * system.size
    for geo, stored in enumerate(words.sketch.geometry):
        if not _size_of(stored) <= least:
            continue
        name, shape = words.element(Ref(geo)), system.variables.shapes[geo]
        causes: tuple[int, ...] = ()
        if _size_of(system.variables.element_at(geo, analysis.position.tolist())) <= least:
            pairs = zip(shape[:2], shape[2:], strict=False)
            sizes = [{a: 1.0, b: -1.0} for a, b in pairs] if len(shape) == 4 else [{shape[2]: 1.0}]
            causes = _constraints_behind(analysis, _determining_rows(analysis.unblocked, sizes))
        constraints = words.sketch.constraints
        causes = tuple(n for n in causes if not is_joint(constraints[n - 1])) or causes
        if causes:
            text = words.say(
                "{element} is shrunk to a point by {constraints}.",
                element=name,
                constraints=words.constraints(causes),
            )
        elif isinstance(stored, Line):
            text = words.say("{element} has no length.", element=name)
        else:
            text = words.say("{element} has no radius.", element=name)
        yield Flaw(text, causes, (name,))


def _round_ellipses(words: Wording, analysis: SketchAnalysis) -> Iterator[Flaw]:
    """A flaw for each ellipse that is as round as a circle."""
    system = analysis.system
    for geo, element in enumerate(system.sketch.geometry):
        if isinstance(element, Ellipse) and conic_forms.is_round(element):
            name = words.element(Ref(geo))
            text = words.say(
                "{element} is an ellipse as round as a circle. FreeCAD may then call one of its "
                "sizes redundant although both are needed, and the minor one cannot grow.",
                element=name,
            )
            yield Flaw(text, elements=(name,))


def _overridden_blocks(words: Wording, analysis: SketchAnalysis) -> Iterator[Flaw]:
    """The flaws of blocked edges that dimensions can still move: Block holds only what is free."""
    system = analysis.system
    if not system.blocked:
        return
    errors = system.evaluator.residuals(system.drawn) * analysis.here.weights
    moving = system.evaluator.is_dimension | (np.abs(errors) > system.tolerances)
    constraints = system.sketch.constraints
    blocks: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
    for number, constraint in enumerate(constraints, 1):
        if constraint.kind == Kind.Block and constraint.in_force and constraint.first.geo >= 0:
            slots = system.variables.slots_of(constraint.first.geo)
            rows = _determining_rows(analysis.echelon, ({slot: 1.0} for slot in slots))
            owners = system.constraints_of(row for row in rows if row < len(moving) and moving[row])
            # A pole's weight is set whether or not it is blocked, and moves nothing that is seen.
            if movers := sorted(n for n in owners if constraints[n - 1].kind != Kind.Weight):
                blocks[tuple(movers)].append(number)
    for causes, numbers in blocks.items():
        edges = [Ref(constraints[number - 1].first.geo) for number in numbers]
        text = words.say(
            "{constraints} can move {elements} in spite of {blocks}. Block takes only the freedom "
            "that other constraints leave.",
            blocks=words.constraints(numbers),
            elements=words.elements(edges),
            constraints=words.constraints(causes),
        )
        yield Flaw(text, (*numbers, *causes), tuple(map(words.element, edges)))


def _contacts_off_arcs(words: Wording, analysis: SketchAnalysis) -> Iterator[Flaw]:
    """The flaws of edge tangencies that touch an arc's curve where the arc is not drawn."""
    system, sketch = analysis.system, analysis.system.sketch
    for form in (forms.LINE_GAP, forms.OUTER_GAP, forms.INNER_GAP, conic_forms.ELLIPSE_LINE_GAP):
        for row in system.evaluator.of_form(form)[0].tolist():
            number = system.owners[row]
            constraint = sketch.constraints[number - 1]
            if constraint.kind != Kind.Tangent or row in analysis.placement.released:
                continue
            geos = [ref.geo for ref in constraint.refs]
            missed = [geo for geo in geos if _is_contact_off_arc(analysis, row, geo)]
            if missed:
                text = words.say(
                    "{constraint} makes {other} touch {arc} beyond the arc's ends, on the part of "
                    "its curve that is not drawn.",
                    constraint=words.constraint(number),
                    other=words.element(Ref(geos[geos[0] == missed[0]])),
                    arc=words.element(Ref(missed[0])),
                )
                yield Flaw(text, (number,), tuple(words.element(Ref(geo)) for geo in geos))


def _is_contact_off_arc(analysis: SketchAnalysis, row: int, geo: int) -> bool:
    """Whether a tangency's contact lies off an arc of the profile."""
    system, position = analysis.system, analysis.position
    drawn = system.sketch.element(geo)
    if geo < 0 or not isinstance(drawn, Circle | Ellipse) or drawn.construction or not drawn.span:
        return False
    arc = system.variables.element_at(geo, position)  # type: ignore[arg-type]
    assert isinstance(arc, Circle | Ellipse) and arc.span
    form, slots = system.equations[row][:2]
    outward = _towards_contact(
        form, position[list(slots)], slots[0] == system.variables.shapes[geo][0]
    )
    if isinstance(arc, Ellipse):
        local = outward * complex(math.cos(arc.rotation), -math.sin(arc.rotation))
        outward = complex(arc.major * local.real, arc.minor * local.imag)
    past_start = (math.atan2(outward.imag, outward.real) - arc.span[0]) % math.tau
    is_off = arc.span[1] - arc.span[0] + _CLEAR_OF_END < past_start < math.tau - _CLEAR_OF_END
    return is_off and abs(outward) > _LEAST_NORMAL * system.size


def _towards_contact(form: Form, numbers: Array, is_first: bool) -> complex:
    """The outward normal at the contact, of a tangency's first curve or else of its second."""
    if form in (forms.OUTER_GAP, forms.INNER_GAP):
        apart = complex(*numbers[3:5]) - complex(*numbers[:2])
        return apart if is_first or form is forms.INNER_GAP else -apart
    # The curve lies on the line's left.
    return -1j * (complex(*numbers[-2:]) - complex(*numbers[-4:-2]))


def _version_remarks(words: Wording, analysis: SketchAnalysis) -> Iterator[Flaw]:
    """The flaws of constraints that the sketch's FreeCAD reads otherwise than they seem to say.

    Each is told only where it shows: as a freedom, a conflict, or a drawing that belies the value.
    """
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
    """The flaw of a Symmetric on an arc's ends, of which FreeCAD drops half, with its repair.

    There is none if other constraints make up for that half.
    """
    writer = analysis.system.writer
    constraint = analysis.system.sketch.constraints[number - 1]
    ends = writer.point(constraint.first), writer.point(constraint.second)
    dropped = square_to(writer, *ends, constraint.third, Role.WHOLE)
    if not _takes_freedom(analysis.echelon.fork(), analysis, dropped):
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
    is_loose = _takes_freedom(
        held, analysis, writer.on_line(writer.point(centre), constraint.third)
    )
    if is_loose and not _takes_freedom(held, analysis, dropped):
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
    edit = Edit(add=[Added(cure)])
    (row,) = analysis.system.rows_of[number]
    # On a semicircle, even the half that FreeCAD keeps says nothing.
    if any(stress.kind == "redundant" and row in stress.shares for stress in analysis.stresses):
        name = words.constraint(number)
        advice = words.say("{advice}, in place of {constraint}", advice=advice, constraint=name)
        edit.remove.add(number)
    yield _flaw(words, number, text, (as_repair(words.sketch, edit, advice),))


def _takes_freedom(echelon: Echelon, analysis: SketchAnalysis, equation: Equation) -> bool:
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
    """The flaw of a constraint whose stored side or sense is not the one that is drawn."""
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
    """The flaw of a distance from a circle to a line whose sign this FreeCAD reads otherwise."""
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
