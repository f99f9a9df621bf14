"""The output of ``check`` for a person at a terminal."""

from collections.abc import Sequence

from ..core.diagnosis import Report
from .batch import Document
from .files import title
from .findings import (
    Group,
    Paragraph,
    counted,
    freedom,
    groups,
    severity,
    summary,
    tone,
    trouble,
    verdict,
)
from .parameters import parameter_lines
from .terminal import Printer

_MOST_CLEAN = 6


class TextReport:
    """Prints each document as it arrives, worst sketch first, and a summary at the end."""

    def __init__(self, *, show_all: bool) -> None:
        self._show_all = show_all
        self._out = Printer()

    def add(self, document: Document) -> None:
        self._out.line(document.path, "bold")
        clean = []
        for report in sorted(document.reports, key=severity):
            found = groups(report)
            if report.status == "fully-constrained" and not any(map(self._listed, found)):
                clean.append(title(report.name, report.label))
            else:
                self._sketch(report, found)
        if len(clean) > _MOST_CLEAN and not self._show_all:
            clean = [counted(len(clean), "sketch")]
        if clean:
            self._out.paragraph(2, "Fully constrained:", ", ".join(clean), "good")
        if not document.results:
            self._out.paragraph(2, "", "It has no sketch.")
        if clean or not document.results:
            self._out.line()
        if lines := parameter_lines(document):
            for lead, text in lines:
                self._out.paragraph(2, lead, text, "bold")
            self._out.line()

    def finish(self, documents: Sequence[Document]) -> None:
        if len(documents) > 1 or documents[0].results:
            extent, counts = summary(documents)
            outcome = ", ".join(text for text, _ in counts) or "nothing to check"
            self._out.paragraph(0, f"{extent}:", f"{outcome}.", "bold")

    def _listed(self, group: Group) -> Sequence[Paragraph]:
        return [*group.shown, *group.cut, *group.quiet] if self._show_all else group.shown

    def _sketch(self, report: Report, found: list[Group]) -> None:
        facts = title(report.name, report.label), freedom(report), trouble(report)
        subject = ", ".join(filter(None, facts))
        lead = f"{verdict(report.status).capitalize()}:"
        self._out.paragraph(2, lead, subject, tone(report))
        for group in found:
            for finding in self._listed(group):
                self._out.paragraph(4, finding.lead, finding.text, "bold")
                for lead, text in (*finding.details, *(finding.extras if self._show_all else ())):
                    self._out.paragraph(6, lead, text, "good")
                for number, step in enumerate(finding.steps if self._show_all else (), 1):
                    self._out.paragraph(8, f"{number}.", step.text, "dim")
            if group.cut and not self._show_all:
                more = counted(len(group.cut), f"more {group.noun}")
                self._out.paragraph(4, f"… and {more}; --all lists them.", style="dim")
        self._out.line()
