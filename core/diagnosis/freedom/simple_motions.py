"""One simple motion for each freedom.

Any basis of the null space is right, but few can be put in words. In each connected part of the
sketch we take the slides and turns that move a group as one, then the smallest motions that are
independent of those. Whatever is still missing is found with the earlier motions held still.
"""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cached_property
from heapq import heappop, heappush, nsmallest

import numpy as np

from ...numerics.arrays import Row, largest
from ...numerics.echelon import Echelon, Steps
from ...numerics.tolerances import STILL
from ...sketch.joints import linked_slots, links
from ...sketch.model import CENTRE
from ...sketch.variables import SIZE, X, Y
from .kinematics import Kinematics

#: A smaller entry is what rounding has left of zero.
_LEAST_COLUMN_ENTRY = 1e-8
#: A column with less than this left of it would swamp the motion, so the search passes it over.
_LEAST_PIVOT = 1e-3
#: A size joins a motion as late as a point that is this many constraints further away.
_SIZE_DELAY = 8
#: A part tries the smallest motion of this many columns at most.
_MOST_TRIALS = 40
#: Row operations allowed for such a trial, and for a motion that is still missing.
_SHORT_SEARCH, _LONG_SEARCH = 600, 20_000
#: A motion is new if this much is left of it beside the earlier ones.
_NEW_MOTION = 1e-2
#: This share of the top speed is dropped as noise. It lies safely below standing still.
_LEAST_SPEED = 0.1 * STILL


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
    """The Jacobian by columns, with the rows that singularities hide, to find small motions in."""

    def __init__(self, columns: Columns) -> None:
        self.kinematics, self.layout = columns.kinematics, columns.layout
        self.of_slot, self.slots = columns.of_slot, columns.slots
        #: The entries of each column, by row. Rows are numbered as in the analysis.
        self.entries: dict[int, Row] = {column: {} for column in self.slots}
        #: The columns in which each row is not zero.
        self.columns_in: dict[int, list[int]] = {}
        #: The columns in each row's equation, also those in which it is zero just here.
        self.columns_read: dict[int, set[int]] = {}
        self.rows_at: defaultdict[int, list[int]] = defaultdict(list)

        for row, values, slots in self._rows():
            self._add_row(row, values, slots)

    def _rows(self) -> Iterator[tuple[int, Row, tuple[int, ...]]]:
        """Each independent row's number, entries and slots. Spare rows would enlarge motions."""
        layout, analysis = self.layout, self.kinematics.analysis
        jacobian = analysis.here.rows
        merged = set(links(layout.system, "offset")[0].tolist())
        for slot, rest, _, row in analysis.unblocked.pivots:
            if row >= len(jacobian):
                yield row, {slot: 1.0, **rest}, (slot, *rest)
            elif row not in merged:
                yield row, jacobian[row], layout.equations[row].slots

    def _add_row(self, row: int, values: Row, slots: tuple[int, ...]) -> None:
        """Enter a row under each of its columns, summing the entries of merged slots."""
        of_slot = self.of_slot
        sums = {of_slot[slot]: 0.0 for slot in slots}
        for slot, value in values.items():
            sums[of_slot[slot]] += value
        sums.pop(-1, None)
        self.columns_read[row] = set(sums)
        columns_in = self.columns_in[row] = []
        for column, value in sums.items():
            self.rows_at[column].append(row)
            if abs(value) > _LEAST_COLUMN_ENTRY:
                self.entries[column][row] = value
                columns_in.append(column)

    def connected(self, start: int, role: int | None = None) -> list[int]:
        """The columns that equations link to one, nearest first; or only those of one role."""
        found, seen, crossed, roles = [start], {start}, set(), self.layout.roles
        for column in found:
            for row in self.rows_at[column]:
                if row not in crossed:
                    crossed.add(row)
                    fresh = sorted(self.columns_read[row] - seen)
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
        entries, columns_in, delays = self.entries, self.columns_in, self._delays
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
                    for other in columns_in[row]:
                        if other not in offered and other not in held:
                            offered.add(other)
                            heappush(queue, (distance + delays[other], other))
            if column == seed:
                continue
            rest = dict(entries[column])
            steps = [
                (i, _eliminate(rest, row, source)) for i, row, source in reduced if row in rest
            ]
            work += len(joined) // 4 + (1 + len(steps)) * (1 + len(rest))
            top, pivot = _LEAST_PIVOT, None
            for row, value in rest.items():
                if abs(value) > top:
                    top, pivot = abs(value), row
            if pivot is not None:
                reduced.append((len(joined), pivot, rest))
                joined.append((column, steps))
                shares.append(-_eliminate(left, pivot, rest) if pivot in left else 0.0)
        motion = {seed: 1.0}
        for column, steps in reversed(joined):
            if share := shares.pop():
                motion[column] = share
                for index, factor in steps:
                    shares[index] -= share * factor
        return motion

    @cached_property
    def _delays(self) -> dict[int, int]:
        """By column, how late it joins a search: one in many rows would draw them all in."""
        roles = self.layout.roles
        return {c: len(rows) + _SIZE_DELAY * (roles[c] == SIZE) for c, rows in self.entries.items()}


