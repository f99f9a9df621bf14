"""Parts that move as one, and the joints that lock them."""

from collections import defaultdict
from collections.abc import Iterator

from ..basics import Classes
from .analysis import AssemblyAnalysis
from .linkage import GROUND
from .mates import Mate
from .mobility import Mobility, SpareRows, are_rigid, inner_mates
from .primitive_graph import cad_game
from .report import PartGroup
from .wording import Wording

#: The game is quadratic, so with more bodies than this all their joints are listed.
_MOST_BODIES_IN_GAME = 40


def part_groups(words: Wording, analysis: AssemblyAnalysis) -> Iterator[PartGroup]:
    """A finding for each set of parts that move as one. The fixed parts come first."""
    together = Classes[str]()
    locks = []
    for mobility in analysis.mobilities:
        for group in (each for each in mobility.groups if len(each) > 1):
            together.merge(group)
            locks.append((group[0], *_locking(mobility, group)))
    joints: defaultdict[str, list[str]] = defaultdict(list)
    contextual = set()
    for body, mates, is_contextual in locks:
        joints[together.find(body)] += [mate.name for mate in mates]
        if is_contextual:
            contextual.add(together.find(body))
    ground = together.find(GROUND)
    members: dict[str, list[str]] = {ground: []}
    for part in (each for each in analysis.assembly.parts if not each.is_datum):
        members.setdefault(together.find(analysis.linkage.body_of[part.name]), []).append(part.name)
    for leader, parts in members.items():
        is_fixed = leader == ground
        if len(parts) > 1:
            if is_fixed:
                text = words.say("{parts} cannot move.", parts=words.parts(parts))
            else:
                text = words.say("{parts} move as one.", parts=words.parts(parts))
            own = tuple(dict.fromkeys(joints[leader]))
            at = analysis.place_of(parts)
            yield PartGroup(text, tuple(parts), own, at, is_fixed, leader in contextual)


def _locking(mobility: Mobility, group: list[str]) -> tuple[list[Mate], bool]:
    """The mates that lock a group of one block, and whether some of them lie outside it.

    The game's factors leave out the spare mates, and put the rest in the order in which they lock.
    That holds for joints in general position, so the Jacobian has the last word.
    """
    block = mobility.block
    if block.is_bridge:
        return list(block.mates), False
    inner = sorted(inner_mates(mobility, group), key=lambda mate: -mate.equation_count)
    if mobility.conflicts:
        return inner, False
    if not are_rigid(mobility, len(group), inner):
        return list(block.mates), len(inner) < len(block.mates)
    if len(group) > _MOST_BODIES_IN_GAME:
        return inner, False
    rows = SpareRows(mobility, [stress for stress, _ in mobility.stresses])
    if all(rows.count_in([m]) < m.equation_count for m in inner):
        return inner, False
    game, edges = cad_game({mate: block.ends(mate) for mate in inner})
    factors = game.factors(root=group[0])
    needed = list(dict.fromkeys(edges[index].mate for each in factors for index in each.edges))
    return needed if are_rigid(mobility, len(group), needed) else inner, False
