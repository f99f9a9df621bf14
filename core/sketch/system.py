"""A sketch as a system of equations."""

from collections.abc import Callable, Iterable
from itertools import accumulate, chain, compress
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .constraints import DEFINITIONS
from .equations import Equation, MalformedError, Writer
from .evaluation import Evaluator
from .model import Kind, Ref, Sketch
from .variables import Variables

_Derived = TypeVar("_Derived")
#: Equations count as satisfied to within this share of the sketch's size.
TOLERANCE = 1e-7


class Malformed(NamedTuple):
    """A constraint that does not fit an element, or with no ``ref`` one that we do not know."""

    number: int
    ref: Ref | None


#: All of a constraint that its equations can hang on.
_essence = attrgetter(
    *("kind", "first", "second", "third", "value"),
    *("alignment", "alignment_index", "orientation", "driving", "active"),
)


class System:
    """The variables and equations of a sketch whose geometry is finite.

    A row is an index into ``equations``. ``drawn`` is the position that the sketch stores.
    """

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        #: The variables before any equation has added to them.
        self.own_variables = self._placed()
        self.variables = self.own_variables.copy()
        #: The extent of the sketch's own geometry, in millimetres.
        self.size = self._extent()
        self.writer = Writer(self.variables, self.size)
        self.equations: list[Equation] = []
        #: The constraints that an edit elsewhere may give other equations.
        self.circumstantial: set[int] = set()
        #: The geometry ids under a Block.
        self.blocked: list[int] = []
        self.malformed: list[Malformed] = []
        self.essences = list(map(_essence, sketch.constraints))
        self._derived: dict[object, Any] = {}

        #: The rows that hold each arc or spline together, by geometry id.
        self.own_rows = self._add_geometry(range(len(sketch.geometry)))
        #: The equations of each constraint in force, by its number, in the order of the rows.
        self.equations_of = self._write_constraints()
        self.equations += chain.from_iterable(self.equations_of.values())
        self.malformed.sort()

        self.drawn = np.array(self.variables.values, dtype=float)
        self.free = np.array(self.variables.free, dtype=bool)
        self.evaluator = self._evaluator()
        #: The rows of each constraint that has any, by its number.
        self.rows_of = self.derived(_rows_of)
        #: What rounding leaves of a residual, which grows with the distance from the origin.
        self.rounding = 2e-15 * max(self.size, float(np.abs(self.drawn[self.free]).max(initial=0)))
        self.tolerance = max(TOLERANCE * self.size, 1e3 * self.rounding)

    def derived(self, work: Callable[["System"], _Derived]) -> _Derived:
        """The result of work that reads no position and no value. Edits of those keep it."""
        if work not in self._derived:
            self._derived[work] = work(self)
        return self._derived[work]

    def rows_under(self, constraints: Iterable[int]) -> list[int]:
        """The rows of some constraints, and those that hold their arcs and splines together."""
        numbers = list(constraints)
        geos = {ref.geo for n in numbers for ref in self.sketch.constraints[n - 1].refs}
        rows = [row for geo in geos for row in self.own_rows.get(geo, ())]
        return sorted(rows + [row for n in numbers for row in self.rows_of.get(n, ())])

    def _placed(self) -> Variables:
        variables = Variables(self.sketch)
        for geo, element in enumerate(self.sketch.geometry):
            variables.place(geo, element)
        return variables

    def _extent(self) -> float:
        return self.own_variables.extent()

    def _evaluator(self) -> Evaluator:
        return Evaluator(self.equations, self.free, self.size)

    def _add_geometry(self, geos: range) -> dict[int, range]:
        groups = {geo: list(self.writer.own_equations(geo)) for geo in geos}
        rows = _rows(groups, len(self.equations))
        self.equations += chain.from_iterable(groups.values())
        return rows

    def _rank(self, number: int) -> tuple[object, ...]:
        """What constraints are sorted by, so that the user's order does not matter."""
        return *self.essences[number - 1], number

    def _write_constraints(self) -> dict[int, list[Equation]]:
        numbers = [n for n, each in enumerate(self.sketch.constraints, 1) if each.in_force]
        return {number: self._written(number) for number in sorted(numbers, key=self._rank)}

    def _written(self, number: int) -> list[Equation]:
        """A constraint's equations. A Block has none, and nor has one that is malformed."""
        constraint, writer = self.sketch.constraints[number - 1], self.writer
        writer.has_looked_around = False
        written: list[Equation] = []
        try:
            if constraint.kind in DEFINITIONS:
                equations = DEFINITIONS[constraint.kind](writer, constraint)
                written = [Equation(*each[:5], number) for each in equations]
            elif constraint.kind == Kind.Block:
                writer.element(constraint.first)
                self.blocked.append(constraint.first.geo)
            else:
                self.malformed.append(Malformed(number, None))
        except MalformedError as error:
            self.malformed.append(Malformed(number, error.ref))
        if writer.has_looked_around or not written:
            self.circumstantial.add(number)
        return written


def _rows(groups: dict[int, list[Equation]], start: int) -> dict[int, range]:
    """The rows of the groups that have any, if they follow each other from ``start``."""
    bounds = list(accumulate(map(len, groups.values()), initial=start))
    rows = zip(groups, map(range, bounds, bounds[1:]), strict=True)
    return dict(compress(rows, groups.values()))


def _rows_of(system: System) -> dict[int, range]:
    return _rows(system.equations_of, sum(map(len, system.own_rows.values())))


def broken_constraints(sketch: Sketch) -> list[int]:
    """The numbers of the constraints in force that the geometry, as it is, does not satisfy."""
    system = System(sketch)
    _, weights = system.evaluator.jacobian(system.drawn)
    errors = np.abs(system.evaluator.residuals(system.drawn) * weights)
    broken = {system.equations[row].owner for row in np.flatnonzero(~(errors <= system.tolerance))}
    return sorted(number for number in broken if number in system.rows_of)
