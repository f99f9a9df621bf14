"""What moves: the assembly's motions, its dead points, and the parts that move as one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from ....core.assembly import motion_poses
from ....core.assembly.model import Transform
from ....core.assembly.report import PartGroup, PartMotion
from ....core.diagnosis import elements_in
from ....findings import Finding, of_kind
from ... import colours, preferences
from ...language import say
from ...scene.marks import Mark, Pen
from ...session.worker import Job
from ...widgets.entries import Entry, Section
from .page import AssemblyPage, incomplete_assembly_text

#: Half the length of a motion's axis, as a share of the size of the part that drives it.
_AXIS = 0.3
#: The risks and remarks that have a place of their own. Any other kind ends this page.
_PLACED = {"dead-point", "motion", "rigid", "spare", "note"}


class MotionsPage(AssemblyPage):
    """What moves: dead points, motions, and the parts that move as one."""

    _animating: Job | None = None

    def content(self) -> Iterator[Entry | Section]:
        report = self.report
        if report.dof is None:
            yield Entry(text=incomplete_assembly_text())
        elif not report.motions:
            yield Entry(text=say("Nothing can move."))
        yield Section("", of_kind(self.findings, "dead-point"), self._dead_point_card)
        yield Section("", report.motions, self._motion_card, shown_at_first=8)
        yield Section(say("Parts that move as one"), report.clusters, self._group_card)
        minor = (each for each in self.findings if not each.needs_mending)
        yield Section("", [each for each in minor if each.kind.name not in _PLACED], self.card)

    def default_marks(self) -> Sequence[Mark]:
        """The axis of each motion, and each rigid group in its colour.

        Every part of a group bears its letter, so that colour is not needed to tell.
        """
        assembly_marks = self.assembly_marks
        tints, tags = [], []
        for index, found in enumerate(self.report.clusters):
            colour = _colour(index, found)
            tints.append(assembly_marks.of_parts(found.parts, colour, Pen.SOLID))
            if index < colours.MOST_LETTERED:
                letters = dict.fromkeys(found.parts, colours.letter(index))
                tags.append(assembly_marks.tags_on_parts(letters, colour))
        motions = self.report.motions[: colours.MOST_LETTERED]
        numbers = [(motion.at, str(number)) for number, motion in enumerate(motions, 1)]
        return [*tints, *map(self._axis, motions), Mark(colours.YELLOW, tags=numbers), *tags]

    def _dead_point_card(self, index: int, finding: Finding) -> Entry:
        return replace(self.card(index, finding), emblem="fragile")

    def _motion_card(self, index: int, motion: PartMotion) -> Entry:
        """The card of a motion. Choosing it plays the motion with copies of the parts."""
        assembly_marks, diagnosis = self.assembly_marks, self.diagnosis
        assert diagnosis is not None

        def drawing() -> list[Mark]:
            # The moving copies show which parts they are, and a tint would only blur them.
            tinted = () if preferences.ANIMATE.get() else motion.parts
            return [
                assembly_marks.of_parts(tinted, colours.SKY),
                self._axis(motion),
                assembly_marks.joint_labels(motion.joints[:1], colours.YELLOW),
                assembly_marks.part_labels(elements_in(motion.text)),
            ]

        def show(poses: Sequence[Mapping[str, Transform]]) -> None:
            if poses:
                self.scene.animate(
                    drawing, [assembly_marks.of_ghosts(each, colours.SKY) for each in poses]
                )

        def play() -> None:
            if self._animating:
                self._animating.cancel()
            if preferences.ANIMATE.get():
                self._animating = self.session.run_in_background(
                    lambda _: motion_poses(diagnosis, index), show
                )

        return Entry(
            text=motion.text,
            emblem=(str(index + 1), colours.YELLOW),
            drawing=drawing,
            context=partial(assembly_marks.corners_of, motion.parts),
            on_choice=play,
        )

    def _group_card(self, index: int, found: PartGroup) -> Entry:
        """The card of parts that move as one, which tints and labels them."""
        assembly_marks, colour = self.assembly_marks, _colour(index, found)
        return Entry(
            text=found.text,
            emblem=(colours.letter(index), colour),
            drawing=lambda: [
                assembly_marks.of_parts(found.parts, colour),
                assembly_marks.part_labels(found.parts),
            ],
            context=partial(assembly_marks.corners_of, found.parts),
        )

    def _axis(self, motion: PartMotion) -> Mark:
        """A line along the axis of a turn or a slide."""
        if motion.kind == "free":
            return Mark(colours.YELLOW)
        reach = _AXIS * self.assembly_marks.size_of(motion.parts[0])
        along = list(zip(motion.at, motion.axis, strict=True))
        ends = [tuple(at + side * reach * way for at, way in along) for side in (-1, 1)]
        return Mark(colours.YELLOW, Pen.SOLID, [ends], [motion.at])


def _colour(index: int, found: PartGroup) -> str:
    return colours.GREY if found.fixed else colours.of_cluster(index)
