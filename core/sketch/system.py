"""A sketch as a system of equations."""

from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..dependence.analysis import Analysis
from ..dependence.placement import Placement
from ..dependence.protocol import NO_CONSTRAINT, ConstraintSystem
from ..numerics.arrays import Array
from ..numerics.evaluation import Evaluator
from ..numerics.tolerances import COLLAPSED, TOLERANCE
from . import forms
from .constraints.internal import focal_distances
from .equations import Equation, MalformedError, Writer
from .geometry import Circle, Line
from .kinds import record
from .model import Kind, Ref, Sketch
from .scales import row_scales
from .variables import Variables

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


class System(ConstraintSystem):
    """The variables and equations of a sketch whose geometry is finite.

    A row is an index into ``equations``. ``drawn`` is the position that the sketch stores.
    """

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.variables = Variables(sketch)
        for geo, element in enumerate(sketch.geometry):
            self.variables.place(geo, element)
        #: The extent of the sketch's own geometry, in millimetres.
        self.size = _size_of(self.variables)
        self.writer = Writer(self.variables, self.size)
        self.equations: list[Equation] = []
        self.owners = []
        self.rows_of = {}
        self.own_rows = {}
        #: The geometry ids under a Block.
        self.blocked: list[int] = []
        self.malformed: list[Malformed] = []

        focal = dict(focal_distances(self.writer))
        for geo, element in enumerate(sketch.geometry):
            if isinstance(element, Line):
                continue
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

    @cached_property
    def held(self) -> list[tuple[int, int]]:
        own = (geo for geo in self.blocked if geo >= 0)
        return [(geo, slot) for geo in own for slot in self.variables.slots_of(geo)]

    def elements_of(self, constraint: int) -> list[int]:
        return [ref.geo for ref in self.sketch.constraints[constraint - 1].refs if ref.geo >= 0]

    def element_sizes(self, position: Array) -> tuple[Array, Array]:
        geos, ends, radii = self._sized
        ax, ay, bx, by = position[ends]
        return geos, np.concatenate([np.hypot(bx - ax, by - ay), position[radii]])

    @cached_property
    def _sized(self) -> tuple[Array, Array, Array]:
        """The ids of the lines and circles, the slots of the lines' ends and those of the radii."""
        shapes = self.variables.shapes
        meant = {each.slots[:4] for each in self.equations if each.form is forms.ZERO_DISTANCE}
        elements = list(enumerate(self.sketch.geometry))
        lines = [geo for geo, e in elements if isinstance(e, Line) and shapes[geo] not in meant]
        circles = [geo for geo, element in elements if isinstance(element, Circle)]
        ends = np.array([shapes[geo] for geo in lines], dtype=int).reshape(-1, 4).T
        radii = np.array([shapes[geo][2] for geo in circles], dtype=int)
        return np.array(lines + circles, dtype=int), ends, radii

    def _append(self, equations: list[Equation], owner: int) -> range:
        first = len(self.equations)
        self.equations += equations
        self.owners += [owner] * len(equations)
        return range(first, len(self.equations))

    def _written(self, number: int) -> list[Equation]:
        """A constraint's equations. A Block has none, and nor has one that is malformed."""
        constraint = self.sketch.constraints[number - 1]
        try:
            equations = list(record(constraint).equations(self.writer, constraint))
        except MalformedError as error:
            self.malformed.append(Malformed(number, error.ref))
            return []
        if constraint.kind == Kind.Block:
            self.blocked.append(constraint.first.geo)
        return equations


SketchAnalysis = Analysis[System]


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
    if (errors <= 1e3 * system.rounding).all():  # no row's tolerance is less
        return []
    return sorted(system.constraints_of(np.flatnonzero(~(errors <= system.tolerances)).tolist()))


def directionless_rows(system: System, placement: Placement) -> list[int]:
    """The rows that hold, yet need a direction from two points that lie on each other."""
    spans = system.evaluator.spans(placement.position)
    rows = np.flatnonzero(~(spans > COLLAPSED * system.size)).tolist()
    # A point on a circle without a radius may be taken to lie in any direction, as FreeCAD does.
    forgiven = set(system.evaluator.of_form(forms.OFF_CIRCLE)[0].tolist() if rows else ())
    forgiven -= {row for own in system.own_rows.values() for row in own}
    return [row for row in rows if row not in placement.released and row not in forgiven]
