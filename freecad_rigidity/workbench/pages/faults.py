"""What is wrong with a sketch: its faults and their repairs, and what Sketcher has rejected."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...core.diagnosis import (
    Constraint,
    Dependency,
    Diagnosis,
    FailedFeature,
    ProfileFault,
    Repair,
    Report,
    record,
    strung,
    to_arguments,
)
from ...editing import AddReference
from ...findings import Finding, Severity, has_known_cause, of_kind, of_type
from ..language import say
from ..scene.marks import Mark
from ..scene.previews import edit_marks
from ..session.rejections import Advice
from ..widgets.entries import Action, Entry, Section
from .cards import finding_card, plain_marks, profile_rings
from .dependencies import dependency_entry, dependency_marks
from .offers import change_action, sketch_change
from .page import MOST_MARKED, Page

#: How many faults of the profile show at first; fewer where Close all mends them all.
_SHOWN_AT_FIRST, _BESIDE_ONE_BUTTON = 5, 2
#: The kinds of remark that have a place of their own. Any other is "Worth a look".
_PLACED_REMARKS = {
    *("mend-all", "close-all", "note", "profile-note", "hardening", "range"),
    *("freedom", "rigid", "piece", "step", "far-position"),
}


class FaultsPage(Page):
    """What's wrong: every fault and warning with its repairs, and then the notes."""

    needs_whole = False
    #: The brief diagnosis and the conflict in it whose other ways the user has asked for.
    _unfolded: tuple[Diagnosis, Dependency] | None = None

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        findings, card = self.findings(diagnosis), partial(finding_card, self, diagnosis)
        sets, alarms, others = _faults(findings)
        is_incomplete = diagnosis.report.status == "incomplete"
        if advice := self.session.advice:
            yield _rejected_entry(self, diagnosis, advice)
        if sets or of_kind(others, "left-out"):
            yield from (self.mend_all(diagnosis, it.item) for it in of_kind(findings, "mend-all"))
        yield Section("", others, card)
        title = say("In the rest of the sketch") if is_incomplete else ""
        yield Section(title, sets, partial(self._dependency_card, diagnosis), min_visible=3)
        close_all = self._close_all(diagnosis)
        if close_all and of_kind(alarms, "gap"):
            yield Entry(actions=close_all)
        is_one_job = close_all and len(of_kind(alarms, "gap")) == len(alarms)
        shown = _BESIDE_ONE_BUTTON if is_one_job else _SHOWN_AT_FIRST
        yield Section("", alarms, card, shown, min_visible=3)
        failed = of_kind(findings, "failed-feature")
        yield Section("", [it for it in failed if not has_known_cause(it.item, findings)], card)
        if not (sets or alarms or others or is_incomplete or advice):
            yield Entry(text=_all_is_well(diagnosis.report))
        yield from self._remarks(diagnosis, findings)

    def default_marks(self, diagnosis: Diagnosis) -> list[Mark]:
        sketch = diagnosis.words.sketch
        if advice := self.session.advice:
            drawing = _rejected_entry(self, diagnosis, advice).drawing
            return list(drawing()) if drawing else []
        sets, alarms, others = _faults(self.findings(diagnosis))
        return [
            *dependency_marks(sketch, [each.item for each in sets]),
            *(mark for each in others[:MOST_MARKED] for mark in plain_marks(sketch, each)),
            *profile_rings([each.item for each in alarms]),
        ]

    def _remarks(self, diagnosis: Diagnosis, findings: list[Finding]) -> Iterator[Entry | Section]:
        """The cards of what harms nothing yet. Its places are marked only on request."""
        card = partial(finding_card, self, diagnosis)
        minor = [each for each in findings if each.severity >= Severity.REMARK]
        unplaced = [
            each
            for each in minor
            if each.kind.name not in _PLACED_REMARKS and not isinstance(each.item, ProfileFault)
        ]
        yield Section(say("Worth a look"), unplaced, card)
        yield Section(say("Notes"), of_kind(minor, "note"), card)
        harmless = of_type(minor, ProfileFault)
        if notes := of_kind(minor, "profile-note"):
            rings = partial(profile_rings, [each.item for each in harmless]) if harmless else None
            yield Entry(text=notes[0].text, drawing=rings, actions=self._close_all(diagnosis))
            yield Section("", harmless, card, shown_at_first=0)
        else:
            yield Section(say("In the profile"), harmless, card, shown_at_first=2)

    def _close_all(self, diagnosis: Diagnosis) -> list[Action]:
        """The button that closes every gap, if there are several."""
        repair = diagnosis.report.close_gaps
        return [self.offer(diagnosis, repair, say("Close all"))] if repair else []

    def _dependency_card(self, diagnosis: Diagnosis, index: int, finding: Finding) -> Entry:
        """A dependent set's card. A brief diagnosis seeks a conflict's other repairs on request."""
        entry, found = finding_card(self, diagnosis, index, finding), finding.item
        if diagnosis.is_brief and found.kind == "conflicting":
            return replace(entry, find_actions=partial(self._find_other_ways, diagnosis, found))
        if self._was_unfolded(diagnosis, found):
            if len(entry.actions) > 1:
                return replace(entry, actions_shown=len(entry.actions))
            return replace(entry, text=strung([entry.text, say("No other way was found.")]))
        return entry

    def _find_other_ways(self, brief: Diagnosis, conflict: Dependency) -> None:
        """Complete the diagnosis, and remember the conflict whose card is to be unfolded then."""
        self._unfolded = brief, conflict
        self.session.complete_diagnosis()

    def _was_unfolded(self, diagnosis: Diagnosis, found: Dependency) -> bool:
        """Whether this is the conflict whose other repairs the user has asked for."""
        if self._unfolded is None:
            return False
        brief, conflict = self._unfolded
        is_same_sketch = brief.words.sketch is diagnosis.words.sketch
        return is_same_sketch and conflict.constraints == found.constraints


