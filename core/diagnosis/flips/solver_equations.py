"""A sketch's equations with the unknowns and error functions that Sketcher's solver has.

They have the same solutions as ours, and their mirror images too. The way to a solution hangs on
each detail: what is substituted, how an error is scaled, and that an arc has angles of its own.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...numerics.arrays import Array
from ...numerics.grouping import linked_labels
from ...numerics.measures import Form
from ...sketch import forms
from ...sketch.equations import Equation
from ...sketch.forms import cross, dot, magnitude, norm
from ...sketch.geometry import Circle
from ...sketch.model import END, START, Constraint, Kind, Ref
from ...sketch.system import SketchAnalysis
from ...sketch.versions import Change


def _circle_gap(centre: Array, radius: Array, other: Array, other_radius: Array) -> Array:
    """The distance between two circles, whether they lie beside or within each other."""
    apart = norm(other - centre)
    is_outside = apart.real >= np.maximum(radius.real, other_radius.real)
    inside = magnitude(radius - other_radius) - apart
    return np.where(is_outside, apart - radius - other_radius, inside)


_ARC_X = Form("ssss", lambda x, centre, radius, angle: x - centre - radius * np.cos(angle))
_ARC_Y = Form("ssss", lambda y, centre, radius, angle: y - centre - radius * np.sin(angle))
# The last argument is one over the lengths from before the edit.
_CROSS = Form("pppps", lambda a, b, c, d, scale: scale * cross(b - a, d - c))
_DOT = Form("pppps", lambda a, b, c, d, scale: scale * dot(b - a, d - c))
_BISECTOR = Form("ppp", lambda p, a, b: dot(2 * p - a - b, b - a) / norm(b - a))
_INNER_TOUCH = Form("psps", lambda c, r, d, s: norm(d - c) - magnitude(r - s))
_CIRCLE_GAP = Form("psps", _circle_gap)
_SECANT_GAP = Form("pspp", lambda *each: magnitude(forms.UNSIGNED_LINE_GAP.measure(*each)))
_UNSIGNED = {
    forms.OFFSET: Form("ppp", lambda *each: magnitude(forms.offset(*each))),
    forms.OFF_CIRCLE: Form("pps", lambda *each: magnitude(forms.OFF_CIRCLE.measure(*each))),
    forms.DIFFERENCE: Form("ss", lambda small, big: magnitude(big - small)),
    forms.LINE_GAP: forms.UNSIGNED_LINE_GAP,
    forms.OUTER_GAP: _CIRCLE_GAP,
    forms.INNER_GAP: _CIRCLE_GAP,
}


class SolverEquations:
    """The rows that Sketcher's solver would get for a sketch.

    A *state* has the system's slots, then further ones, then a value for each row.
    """

    def __init__(self, analysis: SketchAnalysis) -> None:
        self._system = system = analysis.system
        self._numbers: list[float] = analysis.position.tolist()
        self._free: list[bool] = system.free.tolist()
        for _, slot in system.held:
            self._free[slot] = False
        self._substitutions: list[tuple[int, ...]] = []
        written: list[Equation] = []
        #: The row that each dimension sets.
        self.row_of: dict[int, int] = {}
        for geo, rows in system.own_rows.items():
            written += self._of_element(geo, rows)
        for number, rows in system.rows_of.items():
            written += self._of_constraint(system.sketch.constraints[number - 1], rows)
            if system.equations[rows[-1]].gain:
                self.row_of[number] = len(written) - 1

        #: For each slot, the one that is substituted for it.
        self.leader = linked_labels(len(self._numbers), self._substitutions)
        leader = self.leader.tolist()
        self.rows = [each._replace(slots=tuple(leader[s] for s in each.slots)) for each in written]
        self.first_value = len(self._numbers)
        self.state = np.array([*self._numbers, *(each.value for each in written)])
        self.free = np.array([*self._free, *[False] * len(written)], dtype=bool)

    def components(self) -> list[list[int]]:
        """The rows of each part that is solved on its own."""
        unknowns = [[slot for slot in row.slots if self._free[slot]] for row in self.rows]
        links = [(slots[0], slot) for slots in unknowns for slot in slots[1:]]
        labels = linked_labels(len(self._free), links)
        found = defaultdict(list)
        for row, slots in enumerate(unknowns):
            if slots:
                found[labels[slots[0]]].append(row)
        return list(found.values())

    def position(self, state: Array) -> Array:
        """The system's own slots, from one state or from a column for each."""
        return state[self.leader[: len(self._system.free)]]

    def _slot(self, value: float, *, free: bool = False) -> int:
        """Add a number to the state, and return its slot."""
        self._numbers.append(value)
        self._free.append(free)
        return len(self._numbers) - 1

    def _chord(self, slots: tuple[int, ...]) -> complex:
        ax, ay, bx, by = (self._numbers[slot] for slot in slots)
        return complex(bx - ax, by - ay)

    def _of_element(self, geo: int, rows: range) -> Iterator[Equation]:
        """The rows that keep an element whole. An arc gets an unknown angle for each end."""
        variables = self._system.variables
        if not isinstance(self._system.sketch.geometry[geo], Circle):
            yield from self._unsubstituted(rows)
            return
        x, y, radius = variables.shapes[geo]
        for end in (variables.vertices[Ref(geo, pos)] for pos in (START, END)):
            way = self._chord((x, y, *end))
            angle = self._slot(math.atan2(way.imag, way.real), free=self._free[radius])
            yield Equation(_ARC_X, (end[0], x, radius, angle))
            yield Equation(_ARC_Y, (end[1], y, radius, angle))

    def _of_constraint(self, constraint: Constraint, rows: range) -> Iterator[Equation]:
        """The solver's rows for a constraint, from the system's ``rows`` for it."""
        kind = constraint.kind
        first = self._system.equations[rows[0]]
        if kind == Kind.Symmetric:
            yield from self._of_symmetry(constraint, is_whole=len(rows) > 1)
        elif is_unsigned_angle(constraint, first):
            yield self._scaled(_CROSS if kind == Kind.Parallel else _DOT, first.slots)
        elif kind in (Kind.Distance, Kind.Tangent) and len(rows) == 1:
            yield first if constraint.orientation else self._without_side(first)
        else:
            yield from self._unsubstituted(rows)

    def _unsubstituted(self, rows: range) -> Iterator[Equation]:
        """The rows as they are, but for plain equalities: the solver substitutes those."""
        for equation in map(self._system.equations.__getitem__, rows):
            is_equality = equation.form is forms.DIFFERENCE and not equation.gain
            if is_equality and all(self._free[slot] for slot in equation.slots):
                self._substitutions.append(equation.slots)
            else:
                yield equation

    def _without_side(self, equation: Equation) -> Equation:
        """A distance or tangency in the form that either side satisfies."""
        form = equation.form
        if not equation.gain:
            touches = {forms.LINE_GAP: forms.UNSIGNED_LINE_GAP, forms.INNER_GAP: _INNER_TOUCH}
            return equation._replace(form=touches.get(form, form))
        is_secant = form is forms.LINE_GAP and self._system.writer.has(Change.UNSIGNED_SECANT)
        if is_secant or form is forms.OFF_CIRCLE:
            sign = math.copysign(1.0, equation.value)
            equation = equation._replace(value=sign * equation.value, gain=sign * equation.gain)
        return equation._replace(form=_SECANT_GAP if is_secant else _UNSIGNED.get(form, form))

    def _scaled(self, form: Form, slots: tuple[int, ...]) -> Equation:
        """A product of two chords, divided by their present lengths."""
        lengths = abs(self._chord(slots[:4])) * abs(self._chord(slots[4:]))
        return Equation(form, (*slots, self._slot(1 / (lengths or 1.0))))

    def _of_symmetry(self, constraint: Constraint, *, is_whole: bool) -> Iterator[Equation]:
        """The rows of Symmetric. Unless it ``is_whole``, only the midpoint is held on the line."""
        variables = self._system.variables
        pair = variables.vertices[constraint.first] + variables.vertices[constraint.second]
        if constraint.third.pos:
            middle = variables.vertices[constraint.third]
            yield Equation(_BISECTOR, middle + pair)
            yield Equation(forms.OFFSET, middle + pair)
            return
        # The solver's axes are shorter than ours, which cancels out.
        mirror = variables.shapes[constraint.third.geo]
        if is_whole:
            yield self._scaled(_DOT, pair + mirror)
        yield Equation(forms.MIDPOINT_OFFSET, pair + mirror)


def is_unsigned_angle(constraint: Constraint, equation: Equation) -> bool:
    """Whether a row holds two lines parallel or square, whichever way they run."""
    is_plain = constraint.kind in (Kind.Parallel, Kind.Perpendicular) and not constraint.first.pos
    return is_plain and equation.form is forms.ANGLE and len(constraint.refs) == 2
