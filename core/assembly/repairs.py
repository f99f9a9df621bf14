"""Edits to joints that mend a conflict or take spare equations away, and their result."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ..dependence.attempts import Attempts
from ..diagnosis import RepairError
from ..numerics.echelon import Echelon
from ..numerics.tolerances import SIGNIFICANT
from ..sketch.sentences import strung
from .analysis import AssemblyAnalysis
from .joint_system import JointSystem
from .mates import JOINT_TOLERANCE, Mate, Miss, names_of
from .mobility import Mobility, SpareRows, solved_directly
from .model import IDENTITY, Assembly, AssemblyJoint, JointType, Transform
from .report import AssemblyRepair, NewOffset
from .space import Z_AXIS, angle_between, z_of
from .wording import Wording

#: How many joints that hold are suspected, because somebody typed an offset or a value into them.
_MOST_SUSPECTS = 2
#: An offset of more than this share of the block's size is a new design, and no correction.
_LARGEST_CORRECTION = 0.5
#: The equations of a Revolute that each looser type lacks.
_DROPPED = {JointType.Ball: (0, 1), JointType.Cylindrical: (4,)}
#: The greedy choice of looser types starts from at most so many hinges, which bounds its time.
_MOST_STARTS = 6
#: The kinds of repair of a conflict, from the likeliest to undo a slip to the least likely.
_CLEARS_OFFSET, _CORRECTS_TYPED, _CORRECTS, _LOOSENS, _SUPPRESSES, _REDESIGNS = range(6)
#: New values are rounded to so many decimals, and a share of an offset below this is noise.
_DECIMALS, _OFFSET_NOISE = 9, JOINT_TOLERANCE / 100


def can_edit(joint: AssemblyJoint, *properties: str) -> bool:
    """Whether an edit of a joint, and of these properties of it, would last.

    FreeCAD would overwrite an edit to a sub-assembly's copy, or to what an expression sets.
    """
    is_driven = any(name.lstrip(".").partition(".")[0] in properties for name in joint.driven)
    return not (joint.copied_in or is_driven)


def is_needed_as_it_is(joint: AssemblyJoint, assembly: Assembly) -> bool:
    """Whether a joint does more than its equations: it has limits, or guides a rack or a screw."""
    if any(limit is not None for limit in joint.length_limits + joint.angle_limits):
        return True
    parts = {end.part for end in joint.ends}
    return joint.type is JointType.Slider and any(
        other.type in (JointType.RackPinion, JointType.Screw)
        and not parts.isdisjoint(end.part for end in other.ends)
        for other in assembly.joints
    )


def repaired_assembly(assembly: Assembly, repair: AssemblyRepair) -> Assembly:
    """The assembly with the repair's edits. Its parts are where they were."""
    joints = dict(assembly.joint_named)
    for name in repair.joints:
        if name not in joints:
            raise RepairError(f"the assembly {assembly.label} has no joint named {name}")
    for name in repair.suppress:
        joints[name] = replace(joints[name], suppressed=True)
    for each in repair.set_offset:
        joint = joints[each.joint]
        end = joint.ends[each.side - 1]
        frame = end.frame.times(end.offset.inverse()).times(each.offset)
        end = replace(end, frame=frame, offset=each.offset)
        joints[each.joint] = (
            replace(joint, first=end) if each.side == 1 else replace(joint, second=end)
        )
    for name, kind in repair.set_type:
        if kind not in JointType.__members__:
            raise RepairError(f"{kind} is no type of joint")
        joints[name] = replace(joints[name], type=JointType[kind])
    for name, value in repair.set_value:
        joint = joints[name]
        is_angle = joint.type is JointType.Angle
        joints[name] = replace(joint, angle=value) if is_angle else replace(joint, distance=value)
    return replace(assembly, joints=tuple(joints.values()))


def suppression(words: Wording, joint: str) -> AssemblyRepair:
    """The repair that suppresses one joint."""
    text = words.say("Suppress {joint}", joint=words.joint(joint))
    return AssemblyRepair(text, suppress=(joint,), basis=words.assembly)


