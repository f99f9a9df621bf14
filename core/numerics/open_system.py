"""Equations of which one is left open, and the linear algebra of moving along their solutions.

The open row's *measure* may take any value, while all other rows keep theirs. A *span* is a plane
vector between slots that must not shrink to nothing, such as an edge or a radius.

Where there are several ways to move, the metric prefers those that change short spans least (as
the affine scaling method does). So a span collapses only where no freedom can prevent it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..basics.classes import Classes
from .arrays import Array
from .batches import batches_of
from .evaluation import Evaluator
from .measures import Evaluable, arguments
from .sparse import LU, Triples, joined
from .tolerances import COMPLEX_STEP, LEAST_ANGULAR_ROW, NOISE

#: A larger term is no derivative, but shows a measure with no real value, like a root below zero.
_STEEPEST = 1e70
#: To change a span of its first length costs as much as to move a slot this many times as far.
_STIFFNESS = 3.0
#: Stiffer springs would drown the rest of the metric in rounding.
_MOST_STIFFNESS = 1e7
#: How far rows give way: just enough for dependent ones to leave the matrix regular.
_SLACK = 1e-14
#: Off the solutions dependent rows are not quite dependent, and Newton's method would stray. So
#: their slack grows by this multiple of the squared relative error.
_SLACK_PER_ERROR = 0.1
#: The sign of a determinant is trusted only where dependent rows add far more than rounding.
_SLACK_FOR_SIGN = 1e-8
#: The coefficients of the rows that only make one slot move with another, or hold it still.
_TIES = ((-1.0, 1.0), (1.0,))


@dataclass(frozen=True, eq=False)
class OpenSystem:
    """Equations near ``start``. Every row but ``open_row`` keeps the measure that it has there."""

    equations: Sequence[Evaluable]
    open_row: int
    start: Array
    #: Whether each slot may change.
    free: Array
    size: float
    #: A row for each span: the slots of its tail's x and y, then of its head's.
    span_slots: Array
    #: Whether it can move even while the measure stays.
    is_loose: bool = False
    has_dependent_rows: bool = False
    #: Slots that rows tie together share one column, and those rows are left out. That changes no
    #: motion, and makes a typical matrix a third as wide.
    merges_ties: bool = True

    @property
    def is_periodic(self) -> bool:
        return self.equations[self.open_row].form.periodic

    @property
    def is_linear(self) -> bool:
        return not self.layout.curved

    @cached_property
    def layout(self) -> "_Layout":
        return _Layout(self)

    @cached_property
    def origin(self) -> "Point":
        return Point(self, self.start)

    def spans(self, position: Array) -> Array:
        """Each span as a complex number."""
        ends = position[self.span_slots].view(complex)
        return ends[:, 1] - ends[:, 0]


def _merged_columns(system: OpenSystem) -> tuple[list[int], list[int]]:
    """The rows that are no ties, and each slot's column, which is -1 if it cannot move."""
    still = len(system.free)
    stands_for = [slot if free else still for slot, free in enumerate(system.free.tolist())]
    classes: Classes[int] = Classes(still + 1)
    rows = []
    for row, equation in enumerate(system.equations):
        if system.merges_ties and equation.form.coefficients in _TIES and row != system.open_row:
            first, *other = equation.slots
            classes.union(stands_for[first], stands_for[other[0]] if other else still)
        else:
            rows.append(row)
    column_of = {classes.find(still): -1}
    leaders = map(classes.find, stands_for)
    return rows, [column_of.setdefault(each, len(column_of) - 1) for each in leaders]


