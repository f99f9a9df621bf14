"""One simple motion for each freedom.

Any basis of the null space is right, but few can be put in words. In each connected part of the
sketch we take the slides and turns that move a group as one, then the smallest motions that are
independent of those. Whatever is still missing is found with the earlier motions held still.
"""

from collections.abc import Iterator

from ...sketch.evaluation import Row
from ...sketch.model import CENTRE
from ..echelon import Echelon, largest
from .columns import Columns
from .kinematics import STILL
from .layout import SIZE, X, Y

#: A part tries the smallest motion of this many columns at most.
_MOST_TRIALS = 40
#: A motion is new if this much is left of it beside the earlier ones.
_NEW = 1e-2


def simple_motions(columns: Columns) -> list[Row]:
    """Independent motions that span all, as velocities by column, part by part."""
    free = {columns.of_slot[slot]: slot for slot in columns.kinematics.free}
    motions: list[Row] = []
    seen: set[int] = set()
    for start in columns.slots:
        if start not in seen:
            part = columns.connected(start)
            seen.update(part)
            motions += _of_part(columns, part, {c: free[c] for c in part if c in free})
    return motions


def _of_part(columns: Columns, part: list[int], free: dict[int, int]) -> list[Row]:
    if len(part) == len(free):
        return [{column: 1.0} for column in sorted(part)]
    if len(free) == 1:
        first, second = columns.kinematics.rates[:2, part].tolist()
        return [_tidy(dict(zip(part, max(first, second, key=lambda v: abs(v[0])), strict=True)))]
    motions: list[Row] = []
    # A motion is known by its velocities in the free columns.
    span = Echelon([])
    for motion in _candidates(columns, part, list(free)) if free else ():
        if span.add({c: speed for c, speed in motion.items() if c in free}, _NEW):
            motions.append(motion)
            if len(motions) == len(free):
                return motions
    held = set(span.pivot_at)
    for column, slot in free.items():
        if column not in held:
            motions.append(_tidy(columns.motion_near(column, held) or _alone(columns, slot)))
            held.add(column)
    return motions


def _alone(columns: Columns, slot: int) -> Row:
    """The motion of one free slot with all the others held."""
    vector = columns.layout.analysis.echelon.null_vector({slot: 1.0})
    return {s: speed for s, speed in vector.items() if s in columns.slots}


def _tidy(motion: Row) -> Row:
    """Scaled to a top speed of 1, without noise, and with its first column going forwards."""
    top = largest(motion)
    kept = {c: speed for c, speed in sorted(motion.items()) if abs(speed) > 0.1 * STILL * top}
    scale = top if next(iter(kept.values())) > 0 else -top
    return {column: speed / scale for column, speed in kept.items()}


def _candidates(columns: Columns, part: list[int], free: list[int]) -> Iterator[Row]:
    yield from _slides(columns, part)
    yield from _turn(columns, part)
    seeds = part if len(part) <= _MOST_TRIALS else free if len(free) <= _MOST_TRIALS else []
    small = {}
    for seed in sorted(seeds):
        if found := columns.motion_near(seed, ()):
            motion = _tidy(found)
            small[tuple(motion)] = motion
    roles = columns.layout.roles
    yield from sorted(small.values(), key=lambda m: (sum(roles[c] == SIZE for c in m), len(m)))


def _slides(columns: Columns, part: list[int]) -> Iterator[Row]:
    roles, seen = columns.layout.roles, set()
    for start in sorted(part):
        if start not in seen and roles[start] in (X, Y):
            motion = dict.fromkeys(sorted(columns.connected(start, roles[start])), 1.0)
            seen.update(motion)
            if columns.allows(motion):
                yield motion


def _turn(columns: Columns, part: list[int]) -> Iterator[Row]:
    """The whole part turning about the point that is most tied down, if it can."""
    layout, of_slot = columns.layout, columns.of_slot
    roles = layout.roles
    slots = [slot for column in part for slot in columns.slots[column] if roles[slot] in (X, Y)]
    points = sorted({slot - roles[slot] for slot in slots})
    geos = {layout.owners[point] for point in points}
    pivots = sorted(
        (point for geo in geos for point in layout.points[geo]),
        key=lambda p: (
            (of_slot[p] >= 0) + (of_slot[p + 1] >= 0),
            layout.ref(p).pos != CENTRE,
            p,
        ),
    )
    places = layout.places[points].tolist()
    for pivot in (*layout.places[pivots[:2]].tolist(), 0j):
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
                return
