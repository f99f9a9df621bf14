"""Joints that do not hold or have lost something, parts that nothing holds, and remarks."""

import math
from collections.abc import Iterator, Sequence

from ..sketch.sentences import strung
from .analysis import AssemblyAnalysis
from .linkage import Block
from .mates import JOINT_TOLERANCE, Mate, Miss, beyond_limits, has_no_gradient, names_of
from .model import AssemblyJoint, Connector
from .repairs import can_edit, has_lost_its_sign, repair_in_place, suppression
from .report import BrokenJoint, JointDependency, UnheldParts, UnmetJoint
from .wording import Wording


def unmet_findings(
    words: Wording, analysis: AssemblyAnalysis, dependencies: Sequence[JointDependency]
) -> Iterator[UnmetJoint]:
    """A finding for each joint that does not hold where the parts are, in the document's order."""
    conflicts = [each for each in dependencies if each.kind == "conflicting"]
    misses = [
        (m, miss, block) for block in analysis.linkage.blocks for m, miss in block.misses.items()
    ]
    blamed = {name for each in conflicts for name in each.joints}
    unsigned = {
        m: miss for m, miss, _ in misses if m.name not in blamed and has_lost_its_sign(m, miss)
    }
    keeping = repair_in_place(words, unsigned)
    for mate, miss, block in sorted(misses, key=lambda each: each[0].number):
        own = [each for each in conflicts if mate.name in each.joints]
        closes, effect = _effect_of_solving(words, analysis, block, mate, bool(own))
        repairs = [repair for each in own for repair in each.repairs]
        if mate in unsigned:
            cause = words.say(
                "But FreeCAD 1.1 sets an older file's negative distance to 0, "
                "so the parts may be right."
            )
            effect = strung(filter(None, [effect, cause]))
            repairs += filter(None, [keeping])
        yield UnmetJoint(
            mate.name,
            strung(filter(None, [_how_far(words, mate, miss), effect])),
            mate.parts,
            miss.distance,
            math.degrees(miss.angle),
            closes,
            mate.frames[0].position,
            mate.frames[1].position,
            tuple(dict.fromkeys(repairs)),
        )


def _how_far(words: Wording, mate: Mate, miss: Miss) -> str:
    """Say by how much a joint is off."""
    return words.say(
        "{joint}, between {parts}, is off by {amount}.",
        joint=words.joint(mate.name),
        parts=words.parts(mate.parts),
        amount=words.amount(miss),
    )


def _effect_of_solving(
    words: Wording, analysis: AssemblyAnalysis, block: Block, mate: Mate, is_in_conflict: bool
) -> tuple[bool | None, str]:
    """Whether solving would close a joint, None if that is unknown, and the sentence for it."""
    if is_in_conflict:
        return False, words.say("It is part of a conflict, which solving cannot mend.")
    if not analysis.is_complete:
        return None, ""
    if block.root in analysis.ungrounded:
        return False, words.say("FreeCAD does not solve it until one of its parts is held.")
    if has_no_gradient(mate, block.misses[mate]):
        return False, words.say(
            "At just this angle FreeCAD's solver cannot tell which way to turn. "
            "Turn one of the parts a little, and solving will close it."
        )
    return True, words.say("Solving the assembly would close it.")


def broken_findings(words: Wording, analysis: AssemblyAnalysis) -> Iterator[BrokenJoint]:
    """A finding for each joint that has lost a part, or a face, edge or vertex."""
    assembly = analysis.assembly
    for name, label in assembly.lost_groundings:
        text = words.say("{joint} has lost the part that it grounded.", joint=label)
        yield BrokenJoint(name, text, "part")
    for joint in (each for each in assembly.joints if not each.suppressed):
        kept = [end for end in joint.ends if end.part in assembly.part_named]
        parts = tuple(dict.fromkeys(str(end.part) for end in kept))
        at = None
        if kept and not joint.unknown:
            at = assembly.part_named[parts[0]].placement.moved(kept[0].frame.position)
            at = at if math.isfinite(sum(at)) else None
        if analysis.omitted.get(joint.name) == "lost":
            text = _with_advice_for_copy(words, joint, _lost_part(words, joint, parts))
            # It has no equations, so suppressing it changes nothing else.
            repairs = (suppression(words, joint.name),) if can_edit(joint) else ()
            yield BrokenJoint(joint.name, text, "part", parts, at, repairs)
        elif lost := [end for end in kept if end.lost]:
            text = _with_advice_for_copy(words, joint, _lost_element(words, joint, lost))
            yield BrokenJoint(joint.name, text, "element", parts, at)


