"""Check and make the edits of a live assembly. Transactions and solving are the caller's."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import FreeCAD

from ..core.assembly import repaired_assembly
from ..core.assembly.model import Assembly, AssemblyJoint, Transform
from ..core.assembly.report import AssemblyRepair, NewOffset
from ..core.diagnosis import RepairError
from ..reading import is_assembly, read_assemblies
from .comparing import is_same_assembly
from .sketches import PlannedEdit

_SUB_ASSEMBLY = "Assembly::AssemblyLink"
#: A joint has taken a value if it holds it to within this, in millimetres or degrees.
_SAME_VALUE = 1e-4


def plan_joints(assembly_object: Any, repair: AssemblyRepair) -> PlannedEdit:
    """The edit that applies a repair. Raises RepairError if that does not fit the assembly."""
    before = check_repair(assembly_object, repair)
    make = partial(edit_joints, assembly_object.Document, before, repair)
    return PlannedEdit(assembly_object, make)


def check_repair(assembly_object: Any, repair: AssemblyRepair) -> Assembly:
    """Read the assembly and return it, or raise RepairError if the repair does not fit it."""
    if not is_assembly(assembly_object):
        raise TypeError(f"this repair is for an assembly, not for a {assembly_object.TypeId}")
    (assembly,) = read_assemblies(assembly_object)
    if repair.basis and not is_same_assembly(repair.basis, assembly):
        raise RepairError("the assembly has changed since it was diagnosed")
    # This refuses joints that are not there.
    repaired_assembly(assembly, repair)
    for name in repair.joints:
        live = assembly_object.Document.getObject(name)
        _refuse_if_overwritten(live, assembly.joint_named[name], repair)
    if link := next(_broken_links(assembly_object, assembly), None):
        raise RepairError(
            f"FreeCAD cannot solve while the file that {link.Label} links to is missing"
        )
    lost = [joint for joint in assembly.joints if _has_lost_element(joint)]
    if lost and not any(joint.name in repair.suppress for joint in lost):
        raise RepairError(f"{lost[0].label} has lost its face or edge, and must be mended first")
    return assembly


def edit_joints(document: Any, before: Assembly, repair: AssemblyRepair) -> None:
    """Suppress joints, and set their types, values and offsets, as a repair says.

    Values and offsets come last, as FreeCAD solves as soon as one of them is set.
    """
    if repair.set_offset or repair.set_value:
        _record_placements(document, before, repair)
    for joint in map(document.getObject, repair.suppress):
        # A file that both 1.0 and 1.1 have saved may have both.
        if hasattr(joint, "Suppressed"):
            joint.Suppressed = True
        if hasattr(joint, "Activated"):
            joint.Activated = False
    for name, kind in repair.set_type:
        joint = document.getObject(name)
        # As the joint's dialog does it, so that a label such as "Revolute003" follows.
        joint.Proxy.setJointType(joint, kind)
    for name, value in repair.set_value:
        _set_value(document.getObject(name), value)
    for each in repair.set_offset:
        _set_offset(document.getObject(each.joint), each)


def _value_property(joint: Any) -> str:
    """The name of the property with a joint's value. FreeCAD 1.0 keeps an angle in Distance."""
    return "Angle" if joint.JointType == "Angle" and hasattr(joint, "Angle") else "Distance"


def _refuse_if_overwritten(live: Any, joint: AssemblyJoint, repair: AssemblyRepair) -> None:
    """Raise RepairError if FreeCAD's next recompute would take back the edit of this joint."""
    if joint.copied_in:
        raise RepairError(f"{joint.label} belongs to a sub-assembly, and can be mended only there")
    edited = {f"Offset{each.side}" for each in repair.set_offset if each.joint == joint.name}
    if joint.name in repair.suppress:
        edited |= {"Suppressed", "Activated"}
    if joint.name in dict(repair.set_type):
        edited.add("JointType")
    if joint.name in dict(repair.set_value):
        edited.add(_value_property(live))
    if driven := sorted(edited.intersection(joint.driven)):
        raise RepairError(f"an expression sets {driven[0]} of {joint.label}")


def _has_lost_element(joint: AssemblyJoint) -> bool:
    """Whether an active joint has lost the face or edge that one of its ends is attached to.

    A solve would replace its last known frame, and scatter the parts.
    """
    has_lost = any(end.lost == "element" and not end.detached for end in joint.ends)
    return has_lost and not joint.suppressed and all(end.part for end in joint.ends)


def _broken_links(assembly_object: Any, assembly: Assembly) -> Iterator[Any]:
    """The joined parts and flexible sub-assemblies whose linked file is missing.

    Without their shapes, a solve would put the joints' frames anywhere.

    FreeCAD 1.1 even crashes on a flexible sub-assembly that it cannot find.
    """
    joined = {end.part for joint in assembly.joints if not joint.suppressed for end in joint.ends}
    for item in assembly_object.OutListRecursive:
        is_joined = item.Document is assembly_object.Document and item.Name in joined
        is_flexible = item.TypeId == _SUB_ASSEMBLY and not item.Rigid
        if (is_joined or is_flexible) and getattr(item, "LinkedObject", True) is None:
            yield item


def _record_placements(document: Any, assembly: Assembly, repair: AssemblyRepair) -> None:
    """Put the repair's joints and then every part into the open undo step, without changing them.

    FreeCAD solves when Undo restores an offset or a value, which moves the parts. Undo restores
    objects in the order of their first change, so this puts the parts back afterwards.
    """
    for joint in map(document.getObject, repair.joints):
        joint.Detach1 = joint.Detach1
    for part in (document.getObject(each.name) for each in assembly.parts if not each.grounded):
        was_touched = "Touched" in part.State
        part.Placement = part.Placement
        if not was_touched:
            part.purgeTouched()


def _set_value(joint: Any, value: float) -> None:
    """Set a joint's distance or angle. Raises ValueError if FreeCAD stores another."""
    name = _value_property(joint)
    setattr(joint, name, value)
    # FreeCAD 1.1 turns a negative distance into 0 without a word.
    if not math.isclose(float(getattr(joint, name)), value, abs_tol=_SAME_VALUE):
        raise ValueError(f"{name} of {joint.Label} cannot be {value:g}")


def _set_offset(joint: Any, new: NewOffset) -> None:
    """Set the offset of one end of a joint, so that its frame moves accordingly."""
    offset, frame = f"Offset{new.side}", f"Placement{new.side}"
    wanted = _placement(new.offset)
    # FreeCAD leaves a detached frame where it is.
    if getattr(joint, f"Detach{new.side}"):
        setattr(joint, frame, getattr(joint, frame) * getattr(joint, offset).inverse() * wanted)
    setattr(joint, offset, wanted)


def _placement(transform: Transform) -> Any:
    position = FreeCAD.Vector(*transform.position)
    return FreeCAD.Placement(position, FreeCAD.Rotation(*transform.rotation))
