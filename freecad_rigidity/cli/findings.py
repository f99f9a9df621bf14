"""A report's findings as paragraphs, which the text and the page both show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from ..core.diagnosis import Dependency, Inference, Parameter, PieceFreedom, Range, Report
from ..findings import Finding, Mark, Severity, evidence_text, failure_text, list_findings
from .batch import Document
from .summary import counted

if TYPE_CHECKING:
    from ..core.assembly.model import Assembly
    from ..core.assembly.report import AssemblyReport

#: How many runs of constraints, and how many joints, a lead names. More would fill the line.
_MOST_RUNS, _MOST_JOINTS = 10, 8


@dataclass(frozen=True)
class Paragraph:
    """One finding, laid out."""

    lead: str
    text: str
    mark: Mark | None = None
    #: Pairs of a lead and a text.
    details: Sequence[tuple[str, str]] = ()
    #: Further details, for those who ask.
    extras: Sequence[tuple[str, str]] = ()
    #: The derivation, likewise for those who ask.
    steps: Sequence[Inference] = ()


class Group(NamedTuple):
    """The findings of one category: those to show, those cut for length, and mere details."""

    noun: str
    shown: Sequence[Paragraph]
    cut: Sequence[Paragraph]
    quiet: Sequence[Paragraph]


def groups(
    report: Report | AssemblyReport, assembly: Assembly | None = None, room: int = 1
) -> list[Group]:
    """A report's paragraphs by category. An assembly's report needs the ``assembly``.

    With more ``room``, so many times as much is shown before a cut.
    """
    printed = (finding for finding in list_findings(report) if finding.kind.lead)
    found = []
    for category, findings in groupby(printed, key=lambda finding: finding.category):
        main: list[Paragraph] = []
        quiet: list[Paragraph] = []
        for number, finding in enumerate(findings, 1):
            paragraph = _paragraph(finding, number, report, assembly)
            (quiet if finding.severity is Severity.DETAIL else main).append(paragraph)
        most = _shown_of(len(main), category.most * room) if category.most else len(main)
        found.append(Group(category.noun, main[:most], main[most:], quiet))
    return found


def parameter_paragraphs(document: Document) -> list[Paragraph]:
    """A document's parameters, and the notes on them."""
    inputs = document.inputs
    return [
        *(
            Paragraph("Parameter:", each.text, None, _true_range(each))
            for each in inputs.parameters
        ),
        *(Paragraph("Note:", note) for note in inputs.notes),
    ]


def recompute_paragraphs(document: Document) -> list[Paragraph]:
    """What FreeCAD made of a copy of the document, if it was asked."""
    found = document.recomputed
    if not found:
        return []
    if found.error:
        return [Paragraph("Not recomputed:", f"{found.error}.")]
    count = len(found.failed_features)
    verdict = f"{counted(count, 'feature')} failed." if count else "No feature failed."
    failures = [("Fails:", failure_text(each)) for each in found.failed_features]
    notes = [("Note:", note) for note in found.notes]
    return [Paragraph(f"Recomputed in FreeCAD {found.freecad}:", verdict, None, failures + notes)]


def _true_range(item: Range | Parameter) -> list[tuple[str, str]]:
    return [("True range:", item.solids.text)] if item.solids else []


def _shown_of(count: int, most: int) -> int:
    """How many of ``count`` items to show. To say "1 more" would take the place of the one."""
    return count if count <= most + 1 else most


def _paragraph(
    finding: Finding, number: int, report: Report | AssemblyReport, assembly: Assembly | None
) -> Paragraph:
    """Lay out a finding, which is the ``number``-th of its category."""
    item, lead, most = finding.item, finding.kind.lead, finding.category.most_repairs
    repairs = [("Or:" if n else "Mend:", each.text) for n, each in enumerate(finding.repairs)]
    details = repairs[:most]
    extras = repairs[len(details) :]
    steps: Sequence[Inference] = ()
    if isinstance(item, Dependency):
        brief, whole = (_numbers(item.constraints, in_full) for in_full in (False, True))
        remarks, steps = [("", evidence_text(item))], item.steps
    elif assembly and finding.kind.name == "conflicting":
        labels = [assembly.joint_named[name].label for name in item.joints]
        brief, whole, remarks = _first_labels(labels), ", ".join(labels), []
    else:
        if isinstance(item, PieceFreedom):
            texts = (report.motions[index].text for index in item.motions)
            extras += [("", text) for text in texts if text != item.text]
        if isinstance(item, Range):
            details += _true_range(item)
        lead = f"{lead} {number}:" if finding.kind.name == "step" else f"{lead}:"
        return Paragraph(lead, finding.text, finding.mark, details, extras)
    # A dependent set names its members in the lead, and gives its reason beneath.
    if brief != whole:
        extras.append(("", f"The whole set is {whole}."))
    details.insert(0, ("", finding.text))
    return Paragraph(f"{lead} in {brief}", "", finding.mark, details, extras + remarks, steps)


def _first_labels(labels: Sequence[str]) -> str:
    """Such as "Hinge, Slide and 12 more"."""
    shown = _shown_of(len(labels), _MOST_JOINTS)
    return ", ".join(labels[:shown]) + _and_more(len(labels) - shown)


def _numbers(constraints: Sequence[int], in_full: bool) -> str:
    """Such as "constraints 1–4, 9, 10"."""
    pairs = enumerate(sorted(constraints))
    runs = [[n for _, n in run] for _, run in groupby(pairs, key=lambda pair: pair[1] - pair[0])]
    shown = runs if in_full else runs[: _shown_of(len(runs), _MOST_RUNS)]
    parts = (f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in shown)
    more = _and_more(len(constraints) - sum(map(len, shown)))
    return f"constraint{'s' * (len(constraints) > 1)} {', '.join(parts)}{more}"


def _and_more(count: int) -> str:
    return f" and {count:,} more" if count else ""
