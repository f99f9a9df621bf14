"""Search a sketch or a whole document for flips, and offer to harden it."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from ...core.diagnosis import (
    Diagnosis,
    Options,
    Ref,
    Repair,
    RepairError,
    Report,
    Righting,
    Sketch,
    examine,
    right_way_round,
)
from ...editing import apply_move, apply_repairs, displacements, error_text, outcome_text
from .. import colours
from ..documents import Address, active_sketches
from ..language import say
from ..scene import marks
from ..scene.marks import Mark, Pen
from ..session.applying import apply_to_sketch
from ..session.snapshots import STYLE, Snapshot
from ..session.waiting import Cancelled, announcing, ask_if_long, solving_seconds
from ..session.worker import Job, Progress
from ..widgets.entries import Action, Entry, Section
from .flipping import LikelyFlips, flip_entry
from .page import Page
from .topic import DocumentTopic, Topic

_MOST_REMEMBERED = 20


def _searched(snapshot: Snapshot, progress: Progress) -> Report:
    options = Options(ranges=True, style=STYLE, progress=progress)
    return examine(snapshot.sketch, options).report


class SketchHardening(LikelyFlips):
    """Once it is asked for, the thorough search takes the place of the quick estimate."""

    _report: Report | None = None

    def reset(self) -> None:
        self._report = None

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        report, title = self._report, say("Harden against flips")
        if report is None:
            yield from super().content(diagnosis)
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
        yield Section("", report.all_flips, partial(flip_entry, diagnosis.words), shown_at_first=3)

    def _search(self) -> None:
        def take(report: Report) -> None:
            self._report = report
            self.page.refill()

        session = self.page.session
        if session.address and session.address.live:
            session.run_in_background(partial(_searched, Snapshot.of(session.address)), take)


class _Finding(NamedTuple):
    address: Address
    snapshot: Snapshot
    report: Report


class DocumentHardening(DocumentTopic):
    _findings: list[_Finding] | None = None
    _job: Job | None = None

    def reset(self) -> None:
        if self._job:
            self._job.cancel()
        self._findings = self._job = None

    def content(self) -> Iterator[Entry]:
        title = say("Harden against flips")
        if self._findings is None:
            text = say("Which sketches would an edit flip?")
            yield Entry(title, actions=[Action(text, say("Search"), self._search)])
            return
        curable = [each for each in self._findings if each.report.hardening]
        lines = [
            say("“{label}”: {repair}", label=report.label, repair=report.hardening.text)
            if report.hardening
            else say("“{label}” can flip, and no signed constraint helps", label=report.label)
            for _, _, report in self._findings
            if report.hardening or report.all_flips
        ]
        text = "\n".join(lines) or say(
            "No modest edit of a single dimension was found to flip one."
        )
        offer = Action(
            say("Sketches to harden in one undo step: {count}", count=len(curable)),
            say("Harden all"),
            partial(self._ask_to_harden, curable),
        )
        yield Entry(title, text, actions=[offer] if curable else [])

    def _search(self) -> None:
        snapshots = {address: Snapshot.of(address) for address in active_sketches()}

        def work(progress: Progress) -> list[_Finding]:
            found = []
            for done, (address, snapshot) in enumerate(snapshots.items()):
                report = _searched(snapshot, partial(advance, progress, done))
                found.append(_Finding(address, snapshot, report))
            return found

        def advance(progress: Progress, done: int, share: float) -> None:
            progress((done + share) / len(snapshots))

        def take(findings: list[_Finding]) -> None:
            self._findings = findings
            self.refill()

        def give_up(error: str | None) -> None:
            if error:
                self.session.notified.emit(
                    say("That could not be worked out. {error}", error=error)
                )

        self.reset()
        self._job = self.session.worker.start(Job(work, take, give_up), is_further_work=True)

    def _ask_to_harden(self, findings: list[_Finding]) -> None:
        lives = [live for each in findings if (live := each.address.live)]
        durations = [solving_seconds(live, is_faulty=False) for live in lives]
        if lives:
            longest, label = max(zip(durations, (live.Label for live in lives), strict=True))
            ask_if_long(label, longest, partial(self._harden, findings, durations))

    def _harden(self, findings: list[_Finding], durations: list[float]) -> None:
        if all(address.live and Snapshot.of(address) == known for address, known, _ in findings):
            repairs = [(each.address.live, r) for each in findings if (r := each.report.hardening)]
            notice = self._applied(repairs, durations)
        else:
            notice = say("A sketch has changed, so nothing was applied.")
        self.session.refresh()
        self.session.notified.emit(notice)

    def _applied(self, repairs: list[tuple[Any, Repair]], durations: list[float]) -> str:
        try:
            with self.session.suspended(), announcing(durations) as announce:
                outcomes = apply_repairs(repairs, say("Harden against flips"), announce)
        except Cancelled:
            return say("Cancelled, so nothing was applied.")
        except RepairError as error:
            return say("Nothing was applied: {cause}", cause=error_text(error))
        surprises = [
            say("“{label}”: {outcome}", label=live.Label, outcome=outcome_text(outcome, STYLE))
            for (live, _), outcome in zip(repairs, outcomes, strict=True)
            if outcome.has_failure or outcome.needs_attention
        ]
        lead = say("Sketches hardened: {count}.", count=len(repairs))
        return "\n".join([lead, *(surprises or [say("Nothing moved, and no solid changed.")])])


class JustFlipped(Topic):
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
        change = partial(apply_move, flipped, righting.sketch, text)
        ghost = partial(self.backdrop, diagnosis)
        action = Action(
            text,
            say("Put right"),
            partial(apply_to_sketch, self.page.session, flipped, change),
            ghost,
        )
        yield Entry(
            say("It has flipped"), righting.text, "conflicting", drawing=ghost, actions=[action]
        )

    def backdrop(self, diagnosis: Diagnosis) -> list[Mark]:
        if not (self._found and self.is_urgent(diagnosis)):
            return []
        meant = self._found[1].sketch
        distances = displacements(diagnosis.words.sketch, meant)
        moved = (Ref(geo) for geo, distance in enumerate(distances) if distance)
        return [marks.of_refs(meant, moved, colours.SKY, Pen.SOLID)]

    def _compare(self) -> None:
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
