"""Search a sketch or a whole document for flips, and offer to harden it."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from ...core.diagnosis import (
    Diagnosis,
    Options,
    Ref,
    Report,
    Righting,
    Sketch,
    examine,
    right_way_round,
)
from ...editing import ApplyRepair, MoveSketch, displacements
from ...findings import list_findings, of_kind
from .. import colours
from ..documents import Address, active_sketches
from ..language import say, translate
from ..scene import marks
from ..scene.marks import Mark, Pen
from ..session.changes import Change
from ..session.snapshots import STYLE, Snapshot
from ..session.worker import Job, Progress
from ..widgets.entries import Action, Entry, Section
from .cards import finding_card
from .offers import change_action, sketch_change
from .page import CardGroup, DocumentCardGroup, Page

#: How many earlier states of a sketch are known again after Undo. FreeCAD keeps 20 steps.
_MOST_REMEMBERED = 20


def _search_for_flips(snapshot: Snapshot, progress: Progress) -> Report:
    """The report of a sketch with ranges, which has every flip and the repair against them."""
    options = Options(ranges=True, style=STYLE, progress=progress)
    return examine(snapshot.sketch, options).report


class SketchHardening(CardGroup):
    """A sketch's flips: the quick estimate, and on request the thorough search with its repair."""

    _report: Report | None = None

    def reset(self) -> None:
        self._report = None

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        report, title = self._report, say("Harden against flips")
        if report is None:
            yield self._flips(diagnosis, diagnosis.report)
            text = say("Which edits would flip it, and which signed constraints prevent that?")
            yield Entry(title, actions=[Action(text, say("Search"), self._search)])
            return
        if report.hardening:
            offer = self.page.offer(diagnosis, report.hardening, say("Harden"))
            yield Entry(title, say("Nothing moves, and expressions stay."), actions=[offer])
        elif report.all_flips:
            yield Entry(title, say("No signed constraint says the same. Edit in small steps."))
        else:
            yield Entry(title, say("No modest edit of a single dimension was found to flip it."))
        yield self._flips(diagnosis, report)

    def _flips(self, diagnosis: Diagnosis, report: Report) -> Section:
        """A card for each flip in a report."""
        flips = of_kind(list_findings(report, translate), "flip")
        return Section("", flips, partial(finding_card, self.page, diagnosis), shown_at_first=3)

    def _search(self) -> None:
        """Search for flips in the background, and list them then."""

        def take(report: Report) -> None:
            self._report = report
            self.page.refill()

        session = self.page.session
        if session.address and session.address.live:
            session.run_in_background(
                partial(_search_for_flips, Snapshot.of(session.address)), take
            )


class _Searched(NamedTuple):
    """One sketch of the document, and what the search for flips found in it."""

    address: Address
    snapshot: Snapshot
    report: Report


class DocumentHardening(DocumentCardGroup):
    """The card that searches every sketch for flips, and hardens them all in one undo step."""

    _searched: list[_Searched] | None = None
    _job: Job | None = None

    def reset(self) -> None:
        if self._job:
            self._job.cancel()
        self._searched = self._job = None

    def content(self) -> Iterator[Entry]:
        title = say("Harden against flips")
        if self._searched is None:
            text = say("Which sketches would an edit flip?")
            yield Entry(title, actions=[Action(text, say("Search"), self._search)])
            return
        curable = [each for each in self._searched if each.report.hardening]
        lines = [
            say("“{label}”: {repair}", label=report.label, repair=report.hardening.text)
            if report.hardening
            else say("“{label}” can flip, and no signed constraint helps", label=report.label)
            for _, _, report in self._searched
            if report.hardening or report.all_flips
        ]
        text = "\n".join(lines) or say(
            "No modest edit of a single dimension was found to flip one."
        )
        yield Entry(title, text, actions=[self._harden_all(curable)] if curable else [])

    def _search(self) -> None:
        """Search each sketch in the background, and list the outcome then."""
        snapshots = {address: Snapshot.of(address) for address in active_sketches()}

        def work(progress: Progress) -> list[_Searched]:
            found = []
            for done, (address, snapshot) in enumerate(snapshots.items()):
                report = _search_for_flips(snapshot, partial(advance, progress, done))
                found.append(_Searched(address, snapshot, report))
            return found

        def advance(progress: Progress, done: int, share: float) -> None:
            progress((done + share) / len(snapshots))

        def take(searched: list[_Searched]) -> None:
            self._searched = searched
            self.refill()

        def give_up(error: str | None) -> None:
            if error:
                self.session.notified.emit(
                    say("That could not be worked out. {error}", error=error)
                )

        self.reset()
        self._job = self.session.worker.start(Job(work, take, give_up), is_further_work=True)

    def _harden_all(self, searched: list[_Searched]) -> Action:
        """The button that hardens these sketches in one undo step."""
        edits = [ApplyRepair(it.address.name, r) for it in searched if (r := it.report.hardening)]
        planned = {each.address: each.snapshot.sketch for each in searched}
        change = Change(say("Harden against flips"), edits, planned)
        text = say("Sketches to harden in one undo step: {count}", count=len(edits))
        return change_action(self.session, change, text, say("Harden all"))


class JustFlipped(CardGroup):
    """The card that says that the last edit flipped the sketch, and offers to put it right."""

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self._address: Address | None = None
        self._last: Diagnosis | None = None
        #: Undo leads back to one of these, which is no flip.
        self._seen = deque[Sketch](maxlen=_MOST_REMEMBERED)
        self._found: tuple[Diagnosis, Righting] | None = None
        page.session.diagnosed.connect(self._compare)

    def is_urgent(self, diagnosis: Diagnosis) -> bool:
        return self._found is not None and self._found[0].words.sketch is diagnosis.words.sketch

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry]:
        if not (self._found and self.is_urgent(diagnosis)):
            return
        flipped, righting = diagnosis.words.sketch, self._found[1]
        text = say("Make the same edit the right way round")
        ghost = partial(self.default_marks, diagnosis)
        edit = MoveSketch(flipped.name, flipped, righting.sketch)
        change = sketch_change(self.page.session, diagnosis, edit, text, ghost)
        action = change_action(self.page.session, change, text, say("Put right"))
        yield Entry(
            say("It has flipped"), righting.text, "conflicting", drawing=ghost, actions=[action]
        )

    def default_marks(self, diagnosis: Diagnosis) -> list[Mark]:
        if not (self._found and self.is_urgent(diagnosis)):
            return []
        meant = self._found[1].sketch
        distances = displacements(diagnosis.words.sketch, meant)
        moved = (Ref(geo) for geo, distance in enumerate(distances) if distance)
        return [marks.of_refs(meant, moved, colours.SKY, Pen.SOLID)]

    def _compare(self) -> None:
        """Compare each new diagnosis with the one before, in the background, to find a flip."""
        session = self.page.session
        if session.address != self._address:
            self._address, self._last = session.address, None
            self._seen.clear()
        before, now = self._last, session.diagnosis
        if now is None or now is before:
            return
        self._last = now
        is_new = now.words.sketch not in self._seen
        self._seen.append(now.words.sketch)
        if is_new and before and before.analysis and now.analysis:
            work = partial(right_way_round, before.analysis, now.words)
            session.run_in_background(work, partial(self._take, now))

    def _take(self, diagnosis: Diagnosis, righting: Righting | None) -> None:
        if righting:
            self._found = diagnosis, righting
            self.page.refill()
            self.page.session.diagnosed.emit()
