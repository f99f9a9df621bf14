"""What an assembly's tabs have in common."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import FreeCADGui

from ....core.assembly import AssemblyDiagnosis, repaired_assembly, solved_poses
from ....core.assembly.model import Assembly, JointType, Transform
from ....core.assembly.report import (
    AssemblyFinding,
    AssemblyRepair,
    AssemblyReport,
    Segment,
    UnheldParts,
)
from ....core.diagnosis import elements_in
from ....editing import Announce, Outcome, apply_repair
from ... import colours
from ...language import angle, length, say, translate
from ...scene.assembly_marks import AssemblyMarks
from ...scene.marks import Coordinates, Mark, Pen
from ...scene.scene import DeferredDrawing, Scene
from ...scene.solids import SolidMark
from ...session.applying import apply_now
from ...session.session import Session
from ...session.worker import Progress
from ...widgets.entries import Action, Entry, Section
from ..card_page import CardPage

#: More findings than these would bury the assembly.
MOST_IN_BACKDROP = colours.MOST_LETTERED


def needs_whole_assembly() -> str:
    return say("This needs the whole assembly. “What’s wrong” names what is left out.")


class AssemblyPage(CardPage):
    """Lists one aspect of a diagnosis. It is filled only once the user turns to it."""

    #: They exist once there is a diagnosis.
    assembly_marks: AssemblyMarks
    report: AssemblyReport

    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__(session, scene)
        self.diagnosis: AssemblyDiagnosis | None = None
        session.part_changed.connect(self._forget_shapes)

    def content(self) -> Iterable[Entry | Section]:
        return ()

    def backdrop(self) -> Sequence[Mark]:
        return ()

    def enter(self) -> None:
        """Become the page that the panel and the 3D view show."""
        address, diagnosis = self.session.address, self.session.assembly_diagnosis
        if diagnosis is self.diagnosis:
            self.list.highlight(None)
            self.show_backdrop()
            return
        self.diagnosis = diagnosis
        if address and diagnosis:
            self.assembly_marks = AssemblyMarks(address, diagnosis.assembly)
            self.report = diagnosis.report
        self.refill()

    def listed(self) -> Iterable[Entry | Section]:
        return self.content() if self.diagnosis else ()

    def marked(self) -> Sequence[Mark]:
        return self.backdrop() if self.diagnosis else ()

    def offer(self, repair: AssemblyRepair, button: str = "") -> Action:
        return _offer(self.session, self.scene, self.assembly_marks, repair, button or say("Apply"))

    def card(
        self,
        title: str,
        finding: AssemblyFinding,
        index: int,
        repairs: Sequence[AssemblyRepair] = (),
        lines: Sequence[Segment] = (),
    ) -> Entry:
        """With the letter and colour of its place in the page."""
        colour = colours.of_set(index)
        return Entry(
            title,
            finding.text,
            (colours.letter(index), colour),
            drawing=partial(self._marks, finding, colour, lines),
            context=partial(self._context, finding),
            actions=[self.offer(each) for each in repairs],
        )

    def lettered(self, findings: Sequence[AssemblyFinding]) -> list[Mark]:
        """Each finding in its colour, with its letter."""
        drawn = []
        # The first lies on top.
        for index, finding in reversed(list(enumerate(findings[:MOST_IN_BACKDROP]))):
            colour, letter = colours.of_set(index), colours.letter(index)
            if not _is_about_parts(finding):
                drawn += self.assembly_marks.of_joints(finding.joints, colour)
                drawn.append(
                    self.assembly_marks.tags_on_joints({finding.joints[-1]: letter}, colour)
                )
            else:
                drawn.append(self.assembly_marks.of_parts(finding.parts, colour, Pen.SOLID))
                drawn.append(
                    self.assembly_marks.tags_on_parts(
                        dict.fromkeys(finding.parts[:1], letter), colour
                    )
                )
        # Coats first, or they would cover the rings.
        return sorted(drawn, key=lambda mark: not isinstance(mark, SolidMark))

    def _marks(self, finding: AssemblyFinding, colour: str, lines: Sequence[Segment]) -> list[Mark]:
        assembly_marks = self.assembly_marks
        pen = Pen.HALO if _is_about_parts(finding) else Pen.FAINT
        named = [
            name for name in elements_in(finding.text) if name in assembly_marks.assembly.part_named
        ]
        return [
            assembly_marks.of_parts(finding.parts, colour, pen),
            Mark(colour, Pen.HALO, lines),
            *assembly_marks.of_joints(finding.joints, colour),
            assembly_marks.joint_labels(finding.joints, colour),
            assembly_marks.part_labels(named),
        ]

    def _context(self, finding: AssemblyFinding) -> Sequence[Coordinates]:
        is_whole = _is_about_parts(finding)
        parts = finding.parts if is_whole else self.assembly_marks.smaller_parts(finding.joints)
        return self.assembly_marks.corners_of(parts)

    def _forget_shapes(self) -> None:
        if self.diagnosis:
            self.assembly_marks.forget_shapes()


def _is_about_parts(finding: AssemblyFinding) -> bool:
    return isinstance(finding, UnheldParts) or not finding.joints


def _offer(
    session: Session,
    scene: Scene,
    assembly_marks: AssemblyMarks,
    repair: AssemblyRepair,
    button: str,
) -> Action:
    poses = DeferredDrawing(session, scene, partial(_poses_after, assembly_marks.assembly, repair))

    def preview() -> list[Mark]:
        return [
            assembly_marks.of_ghosts(poses.get() or {}, colours.SKY),
            *_edit_marks(assembly_marks, repair),
        ]

    return Action(repair.text, button, partial(_mend, session, repair), preview)


def _mend(session: Session, repair: AssemblyRepair) -> None:
    def change(assembly_object: Any, announce: Announce) -> Outcome:
        return apply_repair(assembly_object, repair, announce=announce)

    if FreeCADGui.Control.activeDialog():
        # Its edits share one undo step, which ours would close.
        session.notified.emit(say("Close the open task first. Nothing was applied."))
    elif session.address and session.address.live:
        apply_now(session, session.address.live, change, [0.0])


def _poses_after(
    assembly: Assembly, repair: AssemblyRepair, _progress: Progress
) -> Mapping[str, Transform]:
    return solved_poses(repaired_assembly(assembly, repair))


def _edit_marks(assembly_marks: AssemblyMarks, repair: AssemblyRepair) -> list[Mark]:
    """What goes and what changes, each on its joint, and where a frame goes."""
    joints = assembly_marks.assembly.joint_named
    going = {name: say("✕ {joint}", joint=joints[name].label) for name in repair.suppress}
    becoming = {name: translate(kind) for name, kind in repair.set_type}
    for name, value in repair.set_value:
        becoming[name] = angle(value) if joints[name].type == JointType.Angle else length(value)
    paths = []
    for each in repair.set_offset:
        becoming[each.joint] = say("new offset")
        end = joints[each.joint].ends[each.side - 1]
        if frame := assembly_marks.frame_of(end):
            moved = frame.times(end.offset.inverse()).times(each.offset)
            paths.append([frame.position, moved.position])
    changing = {name: f"{joints[name].label} → {text}" for name, text in becoming.items()}
    return [
        *assembly_marks.of_joints(going, colours.PURPLE),
        assembly_marks.tags_on_joints(going, colours.PURPLE),
        *assembly_marks.of_joints(changing, colours.YELLOW),
        assembly_marks.tags_on_joints(changing, colours.YELLOW),
        Mark(colours.SKY, Pen.SOLID, paths, [to for _, to in paths]),
    ]