def _with_advice_for_copy(words: Wording, joint: AssemblyJoint, text: str) -> str:
    """A text that also says where to mend a joint, if it is a sub-assembly's copy."""
    if not joint.copied_in:
        return text
    advice = words.say("It is a copy: mend it in the original of {home}.", home=joint.copied_in)
    return strung([text, advice])


def _lost_part(words: Wording, joint: AssemblyJoint, kept: tuple[str, ...]) -> str:
    """Say that a joint has lost a part. ``kept`` are those that it still has."""
    name = words.joint(joint.name)
    if len(kept) != 1:
        return words.say("{joint} has lost its parts, so it holds nothing.", joint=name)
    return words.say(
        "{joint} has lost the part that it joined to {part}, so it holds nothing.",
        joint=name,
        part=words.part(kept[0]),
    )


def _lost_element(words: Wording, joint: AssemblyJoint, lost: list[Connector]) -> str:
    """Say that a joint has lost the face, edge or vertex of some of its ends."""
    elements = {end.element.rpartition(".")[2].strip("?0123456789") for end in lost}
    known = {"Face": words.say("face"), "Edge": words.say("edge"), "Vertex": words.say("vertex")}
    what = known.get(elements.pop()) if len(elements) == 1 else None
    return words.say(
        "{joint} has lost its {element} on {parts}. Edit the joint and pick it again, "
        "or the next solve may move the parts.",
        joint=words.joint(joint.name),
        element=what or words.say("reference"),
        parts=words.parts(str(end.part) for end in lost),
    )


def unheld_findings(words: Wording, analysis: AssemblyAnalysis) -> Iterator[UnheldParts]:
    """One finding for all parts that have no joint, and one for each set that hangs together."""
    linkage, assembly = analysis.linkage, analysis.assembly
    lone = {island[0] for island in linkage.islands if len(island) == 1}
    for members in [lone, *(set(island) for island in linkage.islands if len(island) > 1)]:
        parts = [part for part in assembly.parts if part.name in members]
        if not parts:
            continue
        names = tuple(part.name for part in parts)
        mates = [mate for mate in linkage.mates if mate.parts[0] in members]
        if mates:
            text = words.say(
                "{parts} are joined to each other, but to nothing that is grounded.",
                parts=words.parts(names),
            )
        else:
            text = words.say("Nothing holds {parts}.", parts=words.parts(names))
        yield UnheldParts(text, names, names_of(mates), analysis.place_of(names))


def remarks(words: Wording, analysis: AssemblyAnalysis) -> Iterator[str]:
    """The report's notes: that nothing is grounded, and joints that are ignored or past a limit."""
    parts = analysis.assembly.parts
    if parts and not any(part.grounded for part in parts):
        yield words.say("No part is grounded, so FreeCAD solves nothing.")
    for name, omission in analysis.omitted.items():
        joint = words.joint(name)
        if omission == "one part":
            yield words.say("{joint} joins a part to itself, so it does nothing.", joint=joint)
        elif omission == "no slider":
            yield words.say(
                "FreeCAD ignores {joint}: one of its parts needs a Slider along the same axis.",
                joint=joint,
            )
        elif omission == "unconnected" and analysis.is_complete:
            yield words.say(
                "FreeCAD ignores {joint} until other joints hold both of its parts.", joint=joint
            )
        elif omission == "meaningless":
            yield words.say(
                "{joint} is left out: its elements, axes or values give it no usable equation.",
                joint=joint,
            )
    for block in analysis.linkage.blocks:
        for mate in (each for each in block.mates if each not in block.misses):
            length, angle = beyond_limits(mate, mate.frames)
            if length > block.tolerance or angle > JOINT_TOLERANCE:
                yield words.say(
                    "{joint} is {amount} past its limit.",
                    joint=words.joint(mate.name),
                    amount=words.angle(angle) if angle > JOINT_TOLERANCE else words.length(length),
                )