class _Layout:
    """All that the points of one system share: its rows, columns and the places in its matrix.

    The matrix is [[M, Jᵀ], [J, -slack]], with the metric M and the weighted Jacobian J, in which
    the open row is zero. A *term* is the derivative of a row by one of its arguments.
    """

    def __init__(self, system: OpenSystem) -> None:
        kept, columns = _merged_columns(system)
        self._system = system
        self.equations = [system.equations[row] for row in kept]
        self.open_row = kept.index(system.open_row)
        self.columns = np.array(columns)
        self.width, self.height = max(columns) + 1, len(kept)
        self._lay_out_terms()
        self._lay_out_matrix()

    def _lay_out_terms(self) -> None:
        """List the terms: first the constant ones of the linear rows, then batch after batch."""
        system, forms = self._system, [each.form for each in self.equations]
        curved_rows = [row for row, form in enumerate(forms) if not form.coefficients]
        self.curved = batches_of(self.equations, curved_rows)
        self._nudges = [
            np.eye(len(batch.slots))[:, :, None] * (COMPLEX_STEP * 1j) for batch in self.curved
        ]
        linear = [
            (row, slot, coefficient)
            for row, each in enumerate(self.equations)
            for slot, coefficient in zip(each.slots, each.form.coefficients, strict=False)
        ]
        table = np.array(linear).reshape(-1, 3).T
        self._linear = Triples(table[0].astype(int), table[1].astype(int), table[2])
        rows = np.concatenate(
            [self._linear.rows, *(b.rows for b in self.curved for _ in range(len(b.slots)))]
        )
        slots = np.concatenate([self._linear.columns, *(b.slots.ravel() for b in self.curved)])
        self._is_free = system.free[slots]
        self.term_rows = rows[self._is_free]
        self.term_columns = self.columns[slots[self._is_free]]

        self._periodic = np.array([form.periodic for form in forms]).nonzero()[0]
        is_angular = np.array([form.angular for form in forms])
        self._floors = np.where(is_angular, LEAST_ANGULAR_ROW / system.size, 1.0)
        self._floors_of_zero = np.where(is_angular, 1 / system.size, 1.0)
        #: Constant rows cannot lose their rank.
        self.can_bifurcate = curved_rows not in ([], [self.open_row])
        self.has_weights = any("w" in batch.form.signature for batch in self.curved)
        self._at_start = self._measures(system.start)

    def _lay_out_matrix(self) -> None:
        """List the places of the matrix: J, Jᵀ, the slack, and then the metric."""
        is_open, moves = self.term_rows == self.open_row, self.term_columns >= 0
        self.open_terms = (is_open & moves).nonzero()[0]
        self.kept_terms = (~is_open & moves).nonzero()[0]
        rows, columns = self.term_rows[self.kept_terms], self.term_columns[self.kept_terms]
        self.jacobian_rows, self.jacobian_columns = rows, columns
        self.slots_per_column = self.by_column(np.ones(len(self.columns)))
        middle = np.arange(self.width)
        self.metric_rows = self.metric_columns = middle
        if self._system.is_loose:
            # Each span is a spring along x and one along y, and each spring has four entries.
            ends = self.columns[self._system.span_slots]
            first, second = ends[:, [0, 1, 2, 3, 0, 1, 2, 3]], ends[:, [0, 1, 2, 3, 2, 3, 0, 1]]
            stretches = np.tile(ends[:, :2] != ends[:, 2:], 4)
            self.spring_spans, entry = ((first >= 0) & (second >= 0) & stretches).nonzero()
            self.spring_signs = np.where(entry < 4, 1.0, -1.0)
            self.metric_rows = np.concatenate([middle, first[self.spring_spans, entry]])
            self.metric_columns = np.concatenate([middle, second[self.spring_spans, entry]])
        below, corner = rows + self.width, np.arange(self.width, self.width + self.height)
        self._matrix_rows = np.concatenate([below, columns, corner, self.metric_rows])
        self._matrix_columns = np.concatenate([columns, below, corner, self.metric_columns])

    @cached_property
    def evaluator(self) -> Evaluator:
        return Evaluator(self.equations, self._system.free, self._system.size)

    def by_column(self, values: Array) -> Array:
        """Numbers of the slots, summed for each column."""
        return np.bincount(self.columns + 1, values, self.width + 1)[1:]

    def by_slot(self, values: Array) -> Array:
        """Numbers of the columns, given to each of their slots; 0 for a slot that cannot move."""
        return np.concatenate([values, (0.0,)])[self.columns]

    def _measures(self, position: Array) -> tuple[Array, Array]:
        """Each row's measure, and the terms of free slots. One complex evaluation gives both."""
        rows, slots, coefficients = self._linear
        measures = np.bincount(rows, coefficients * position[slots], self.height).astype(float)
        terms = [coefficients]
        for (form, rows, slots), nudges in zip(self.curved, self._nudges, strict=True):
            measured = form.measure(*arguments(form, position[slots][:, None] + nudges))
            measures[rows] = measured[0].real
            terms.append(measured.imag.ravel() / COMPLEX_STEP)
        every = np.concatenate(terms)
        if np.abs(every).max() > _STEEPEST:
            measures[:] = np.nan
        return measures, every[self._is_free]

    def linearised(self, position: Array) -> tuple[Array, Array, Array]:
        """How far each measure has come from the start, the terms, and each row's weight."""
        is_start = position is self._system.start
        measures, terms = self._at_start if is_start else self._measures(position)
        changes = measures - self._at_start[0]
        if len(self._periodic):
            angles = changes[self._periodic]
            changes[self._periodic] = angles - math.tau * np.rint(angles / math.tau)
        lengths = np.sqrt(np.bincount(self.term_rows, terms * terms, self.height))
        floors = np.where(lengths, self._floors, self._floors_of_zero)
        return changes, terms, 1 / np.maximum(lengths, floors)

    def matrix(self, metric: Array, left: Array, right: Array, slack: float) -> Triples:
        """The matrix with two Jacobians' entries. ``metric`` may be its diagonal part alone."""
        corner = np.empty(self.height)
        corner[:], corner[self.open_row] = -slack, -1.0
        values = np.concatenate([left, right, corner, metric])
        count = len(values)
        return Triples(self._matrix_rows[:count], self._matrix_columns[:count], values)


