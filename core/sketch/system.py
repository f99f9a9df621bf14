"""A sketch as a system of equations."""

from collections.abc import Iterable
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from .constraints import DEFINITIONS
from .constraints.internal import focal_distances
from .equations import Equation, MalformedError, Writer
from .evaluation import Evaluator
from .forms import Array
from .model import Kind, Ref, Sketch
from .scales import row_scales
from .variables import Variables

#: The owner of an equation that belongs to the geometry itself, such as "an arc's end is on it".
NO_CONSTRAINT = 0
#: Equations count as satisfied to within this share of the sketch's size.
TOLERANCE = 1e-7
#: Lengths below this share of the sketch's size have collapsed.
COLLAPSED = 1e-9
#: FreeCAD takes points that are closer than this many millimetres for one.
_NO_SIZE = 1e-7


class Malformed(NamedTuple):
    """A constraint that does not fit an element, or with no ``ref`` one that we do not know."""

    number: int
    ref: Ref | None


#: Constraints are sorted by this before they become rows, so that the user's order does not matter.
_ORDER = attrgetter(
    "kind", "first", "second", "third", "value", "alignment", "alignment_index", "orientation"
)


class System:
    """The variables and equations of a sketch whose geometry is finite.

    A row is an index into ``equations``. ``drawn`` is the position that the sketch stores.
    """

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.variables = Variables(sketch)
        for geo, element in enumerate(sketch.geometry):
            self.variables.place(geo, element)
        #: The slots below this one are those of the sketch's own geometry.
        self.own_slots = len(self.variables.free)
        #: The extent of the sketch's own geometry, in millimetres.
        self.size = _size_of(self.variables)
        self.writer = Writer(self.variables, self.size)
        self.equations: list[Equation] = []
        #: The number of each row's constraint, or ``NO_CONSTRAINT``.
        self.owners: list[int] = []
        #: The rows of each constraint that has any, by its number, in the order of the rows.
        self.rows_of: dict[int, range] = {}
        #: The rows that hold each arc or spline together, by geometry id.
        self.own_rows: dict[int, range] = {}
        #: The geometry ids under a Block.
        self.blocked: list[int] = []
        self.malformed: list[Malformed] = []

        focal = dict(focal_distances(self.writer))
        for geo in range(len(sketch.geometry)):
            own = list(self.writer.own_equations(geo))
            if geo in focal:
                own.append(focal[geo])
            if rows := self._append(own, NO_CONSTRAINT):
                self.own_rows[geo] = rows
        numbered = enumerate(sketch.constraints, 1)
        for _, number in sorted((_ORDER(each), n) for n, each in numbered if each.in_force):
            if rows := self._append(self._written(number), number):
                self.rows_of[number] = rows
        self.malformed.sort()

        self.drawn = np.fromiter(self.variables.values, float, len(self.variables.values))
        self.free = np.fromiter(self.variables.free, bool, len(self.drawn))
        self.evaluator = Evaluator(self.equations, self.free, self.size)
        #: What rounding leaves of a residual, which grows with the distance from the origin.
        self.rounding = 2e-15 * max(self.size, float(np.abs(self.drawn[self.free]).max(initial=0)))
        self.tolerance = max(TOLERANCE * self.size, 1e3 * self.rounding)

    @cached_property
    def tolerances(self) -> Array:
        """For each row: ``tolerance``, or less where the row is about something small."""
        scales = row_scales(self.variables, self.evaluator, COLLAPSED * self.size)
        return np.maximum(TOLERANCE * scales, 1e3 * self.rounding)

    def tolerance_of(self, rows: Iterable[int]) -> float:
        """Within this, some rows agree."""
        return float(self.tolerances[list(rows)].min(initial=self.tolerance))

    def constraints_of(self, rows: Iterable[int]) -> frozenset[int]:
        """The numbers of the constraints that these rows belong to."""
        return frozenset(map(self.owners.__getitem__, rows)) - {NO_CONSTRAINT}

    def rows_under(self, constraints: Iterable[int]) -> list[int]:
        """The rows of some constraints, and those that hold their arcs and splines together."""
        numbers = list(constraints)
        geos = {ref.geo for n in numbers for ref in self.sketch.constraints[n - 1].refs}
        rows = [row for geo in geos for row in self.own_rows.get(geo, ())]
        return sorted(rows + [row for n in numbers for row in self.rows_of.get(n, ())])

    def _append(self, equations: list[Equation], owner: int) -> range:
        first = len(self.equations)
        self.equations += equations
        self.owners += [owner] * len(equations)
        return range(first, len(self.equations))

    def _written(self, number: int) -> list[Equation]:
        """A constraint's equations. A Block has none, and nor has one that is malformed."""
        constraint = self.sketch.constraints[number - 1]
        try:
            if constraint.kind in DEFINITIONS:
                return list(DEFINITIONS[constraint.kind](self.writer, constraint))
            if constraint.kind == Kind.Block:
                self.writer.element(constraint.first)
                self.blocked.append(constraint.first.geo)
            else:
                self.malformed.append(Malformed(number, None))
        except MalformedError as error:
            self.malformed.append(Malformed(number, error.ref))
        return []


def _size_of(variables: Variables) -> float:
    """Never zero: where all geometry is in one place, its distance from the origin stands in."""
    if (extent := variables.extent(range(len(variables.sketch.geometry)))) > _NO_SIZE:
        return extent
    distance = max(map(abs, variables.values), default=0.0)
    return distance if distance > _NO_SIZE else 1.0


def broken_constraints(sketch: Sketch) -> list[int]:
    """The numbers of the constraints in force that the geometry, as it is, does not satisfy."""
    system = System(sketch)
    _, weights = system.evaluator.jacobian(system.drawn)
    errors = np.abs(system.evaluator.residuals(system.drawn) * weights)
    return sorted(system.constraints_of(np.flatnonzero(~(errors <= system.tolerances)).tolist()))
