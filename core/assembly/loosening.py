"""Repairs that take spare equations away, and leave the motion as it is.

An equation can go if the spare ones become fewer by one. The rank is then the same, and as the
stresses are redundant and not singular, the solutions near this pose are the same too.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from ..numerics.arrays import Array
from .assembly_wording import AssemblyWording
from .joint_edits import can_edit, is_needed_as_it_is
from .linkage import GROUND
from .loop_closure import LoopClosure
from .mates import Mate
from .model import JointType
from .report import AssemblyRepair
from .space import AXES, ZERO, cross, z_of

#: How many equations of a Revolute each looser type drops.
_DROPPED = {JointType.Ball: 2, JointType.Cylindrical: 1}
#: Of a long loop, only so many joints are tried.
_MOST_TRIED = 6


def loosenings(words: AssemblyWording, closure: LoopClosure) -> tuple[AssemblyRepair, ...]:
    mobility = closure.mobility
    if mobility.dof != mobility.first_order_dof:
        return ()
    block = mobility.block
    # The joints on the root are those that a motor drives, so they are the last to change.
    mates = sorted(closure.mates, key=lambda mate: (block.root in block.ends(mate), -mate.number))
    mates = [mate for mate in mates if can_edit(mate.joint)][:_MOST_TRIED]
    if block.bodies == (GROUND,):
        return tuple(_suppression(words, mate) for mate in mates)
    spare = closure.spare()
    idle = (
        mate
        for mate in mates
        if mate.equation_count <= spare
        and not is_needed_as_it_is(mate.joint, words.assembly)
        and closure.spare({mate: np.eye(6)}) == spare - mate.equation_count
    )
    repairs = [_suppression(words, mate) for mate in [next(idle, None)] if mate]
    hinges = [mate for mate in mates if mate.joint.type is JointType.Revolute]
    if types := max(_choices(closure, hinges, spare), key=_dropped, default=None):
        loosening = _loosening(words, types, spare - _dropped(types))
        # It keeps every joint, so it comes first if it does the whole job.
        repairs.insert(0 if _dropped(types) == spare else len(repairs), loosening)
    return tuple(repairs)


def _dropped(types: Mapping[Mate, JointType]) -> int:
    return sum(map(_DROPPED.__getitem__, types.values()))


def _choices(
    closure: LoopClosure, hinges: list[Mate], spare: int
) -> Iterator[dict[Mate, JointType]]:
    """Greedy choices of looser types, each from another first hinge, until one leaves no spare."""
    for start in range(len(hinges)):
        types: dict[Mate, JointType] = {}
        for mate in hinges[start:] + hinges[:start]:
            for looser in _DROPPED:
                trial = {**types, mate: looser}
                loses_limits = looser is JointType.Ball and mate.joint.angle_limits != (None, None)
                if loses_limits or _dropped(trial) > spare:
                    continue
                allowed = {each: _twists(closure, each, kind) for each, kind in trial.items()}
                if closure.spare(allowed) == spare - _dropped(trial):
                    types = trial
                    break
        yield types
        if _dropped(types) == spare:
            return


def _twists(closure: LoopClosure, mate: Mate, looser: JointType) -> Array:
    frame = closure.frames[mate][0]
    origin = closure.mobility.chart.inward(frame.position)
    if looser is JointType.Ball:
        return np.array([axis + cross(origin, axis) for axis in AXES])
    axis = z_of(frame)
    return np.array([axis + cross(origin, axis), ZERO + axis])


def _suppression(words: AssemblyWording, mate: Mate) -> AssemblyRepair:
    text = words.say("Suppress {joint}: the motion stays the same", joint=words.joint(mate.name))
    return AssemblyRepair(text, suppress=(mate.name,), basis=words.assembly)


def _loosening(
    words: AssemblyWording, types: Mapping[Mate, JointType], left: int
) -> AssemblyRepair:
    ordered = sorted(types.items(), key=lambda pair: pair[0].number)
    changes = words.join_all(new_type(words, mate, looser) for mate, looser in ordered)
    if left:
        text = words.say(
            "Change {changes}: the motion stays, with fewer equations to spare", changes=changes
        )
    else:
        text = words.say(
            "Change {changes}: the motion stays, with no equation to spare", changes=changes
        )
    set_type = tuple((mate.name, looser.value) for mate, looser in ordered)
    return AssemblyRepair(text, set_type=set_type, basis=words.assembly)


def new_type(words: AssemblyWording, mate: Mate, looser: JointType) -> str:
    if looser is JointType.Ball:
        return words.say("{joint} to Ball", joint=words.joint(mate.name))
    return words.say("{joint} to Cylindrical", joint=words.joint(mate.name))
