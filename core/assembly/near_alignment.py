"""A loop that is locked only because an axis misses being parallel by a little."""

import math
from typing import NamedTuple

import numpy as np

from ..numerics.tolerances import COLLAPSED
from .loop_closure import LoopClosure
from .mates import Mate
from .space import cross, dot, scaled, tilt_between, z_of

#: Nobody tilts an axis by less than this on purpose.
_NEARLY = math.radians(2)


class Tilt(NamedTuple):
    mate: Mate
    against: Mate
    angle: float


def locking_tilt(closure: LoopClosure, spare: int) -> Tilt | None:
    """The largest of the small tilts without which more than ``spare`` equations were spare."""
    mates = [mate for mate in closure.mates if mate.has_parallel_axes and not mate.is_weld]
    axes = {mate: z_of(closure.frames[mate][0]) for mate in mates}
    tilts = []
    for mate in mates:
        near = [other for other in mates if tilt_between(axes[mate], axes[other]) < _NEARLY]
        # The axis that most others agree with is taken to be the right one.
        leader = min(
            near, key=lambda a: round(sum(tilt_between(axes[a], axes[b]) for b in near), 12)
        )
        if (angle := tilt_between(axes[mate], axes[leader])) > COLLAPSED:
            tilts.append(Tilt(mate, leader, angle))
    if not tilts:
        return None
    turns = np.zeros((3, len(closure.mates)))
    for mate, leader, angle in tilts:
        # A turn is four times the tangent of a quarter of its angle.
        length = math.copysign(4 * math.tan(angle / 4), dot(axes[mate], axes[leader]))
        turn = scaled(cross(axes[mate], axes[leader]), length / math.sin(angle))
        turns[:, closure.mates.index(mate)] = turn
    inward = closure.mobility.chart.inward
    origins = np.array([inward(closure.frames[mate][1].position) for mate in closure.mates]).T
    if closure.spare_if_moved(turns, origins, origins) <= spare:
        return None
    return max(tilts, key=lambda tilt: tilt.angle)
