"""The part of a sketch that a change of dimensions moves, as an open system of its own."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...dependence.dependent_sets import dependent_sets
from ...numerics.arrays import Array
from ...numerics.measures import Form, arguments
from ...numerics.open_system import OpenSystem
from ...numerics.tolerances import COLLAPSED, TOLERANCE
from ...numerics.triangular import DiagonalBlock, triangular_blocks
from ...sketch.additions import Additions
from ...sketch.equations import Equation
from ...sketch.geometry import BSpline, Circle, Ellipse, Hyperbola
from ...sketch.model import END, START, Ref
from ...sketch.system import SketchAnalysis
from ..repairs import implied_by_singularities


class Span(NamedTuple):
    """A vector that must not shrink to nothing: between two points, or a radius or weight."""

    #: The x and y of its tail, then of its head.
    slots: tuple[int, int, int, int]
    #: The edge that it belongs to, or the two vertices.
    refs: tuple[Ref, ...]


class Change(NamedTuple):
    """A change of one dimension, or of several in fixed ratios, and all that it can move."""

    #: The row of the dimension whose measure is followed.
    leader: int
    #: For the row of each other dimension, how fast its measure changes beside the leader's.
    ratios: Mapping[int, float]
    rows: list[int]
    slots: set[int]


class MovedPart(NamedTuple):
    """An open system, with the sketch's own numbers of its slots and rows, and its spans."""

    system: OpenSystem
    slots: Array
    rows: list[int]
    spans: list[Span]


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
        self._spans_at = self._spans()

    def _spans(self) -> dict[int, list[Span]]:
        """The spans that each slot is in. One that has collapsed already is left out."""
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
        at, values = defaultdict(list), self.position.tolist()
        for slots, refs in found.items():
            ax, ay, bx, by = (values[slot] for slot in slots)
            if math.hypot(bx - ax, by - ay) > COLLAPSED * system.size:
                for slot in set(slots):
                    at[slot].append(Span(slots, refs))
        return at

    def moved_by(self, changed: int) -> tuple[list[int], set[int]]:
        """The rows and slots that a change of one row's value can reach."""
        rows, moved, queue = {changed}, set(), [changed]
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

    def freedom(self) -> tuple[list[int], set[int]]:
        """The rows and slots that can move while no value changes."""
        return [row for slot in self._loose for row in self._users[slot]], self._loose

    def part(self, change: Change, position: Array) -> MovedPart:
        """What a change moves, starting from a position of the whole, with its leader left open."""
        leader, ratios, rows, moved = change
        whole = [
            _coupled(self.equations[row], self.equations[leader], ratios[row])
            if row in ratios
            else self.equations[row]
            for row in rows
        ]
        spans = sorted({span for slot in moved for span in self._spans_at.get(slot, ())})
        of_rows = {slot for each in whole for slot in each.slots}
        read = sorted(of_rows.union(*(span.slots for span in spans)))
        place = {slot: index for index, slot in enumerate(read)}.__getitem__
        slots = np.array(read)
        system = OpenSystem(
            [Equation(each.form, tuple(map(place, each.slots)), each.value) for each in whole],
            rows.index(leader),
            position[slots],
            self.free[slots] & np.array([slot in moved for slot in read]),
            self.analysis.system.size,
            slots.searchsorted([span.slots for span in spans]).reshape(-1, 4),
            is_loose=not self._movable.isdisjoint(moved),
            has_dependent_rows=any(row not in self._block_of for row in rows),
        )
        return MovedPart(system, slots, rows, spans)


def _coupled(own: Equation, leader: Equation, ratio: float) -> Equation:
    """The equation that one measure changes ``ratio`` times as fast as the leader's."""
    form = _coupled_form(own.form, leader.form, ratio, leader.value if leader.form.periodic else 0)
    return Equation(form, own.slots + leader.slots, own.value - ratio * leader.value)


@lru_cache(maxsize=256)
def _coupled_form(own: Form, lead: Form, ratio: float, start: float) -> Form:
    """One measure less a multiple of another. A leading angle counts from near ``start``."""
    count = len(own.signature)

    def measure(*numbers: Array) -> Array:
        led = lead.measure(*numbers[count:])
        if lead.periodic:
            led = led - math.tau * np.round((led.real - start) / math.tau)
        return own.measure(*numbers[:count]) - ratio * led

    coefficients = (*own.coefficients, *(-ratio * each for each in lead.coefficients))
    return Form(
        own.signature + lead.signature,
        measure,
        (*own.spans, *((count + i, count + j) for i, j in lead.spans)),
        coefficients if own.coefficients and lead.coefficients else (),
        own.angular,
        own.periodic,
    )
