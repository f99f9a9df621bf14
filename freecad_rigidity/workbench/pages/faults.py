"""What is wrong: conflicts, redundancies and flaws, with their repairs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...core.diagnosis import Dependency, Diagnosis, Flaw, Report, Sketch, constraints_in, strung
from ...pictures.subjects import refs_mentioned, refs_named
from .. import colours
from ..language import say
from ..scene import marks
from ..scene.marks import Mark
from ..widgets.entries import Entry, Section
from .dependencies import blamed, dependency_entry, dependency_marks
from .page import Page
from .profile_faults import ProfileAlarms, ProfileRemarks
from .rejected import rejected_entry
from .verdict import faulty_sets

_MOST_IN_BACKDROP = 200


class FaultsPage(Page):
    needs_whole = False
    #: The brief diagnosis and the conflict in it whose other ways the user has asked for.
    _unfolded: tuple[Diagnosis, Dependency] | None = None

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        report = diagnosis.report
        left_out = [flaw for flaw in report.flaws if flaw.left_out]
        remarks = [flaw for flaw in report.flaws if not flaw.left_out]
        flaw_texts = {flaw.text for flaw in report.flaws}
        notes = [note for note in report.notes if note not in flaw_texts]
        is_incomplete = report.status == "incomplete"
        faults = faulty_sets(report, self.session.objections)
        if advice := self.session.advice:
            yield rejected_entry(self, diagnosis, advice)
        if report.repair and (faults or left_out) and not _has_one_card_for_all(report):
            yield self.mend_all(diagnosis, report.repair)
        yield Section("", left_out, partial(self._flaw, diagnosis))
        title = say("In the rest of the sketch") if is_incomplete else ""
        yield Section(title, faults, partial(self._entry, diagnosis), min_visible=3)
        yield from ProfileAlarms(self).content(diagnosis)
        if not (faults or is_incomplete or advice or report.profile_alarms):
            yield Entry(text=_all_is_well(report))
        yield Section(say("Worth a look"), remarks, partial(self._flaw, diagnosis))
        yield Section(say("Notes"), notes, partial(_note, diagnosis.words.sketch))
        yield from ProfileRemarks(self).content(diagnosis)

    def backdrop(self, diagnosis: Diagnosis) -> list[Mark]:
        sketch = diagnosis.words.sketch
        if advice := self.session.advice:
            drawing = rejected_entry(self, diagnosis, advice).drawing
            return list(drawing()) if drawing else []
        drawn = dependency_marks(sketch, faulty_sets(diagnosis.report, self.session.objections))
        for flaw in diagnosis.report.flaws[:_MOST_IN_BACKDROP]:
            if flaw.left_out:
                drawn += _flaw_marks(sketch, flaw)
        return drawn + ProfileAlarms(self).backdrop(diagnosis)

    def _flaw(self, diagnosis: Diagnosis, _index: int, flaw: Flaw) -> Entry:
        return Entry(
            say("Left out") if flaw.left_out else "",
            flaw.text,
            "incomplete" if flaw.left_out else "",
            blamed=blamed(flaw.repairs),
            drawing=partial(_flaw_marks, diagnosis.words.sketch, flaw),
            actions=[self.offer(diagnosis, each, say("Apply")) for each in flaw.repairs],
        )

    def _entry(self, diagnosis: Diagnosis, index: int, found: Dependency) -> Entry:
        actions = [self.offer(diagnosis, each, say("Apply")) for each in found.repairs]
        entry = dependency_entry(diagnosis, index, found, actions)
        if diagnosis.is_brief and found.kind == "conflicting":
            return replace(entry, find_actions=partial(self._find_other_ways, diagnosis, found))
        if self._was_unfolded(diagnosis, found):
            if len(actions) > 1:
                return replace(entry, actions_shown=len(actions))
            return replace(entry, text=strung([entry.text, say("No other way was found.")]))
        return entry

    def _find_other_ways(self, brief: Diagnosis, conflict: Dependency) -> None:
        self._unfolded = brief, conflict
        self.session.complete_diagnosis()

    def _was_unfolded(self, diagnosis: Diagnosis, found: Dependency) -> bool:
        if self._unfolded is None:
            return False
        brief, conflict = self._unfolded
        is_same_sketch = brief.words.sketch is diagnosis.words.sketch
        return is_same_sketch and conflict.constraints == found.constraints


def _all_is_well(report: Report) -> str:
    if report.dependencies:
        return say("Nothing is redundant or in conflict. “What breaks” shows where it is fragile.")
    return say("Every constraint is needed, and they all agree.")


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
