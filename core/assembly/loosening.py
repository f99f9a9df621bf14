"""Repairs that take spare equations away, and leave the motion as it is.

Only equations that the rest imply go, so the rank stays. As the stresses are redundant and not
singular, the solutions near this pose then stay too.
"""

from collections.abc import Iterator, Mapping, Sequence

from ..numerics.echelon import Echelon
from .assembly_wording import AssemblyWording, names_of
from .joint_edits import can_edit, is_needed_as_it_is
from .mates import Mate
from .mobility import Mobility
from .model import JointType
from .report import AssemblyRepair
from .spare_rows import SpareRows

#: The equations of a Revolute that each looser type lacks.
_DROPPED = {JointType.Ball: (0, 1), JointType.Cylindrical: (4,)}
_MOST_STARTS = 6


def loosenings(
    words: AssemblyWording, mobility: Mobility, mates: Sequence[Mate], rows: SpareRows
) -> tuple[AssemblyRepair, ...]:
    """Best first."""
    if mobility.dof != mobility.first_order_dof:
        return ()
    block, spare = mobility.block, rows.count_in(mates)
    # The joints on the root are those that a motor drives, so they are the last to change.
    editable = [mate for mate in mates if can_edit(mate.joint)]
    editable.sort(key=lambda mate: (block.root in block.ends(mate), -mate.number))
    repairs = []
    if idle := _idle(words, editable, rows):
        text = words.say("Suppress {joints}: the motion stays", joints=words.mates(idle))
        repairs.append(AssemblyRepair(text, suppress=names_of(idle), basis=words.assembly))
    hinges = [mate for mate in editable if mate.joint.type is JointType.Revolute]
    if types := max(_choices(hinges, rows, spare), key=_dropped, default=None):
        # It keeps every joint, so it comes first if it does the whole job.
        is_whole = _dropped(types) == spare
        repairs.insert(0 if is_whole else len(repairs), _loosening(words, types, is_whole))
    return tuple(repairs)


def _idle(words: AssemblyWording, mates: Sequence[Mate], rows: SpareRows) -> list[Mate]:
    """Mates that can all go. The weakest go first, which leaves the fewest joints."""
    gone, idle = Echelon([]), []
    for mate in sorted(mates, key=lambda mate: (mate.equation_count, -mate.number)):
        more = rows.without(gone, mate, range(mate.equation_count))
        if more and not is_needed_as_it_is(mate.joint, words.assembly):
            gone = more
            idle.append(mate)
    return idle


def _dropped(types: Mapping[Mate, JointType]) -> int:
    return sum(len(_DROPPED[looser]) for looser in types.values())


def _choices(hinges: list[Mate], rows: SpareRows, spare: int) -> Iterator[dict[Mate, JointType]]:
    """Greedy choices of looser types, each from another first hinge, until one leaves no spare."""
    for start in range(min(len(hinges), _MOST_STARTS)):
        gone, types = Echelon([]), {}
        for mate in hinges[start:] + hinges[:start]:
            for looser in looser_types(mate):
                if more := rows.without(gone, mate, _DROPPED[looser]):
                    gone, types[mate] = more, looser
                    break
        yield types
        if _dropped(types) == spare:
            return


def looser_types(mate: Mate) -> list[JointType]:
    """Those that a Revolute may become. A Ball would lose its limits."""
    has_limits = mate.joint.angle_limits != (None, None)
    return [looser for looser in _DROPPED if not (has_limits and looser is JointType.Ball)]


def _loosening(
    words: AssemblyWording, types: Mapping[Mate, JointType], is_whole: bool
) -> AssemblyRepair:
    changes = new_types(words, types)
    if is_whole:
        text = words.say(
            "Change {changes}: the motion stays, and nothing is spare", changes=changes
        )
    else:
        text = words.say("Change {changes}: the motion stays, and less is spare", changes=changes)
    ordered = sorted(types, key=lambda mate: mate.number)
    set_type = tuple((mate.name, types[mate].value) for mate in ordered)
    return AssemblyRepair(text, set_type=set_type, basis=words.assembly)


def new_types(words: AssemblyWording, types: Mapping[Mate, JointType]) -> str:
    clauses = []
    if balls := [mate for mate in types if types[mate] is JointType.Ball]:
        clauses.append(words.say("{joints} to Ball", joints=words.mates(balls)))
    if others := [mate for mate in types if types[mate] is JointType.Cylindrical]:
        clauses.append(words.say("{joints} to Cylindrical", joints=words.mates(others)))
    return words.join_all(clauses)