def _eliminate(target: Row, pivot: int, source: Row) -> float:
    """Take from ``target`` the multiple of ``source`` that clears ``pivot``, and return it."""
    factor = target[pivot] / source[pivot]
    for row, value in source.items():
        remainder = target.get(row, 0.0) - factor * value
        if abs(remainder) > _LEAST_COLUMN_ENTRY:
            target[row] = remainder
        else:
            target.pop(row, None)
    return factor


def simple_motions(columns: Columns) -> list[Row]:
    """Independent motions that span all, as velocities by column, part by part."""
    if len(columns.kinematics.free) == 1:
        return [_only_motion(columns.kinematics, list(columns.slots))]
    return _searched_motions(ColumnSearch(columns))


def _searched_motions(columns: ColumnSearch) -> list[Row]:
    """The simple motions of a sketch with several freedoms, one connected part at a time."""
    free = {columns.of_slot[slot]: slot for slot in columns.kinematics.free}
    motions: list[Row] = []
    seen: set[int] = set()
    for start in columns.slots:
        if start in seen:
            continue
        part = columns.connected(start)
        seen.update(part)
        own = [column for column in part if column in free]
        plain, missing = _plain_motions(columns, part, own)
        motions += plain
        held = set(own).difference(missing) if missing else set()
        for seed in missing:
            near = columns.motion_near(seed, held, _LONG_SEARCH)
            motions.append(_normalised(near or _motion_of_free_slot(columns, free[seed])))
            held.add(seed)
    return motions


def _plain_motions(
    columns: ColumnSearch, part: list[int], free: list[int]
) -> tuple[list[Row], list[int]]:
    """The motions of a part that are easy to picture, and the free columns that they leave."""
    if len(part) == len(free):
        return [{column: 1.0} for column in sorted(part)], []
    if len(free) == 1:
        return [_only_motion(columns.kinematics, part)], []
    motions: list[Row] = []
    # A motion is known by its velocities in the free columns.
    span, known_by = Echelon([]), set(free)
    for motion in _candidates(columns, part, free) if free else ():
        if span.add({c: speed for c, speed in motion.items() if c in known_by}, _NEW_MOTION):
            motions.append(motion)
            if len(motions) == len(free):
                break
    return motions, [column for column in free if column not in span.pivot_at]


def _only_motion(kinematics: Kinematics, part: list[int]) -> Row:
    """The motion of a part with one freedom, which is read off the random motions."""
    speeds = max(kinematics.rates[:2, part].tolist(), key=lambda each: abs(each[0]))
    return _normalised(dict(zip(part, speeds, strict=True)))


def _motion_of_free_slot(columns: ColumnSearch, slot: int) -> Row:
    """The motion of one free slot with all the others held."""
    vector = columns.kinematics.analysis.echelon.null_vector({slot: 1.0})
    return {s: speed for s, speed in vector.items() if s in columns.slots}


