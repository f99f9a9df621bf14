"""The system of an edited sketch, in which only the equations that may differ are written anew."""

from bisect import bisect
from dataclasses import replace

import numpy as np

from . import forms
from .batches import Table
from .changes import Changes, changes_between
from .equations import NEGLIGIBLE, Equation, Writer
from .evaluation import Evaluator
from .forms import Array
from .geometry import BSpline, Geometry
from .matching import replaced
from .model import Kind, Sketch
from .ownership import NO_CONSTRAINT, Ownership, chained_ranges
from .system import System, essence
from .variables import Variables

#: In radians. From a right angle on, a drawing would choose the other sense of an alignment.
_MOST_MISALIGNMENT = 1.0


def revise(earlier: System, sketch: Sketch) -> System:
    """The same as ``System(sketch)``, and sooner if few constraints have changed."""
    before, after = earlier.sketch.geometry, sketch.geometry
    keeps_slots = (_keeps_slots(before[geo], after[geo]) for geo in replaced(before, after))
    if len(after) < len(before) or not all(keeps_slots):
        return System(sketch)
    changes = changes_between(earlier.sketch, sketch)
    sketch.take_names_from(earlier.sketch)
    system = RevisedSystem(sketch, earlier, changes, is_hopeful=True)
    if system.has_hoped_in_vain:
        system = RevisedSystem(sketch, earlier, changes, is_hopeful=False)
    return System(sketch) if _has_lapsed(system, has_moved=bool(changes.moved)) else system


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
    """A system whose geometry begins with the elements of an earlier one, moved or not.

    If it ``is_hopeful``, it takes over the earlier constants, and writes a circumstantial
    constraint anew only if one of its elements has moved. That is right unless it then
    ``has_hoped_in_vain``.
    """

    def __init__(
        self, sketch: Sketch, earlier: System, changes: Changes, *, is_hopeful: bool
    ) -> None:
        self._earlier, self._is_hopeful, self.has_hoped_in_vain = earlier, is_hopeful, False
        self._moved, self._drawn_since, self._now, self._gone, self._new = changes
        #: The rows that only the earlier system has.
        self.dropped_rows = [row for n in self._gone for row in earlier.rows_of.get(n, ())]
        #: The equations that were written anew, and the index of each row in the earlier
        #: equations followed by those.
        self._fresh: list[Equation] = []
        self._sources = np.zeros(0, dtype=int)
        #: Only positions and values differ from the earlier system's.
        self.has_same_pattern = False
        super().__init__(sketch)
        if not self._drawn_since:
            self._of_elements = earlier._of_elements
        #: The rows that only this system has. Those that both have keep their order.
        self.added_rows = [row for geo in self._drawn_since for row in self.own_rows.get(geo, ())]
        self.added_rows += (row for number in self._new for row in self.rows_of.get(number, ()))
        # Or else each system would keep alive all those before it.
        del self._earlier

    def _placed(self) -> Variables:
        variables, geometry = self._earlier.own_variables.copy(), self.sketch.geometry
        variables.sketch = self.sketch
        for geo in self._moved:
            first, values = variables.shapes[geo][0], variables.values_of(geo, geometry[geo])
            variables.values[first : first + len(values)] = values
        for geo in self._drawn_since:
            variables.place(geo, geometry[geo])
        return variables

    def _extent(self) -> float:
        return super()._extent() if self._moved or self._drawn_since else self._earlier.size

    def _add_geometry(self, geos: range) -> dict[int, range]:
        earlier = self._earlier
        # The equations of a spline can bring slots of their own.
        if earlier.own_variables.bases:
            return super()._add_geometry(geos)
        self.equations += earlier.equations[: earlier.rows_of.counts[NO_CONSTRAINT]]
        return earlier.own_rows | super()._add_geometry(self._drawn_since)

    def _add_constraints(self) -> Ownership:
        earlier, now = self._earlier, self._now
        counts, firsts = np.zeros((2, len(self.sketch.constraints) + 1), dtype=int)
        counts[now], firsts[now] = earlier.rows_of.counts, earlier.rows_of.firsts
        counts[NO_CONSTRAINT], firsts[NO_CONSTRAINT] = earlier.rows_of.counts[NO_CONSTRAINT], 0

        def enter(number: int, written: list[Equation]) -> None:
            if written != earlier.equations[firsts[number] : firsts[number] + counts[number]]:
                counts[number] = len(written)
                firsts[number] = len(earlier.equations) + len(self._fresh)
                self._fresh += written

        enter(NO_CONSTRAINT, self.equations)
        doubtful = set(now[list(earlier.circumstantial)].tolist()) - {0}
        if is_hoping := self._is_hopeful and self._may_keep_constants():
            self._take_constants()
            self.circumstantial, doubtful = doubtful, self._on_moved_elements(doubtful)
            self.circumstantial -= doubtful
        for number in sorted((*self._new, *doubtful), key=self._rank):
            enter(number, self._written(number))
        if is_hoping:
            has_changed = any(firsts[number] >= len(earlier.equations) for number in doubtful)
            has_more = len(self.variables.free) > len(earlier.free)
            self.has_hoped_in_vain = has_changed or has_more or not counts[self._new].all()
            self.blocked = earlier.blocked

        order = self._order()
        self._sources = chained_ranges(firsts[order], counts[order])
        self.equations = _picked(earlier.equations + self._fresh, self._sources)
        return Ownership(order, counts)

    def _order(self) -> Array:
        """As in an ownership."""
        numbers, new = self._now[self._earlier.rows_of.order], sorted(self._new, key=self._rank)
        kept = np.append(NO_CONSTRAINT, numbers[numbers > 0])
        return np.insert(kept, [bisect(kept, self._rank(n), 1, key=self._rank) for n in new], new)

    def _may_keep_constants(self) -> bool:
        """Constants get their slots on first use, so an edit that uses any may reorder them."""
        earlier, own = self._earlier, len(self.own_variables.free)
        edited = [earlier.sketch.constraints[number - 1] for number in self._gone]
        edited += (self.sketch.constraints[number - 1] for number in self._new)
        dropped = (earlier.equations[row] for row in self.dropped_rows)
        return (
            self.size == earlier.size
            and self.sketch.external == earlier.sketch.external
            and not (self._drawn_since or earlier.malformed or earlier.own_variables.bases)
            and all(c.kind != Kind.Block and all(ref.geo >= 0 for ref in c.refs) for c in edited)
            and all(max(equation.slots) < own for equation in dropped)
        )

    def _take_constants(self) -> None:
        own, self.variables = self.own_variables.values, self._earlier.variables.copy()
        self.variables.sketch, self.variables.values[: len(own)] = self.sketch, own
        self.writer = Writer(self.variables, self.size)

    def _on_moved_elements(self, numbers: set[int]) -> set[int]:
        moved, constraints = set(self._moved), self.sketch.constraints
        return {
            number
            for number in numbers
            if (each := constraints[number - 1]).kind != Kind.Block
            and not moved.isdisjoint((each.first.geo, each.second.geo, each.third.geo))
        }

    def _evaluator(self) -> Evaluator:
        earlier, fresh = self._earlier, Table.of(self._fresh)
        rewritten = np.flatnonzero(self._sources >= len(earlier.equations)).tolist()
        self.has_same_pattern = self._has_same_parts() and all(map(self._has_same_form, rewritten))
        if not self.has_same_pattern:
            table = earlier.evaluator.table.rearranged(fresh, self._sources)
            return Evaluator(self.equations, self.free, self.size, table)
        self._derived = earlier._derived
        values = np.append(earlier.evaluator.values, fresh.values)[self._sources]
        return earlier.evaluator.revalued(self.equations, values, self.size)

    def _has_same_parts(self) -> bool:
        earlier = self._earlier
        before, after = earlier.sketch.constraints, self.sketch.constraints
        return (
            self._gone == self._new
            and all(
                essence(replace(after[n - 1], value=before[n - 1].value)) == essence(before[n - 1])
                for n in self._new
            )
            and not self._drawn_since
            and self.sketch.external == earlier.sketch.external
            and np.array_equal(self.free, earlier.free)
            and self.owners == earlier.owners
        )

    def _has_same_form(self, row: int) -> bool:
        new, old = self.equations[row], self._earlier.equations[row]
        return new[:2] == old[:2] and new[3:] == old[3:]


def _picked(equations: list[Equation], rows: Array) -> list[Equation]:
    """Most rows follow each other, and slices of a list are quick."""
    picked: list[Equation] = []
    for run in np.split(rows, np.flatnonzero(np.diff(rows) != 1) + 1) if len(rows) else ():
        picked += equations[run[0] : run[-1] + 1]
    return picked
