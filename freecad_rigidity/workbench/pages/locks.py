"""Positions in which the sketch locks or shakes: those that are near, and those far off."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...core.diagnosis import Diagnosis, SpecialPosition, Wording
from ...pictures.subjects import numbers_mentioned
from .. import colours
from ..language import say
from ..scene import marks
from ..scene.marks import Mark, Pen
from ..widgets.entries import Entry, Section
from .page import Page, needs_diagnosis
from .topic import Topic
from .verdict import fragile_sets

_MOST_IN_BACKDROP = 20


class NearLocks(Topic):
    def content(self, diagnosis: Diagnosis) -> Iterator[Section]:
        yield Section(
            "", self._near(diagnosis), partial(_position, diagnosis.words), shown_at_first=3
        )

    def backdrop(self, diagnosis: Diagnosis) -> list[Mark]:
        words, near = diagnosis.words, self._near(diagnosis)
        drawn = [_guides(each) for each in near[:_MOST_IN_BACKDROP]]
        if len(near) == 1:
            drawn += [_numbers(words, near[0]), marks.of_names(words.sketch, near[0].text)]
        return drawn

    def _near(self, diagnosis: Diagnosis) -> list[SpecialPosition]:
        """A dead point that has a card as a fragile place needs no second one."""
        fragile = fragile_sets(diagnosis.report, self.page.session.objections)
        told = [{*each.constraints, *each.because} for each in fragile]
        return [
            each
            for each in diagnosis.report.special_positions
            if each.near and not (each.active and any(map({*each.constraints}.issubset, told)))
        ]


class FarPositionsPage(Page):
    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        far = [p for p in diagnosis.report.special_positions if not p.near and not p.remote]
        if diagnosis.analysis is None:
            yield Entry(text=needs_diagnosis())
        elif not far:
            yield Entry(text=say("No far-off position was found in which the sketch would lock."))
        yield Section("", far, partial(_position, diagnosis.words))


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
