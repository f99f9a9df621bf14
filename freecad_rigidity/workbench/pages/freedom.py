"""What still moves, piece by piece, and how to tie it down."""

from collections.abc import Iterator, Sequence
from functools import partial

from ...core.diagnosis import Cluster, Diagnosis, PieceFreedom, Ref, Repair, animate, complete
from ...pictures.targets import refs_named
from .. import colours, preferences
from ..language import say, translate
from ..scene import marks
from ..scene.marks import Mark, Pen
from ..scene.scene import Scene
from ..session.session import Session
from ..session.worker import Job, Progress
from ..widgets.entries import Action, Entry, Section
from .answer import PairAnswer
from .completion import Completion
from .page import Page, incomplete_sketch_text

#: The arrows of more pieces would hide the sketch.
_MOST_WITH_ARROWS = 50
#: How many motions of a piece are played.
_MOST_ANIMATED = 4


class FreedomPage(Page):
    """What moves: a card for each free piece, or the constraints that would complete the sketch."""

    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__(session, scene)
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
        self.follow_selection()

    def follow_selection(self) -> None:
        self._pair.answer(self.session.selected_elements())

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        report = diagnosis.report
        self._pair.setVisible(bool(diagnosis.analysis) and not self._completion.proposals)
        if diagnosis.analysis is None:
            yield Entry(text=incomplete_sketch_text())
        elif self._completion.proposals:
            yield self._completion.section(diagnosis)
        else:
            if report.dof:
                text = say("Complete the sketch, with constraints that you tick")
                yield Entry(
                    actions=[Action(text, say("Propose…"), lambda: self._propose(diagnosis))]
                )
            else:
                yield Entry(text=say("Nothing can move."))
            yield Section("", report.freedoms, partial(self._freedom_card, diagnosis))

    def default_marks(self, diagnosis: Diagnosis) -> Sequence[Mark]:
        if self._completion.proposals:
            return self._completion.drawing(diagnosis)
        sketch, freedoms = diagnosis.words.sketch, diagnosis.report.freedoms[:_MOST_WITH_ARROWS]
        halos = [
            marks.of_elements(sketch, each.elements, _colour(index, each), Pen.FAINT)
            for index, each in enumerate(freedoms)
        ]
        tags = [
            marks.tag_on(each, colours.letter(index))
            for index, each in enumerate(halos[: colours.MOST_LETTERED])
        ]
        return [*halos, *tags, marks.of_motions(sketch, freedoms, colours.YELLOW)]

    def _propose(self, diagnosis: Diagnosis) -> None:
        """Seek the constraints that complete the sketch in the background, and offer them then."""
        words, analysis = diagnosis.words, diagnosis.analysis
        assert analysis is not None
        unit = self._completion.unit()
        self.session.run_in_background(
            lambda _: complete(words, analysis, round_in=unit), self._completion.offer
        )

    def _freedom_card(self, diagnosis: Diagnosis, index: int, freedom: PieceFreedom) -> Entry:
        """The card of a free piece. Choosing it plays its motions."""
        sketch, colour = diagnosis.words.sketch, _colour(index, freedom)

        def drawing() -> list[Mark]:
            halo = marks.of_elements(sketch, freedom.elements, colour, Pen.FAINT)
            return [halo, marks.of_motions(sketch, [freedom], colours.YELLOW)]

        def play() -> None:
            if self._animating:
                self._animating.cancel()
            if preferences.ANIMATE.get():
                frames = partial(_frames, diagnosis, freedom)
                self._animating = self.session.run_in_background(
                    frames, partial(self.scene.animate, drawing)
                )

        return Entry(
            text=freedom.text,
            emblem=(colours.letter(index), colour),
            drawing=drawing,
            on_choice=play,
            actions=[self._pin(diagnosis, each) for each in _pinnable(diagnosis, freedom)],
        )

    def _pin(self, diagnosis: Diagnosis, cluster: Cluster) -> Action:
        """The button that adds the constraints which tie a rigid group down."""
        kinds = diagnosis.words.join([translate(str(each[0])) for each in cluster.pins])
        pins = Repair(say("Tie it down with {constraints}.", constraints=kinds), add=cluster.pins)
        return self.offer(diagnosis, pins, say("Pin"))


def _pinnable(diagnosis: Diagnosis, freedom: PieceFreedom) -> list[Cluster]:
    """The rigid group that is all of a piece, if it lacks only a place."""
    elements = set(freedom.elements)
    clusters = (each for each in diagnosis.report.clusters if each.pins)
    return [each for each in clusters if elements.issubset(each.elements)][:1]


def _frames(diagnosis: Diagnosis, freedom: PieceFreedom, _progress: Progress) -> list[Mark]:
    """The frames of an animation of a piece's first motions, one motion after another."""
    assert diagnosis.analysis is not None
    frames = []
    for index in freedom.motions[:_MOST_ANIMATED]:
        names = diagnosis.report.motions[index].elements
        refs = [Ref(ref.geo) for ref in refs_named(diagnosis.words.sketch, names)]
        moved = animate(diagnosis.analysis, index)
        frames += [marks.of_refs(each, refs, colours.PAPER, Pen.SOLID) for each in moved]
    return frames


def _colour(index: int, freedom: PieceFreedom) -> str:
    return colours.GREY if freedom.construction else colours.of_cluster(index)
