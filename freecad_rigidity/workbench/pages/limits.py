"""Where the sketch locks or flips, and how far each dimension can change."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...core.diagnosis import Diagnosis, Flip, Range, SpecialPosition, Wording, safe_ranges
from ...pictures.subjects import numbers_mentioned
from .. import colours, marks
from ..entries import Action, Entry, Section
from ..language import say
from ..marks import Mark, Pen
from .page import Page, needs_diagnosis

_MOST_IN_BACKDROP = 20


class LimitsPage(Page):
    _ranges: tuple[Range, ...] | None = None

    def reset(self) -> None:
        self._ranges = None

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        words, report = diagnosis.words, diagnosis.report
        if diagnosis.analysis is None:
            yield Entry(text=needs_diagnosis())
            return
        near = [each for each in report.special_positions if each.near]
        far = [each for each in report.special_positions if not each.near]
        if not near and not report.flips:
            yield Entry(text=say("Nothing was found that is close to locking or flipping."))
        yield Section("", near, partial(_position, words))
        yield Section("", report.flips, partial(_flip, words))
        if self._ranges is None:
            text = say("How far can each dimension change before the sketch locks or collapses?")
            action = Action(text, say("Work out"), lambda: self._find_ranges(diagnosis))
            yield Entry(say("Safe ranges"), actions=[action])
        elif not self._ranges:
            yield Entry(say("Safe ranges"), say("No dimension has a range to show."))
        else:
            yield Section(say("Safe ranges"), self._ranges, partial(_range, words))
        yield Section(say("Further away"), far, partial(_position, words), shown_at_first=3)

    def backdrop(self, diagnosis: Diagnosis) -> list[Mark]:
        near = [each for each in diagnosis.report.special_positions if each.near]
        drawn = [_guides(each) for each in near[:_MOST_IN_BACKDROP]]
        if len(near) == 1:
            words = diagnosis.words
            drawn += [_numbers(words, near[0]), marks.of_names(words.sketch, near[0].text)]
        return drawn

    def _find_ranges(self, diagnosis: Diagnosis) -> None:
        def take(ranges: tuple[Range, ...]) -> None:
            self._ranges = ranges
            self.refill()

        assert diagnosis.analysis is not None
        self.session.ask(partial(safe_ranges, diagnosis.words, diagnosis.analysis), take)


def _colour(position: SpecialPosition) -> str:
    if position.active:
        return colours.PURPLE
    return colours.YELLOW if position.near else colours.SKY


def _guides(position: SpecialPosition) -> Mark:
    """Solid where the condition holds now, and dashed where it does not."""
    guides = position.guides
    pen = Pen.SOLID if position.active else Pen.DASHED
    tags = [(guides.label_at, guides.label)] if guides.label else []
    return Mark(_colour(position), pen, guides.lines, guides.points, tags)


def _numbers(words: Wording, position: SpecialPosition) -> Mark:
    numbers = numbers_mentioned(position.constraints, position.text)
    # The guides have drawn their lines.
    return replace(marks.of_numbers(words.sketch, numbers, _colour(position)), lines=())


def _position(words: Wording, _index: int, position: SpecialPosition) -> Entry:
    margin, colour = position.margin, _colour(position)
    write = words.style.angle if margin.unit == "deg" else words.style.length
    if position.active:
        title, badge = say("In a special position"), say("now")
    else:
        title, badge = say("Close to locking") if position.near else "", write(margin.value)
    return Entry(
        title,
        position.text,
        (badge, colour),
        drawing=lambda: [
            marks.of_elements(words.sketch, position.elements, colour, Pen.FAINT),
            _guides(position),
            _numbers(words, position),
        ],
    )


def _flip(words: Wording, _index: int, flip: Flip) -> Entry:
    return Entry(
        say("An edit may flip it"),
        flip.text,
        "redundant",
        drawing=lambda: [
            marks.of_elements(words.sketch, flip.elements, colours.SKY),
            marks.of_numbers(words.sketch, {*flip.constraints} - {flip.edited}, colours.SKY),
            marks.of_numbers(words.sketch, [flip.edited], colours.YELLOW),
        ],
    )


def _range(words: Wording, _index: int, found: Range) -> Entry:
    sketch, number = words.sketch, found.constraint
    return Entry(
        text=found.text,
        drawing=lambda: [
            marks.of_refs(sketch, sketch.constraints[number - 1].refs, colours.SKY),
            marks.of_numbers(sketch, [number], colours.SKY),
        ],
    )
