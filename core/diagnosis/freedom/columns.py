"""The Jacobian by columns, and the search for a small motion that moves a given one."""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cached_property
from heapq import heappop, heappush

import numpy as np

from ...numerics.arrays import Row, largest
from ...numerics.echelon import Steps
from ...numerics.tolerances import STILL
from ...sketch.joints import linked_slots, links
from ...sketch.variables import SIZE
from .kinematics import Kinematics

_LEAST_COLUMN_ENTRY = 1e-8
#: A column with less than this left of it would swamp the motion, so the search passes it over.
_WEAK = 1e-3
#: A size joins a motion as late as a point that is this many constraints further away.
_SIZE_DELAY = 8


class Columns:
    """The slots that move, with those merged that always move alike. A column is its first slot."""

    def __init__(self, kinematics: Kinematics) -> None:
        self.kinematics = kinematics
        layout = self.layout = kinematics.layout
        labels = linked_slots(layout.system, "offset")
        #: The column of each slot; -1 for one that stands still.
        self.of_slot: list[int] = np.where(kinematics.has_velocity, labels, -1).tolist()
        self.slots: dict[int, list[int]] = {}
        for slot in np.flatnonzero(kinematics.has_velocity).tolist():
            self.slots.setdefault(self.of_slot[slot], []).append(slot)

    @cached_property
    def tied(self) -> set[int]:
        """The columns that take part in more than coincidences and the like."""
        layout = self.layout
        rows = layout.rows_beyond_differences(np.flatnonzero(self.kinematics.has_velocity))
        return set(map(self.of_slot.__getitem__, layout.slots_in.of(rows).tolist()))


class ColumnSearch:
    """The Jacobian and the rows that singularities hide, by columns."""

    def __init__(self, columns: Columns) -> None:
        self.kinematics, self.layout = columns.kinematics, columns.layout
        self.of_slot, self.slots = columns.of_slot, columns.slots
        #: The entries of each column, by row. Rows are numbered as in the analysis.
        self.entries: dict[int, Row] = {column: {} for column in self.slots}
        #: The columns in which each row is not zero.
        self.crossing: dict[int, list[int]] = {}
        #: The columns in each row's equation, also those in which it is zero just here.
        self.reach: dict[int, set[int]] = {}
        self.rows_at: defaultdict[int, list[int]] = defaultdict(list)

        for row, values, slots in self._rows():
            self._add_row(row, values, slots)

    def _rows(self) -> Iterator[tuple[int, Row, tuple[int, ...]]]:
        """The independent rows, as spare ones would make some motions larger than they need be."""
        layout, analysis = self.layout, self.kinematics.analysis
        jacobian = analysis.here.rows
        merged = set(links(layout.system, "offset")[0].tolist())
        for slot, rest, _, row in analysis.unblocked.pivots:
            if row >= len(jacobian):
                yield row, {slot: 1.0, **rest}, (slot, *rest)
            elif row not in merged:
                yield row, jacobian[row], layout.equations[row].slots

    def _add_row(self, row: int, values: Row, slots: tuple[int, ...]) -> None:
        of_slot = self.of_slot
        sums = {of_slot[slot]: 0.0 for slot in slots}
        for slot, value in values.items():
            sums[of_slot[slot]] += value
        sums.pop(-1, None)
        self.reach[row] = set(sums)
        crossing = self.crossing[row] = []
        for column, value in sums.items():
            self.rows_at[column].append(row)
            if abs(value) > _LEAST_COLUMN_ENTRY:
                self.entries[column][row] = value
                crossing.append(column)

    def connected(self, start: int, role: int | None = None) -> list[int]:
        """The columns that equations link to one, nearest first; or only those of one role."""
        found, seen, crossed, roles = [start], {start}, set(), self.layout.roles
        for column in found:
            for row in self.rows_at[column]:
                if row not in crossed:
                    crossed.add(row)
                    fresh = sorted(self.reach[row] - seen)
                    seen.update(fresh)
                    found += fresh if role is None else [c for c in fresh if roles[c] == role]
        return found

    def errors(self, motion: Row) -> Row:
        """How fast some velocities break each row."""
        sums: defaultdict[int, float] = defaultdict(float)
        for column, speed in motion.items():
            for row, value in self.entries[column].items():
                sums[row] += speed * value
        return sums

    def allows(self, motion: Row) -> bool:
        """Whether all rows hold under velocities of at most about 1."""
        return largest(self.errors(motion)) < STILL

    def motion_near(self, seed: int, held: Container[int], most_work: int) -> Row | None:
        """A motion of ``seed`` and the nearby columns that it needs, or None if they are many.

        Columns join, nearest first, until they span the seed's. That makes the motion a circuit.
        """
        entries, crossing, delays = self.entries, self.crossing, self._delays
        left = dict(entries[seed])
        # Each column that joined, with the multiples of earlier ones that were taken off it.
        joined: list[tuple[int, Steps]] = []
        reduced: list[tuple[int, int, Row]] = []
        shares: list[float] = []
        queue, offered, crossed, work = [(0, seed)], {seed}, set(), 0
        while left:
            if not queue or work > most_work:
                return None
            distance, column = heappop(queue)
            for row in entries[column]:
                if row not in crossed:
                    crossed.add(row)
                    for other in crossing[row]:
                        if other not in offered and other not in held:
                            offered.add(other)
                            heappush(queue, (distance + delays[other], other))
            if column == seed:
                continue
            rest = dict(entries[column])
            steps = [(i, _clear(rest, row, source)) for i, row, source in reduced if row in rest]
            work += len(joined) // 4 + (1 + len(steps)) * (1 + len(rest))
            top, pivot = _WEAK, None
            for row, value in rest.items():
                if abs(value) > top:
                    top, pivot = abs(value), row
            if pivot is not None:
                reduced.append((len(joined), pivot, rest))
                joined.append((column, steps))
                shares.append(-_clear(left, pivot, rest) if pivot in left else 0.0)
        motion = {seed: 1.0}
        for column, steps in reversed(joined):
            if share := shares.pop():
                motion[column] = share
                for index, factor in steps:
                    shares[index] -= share * factor
        return motion

    @cached_property
    def _delays(self) -> dict[int, int]:
        """How far away a column counts. One in many rows would draw them all into the motion."""
        roles = self.layout.roles
        return {c: len(rows) + _SIZE_DELAY * (roles[c] == SIZE) for c, rows in self.entries.items()}


def _clear(target: Row, pivot: int, source: Row) -> float:
    """Take from ``target`` the multiple of ``source`` that clears ``pivot``, and return it."""
    factor = target[pivot] / source[pivot]
    for row, value in source.items():
        remainder = target.get(row, 0.0) - factor * value
        if abs(remainder) > _LEAST_COLUMN_ENTRY:
            target[row] = remainder
        else:
            target.pop(row, None)
    return factor
