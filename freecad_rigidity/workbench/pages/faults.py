"""Dependent constraints and flaws, and their repairs."""

from collections.abc import Iterator, Sequence
from functools import partial

from ... import vocabulary
from ...core.diagnosis import (
    Dependency,
    Diagnosis,
    Flaw,
    Ref,
    Repair,
    Report,
    Sketch,
    Wording,
    constraints_in,
)
from ...pictures.subjects import numbers_mentioned, numbers_to_show, refs_mentioned, refs_named
from .. import colours, marks
from ..entries import Entry, Section
from ..focus_guard import FocusGuard
from ..language import say
from ..marks import Mark, Pen
from ..mending import changed_constraints
from ..session import Session
from ..stage import Stage
from .page import Page

_MOST_IN_BACKDROP = 200
_MOST_DETAILED = 60


class FaultsPage(Page):
    def __init__(self, session: Session, stage: Stage) -> None:
        super().__init__(session, stage)
        guard = FocusGuard(self.list)
        self.list.chosen.connect(lambda _entry: guard.start())

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        report = diagnosis.report
        left_out = [flaw for flaw in report.flaws if flaw.left_out]
        remarks = [flaw for flaw in report.flaws if not flaw.left_out]
        flaw_texts = {flaw.text for flaw in report.flaws}
        notes = [note for note in report.notes if note not in flaw_texts]
        is_incomplete = report.status == "incomplete"
        if report.repair and not _has_one_card_for_all(report):
            action = self.offer(diagnosis, report.repair, say("Mend all"))
            yield Entry(say("Mend the whole sketch"), actions=[action])
        yield Section("", left_out, partial(self._flaw, diagnosis))
        title = say("In the rest of the sketch") if is_incomplete else ""
        yield Section(title, report.dependencies, partial(self._entry, diagnosis))
        if not report.dependencies and not is_incomplete:
            yield Entry(text=say("Every constraint is needed, and they all agree."))
        yield Section(say("Worth a look"), remarks, partial(self._flaw, diagnosis))
        yield Section(say("Notes"), notes, partial(_note, diagnosis.words.sketch))

    def backdrop(self, diagnosis: Diagnosis) -> list[Mark]:
        sketch, drawn = diagnosis.words.sketch, []
        for index, found in enumerate(diagnosis.report.dependencies[:_MOST_IN_BACKDROP]):
            colour = colours.of_set(index)
            halo = marks.of_refs(sketch, _refs(sketch, found), colour)
            links = marks.of_numbers(sketch, found.constraints, colour)
            drawn += [halo, Mark(colour, Pen.DASHED, links.lines)]
            if index < colours.MOST_LETTERED:
                drawn.append(marks.tag_on(halo if halo.lines else links, colours.letter(index)))
        for flaw in diagnosis.report.flaws[:_MOST_IN_BACKDROP]:
            if flaw.left_out:
                drawn += _flaw_marks(sketch, flaw)
        return drawn

    def _flaw(self, diagnosis: Diagnosis, _index: int, flaw: Flaw) -> Entry:
        return Entry(
            say("Left out") if flaw.left_out else "",
            flaw.text,
            "incomplete" if flaw.left_out else "",
            blamed=_blamed(flaw.repairs),
            drawing=partial(_flaw_marks, diagnosis.words.sketch, flaw),
            actions=[self.offer(diagnosis, each, say("Apply")) for each in flaw.repairs],
        )

    def _entry(self, diagnosis: Diagnosis, index: int, found: Dependency) -> Entry:
        sketch, colour = diagnosis.words.sketch, colours.of_set(index)
        title = vocabulary.fault(say, found)
        if found.kind == "singular":
            title = say("{fault}: it only looks redundant", fault=title)
        return Entry(
            title,
            found.explanation,
            (colours.letter(index), colour),
            blamed=_blamed(found.repairs),
            drawing=lambda: [
                marks.of_refs(sketch, _refs(sketch, found), colour),
                marks.of_numbers(sketch, numbers_to_show(found), colour),
                marks.of_numbers(
                    sketch, numbers_mentioned(found.because, found.explanation), colours.GREY
                ),
            ],
            actions=[self.offer(diagnosis, each, say("Apply")) for each in found.repairs],
            details=lambda: _details(diagnosis.words, found),
        )


def _has_one_card_for_all(report: Report) -> bool:
    """Whether the only fault offers what Mend all would."""
    left_out = [flaw for flaw in report.flaws if flaw.left_out]
    if len(left_out) + len(report.dependencies) != 1:
        return False
    if left_out:
        return report.repair in left_out[0].repairs[:1]
    return bool(report.dependencies[0].repairs)


def _flaw_marks(sketch: Sketch, flaw: Flaw) -> list[Mark]:
    colour = colours.PURPLE if flaw.left_out else colours.YELLOW
    refs = [*refs_named(sketch, flaw.elements), *refs_mentioned(sketch, flaw.text)]
    return [marks.of_refs(sketch, refs, colour), marks.of_numbers(sketch, flaw.constraints, colour)]


def _blamed(repairs: Sequence[Repair]) -> int | None:
    """The constraint that the best repair changes; of several, the newest."""
    return max(changed_constraints(repairs[0]), default=None) if repairs else None


def _note(sketch: Sketch, _index: int, text: str) -> Entry:
    """A note leads to whatever it names."""
    refs = refs_mentioned(sketch, text)
    numbers = constraints_in(text)
    if not refs and not numbers:
        return Entry(text=text)
    return Entry(
        text=text,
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
        lines.append(say("It also rests on {constraints}.", constraints=forcing))
    return "\n".join([*lines, vocabulary.evidence(say, found)])
