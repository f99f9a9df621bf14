"""Motions in words, such as: Crank turns about Joint2, and drives Rocker."""

import numpy as np

from ..numerics.arrays import Array
from ..numerics.tolerances import NEW_ROW, STILL
from ..sketch.sentences import strung
from .assembly_wording import AssemblyWording, names_of, parts_of
from .drivers import DrivenMotion
from .mates import Mate
from .model import Triple
from .report import PartMotion
from .space import Z_AXIS, cross, dot, norm, plus, scaled, tilt_between, unit, z_of
from .survey import JointSurvey

#: Of the parts that are only carried along.
_MOST_NAMED = 3


def free_motion(words: AssemblyWording, survey: JointSurvey, island: list[str]) -> PartMotion:
    if len(island) == 1:
        text = words.say("{part} moves freely.", part=words.parts(island))
    else:
        text = words.say("{parts} move freely together.", parts=words.parts(island))
    return PartMotion("free", text, tuple(island), (), survey.place_of(island), Z_AXIS, 6)


def named_motion(words: AssemblyWording, survey: JointSurvey, motion: DrivenMotion) -> PartMotion:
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
    restless = set(moving)
    working = [m for m in block.mates if not restless.isdisjoint(block.ends(m))]
    driven = [p for p in parts_of(working) if p in restless and p not in with_it]
    along = [body for body in with_it if body != mover] + survey.linkage.carried_by(moving)

    relative = twists[block.bodies.index(mover)] - twists[block.bodies.index(base)]
    origin = mobility.chart.inward(block.frames(mate, mobility.moved)[1].position)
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
    """Whether a twist turns, its axis's point nearest to another, and its direction."""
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
    words: AssemblyWording,
    motion: DrivenMotion,
    part: str,
    axis: Triple,
    is_turn: bool,
    between: list[Mate],
) -> str:
    mate, mobility = motion.driver.mate, motion.mobility
    own_axis = z_of(mobility.block.frames(mate, mobility.moved)[0])
    is_own_axis = mate.has_parallel_axes and tilt_between(axis, own_axis) < NEW_ROW
    names = {"part": part, "joint": words.joint(mate.name), "direction": words.direction(axis)}
    if is_own_axis and mate.locus in ("point", "axis"):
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
