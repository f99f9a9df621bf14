"""Sparse Gaussian elimination that reveals the rank and can take further rows.

SciPy has no sparse factorisation for rectangular, rank-deficient matrices. Designs are nearly
triangular, so taking the shortest row first causes almost no fill, and the cost is near-linear.
Where a large block does fill up, its last rows are eliminated as an array.

Rows have length at most 1. One that shrinks below ``SIGNIFICANT`` is set aside for a closer look.
"""

import copy
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array, Combination, Row, largest
from .tolerances import NOISE, SIGNIFICANT

#: Rows below this wait for all the larger ones, which keeps multipliers small.
_WEAK = 0.05
#: A pivot is at least this share of its row's largest entry.
_PIVOT_SHARE = 0.25
#: An array takes over where this many rows are left, none shorter than this, ...
_LONG = 24
#: ... and the slots outnumber the shortest row's by at most this factor.
_DENSE = 32

#: The multiples of pivot rows, by their index, that were taken off a row.
Steps = list[tuple[int, float]]


class Pivot(NamedTuple):
    """The reduced row ``source`` is ``value`` times (1 at ``slot``, plus ``rest``)."""

    slot: int
    rest: Row
    value: float
    source: int


class Echelon:
    """Rows in echelon form. ``leftovers`` holds what is left of those that got no pivot."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.pivots: list[Pivot] = []
        #: The index of the pivot in each slot that has one. The other slots are free.
        self.pivot_at: dict[int, int] = {}
        self.steps: list[Steps] = [[] for _ in rows]
        self.leftovers: dict[int, Row] = {index: dict(row) for index, row in enumerate(rows)}
        self._eliminate()

    def _eliminate(self) -> None:
        active, steps = self.leftovers, self.steps
        users: defaultdict[int, set[int]] = defaultdict(set)
        for index, entries in active.items():
            for slot in entries:
                users[slot].add(index)
        # The queue holds each row as its priority times ``count``, plus its index.
        count, postponed = len(steps), len(users) + 1
        queue = [len(row) * count + index for index, row in active.items()]
        heapify(queue)
        while queue:
            priority, index = divmod(heappop(queue), count)
            row = active.get(index)
            if not row or priority % postponed != len(row):
                continue
            if priority == 1:
                # Most rows come down to one entry, which then merely drops out of the others.
                ((slot, value),) = row.items()
                if abs(value) >= _WEAK:
                    step, others = len(self.pivots), users.pop(slot)
                    self._pivot(index, slot)
                    others.discard(index)
                    for other in others:
                        steps[other].append((step, active[other].pop(slot)))
                        heappush(queue, len(active[other]) * count + other)
                    continue
            top = max(map(abs, row.values()))
            if top < _WEAK and (top < SIGNIFICANT or priority < postponed):
                if top >= SIGNIFICANT:
                    heappush(queue, (priority + postponed) * count + index)
                continue
            if len(row) >= _LONG and len(active) >= _LONG and len(users) <= _DENSE * len(row):
                self._eliminate_densely()
                return
            slot, fewest, least = -1, count + 1, _PIVOT_SHARE * top
            for candidate, value in row.items():
                others = users[candidate]
                others.discard(index)
                if len(others) < fewest and abs(value) >= least:
                    slot, fewest = candidate, len(others)
            step, rest = len(self.pivots), self._pivot(index, slot).items()
            for other in users.pop(slot):
                target = active[other]
                factor = target.pop(slot)
                steps[other].append((step, factor))
                for column, value in rest:
                    if column not in target:
                        if abs(remainder := -factor * value) > NOISE:
                            target[column] = remainder
                            users[column].add(other)
                    elif abs(remainder := target[column] - factor * value) > NOISE:
                        target[column] = remainder
                    else:
                        del target[column]
                        users[column].discard(other)
                heappush(queue, len(target) * count + other)

    def _eliminate_densely(self) -> None:
        """Finish on an array, with the largest entry as each pivot."""
        indices = [index for index, row in self.leftovers.items() if row]
        slots = np.array(sorted({slot for index in indices for slot in self.leftovers[index]}))
        matrix = np.zeros((len(indices), len(slots)))
        for line, row in zip(matrix, map(self.leftovers.__getitem__, indices), strict=True):
            line[np.searchsorted(slots, list(row))] = list(row.values())

        def sparse(line: Array) -> Row:
            kept = np.flatnonzero(np.abs(line) > NOISE)
            return dict(zip(slots[kept].tolist(), line[kept].tolist(), strict=True))

        while matrix.size:
            down, across = divmod(int(np.abs(matrix).argmax()), len(slots))
            if not abs(matrix[down, across]) >= SIGNIFICANT:
                break
            line, index, step = matrix[down].copy(), indices[down], len(self.pivots)
            self.leftovers[index] = sparse(line)
            self._pivot(index, int(slots[across]))
            # The last row and column take the places of the pivot's.
            matrix[down], indices[down] = matrix[-1], indices[-1]
            matrix, indices = matrix[:-1], indices[:-1]
            factors = matrix[:, across].copy()
            matrix -= np.outer(factors, line / line[across])
            matrix[:, across], slots[across] = matrix[:, -1], slots[-1]
            matrix, slots = matrix[:, :-1], slots[:-1]
            for other, factor in zip(indices, factors.tolist(), strict=True):
                if abs(factor) > NOISE:
                    self.steps[other].append((step, factor))
        self.leftovers.update(zip(indices, map(sparse, matrix), strict=True))

    def _pivot(self, index: int, slot: int) -> Row:
        rest = self.leftovers.pop(index)
        value = rest.pop(slot)
        if value != 1.0:
            for column in rest:
                rest[column] /= value
        self.pivot_at[slot] = len(self.pivots)
        self.pivots.append(Pivot(slot, rest, value, index))
        return rest

    @property
    def rank(self) -> int:
        return len(self.pivots)

    def free_among(self, slots: Iterable[int]) -> list[int]:
        """Those of some slots that have no pivot. Their values can be chosen freely."""
        return [slot for slot in slots if slot not in self.pivot_at]

    def fork(self) -> "Echelon":
        """A copy that can take rows without changing this one."""
        twin = copy.copy(self)
        twin.pivots, twin.pivot_at = list(self.pivots), dict(self.pivot_at)
        twin.steps, twin.leftovers = list(self.steps), dict(self.leftovers)
        return twin

    def reduce(self, row: Mapping[int, float], noise: float = NOISE) -> tuple[Row, Steps]:
        """What is left of a row in the free slots, and the steps that took the rest off."""
        left, steps, pivot_at = dict(row), [], self.pivot_at
        queue = [pivot_at[slot] for slot in left if slot in pivot_at]
        heapify(queue)
        while queue:
            step = heappop(queue)
            slot, rest, _, _ = self.pivots[step]
            factor = left.pop(slot)
            if abs(factor) <= noise:
                continue
            steps.append((step, factor))
            for column, value in rest.items():
                if column in left:
                    left[column] -= factor * value
                else:
                    left[column] = -factor * value
                    if column in pivot_at:
                        heappush(queue, pivot_at[column])
        return {slot: value for slot, value in left.items() if abs(value) > noise}, steps

    def add(self, row: Mapping[int, float], threshold: float) -> bool:
        """Append a row, if more than ``threshold`` is left of it. It gets the next row index."""
        left, steps = self.reduce(row)
        if largest(left) <= threshold:
            return False
        self.leftovers[len(self.steps)] = left
        self.steps.append(steps)
        self.promote(len(self.steps) - 1)
        return True

    def refresh(self, index: int) -> None:
        """Reduce a leftover by the pivots that came after it."""
        self.leftovers[index], steps = self.reduce(self.leftovers[index])
        self.steps[index] = self.steps[index] + steps

    def promote(self, index: int) -> None:
        """Give a fresh leftover a pivot after all."""
        left = self.leftovers[index] = dict(self.leftovers[index])
        self._pivot(index, max(left, key=lambda slot: abs(left[slot])))

    def combination(self, steps: Iterable[tuple[int, float]], noise: float = NOISE) -> Combination:
        """The combination of the given rows that equals these multiples of pivot rows."""
        pending: defaultdict[int, float] = defaultdict(float)
        for step, factor in steps:
            pending[step] += factor
        queue = [-step for step in pending]
        heapify(queue)
        combination = {}
        while queue:
            step = -heappop(queue)
            _, _, value, source = self.pivots[step]
            share = pending.pop(step) / value
            if abs(share) <= noise:
                continue
            combination[source] = share
            for earlier, factor in self.steps[source]:
                if earlier not in pending:
                    heappush(queue, -earlier)
                pending[earlier] -= share * factor
        return combination

    def stress(self, index: int) -> Combination:
        """The combination of rows, with 1 for the row ``index``, that sums to its leftover."""
        stress = {row: -share for row, share in self.combination(self.steps[index]).items()}
        stress[index] = 1.0
        return stress

    def solve(self, targets: Sequence[float]) -> Row:
        """Slot values that give each row with a pivot its target, with the free slots at 0.

        Rows beyond the targets get 0.
        """
        targets = [*targets, *[0.0] * (len(self.steps) - len(targets))]
        reduced: list[float] = []
        for _, _, value, source in self.pivots:
            total = targets[source]
            for step, factor in self.steps[source]:
                total -= factor * reduced[step]
            reduced.append(total / value)
        solution: Row = {}
        for (slot, rest, _, _), total in zip(reversed(self.pivots), reversed(reduced), strict=True):
            for column, value in rest.items():
                if column in solution:
                    total -= value * solution[column]
            solution[slot] = total
        return solution

    def null_vector(self, free_values: Mapping[int, Any]) -> dict[int, Any]:
        """Extend values of free slots to a solution for targets of 0. Still slots are left out.

        The values may be arrays, which gives several vectors at once.
        """
        vector = dict(free_values)
        for slot, rest, _, _ in reversed(self.pivots if vector else ()):
            total = None
            for column, value in rest.items():
                if column in vector:
                    term = vector[column] * -value
                    total = term if total is None else total + term
            if total is not None:
                vector[slot] = total
        return vector
