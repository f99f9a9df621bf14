"""What moves: one simple motion for each freedom, and the parts that move as one.

A *driver* is one rate of one joint: its turn about an axis, or its slide along one. As many
independent drivers as there are freedoms fix the motion. In a simple motion one of them runs, and
the others stand still.
"""

from collections import defaultdict
from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np

from ..basics import Classes
from ..numerics.arrays import Array
from ..numerics.tolerances import COLLAPSED, NEW_ROW, SIGNIFICANT, STILL
from ..sketch.sentences import strung
from .analysis import AssemblyAnalysis
from .linkage import GROUND
from .mates import Mate, names_of, parts_of
from .mobility import Mobility, SpareRows, are_rigid, inner_mates
from .model import Triple
from .primitive_graph import cad_game
from .report import PartGroup, PartMotion
from .space import AXES, Z_AXIS, ZERO, cross, dot, norm, plus, scaled, tilt_between, unit, z_of
from .wording import Wording

#: More parts than this that are only carried along are counted and not named.
_MOST_NAMED = 3
#: The game is quadratic, so with more bodies than this all their joints are listed.
_MOST_BODIES_IN_GAME = 40


class Driver(NamedTuple):
    """The turn of a joint about an axis, or its slide along one."""

    mate: Mate
    is_turn: bool
    axis: Triple
    #: Its rate is this times the twist of the mate's second body against the first.
    wrench: tuple[float, ...]


class DrivenMotion(NamedTuple):
    """The motion of a block in which one driver runs and the others stand still."""

    driver: Driver
    mobility: Mobility
    #: A row for each of the block's bodies.
    twists: Array


def driven_motions(mobility: Mobility, carriers: Container[str]) -> list[DrivenMotion]:
    """Choose a driver for each freedom of a block, and return the motion of each.

    ``carriers`` are the bodies that carry further mechanisms, such as a digger's boom.
    """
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
        rates = np.array([each.wrench for each in drivers]) @ (twists_of[second] - twists_of[first])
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
    first, second = mobility.frames(mate)
    x, y, z = map(first.turned, AXES)
    if mate.turning == "angle":
        x = second.turned(AXES[2])
        y = unit(cross(z, x), y)
    origin = mobility.chart.inward(second.position)
    for is_turn, axis in ((True, z), (False, z), (False, x), (False, y), (True, x), (True, y)):
        wrench = axis + ZERO if is_turn else cross(origin, axis) + axis
        yield Driver(mate, is_turn, axis, wrench)


def free_motion(words: Wording, analysis: AssemblyAnalysis, island: list[str]) -> PartMotion:
    """The finding for parts that nothing ties to the ground, with all six freedoms."""
    if len(island) == 1:
        text = words.say("{part} moves freely.", part=words.parts(island))
    else:
        text = words.say("{parts} move freely together.", parts=words.parts(island))
    return PartMotion("free", text, tuple(island), (), analysis.place_of(island), Z_AXIS, 6)


