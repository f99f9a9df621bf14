"""Apply the table of kinds to a report."""

from __future__ import annotations

from collections.abc import Iterable, Set
from typing import TYPE_CHECKING

from .kinds import OF_ASSEMBLIES, OF_SKETCHES
from .model import Finding, Translate

if TYPE_CHECKING:
    from ..core.assembly.report import AssemblyReport
    from ..core.diagnosis import Dependency, Report

#: The word of ``--fail-on`` for a sketch with a degree of freedom, which the heading tells.
_FREEDOM_WORD = "under-constrained"


def list_findings(
    report: Report | AssemblyReport, translate: Translate = str, rejected: Set[int] = frozenset()
) -> list[Finding]:
    """All that a report says, in the order of reading.

    ``rejected`` holds the constraints that Sketcher rejects.
    """
    findings = []
    for category in OF_ASSEMBLIES if is_assembly(report) else OF_SKETCHES:
        for item in category.items(report):
            kind = next((kind for kind in category.kinds if kind.when(item)), None)
            if kind is None:
                continue
            if kind.if_rejected and not rejected.isdisjoint((*item.constraints, *item.because)):
                kind = kind.if_rejected
            text = category.text(item, translate) if category.text else getattr(item, "text", item)
            title = kind.title and translate(kind.title)
            findings.append(Finding(category, kind, title, text, item))
    return findings


def of_kind(findings: Iterable[Finding], *names: str) -> list[Finding]:
    """Those findings whose kind has one of the names."""
    return [finding for finding in findings if finding.kind.name in names]


def of_type(findings: Iterable[Finding], item_type: type) -> list[Finding]:
    """Those findings whose item is of a class of the report, such as ``Dependency``."""
    return [finding for finding in findings if isinstance(finding.item, item_type)]


def is_assembly(report: Report | AssemblyReport) -> bool:
    """Whether a report is an assembly's. Asking does not load the code for assemblies."""
    from ..core.diagnosis import Report

    return not isinstance(report, Report)


def fail_on_words(report: Report | AssemblyReport) -> set[str]:
    """The words of ``--fail-on`` that select something in a report."""
    words = {word for finding in list_findings(report) for word in finding.kind.fail_on}
    return words | {_FREEDOM_WORD} if report.dof and not is_assembly(report) else words


def fail_on_choices(*, assemblies_only: bool = False) -> list[str]:
    """The words that ``--fail-on`` takes, or just those that can select in an assembly."""
    table = OF_ASSEMBLIES if assemblies_only else [*OF_SKETCHES, *OF_ASSEMBLIES]
    words = {word for category in table for kind in category.kinds for word in kind.fail_on}
    return sorted(words if assemblies_only else words | {_FREEDOM_WORD})


def evidence_text(dependency: Dependency, say: Translate = str) -> str:
    """A sentence on whether a dependency holds for any dimensions, and what proves that."""
    if dependency.generic and dependency.evidence == "position":
        return say("Other dimensions would do the same.")
    return {
        "point-line": say("Any dimensions would do the same: a circuit of the point-line graph."),
        "body-cad": say("Any dimensions would do the same: a circuit of the primitive cad graph."),
        "count": say("Any dimensions would do the same: there are more equations than freedoms."),
        "position": say("It is so only at these dimensions, or in this position."),
    }[dependency.evidence]
