"""Search a sketch or a whole document for flips, and offer to harden it."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from ..core.diagnosis import Diagnosis, Options, Repair, RepairError, Report, examine
from .applying import apply_repairs, error_text
from .documents import Address, active_sketches
from .durations import solving_seconds
from .entries import Action, Entry, Section
from .language import say
from .outcome_text import has_failure, needs_a_look, outcome_text
from .pages.flipping import LikelyFlips, flip_entry
from .pages.topic import DocumentTopic
from .snapshots import STYLE, Snapshot
from .waiting import Cancelled, announcing, ask_if_long
from .worker import Job, Progress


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
            session.ask(partial(_searched, Snapshot.of(session.address)), take)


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
                self.session.noticed.emit(say("That could not be worked out. {error}", error=error))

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
        self.session.noticed.emit(notice)

    def _applied(self, repairs: list[tuple[Any, Repair]], durations: list[float]) -> str:
        try:
            with self.session.looking_away(), announcing(durations) as announce:
                outcomes = apply_repairs(repairs, say("Harden against flips"), announce)
        except Cancelled:
            return say("Cancelled, so nothing was applied.")
        except RepairError as error:
            return say("Nothing was applied: {cause}", cause=error_text(error))
        surprises = [
            say("“{label}”: {outcome}", label=live.Label, outcome=outcome_text(outcome))
            for (live, _), outcome in zip(repairs, outcomes, strict=True)
            if has_failure(outcome) or needs_a_look(outcome)
        ]
        lead = say("Sketches hardened: {count}.", count=len(repairs))
        return "\n".join([lead, *(surprises or [say("Nothing moved, and no solid changed.")])])
