"""Poses in which a block seems to have a freedom that it has not."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..numerics.tolerances import NEW_ROW
from .mates import Mate, names_of, parts_of
from .mobility import Mobility
from .report import DeadPoint, Segment
from .space import across, middle, minus, norm, plus, tilt_between, z_of
from .wording import Wording


def dead_points(words: Wording, mobility: Mobility) -> Iterator[DeadPoint]:
    """A finding for each set of a block's joints that has a singular stress."""
    sets = [mates for stress, mates in mobility.stresses if stress.kind == "singular"]
    for mates in dict.fromkeys(sets):
        condition, lines = _condition(words, mobility, mates)
        if mobility.dof:
            text = words.say(
                "This is a dead point: {condition}. The parts seem to have a further freedom here, "
                "but only shake in it, and may jam or go on either way.",
                condition=condition,
            )
        else:
            text = words.say(
                "This is a dead point: {condition}. The parts seem free to move here, "
                "but can only shake, and the least change of a size may keep them from fitting.",
                condition=condition,
            )
        origins = [mobility.frames(mate)[1].position for mate in mates]
        yield DeadPoint(text, condition, names_of(mates), parts_of(mates), middle(origins), lines)


def _condition(
    words: Wording, mobility: Mobility, mates: Sequence[Mate]
) -> tuple[str, tuple[Segment, ...]]:
    """The clause that says what makes a dead point, and the line to draw if joints lie on one."""
    pivots = [m for m in mates if m.locus in ("point", "axis") and m.turning != "locked"]
    frames = [mobility.frames(mate)[1] for mate in pivots]
    points = [frame.position for frame in frames]
    axes = [z_of(f) for mate, f in zip(pivots, frames, strict=True) if mate.has_parallel_axes]
    if axes and all(tilt_between(axis, axes[0]) < NEW_ROW for axis in axes):
        # Hinges at different heights are in line if they are so as seen along their axes.
        points = [plus(points[0], across(minus(point, points[0]), axes[0])) for point in points]
    if len(points) > 2:
        offsets = (np.array(points) - points[0]) / mobility.chart.size
        if np.linalg.matrix_rank(offsets, tol=NEW_ROW) == 1:
            start = max(points, key=lambda point: norm(minus(point, points[0])))
            end = max(points, key=lambda point: norm(minus(point, start)))
            clause = words.say("{joints} lie in one line", joints=words.mates(pivots))
            return clause, ((start, end),)
    return words.say("{joints} hold against each other", joints=words.mates(mates)), ()
