"""The part of a sketch that one dimension moves, as a small system of its own."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...dependence.dependent_sets import dependent_sets
from ...numerics.arrays import Array
from ...numerics.evaluation import Evaluator
from ...numerics.measures import arguments
from ...numerics.tolerances import COLLAPSED, TOLERANCE
from ...numerics.triangular import DiagonalBlock, triangular_blocks
from ...sketch.additions import Additions
from ...sketch.equations import Equation
from ...sketch.geometry import BSpline, Circle, Ellipse, Hyperbola
from ...sketch.model import END, START, Ref
from ...sketch.system import SketchAnalysis
from ..repairs import implied_by_singularities


class Gap(NamedTuple):
    """A vector that must not shrink to nothing: between two points, or a radius."""

    #: The x and y of its tail, then of its head.
    slots: tuple[int, int, int, int]
    #: The edge that it belongs to, or the two vertices.
    refs: tuple[Ref, ...]


@dataclass(frozen=True)
class MovedPart:
    """Slots and rows are numbered anew. ``slots`` and ``rows`` give their numbers in the whole."""

    evaluator: Evaluator
    position: Array
    slots: list[int]
    rows: list[int]
    #: The dimension's row.
    edited: int
    gaps: list[Gap]
    #: The slots of the gaps: four rows, and a column for each.
    gap_slots: Array
    #: It can move even while the dimension stays.
    is_loose: bool
    has_spare_rows: bool

    def vectors(self, position: Array) -> Array:
        """Each gap as a complex number."""
        ax, ay, bx, by = position[self.gap_slots]
        return (bx - ax) + 1j * (by - ay)


def _jacobian_blocks(analysis: SketchAnalysis) -> list[DiagonalBlock]:
    """The blocks of the Jacobian's independent rows, in an order in which they can be solved.

    A row reads all its free slots, even those in which it happens to be zero here.
    """
    here = analysis.here
    matching = {pivot.source: pivot.slot for pivot in here.echelon.pivots}
    free, equations = set(here.free_slots), here.evaluator.equations
    return triangular_blocks({r: free.intersection(equations[r].slots) for r in matching}, matching)


class RegularSystem:
    """A sketch's equations, and after them the relations that its singular sets force.

    With those the Jacobian shows the true motion, so Newton's method can follow it.
    """

    def __init__(self, analysis: SketchAnalysis) -> None:
        self.analysis, system = analysis, analysis.system
        self.equations = list(system.equations)
        additions = Additions(system, analysis.position)
        if any(stress.hidden_rows for stress in analysis.stresses):
            for relation in implied_by_singularities(analysis, dependent_sets(analysis)):
                self.equations += additions.equations(relation)
        self.position, self.free = additions.slots()
        for _, slot in analysis.held.pins.values():
            self.free[slot] = False
        # A constant slot stands for the tail of a radius.
        self._zero = len(self.position)
        self.position, self.free = np.append(self.position, 0.0), np.append(self.free, False)

        self._users: defaultdict[int, list[int]] = defaultdict(list)
        for row, equation in enumerate(self.equations):
            for slot in set(equation.slots):
                self._users[slot].append(row)
        blocks = _jacobian_blocks(analysis)
        self._block_of = {row: block for block in blocks for row in block.rows}
        settled = (slot for block in blocks if not block.is_loose for slot in block.slots)
        self._loose = set(analysis.here.free_slots).difference(settled)
        velocities = analysis.motions.velocities
        self._movable = {
            slot for slot, each in velocities.items() if np.abs(each).max() > TOLERANCE
        }
        self._gaps_at = self._gaps()

    def _gaps(self) -> dict[int, list[Gap]]:
        system, zero = self.analysis.system, self._zero
        variables = system.variables
        found: dict[tuple[int, int, int, int], tuple[Ref, ...]] = {}
        for geo, element in enumerate(system.sketch.geometry):
            if isinstance(element, Circle | Ellipse | Hyperbola):
                found[zero, zero, variables.shapes[geo][-1], zero] = (Ref(geo),)
            start, end = (variables.vertices.get(Ref(geo, pos)) for pos in (START, END))
            if isinstance(element, BSpline):
                weights = variables.shapes[geo][2::3]
                found.update({(zero, zero, weight, zero): (Ref(geo),) for weight in weights})
            elif start and end:
                found[start + end] = (Ref(geo),)
        for equation in (each for each in system.equations if each.form.spans):
            points = arguments(equation.form, np.array(equation.slots))
            for i, j in equation.form.spans:
                a, b = sorted((int(points[i][0]), int(points[j][0])))
                refs = tuple(ref for ref in (variables.refs[a], variables.refs[b]) if ref)
                found.setdefault((a, a + 1, b, b + 1), refs)
        at = defaultdict(list)
        for slots, refs in found.items():
            ax, ay, bx, by = self.position[list(slots)]
            if np.hypot(bx - ax, by - ay) > COLLAPSED * system.size:
                for slot in set(slots):
                    at[slot].append(Gap(slots, refs))
        return at

    def moved_by(self, edited: int) -> tuple[list[int], set[int]]:
        """The rows and slots that a change of one row's value can reach."""
        rows, moved, queue = {edited}, set(), [edited]
        entered = set()
        for row in queue:
            slots = list(self._loose.intersection(self.equations[row].slots))
            block = self._block_of.get(row)
            if block and block.rows[0] not in entered:
                entered.add(block.rows[0])
                slots += block.slots
            for slot in slots:
                if slot not in moved:
                    moved.add(slot)
                    fresh = [user for user in self._users[slot] if user not in rows]
                    rows.update(fresh)
                    queue += fresh
        return sorted(rows), moved

    def part(self, edited: int, rows: list[int], moved: set[int]) -> MovedPart:
        gaps = sorted({gap for slot in moved for gap in self._gaps_at.get(slot, ())})
        read = {slot for row in rows for slot in self.equations[row].slots}
        slots = sorted(read.union(*(gap.slots for gap in gaps)))
        place = {slot: index for index, slot in enumerate(slots)}.__getitem__
        equations = [
            Equation(each.form, tuple(map(place, each.slots)), each.value)
            for each in map(self.equations.__getitem__, rows)
        ]
        free = self.free[slots] & np.array([slot in moved for slot in slots])
        return MovedPart(
            Evaluator(equations, free, self.analysis.system.size),
            self.position[slots],
            slots,
            rows,
            rows.index(edited),
            gaps,
            np.array([list(map(place, gap.slots)) for gap in gaps], dtype=int).reshape(-1, 4).T,
            is_loose=not self._movable.isdisjoint(moved),
            has_spare_rows=any(row not in self._block_of for row in rows),
        )
