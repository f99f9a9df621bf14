"""What the user should know of single elements and constraints, although the diagnosis is whole."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from ...numerics.arrays import Array, largest, trimmed
from ...numerics.echelon import Echelon
from ...numerics.measures import Form
from ...numerics.tolerances import COLLAPSED, NEW_ROW, SIGNIFICANT
from ...sketch import conic_forms, forms
from ...sketch.geometry import Circle, Ellipse, Geometry, Line
from ...sketch.joints import is_joint
from ...sketch.model import Kind, Ref
from ...sketch.system import SketchAnalysis
from ..report import Flaw
from ..words.wording import Wording
from .culprits import Culprit
from .version_remarks import version_remarks

#: A contact counts as off its arc from this many radians beyond the end.
_CLEAR_OF_END = math.radians(1)


def remarks(words: Wording, analysis: SketchAnalysis, culprits: list[Culprit]) -> Iterator[Flaw]:
    blamed = {number for culprit in culprits for number in culprit.constraints}
    collapses = _collapsed_elements(words, analysis)
    yield from (each for each in collapses if blamed.isdisjoint(each.constraints))
    yield from _round_ellipses(words, analysis)
    yield from _overridden_blocks(words, analysis)
    yield from _contacts_off_arcs(words, analysis)
    yield from version_remarks(words, analysis)


def unsolved_drawing(words: Wording, analysis: SketchAnalysis) -> Iterator[str]:
    system, placement = analysis.system, analysis.placement
    moved = float(np.abs(placement.position - system.drawn).max(initial=0.0))
    if moved > SIGNIFICANT * system.size and not placement.released:
        yield words.say(
            "The geometry does not satisfy its constraints as it is drawn. A solved copy, moved by "
            "up to {distance}, was diagnosed.",
            distance=words.length(moved),
        )


def _settling_rows(echelon: Echelon, measures: Iterable[dict[int, float]]) -> set[int]:
    """The rows from which some linear measures follow. Empty if any of them is free."""
    rows: set[int] = set()
    for measure in measures:
        left, steps = echelon.reduce(measure)
        if largest(left) > NEW_ROW:
            return set()
        rows.update(trimmed(echelon.combination(steps)))
    return rows


def _constraints_behind(analysis: SketchAnalysis, rows: set[int]) -> tuple[int, ...]:
    system = analysis.system
    numbers = set(system.constraints_of(row for row in rows if row < len(system.equations)))
    for row in rows & analysis.hidden_by.keys():
        numbers |= analysis.constraints_of(analysis.hidden_by[row])
    return tuple(sorted(numbers))


def _size_of(element: Geometry) -> float:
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
            causes = _constraints_behind(analysis, _settling_rows(analysis.unblocked, sizes))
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
    """Block holds only what the other constraints leave free."""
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
            rows = _settling_rows(analysis.echelon, ({slot: 1.0} for slot in slots))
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
    """Edge tangency holds for an arc's whole circle, so the edges need not touch."""
    system, sketch = analysis.system, analysis.system.sketch
    for form in (forms.LINE_GAP, forms.OUTER_GAP, forms.INNER_GAP, conic_forms.ELLIPSE_LINE_GAP):
        for row in system.evaluator.of_form(form)[0].tolist():
            number = system.owners[row]
            constraint = sketch.constraints[number - 1]
            if constraint.kind != Kind.Tangent or row in analysis.placement.released:
                continue
            geos = [ref.geo for ref in constraint.refs]
            missed = [geo for geo in geos if _misses(analysis, row, geo)]
            if missed:
                text = words.say(
                    "{constraint} makes {other} touch {arc} beyond the arc's ends, on the part of "
                    "its curve that is not drawn.",
                    constraint=words.constraint(number),
                    other=words.element(Ref(geos[geos[0] == missed[0]])),
                    arc=words.element(Ref(missed[0])),
                )
                yield Flaw(text, (number,), tuple(words.element(Ref(geo)) for geo in geos))


def _misses(analysis: SketchAnalysis, row: int, geo: int) -> bool:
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
    return is_off and abs(outward) > 1e-4 * system.size


def _towards_contact(form: Form, numbers: Array, is_first: bool) -> complex:
    """The outward normal at the contact, of a tangency's first curve or else of its second."""
    if form in (forms.OUTER_GAP, forms.INNER_GAP):
        apart = complex(*numbers[3:5]) - complex(*numbers[:2])
        return apart if is_first or form is forms.INNER_GAP else -apart
    # The curve lies on the line's left.
    return -1j * (complex(*numbers[-2:]) - complex(*numbers[-4:-2]))
