"""What a repair may edit, and the assembly that it leaves."""

from dataclasses import replace

from ..diagnosis import RepairError
from .model import Assembly, AssemblyJoint, JointType
from .report import AssemblyRepair


def can_edit(joint: AssemblyJoint, *properties: str) -> bool:
    """FreeCAD would overwrite an edit to a sub-assembly's copy, or to what an expression sets."""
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
