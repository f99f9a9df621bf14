"""One simple motion for each freedom of a block.

A *driver* is one rate of one joint: its turn about an axis, or its slide along one. As many
independent drivers as there are freedoms fix the motion. In a simple motion one of them runs, and
the others stand still.
"""

from collections import defaultdict
from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.tolerances import COLLAPSED, SIGNIFICANT
from .mates import Mate
from .mobility import Mobility
from .model import Triple
from .space import AXES, ZERO, cross, unit


class Driver(NamedTuple):
    mate: Mate
    is_turn: bool
    axis: Triple
    #: Its rate is this times the twist of the mate's second body against the first.
    reading: tuple[float, ...]


class DrivenMotion(NamedTuple):
    driver: Driver
    mobility: Mobility
    #: A row for each of the block's bodies.
    twists: Array


def driven_motions(mobility: Mobility, carriers: Container[str]) -> list[DrivenMotion]:
    """``carriers`` are the bodies on which further mechanisms ride, such as a digger's boom."""
    if not mobility.dof:
        return []
    block = mobility.block
    basis = np.linalg.qr(mobility.twists.reshape(-1, mobility.dof))[0].reshape(
        mobility.twists.shape
    )
    twists_of = dict(zip(block.bodies, basis, strict=True))
    # Designers think of the joints on the root first, and of a hinge before a mere contact.
    tiers = defaultdict(list)
    for mate in (each for each in block.mates if not (each.coupling or each.is_weld)):
        first, second = block.ends(mate)
        drivers = list(_drivers(mobility, mate))
        rates = np.array([each.reading for each in drivers]) @ (
            twists_of[second] - twists_of[first]
        )
        outer = [body for body in (first, second) if body != block.root]
        rank = len(outer), not any(body in carriers for body in outer), -mate.equation_count
        for place, pair in enumerate(zip(drivers, rates, strict=True)):
            tiers[rank, place].append(pair)
    chosen: list[tuple[Driver, Array]] = []
    unexplained = np.eye(mobility.dof)
    for least in (SIGNIFICANT, COLLAPSED):
        for tier in (tiers[key] for key in sorted(tiers)):
            rates = np.array([own for _, own in tier])
            while len(chosen) < mobility.dof:
                left = rates @ unexplained
                speeds = np.sqrt((left**2).sum(axis=1))
                # The fastest is the crank. Rounding must not decide between equals.
                best = int(np.argmax(speeds >= speeds.max() * (1 - SIGNIFICANT)))
                if speeds[best] <= least:
                    break
                chosen.append(tier[best])
                unexplained = unexplained - np.outer(left[best], left[best]) / speeds[best] ** 2
    simple = basis @ np.linalg.pinv(np.array([own for _, own in chosen]))
    return [DrivenMotion(each, mobility, simple[:, :, k]) for k, (each, _) in enumerate(chosen)]


def _drivers(mobility: Mobility, mate: Mate) -> Iterator[Driver]:
    """All six rates of a mate, the most natural first."""
    first, second = mobility.block.frames(mate, mobility.moved)
    x, y, z = map(first.turned, AXES)
    if mate.turning == "angle":
        x = second.turned(AXES[2])
        y = unit(cross(z, x), y)
    origin = mobility.chart.inward(second.position)
    for is_turn, axis in ((True, z), (False, z), (False, x), (False, y), (True, x), (True, y)):
        reading = axis + ZERO if is_turn else cross(origin, axis) + axis
        yield Driver(mate, is_turn, axis, reading)
