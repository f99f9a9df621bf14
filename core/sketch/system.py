"""A sketch as a system of equations."""

from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .constraints import DEFINITIONS
from .equations import Equation, MalformedError, Writer
from .evaluation import Evaluator
from .model import Kind, Ref, Sketch
from .ownership import NO_CONSTRAINT, Ownership
from .variables import Variables

_Derived = TypeVar("_Derived")
#: Equations count as satisfied to within this share of the sketch's size.
TOLERANCE = 1e-7


class Malformed(NamedTuple):
    """A constraint that does not fit an element, or with no ``ref`` one that we do not know."""

    number: int
    ref: Ref | None


#: All of a constraint that its equations can hang on.
essence = attrgetter(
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
        self._derived: dict[object, Any] = {}
        self._of_elements: dict[object, Any] = {}

        #: The rows that hold each arc or spline together, by geometry id.
        self.own_rows = self._add_geometry(range(len(sketch.geometry)))
        self.rows_of = self._add_constraints()
        #: The number of each row's constraint, or ``NO_CONSTRAINT``.
        self.owners = self.rows_of.owners
        self.malformed.sort()

        self.drawn = np.fromiter(self.variables.values, float, len(self.variables.values))
        self.free = np.fromiter(self.variables.free, bool, len(self.drawn))
        self.evaluator = self._evaluator()
        #: What rounding leaves of a residual, which grows with the distance from the origin.
        self.rounding = 2e-15 * max(self.size, float(np.abs(self.drawn[self.free]).max(initial=0)))
        self.tolerance = max(TOLERANCE * self.size, 1e3 * self.rounding)

    def derived(self, work: Callable[["System"], _Derived]) -> _Derived:
        """The result of work that reads no position and no value. Edits of those keep it."""
        if work not in self._derived:
            self._derived[work] = work(self)
        return self._derived[work]

    def of_elements(self, work: Callable[[Variables], _Derived]) -> _Derived:
        """The same for work that reads no constraint either. Only drawing or erasing ends it."""
        if work not in self._of_elements:
            self._of_elements[work] = work(self.own_variables)
        return self._of_elements[work]

    def constraints_of(self, rows: Iterable[int]) -> frozenset[int]:
        """The numbers of the constraints that these rows belong to."""
        return frozenset(map(self.owners.__getitem__, rows)) - {NO_CONSTRAINT}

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
        rows, equations = {}, self.equations
        for geo in geos:
            first = len(equations)
            equations += self.writer.own_equations(geo)
            if len(equations) > first:
                rows[geo] = range(first, len(equations))
        return rows

    def _rank(self, number: int) -> tuple[object, ...]:
        """What constraints are sorted by, so that the user's order does not matter."""
        return *essence(self.sketch.constraints[number - 1]), number

    def _add_constraints(self) -> Ownership:
        numbers = [n for n, each in enumerate(self.sketch.constraints, 1) if each.in_force]
        numbers.sort(key=self._rank)
        counts = [len(self.equations)] + [0] * len(self.sketch.constraints)
        for number in numbers:
            written = self._written(number)
            self.equations += written
            counts[number] = len(written)
        return Ownership(np.array([NO_CONSTRAINT, *numbers]), np.array(counts))

    def _written(self, number: int) -> list[Equation]:
        """A constraint's equations. A Block has none, and nor has one that is malformed."""
        constraint, writer = self.sketch.constraints[number - 1], self.writer
        writer.has_looked_around = False
        written: list[Equation] = []
        try:
            if constraint.kind in DEFINITIONS:
                written = list(DEFINITIONS[constraint.kind](writer, constraint))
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


def broken_constraints(sketch: Sketch) -> list[int]:
    """The numbers of the constraints in force that the geometry, as it is, does not satisfy."""
    system = System(sketch)
    _, weights = system.evaluator.jacobian(system.drawn)
    errors = np.abs(system.evaluator.residuals(system.drawn) * weights)
    return sorted(system.constraints_of(np.flatnonzero(~(errors <= system.tolerance)).tolist()))
