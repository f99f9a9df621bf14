"""Repairs for culprits, and one repair for the whole of a sketch that has any."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np

from ...dependence.analysis import analyse
from ...dependence.dependent_sets import dependent_sets
from ...numerics.echelon import Echelon
from ...numerics.tolerances import NEW_ROW
from ...sketch.kinds import record
from ...sketch.model import (
    FIRST_EXTERNAL,
    H_AXIS,
    ORIGIN,
    UNUSED,
    V_AXIS,
    Constraint,
    Kind,
    Ref,
    Sketch,
    vertex_positions,
)
from ...sketch.sentences import strung
from ...sketch.system import SketchAnalysis, System
from ...trials import SAME_POSITION, Edit, as_edit, as_repair, combined, edited, is_bound
from ..repairs import plan_repairs
from ..repairs.first_order import FirstOrder
from ..repairs.fitting_values import drawn_value
from ..repairs.steps import RepairStep, edit_of, replacement, worded_repair
from ..report import Repair
from ..words.wording import Wording
from .culprits import Culprit, closed_arcs
from .preparing import Prepared, prepare

#: Each costs as much as the sketch is large, so only so many culprits get a search or a solve.
_MOST_EXAMINED = 12
#: So many guesses are offered for what a malformed constraint was meant to hold, ...
_MOST_GUESSES = 2
#: ... out of so many variants of it.
_MOST_VARIANTS = 2000
#: A collapsed element is offered about this share of the sketch's size.
_VISIBLE_SHARE = 0.25
_FIELDS = ("first", "second", "third")


class CulpritRepairs:
    """Plans the repairs of all culprits. ``analysis`` is that of the sketch's prepared copy."""

    def __init__(self, words: Wording, analysis: SketchAnalysis, culprits: list[Culprit]) -> None:
        self._words, self._analysis = words, analysis
        self._first_order = FirstOrder(analysis)
        #: The rows of the sketch, and of what the whole repair attaches.
        self._taken = analysis.unblocked.fork()
        self._alternatives: dict[Culprit, list[RepairStep]] = {}
        self._chosen: list[RepairStep | None] = []
        for index, culprit in enumerate(culprits):
            self._plan(culprit, is_examined=index < _MOST_EXAMINED)

    def alternatives(self, culprit: Culprit) -> tuple[Repair, ...]:
        """The repairs of one culprit, best first."""
        return tuple(worded_repair(self._words, [step]) for step in self._alternatives[culprit])

    def whole(self) -> Repair | None:
        """One repair for every culprit and every dependency that is then left, or None."""
        steps = sorted(filter(None, self._chosen), key=lambda step: step.numbers)
        if len(steps) < len(self._chosen) or self._words.sketch.problems:
            return None
        words, prepared = self._after(steps)
        analysis = analyse(prepared.system, prepared.placement)
        sets = dependent_sets(analysis)
        if prepared.culprits or any(closed_arcs(words, analysis, sets)):
            return None
        own = worded_repair(self._words, steps)
        if not sets:
            return own
        rest = plan_repairs(words, analysis, sets).whole
        if rest is None:
            return None
        both = combined([edit_of(steps), as_edit(words.sketch, rest)])
        text = strung([own.text, rest.text], ". ")
        return as_repair(words.sketch, both, text, max(own.moves, rest.moves))

    def _plan(self, culprit: Culprit, *, is_examined: bool) -> None:
        """Record a culprit's alternatives, and the one that the whole repair takes.

        One that is not examined is offered only for deletion.
        """
        constraints = self._words.sketch.constraints
        numbers = [n for n in reversed(culprit.constraints) if not is_bound(constraints[n - 1])]
        if culprit.cause == "malformed" and not numbers:
            # No value mends it, so it may go with the expression that sets it.
            numbers = [n for n in culprit.constraints if not constraints[n - 1].referenced]
            is_examined = False
        deletions = [RepairStep(Edit(remove={number})) for number in numbers]
        if culprit.cause == "unmodelled" or not numbers:
            found = []
        elif culprit.cause == "closed arc":
            found = deletions
        elif culprit.cause == "malformed":
            found = [*(self._reattached(numbers[0]) if is_examined else ()), *deletions]
        else:
            changes = list(self._new_values(numbers[0]))
            found = [*filter(None, map(self._checked, changes if is_examined else ())), *deletions]
        self._alternatives[culprit] = found
        chosen = found[0] if found else None
        if chosen and chosen.added:
            # A guess among several is the user's to make.
            chosen = found[-1] if len(found) > 2 else chosen
        for new in chosen.added if chosen else ():
            _add_rows(self._taken, self._first_order, new)
        self._chosen.append(chosen)

    def _reattached(self, number: int) -> Iterator[RepairStep]:
        """The steps that put a malformed constraint on the elements that it may have meant."""
        malformed = self._words.sketch.constraints[number - 1]
        if math.isfinite(malformed.value):
            for new in _reattachments(self._first_order, malformed, self._taken)[:_MOST_GUESSES]:
                yield replacement(number, [new])._replace(is_elsewhere=True)

    def _new_values(self, number: int) -> Iterator[RepairStep]:
        """The steps that give an impossible dimension its drawn value, or drop its minus sign.

        With neither to be had, it gets a value that is large enough to see.
        """
        dimension = self._words.sketch.constraints[number - 1]
        visible = math.radians(90) if record(dimension).is_angle else self._visible_length
        drawn = self._drawn_value(dimension, visible)
        values = [drawn] if drawn > self._analysis.system.tolerance else []
        if dimension.value < -self._analysis.system.tolerance:
            values.append(-dimension.value)
        for value in dict.fromkeys(round(each, 9) for each in values or [visible]):
            yield RepairStep(Edit(set_value={number: value}))

    @cached_property
    def _visible_length(self) -> float:
        """A round length that is long enough to see in this sketch."""
        return float(f"{_VISIBLE_SHARE * self._analysis.system.size:.1g}")

    def _drawn_value(self, dimension: Constraint, guess: float) -> float:
        """What a dimension reads on the drawing. ``guess`` stands in for its impossible value."""
        alone = System(replace(self._drawing, constraints=(replace(dimension, value=guess),)))
        return drawn_value(alone, 1)

    @cached_property
    def _drawing(self) -> Sketch:
        """The sketch's geometry as it is stored, but for what cannot be used."""
        sketch, copy = self._words.sketch, self._analysis.system.sketch
        pairs = zip(sketch.geometry, copy.geometry, strict=True)
        return replace(copy, geometry=tuple(a if type(a) is type(b) else b for a, b in pairs))

    def _checked(self, step: RepairStep) -> RepairStep | None:
        """The step with how far it moves things. None if it brings a conflict or a collapse."""
        _, (system, placement, culprits) = self._after([step])
        if len(placement.released) > len(self._analysis.placement.released):
            return None
        stored = System(replace(self._drawing, constraints=())).drawn
        if any(each.cause == "unmodelled" for each in culprits if each not in self._alternatives):
            return None
        moves = float(np.abs(placement.position[: len(stored)] - stored).max(initial=0.0))
        return step._replace(moves=moves if moves > SAME_POSITION * system.tolerance else 0.0)

    def _after(self, steps: list[RepairStep]) -> tuple[Wording, Prepared]:
        """The prepared sketch after the steps, without what they add, which is independent."""
        sketch = edited(self._words.sketch, replace(edit_of(steps), add=[]))
        words = replace(self._words, sketch=sketch)
        return words, prepare(words)