def _all_is_well(report: Report) -> str:
    """The text for a sketch without faults."""
    if report.dependencies:
        return say("Nothing is redundant or in conflict. “What breaks” shows where it is fragile.")
    return say("Every constraint is needed, and they all agree.")


def _faults(findings: list[Finding]) -> tuple[list[Finding], list[Finding], list[Finding]]:
    """Split what needs mending into dependent sets, faults of the profile, and all others.

    Failed features are in none, since their causes stand for them.
    """
    faults = [each for each in findings if each.needs_mending]
    apart = Dependency, ProfileFault, FailedFeature
    others = [each for each in faults if not isinstance(each.item, apart)]
    return of_type(faults, Dependency), of_type(faults, ProfileFault), others


def _rejected_entry(page: Page, diagnosis: Diagnosis, advice: Advice) -> Entry:
    """The card that says why Sketcher took a constraint back, and what to do instead.

    ``diagnosis`` is that of the sketch as Sketcher has left it.
    """
    rejected = advice.rejection.meant.constraints[advice.number - 1]
    is_new = advice.number > len(advice.rejection.kept.constraints)
    actions = [page.offer(diagnosis, each, say("Change")) for each in advice.changes]
    if is_new and record(rejected).is_dimension:
        actions.insert(min(len(actions), 1), _as_reference(page, diagnosis, rejected))
    actions += [page.offer(diagnosis, each, say("Apply")) for each in advice.swaps]
    entry = dependency_entry(advice.diagnosis, 0, advice.dependency, actions)
    if not advice.rejection.is_refused:
        title = say("Sketcher dropped it")
    elif advice.dependency.kind == "conflicting":
        title = say("Sketcher refused it")
    else:
        title = say("Not added")
    return replace(
        entry,
        title=title,
        text=strung([entry.text, *advice.hints]),
        emblem=advice.dependency.kind,
        blamed=None,
        keeps_order=True,
        actions_shown=2 if advice.changes and is_new else 1,
    )


def _as_reference(page: Page, diagnosis: Diagnosis, dimension: Constraint) -> Action:
    """The button that adds a rejected dimension as a reference."""
    text = say("Add it as a reference, which only measures")
    preview = partial(edit_marks, diagnosis, Repair(text, add=(to_arguments(dimension),)))
    edit = AddReference(diagnosis.words.sketch.name, dimension)
    change = sketch_change(page.session, diagnosis, edit, text, preview)
    return change_action(page.session, change, text, say("Add"))