def conflict_repairs(
    words: Wording, mobility: Mobility, conflict: Sequence[Mate]
) -> tuple[AssemblyRepair, ...]:
    """The repairs of a conflict, best first. Each is offered only if its block then solves."""
    trial = _BlockTrial(words.assembly, mobility, conflict)
    left_open = {mate: miss for mate, miss in mobility.left_open.items() if mate in conflict}
    ranked = []
    intended = mobility.dof
    for misses in (left_open, *trial.other_misses(left_open)):
        sides = dict.fromkeys(
            _correction(words, misses, mobility.block.size, side) for side in (2, 1)
        )
        tried = [(each, trial.freedom_after(each)) for each in sides if each]
        if sound := {each: freedom for each, freedom in tried if freedom is not None}:
            # An offset on the wrong part closes the joint too, but locks the mechanism.
            repair = max(sound, key=sound.__getitem__)
            intended = max(intended, sound[repair])
            is_modest = all(
                m.distance <= _LARGEST_CORRECTION * mobility.block.size for m in misses.values()
            )
            clears = any(each.offset == IDENTITY for each in repair.set_offset)
            is_typed = all(map(_has_typed_value, misses))
            rank = _CORRECTS_TYPED if is_typed else _CORRECTS if is_modest else _REDESIGNS
            ranked.append((_CLEARS_OFFSET if clears else rank, repair))
    for repair in _looser_type_repairs(words, left_open):
        if trial.freedom_after(repair) == intended:
            ranked.append((_LOOSENS, repair))
    latest_first = sorted(conflict, key=lambda mate: (mate not in left_open, -mate.number))
    for mate in [each for each in latest_first if can_edit(each.joint)][: _MOST_SUSPECTS + 1]:
        repair = suppression(words, mate.name)
        if (freedom := trial.freedom_after(repair)) is not None:
            ranked.append((_SUPPRESSES, _with_added_freedom(words, repair, freedom - intended)))
            break
    return tuple(repair for _, repair in sorted(ranked, key=lambda pair: pair[0]))


def _with_added_freedom(words: Wording, repair: AssemblyRepair, gain: int) -> AssemblyRepair:
    """A repair whose text also says how many freedoms it adds, if any."""
    if gain <= 0:
        return repair
    if gain == 1:
        more = words.say("which leaves one more freedom")
    else:
        more = words.say("which leaves {count} more freedoms", count=gain)
    return replace(repair, text=strung([repair.text, more], ", "))


class _BlockTrial:
    """A block as an assembly of its own, without the joints that other conflicts keep open."""

    def __init__(self, assembly: Assembly, mobility: Mobility, conflict: Sequence[Mate]) -> None:
        block = mobility.block
        mates = [m for m in block.mates if m in conflict or m not in mobility.left_open]
        self._block, self._conflict = replace(block, mates=tuple(mates)), conflict
        names = sorted({part for mate in block.mates for part in mate.parts})
        parts = [
            replace(assembly.part_named[n], grounded=block.body_of[n] == block.root) for n in names
        ]
        joints = tuple(assembly.joint_named[name] for name in names_of(mates))
        self._assembly = Assembly(assembly.name, assembly.label, tuple(parts), joints)

    def freedom_after(self, repair: AssemblyRepair) -> int | None:
        """The degrees of freedom that a repair leaves. None if a conflict remains."""
        analysis = AssemblyAnalysis(repaired_assembly(self._assembly, repair))
        loops = [block for block in analysis.linkage.blocks if block.misses and not block.is_bridge]
        # FreeCAD's solver has one try too, and to explain a failure would take long.
        if not analysis.is_complete or any(solved_directly(block) is None for block in loops):
            return None
        return analysis.dof

    def other_misses(self, left_open: dict[Mate, Miss]) -> Iterator[dict[Mate, Miss]]:
        """For each joint with a typed value, its miss where all the other joints hold."""
        block = self._block
        suspects = [m for m in self._conflict if _has_typed_value(m) and [m] != list(left_open)]
        for mate in suspects[-_MOST_SUSPECTS:]:
            system = JointSystem({block: {}})
            attempt = Attempts(system).attempt(system.drawn, list(system.rows_of[mate.number]))
            if attempt.is_met:
                misses = block.misses_after(system.displacements(block, attempt.position))
                yield {mate: misses[mate]} if mate in misses else {}


def _has_typed_value(mate: Mate) -> bool:
    """Whether the user gave a joint an angle, a distance or an offset, which may be a slip."""
    joint = mate.joint
    has_value = joint.type is JointType.Angle or (
        joint.type is JointType.Distance and joint.distance
    )
    return bool(has_value) or any(end.offset != IDENTITY for end in joint.ends)


