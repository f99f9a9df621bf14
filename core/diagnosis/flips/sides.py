"""What Sketcher's unsigned constraints leave unsaid: the side, or the way a length runs.

Two solutions of the same equations that differ in such a *side* are mirror images there.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.batches import Batch, Table, batches_of
from ...numerics.evaluation import Evaluator
from ...numerics.measures import Form, arguments
from ...numerics.tolerances import COLLAPSED, SIGNIFICANT, TOLERANCE
from ...sketch import forms
from ...sketch.equations import Equation
from ...sketch.geometry import Circle
from ...sketch.kinds import record
from ...sketch.model import Constraint
from ...sketch.system import SketchAnalysis, System
from ...sketch.versions import Change
from .solver_equations import is_unsigned_angle

#: The cosine between two directions that are opposite, and between two that a short step joins.
_OPPOSITE, _NEARBY = -0.99, 0.8
#: Two solutions differ if a slot does by this share of the size. A singular position is solved
#: only to the square root of the tolerance, and gets more slack.
_ELSEWHERE, _ELSEWHERE_IF_SINGULAR = 0.1 * SIGNIFICANT, 10 * SIGNIFICANT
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
        self._applying_rules = list(_applying_rules(system))
        rows = np.concatenate(
            [np.zeros(0, dtype=int), *(rows for _, rows, _ in self._applying_rules)]
        )
        #: For each side, its place in all that was found.
        self._order = rows.argsort(kind="stable")
        self.rows: Array = rows[self._order]

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int) -> Side:
        place = self._order[index]
        for rule, rows, slots in self._applying_rules:
            if place < len(rows):
                measure = Equation(rule.measure, tuple(slots[:, place].tolist()))
                return Side(int(rows[place]), measure, rule.look)
            place -= len(rows)
        raise IndexError(index)

    def measures(self, system: System) -> Evaluator:
        """An evaluator with a row for each side."""
        indices, batches = self._order.argsort(), []
        for rule, rows, slots in self._applying_rules:
            batches.append(Batch(rule.measure, indices[: len(rows)], slots))
            indices = indices[len(rows) :]
        table = Table(batches, np.zeros(len(self)), np.zeros(len(self), dtype=bool))
        return Evaluator((), system.free, system.size, table)


def _applying_rules(system: System) -> Iterator[tuple[_Rule, Array, Array]]:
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
    """Whether a constraint leaves open the sign that a rule is about.

    A stored side holds a point to its side of a curve, but no length to its direction.
    """
    return record(constraint).leaves_side_open and (
        rule.look == "reverses" or not constraint.orientation
    )


class FlipTest:
    """Tells where the solver *landed* from where an edit was *meant* to lead.

    Its methods take positions with a column for each.
    """

    def __init__(self, analysis: SketchAnalysis) -> None:
        self._system = system = analysis.system
        found = Sides(system)
        self.sides = [found[index] for index in range(len(found))]
        #: Lines that are parallel or square may turn round for lack of a length, which is no flip.
        self._decisive = len(self.sides)
        for number, rows in system.rows_of.items():
            equation = system.equations[rows[0]]
            if is_unsigned_angle(system.sketch.constraints[number - 1], equation):
                chords = equation.slots[:4], equation.slots[4:]
                self.sides += (
                    Side(rows[0], Equation(forms.DISTANCE, c), "reverses") for c in chords
                )
        measures = [side.measure for side in self.sides]
        self._batches = batches_of(measures, range(len(measures)))
        motions = analysis.motions.as_array(len(system.free))
        self._is_determined = system.free & (np.abs(motions).max(axis=1, initial=0.0) <= TOLERANCE)
        circles = (
            geo for geo, each in enumerate(system.sketch.geometry) if isinstance(each, Circle)
        )
        self._radii = [system.variables.shapes[geo][2] for geo in circles]
        spans = {
            (int(points[i][0]), int(points[j][0]))
            for each in system.equations
            if each.form.spans
            for points in [arguments(each.form, np.array(each.slots))]
            for i, j in each.form.spans
        }
        self._tails, self._heads = np.array(sorted(spans), dtype=int).reshape(-1, 2).T
        is_singular = any(stress.hidden_rows for stress in analysis.stresses)
        self._least = system.size * (_ELSEWHERE_IF_SINGULAR if is_singular else _ELSEWHERE)

    def cosines(self, meant: Array, landed: Array) -> Array:
        """For each side, 1 where it is the same in both and -1 where it is the opposite."""
        cosines = np.ones((len(self.sides), meant.shape[1]))
        for form, rows, slots in self._batches:
            measure = forms.CHORD.measure if form is forms.DISTANCE else form.measure
            a, b = (measure(*arguments(form, each[slots])) for each in (meant, landed))
            if form is forms.DISTANCE:
                cosines[rows] = forms.dot(a, b) / (forms.norm(a) * forms.norm(b))
            else:
                cosines[rows] = np.where(np.abs(a) > self._least, np.sign(a * b), 1.0)
        return cosines

    def differences(self, meant: Array, landed: Array) -> Array:
        """How far each slot differs, of those that the constraints determine."""
        return np.abs(meant - landed) * self._is_determined[:, None]

    def are_flipped(self, meant: Array, landed: Array) -> Array:
        """Whether each landing is a flip. FreeCAD refuses a negative radius, so that is none."""
        is_reversed = (self.cosines(meant, landed)[: self._decisive] < _OPPOSITE).any(axis=0)
        is_elsewhere = self.differences(meant, landed).max(axis=0) > self._least
        return (is_reversed | is_elsewhere) & (landed[self._radii] > 0).all(axis=0)

    def are_near(self, before: Array, after: Array) -> Array:
        """Whether a step has turned nothing far, and taken no length through zero."""
        a, b = (
            each[self._heads]
            - each[self._tails]
            + 1j * (each[self._heads + 1] - each[self._tails + 1])
            for each in (before, after)
        )
        is_point = np.abs(a) <= COLLAPSED * self._system.size
        is_kept = ((b / a).real > _NEARBY * np.abs(b / a)) | is_point
        has_sides = (self.cosines(before, after) > 0).all(axis=0)
        return is_kept.all(axis=0) & has_sides & (after[self._radii] > 0).all(axis=0)

    def turned(self, meant: Array, landed: Array) -> list[Side]:
        """The sides that differ between two single positions, the plainest first."""
        cosines = self.cosines(meant[:, None], landed[:, None])[:, 0]
        order = np.argsort(cosines.round(1), kind="stable")
        return [self.sides[index] for index in order if cosines[index] < 0]
