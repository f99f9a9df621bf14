"""How far each dimension can change, worked out on request."""

from collections.abc import Iterator
from functools import partial

from ...core.diagnosis import Diagnosis, Range, Wording, safe_ranges
from .. import colours
from ..language import say
from ..scene import marks
from ..widgets.entries import Action, Entry, Section
from .topic import Topic


class SafeRanges(Topic):
    _ranges: tuple[Range, ...] | None = None

    def reset(self) -> None:
        self._ranges = None

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        if self._ranges is None:
            text = say("How far can each dimension change before the sketch locks or collapses?")
            action = Action(text, say("Work out"), lambda: self._find(diagnosis))
            yield Entry(say("Safe ranges"), actions=[action])
        elif not self._ranges:
            yield Entry(say("Safe ranges"), say("No dimension has a range to show."))
        else:
            yield Section(say("Safe ranges"), self._ranges, partial(_entry, diagnosis.words))

    def _find(self, diagnosis: Diagnosis) -> None:
        def take(ranges: tuple[Range, ...]) -> None:
            self._ranges = ranges
            self.page.refill()

        assert diagnosis.analysis is not None
        self.page.session.run_in_background(
            partial(safe_ranges, diagnosis.words, diagnosis.analysis), take
        )


def _entry(words: Wording, _index: int, found: Range) -> Entry:
    sketch, number = words.sketch, found.constraint
    return Entry(
        text=found.text,
        drawing=lambda: [
            marks.of_refs(sketch, sketch.constraints[number - 1].refs, colours.SKY),
            marks.of_numbers(sketch, [number], colours.SKY),
        ],
    )
