"""Some mates of a block on their own, as loops that must close.

Round each loop, the twists that the joints allow must sum to nothing: six equations a loop, in as
many unknowns as the joints have freedoms. That is far smaller than the Jacobian and has the same
number of spare equations, so it answers the question "what if the joints were elsewhere?"
"""

from collections import defaultdict

import numpy as np

from ..numerics.arrays import Array
from ..numerics.tolerances import STILL
from .linkage import Ends
from .mate_forms import crossed, rotated
from .mobility import Mobility


class LoopClosure:
    def __init__(self, mobility: Mobility, ends: Ends) -> None:
        self.mobility, self.ends, self.mates = mobility, ends, list(ends)
        self._signs = _fundamental_cycles(ends)
        self.frames = {mate: mobility.block.frames(mate, mobility.moved) for mate in ends}
        #: A row for each twist that a mate allows, and how many rows each mate has.
        self._twists = np.concatenate([mobility.allowed[mate] for mate in ends])
        self._counts = [len(mobility.allowed[mate]) for mate in ends]

    def spare(self) -> int:
        """How many of the mates' equations are spare."""
        return self._spare(self._twists)

    def spare_if_moved(self, turns: Array, pivots: Array, places: Array) -> int:
        """The same if each joint were turned about a pivot, and that pivot put in another place.

        Each argument has a column for each mate.
        """
        turns, pivots, places = (
            own.repeat(self._counts, axis=1) for own in (turns, pivots, places)
        )
        spins, drifts = self._twists.T.reshape(2, 3, -1)
        drifts = rotated(turns, drifts + crossed(spins, pivots))
        spins = rotated(turns, spins)
        return self._spare(np.concatenate([spins, drifts - crossed(spins, places)]).T)

    def _spare(self, twists: Array) -> int:
        signs = self._signs.repeat(self._counts, axis=0)
        equations = 6 * signs.shape[1]
        if not equations or not len(twists):
            return int(equations)
        matrix = (signs[:, :, None] * twists[:, None, :]).reshape(len(twists), equations)
        return int(equations - (np.linalg.svd(matrix, compute_uv=False) > STILL).sum())


def _fundamental_cycles(ends: Ends) -> Array:
    """Which way each cycle runs through each mate: [mate, cycle]."""
    links = defaultdict(list)
    for index, (first, second) in enumerate(ends.values()):
        links[first].append((index, second, 1.0))
        links[second].append((index, first, -1.0))
    paths: dict[str, Array] = {}
    cycles = []
    used = set()
    for start in (body for body in links if body not in paths):
        paths[start] = np.zeros(len(ends))
        reached = [start]
        for body in reached:
            for index, other, sign in (link for link in links[body] if link[0] not in used):
                used.add(index)
                path = paths[body].copy()
                path[index] += sign
                if other in paths:
                    cycles.append(path - paths[other])
                else:
                    paths[other] = path
                    reached.append(other)
    return np.array(cycles).reshape(len(cycles), len(ends)).T
