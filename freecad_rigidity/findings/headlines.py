"""A report in one headline and one line beneath it, as the panel shows it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence, Set
from typing import TYPE_CHECKING, NamedTuple

from .listing import is_assembly, list_findings, of_kind
from .model import Finding, Translate

if TYPE_CHECKING:
    from ..core.assembly.report import AssemblyReport
    from ..core.diagnosis import FailedFeature, Report


class Headline(NamedTuple):
    #: A report's status, "fragile" or "profile".
    icon: str
    text: str
    #: Empty where there is nothing to add.
    summary: str


def headline(
    report: Report | AssemblyReport,
    say: Translate = str,
    rejected: Set[int] = frozenset(),
    *,
    is_empty: bool = False,
) -> Headline:
    """The count of a report's faults, or else its degrees of freedom, and a line on the rest.

    ``rejected`` is as for ``list_findings``. ``is_empty`` says that a sketch has no geometry.
    """
    findings = list_findings(report, say, rejected)
    faults = ", ".join(_phrases(((each.kind.count, each) for each in findings), say))
    told = [each for each in findings if not (faults and each.kind.yields_to_faults)]
    sentences = _phrases(((each.kind.summary, each) for each in told), say)
    worst_first = sorted(findings, key=lambda each: each.severity)
    icon = next((each.icon for each in worst_first if each.icon), report.status)
    dof = report.dof or 0
    if report.status == "incomplete":
        icon, text = "incomplete", say("Incomplete diagnosis")
        sentences = [_incomplete_summary(report, faults, say)]
    elif faults:
        text, sentences = faults, [_freedom_left(dof, say), *sentences]
    elif is_empty and not report.dependencies:
        text, sentences = say("Empty"), [say("Nothing is drawn yet.")]
    else:
        text = _freedom(dof, say)
        if is_assembly(report) and not sentences:
            sentences = [say("Every joint holds.")]
    return Headline(icon, text, " ".join([*_failure_summary(findings, say), *sentences]))


def failure_causes(findings: Sequence[Finding], say: Translate = str) -> list[str]:
    """For each failed feature, the first fault that breaks it, or else FreeCAD's message.

    Where none has failed, the first alarm of the profile.
    """
    texts = []
    for failure in of_kind(findings, "failed-feature"):
        error = failure.item.error
        message = error and say("FreeCAD says: {error}").format(error=error)
        texts.append(next((each.text for each in _causes(failure.item, findings)), message))
    texts = texts or [each.text for each in findings if "profile" in each.kind.fail_on][:1]
    return [text for text in dict.fromkeys(texts) if text]


def has_known_cause(feature: FailedFeature, findings: Sequence[Finding]) -> bool:
    """Whether one of the findings is why a feature failed."""
    return bool(_causes(feature, findings))


def _causes(feature: FailedFeature, findings: Sequence[Finding]) -> list[Finding]:
    """The findings that break a feature."""
    return [each for each in findings if feature.name in getattr(each.item, "features", ())]


def _phrases(
    worded: Iterable[tuple[tuple[str, str] | None, Finding]], translate: Translate
) -> list[str]:
    """Count the findings that share a singular and a plural, and fill in the form that fits."""
    counts: Counter[tuple[str, str]] = Counter()
    for forms, finding in worded:
        if forms:
            counts[forms] += finding.kind.weight(finding.item)
    return [translate(forms[count > 1]).format(count=count) for forms, count in counts.items()]


def _failure_summary(findings: Sequence[Finding], say: Translate) -> list[str]:
    """One sentence on the features that have failed, or none."""
    failed = [each.item for each in of_kind(findings, "failed-feature")]
    if not failed:
        return []
    if len(failed) > 1:
        sentence = say("“{label}” and {count} more fail.")
    elif has_known_cause(failed[0], findings):
        sentence = say("“{label}” fails.")
    else:
        sentence = say("“{label}” failed at its last recompute.")
    return [sentence.format(label=failed[0].label, count=len(failed) - 1)]


def _incomplete_summary(report: Report | AssemblyReport, faults: str, say: Translate) -> str:
    """Say that part of the subject was left out, and which faults the rest has."""
    if is_assembly(report):
        alone = say("Part of this assembly is missing or not understood.")
        with_faults = say("{summary} The rest has {faults}.")
    else:
        alone = say("Part of this sketch is damaged or not understood.")
        with_faults = say("Part of it is damaged or not understood. The rest has {faults}.")
    return with_faults.format(summary=alone, faults=faults) if faults else alone


def _freedom(dof: int, say: Translate) -> str:
    """The degrees of freedom as a headline."""
    if dof > 1:
        return say("{count} degrees of freedom").format(count=dof)
    return say("1 degree of freedom") if dof else say("Fully constrained")


def _freedom_left(dof: int, say: Translate) -> str:
    """The degrees of freedom as a sentence."""
    if dof > 1:
        return say("{count} degrees of freedom are left.").format(count=dof)
    return say("1 degree of freedom is left.") if dof else say("Nothing can move.")
