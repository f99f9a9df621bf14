"""Spare equations: whether they are spare in any pose, or by an alignment, and of what."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..basics import Classes
from ..bodycad import ABGame
from ..sketch.sentences import strung
from .alignments import KeptAlignment, Scattering
from .assembly_wording import AssemblyWording, names_of, parts_of
from .linkage import GROUND
from .loop_closure import LoopClosure
from .loosening import loosenings
from .mates import Mate
from .mobility import Mobility
from .primitive_graph import cad_game
from .report import JointDependency
from .space import middle


def redundancies(words: AssemblyWording, mobility: Mobility) -> Iterator[JointDependency]:
    """One finding for the redundant stresses on each set of bodies."""
    block = mobility.block
    on_bodies: defaultdict[frozenset[str], list[tuple[Mate, ...]]] = defaultdict(list)
    for stress, own in mobility.stresses:
        if stress.kind == "redundant":
            on_bodies[frozenset(body for mate in own for body in block.ends(mate))].append(own)
    for bodies, sets in on_bodies.items():
        members = set().union(*sets)
        mates = [mate for mate in block.mates if mate in members]
        closure = LoopClosure(mobility, mates)
        found = JointDependency(
            "redundant",
            names_of(mates),
            "",
            parts_of(mates),
            middle([pair[1].position for pair in closure.frames.values()]),
            spare_equations=len(sets),
            repairs=loosenings(words, closure),
        )
        if bodies == {GROUND}:
            text = words.say(
                "{joint} adds nothing: {parts} are both grounded.",
                joint=words.mates(mates),
                parts=words.parts(found.parts),
            )
            yield replace(found, explanation=text, generic=True, evidence="body-cad")
        else:
            yield _explained(words, closure, found)


def _explained(
    words: AssemblyWording, closure: LoopClosure, found: JointDependency
) -> JointDependency:
    mobility, mates = closure.mobility, closure.mates
    singular = [own for stress, own in mobility.stresses if stress.kind == "singular"]
    spare = closure.spare() - sum(set(own) <= set(mates) for own in singular)
    game, edges = cad_game(mobility.block, mates)
    count = _count(words, mates, spare)
    is_proved = len(edges) - game.rank >= spare
    scattering = Scattering(closure)
    # The game misses what shared points imply, such as the hinge that two Balls make.
    if is_proved or scattering.spare(KeptAlignment()) >= spare:
        text = strung(
            [count, words.say("That is so in any pose, and does no harm while they agree.")]
        )
        return replace(
            found, explanation=text, generic=True, evidence="body-cad" if is_proved else "position"
        )
    clause = scattering.clause(words, scattering.alignment(spare))
    if freed := _freed_by_alignment(mobility, game):
        reason = words.say(
            "{parts} can move only because {alignment}.", parts=words.parts(freed), alignment=clause
        )
    else:
        reason = words.say("They agree only because {alignment}.", alignment=clause)
    text = strung([count, reason, words.say("That must be made accurately.")])
    return replace(found, explanation=text, alignment=clause, lines=scattering.lines())


def _count(words: AssemblyWording, mates: Sequence[Mate], spare: int) -> str:
    joints = words.mates(mates)
    if spare == 1:
        return words.say("{joints} have one equation to spare.", joints=joints)
    return words.say("{joints} have {count} equations to spare.", joints=joints, count=spare)


def _freed_by_alignment(mobility: Mobility, game: ABGame) -> list[str]:
    """The parts that a factor would lock to others, and that move against them all the same."""
    group_of = {body: index for index, group in enumerate(mobility.groups) for body in group}
    locked = Classes[str]()
    for factor in game.factors():
        if factor.kind != "angular":
            locked.merge(str(body) for bodies in factor.bodies for body in bodies)
    freed = []
    for first, *others in locked.groups(mobility.block.bodies):
        freed += [body for body in others if group_of[body] != group_of[first]]
    return freed
