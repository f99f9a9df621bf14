"""The output of ``check`` for a person at a terminal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..core.diagnosis import Report
from .assembly_findings import assembly_groups, assembly_size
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

if TYPE_CHECKING:
    from ..core.assembly.report import AssemblyReport

_MOST_CLEAN = 6


class TextReport:
    """Prints each document as it arrives, assemblies before sketches, and then a summary."""

    def __init__(self, *, show_all: bool) -> None:
        self._show_all = show_all
        self._out = Printer()

    def add(self, document: Document) -> None:
        self._out.line(document.path, "bold")
        for result in sorted(document.assemblies, key=lambda each: severity(each.report)):
            found = assembly_groups(result.report, result.assembly)
            self._subject(result.report, found, assembly_size(result.assembly))
        clean = []
        for report in sorted(document.reports, key=severity):
            found = groups(report)
            if report.status == "fully-constrained" and not any(map(self._listed, found)):
                clean.append(title(report.name, report.label))
            else:
                self._subject(report, found)
        if len(clean) > _MOST_CLEAN and not self._show_all:
            clean = [counted(len(clean), "sketch")]
        if clean:
            self._out.paragraph(2, "Fully constrained:", ", ".join(clean), "good")
        if not document.all_reports:
            self._out.paragraph(2, "", "It has no sketch.")
        if clean or not document.all_reports:
            self._out.line()
        if lines := parameter_lines(document):
            for lead, text in lines:
                self._out.paragraph(2, lead, text, "bold")
            self._out.line()

    def finish(self, documents: Sequence[Document]) -> None:
        if len(documents) > 1 or documents[0].all_reports:
            extent, counts = summary(documents)
            outcome = ", ".join(text for text, _ in counts) or "nothing to check"
            self._out.paragraph(0, f"{extent}:", f"{outcome}.", "bold")

    def _listed(self, group: Group) -> Sequence[Paragraph]:
        return [*group.shown, *group.cut, *group.quiet] if self._show_all else group.shown

    def _subject(self, report: Report | AssemblyReport, found: list[Group], size: str = "") -> None:
        facts = title(report.name, report.label), size, freedom(report), trouble(report)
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
