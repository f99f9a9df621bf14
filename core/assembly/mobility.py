"""Each block when solved: its pose, its motions, its stresses and its spare equations."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush

import numpy as np

from ..dependence.analysis import Analysis, analyse
from ..dependence.attempts import Attempts
from ..dependence.dependent_sets import dependent_sets
from ..dependence.verdicts import Stress
from ..numerics.arrays import Array, Row
from ..numerics.echelon import Echelon
from ..numerics.grouping import close_groups
from ..numerics.least_squares import solve
from ..numerics.tolerances import NEW_ROW, SIGNIFICANT, TINY
from .joint_system import Chart, JointSystem
from .linkage import Block, Displacements
from .mates import Mate, Miss
from .model import IDENTITY, Transform

#: The step that shows which bodies really stay together, in radians or sizes of the block, and
#: how far they may part in it. A body at the end of its travel moves by about the step's square.
_STEP, _TOGETHER = 0.2, 1e-4
#: The shares of that step that are tried, as a short travel may end before the whole.
_STEP_SHARES = 1.0, 0.2
#: The step is corrected to far below ``_TOGETHER``, or given up after so many iterations.
_STEP_ACCURACY, _STEP_ITERATIONS = 1e-11, 30


@dataclass(frozen=True, eq=False)
class Mobility:
    """One block, solved as far as its joints allow, with its root where the user sees it."""

    block: Block
    moved: Displacements
    chart: Chart
    #: The sets of bodies that move as one. Each body is in one, and the root in the first.
    groups: list[list[str]]
    #: A basis of the motions that really exist, in the chart: [body, 6, motion].
    twists: Array
    first_order_dof: int = 0
    #: Each mate's rows of the Jacobian.
    rows: Mapping[Mate, range] = field(default_factory=dict)
    #: For each mate, a row for each twist of its second body against its first that it allows.
    allowed: Mapping[Mate, Array] = field(default_factory=dict)
    stresses: Sequence[tuple[Stress, tuple[Mate, ...]]] = ()
    #: The minimal sets that cannot hold, and the mates that were left open for the rest to hold.
    conflicts: Sequence[tuple[Mate, ...]] = ()
    left_open: Mapping[Mate, Miss] = field(default_factory=dict)

    def frames(self, mate: Mate) -> tuple[Transform, Transform]:
        """A mate's two frames at the solved pose."""
        return self.block.frames(mate, self.moved)

    @property
    def dof(self) -> int:
        return int(self.twists.shape[2])

    @property
    def spare_equations(self) -> int:
        """The number of equations less the Jacobian's rank."""
        rank = 6 * (len(self.block.bodies) - 1) - self.first_order_dof
        return sum(mate.equation_count for mate in self.block.mates) - rank


def mobilities(blocks: Sequence[Block]) -> list[Mobility]:
    """Solve and analyse each block.

    Blocks that can hold are analysed together, which is quicker. One that cannot is on its own.
    """
    found: list[Mobility] = []
    holding: dict[Block, Displacements] = {}
    for block in blocks:
        if not block.is_bridge and block.misses:
            if (start := solved_directly(block)) is None:
                found += _analysed({block: _closed_along_tree(block)})
            else:
                holding[block] = start
        elif block.is_bridge and block.mates[0].is_weld:
            chart = Chart(block.mates[0].frames[0].position, block.size)
            moved, still = _closed_along_tree(block), np.zeros((2, 6, 0))
            found.append(Mobility(block, moved, chart, [list(block.bodies)], still))
        else:
            holding[block] = _closed_along_tree(block)
    if holding:
        found += _analysed(holding)
    mobility_of = {each.block: each for each in found}
    return [mobility_of[block] for block in blocks]


def solved_directly(block: Block) -> Displacements | None:
    """The nearest pose in which all holds, if the solver finds it at the first try."""
    system = JointSystem({block: {}})
    attempt = Attempts(system, is_patient=False).attempt(system.drawn, [])
    return system.displacements(block, attempt.position) if attempt.is_met else None


def _closed_along_tree(block: Block) -> Displacements:
    """Close the joints of a spanning tree, by moving all that lies beyond each, with no solver.

    A solver that failed has spread its error over many joints. This gathers it in one a loop.
    """
    if not block.misses:
        return {}
    mates_at = defaultdict(list)
    for place, mate in enumerate(block.mates):
        # The tree takes the joints that hold, and of the others those that fix most.
        rank = bool(mate.coupling), mate in block.misses, -mate.equation_count, place
        for body in block.ends(mate):
            mates_at[body].append(rank)
    moved = {block.root: IDENTITY}
    queue = sorted(mates_at[block.root])
    while queue:
        mate = block.mates[heappop(queue)[-1]]
        first, second = block.ends(mate)
        if first in moved and second in moved:
            continue
        inner, outer = (first, second) if first in moved else (second, first)
        shift = IDENTITY
        if miss := block.misses.get(mate):
            shift = mate.frames[0].times(miss.wanted).times(mate.frames[1].inverse())
        moved[outer] = moved[inner].times(shift if inner == first else shift.inverse())
        for rank in mates_at[outer]:
            heappush(queue, rank)
    return moved


