"""The sketch's pieces and what holds each, and the groups that move as one."""

from collections.abc import Iterator
from functools import partial

from ...core.diagnosis import Cluster, Diagnosis, Piece, Sketch, describe_pieces
from .. import colours
from ..language import say
from ..scene import marks
from ..scene.marks import Mark, Pen
from ..widgets.entries import Entry, Section
from .page import MOST_MARKED, Page, incomplete_sketch_text

#: More pieces that are neither held nor rigid share one card.
_MOST_BARE = 3


class PiecesPage(Page):
    """A card for each piece, and for each group that moves as one."""

    _pieces: tuple[Piece, ...] = ()
    #: The same, but with all bare pieces as one where they are many.
    _shown: tuple[Piece, ...] = ()

    def reset(self) -> None:
        self._pieces = self._shown = ()

    def enter(self) -> None:
        super().enter()
        self.run_once(describe_pieces, self._take)

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        sketch, report = diagnosis.words.sketch, diagnosis.report
        if diagnosis.analysis is None:
            yield Entry(text=incomplete_sketch_text())
        yield Section("", self._shown, partial(self._entry, sketch))
        groups = report.clusters if report.dof and self._pieces else ()
        yield Section(
            say("What moves as one"), groups, partial(_group_card, sketch), shown_at_first=3
        )

    def default_marks(self, diagnosis: Diagnosis) -> list[Mark]:
        drawn = []
        for index, piece in enumerate(self._shown[:MOST_MARKED]):
            colour = colours.of_set(index)
            halo = marks.of_elements(diagnosis.words.sketch, piece.elements, colour, Pen.FAINT)
            if not piece.within:
                drawn.append(halo)
            if index < colours.MOST_LETTERED:
                drawn.append(marks.tag_on(halo, colours.letter(index)))
        return drawn

    def _take(self, pieces: tuple[Piece, ...]) -> None:
        """List the pieces that have been worked out."""
        self._pieces = pieces
        bare = list(filter(_is_bare, pieces))
        self._shown = pieces
        if len(bare) > _MOST_BARE:
            text = say("Nothing holds {count} pieces, and none is rigid.", count=len(bare))
            elements = tuple(name for each in bare for name in each.elements)
            together = Piece("", "outline", elements, text=text)
            self._shown = (*(each for each in pieces if not _is_bare(each)), together)
        self.refill()

    def _entry(self, sketch: Sketch, index: int, piece: Piece) -> Entry:
        """The card of a piece. It marks the piece, and in grey those that hold it."""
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


def _is_bare(piece: Piece) -> bool:
    """Whether a piece is neither held nor rigid, so that there is little to say of it."""
    return not (piece.held_by or piece.held_to or piece.within or piece.rigid or piece.fixed)


def _group_card(sketch: Sketch, _index: int, cluster: Cluster) -> Entry:
    colour = colours.GREY if cluster.fixed else colours.SKY
    return Entry(
        text=cluster.text, drawing=lambda: [marks.of_elements(sketch, cluster.elements, colour)]
    )
