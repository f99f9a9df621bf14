"""Repairs for culprits, and one repair for the whole of a sketch that has any."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...dependence.analysis import analyse
from ...dependence.dependent_sets import dependent_sets
from ...sketch.kinds import record
from ...sketch.model import Constraint, Sketch
from ...sketch.sentences import strung
from ...sketch.system import SketchAnalysis, System
from ..repairs import plan_repairs
from ..repairs.edits import Edit, as_repair
from ..repairs.repaired_sketch import is_bound
from ..repairs.trial import Trial
from ..report import Repair
from ..words.wording import Wording
from .attaching import attachments, takes
from .culprits import Culprit, closed_arcs
from .preparing import Prepared, prepare

#: Each costs as much as the sketch is large, so only so many culprits get a search or a solve.
_MOST_EXAMINED = 12
_MOST_ATTACHMENTS = 2
#: A collapsed element is offered about this share of the sketch's size.
_FAIR_SHARE = 0.25


class CulpritRepairs:
    """``analysis`` is that of the sketch's prepared copy."""

    def __init__(self, words: Wording, analysis: SketchAnalysis, culprits: list[Culprit]) -> None:
        self._words, self._analysis = words, analysis
        self._trial = Trial(analysis)
        #: The rows of the sketch, and of what the whole repair attaches.
        self._taken = analysis.unblocked.fork()
        self._alternatives: dict[Culprit, list[Edit]] = {}
        self._chosen: list[Edit | None] = []
        for index, culprit in enumerate(culprits):
            self._plan(culprit, is_examined=index < _MOST_EXAMINED)

    def alternatives(self, culprit: Culprit) -> tuple[Repair, ...]:
        return tuple(as_repair(self._words, [edit]) for edit in self._alternatives[culprit])

    def whole(self) -> Repair | None:
        """None unless every culprit can be mended, and then every dependency that is left."""
        edits = [edit for edit in self._chosen if edit]
        if len(edits) < len(self._chosen) or self._words.sketch.problems:
            return None
        words, prepared = self._after(edits)
        analysis = analyse(prepared.system, prepared.placement)
        sets = dependent_sets(analysis)
        if prepared.culprits or any(closed_arcs(words, analysis, sets)):
            return None
        own = as_repair(self._words, edits)
        if not sets:
            return own
        rest = plan_repairs(words, analysis, sets).whole
        return rest and _joined(own, rest)

    def _plan(self, culprit: Culprit, *, is_examined: bool) -> None:
        constraints = self._words.sketch.constraints
        numbers = [n for n in reversed(culprit.constraints) if not is_bound(constraints[n - 1])]
        if culprit.cause == "malformed" and not numbers:
            # No value mends it, so it may go with the expression that sets it.
            numbers = [n for n in culprit.constraints if not constraints[n - 1].referenced]
            is_examined = False
        deletions = [Edit("remove", (number,)) for number in numbers]
        if culprit.cause == "unmodelled" or not numbers:
            found = []
        elif culprit.cause == "closed arc":
            found = deletions
        elif culprit.cause == "malformed":
            found = [*(self._attached(numbers[0]) if is_examined else ()), *deletions]
        else:
            changes = list(self._revalued(numbers[0]))
            found = [*filter(None, map(self._checked, changes if is_examined else ())), *deletions]
        self._alternatives[culprit] = found
        chosen = found[0] if found else None
        if chosen and chosen.add:
            # A guess among several is the user's to make.
            chosen = found[-1] if len(found) > 2 else chosen
        for new in chosen.add if chosen else ():
            takes(self._taken, self._trial, new)
        self._chosen.append(chosen)

    def _attached(self, number: int) -> Iterator[Edit]:
        malformed = self._words.sketch.constraints[number - 1]
        if math.isfinite(malformed.value):
            for new in attachments(self._trial, malformed, self._taken)[:_MOST_ATTACHMENTS]:
                yield Edit("remove", (number,), (new,), is_elsewhere=True)

    def _revalued(self, number: int) -> Iterator[Edit]:
        """The value that is drawn, then the dimension's own without its sign, or a fair one."""
        dimension = self._words.sketch.constraints[number - 1]
        fair = math.radians(90) if record(dimension).is_angle else self._fair_length
        drawn = self._drawn_value(dimension, fair)
        values = [drawn] if drawn > self._analysis.system.tolerance else []
        if dimension.value < -self._analysis.system.tolerance:
            values.append(-dimension.value)
        for value in dict.fromkeys(round(each, 9) for each in values or [fair]):
            yield Edit("set", (number,), value=value)

    @cached_property
    def _fair_length(self) -> float:
        return float(f"{_FAIR_SHARE * self._analysis.system.size:.1g}")

    def _drawn_value(self, dimension: Constraint, guess: float) -> float:
        alone = System(replace(self._drawing, constraints=(replace(dimension, value=guess),)))
        row = alone.rows_of[1][-1]
        error = float(alone.evaluator.residuals(alone.drawn)[row])
        return guess + error / alone.equations[row].gain

    @cached_property
    def _drawing(self) -> Sketch:
        """The sketch's geometry as it is stored, but for what cannot be used."""
        sketch, copy = self._words.sketch, self._analysis.system.sketch
        pairs = zip(sketch.geometry, copy.geometry, strict=True)
        return replace(copy, geometry=tuple(a if type(a) is type(b) else b for a, b in pairs))

    def _checked(self, edit: Edit) -> Edit | None:
        """The edit with how far it moves things, unless it brings a conflict."""
        _, (system, placement, culprits) = self._after([edit])
        if len(placement.released) > len(self._analysis.placement.released):
            return None
        stored = System(replace(self._drawing, constraints=())).drawn
        if any(each.cause == "unmodelled" for each in culprits if each not in self._alternatives):
            return None
        moves = float(np.abs(placement.position[: len(stored)] - stored).max(initial=0.0))
        return edit._replace(moves=moves if moves > 10 * system.tolerance else 0.0)

    def _after(self, edits: list[Edit]) -> tuple[Wording, Prepared]:
        """The sketch after the edits, in its old numbers. What they add is independent anyway."""
        constraints = list(self._words.sketch.constraints)
        for edit in edits:
            index = edit.numbers[0] - 1
            constraints[index] = edit.applied_to(constraints[index])
        words = replace(
            self._words, sketch=replace(self._words.sketch, constraints=tuple(constraints))
        )
        return words, prepare(words)


def _joined(first: Repair, second: Repair) -> Repair:
    """Two repairs in the same numbers as one."""
    return Repair(
        strung([first.text, second.text], ". "),
        tuple((dict(first.set_value) | dict(second.set_value)).items()),
        first.make_reference + second.make_reference,
        tuple(sorted(first.remove + second.remove)),
        first.add + second.add,
        max(first.moves, second.moves),
    )
