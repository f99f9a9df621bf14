"""What still moves, which elements move as one, and how to tie them down."""

from collections.abc import Iterator, Sequence
from functools import partial

from ...core.diagnosis import Cluster, Diagnosis, Motion, Ref, Repair, animate, complete
from .. import colours, marks, preferences
from ..entries import Action, Entry, Section
from ..language import say, translate
from ..marks import Mark, Pen
from ..session import Session
from ..stage import Stage
from ..worker import Job
from .completion import Completion
from .page import Page, needs_diagnosis
from .pair import PairAnswer

_MOST_IN_BACKDROP = 200


class FreedomPage(Page):
    def __init__(self, session: Session, stage: Stage) -> None:
        super().__init__(session, stage)
        self._animating: Job | None = None
        self._completion = Completion(self)
        self._pair = PairAnswer(self)
        self.column.insertWidget(0, self._completion)
        self.column.addWidget(self._pair)
        self.list.chosen.connect(lambda _entry: self._pair.clear())

    def reset(self) -> None:
        self._completion.clear()
        self._pair.clear()

    def enter(self) -> None:
        super().enter()
        self.picked()

    def picked(self) -> None:
        self._pair.answer(self.session.selected_elements())

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        report = diagnosis.report
        self._pair.setVisible(bool(diagnosis.analysis) and not self._completion.proposals)
        if diagnosis.analysis is None:
            yield Entry(text=needs_diagnosis())
        elif self._completion.proposals:
            yield self._completion.section(diagnosis)
        else:
            if report.dof:
                text = say("Find constraints that fix it just as it is. You tick which to add.")
                action = Action(text, say("Propose…"), lambda: self._propose(diagnosis))
                yield Entry(say("Complete the sketch"), actions=[action])
            else:
                yield Entry(text=say("Nothing can move."))
            yield Section(say("What still moves"), report.motions, partial(self._motion, diagnosis))
            yield Section(
                say("What moves as one"),
                report.clusters if report.dof else (),
                partial(self._cluster, diagnosis),
            )

    def backdrop(self, diagnosis: Diagnosis) -> Sequence[Mark]:
        sketch, report = diagnosis.words.sketch, diagnosis.report
        if self._completion.proposals:
            return self._completion.drawing(diagnosis)
        if not report.dof:
            return ()
        clusters = [
            marks.of_elements(sketch, each.elements, _colour(index, each), Pen.FAINT)
            for index, each in enumerate(report.clusters[:_MOST_IN_BACKDROP])
        ]
        tags = [
            marks.tag_on(each, colours.letter(i))
            for i, each in enumerate(clusters[: colours.MOST_LETTERED])
        ]
        arrows = marks.of_motions(sketch, report.motions[:_MOST_IN_BACKDROP], colours.YELLOW)
        return [*clusters, *tags, arrows]

    def _propose(self, diagnosis: Diagnosis) -> None:
        words, analysis = diagnosis.words, diagnosis.analysis
        assert analysis is not None
        self.session.ask(lambda _: complete(words, analysis), self._completion.offer)

    def _motion(self, diagnosis: Diagnosis, index: int, motion: Motion) -> Entry:
        sketch = diagnosis.words.sketch

        def drawing() -> list[Mark]:
            halo = marks.of_elements(sketch, motion.elements, colours.YELLOW, Pen.FAINT)
            return [halo, marks.of_motions(sketch, [motion], colours.YELLOW)]

        def frames(_progress: object) -> list[Mark]:
            assert diagnosis.analysis is not None
            moved = animate(diagnosis.analysis, index)
            return [marks.of_refs(each, refs, colours.SKY, Pen.SOLID) for each in moved]

        def play() -> None:
            if self._animating:
                self._animating.cancel()
            if preferences.ANIMATE.get():
                self._animating = self.session.ask(frames, partial(self.stage.animate, drawing))

        refs = [Ref(ref.geo) for ref in map(sketch.ref_of, motion.elements) if ref]
        return Entry(
            text=motion.text,
            emblem="under-constrained",
            drawing=drawing,
            on_choice=play,
        )

    def _cluster(self, diagnosis: Diagnosis, index: int, cluster: Cluster) -> Entry:
        sketch, colour = diagnosis.words.sketch, _colour(index, cluster)
        kinds = diagnosis.words.join([translate(str(each[0])) for each in cluster.pins])
        pins = Repair(say("Tie it down with {constraints}.", constraints=kinds), add=cluster.pins)
        return Entry(
            text=cluster.text,
            emblem=(colours.letter(index), colour),
            drawing=lambda: [marks.of_elements(sketch, cluster.elements, colour)],
            actions=[self.offer(diagnosis, pins, say("Pin"))] if cluster.pins else (),
        )


def _colour(index: int, cluster: Cluster) -> str:
    return colours.GREY if cluster.fixed else colours.of_cluster(index - 1)
