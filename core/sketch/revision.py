"""The system of an edited sketch, in which only the equations that may differ are written anew."""

from bisect import insort
from dataclasses import replace
from itertools import chain, compress, count
from operator import is_not

import numpy as np

from . import forms
from .equations import NEGLIGIBLE, Equation
from .evaluation import Evaluator
from .geometry import BSpline, Geometry
from .matching import common_runs
from .model import Sketch
from .system import System
from .variables import Variables

#: In radians. From a right angle on, a drawing would choose the other sense of an alignment.
_MOST_MISALIGNMENT = 1.0


def revise(earlier: System, sketch: Sketch) -> System:
    """The same as ``System(sketch)``, and sooner if few constraints have changed."""
    before, after = earlier.sketch.geometry, sketch.geometry
    has_moved = before != after[: len(before)]
    if len(after) < len(before) or (has_moved and not all(map(_keeps_slots, before, after))):
        return System(sketch)
    system = RevisedSystem(sketch, earlier, has_moved=has_moved)
    return System(sketch) if _has_lapsed(system, has_moved=has_moved) else system


def _keeps_slots(before: Geometry, after: Geometry) -> bool:
    if type(before) is not type(after):
        return False
    if isinstance(before, BSpline):
        return before == after
    return (getattr(before, "span", None) is None) == (getattr(after, "span", None) is None)


def _has_lapsed(system: System, *, has_moved: bool) -> bool:
    """Whether a length has become negligible, or an alignment may have changed its sense.

    Too many equations hang on these two for a writer to count them as a look around.
    """
    evaluator = system.evaluator
    lengths = evaluator.values[evaluator.of_form(forms.DISTANCE)[0]]
    if (np.abs(lengths) <= NEGLIGIBLE * system.size).any():
        return True
    return has_moved and len(evaluator.angles_off_by(_MOST_MISALIGNMENT, system.drawn)) > 0


class RevisedSystem(System):
    """A system whose geometry begins with the elements of an earlier one, moved or not."""

    def __init__(self, sketch: Sketch, earlier: System, *, has_moved: bool) -> None:
        self._earlier, self._has_moved = earlier, has_moved
        self._drawn_since = range(len(earlier.sketch.geometry), len(sketch.geometry))
        #: The numbers of the constraints that only the earlier sketch has, and only this one.
        self._gone: list[int] = []
        self._new: list[int] = []
        #: Only positions and values differ from the earlier system's.
        self.has_same_pattern = False
        super().__init__(sketch)
        #: The rows that only this system has, and only the earlier. The rest keep their order.
        self.added_rows = [row for geo in self._drawn_since for row in self.own_rows.get(geo, ())]
        self.added_rows += (row for number in self._new for row in self.rows_of.get(number, ()))
        self.dropped_rows = [row for n in self._gone for row in earlier.rows_of.get(n, ())]
        # Or else each system would keep alive all those before it.
        del self._earlier

    def _placed(self) -> Variables:
        variables, geometry = self._earlier.own_variables.copy(), self.sketch.geometry
        variables.sketch = self.sketch
        if self._has_moved:
            values = map(variables.values_of, range(self._drawn_since.start), geometry)
            variables.values = list(chain.from_iterable(values))
        for geo in self._drawn_since:
            variables.place(geo, geometry[geo])
        return variables

    def _extent(self) -> float:
        return super()._extent() if self._has_moved or self._drawn_since else self._earlier.size

    def _add_geometry(self, geos: range) -> dict[int, range]:
        earlier = self._earlier
        # The equations of a spline can bring slots of their own.
        if earlier.own_variables.bases:
            return super()._add_geometry(geos)
        self.equations += earlier.equations[: sum(map(len, earlier.own_rows.values()))]
        return earlier.own_rows | super()._add_geometry(self._drawn_since)

    def _write_constraints(self) -> dict[int, list[Equation]]:
        earlier, constraints = self._earlier, self.sketch.constraints
        # For each earlier number, the number now. 0 where the constraint is gone.
        now = [0] * (len(earlier.essences) + 1)
        is_new = [True] * len(constraints)
        for before, after in common_runs(earlier.essences, self.essences):
            now[before.start + 1 : before.stop + 1] = range(after.start + 1, after.stop + 1)
            is_new[after.start : after.stop] = [False] * len(after)
            # The garbage collector has looked at the old ones already.
            self.essences[after.start : after.stop] = earlier.essences[before.start : before.stop]
        self._gone = sorted(number for number in earlier.equations_of if not now[number])
        self._new = [n for n, c in compress(enumerate(constraints, 1), is_new) if c.in_force]

        groups = {
            now[old]: kept if now[old] == old else _renumbered(kept, now[old])
            for old, kept in earlier.equations_of.items()
            if now[old]
        }
        order = list(groups)
        for number in self._new:
            insort(order, number, key=self._rank)
        doubtful = filter(None, (now[old] for old in earlier.circumstantial))
        for number in sorted((*self._new, *doubtful), key=self._rank):
            groups[number] = self._written(number)
        return {number: groups[number] for number in order}

    def _evaluator(self) -> Evaluator:
        earlier = self._earlier
        rewritten = list(compress(count(), map(is_not, self.equations, earlier.equations)))
        self.has_same_pattern = self._has_same_parts() and all(map(self._has_same_form, rewritten))
        if not self.has_same_pattern:
            return super()._evaluator()
        self._derived = earlier._derived
        return earlier.evaluator.revalued(self.equations, rewritten, self.size)

    def _has_same_parts(self) -> bool:
        earlier = self._earlier
        before, after = earlier.sketch.constraints, self.sketch.constraints
        return (
            self._gone == self._new
            and all(
                replace(after[n - 1], value=0) == replace(before[n - 1], value=0) for n in self._new
            )
            and not self._drawn_since
            and self.sketch.external == earlier.sketch.external
            and self.variables.free == earlier.variables.free
            and len(self.equations) == len(earlier.equations)
        )

    def _has_same_form(self, row: int) -> bool:
        new, old = self.equations[row], self._earlier.equations[row]
        return new[:2] == old[:2] and new[3:] == old[3:]


def _renumbered(equations: list[Equation], owner: int) -> list[Equation]:
    return [Equation._make((*equation[:5], owner)) for equation in equations]
