"""Make an ``Assembly`` from its objects. It tests for properties, and never for versions."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from ...core.assembly.model import Assembly, AssemblyJoint, Component, Connector, JointType
from ...core.sketch.sentences import capitalised
from ..errors import Unreadable, printable, quoted
from .boxes import Boxes
from .connectors import read_connector
from .item import Item, MissingFile
from .members import Members

_MOST_NAMED = 4


def read_assembly(assembly: Item, boxes: bool, *, is_open: bool = False) -> Assembly:
    try:
        return _assembly(Members(assembly), Boxes() if boxes else None, is_open)
    except Unreadable as cause:
        problem = f"The assembly cannot be read: {cause}."
    except MemoryError:
        problem = "There is not enough memory to read the assembly."
    return Assembly(assembly.name, assembly.label, problems=(problem,))


def _assembly(members: Members, boxes: Boxes | None, is_open: bool) -> Assembly:
    joints = []
    grounded = set()
    lost_groundings = []
    for item, copied_in in members.joints.items():
        if not item.has("ObjectToGround"):
            joints.append(replace(_joint(item, members), copied_in=copied_in))
        elif not (targets := item.listed("ObjectToGround")):
            lost_groundings.append((item.name, item.label))
        elif copied_in is None:
            grounded.update(targets)
    joined = {end.part for joint in joints for end in joint.ends}
    unjoined = (item for item in members.movable if item.name not in joined)
    if is_open and (cause := _first_missing_file(unjoined)):
        joints = [_cleared(joint, cause) for joint in joints]
    parts = {}
    for item, member in members.movable.items():
        if item.name in joined or item in grounded or members.stands_alone(item):
            is_datum = item.is_datum and not item.has_map_mode()
            parts[item] = Component(
                item.name,
                item.label,
                member.placement,
                grounded=is_datum or item in grounded,
                box=boxes.of(item) if boxes else None,
                is_datum=is_datum,
                within=member.within,
            )
    idle = [
        f"Grounding {printable(item.label)} holds nothing, as FreeCAD moves each part in it."
        for item in members.flexible
        if item in grounded
    ]
    return Assembly(
        members.assembly.name,
        members.assembly.label,
        tuple(parts.values()),
        tuple(joints),
        notes=(*_notes([*members.flexible, *parts], joints), *idle),
        lost_groundings=tuple(lost_groundings),
    )


def _first_missing_file(items: Iterable[Item]) -> str | None:
    for item in items:
        try:
            item.original()
        except Unreadable as cause:
            if isinstance(cause, MissingFile):
                return str(cause)
    return None


def _cleared(joint: AssemblyJoint, cause: str) -> AssemblyJoint:
    """On opening, FreeCAD 1.1 clears the references to a part whose file is missing.

    The saved joint may be sound, so it must not be called broken.
    """
    if not any(end.lost == "part" for end in joint.ends):
        return joint
    first, second = (replace(end, lost=None) for end in joint.ends)
    return replace(joint, first=first, second=second, unknown=cause)


def _joint(item: Item, members: Members) -> AssemblyJoint:
    nowhere = Connector(None)
    joint = AssemblyJoint(item.name, item.label, JointType.Unknown, nowhere, nowhere)
    try:
        suppressed = item.flag("Suppressed") or not item.flag("Activated", True)
        joint = replace(joint, suppressed=suppressed)
        if not item.has("JointType"):
            raise Unreadable("this add-on does not know such a joint")
        if not item.has("Reference1"):
            raise Unreadable("it has the format of a build before FreeCAD 1.0; save it in 1.0")
        name = item.choice("JointType")
        kind = JointType.__members__.get(name, JointType.Unknown)
        first, first_unknown = read_connector(item, 1, members, kind is JointType.Distance)
        second, second_unknown = read_connector(item, 2, members, kind is JointType.Distance)
        joint = replace(joint, type=kind, first=first, second=second)
        if kind is JointType.Unknown:
            raise Unreadable(f"its type {quoted(name)} is newer than this add-on")
        return replace(_with_values(joint, item), unknown=first_unknown or second_unknown)
    except Unreadable as cause:
        return replace(joint, unknown=str(cause))


def _with_values(joint: AssemblyJoint, item: Item) -> AssemblyJoint:
    driven = (re.split(r"\W", path.lstrip("."))[0] for path in item.expression_paths())
    joint = replace(
        joint,
        length_limits=(_limit(item, "LengthMin"), _limit(item, "LengthMax")),
        angle_limits=(_limit(item, "AngleMin"), _limit(item, "AngleMax")),
        driven=tuple(sorted(set(driven))),
    )
    if joint.type is JointType.Angle:
        return replace(joint, angle=item.number("Angle" if item.has("Angle") else "Distance"))
    return replace(joint, distance=item.number("Distance"), distance2=item.number("Distance2"))


def _limit(item: Item, key: str) -> float | None:
    return item.number(key) if item.flag(f"Enable{key}") else None


def _notes(parts: Iterable[Item], joints: Iterable[AssemblyJoint]) -> list[str]:
    """One note for each cause, with the parts and joints that it affects."""
    unlinked = defaultdict(list)
    for part in parts:
        try:
            if part.has("LinkedObject") and not part.has("Shape"):
                part.linked().original()
        except Unreadable as cause:
            unlinked[str(cause)].append(part.label)
    unknown = defaultdict(list)
    for joint in joints:
        # What a joint has lost is a finding, and needs no note.
        if joint.unknown and not joint.suppressed and not any(end.lost for end in joint.ends):
            unknown[joint.unknown].append(joint.label)
    notes = []
    for reason, labels in unlinked.items():
        note = f"{capitalised(reason)}, which affects {_listing(labels)}."
        if reason in unknown:
            note += f" So {_listing(unknown.pop(reason))} cannot be checked."
        notes.append(note)
    return notes + [f"{_listing(each)} cannot be checked: {why}." for why, each in unknown.items()]


def _listing(labels: list[str]) -> str:
    shown = [printable(label) for label in labels]
    if len(shown) > _MOST_NAMED:
        shown[_MOST_NAMED - 1 :] = [f"{len(shown) - _MOST_NAMED + 1} more"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))
