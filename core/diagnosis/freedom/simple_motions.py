"""One simple motion for each freedom.

Any basis of the null space is right, but few can be put in words. In each connected part of the
sketch we take the slides and turns that move a group as one, then the smallest motions that are
independent of those. Whatever is still missing is found with the earlier motions held still.
"""

from collections.abc import Iterator
from heapq import nsmallest

from ...numerics.arrays import Row, largest
from ...numerics.echelon import Echelon
from ...numerics.tolerances import STILL
from ...sketch.model import CENTRE
from ...sketch.variables import SIZE, X, Y
from .columns import Columns, ColumnSearch
from .kinematics import Kinematics

#: A part tries the smallest motion of this many columns at most.
_MOST_TRIALS = 40
#: Row operations allowed for such a trial, and for a motion that is still missing.
_SHORT_SEARCH, _LONG_SEARCH = 600, 20_000
#: A motion is new if this much is left of it beside the earlier ones.
_NEW = 1e-2


def simple_motions(columns: Columns) -> list[Row]:
    """Independent motions that span all, as velocities by column, part by part."""
    if len(columns.kinematics.free) == 1:
        return [_only_motion(columns.kinematics, list(columns.slots))]
    return _searched_motions(ColumnSearch(columns))


def _searched_motions(columns: ColumnSearch) -> list[Row]:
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
            motions.append(_tidy(near or _alone(columns, free[seed])))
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
        if span.add({c: speed for c, speed in motion.items() if c in known_by}, _NEW):
            motions.append(motion)
            if len(motions) == len(free):
                break
    return motions, [column for column in free if column not in span.pivot_at]


def _only_motion(kinematics: Kinematics, part: list[int]) -> Row:
    speeds = max(kinematics.rates[:2, part].tolist(), key=lambda each: abs(each[0]))
    return _tidy(dict(zip(part, speeds, strict=True)))


def _alone(columns: ColumnSearch, slot: int) -> Row:
    """The motion of one free slot with all the others held."""
    vector = columns.kinematics.analysis.echelon.null_vector({slot: 1.0})
    return {s: speed for s, speed in vector.items() if s in columns.slots}


def _tidy(motion: Row) -> Row:
    """Scaled to a top speed of 1, without noise, and with its first column going forwards."""
    top = largest(motion)
    kept = {c: speed for c, speed in sorted(motion.items()) if abs(speed) > 0.1 * STILL * top}
    scale = top if next(iter(kept.values())) > 0 else -top
    return {column: speed / scale for column, speed in kept.items()}


def _candidates(columns: ColumnSearch, part: list[int], free: list[int]) -> Iterator[Row]:
    """The easiest to picture come first."""
    yield from _slides(columns, part)
    seeds = part if len(part) <= _MOST_TRIALS else free if len(free) <= _MOST_TRIALS else []
    found = (columns.motion_near(seed, (), _SHORT_SEARCH) for seed in sorted(seeds))
    small = {tuple(motion): motion for motion in map(_tidy, filter(None, found))}
    roles = columns.layout.roles
    ranked = sorted(small.values(), key=lambda m: (sum(roles[c] == SIZE for c in m), len(m)))
    yield from (motion for motion in ranked if _is_shift(roles, motion))
    yield from _slanted_slide(columns, part)
    yield from _turns(columns, part)
    yield from ranked


def _is_shift(roles: list[int], motion: Row) -> bool:
    """Whether it moves one x and one y at most, and nothing else."""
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
            yield _tidy(motion)


def _slides(columns: ColumnSearch, part: list[int]) -> Iterator[Row]:
    roles = columns.layout.roles
    seen: set[int] = set()
    for start in sorted(part):
        if start not in seen and roles[start] in (X, Y):
            motion = dict.fromkeys(sorted(columns.connected(start, roles[start])), 1.0)
            seen.update(motion)
            if columns.allows(motion):
                yield motion


def _turns(columns: ColumnSearch, part: list[int]) -> Iterator[Row]:
    """The whole part turning about the points that are most tied down, or the origin."""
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
            if largest(motion) > _NEW and columns.allows(motion):
                yield _tidy(motion)
