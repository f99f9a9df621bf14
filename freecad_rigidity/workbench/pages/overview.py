"""Every assembly and sketch of the active document, with its verdict."""

from collections.abc import Set
from dataclasses import dataclass

from ...core.assembly import AssemblyDiagnosis
from ...core.diagnosis import Diagnosis
from ...findings import Headline, failure_causes, headline, list_findings
from .. import widgets
from ..documents import Address, active_subjects
from ..language import say, translate
from ..qt import QtCore, QtWidgets
from ..session.session import Session
from ..session.sketcher_verdict import sketcher_verdict
from ..session.snapshots import AssemblySnapshot, Snapshot, snapshot_of
from ..session.worker import Job, Progress
from ..widgets.card_list import CardList
from ..widgets.entries import Entry, Section
from .hardening import DocumentHardening
from .mend_all import Plan, mend_all_card, plan_for
from .page import DocumentCardGroup
from .parameters import DocumentParameters

#: Their cards follow the sketches, in this order.
_CARD_GROUPS: tuple[type[DocumentCardGroup], ...] = (DocumentParameters, DocumentHardening)
_WORST_FIRST = (
    "conflicting",
    "redundant",
    "singular",
    "incomplete",
    "profile",
    "fragile",
    "under-constrained",
    "fully-constrained",
    "waiting",
)
_FAULTY = _WORST_FIRST[: _WORST_FIRST.index("fragile")]
#: Rows that arrive within this time are listed together.
_REFILL_MS = 300
#: So many rows stand above the other cards even if they have no fault.
_FEWEST_AHEAD = 6


@dataclass(frozen=True)
class _Row:
    status: str
    text: str
    snapshot: Snapshot | AssemblySnapshot | None = None
    #: The constraints that Sketcher rejected then.
    objections: frozenset[int] = frozenset()
    plan: Plan | None = None


class Overview(QtWidgets.QWidget):
    """The list of a document's sketches and assemblies. It diagnoses those that have changed."""

    #: The status of the worst subject, a headline and a summary.
    summarised = QtCore.Signal(str, str, str)
    #: The user has chosen the subject at this address.
    opened = QtCore.Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._rows: dict[Address, _Row] = {}
        self._due: list[Address] = []
        self._job: Job | None = None
        self._listed: object = None
        self.list = CardList()
        self.list.chosen.connect(lambda entry: entry and entry.on_choice and entry.on_choice())
        self._groups = [group(session, self._refill_groups) for group in _CARD_GROUPS]
        widgets.column(self).addWidget(self.list)
        self.setFocusProxy(self.list)
        self._stepper, self._refiller = QtCore.QTimer(self), QtCore.QTimer(self)
        for timer, slot in ((self._stepper, self._diagnose_next), (self._refiller, self._refill)):
            timer.setSingleShot(True)
            timer.timeout.connect(slot)

    def update_rows(self, may_have_changed: bool) -> None:
        """List the active document's subjects, and diagnose them again if any may have changed."""
        addresses = active_subjects()
        if may_have_changed or addresses != list(self._rows):
            self.stop()
            waiting = _Row("waiting", say("Not diagnosed yet"))
            self._rows = {address: self._rows.get(address, waiting) for address in addresses}
            self._due = addresses[::-1]
            for group in self._groups:
                group.reset()
            self._listed = None
            self._stepper.start(0)
        self._refill()

    def stop(self) -> None:
        """Cancel the diagnoses that are running or due."""
        self._due = []
        self._stepper.stop()
        self._refiller.stop()
        if self._job:
            self._job.cancel()

    def _diagnose_next(self) -> None:
        """Diagnose the next subject that is due in the background, and then the one after it."""
        if not self._due:
            self._refill()
            return
        address = self._due.pop()
        snapshot = snapshot_of(address) if address.live else None
        objections, known = sketcher_verdict(address).objections, self._rows[address]
        if snapshot is None or (snapshot, objections) == (known.snapshot, known.objections):
            self._stepper.start(0)
            return
        done, count = len(self._rows) - len(self._due) - 1, len(self._rows)

        def work(progress: Progress) -> _Row:
            progress(done / count)
            diagnosis = snapshot.diagnose(lambda share: progress((done + share) / count))
            plan = plan_for(diagnosis, objections)
            return _Row(*_icon_and_text(diagnosis, objections), snapshot, objections, plan)

        def deliver(row: _Row) -> None:
            self._rows[address] = row
            if not self._refiller.isActive():
                self._refiller.start(_REFILL_MS)
            self._diagnose_next()

        def abandon(error: str | None) -> None:
            if error is None:
                self._due = []
                self._refill()
            else:
                text = say("The diagnosis failed. {error}", error=error)
                plan = Plan(left=say("not diagnosed"))
                deliver(_Row("incomplete", text, snapshot, objections, plan))

        self._job = self._session.worker.start(Job(work, deliver, abandon))

    def _refill_groups(self) -> None:
        self._listed = None
        if self._session.address is None:
            self._refill()

    def _refill(self) -> None:
        """List the rows, worst first, if they have changed, and update the headline."""
        rows = [
            (address, live.Label, row.status, row.text)
            for address, row in self._rows.items()
            if (live := address.live)
        ]
        rows.sort(key=lambda row: _WORST_FIRST.index(row[2]))
        is_complete = all(status != "waiting" for _, _, status, _ in rows)
        plans = {at: row.plan for at, row in self._rows.items() if row.plan and at.live}
        if (rows, plans) != self._listed:
            self._listed = rows, plans
            groups = [] if all(row[0].is_assembly for row in rows) else self._groups
            further = [part for group in groups for part in group.content()]
            # A long list of sound sketches would bury the other cards.
            ahead = max(_FEWEST_AHEAD, sum(row[2] in (*_FAULTY, "fragile") for row in rows))
            first = Section("", rows[:ahead], self._entry, shown_at_first=40)
            has_assembly = any(row[0].is_assembly for row in rows[ahead:])
            title = (
                say("Further sketches and assemblies") if has_assembly else say("Further sketches")
            )
            others = Section(title, rows[ahead:], self._entry, shown_at_first=40)
            mend_all = mend_all_card(self._session, plans if is_complete else {})
            self.list.fill([*mend_all, first, *further, others])
        statuses = [status for _, _, status, _ in rows]
        of_assemblies = [status for address, _, status, _ in rows if address.is_assembly]
        self.summarised.emit(*_summary(statuses, of_assemblies))

    def _entry(self, _index: int, row: tuple[Address, str, str, str]) -> Entry:
        address, label, status, text = row
        return Entry(label, text, status, on_choice=lambda: self.opened.emit(address))


