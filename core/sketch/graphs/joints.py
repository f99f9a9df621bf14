"""The points of a sketch, and which of them are one. A point is named by the slot of its x."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush

from ...numerics.arrays import Array
from .. import forms
from ..equations import Role
from ..system import System

X, Y, NUMBER = 0, 1, 2


class Layout:
    """What each slot of a system means, and its value at one position."""

    def __init__(self, system: System, position: Array) -> None:
        self.system, self.equations = system, system.equations
        #: A further, constant point, since a sketch that never uses the origin has no slot for it.
        self.origin = len(position)
        self.values: list[float] = [*position.tolist(), 0.0, 0.0]
        self.free = [*system.variables.free, False, False]
        #: X, Y or NUMBER for each slot.
        self.axis = [NUMBER] * len(position) + [X, Y]
        for point in system.variables.points:
            self.axis[point] = X
            self.axis[point + 1] = Y
        constants = [self.origin, *(p for p in system.variables.points if p >= system.own_slots)]
        first_at: dict[complex, int] = {}
        #: For each constant point, the one that stands for all constant points in its place.
        self.twins = {point: first_at.setdefault(self.at(point), point) for point in constants}

    def at(self, point: int) -> complex:
        return complex(self.values[point], self.values[point + 1])

    def are_apart(self, a: int, b: int) -> bool:
        return abs(self.at(a) - self.at(b)) > self.system.tolerance

    def points_of(self, row: int) -> list[int]:
        form, slots = self.equations[row][:2]
        if form.coefficients:
            return [slot - self.axis[slot] for slot in slots if self.axis[slot] != NUMBER]
        return [slot for slot in slots if self.axis[slot] == X]

    def constraints_of(self, rows: Iterable[int]) -> tuple[int, ...]:
        return tuple(sorted(self.system.constraints_of(rows)))


class Joints:
    """Merges the points that some rows make coincident. ``rest`` holds the other rows."""

    def __init__(self, layout: Layout, rows: Sequence[int]) -> None:
        self.layout = layout
        self.rest: list[int] = []
        self._leader: dict[int, int] = {}
        self._links: list[tuple[int, int, int]] = []
        equations, taken = layout.equations, -1
        for index, row in enumerate(rows):
            equation = equations[row]
            if row == taken:
                continue
            is_joint = equation.role is Role.X and equation.form is forms.DIFFERENCE
            has_y = is_joint and index + 1 < len(rows) and rows[index + 1] == row + 1
            if has_y and self._merge(row, *equation.slots):
                taken = row + 1
            else:
                self.rest.append(row)

    def _merge(self, row: int, *points: int) -> bool:
        layout, (a, b) = self.layout, points
        first, second = self.find(a), self.find(b)
        if not layout.free[second]:
            first, second = second, first
        if first == second or not layout.free[second] or layout.are_apart(a, b):
            return False
        self._leader[second] = first
        self._links.append((a, b, row))
        return True

    def find(self, point: int) -> int:
        """The point that stands for a merged one. It is constant if any of them is."""
        leaders = self._leader
        if point not in leaders:
            return self.layout.twins.get(point, point)
        leader = leaders[point]
        while leader in leaders:
            leader = leaders[leader]
        while point != leader:
            leaders[point], point = leader, leaders[point]
        return leader

    def joining(self, points: Iterable[int]) -> list[int]:
        """The fewest rows that merge those of the points that are one."""
        twins, forest = self.layout.twins, self._forest
        groups = defaultdict(set)
        for point in points:
            groups[self.find(point)].add(twins.get(point, point))
        rows: list[int] = []
        for group in groups.values():
            deepest = [(-forest[point][0], point) for point in group if point in forest]
            heapify(deepest)
            while len(deepest) > 1:
                depth, parent, row = forest[heappop(deepest)[1]]
                rows += row, row + 1
                if parent not in group:
                    group.add(parent)
                    heappush(deepest, (1 - depth, parent))
        return rows

    @cached_property
    def _forest(self) -> dict[int, tuple[int, int, int]]:
        """The depth, parent and joining row of each merged point."""
        twins, around = self.layout.twins, defaultdict(list)
        for a, b, row in self._links:
            around[twins.get(a, a)].append((twins.get(b, b), row))
            around[twins.get(b, b)].append((twins.get(a, a), row))
        queue = [point for point in around if point not in self._leader]
        forest = {root: (0, root, -1) for root in queue}
        for point in queue:
            for other, row in around[point]:
                if other not in forest:
                    forest[other] = forest[point][0] + 1, point, row
                    queue.append(other)
        return forest
