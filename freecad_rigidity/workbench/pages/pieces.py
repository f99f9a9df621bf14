"""The sketch's pieces and what holds each, and the groups that move as one."""

from collections.abc import Iterator
from functools import partial

from ...core.diagnosis import Cluster, Diagnosis, Piece, Sketch, describe_pieces
from .. import colours, marks
from ..entries import Entry, Section
from ..language import say
from ..marks import Mark, Pen
from .page import Page, needs_diagnosis

_MOST_IN_BACKDROP = 200


class PiecesPage(Page):
    _pieces: tuple[Piece, ...] = ()

    def reset(self) -> None:
        self._pieces = ()

    def enter(self) -> None:
        super().enter()
        self.ask_once(describe_pieces, self._take)

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        sketch, report = diagnosis.words.sketch, diagnosis.report
        if diagnosis.analysis is None:
            yield Entry(text=needs_diagnosis())
        yield Section("", self._pieces, partial(self._entry, sketch))
        groups = report.clusters if report.dof and self._pieces else ()
        yield Section(say("What moves as one"), groups, partial(_group, sketch), shown_at_first=3)

    def backdrop(self, diagnosis: Diagnosis) -> list[Mark]:
        drawn = []
        for index, piece in enumerate(self._pieces[:_MOST_IN_BACKDROP]):
            colour = colours.of_set(index)
            halo = marks.of_elements(diagnosis.words.sketch, piece.elements, colour, Pen.FAINT)
            if not piece.within:
                drawn.append(halo)
            if index < colours.MOST_LETTERED:
                drawn.append(marks.tag_on(halo, colours.letter(index)))
        return drawn

    def _take(self, pieces: tuple[Piece, ...]) -> None:
        self._pieces = pieces
        self.refill()

    def _entry(self, sketch: Sketch, index: int, piece: Piece) -> Entry:
        colour = colours.of_set(index)
        holders = [name for other in piece.held_to for name in self._pieces[other].elements]
        return Entry(
            text=piece.text,
            emblem=(colours.letter(index), colour),
            drawing=lambda: [
                marks.of_elements(sketch, holders, colours.GREY, Pen.FAINT),
                marks.of_elements(sketch, piece.elements, colour),
                marks.of_numbers(sketch, piece.held_by, colour),
            ],
        )


def _group(sketch: Sketch, _index: int, cluster: Cluster) -> Entry:
    colour = colours.GREY if cluster.fixed else colours.SKY
    return Entry(
        text=cluster.text, drawing=lambda: [marks.of_elements(sketch, cluster.elements, colour)]
    )