def _analysed(starts: Mapping[Block, Displacements]) -> Iterator[Mobility]:
    """Analyse some blocks in one system, each from its given start, and split the result."""
    system = JointSystem(starts)
    analysis = analyse(system)
    position = analysis.position
    mates = {mate.number: (block, mate) for block in starts for mate in block.mates}
    stresses = defaultdict(list)
    for stress in analysis.stresses:
        members = [mates[number] for number in sorted(analysis.constraints_of(stress))]
        stresses[members[0][0]].append((stress, tuple(mate for _, mate in members)))
    conflicts = defaultdict(list)
    for each in dependent_sets(analysis) if analysis.placement.released else ():
        if each.kind == "conflicting":
            conflicts[mates[each.constraints[0]][0]].append(
                tuple(mates[number][1] for number in each.constraints)
            )
    slots = {block: system.slots_of(block) for block in starts}
    free = {block: analysis.echelon.free_among(own) for block, own in slots.items()}
    velocities = _motion_basis(analysis, list(free.values()))
    twists = system.twists(position, velocities)
    allowed = system.joint_wrenches(analysis.here).allowed
    signatures = _motion_signatures(analysis, velocities)
    for block, elements in system.elements.items():
        moved = system.displacements(block, position)
        own = slice(elements.start, elements.stop)
        yield Mobility(
            block,
            moved,
            system.charts[block],
            _groups(block, signatures[own], len(free[block])),
            twists[own, :, : len(free[block])],
            len(analysis.here.echelon.free_among(slots[block])),
            {mate: system.rows_of[mate.number] for mate in block.mates},
            {mate: allowed[mate.number] for mate in block.mates},
            stresses[block],
            conflicts[block],
            block.misses_after(moved) if conflicts[block] else {},
        )


def _motion_basis(analysis: Analysis[JointSystem], free: list[list[int]]) -> Array:
    """A basis of velocities. Column k moves the k-th of the ``free`` slots of every block."""
    seeds = np.eye(max(map(len, free)))
    velocities = np.zeros((len(analysis.position), len(seeds)))
    given = {slot: seeds[index] for own in free for index, slot in enumerate(own)}
    for slot, speeds in analysis.echelon.null_vector(given).items():
        velocities[slot] = speeds
    return velocities


def _motion_signatures(analysis: Analysis[JointSystem], velocities: Array) -> Array:
    """For each element, numbers that are equal only for bodies that move as one.

    They are its twist in a random motion, and its displacement after a finite step of that: a
    piston at the end of its stroke has no velocity, yet it is not fixed.
    """
    system, here = analysis.system, analysis.here
    velocity = velocities @ np.random.default_rng(0).uniform(0.5, 1.5, velocities.shape[1])
    step = np.zeros(len(velocity))
    for block, elements in system.elements.items():
        own = slice(6 * elements.start, 6 * elements.stop)
        velocity[own] /= np.abs(velocity[own]).max() + TINY
        step[own] = velocity[own] * _STEP * (len(block.bodies) > 2)
    twists = system.twists(here.position, velocity[:, None])[:, :, 0]
    position = here.position
    values = system.evaluator.values + here.errors / here.weights
    for share in _STEP_SHARES if step.any() else ():
        aim = here.position + share * step
        stepped = solve(
            system.evaluator, aim, _STEP_ACCURACY, values=values, iterations=_STEP_ITERATIONS
        )
        if stepped.error <= system.tolerance:
            position = stepped.position
            break
    return np.hstack([twists * (_TOGETHER / NEW_ROW), system.shifts(here.position, position)])


def _groups(block: Block, signatures: Array, dof: int) -> list[list[str]]:
    """The sets of a block's bodies that move as one, which are those with equal signatures."""
    if not dof:
        return [list(block.bodies)]
    if len(block.bodies) == 2:
        return [[body] for body in block.bodies]
    together = close_groups(signatures.T, [_TOGETHER] * signatures.shape[1])
    alone = set(range(len(signatures))).difference(*together)
    groups = sorted([*together, *([index] for index in alone)])
    return [[block.bodies[index] for index in group] for group in groups]


class SpareRows:
    """Tells which equations of a block could go, from independent stresses.

    Some equations can go together, with the rank as it was, if their shares in the stresses are
    independent. So one sparse elimination answers for any joint or part of a joint.
    """

    def __init__(self, mobility: Mobility, stresses: Sequence[Stress]) -> None:
        self._rows, self._count = mobility.rows, len(stresses)
        self._shares: defaultdict[int, Row] = defaultdict(dict)
        for index, stress in enumerate(stresses):
            for row, share in stress.shares.items():
                self._shares[row][index] = share

    def count_in(self, mates: Iterable[Mate]) -> int:
        """How many of some mates' equations could go."""
        rows = [row for mate in mates for row in self._rows[mate] if row in self._shares]
        if len(rows) == len(self._shares):
            return self._count
        gone = Echelon([])
        return sum(gone.add(self._shares[row], NEW_ROW) for row in rows)

    def without(self, gone: Echelon, mate: Mate, equations: Iterable[int]) -> Echelon | None:
        """A copy of the equations ``gone``, with some of a mate's too. None if one is needed."""
        rows = [self._rows[mate][each] for each in equations]
        if not all(row in self._shares for row in rows):
            return None
        more = gone.fork()
        # An equation that is only just implied would leave a mechanism that all but shakes.
        return more if all(more.add(self._shares[row], SIGNIFICANT) for row in rows) else None


def are_rigid(mobility: Mobility, bodies: int, mates: Iterable[Mate]) -> bool:
    """Whether some mates of a block, on so many bodies, lock those on their own."""
    own = set(mates)
    stresses = [stress for stress, _ in mobility.stresses]
    others = (mate for mate in mobility.block.mates if mate not in own)
    spare = len(stresses) - SpareRows(mobility, stresses).count_in(others)
    return sum(mate.equation_count for mate in own) - spare == 6 * (bodies - 1)


def inner_mates(mobility: Mobility, group: Iterable[str]) -> list[Mate]:
    """The mates of a block that join two bodies of a group."""
    members, block = set(group), mobility.block
    return [mate for mate in block.mates if members.issuperset(block.ends(mate))]
