"""The heading of each report and the totals of a run, for the text and the page.

A *tone* names a colour: "fault", "warning", "free" or "good".
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, get_args

from ..core.diagnosis import Report, Status
from ..findings import Severity, list_findings
from .batch import Document

if TYPE_CHECKING:
    from ..core.assembly.model import Assembly
    from ..core.assembly.report import AssemblyReport

#: Worst first.
_STATUSES: tuple[Status, ...] = get_args(Status)
_TONES = "fault", "warning", "free", "good"
_TONE_OF_STATUS: dict[Status, str] = {
    "incomplete": "fault",
    "conflicting": "fault",
    "redundant": "fault",
    "singular": "warning",
    "under-constrained": "free",
    "fully-constrained": "good",
}


class Label(NamedTuple):
    """A few words in a colour."""

    text: str
    tone: str


def counted(count: int, noun: str) -> str:
    """Such as "1 sketch" or "2 sketches". The first word of a phrase with "of" takes the plural."""
    head, of, rest = noun.partition(" of ")
    if count != 1:
        head = f"{head[:-1]}ies" if head.endswith("y") else head + "e" * head.endswith("ch") + "s"
    return f"{count:,} {head}{of}{rest}"


def status_label(status: Status) -> Label:
    return Label(status.replace("fully-", "fully "), _TONE_OF_STATUS[status])


def qualifier(report: Report | AssemblyReport) -> Label:
    """The worst that a report's status does not tell, such as "faulty profile". It may be empty."""
    kinds = [finding.kind for finding in list_findings(report) if finding.kind.qualifier]
    if not kinds:
        return Label("", "good")
    # A failed feature, which no headline counts, is a symptom. Its cause says more.
    worst = min(kinds, key=lambda kind: (kind.severity, not kind.count))
    return Label(worst.qualifier, "fault" if worst.severity is Severity.FAULT else "warning")


def tone(report: Report | AssemblyReport) -> str:
    """The worse of the tones of a report's status and its qualifier."""
    return min(qualifier(report).tone, _TONE_OF_STATUS[report.status], key=_TONES.index)


def worst_first(report: Report | AssemblyReport) -> tuple[int, int]:
    """A key that sorts the worst report first."""
    return _TONES.index(tone(report)), _STATUSES.index(report.status)


def sizes(report: Report | AssemblyReport, assembly: Assembly | None) -> list[str]:
    """How many parts an assembly has, and the degrees of freedom if there are any."""
    parts = [counted(sum(not p.is_datum for p in assembly.parts), "part")] if assembly else []
    return [*parts, counted(report.dof, "degree of freedom")] if report.dof else parts


def totals(documents: Sequence[Document]) -> tuple[str, list[Label]]:
    """How much was checked, and how many reports have each status and each qualifier."""
    reports = [report for document in documents for report in document.all_reports]
    failed = sum(bool(document.error) for document in documents)
    counts = [Label(f"{counted(failed, 'file')} not checked", "fault")] if failed else []
    statuses = sorted((report.status for report in reports), key=_STATUSES.index)
    for label, count in Counter(map(status_label, statuses)).items():
        counts.append(Label(f"{count:,} {label.text}", label.tone))
    for label, count in sorted(Counter(map(qualifier, reports)).items()):
        if label.text:
            counts.append(Label(f"{count:,} with a {label.text}", label.tone))
    answers = [document.recomputed for document in documents if document.recomputed]
    if failing := sum(len(each.failed_features) for each in answers):
        counts.append(Label(f"{counted(failing, 'feature')} failed in FreeCAD", "fault"))
    if unanswered := sum(bool(each.error) for each in answers):
        counts.append(Label(f"{counted(unanswered, 'file')} not recomputed", "fault"))
    subjects = [counted(count, noun) for noun, count in subject_counts(documents).items()]
    return f"{' and '.join(subjects)} in {counted(len(documents), 'file')}", counts


def subject_counts(documents: Sequence[Document]) -> dict[str, int]:
    """How many there are of "sketch" and of "assembly", without a kind that does not occur."""
    counts = {
        "sketch": sum(len(document.results) for document in documents),
        "assembly": sum(len(document.assemblies) for document in documents),
    }
    return {noun: count for noun, count in counts.items() if count} or {"sketch": 0}