def named_motion(words: Wording, analysis: AssemblyAnalysis, motion: DrivenMotion) -> PartMotion:
    """The finding for a motion: which part turns or slides, and what it drives and carries."""
    driver, mobility, twists = motion
    block, mate = mobility.block, driver.mate
    speeds = dict(zip(block.bodies, np.abs(twists).max(axis=1).tolist(), strict=True))
    least = STILL * max(speeds.values())
    base, mover = sorted(
        block.ends(mate), key=lambda body: (speeds[body] > least, body == block.ends(mate)[1])
    )
    if mobility.dof == 1:
        # A part at the end of its travel has no speed, and is driven all the same.
        moving = [body for group in mobility.groups[1:] for body in group]
    else:
        moving = [body for body in block.bodies if speeds[body] > least]
    with_it = next(group for group in mobility.groups if mover in group)
    moving_bodies = set(moving)
    working = [m for m in block.mates if not moving_bodies.isdisjoint(block.ends(m))]
    driven = [p for p in parts_of(working) if p in moving_bodies and p not in with_it]
    along = [body for body in with_it if body != mover] + analysis.linkage.carried_by(moving)

    relative = twists[block.bodies.index(mover)] - twists[block.bodies.index(base)]
    origin = mobility.chart.inward(mobility.frames(mate)[1].position)
    is_turn, at, axis = _screw_axis(relative, origin)
    against = next(group for group in mobility.groups if base in group)
    between = [m for m in working if not m.coupling and set(block.ends(m)) & set(against)]
    between = [m for m in between if set(block.ends(m)) & set(with_it)]
    text = _action(words, motion, words.part(mover), axis, is_turn, between)
    if driven:
        text = words.say("{action}, and drives {parts}", action=text, parts=words.parts(driven))
    text = words.say("{action}.", action=text)
    if len(along) > _MOST_NAMED:
        text = strung([text, words.say("It takes {count} more parts along.", count=len(along))])
    elif along:
        text = strung([text, words.say("It takes {parts} along.", parts=words.parts(along))])
    return PartMotion(
        "turn" if is_turn else "slide",
        text,
        tuple(dict.fromkeys([mover, *driven, *along])),
        tuple(dict.fromkeys([mate.name, *names_of(working)])),
        mobility.chart.outward(at),
        axis,
    )


def _screw_axis(twist: Array, near: Triple) -> tuple[bool, Triple, Triple]:
    """Whether a twist turns, the point of its axis nearest to ``near``, and its direction."""
    a, b, c, x, y, z = twist.tolist()
    spin, drift = (a, b, c), (x, y, z)
    is_turn = norm(spin) > STILL * norm(drift)
    axis = unit(spin if is_turn else drift)
    if max(axis, key=lambda share: round(abs(share), 6)) < 0:
        axis = scaled(axis, -1.0)
    if not is_turn:
        return False, near, axis
    velocity = plus(drift, cross(spin, near))
    return True, plus(near, scaled(cross(spin, velocity), 1 / dot(spin, spin))), axis


def _action(
    words: Wording,
    motion: DrivenMotion,
    part: str,
    axis: Triple,
    is_turn: bool,
    between: list[Mate],
) -> str:
    """Say how the driving part moves. ``between`` are the mates that join it to its base."""
    mate, mobility = motion.driver.mate, motion.mobility
    own_axis = z_of(mobility.frames(mate)[0])
    names = {"part": part, "joint": words.joint(mate.name), "direction": words.direction(axis)}
    if mate.is_coaxial and tilt_between(axis, own_axis) < NEW_ROW:
        if is_turn:
            return words.say("{part} turns about {joint}", **names)
        return words.say("{part} slides along {joint}", **names)
    if len(between) > 1:
        joints = words.mates(between)
        if is_turn:
            return words.say(
                "{part} turns about {direction}, as {joints} allow", joints=joints, **names
            )
        return words.say(
            "{part} slides along {direction}, as {joints} allow", joints=joints, **names
        )
    if is_turn and mate.locus == "point":
        return words.say("{part} swivels in {joint}, about {direction}", **names)
    if is_turn:
        return words.say("{part} turns about {direction}, as {joint} allows", **names)
    if mate.locus == "sphere" or (
        mate.locus == "cylinder" and tilt_between(axis, own_axis) > NEW_ROW
    ):
        return words.say("{part} circles at the distance of {joint}, towards {direction}", **names)
    return words.say("{part} slides along {direction}, as {joint} allows", **names)


def part_groups(words: Wording, analysis: AssemblyAnalysis) -> Iterator[PartGroup]:
    """A finding for each set of parts that move as one. The fixed parts come first."""
    together = Classes[str]()
    locks = []
    for mobility in analysis.mobilities:
        for group in (each for each in mobility.groups if len(each) > 1):
            together.merge(group)
            locks.append((group[0], *_locking_mates(mobility, group)))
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


def _locking_mates(mobility: Mobility, group: list[str]) -> tuple[list[Mate], bool]:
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
