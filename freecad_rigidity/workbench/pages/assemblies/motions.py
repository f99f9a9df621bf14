"""What moves: the assembly's motions, its dead points, and the parts that move as one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from ....core.assembly import motion_poses
from ....core.assembly.model import Transform
from ....core.assembly.report import DeadPoint, PartGroup, PartMotion
from ....core.diagnosis import elements_in
from ... import colours, preferences
from ...language import say
from ...scene.marks import Mark, Pen
from ...session.worker import Job
from ...widgets.entries import Entry, Section
from .page import MOST_IN_BACKDROP, AssemblyPage, needs_whole_assembly

#: Half the length of a motion's axis, as a share of the size of the part that drives it.
_AXIS = 0.3


class MotionsPage(AssemblyPage):
    _animating: Job | None = None

    def content(self) -> Iterator[Entry | Section]:
        report = self.report
        if report.dof is None:
            yield Entry(text=needs_whole_assembly())
        elif not report.motions:
            yield Entry(text=say("Nothing can move."))
        yield Section("", report.special_positions, self._dead_point)
        yield Section("", report.motions, self._motion, shown_at_first=8)
        yield Section(say("Parts that move as one"), report.clusters, self._group)

    def backdrop(self) -> Sequence[Mark]:
        """Every part of a group bears its letter, so that colour is not needed to tell."""
        assembly_marks = self.assembly_marks
        coats, tags = [], []
        for index, found in enumerate(self.report.clusters):
            colour = _colour(index, found)
            coats.append(assembly_marks.of_parts(found.parts, colour, Pen.SOLID))
            if index < MOST_IN_BACKDROP:
                letters = dict.fromkeys(found.parts, colours.letter(index))
                tags.append(assembly_marks.tags_on_parts(letters, colour))
        motions = self.report.motions[:MOST_IN_BACKDROP]
        numbers = [(motion.at, str(number)) for number, motion in enumerate(motions, 1)]
        return [*coats, *map(self._axis, motions), Mark(colours.YELLOW, tags=numbers), *tags]

    def _dead_point(self, index: int, found: DeadPoint) -> Entry:
        card = self.card(say("Dead point"), found, index, lines=found.lines)
        return replace(card, emblem="fragile")

    def _motion(self, index: int, motion: PartMotion) -> Entry:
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

    def _group(self, index: int, found: PartGroup) -> Entry:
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
        if motion.kind == "free":
            return Mark(colours.YELLOW)
        reach = _AXIS * self.assembly_marks.size_of(motion.parts[0])
        along = list(zip(motion.at, motion.axis, strict=True))
        ends = [tuple(at + side * reach * way for at, way in along) for side in (-1, 1)]
        return Mark(colours.YELLOW, Pen.SOLID, [ends], [motion.at])


def _colour(index: int, found: PartGroup) -> str:
    return colours.GREY if found.fixed else colours.of_cluster(index)
