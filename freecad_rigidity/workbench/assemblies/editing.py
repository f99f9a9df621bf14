"""Apply a repair to a live assembly. This needs FreeCAD, but not its GUI."""

import math
from dataclasses import dataclass, replace
from typing import Any

import FreeCAD

from ...core.assembly import unmet_joints
from ...core.assembly.model import Assembly, Transform
from ...core.assembly.report import AssemblyRepair, NewOffset
from ...reading import read_assemblies
from ..changing import Announce, one_undo_step
from ..outcome import SOLVER_FAILED, Outcome
from ..recomputing import recompute_dependents
from .comparing import shift_between, turn_between
from .refusals import value_property

#: Less is the solver's noise, in millimetres and in degrees.
_LEAST_MOVE = 1e-4


@dataclass(frozen=True)
class AssemblyOutcome(Outcome):
    """``moved`` is how far the origin of any part went."""

    #: The most that any part turned, in degrees.
    turned: float = 0.0
    #: Labels, as are the joints below.
    moved_parts: tuple[str, ...] = ()
    #: The joints that do not hold after FreeCAD's solve, whatever that has returned.
    unmet: tuple[str, ...] = ()


def change_assembly(
    assembly_object: Any,
    before: Assembly,
    repair: AssemblyRepair,
    announce: Announce,
    *,
    recompute: bool,
) -> AssemblyOutcome:
    """Edit the joints and solve, as one undo step. An exception leaves the document as it was."""
    document = assembly_object.Document
    stale = {item.Name for item in document.Objects if "Touched" in item.State}
    effects = None
    with one_undo_step(assembly_object, repair.text):
        announce(assembly_object)
        if repair.set_offset or repair.set_value:
            _remember_poses(document, before, repair)
        _edit(document, repair)
        code = SOLVER_FAILED if assembly_object.solve() else 0
        if recompute and not document.RecomputesFrozen:
            effects = tuple(recompute_dependents(assembly_object, stale, announce, is_same=False))
        announce(None)
    (after,) = read_assemblies(assembly_object)
    return replace(_compare(before, after), solver_code=code, effects=effects)


def _remember_poses(document: Any, assembly: Assembly, repair: AssemblyRepair) -> None:
    """FreeCAD also solves when Undo restores an offset or a value, which would move the parts.

    Undo restores objects in the order of their first change. So the joints go first into the
    undo step, and then every part.
    """
    for joint in map(document.getObject, repair.joints):
        joint.Detach1 = joint.Detach1
    for part in (document.getObject(each.name) for each in assembly.parts if not each.grounded):
        was_touched = "Touched" in part.State
        part.Placement = part.Placement
        if not was_touched:
            part.purgeTouched()


def _edit(document: Any, repair: AssemblyRepair) -> None:
    """Values and offsets come last, as FreeCAD solves as soon as one of them is set."""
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


def _set_value(joint: Any, value: float) -> None:
    name = value_property(joint)
    setattr(joint, name, value)
    # FreeCAD 1.1 turns a negative distance into 0 without a word.
    if not math.isclose(float(getattr(joint, name)), value, abs_tol=_LEAST_MOVE):
        raise ValueError(f"{name} of {joint.Label} cannot be {value:g}")


def _set_offset(joint: Any, new: NewOffset) -> None:
    offset, frame = f"Offset{new.side}", f"Placement{new.side}"
    wanted = _placement(new.offset)
    # FreeCAD leaves a detached frame where it is.
    if getattr(joint, f"Detach{new.side}"):
        setattr(joint, frame, getattr(joint, frame) * getattr(joint, offset).inverse() * wanted)
    setattr(joint, offset, wanted)


def _placement(transform: Transform) -> Any:
    position = FreeCAD.Vector(*transform.position)
    return FreeCAD.Placement(position, FreeCAD.Rotation(*transform.rotation))


def _compare(before: Assembly, after: Assembly) -> AssemblyOutcome:
    moves = {
        part.name: (
            shift_between(old.placement, part.placement),
            turn_between(old.placement, part.placement),
        )
        for part in after.parts
        if (old := before.part_named.get(part.name))
    }
    moves = {name: move for name, move in moves.items() if max(move) > _LEAST_MOVE}
    return AssemblyOutcome(
        solver_code=0,
        moved=max((shift for shift, _ in moves.values()), default=0.0),
        turned=max((turn for _, turn in moves.values()), default=0.0),
        moved_parts=tuple(after.part_named[name].label for name in moves),
        unmet=tuple(after.joint_named[name].label for name in unmet_joints(after)),
    )
