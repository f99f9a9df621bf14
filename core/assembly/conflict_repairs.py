"""Repairs of a conflict. Each is tried on a copy of its block, and offered only if that solves."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..dependence.attempts import Attempts
from ..numerics.tolerances import SIGNIFICANT
from ..sketch.sentences import strung
from .assembly_wording import AssemblyWording, names_of
from .joint_edits import can_edit, repaired_assembly
from .joint_system import JointSystem
from .loosening import looser_types, new_types
from .mates import Mate
from .misses import HOLDS, Miss
from .mobility import Mobility, solved_directly
from .model import IDENTITY, Assembly, JointType, Transform
from .report import AssemblyRepair, NewOffset
from .space import Z_AXIS, angle_between, z_of
from .survey import JointSurvey

#: How many joints that hold are suspected, because somebody typed an offset or a value into them.
_MOST_SUSPECTS = 2
#: An offset of more than this share of the block's size is a new design, and no correction.
_MODEST = 0.5


def conflict_repairs(
    words: AssemblyWording, mobility: Mobility, conflict: Sequence[Mate]
) -> tuple[AssemblyRepair, ...]:
    """Best first."""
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
            is_modest = all(m.distance <= _MODEST * mobility.block.size for m in misses.values())
            clears = any(each.offset == IDENTITY for each in repair.set_offset)
            is_typed = all(map(_has_typed_value, misses))
            ranked.append((0 if clears else 1 if is_typed else 2 if is_modest else 5, repair))
    for repair in _loosenings(words, left_open):
        if trial.freedom_after(repair) == intended:
            ranked.append((3, repair))
    latest_first = sorted(conflict, key=lambda mate: (mate not in left_open, -mate.number))
    for mate in [each for each in latest_first if can_edit(each.joint)][: _MOST_SUSPECTS + 1]:
        text = words.say("Suppress {joint}", joint=words.joint(mate.name))
        repair = AssemblyRepair(text, suppress=(mate.name,), basis=words.assembly)
        if (freedom := trial.freedom_after(repair)) is not None:
            ranked.append((4, _with_gain(words, repair, freedom - intended)))
            break
    return tuple(repair for _, repair in sorted(ranked, key=lambda pair: pair[0]))


def _with_gain(words: AssemblyWording, repair: AssemblyRepair, gain: int) -> AssemblyRepair:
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
        """None if a conflict remains."""
        survey = JointSurvey(repaired_assembly(self._assembly, repair))
        loops = [block for block in survey.linkage.blocks if block.misses and not block.is_bridge]
        # FreeCAD's solver has one try too, and to explain a failure would take long.
        if not survey.is_complete or any(solved_directly(block) is None for block in loops):
            return None
        return sum(each.dof for each in survey.mobilities) + 6 * len(survey.linkage.islands)

    def other_misses(self, left_open: dict[Mate, Miss]) -> Iterator[dict[Mate, Miss]]:
        """By how much each suspect misses where all other joints hold."""
        block = self._block
        suspects = [m for m in self._conflict if _has_typed_value(m) and [m] != list(left_open)]
        for mate in suspects[-_MOST_SUSPECTS:]:
            system = JointSystem({block: {}})
            attempt = Attempts(system).attempt(system.drawn, list(system.rows_of[mate.number]))
            if attempt.is_met:
                misses = block.misses_after(system.displacements(block, attempt.position))
                yield {mate: misses[mate]} if mate in misses else {}


def _has_typed_value(mate: Mate) -> bool:
    joint = mate.joint
    has_value = joint.type is JointType.Angle or (
        joint.type is JointType.Distance and joint.distance
    )
    return bool(has_value) or any(end.offset != IDENTITY for end in joint.ends)


def _correction(
    words: AssemblyWording, misses: dict[Mate, Miss], size: float, side: int
) -> AssemblyRepair | None:
    """Make each joint ask for what the others give it."""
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
    """Whether it may have had a negative distance, which FreeCAD 1.1 sets to 0 in older files."""
    is_zero = mate.joint.type is JointType.Distance and not mate.joint.distance
    return is_zero and (_fitting_value(mate, miss) or 0.0) < 0


def keeping_repair(words: AssemblyWording, misses: dict[Mate, Miss]) -> AssemblyRepair | None:
    """Offsets that make these joints hold where the parts are.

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
    joint = mate.joint
    if not can_edit(joint, "Distance", "Angle"):
        return None
    if joint.type is JointType.Angle and mate.turning == "angle":
        return round(math.degrees(angle_between(Z_AXIS, z_of(miss.actual))), 9)
    if joint.type is JointType.Distance and not miss.angle:
        actual = measured_distance(mate, miss)
        return None if actual is None else round(joint.distance + actual - mate.distance, 9) + 0.0
    return None


def measured_distance(mate: Mate, miss: Miss) -> float | None:
    x, y, z = miss.actual.position
    return {"plane": z, "cylinder": math.hypot(x, y), "sphere": math.hypot(x, y, z)}.get(mate.locus)


def _fitting_offset(mate: Mate, miss: Miss, size: float, preferred: int) -> NewOffset | None:
    """On the end that has an offset already, or else on the preferred side."""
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
    """Without the solver's noise, which the user would see in the joint's properties."""
    least = HOLDS / 100
    x, y, z = (round(each, 9) if abs(each) > least * size else 0.0 for each in offset.position)
    return Transform((x, y, z), offset.rotation if offset.angle > least else IDENTITY.rotation)


def _loosenings(words: AssemblyWording, left_open: dict[Mate, Miss]) -> Iterator[AssemblyRepair]:
    if len(left_open) != 1:
        return
    ((mate, miss),) = left_open.items()
    if mate.joint.type is not JointType.Revolute or not can_edit(mate.joint):
        return
    looser = JointType.Ball if miss.angle else JointType.Cylindrical
    x, y, z = miss.actual.position
    is_freed = math.hypot(x, y, z if miss.angle else 0.0) <= SIGNIFICANT * miss.distance
    if looser in looser_types(mate) and (is_freed or not miss.distance):
        text = words.say(
            "Change {change}: the motion stays", change=new_types(words, {mate: looser})
        )
        yield AssemblyRepair(text, set_type=((mate.name, looser.value),), basis=words.assembly)
