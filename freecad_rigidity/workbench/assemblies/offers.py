"""A repair of an assembly as a button, with its preview."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import FreeCADGui

from ...core.assembly import repaired_assembly, solved_poses
from ...core.assembly.model import Assembly, JointType, Transform
from ...core.assembly.report import AssemblyRepair
from .. import colours
from ..applying import apply_repair
from ..changing import Announce
from ..entries import Action
from ..language import angle, length, say, translate
from ..late_drawing import LateDrawing
from ..marks import Mark, Pen
from ..outcome import Outcome
from ..performing import run_change
from ..session import Session
from ..stage import Stage
from ..worker import Progress
from .scenery import Scenery


def offer(
    session: Session, stage: Stage, scenery: Scenery, repair: AssemblyRepair, button: str
) -> Action:
    poses = LateDrawing(session, stage, partial(_poses_after, scenery.assembly, repair))

    def preview() -> list[Mark]:
        return [scenery.of_ghosts(poses.get() or {}, colours.SKY), *_edit_marks(scenery, repair)]

    return Action(repair.text, button, partial(_mend, session, repair), preview)


def _mend(session: Session, repair: AssemblyRepair) -> None:
    def change(assembly_object: Any, announce: Announce) -> Outcome:
        return apply_repair(assembly_object, repair, announce=announce)

    if FreeCADGui.Control.activeDialog():
        # Its edits share one undo step, which ours would close.
        session.noticed.emit(say("Close the open task first. Nothing was applied."))
    elif session.address and session.address.live:
        run_change(session, session.address.live, change, [0.0])


def _poses_after(
    assembly: Assembly, repair: AssemblyRepair, _progress: Progress
) -> Mapping[str, Transform]:
    return solved_poses(repaired_assembly(assembly, repair))


def _edit_marks(scenery: Scenery, repair: AssemblyRepair) -> list[Mark]:
    """What goes and what changes, each on its joint, and where a frame goes."""
    joints = scenery.assembly.joint_named
    going = {name: say("✕ {joint}", joint=joints[name].label) for name in repair.suppress}
    becoming = {name: translate(kind) for name, kind in repair.set_type}
    for name, value in repair.set_value:
        becoming[name] = angle(value) if joints[name].type == JointType.Angle else length(value)
    paths = []
    for each in repair.set_offset:
        becoming[each.joint] = say("new offset")
        end = joints[each.joint].ends[each.side - 1]
        if frame := scenery.frame_of(end):
            moved = frame.times(end.offset.inverse()).times(each.offset)
            paths.append([frame.position, moved.position])
    changing = {name: f"{joints[name].label} → {text}" for name, text in becoming.items()}
    return [
        *scenery.of_joints(going, colours.PURPLE),
        scenery.tags_on_joints(going, colours.PURPLE),
        *scenery.of_joints(changing, colours.YELLOW),
        scenery.tags_on_joints(changing, colours.YELLOW),
        Mark(colours.SKY, Pen.SOLID, paths, [to for _, to in paths]),
    ]
