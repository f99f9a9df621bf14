"""A sketch as a system of equations."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .constraints import DEFINITIONS
from .equations import Equation, MalformedError, Writer
from .evaluation import Evaluator
from .model import Constraint, Kind, Ref, Sketch
from .variables import Variables

#: Equations count as satisfied to within this share of the sketch's size.
TOLERANCE = 1e-7


class Malformed(NamedTuple):
    """A constraint that does not fit an element, or with no ``ref`` one that we do not know."""

    number: int
    ref: Ref | None


def _canonical_order(sketch: Sketch) -> list[tuple[int, Constraint]]:
    """The constraints in force, in an order that does not depend on the user's."""
    numbered = [(n, c) for n, c in enumerate(sketch.constraints, 1) if c.in_force]
    return sorted(numbered, key=lambda item: _sort_key(item[1]))


def _sort_key(constraint: Constraint) -> tuple[object, ...]:
    return constraint.kind, constraint.first, constraint.second, constraint.third, constraint.value


class System:
    """The variables and equations of a sketch whose geometry is finite.

    A row is an index into ``equations``. ``drawn`` is the position that the sketch stores.
    """

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.variables = Variables(sketch)
        for geo, element in enumerate(sketch.geometry):
            self.variables.place(geo, element)
        #: The extent of the sketch's own geometry, in millimetres.
        self.size = self.variables.extent()
        self.writer = Writer(self.variables, self.size)
        self.equations: list[Equation] = []
        #: The rows of each constraint that has any, by its number.
        self.rows_of: dict[int, range] = {}
        #: The rows that hold each arc or spline together, by geometry id.
        self.own_rows: dict[int, range] = {}
        #: The geometry ids under a Block.
        self.blocked: list[int] = []
        self.malformed: list[Malformed] = []

        for geo in range(len(sketch.geometry)):
            if rows := self._append(self.writer.own_equations(geo)):
                self.own_rows[geo] = rows
        for number, constraint in _canonical_order(sketch):
            self._add_constraint(number, constraint)
        self.malformed.sort()

        self.drawn = np.array(self.variables.values, dtype=float)
        self.free = np.array(self.variables.free, dtype=bool)
        self.evaluator = Evaluator(self.equations, self.free, self.size)
        #: What rounding leaves of a residual, which grows with the distance from the origin.
        self.rounding = 2e-15 * max(self.size, float(np.abs(self.drawn[self.free]).max(initial=0)))
        self.tolerance = max(TOLERANCE * self.size, 1e3 * self.rounding)

    def rows_under(self, constraints: Iterable[int]) -> list[int]:
        """The rows of some constraints, and those that hold their arcs and splines together."""
        numbers = list(constraints)
        geos = {ref.geo for n in numbers for ref in self.sketch.constraints[n - 1].refs}
        rows = [row for geo in geos for row in self.own_rows.get(geo, ())]
        return sorted(rows + [row for n in numbers for row in self.rows_of.get(n, ())])

    def _append(self, equations: Iterable[Equation]) -> range:
        start = len(self.equations)
        self.equations += equations
        return range(start, len(self.equations))

    def _add_constraint(self, number: int, constraint: Constraint) -> None:
        try:
            if constraint.kind == Kind.Block:
                self.writer.element(constraint.first)
                self.blocked.append(constraint.first.geo)
            elif constraint.kind not in DEFINITIONS:
                self.malformed.append(Malformed(number, None))
            else:
                written = DEFINITIONS[constraint.kind](self.writer, constraint)
                self.rows_of[number] = self._append([Equation(*e[:5], number) for e in written])
        except MalformedError as error:
            self.malformed.append(Malformed(number, error.ref))


def broken_constraints(sketch: Sketch) -> list[int]:
    """The numbers of the constraints in force that the geometry, as it is, does not satisfy."""
    system = System(sketch)
    _, weights = system.evaluator.jacobian(system.drawn)
    errors = np.abs(system.evaluator.residuals(system.drawn) * weights)
    broken = {system.equations[row].owner for row in np.flatnonzero(~(errors <= system.tolerance))}
    return sorted(number for number in broken if number in system.rows_of)
