"""Whether a repair may be applied to a live assembly. This needs FreeCAD, but not its GUI."""

from collections.abc import Iterator
from typing import Any

from ...core.assembly import repaired_assembly
from ...core.assembly.model import Assembly, AssemblyJoint
from ...core.assembly.report import AssemblyRepair
from ...core.diagnosis import RepairError
from ...reading import read_assemblies
from .comparing import is_same_assembly

_SUB_ASSEMBLY = "Assembly::AssemblyLink"


def checked_against(assembly_object: Any, repair: AssemblyRepair) -> Assembly:
    """The assembly as it is now, or a RepairError if the repair does not fit it."""
    (now,) = read_assemblies(assembly_object)
    if repair.basis and not is_same_assembly(repair.basis, now):
        raise RepairError("the assembly has changed since it was diagnosed")
    # This refuses joints that are not there.
    repaired_assembly(now, repair)
    for name in repair.joints:
        live = assembly_object.Document.getObject(name)
        _refuse_if_overwritten(live, now.joint_named[name], repair)
    if dead := next(_dead_links(assembly_object, now), None):
        raise RepairError(
            f"FreeCAD cannot solve while the file that {dead.Label} links to is missing"
        )
    adrift = [joint for joint in now.joints if _is_adrift(joint)]
    if adrift and not any(joint.name in repair.suppress for joint in adrift):
        raise RepairError(f"{adrift[0].label} has lost its face or edge, and must be mended first")
    return now


def value_property(joint: Any) -> str:
    """FreeCAD 1.0 keeps an angle in Distance."""
    return "Angle" if joint.JointType == "Angle" and hasattr(joint, "Angle") else "Distance"


def _refuse_if_overwritten(live: Any, joint: AssemblyJoint, repair: AssemblyRepair) -> None:
    """FreeCAD would take such an edit back at its next recompute."""
    if joint.copied_in:
        raise RepairError(f"{joint.label} belongs to a sub-assembly, and can be mended only there")
    edited = {f"Offset{each.side}" for each in repair.set_offset if each.joint == joint.name}
    if joint.name in repair.suppress:
        edited |= {"Suppressed", "Activated"}
    if joint.name in dict(repair.set_type):
        edited.add("JointType")
    if joint.name in dict(repair.set_value):
        edited.add(value_property(live))
    if driven := sorted(edited.intersection(joint.driven)):
        raise RepairError(f"an expression sets {driven[0]} of {joint.label}")


def _is_adrift(joint: AssemblyJoint) -> bool:
    """A solve would replace its last known frame, and scatter the parts."""
    has_lost = any(end.lost == "element" and not end.detached for end in joint.ends)
    return has_lost and not joint.suppressed and all(end.part for end in joint.ends)


def _dead_links(assembly_object: Any, assembly: Assembly) -> Iterator[Any]:
    """Without their shapes, a solve would put the joints' frames anywhere.

    FreeCAD 1.1 even crashes on a flexible sub-assembly that it cannot find.
    """
    joined = {end.part for joint in assembly.joints if not joint.suppressed for end in joint.ends}
    for item in assembly_object.OutListRecursive:
        is_joined = item.Document is assembly_object.Document and item.Name in joined
        is_flexible = item.TypeId == _SUB_ASSEMBLY and not item.Rigid
        if (is_joined or is_flexible) and getattr(item, "LinkedObject", True) is None:
            yield item
