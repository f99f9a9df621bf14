"""The points of the graphs: merged by some of the rows, and knowing by which."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush

from ...basics import Classes, rooted_forest
from .. import forms
from ..equations import Role
from ..layout import Layout


class Joints:
    """Merges the points that some rows make coincident. ``rest`` holds the other rows."""

    def __init__(self, layout: Layout, rows: Sequence[int]) -> None:
        self.layout = layout
        self.rows = rows
        self.rest: list[int] = []
        self._classes = Classes[int]()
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
        self._classes.union(first, second)
        self._links.append((a, b, row))
        return True

    def find(self, point: int) -> int:
        """The point that stands for a merged one. It is constant if any of them is."""
        return self._classes.find(self.layout.twins.get(point, point))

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
        twins = self.layout.twins
        edges = ((twins.get(a, a), twins.get(b, b), row) for a, b, row in self._links)
        return rooted_forest(edges, lambda point: self.find(point) == point, -1)
