"""The stresses of single loops, which are nearly all that a mechanism has.

Round one loop, a stress is one wrench that every joint can bear. No part of a loop has any, so it
is minimal as it stands. Elimination finds the same space, but in a long chain of loops each of its
stresses runs through all of them, and to shorten those takes cubic time.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from ..numerics.arrays import Array, Combination, trimmed
from ..numerics.tolerances import DEPENDENT

#: The joints of a loop by their numbers, each with the way in which the loop runs through it.
Loop = list[tuple[int, float]]


class JointWrenches:
    """What each joint can bear, and so what it allows."""

    def __init__(self, rows_of: Mapping[int, range], wrenches: Array) -> None:
        self._rows_of = rows_of
        padded = np.zeros((len(rows_of), 6, 6))
        for own, rows in zip(padded, rows_of.values(), strict=True):
            own[: len(rows)] = wrenches[rows.start : rows.stop]
        left, strengths, right = np.linalg.svd(np.nan_to_num(padded))
        inverses = (left / np.where(strengths > DEPENDENT, strengths, np.inf)[:, None]) @ right
        self._inverses = dict(zip(rows_of, inverses, strict=True))
        #: For each joint, an orthonormal basis of the twists on which its wrenches do no work.
        self.allowed: dict[int, Array] = {
            number: basis[len(rows) :]
            for (number, rows), basis in zip(rows_of.items(), right, strict=True)
        }

    def stresses(self, loop: Loop) -> Iterator[Combination]:
        twists = np.concatenate([np.zeros((6, 6)), *(self.allowed[number] for number, _ in loop)])
        _, strengths, axes = np.linalg.svd(twists, full_matrices=False)
        rows = [row for number, _ in loop for row in self._rows_of[number]]
        inverses = [sign * self._inverses[n][: len(self._rows_of[n])] for n, sign in loop]
        for shares in (axes[strengths <= DEPENDENT] @ np.concatenate(inverses).T).tolist():
            yield trimmed(dict(zip(rows, shares, strict=True)))


def short_loops(ends: Mapping[int, tuple[int, int]], root: int) -> Iterator[Loop]:
    """Add the joints outwards from the root. Each that closes a loop gives the shortest one."""
    everything = _neighbours(ends)
    reached, order = [root], {root: 0}
    for body in reached:
        for other in (each for _, each, _ in everything[body] if each not in order):
            order[other] = len(reached)
            reached.append(other)
    earlier: _Neighbours = defaultdict(list)
    for number in sorted(ends, key=lambda each: sorted(map(order.__getitem__, ends[each]))[::-1]):
        first, second = ends[number]
        if first in earlier and second in earlier:
            yield [(number, 1.0), *_shortest_path(earlier, second, first)]
        earlier[first].append((number, second, 1.0))
        earlier[second].append((number, first, -1.0))


#: For each body: a joint on it, the body at its other end, and whether that is its second.
_Neighbours = defaultdict[int, list[tuple[int, int, float]]]


def _neighbours(ends: Mapping[int, tuple[int, int]]) -> _Neighbours:
    neighbours: _Neighbours = defaultdict(list)
    for number, (first, second) in ends.items():
        neighbours[first].append((number, second, 1.0))
        neighbours[second].append((number, first, -1.0))
    return neighbours


def _shortest_path(neighbours: _Neighbours, start: int, goal: int) -> Loop:
    came_by = {start: (0, start, 0.0)}
    reached = [start]
    for body in reached:
        if goal in came_by:
            break
        for number, other, sign in neighbours[body]:
            if other not in came_by:
                came_by[other] = number, body, sign
                reached.append(other)
    path = []
    while goal != start:
        number, goal, sign = came_by[goal]
        path.append((number, sign))
    return path
