"""Spare equations: whether they are spare in any pose, or by an alignment, and of what.

Within a group that its own joints make rigid, no alignment is needed: that many joints would have
as much to spare anywhere. So each such group is one finding, and counts as one body for the rest.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..dependence.verdicts import Stress
from ..sketch.sentences import strung
from .alignments import Alignment, LoopClosure, Perturbation, locking_tilt
from .mates import Mate, names_of, parts_of
from .mobility import Mobility, SpareRows, are_rigid, inner_mates
from .primitive_graph import GenericCount, GenericCounts
from .repairs import redundancy_repairs
from .report import JointDependency
from .space import middle
from .wording import Wording

#: A rigid group of more joints than this is taken to be meant so.
_MOST_IN_A_MECHANISM = 24


def redundancies(
    words: Wording, mobility: Mobility, counts: GenericCounts
) -> Iterator[JointDependency]:
    """One finding for the redundant stresses on each set of rigid groups."""
    if not mobility.stresses:
        return
    block = mobility.block
    leader_of = {body: body for body in block.bodies}
    for group in (each for each in mobility.groups if len(each) > 1):
        if are_rigid(mobility, len(group), inner_mates(mobility, group)):
            leader_of.update(dict.fromkeys(group, group[0]))
    ends = {m: (leader_of[block.ends(m)[0]], leader_of[block.ends(m)[1]]) for m in block.mates}
    on_groups: defaultdict[frozenset[str], dict[Mate, None]] = defaultdict(dict)
    stresses_on: defaultdict[frozenset[str], list[Stress]] = defaultdict(list)
    for stress, own in (pair for pair in mobility.stresses if pair[0].kind == "redundant"):
        groups = frozenset(leader for mate in own for leader in ends[mate])
        stresses_on[groups].append(stress)
        between = [mate for mate in own if ends[mate][0] != ends[mate][1]]
        on_groups[groups].update(dict.fromkeys(between or own))
    for groups, members in on_groups.items():
        mates = sorted(members, key=lambda mate: mate.name)
        rows = SpareRows(mobility, stresses_on[groups])
        found = JointDependency(
            "redundant",
            names_of(mates),
            "",
            parts_of(mates),
            middle([mobility.frames(mate)[1].position for mate in mates]),
            generic=True,
            evidence="body-cad",
            spare_equations=rows.count_in(mates),
            repairs=redundancy_repairs(words, mobility, mates, rows),
        )
        if len(block.bodies) == 1:
            yield _among_grounded(words, mates[0], found)
        elif len(groups) == 1:
            yield _with_tilt(words, mobility, mates, _in_any_pose(words, mates, found))
        else:
            closure = LoopClosure(mobility, {mate: ends[mate] for mate in mates})
            yield _by_alignment(words, closure, counts.of(closure.ends), found)


def _among_grounded(words: Wording, mate: Mate, found: JointDependency) -> JointDependency:
    """Explain a finding as a joint between two grounded parts."""
    text = words.say(
        "{joint} adds nothing: {parts} are both grounded.",
        joint=words.joint(mate.name),
        parts=words.parts(mate.parts),
    )
    return replace(found, explanation=text)


def _in_any_pose(words: Wording, mates: Sequence[Mate], found: JointDependency) -> JointDependency:
    """Explain a finding as equations that are spare wherever the joints are."""
    suppressed = {name for repair in found.repairs for name in repair.suppress}
    removable = [mate for mate in mates if mate.name in suppressed]
    if len(removable) == 1 and removable[0].equation_count == found.spare_equations:
        text = words.say(
            "{joint} is spare in any pose: it adds nothing to {others}.",
            joint=words.mates(removable),
            others=words.mates(mate for mate in mates if mate not in removable),
        )
    else:
        reason = words.say("That is so in any pose, and does no harm while they agree.")
        text = strung([_spare_sentence(words, mates, found.spare_equations), reason])
    return replace(found, explanation=text)


def _with_tilt(
    words: Wording, mobility: Mobility, mates: Sequence[Mate], found: JointDependency
) -> JointDependency:
    """Explain a finding as a loop that a small tilt of one axis locks, if it is one."""
    if len(mates) > _MOST_IN_A_MECHANISM or mobility.dof != mobility.first_order_dof:
        return found
    closure = LoopClosure(mobility, {mate: mobility.block.ends(mate) for mate in mates})
    tilt = locking_tilt(closure, found.spare_equations)
    if tilt is None:
        return found
    hint = words.say(
        "The parts are locked, but would move if the axis of {joint} were parallel to that of "
        "{other}. It is {angle} off.",
        joint=words.joint(tilt.mate.name),
        other=words.joint(tilt.against.name),
        angle=words.angle(tilt.angle),
    )
    text = strung([_spare_sentence(words, mates, found.spare_equations), hint])
    return replace(found, explanation=text, lines=Perturbation(closure).lines())


def _by_alignment(
    words: Wording, closure: LoopClosure, count: GenericCount, found: JointDependency
) -> JointDependency:
    """Explain a finding by the alignment that makes it spare, or else as spare in any pose."""
    mobility, mates = closure.mobility, list(closure.ends)
    singular = [own for stress, own in mobility.stresses if stress.kind == "singular"]
    # Other findings may share stresses on these joints, and those need the alignment too.
    spare = closure.spare() - sum(set(own) <= set(mates) for own in singular)
    spare = max(spare, found.spare_equations)
    if count.spare_equations >= spare:
        return _in_any_pose(words, mates, found)
    perturbation = Perturbation(closure)
    # The game misses what shared points imply, such as the hinge that two Balls make.
    if perturbation.spare(Alignment()) >= spare:
        return replace(_in_any_pose(words, mates, found), evidence="position")
    kept = perturbation.alignment(spare)
    clause = perturbation.clause(words, kept, is_brief=True)
    if freed := _freed_by_alignment(closure, count):
        reason = words.say(
            "{parts} can move only because {alignment}.", parts=words.parts(freed), alignment=clause
        )
    else:
        reason = words.say("They agree only because {alignment}.", alignment=clause)
    advice = words.say("That is no fault, but must be made accurately.")
    return replace(
        found,
        explanation=strung([_spare_sentence(words, mates, found.spare_equations), reason, advice]),
        generic=False,
        evidence="position",
        alignment=perturbation.clause(words, kept),
        lines=perturbation.lines(),
    )


def _spare_sentence(words: Wording, mates: Sequence[Mate], spare: int) -> str:
    joints = words.mates(mates)
    if spare == 1:
        return words.say("{joints} have one equation to spare.", joints=joints)
    return words.say("{joints} have {count} equations to spare.", joints=joints, count=spare)


def _freed_by_alignment(closure: LoopClosure, count: GenericCount) -> list[str]:
    """The parts that a factor would lock to others, and that move against them all the same."""
    mobility = closure.mobility
    group_of = {body: index for index, group in enumerate(mobility.groups) for body in group}
    freed = set()
    for bodies in count.locked:
        # Groups are in the block's order, so the first is the root's, if that is among them.
        freed.update(sorted({group_of[body] for body in bodies})[1:])
    parts = parts_of(closure.ends)
    return [part for part in parts if group_of[mobility.block.body_of[part]] in freed]