def _normalised(motion: Row) -> Row:
    """A motion scaled to a top speed of 1, without noise, with its first column going forwards."""
    top = largest(motion)
    kept = {c: speed for c, speed in sorted(motion.items()) if abs(speed) > _LEAST_SPEED * top}
    scale = top if next(iter(kept.values())) > 0 else -top
    return {column: speed / scale for column, speed in kept.items()}


def _candidates(columns: ColumnSearch, part: list[int], free: list[int]) -> Iterator[Row]:
    """Motions of a part to choose from, the easiest to picture first. They may be dependent."""
    yield from _slides(columns, part)
    seeds = part if len(part) <= _MOST_TRIALS else free if len(free) <= _MOST_TRIALS else []
    found = (columns.motion_near(seed, (), _SHORT_SEARCH) for seed in sorted(seeds))
    small = {tuple(motion): motion for motion in map(_normalised, filter(None, found))}
    roles = columns.layout.roles
    ranked = sorted(small.values(), key=lambda m: (sum(roles[c] == SIZE for c in m), len(m)))
    yield from (motion for motion in ranked if _is_single_slide(roles, motion))
    yield from _slanted_slide(columns, part)
    yield from _turns(columns, part)
    yield from ranked


def _is_single_slide(roles: list[int], motion: Row) -> bool:
    """Whether a motion changes one x and one y at most, and nothing else."""
    return len({roles[column] for column in motion} & {X, Y}) == len(motion)


def _slanted_slide(columns: ColumnSearch, part: list[int]) -> Iterator[Row]:
    """The whole part sliding in the one direction that a row allows, if all others do too."""
    roles = columns.layout.roles
    along = [[column for column in part if roles[column] == axis] for axis in (X, Y)]
    by_x, by_y = (columns.errors(dict.fromkeys(each, 1.0)) for each in along)
    slopes = (complex(by_x.get(row, 0.0), by_y.get(row, 0.0)) for row in (*by_x, *by_y))
    if abs(slope := max(slopes, key=abs, default=0j)) > STILL and all(along):
        way = 1j * slope / abs(slope)
        motion = dict.fromkeys(along[0], way.real) | dict.fromkeys(along[1], way.imag)
        if columns.allows(motion):
            yield _normalised(motion)


def _slides(columns: ColumnSearch, part: list[int]) -> Iterator[Row]:
    """The motions in which linked coordinates slide together along X, or along Y."""
    roles = columns.layout.roles
    seen: set[int] = set()
    for start in sorted(part):
        if start not in seen and roles[start] in (X, Y):
            motion = dict.fromkeys(sorted(columns.connected(start, roles[start])), 1.0)
            seen.update(motion)
            if columns.allows(motion):
                yield motion


def _turns(columns: ColumnSearch, part: list[int]) -> Iterator[Row]:
    """The motions in which a whole part turns about its most tied-down points, or the origin."""
    layout, of_slot = columns.layout, columns.of_slot
    roles, joints = layout.roles, layout.joints
    slots = [slot for column in part for slot in columns.slots[column] if roles[slot] in (X, Y)]
    points = sorted({joints[slot - roles[slot]] for slot in slots})
    geos = {layout.owners[slot] for slot in slots}
    pivots = nsmallest(
        2,
        {joints[point] for geo in geos for point in layout.points[geo]},
        key=lambda p: ((of_slot[p] >= 0) + (of_slot[p + 1] >= 0), layout.ref(p).pos != CENTRE, p),
    )
    places = layout.places[points].tolist()
    for pivot in (*layout.places[pivots].tolist(), 0j):
        radius = max((abs(place - pivot) for place in places), default=0.0)
        if radius < STILL * layout.size:
            continue
        motion = {-1: 0.0}
        for point, place in zip(points, places, strict=True):
            velocity = 1j * (place - pivot) / radius
            along_x = motion.setdefault(of_slot[point], velocity.real)
            along_y = motion.setdefault(of_slot[point + 1], velocity.imag)
            if abs(complex(along_x, along_y) - velocity) > STILL:
                break
        else:
            motion = {column: motion[column] for column in part if column in motion}
            if largest(motion) > _NEW_MOTION and columns.allows(motion):
                yield _normalised(motion)