def _reattachments(
    first_order: FirstOrder, malformed: Constraint, taken: Echelon
) -> list[Constraint]:
    """The variants of a malformed constraint that hold, and say something beyond ``taken``.

    Of those that say the same, only the first is given.
    """
    candidates = list(
        islice(_variants(first_order.analysis.system.sketch, malformed), _MOST_VARIANTS)
    )
    first_order.prepare(candidates)
    found: list[Constraint] = []
    known = taken.fork()
    for candidate in candidates:
        rows = first_order.rows(candidate)
        if (
            rows
            and _add_rows(taken.fork(), first_order, candidate)
            and _add_rows(known, first_order, candidate)
        ):
            found.append(candidate)
    return found


def _add_rows(echelon: Echelon, first_order: FirstOrder, constraint: Constraint) -> bool:
    """Add a constraint's rows to an echelon, and tell whether all of them were new."""
    are_new = [echelon.add(row, NEW_ROW) for row in first_order.rows(constraint)]
    return all(are_new)


def _variants(sketch: Sketch, malformed: Constraint) -> Iterator[Constraint]:
    """The constraint with one reference changed; first to another part of the same element."""
    if not record(malformed).takes:
        return
    plain = Constraint(
        malformed.kind, malformed.first, malformed.second, malformed.third, malformed.value
    )
    used = [field for field in _FIELDS if getattr(plain, field).geo != UNUSED]
    fields = used if len(used) > 1 else _FIELDS[:2]
    geos = [*range(len(sketch.geometry)), H_AXIS, V_AXIS]
    geos += range(FIRST_EXTERNAL, FIRST_EXTERNAL - len(sketch.external), -1)
    changes = [(field, getattr(plain, field).geo) for field in used]
    changes += [(field, geo) for geo in geos for field in fields if (field, geo) not in changes]
    for field, geo in changes:
        for ref in _refs_of(sketch, geo):
            candidate = replace(plain, **{field: ref})  # type: ignore[arg-type]
            if candidate != plain and _is_well_formed(candidate):
                yield candidate
    if plain.kind == Kind.Coincident:
        for point, edge in ((plain.first, plain.second), (plain.second, plain.first)):
            if point.pos and not edge.pos:
                yield Constraint(Kind.PointOnObject, point, edge)


def _refs_of(sketch: Sketch, geo: int) -> list[Ref]:
    """The edge and the vertices of an element or an axis."""
    if geo in (H_AXIS, V_AXIS):
        return [Ref(geo), ORIGIN]
    element = sketch.element(geo)
    return [Ref(geo, pos) for pos in (0, *vertex_positions(element))] if element else []


def _is_well_formed(constraint: Constraint) -> bool:
    """Whether Sketcher makes this very constraint of its arguments, on something of the sketch."""
    refs = constraint.refs
    if len(set(refs)) < len(refs) or all(ref.geo < 0 for ref in refs):
        return False
    shape = "".join("p" if ref.pos else "e" for ref in refs)
    return constraint.first.geo != UNUSED and shape in record(constraint).takes.split()
