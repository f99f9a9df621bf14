"""What an assembly's tabs have in common."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from ....core.assembly import AssemblyDiagnosis, repaired_assembly, solved_poses
from ....core.assembly.model import Assembly, JointType, Transform
from ....core.assembly.report import (
    AssemblyFinding,
    AssemblyRepair,
    AssemblyReport,
    UnheldParts,
)
from ....core.diagnosis import elements_in
from ....editing import ApplyRepair
from ....findings import Finding, list_findings
from ... import colours
from ...language import angle, length, say, translate
from ...scene.assembly_marks import AssemblyMarks
from ...scene.marks import Coordinates, Mark, Pen
from ...scene.scene import DeferredDrawing, Scene
from ...scene.solids import SolidMark
from ...session.changes import Change
from ...session.session import Session
from ...session.worker import Progress
from ...widgets.entries import Action, Entry, Section
from ..offers import change_action
from ..page import CardPage


def incomplete_assembly_text() -> str:
    """The text that stands in for a page's cards while the assembly is incomplete."""
    return say("This needs the whole assembly. “What’s wrong” names what is left out.")


class AssemblyPage(CardPage):
    """A tab that lists one aspect of an assembly. It is filled only once the user turns to it."""

    #: They exist once there is a diagnosis.
    assembly_marks: AssemblyMarks
    report: AssemblyReport
    findings: list[Finding]

    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__(session, scene)
        self.diagnosis: AssemblyDiagnosis | None = None
        session.part_changed.connect(self._forget_shapes)

    def content(self) -> Iterable[Entry | Section]:
        return ()

    def default_marks(self) -> Sequence[Mark]:
        return ()

    def enter(self) -> None:
        """Become the page that the panel and the 3D view show."""
        address, diagnosis = self.session.address, self.session.assembly_diagnosis
        if diagnosis is self.diagnosis:
            self.list.highlight(None)
            self.show_default_marks()
            return
        self.diagnosis = diagnosis
        if address and diagnosis:
            self.assembly_marks = AssemblyMarks(address, diagnosis.assembly)
            self.report = diagnosis.report
            self.findings = list_findings(diagnosis.report, translate)
        self.refill()

    def current_content(self) -> Iterable[Entry | Section]:
        return self.content() if self.diagnosis else ()

    def current_marks(self) -> Sequence[Mark]:
        return self.default_marks() if self.diagnosis else ()

    def offer(self, repair: AssemblyRepair, button: str = "") -> Action:
        """A repair as a button. Its preview shows the edits, and where the parts would go."""
        marks = self.assembly_marks
        solve = partial(_poses_after, marks.assembly, repair)
        poses = DeferredDrawing(self.session, self.scene, solve)

        def drawing() -> list[Mark]:
            rehearsal = self.session.rehearsals.result(change)
            outcome = rehearsal.outcome if rehearsal else None
            places = dict(outcome.placements) if outcome else poses.get() or {}
            return [marks.of_ghosts(places, colours.SKY), *_edit_marks(marks, repair)]

        address = self.session.address
        assert address
        edits, planned = [ApplyRepair(address.name, repair)], {address: marks.assembly}
        change = Change(repair.text, edits, planned, drawing)
        return change_action(self.session, change, repair.text, button or say("Apply"))

    def card(self, index: int, finding: Finding) -> Entry:
        """The card of any finding. Its ``index`` in the page gives its letter and colour."""
        colour = colours.of_set(index)
        return Entry(
            finding.title,
            finding.text,
            (colours.letter(index), colour),
            drawing=partial(self._marks, finding.item, colour),
            context=partial(self._context, finding.item),
            actions=[self.offer(each) for each in finding.repairs],
        )

    def lettered_marks(self, findings: Sequence[Finding]) -> list[Mark]:
        """The marks of several findings, each in its colour and with its letter."""
        marks, drawn = self.assembly_marks, []
        # The first lies on top.
        for index, finding in reversed(list(enumerate(findings[: colours.MOST_LETTERED]))):
            item, colour, letter = finding.item, colours.of_set(index), colours.letter(index)
            if not _is_about_parts(item):
                drawn += marks.of_joints(item.joints, colour)
                drawn.append(marks.tags_on_joints({item.joints[-1]: letter}, colour))
            else:
                drawn.append(marks.of_parts(item.parts, colour, Pen.SOLID))
                drawn.append(marks.tags_on_parts(dict.fromkeys(item.parts[:1], letter), colour))
        # Tinted solids first, or they would cover the rings.
        return sorted(drawn, key=lambda mark: not isinstance(mark, SolidMark))

    def _marks(self, finding: AssemblyFinding, colour: str) -> list[Mark]:
        """A chosen finding's parts, guide lines and joints, and the labels of what it names."""
        marks = self.assembly_marks
        pen = Pen.HALO if _is_about_parts(finding) else Pen.FAINT
        named = [name for name in elements_in(finding.text) if name in marks.assembly.part_named]
        return [
            marks.of_parts(finding.parts, colour, pen),
            Mark(colour, Pen.HALO, getattr(finding, "lines", ())),
            *marks.of_joints(finding.joints, colour),
            marks.joint_labels(finding.joints, colour),
            marks.part_labels(named),
        ]

    def _context(self, finding: AssemblyFinding) -> Sequence[Coordinates]:
        """The corners of the parts that a zoom to a finding should show."""
        is_whole = _is_about_parts(finding)
        parts = finding.parts if is_whole else self.assembly_marks.smaller_parts(finding.joints)
        return self.assembly_marks.corners_of(parts)

    def _forget_shapes(self) -> None:
        if self.diagnosis:
            self.assembly_marks.forget_shapes()


def _is_about_parts(finding: AssemblyFinding) -> bool:
    """Whether a finding is marked on its parts, and not on its joints."""
    return isinstance(finding, UnheldParts) or not finding.joints


def _poses_after(
    assembly: Assembly, repair: AssemblyRepair, _progress: Progress
) -> Mapping[str, Transform]:
    """Where each part would be after a repair and a solve."""
    return solved_poses(repaired_assembly(assembly, repair))


def _edit_marks(assembly_marks: AssemblyMarks, repair: AssemblyRepair) -> list[Mark]:
    """Mark each joint that a repair suppresses or changes, and where a frame goes."""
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
