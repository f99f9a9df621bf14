"""What an assembly's tabs have in common."""

from collections.abc import Iterable, Sequence
from functools import partial

from ...core.assembly import AssemblyDiagnosis
from ...core.assembly.report import (
    AssemblyFinding,
    AssemblyRepair,
    AssemblyReport,
    Segment,
    UnheldParts,
)
from ...core.diagnosis import elements_in
from .. import colours
from ..entries import Action, Entry, Section
from ..language import say
from ..marks import Mark, Pen, Spot
from ..pages.card_page import CardPage
from ..session import Session
from ..stage import Stage
from .offers import offer
from .scenery import Scenery
from .solids import SolidMark

#: More findings than these would bury the assembly.
MOST_IN_BACKDROP = colours.MOST_LETTERED


def needs_whole_assembly() -> str:
    return say("This needs the whole assembly. “What’s wrong” names what is left out.")


class AssemblyPage(CardPage):
    """Lists one aspect of a diagnosis. It is filled only once the user turns to it."""

    #: They exist once there is a diagnosis.
    scenery: Scenery
    report: AssemblyReport

    def __init__(self, session: Session, stage: Stage) -> None:
        super().__init__(session, stage)
        self.diagnosis: AssemblyDiagnosis | None = None
        session.reshaped.connect(self._forget_shapes)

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
            self.scenery = Scenery(address, diagnosis.assembly)
            self.report = diagnosis.report
        self.refill()

    def listed(self) -> Iterable[Entry | Section]:
        return self.content() if self.diagnosis else ()

    def marked(self) -> Sequence[Mark]:
        return self.backdrop() if self.diagnosis else ()

    def offer(self, repair: AssemblyRepair, button: str = "") -> Action:
        return offer(self.session, self.stage, self.scenery, repair, button or say("Apply"))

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
                drawn += self.scenery.of_joints(finding.joints, colour)
                drawn.append(self.scenery.tags_on_joints({finding.joints[-1]: letter}, colour))
            else:
                drawn.append(self.scenery.of_parts(finding.parts, colour, Pen.SOLID))
                drawn.append(
                    self.scenery.tags_on_parts(dict.fromkeys(finding.parts[:1], letter), colour)
                )
        # Coats first, or they would cover the rings.
        return sorted(drawn, key=lambda mark: not isinstance(mark, SolidMark))

    def _marks(self, finding: AssemblyFinding, colour: str, lines: Sequence[Segment]) -> list[Mark]:
        scenery = self.scenery
        pen = Pen.HALO if _is_about_parts(finding) else Pen.FAINT
        named = [name for name in elements_in(finding.text) if name in scenery.assembly.part_named]
        return [
            scenery.of_parts(finding.parts, colour, pen),
            Mark(colour, Pen.HALO, lines),
            *scenery.of_joints(finding.joints, colour),
            scenery.joint_labels(finding.joints, colour),
            scenery.part_labels(named),
        ]

    def _context(self, finding: AssemblyFinding) -> Sequence[Spot]:
        is_whole = _is_about_parts(finding)
        parts = finding.parts if is_whole else self.scenery.smaller_parts(finding.joints)
        return self.scenery.corners_of(parts)

    def _forget_shapes(self) -> None:
        if self.diagnosis:
            self.scenery.forget_shapes()


def _is_about_parts(finding: AssemblyFinding) -> bool:
    return isinstance(finding, UnheldParts) or not finding.joints
