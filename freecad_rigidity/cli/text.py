"""The output of ``check`` for a person at a terminal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..core.diagnosis import Report
from .batch import Document
from .files import title
from .findings import Group, Paragraph, groups, parameter_paragraphs, recompute_paragraphs
from .summary import counted, qualifier, sizes, status_label, tone, totals, worst_first
from .terminal import Printer

if TYPE_CHECKING:
    from ..core.assembly.model import Assembly
    from ..core.assembly.report import AssemblyReport

#: More clean sketches than these are counted, not named.
_MOST_CLEAN = 6


class TextReport:
    """Prints each document as it arrives, assemblies before sketches, and then a summary."""

    def __init__(self, *, show_all: bool) -> None:
        self._show_all = show_all
        self._out = Printer()

    def add(self, document: Document) -> None:
        """Print a document's reports, the worst first, its parameters, and FreeCAD's answer."""
        self._out.line(document.path, "bold")
        for result in sorted(document.assemblies, key=lambda each: worst_first(each.report)):
            self._print_report(
                result.report, groups(result.report, result.assembly), result.assembly
            )
        clean = []
        for report in sorted(document.reports, key=worst_first):
            found = groups(report)
            if report.status == "fully-constrained" and not any(map(self._listed, found)):
                clean.append(title(report.name, report.label))
            else:
                self._print_report(report, found)
        if len(clean) > _MOST_CLEAN and not self._show_all:
            clean = [counted(len(clean), "sketch")]
        if clean:
            self._out.paragraph(2, "Fully constrained:", ", ".join(clean), "good")
        if not document.all_reports:
            self._out.paragraph(2, "", "It has no sketch.")
        if clean or not document.all_reports:
            self._out.line()
        for block in filter(None, (parameter_paragraphs(document), recompute_paragraphs(document))):
            for paragraph in block:
                self._out.paragraph(2, paragraph.lead, paragraph.text, "bold")
                for lead, text in paragraph.details:
                    self._out.paragraph(4, lead, text, "bold")
            self._out.line()

    def finish(self, documents: Sequence[Document]) -> None:
        """Print the totals, unless a lone document had nothing to check."""
        if len(documents) > 1 or documents[0].all_reports:
            extent, counts = totals(documents)
            outcome = ", ".join(text for text, _ in counts) or "nothing to check"
            self._out.paragraph(0, f"{extent}:", f"{outcome}.", "bold")

    def _listed(self, group: Group) -> Sequence[Paragraph]:
        """The paragraphs of a group that are to be printed."""
        return [*group.shown, *group.cut, *group.quiet] if self._show_all else group.shown

    def _print_report(
        self, report: Report | AssemblyReport, found: list[Group], assembly: Assembly | None = None
    ) -> None:
        """Print a report's heading and its findings."""
        facts = title(report.name, report.label), *sizes(report, assembly), qualifier(report).text
        lead = f"{status_label(report.status).text.capitalize()}:"
        self._out.paragraph(2, lead, ", ".join(filter(None, facts)), tone(report))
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
