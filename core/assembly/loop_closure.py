"""Some mates of a block on their own, as loops that must close.

Round each loop, the twists that the joints allow must sum to nothing: six equations a loop, in as
many unknowns as the joints have freedoms. That is far smaller than the Jacobian and has the same
number of spare equations, so it answers the questions "what if this joint were looser, or
elsewhere?"
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ..numerics.arrays import Array
from ..numerics.tolerances import STILL
from .linkage import Block
from .mates import Mate
from .mobility import Mobility

#: For each mate, a row for each twist that it allows.
Allowed = Mapping[Mate, Array]


class LoopClosure:
    def __init__(self, mobility: Mobility, mates: Sequence[Mate]) -> None:
        self.mobility, self.mates = mobility, mates
        self._signs, self._pieces = _fundamental_cycles(mobility.block, mates)
        self.frames = {mate: mobility.block.frames(mate, mobility.moved) for mate in mates}
        self.allowed: Allowed = {mate: mobility.allowed[mate] for mate in mates}

    def spare(self, changed: Allowed | None = None) -> int:
        """How many equations are spare, perhaps if some mates allowed other twists."""
        allowed = [(changed or {}).get(mate, own) for mate, own in self.allowed.items()]
        twists = np.concatenate(allowed)
        signs = self._signs.repeat([len(own) for own in allowed], axis=0)
        equations = 6 * signs.shape[1]
        if not equations or not len(twists):
            return int(equations)
        matrix = (signs[:, :, None] * twists[:, None, :]).reshape(len(twists), equations)
        return int(equations - (np.linalg.svd(matrix, compute_uv=False) > STILL).sum())

    def is_rigid(self) -> bool:
        """Whether these mates lock all their bodies together."""
        rank = 6 * self._signs.shape[1] - self.spare()
        return self._pieces == 1 and rank == sum(map(len, self.allowed.values()))


def _fundamental_cycles(block: Block, mates: Sequence[Mate]) -> tuple[Array, int]:
    """Which way each cycle runs through each mate, and the number of connected pieces."""
    links = defaultdict(list)
    for index, mate in enumerate(mates):
        first, second = block.ends(mate)
        links[first].append((index, second, 1.0))
        links[second].append((index, first, -1.0))
    paths: dict[str, Array] = {}
    cycles = []
    used = set()
    pieces = 0
    for start in (body for body in links if body not in paths):
        pieces += 1
        paths[start] = np.zeros(len(mates))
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
    return np.array(cycles).reshape(len(cycles), len(mates)).T, pieces