def panel_headline(diagnosis: Diagnosis | AssemblyDiagnosis, objections: Set[int]) -> Headline:
    """The headline in the user's language. ``objections`` are the constraints Sketcher rejects."""
    is_empty = isinstance(diagnosis, Diagnosis) and not diagnosis.words.sketch.geometry
    return headline(diagnosis.report, translate, objections, is_empty=is_empty)


def _icon_and_text(
    diagnosis: Diagnosis | AssemblyDiagnosis, objections: Set[int]
) -> tuple[str, str]:
    """What a subject's row shows. In its text, a failed feature stands beside its cause."""
    icon, text, summary = panel_headline(diagnosis, objections)
    if not isinstance(diagnosis, Diagnosis):
        text = say("Assembly: {verdict}", verdict=text)
    causes = failure_causes(list_findings(diagnosis.report), translate)
    return icon, "\n".join([". ".join(filter(None, (text, summary))), *causes])


def _summary(statuses: list[str], of_assemblies: list[str]) -> tuple[str, str, str]:
    """The document's icon, headline and summary, from its subjects' statuses, worst first."""
    if not statuses:
        return (
            "waiting",
            say("No sketches"),
            say("Open a document that has a sketch or an assembly."),
        )
    hint = say("Choose a sketch to see its findings.")
    if of_assemblies:
        hint = say("Choose a sketch or an assembly to see its findings.")
    if "waiting" in statuses:
        done = len(statuses) - statuses.count("waiting")
        return "waiting", say("Diagnosed {done} of {all}", done=done, all=len(statuses)), hint
    if fragile := statuses.count("fragile"):
        many = say("{count} sketches work, but are fragile.", count=fragile)
        hint = many if fragile > 1 else say("1 sketch works, but is fragile.")
    assemblies = _count_faulty(of_assemblies)
    return statuses[0], _attention_text(_count_faulty(statuses) - assemblies, assemblies), hint


def _count_faulty(statuses: list[str]) -> int:
    return sum(status in _FAULTY for status in statuses)


def _attention_text(sketches: int, assemblies: int) -> str:
    """Such as "2 sketches need attention"."""
    if sketches and assemblies:
        these = say("{count} assemblies", count=assemblies) if assemblies > 1 else say("1 assembly")
        those = say("{count} sketches", count=sketches) if sketches > 1 else say("1 sketch")
        return say("{assemblies} and {sketches} need attention", assemblies=these, sketches=those)
    if assemblies:
        many = say("{count} assemblies need attention", count=assemblies)
        return many if assemblies > 1 else say("1 assembly needs attention")
    if sketches > 1:
        return say("{count} sketches need attention", count=sketches)
    return say("1 sketch needs attention") if sketches else say("No faults")