def _correction(
    words: Wording, misses: dict[Mate, Miss], size: float, side: int
) -> AssemblyRepair | None:
    """The repair that sets each joint's value or offset to what the other joints give it."""
    texts, offsets, values = [], [], []
    for mate, miss in misses.items():
        joint = words.joint(mate.name)
        # FreeCAD 1.1 stores no negative distance, so an offset stands in for one.
        if (value := _fitting_value(mate, miss)) is not None and value >= 0:
            is_angle = mate.joint.type is JointType.Angle
            amount = words.angle(math.radians(value)) if is_angle else words.length(value)
            texts.append(words.say("Set {joint} to {value}", joint=joint, value=amount))
            values.append((mate.name, value))
        elif offset := _fitting_offset(mate, miss, size, side):
            offsets.append(offset)
            part = words.part(str(mate.joint.ends[offset.side - 1].part))
            if offset.offset == IDENTITY:
                text = words.say("Clear the offset of {joint} on {part}", joint=joint, part=part)
            else:
                text = words.say(
                    "Correct the offset of {joint} on {part} by {amount}",
                    joint=joint,
                    part=part,
                    amount=words.amount(miss),
                )
            texts.append(text)
        else:
            return None
    text = strung(texts, ". ")
    edits = AssemblyRepair(
        text, set_offset=tuple(offsets), set_value=tuple(values), basis=words.assembly
    )
    return edits if texts else None


def has_lost_its_sign(mate: Mate, miss: Miss) -> bool:
    """Whether a joint may have had a negative distance, which FreeCAD 1.1 sets to 0."""
    is_zero = mate.joint.type is JointType.Distance and not mate.joint.distance
    return is_zero and (_fitting_value(mate, miss) or 0.0) < 0


def repair_in_place(words: Wording, misses: dict[Mate, Miss]) -> AssemblyRepair | None:
    """The repair whose offsets make some joints hold where the parts are.

    One repair has them all, as FreeCAD would move the parts to close any that it left out.
    """
    offsets = [_fitting_offset(mate, miss, miss.distance, 2) for mate, miss in misses.items()]
    if not offsets or None in offsets:
        return None
    text = words.say(
        "Keep the parts where they are, by offsetting {joints}", joints=words.mates(misses)
    )
    return AssemblyRepair(text, set_offset=tuple(filter(None, offsets)), basis=words.assembly)


def _fitting_value(mate: Mate, miss: Miss) -> float | None:
    """The value at which a Distance or Angle joint would hold, if one does and may be set."""
    joint = mate.joint
    if not can_edit(joint, "Distance", "Angle"):
        return None
    if joint.type is JointType.Angle and mate.turning == "angle":
        return round(math.degrees(angle_between(Z_AXIS, z_of(miss.actual))), _DECIMALS)
    if joint.type is JointType.Distance and not miss.angle:
        actual = measured_distance(mate, miss)
        return None if actual is None else round(actual, _DECIMALS) + 0.0
    return None


def measured_distance(mate: Mate, miss: Miss) -> float | None:
    """The value that a Distance joint measures at a miss. None if it holds a point or axis."""
    x, y, z = miss.actual.position
    lengths = {"plane": z, "cylinder": math.hypot(x, y), "sphere": math.hypot(x, y, z)}
    length = lengths.get(mate.locus)
    return None if length is None else mate.joint.distance + length - mate.distance


def _fitting_offset(mate: Mate, miss: Miss, size: float, preferred: int) -> NewOffset | None:
    """The offset that closes a joint: on the end that has one, or else on the preferred side."""
    shifts = miss.actual.times(miss.wanted.inverse()), miss.actual.inverse().times(miss.wanted)
    choices = []
    for end, shift in zip(mate.ends, shifts, strict=True):
        side = 1 if end is mate.joint.first else 2
        if can_edit(mate.joint, f"Offset{side}"):
            offset = _tidied(end.offset.times(shift), size)
            rank = offset == IDENTITY, end.offset != IDENTITY, side == preferred
            choices.append((rank, NewOffset(mate.name, 1 if side == 1 else 2, offset)))
    return max(choices, key=lambda pair: pair[0])[1] if choices else None


def _tidied(offset: Transform, size: float) -> Transform:
    """An offset without the solver's noise, which the user would see in the joint's properties."""
    x, y, z = (
        round(each, _DECIMALS) if abs(each) > _OFFSET_NOISE * size else 0.0
        for each in offset.position
    )
    return Transform(
        (x, y, z), offset.rotation if offset.angle > _OFFSET_NOISE else IDENTITY.rotation
    )


def _looser_type_repairs(words: Wording, left_open: dict[Mate, Miss]) -> Iterator[AssemblyRepair]:
    """Turn the one open Revolute into a Ball or Cylindrical, if that frees what it misses."""
    if len(left_open) != 1:
        return
    ((mate, miss),) = left_open.items()
    if mate.joint.type is not JointType.Revolute or not can_edit(mate.joint):
        return
    looser = JointType.Ball if miss.angle else JointType.Cylindrical
    x, y, z = miss.actual.position
    is_freed = math.hypot(x, y, z if miss.angle else 0.0) <= SIGNIFICANT * miss.distance
    if looser in _looser_types(mate) and (is_freed or not miss.distance):
        text = words.say(
            "Change {change}: the motion stays", change=_type_changes(words, {mate: looser})
        )
        yield AssemblyRepair(text, set_type=((mate.name, looser.value),), basis=words.assembly)


