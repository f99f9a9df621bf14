"""Edits that would make the sketch jump to a mirror solution."""

from collections.abc import Iterator
from functools import partial

from ...core.diagnosis import Diagnosis, Flip, Wording
from .. import colours
from ..language import say
from ..scene import marks
from ..widgets.entries import Entry, Section
from .topic import Topic


class LikelyFlips(Topic):
    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        flips = diagnosis.report.all_flips
        yield Section("", flips, partial(flip_entry, diagnosis.words), shown_at_first=3)


def flip_entry(words: Wording, _index: int, flip: Flip) -> Entry:
    return Entry(
        say("An edit may flip it"),
        flip.text,
        "redundant",
        drawing=lambda: [
            marks.of_elements(words.sketch, flip.elements, colours.SKY),
            marks.of_numbers(words.sketch, {*flip.constraints} - {flip.edited}, colours.SKY),
            marks.of_numbers(words.sketch, [flip.edited] if flip.edited else [], colours.YELLOW),
            marks.of_elements(words.sketch, [flip.moved] if flip.moved else [], colours.YELLOW),
        ],
    )
