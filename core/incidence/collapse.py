"""Detect distinct points, or distinct lines, that a movement has made one."""

from collections.abc import Collection, Hashable

import numpy as np

from .configuration import Configuration
from .errors import Collapse
from .homogeneous import SAME, Positions, separation

# Newton's method nears a collapse slowly, so its incidences hold before the gap has quite closed.
_SHRINKAGE = 1e-3
# Any direction serves that drawings do not favour.
_SWEEP = np.array([0.48, 0.6, 0.64])


def refuse_collapse(
    configuration: Configuration, before: Positions, after: Positions, among: Collection[Hashable]
) -> None:
    """Raise Collapse if two of the objects have met, or have lost nearly all of their distance."""
    for kind in (True, False):
        items = [item for item in among if configuration.is_point(item) == kind]
        for a, b in close_pairs(items, after, _SHRINKAGE):
            gap = separation(before[a], before[b])
            if gap > SAME and separation(after[a], after[b]) < max(SAME, _SHRINKAGE * gap):
                raise Collapse(a, b)


def close_pairs(
    items: list[Hashable], positions: Positions, reach: float
) -> list[tuple[Hashable, Hashable]]:
    """The pairs of objects that are nearer than ``reach``, found by a sweep along one direction."""
    vectors = np.array([positions[item] for item in items]).reshape(-1, 3)
    heights = np.abs(vectors @ _SWEEP)
    order = np.argsort(heights)
    vectors, heights = vectors[order], heights[order]
    pairs: list[list[int]] = []
    for offset in range(1, len(items)):
        low = np.flatnonzero(heights[offset:] - heights[:-offset] < 2 * reach)
        if not low.size:
            break
        low = low[np.linalg.norm(np.cross(vectors[low], vectors[low + offset]), axis=1) < reach]
        pairs.extend(sorted((order[i], order[i + offset])) for i in low)
    return [(items[i], items[j]) for i, j in sorted(pairs)]