class Point:
    """An open system, linearised at one position on or near its solutions."""

    def __init__(self, system: OpenSystem, position: Array) -> None:
        self.system, self.position = system, position
        layout = self._layout = system.layout
        changes, self._terms, self.weights = layout.linearised(position)
        #: The open row's measure, counted from the start. An angle counts within half a turn.
        self.measure = float(changes[layout.open_row])
        #: The length that one unit of the measure amounts to here.
        self.lever = float(self.weights[layout.open_row])
        self.errors = changes * self.weights
        self.errors[layout.open_row] = 0.0
        #: By how much the other rows miss, as a length.
        self.error = float(np.abs(self.errors).max())

    @cached_property
    def spans(self) -> Array:
        return self.system.spans(self.position)

    @cached_property
    def travel(self) -> float:
        """The furthest that any slot has come from the start."""
        return float(np.abs(self.position - self.system.start).max())

    @cached_property
    def _jacobian(self) -> Array:
        return self._terms[self._layout.kept_terms] * self.weights[self._layout.jacobian_rows]

    @cached_property
    def _gradient(self) -> Array:
        """The measure's derivative by each column."""
        layout, own = self._layout, self._layout.open_terms
        return np.bincount(layout.term_columns[own], self._terms[own], layout.width)

    @cached_property
    def _metric(self) -> Array:
        """The metric's entries: the cost of moving each column, then the spans' springs."""
        system, layout = self.system, self._layout
        plain = layout.slots_per_column
        if layout.has_weights:
            plain = layout.by_column(layout.evaluator.mobility(self.position) ** -2)
        if not system.is_loose:
            return plain
        reach = np.maximum(np.abs(system.origin.spans), self.travel)
        stiffness = (_STIFFNESS * reach / np.abs(self.spans)) ** 2
        stiffness /= max(1.0, stiffness.max(initial=0.0) / _MOST_STIFFNESS)
        return np.concatenate([plain, stiffness[layout.spring_spans] * layout.spring_signs])

    def _matrix(self, metric: Array) -> Triples:
        """This point's matrix, with as much slack as its rows need."""
        slack = _SLACK**2
        if self.system.has_dependent_rows:
            scale = max(self.system.size, self.travel)
            slack = _SLACK + _SLACK_PER_ERROR * (self.error / scale) ** 2
        return self._layout.matrix(metric, self._jacobian, self._jacobian, slack)

    @cached_property
    def _factors(self) -> LU:
        return LU(self._matrix(self._metric), self._layout.width + self._layout.height)

    def _solve(
        self, factors: LU, force: Array | float = 0.0, targets: Array | float = 0.0
    ) -> tuple[Array, Array]:
        """The columns' motion under a force while the rows change by targets; and multipliers."""
        width = self._layout.width
        right = np.empty(width + self._layout.height)
        right[:width], right[width:] = force, targets
        solution = factors.solve(right)
        return solution[:width], solution[width:]

    def newton_step(self) -> "Point":
        """The point that one shortest Newton step towards the solutions leads to."""
        step, _ = self._solve(self._factors, targets=-self.errors)
        return Point(self.system, self.position + self._layout.by_slot(step))

    @cached_property
    def _ascent(self) -> tuple[Array, Array]:
        return self._solve(self._factors, self._gradient)

    @cached_property
    def ascent(self) -> Array:
        """The motion along the solutions that raises the measure fastest."""
        return self._layout.by_slot(self._ascent[0])

    @cached_property
    def tangent(self) -> tuple[Array, float]:
        """The ascent, scaled so that its fastest slot has speed 1, and the measure's slope on it.

        The ascent's square in the metric equals the measure's rise, and is not lost in rounding.
        """
        layout, motion = self._layout, self._ascent[0]
        rise = (self._metric * motion[layout.metric_rows]) @ motion[layout.metric_columns]
        speed = np.abs(self.ascent).max()
        return self.ascent / speed, float(rise / speed)

    def step_to_extreme(self, sense: int, length: float) -> tuple[Array, float]:
        """A Newton step towards the measure's highest (``sense`` 1) or lowest value, and its gain.

        It is damped so as to be about ``length`` long where the measure does not curve.
        """
        layout = self._layout
        shares = self._ascent[1] * self.weights
        shares[layout.open_row] = -1.0
        rows = np.flatnonzero(np.abs(shares) > NOISE * np.abs(shares).max()).tolist()
        parts = [self._matrix(np.abs(self.ascent).max() / length * self._metric)]
        for row, hessian in layout.evaluator.hessians(self.position, rows).items():
            own = layout.columns[list(layout.equations[row].slots)]
            down, across = ((own[:, None] >= 0) & (own >= 0)).nonzero()
            values = sense * shares[row] * hessian[down, across]
            parts.append(Triples(own[down], own[across], values))
        factors = LU(joined(*parts), layout.width + layout.height)
        step, _ = self._solve(factors, sense * self._gradient)
        return layout.by_slot(step), sense * float(self._gradient @ step)

    def has_bifurcated(self, earlier: "Point") -> bool:
        """Whether the rows have lost their rank on the way from a point nearby.

        The determinant of one point's Jacobian times the other's, transposed, then changes sign.
        """
        layout = self._layout
        if not layout.can_bifurcate:
            return False
        slack = _SLACK_FOR_SIGN if self.system.has_dependent_rows else _SLACK**2
        matrix = layout.matrix(layout.slots_per_column, self._jacobian, earlier._jacobian, slack)
        return bool(LU(matrix, layout.width + layout.height).sign() != (-1) ** layout.height)

    def stress(self, *, is_fold: bool) -> Array:
        """Each equation's share in the dependence that arises here, at a fold or a bifurcation.

        At a fold the open row depends on the others. At a bifurcation they depend on each other.
        """
        # So near a dependence, the matrix may be singular to rounding unless the rows give way.
        system = replace(self.system, merges_ties=False, has_dependent_rows=True)
        point = Point(system, self.position)
        layout = point._layout
        if is_fold:
            shares = -point._ascent[1] * point.weights
            shares[layout.open_row] = 1.0
            return shares
        noise = np.random.default_rng(0).normal(size=layout.height)
        motion, _ = point._solve(point._factors, targets=noise)
        # What the rows make of a motion has no share in the stresses that were always there.
        terms = point._jacobian * motion[layout.jacobian_columns]
        reached = np.bincount(layout.jacobian_rows, terms, layout.height)
        return point._solve(point._factors, targets=reached)[1] * point.weights
