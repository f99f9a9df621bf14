"""Dependent constraints, and their repairs."""

from collections.abc import Iterator
from functools import partial

from ... import vocabulary
from ...core.diagnosis.pipeline import Diagnosis
from ...core.diagnosis.report import Dependency
from ...core.diagnosis.wording import Wording
from ...core.sketch.model import Ref, Sketch
from ...pictures.subjects import numbers_mentioned, numbers_to_show, refs_mentioned
from .. import colours, marks
from ..entries import Entry, Section
from ..language import say
from ..marks import Mark, Pen
from ..mending import offer
from .page import Page

_MOST_IN_BACKDROP = 200
_MOST_DETAILED = 60


class FaultsPage(Page):
    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        report = diagnosis.report
        found = report.dependencies
        if report.repair and not (len(found) == 1 and found[0].repairs):
            action = offer(self.session, diagnosis, report.repair, say("Mend all"))
            yield Entry(say("Mend the whole sketch"), actions=[action])
        yield Section("", found, partial(self._entry, diagnosis))
        if not found and report.status != "incomplete":
            yield Entry(text=say("Every constraint is needed, and they all agree."))
        title = say("What is in the way") if report.status == "incomplete" else say("Notes")
        yield Section(title, report.notes, partial(_note, diagnosis.words.sketch))

    def backdrop(self, diagnosis: Diagnosis) -> list[Mark]:
        sketch, drawn = diagnosis.words.sketch, []
        for index, found in enumerate(diagnosis.report.dependencies[:_MOST_IN_BACKDROP]):
            colour = colours.of_set(index)
            halo = marks.of_refs(sketch, _refs(sketch, found), colour)
            links = marks.of_numbers(sketch, found.constraints, colour)
            drawn += [halo, Mark(colour, Pen.DASHED, links.lines)]
            if index < colours.MOST_LETTERED:
                drawn.append(marks.tag_on(halo if halo.lines else links, colours.letter(index)))
        return drawn

    def _entry(self, diagnosis: Diagnosis, index: int, found: Dependency) -> Entry:
        sketch, colour = diagnosis.words.sketch, colours.of_set(index)
        title = vocabulary.fault(say, found)
        if found.kind == "singular":
            title = say("{fault}: it only looks redundant", fault=title)
        return Entry(
            title,
            found.explanation,
            (colours.letter(index), colour),
            elements=found.elements,
            constraints=found.constraints,
            drawing=lambda: [
                marks.of_refs(sketch, _refs(sketch, found), colour),
                marks.of_numbers(sketch, numbers_to_show(found), colour),
                marks.of_numbers(
                    sketch, numbers_mentioned(found.because, found.explanation), colours.GREY
                ),
            ],
            actions=[offer(self.session, diagnosis, each, say("Apply")) for each in found.repairs],
            details=lambda: _details(diagnosis.words, found),
        )


def _note(sketch: Sketch, _index: int, text: str) -> Entry:
    """A note leads to whatever it names."""
    refs = refs_mentioned(sketch, text)
    numbers = numbers_mentioned(range(1, len(sketch.constraints) + 1), text)
    if not refs and not numbers:
        return Entry(text=text)
    return Entry(
        text=text,
        elements=tuple(map(sketch.name_of, refs)),
        constraints=tuple(numbers),
        drawing=lambda: [
            marks.of_refs(sketch, refs, colours.YELLOW),
            marks.of_numbers(sketch, numbers, colours.YELLOW),
        ],
    )


def _refs(sketch: Sketch, found: Dependency) -> Iterator[Ref]:
    return (ref for number in found.constraints for ref in sketch.constraints[number - 1].refs)


def _details(words: Wording, found: Dependency) -> str:
    parts = {part.constraint: f": {part.name}" for part in found.parts}
    lines = [say("These depend on each other, and no fewer do:")]
    lines += [
        f"• {words.constraint(number)}{parts.get(number, '')}"
        for number in found.constraints[:_MOST_DETAILED]
    ]
    if (left := len(found.constraints) - _MOST_DETAILED) > 0:
        lines.append("• " + say("{count} more", count=left))
    if found.because:
        forcing = words.constraints(found.because)
        lines.append(say("The position is forced by {constraints}.", constraints=forcing))
    return "\n".join([*lines, vocabulary.evidence(say, found)])
