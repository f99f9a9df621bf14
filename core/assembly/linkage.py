"""The graph of bodies and mates, cut into blocks that can be diagnosed one by one.

A *body* is a part, or all grounded parts together. A *block* is a biconnected component: one
joint that is in no loop, or loops that share joints. Joints only relate two bodies, so no block
limits another, and each is diagnosed with its *root* held: its body nearest to the ground.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..basics import Classes
from .mates import JOINT_TOLERANCE, Mate, Miss, miss_of
from .model import IDENTITY, Assembly, Transform
from .space import spread

#: The body of all grounded parts. Any other body has the name of its part.
GROUND = ""
#: How far each body has moved from where the user sees it. One that is missing has not.
Displacements = Mapping[str, Transform]
#: The two bodies of each of some mates.
Ends = Mapping[Mate, tuple[str, str]]
#: The joints of a loop by their numbers, each with 1 if the loop runs from its first body to its
#: second, and otherwise -1.
Loop = list[tuple[int, float]]
#: For each body, the joints on it: the number, the body at the other end, and that sign.
_Neighbours = defaultdict[Hashable, list[tuple[int, Hashable, float]]]
#: In millimetres. The joints' extent may be nothing and FreeCAD's accuracy does not shrink with it.
_LEAST_SIZE, _LEAST_GAP = 1.0, 5e-5


@dataclass(frozen=True, eq=False)
class Block:
    """One joint that is in no loop, or loops that share joints."""

    #: The root comes first.
    bodies: tuple[str, ...]
    #: In the order of their names, so that their order in the document changes nothing.
    mates: tuple[Mate, ...]
    #: The body of each part.
    body_of: Mapping[str, str]

    @property
    def root(self) -> str:
        """The body that is held while the block is diagnosed."""
        return self.bodies[0]

    @property
    def is_bridge(self) -> bool:
        """Whether it is one joint that is in no loop."""
        return len(self.mates) == 1 and len(self.bodies) == 2

    @cached_property
    def size(self) -> float:
        """The extent of its joints in millimetres, which its tolerance is a share of."""
        origins = [frame.position for mate in self.mates for frame in mate.frames]
        return max(_LEAST_SIZE, spread(origins), *(abs(mate.distance) for mate in self.mates))

    @property
    def tolerance(self) -> float:
        """Within how many millimetres a joint holds."""
        return max(JOINT_TOLERANCE * self.size, _LEAST_GAP)

    @cached_property
    def misses(self) -> dict[Mate, Miss]:
        """The miss of each mate that does not hold where the user sees the parts."""
        return self.misses_after({})

    def misses_after(self, moved: Displacements) -> dict[Mate, Miss]:
        """The miss of each mate that does not hold once the bodies are displaced."""
        misses = {
            mate: miss_of(mate, self.frames(mate, moved), self.tolerance) for mate in self.mates
        }
        return {mate: miss for mate, miss in misses.items() if miss.is_open}

    def ends(self, mate: Mate) -> tuple[str, str]:
        """The two bodies that a mate joins."""
        return self.body_of[mate.parts[0]], self.body_of[mate.parts[1]]

    def frames(self, mate: Mate, moved: Displacements) -> tuple[Transform, Transform]:
        """A mate's two frames once the bodies are displaced."""
        if not moved:
            return mate.frames
        first, second = (moved.get(body, IDENTITY) for body in self.ends(mate))
        return first.times(mate.frames[0]), second.times(mate.frames[1])


