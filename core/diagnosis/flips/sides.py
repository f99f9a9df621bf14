"""What Sketcher's unsigned constraints leave unsaid: the side, or the way a length runs."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.batches import Batch, Table
from ...numerics.evaluation import Evaluator
from ...numerics.measures import Form
from ...sketch import forms
from ...sketch.equations import Equation
from ...sketch.kinds import record
from ...sketch.model import Constraint
from ...sketch.system import System
from ...sketch.versions import Change

#: What a change of sign looks like.
_Look = Literal["reverses", "crosses line", "crosses circle"]


class Side(NamedTuple):
    """A measure whose negative would satisfy a row just as well."""

    row: int
    measure: Equation
    look: _Look


class _Rule(NamedTuple):
    """The rows of ``form`` leave the sign of ``measure`` open, on the slots at ``places``."""

    form: Form
    measure: Form
    places: list[int]
    look: _Look
    only_as_dimension: bool = False
    #: The change in FreeCAD that left the sign open, if it was not always.
    since: Change | None = None


_RULES = (
    _Rule(forms.DISTANCE, forms.DISTANCE, [0, 1, 2, 3], "reverses"),
    _Rule(forms.EQUAL_LENGTH, forms.DISTANCE, [0, 1, 2, 3], "reverses"),
    _Rule(forms.EQUAL_LENGTH, forms.DISTANCE, [4, 5, 6, 7], "reverses"),
    _Rule(forms.LINE_GAP, forms.OFFSET, [0, 1, 3, 4, 5, 6], "crosses line"),
    _Rule(forms.OUTER_GAP, forms.DISTANCE, [0, 1, 3, 4], "reverses"),
    _Rule(forms.INNER_GAP, forms.DIFFERENCE, [5, 2], "crosses circle", True),
    _Rule(forms.OFFSET, forms.OFFSET, [0, 1, 2, 3, 4, 5], "crosses line", True),
    _Rule(forms.DIFFERENCE, forms.DIFFERENCE, [0, 1], "crosses circle", True),
    _Rule(forms.OFF_CIRCLE, forms.OFF_CIRCLE, [0, 1, 2, 3, 4], "crosses circle", True),
    _Rule(
        forms.LINE_GAP, forms.LINE_GAP, [*range(7)], "crosses circle", True, Change.UNSIGNED_SECANT
    ),
)


class Sides:
    """All sides of a system, in the order of their rows."""

    def __init__(self, system: System) -> None:
        self._found = list(_found(system))
        rows = np.concatenate([np.zeros(0, dtype=int), *(rows for _, rows, _ in self._found)])
        #: For each side, its place in all that was found.
        self._order = rows.argsort(kind="stable")
        self.rows: Array = rows[self._order]

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int) -> Side:
        place = self._order[index]
        for rule, rows, slots in self._found:
            if place < len(rows):
                measure = Equation(rule.measure, tuple(slots[:, place].tolist()))
                return Side(int(rows[place]), measure, rule.look)
            place -= len(rows)
        raise IndexError(index)

    def measures(self, system: System) -> Evaluator:
        """An evaluator with a row for each side."""
        indices, batches = self._order.argsort(), []
        for rule, rows, slots in self._found:
            batches.append(Batch(rule.measure, indices[: len(rows)], slots))
            indices = indices[len(rows) :]
        table = Table(batches, np.zeros(len(self)), np.zeros(len(self), dtype=bool))
        return Evaluator((), system.free, system.size, table)


def _found(system: System) -> Iterator[tuple[_Rule, Array, Array]]:
    """Each rule that applies, with its rows and their measures' slots."""
    evaluator, constraints, owners = system.evaluator, system.sketch.constraints, system.owners
    for rule in _RULES:
        rows, slots = evaluator.of_form(rule.form)
        if not len(rows) or (rule.since and not system.sketch.version.has(rule.since)):
            continue
        own = np.flatnonzero(evaluator.is_dimension[rows] | (not rule.only_as_dimension))
        behind = [constraints[owners[row] - 1] for row in rows[own].tolist()]
        own = own[[_leaves_open(each, rule) for each in behind]]
        if len(own):
            yield rule, rows[own], slots[rule.places][:, own]


def _leaves_open(constraint: Constraint, rule: _Rule) -> bool:
    """A stored side holds a point to its side of a curve, but no length to its direction."""
    return record(constraint).leaves_side_open and (
        rule.look == "reverses" or not constraint.orientation
    )