def redundancy_repairs(
    words: Wording, mobility: Mobility, mates: Sequence[Mate], rows: SpareRows
) -> tuple[AssemblyRepair, ...]:
    """The repairs that take spare equations away and leave the motion as it is, best first.

    Only equations that the rest imply go, so the rank stays. As the stresses are redundant and not
    singular, the solutions near this pose then stay too.
    """
    if mobility.dof != mobility.first_order_dof:
        return ()
    block, spare = mobility.block, rows.count_in(mates)
    # The joints on the root are those that a motor drives, so they are the last to change.
    editable = [mate for mate in mates if can_edit(mate.joint)]
    editable.sort(key=lambda mate: (block.root in block.ends(mate), -mate.number))
    repairs = []
    if removable := _removable_mates(words, editable, rows):
        text = words.say("Suppress {joints}: the motion stays", joints=words.mates(removable))
        repairs.append(AssemblyRepair(text, suppress=names_of(removable), basis=words.assembly))
    hinges = [mate for mate in editable if mate.joint.type is JointType.Revolute]
    if types := max(_looser_type_choices(hinges, rows, spare), key=_dropped_count, default=None):
        # It keeps every joint, so it comes first if it does the whole job.
        is_whole = _dropped_count(types) == spare
        repairs.insert(0 if is_whole else len(repairs), _type_change_repair(words, types, is_whole))
    return tuple(repairs)


def _removable_mates(words: Wording, mates: Sequence[Mate], rows: SpareRows) -> list[Mate]:
    """Mates that can all be suppressed. The weakest go first, which leaves the fewest joints."""
    gone, removable = Echelon([]), []
    for mate in sorted(mates, key=lambda mate: (mate.equation_count, -mate.number)):
        more = rows.without(gone, mate, range(mate.equation_count))
        if more and not is_needed_as_it_is(mate.joint, words.assembly):
            gone = more
            removable.append(mate)
    return removable


def _dropped_count(types: Mapping[Mate, JointType]) -> int:
    """How many equations go when Revolutes take these types."""
    return sum(len(_DROPPED[looser]) for looser in types.values())


def _looser_type_choices(
    hinges: list[Mate], rows: SpareRows, spare: int
) -> Iterator[dict[Mate, JointType]]:
    """Greedy choices of looser types, each from another first hinge, until one leaves no spare."""
    for start in range(min(len(hinges), _MOST_STARTS)):
        gone, types = Echelon([]), {}
        for mate in hinges[start:] + hinges[:start]:
            for looser in _looser_types(mate):
                if more := rows.without(gone, mate, _DROPPED[looser]):
                    gone, types[mate] = more, looser
                    break
        yield types
        if _dropped_count(types) == spare:
            return


def _looser_types(mate: Mate) -> list[JointType]:
    """The types that a Revolute may become. A Ball would lose its limits."""
    has_limits = mate.joint.angle_limits != (None, None)
    return [looser for looser in _DROPPED if not (has_limits and looser is JointType.Ball)]


def _type_change_repair(
    words: Wording, types: Mapping[Mate, JointType], is_whole: bool
) -> AssemblyRepair:
    """The repair that gives Revolutes looser types. ``is_whole`` says that no spare is left."""
    changes = _type_changes(words, types)
    if is_whole:
        text = words.say(
            "Change {changes}: the motion stays, and nothing is spare", changes=changes
        )
    else:
        text = words.say("Change {changes}: the motion stays, and less is spare", changes=changes)
    ordered = sorted(types, key=lambda mate: mate.number)
    set_type = tuple((mate.name, types[mate].value) for mate in ordered)
    return AssemblyRepair(text, set_type=set_type, basis=words.assembly)


def _type_changes(words: Wording, types: Mapping[Mate, JointType]) -> str:
    """Changes of type as a clause, such as "Joint1 to Ball and Joint2 to Cylindrical"."""
    clauses = []
    if balls := [mate for mate in types if types[mate] is JointType.Ball]:
        clauses.append(words.say("{joints} to Ball", joints=words.mates(balls)))
    if others := [mate for mate in types if types[mate] is JointType.Cylindrical]:
        clauses.append(words.say("{joints} to Cylindrical", joints=words.mates(others)))
    return words.join_all(clauses)