class Linkage:
    """The bodies and mates of an assembly, with its blocks and the parts that nothing holds."""

    def __init__(self, assembly: Assembly, mates: Iterable[Mate]) -> None:
        self.assembly = assembly
        self.body_of = {p.name: GROUND if p.grounded else p.name for p in assembly.parts}
        bodies = sorted({GROUND, *self.body_of.values()})
        ordered = sorted(mates, key=lambda mate: mate.name)
        joined = Classes[str]()
        for mate in ordered:
            if not mate.coupling:
                joined.union(*self.ends(mate))
        #: Couplings between parts that no other joints connect. FreeCAD ignores them.
        self.ignored = [m for m in ordered if len(set(map(joined.find, self.ends(m)))) > 1]
        self.mates = [mate for mate in ordered if mate not in self.ignored]
        self._mates_at: defaultdict[str, list[Mate]] = defaultdict(list)
        for mate in self.mates:
            for body in dict.fromkeys(self.ends(mate)):
                self._mates_at[body].append(mate)
        #: The sets of bodies that nothing ties to the ground, the best connected of each first.
        self.islands = [
            sorted(group, key=lambda body: -len(self._mates_at[body]))
            for group in joined.groups(bodies)[1:]
        ]
        #: Each block comes after the one that holds its root.
        self.blocks: list[Block] = []
        for root in (GROUND, *(island[0] for island in self.islands)):
            self.blocks += reversed(list(self._blocks_from(root)))
        among_grounded = (m for m in self._mates_at[GROUND] if self.ends(m) == (GROUND, GROUND))
        self.blocks += [self.block(GROUND, [mate]) for mate in among_grounded]

    def ends(self, mate: Mate) -> tuple[str, str]:
        """The two bodies that a mate joins."""
        return self.body_of[mate.parts[0]], self.body_of[mate.parts[1]]

    def block(self, root: str, mates: Sequence[Mate]) -> Block:
        """The block that some mates make, held at ``root``."""
        others = sorted({body for mate in mates for body in self.ends(mate)} - {root})
        return Block((root, *others), tuple(sorted(mates, key=lambda m: m.name)), self.body_of)

    def _blocks_from(self, root: str) -> Iterator[Block]:
        """The blocks connected to a body, outermost first, by Hopcroft and Tarjan's search."""
        depth, lowest = {root: 0}, {root: 0}
        seen: set[Mate] = set()
        pending: list[Mate] = []
        path = [(root, iter(self._mates_at[root]), 0)]
        while path:
            body, mates, mark = path[-1]
            mate = next(mates, None)
            if mate is None:
                path.pop()
                if path:
                    parent = path[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[body])
                    if lowest[body] >= depth[parent]:
                        yield self.block(parent, pending[mark:])
                        del pending[mark:]
                continue
            first, second = self.ends(mate)
            if mate in seen or first == second:
                continue
            other = second if first == body else first
            if other in depth:
                lowest[body] = min(lowest[body], depth[other])
            else:
                depth[other] = lowest[other] = len(path)
                path.append((other, iter(self._mates_at[other]), len(pending)))
            seen.add(mate)
            pending.append(mate)

    @cached_property
    def _children(self) -> dict[str, list[str]]:
        """By body, the other bodies of the blocks whose root it is."""
        children: defaultdict[str, list[str]] = defaultdict(list)
        for block in self.blocks:
            children[block.root] += block.bodies[1:]
        return children

    def carried_by(self, bodies: Iterable[str]) -> list[str]:
        """The bodies further from the ground that go along with some."""
        found = [child for body in bodies for child in self._children.get(body, ())]
        for body in found:
            found += self._children.get(body, ())
        return found

    def composed(self, within: Mapping[Block, Displacements]) -> dict[str, Transform]:
        """All displacements, from those of each block's bodies against its root."""
        moved: dict[str, Transform] = {}
        for block in self.blocks:
            own = within.get(block, {})
            for body in block.bodies[1:]:
                if body in own or block.root in moved:
                    moved[body] = moved.get(block.root, IDENTITY).times(own.get(body, IDENTITY))
        return moved


def short_loops(
    ends: Mapping[int, tuple[Hashable, Hashable]], roots: Iterable[Hashable] = ()
) -> Iterator[Loop]:
    """A cycle basis of some joints, which are given by their numbers and their two bodies.

    The joints are added outwards from the roots. Each that closes a loop gives the shortest one.
    """
    adjacent = defaultdict(list)
    for first, second in ends.values():
        adjacent[first].append(second)
        adjacent[second].append(first)
    order: dict[Hashable, int] = {}
    for root in (each for each in (*roots, *adjacent) if each not in order):
        reached, order[root] = [root], len(order)
        for body in reached:
            for other in (each for each in adjacent[body] if each not in order):
                order[other] = len(order)
                reached.append(other)
    earlier: _Neighbours = defaultdict(list)
    for number in sorted(ends, key=lambda each: sorted(map(order.__getitem__, ends[each]))[::-1]):
        first, second = ends[number]
        if first in earlier and second in earlier:
            yield [(number, 1.0), *_shortest_path(earlier, second, first)]
        earlier[first].append((number, second, 1.0))
        earlier[second].append((number, first, -1.0))


def _shortest_path(neighbours: _Neighbours, start: Hashable, goal: Hashable) -> Loop:
    """The fewest joints that lead from one body to another, by breadth-first search."""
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
