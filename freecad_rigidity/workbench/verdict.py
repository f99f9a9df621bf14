"""A diagnosis in one headline and one line beneath it."""

from collections import Counter

from ..core.diagnosis import Dependency, Diagnosis, Report
from .language import say


def verdict(diagnosis: Diagnosis) -> tuple[str, str]:
    report = diagnosis.report
    if report.status == "incomplete":
        return say("Incomplete diagnosis"), _incomplete_summary(report)
    if not diagnosis.words.sketch.geometry and not report.dependencies:
        return say("Empty"), say("Nothing is drawn yet.")
    return ", ".join(_faults(report)) or _freedom(report.dof or 0), _summary(report)


def faulty_sets(report: Report) -> list[Dependency]:
    return [each for each in report.dependencies if each.kind != "singular"]


def fragile_sets(report: Report) -> list[Dependency]:
    return [each for each in report.dependencies if each.kind == "singular"]


def _incomplete_summary(report: Report) -> str:
    if faults := ", ".join(_faults(report)):
        return say("Part of it is damaged or not understood. The rest has {faults}.", faults=faults)
    return say("Part of this sketch is damaged or not understood.")


def _summary(report: Report) -> str:
    sentences = [_freedom_left(report.dof or 0)] if report.dependencies else []
    if any(each.near and not each.active for each in report.special_positions):
        sentences.append(say("It is close to locking."))
    if report.flips:
        sentences.append(say("An edit may flip it."))
    return " ".join(sentences) or say("Nothing is redundant or in conflict.")


def _faults(report: Report) -> list[str]:
    counts = Counter(each.kind for each in report.dependencies)
    conflicts, singular = counts["conflicting"], counts["singular"]
    redundancies = counts["redundant"]
    phrases = (
        (conflicts, say("1 conflict"), say("{count} conflicts", count=conflicts)),
        (redundancies, say("1 redundancy"), say("{count} redundancies", count=redundancies)),
        (singular, say("1 singularity"), say("{count} singularities", count=singular)),
    )
    return [one if count == 1 else many for count, one, many in phrases if count]


def _freedom(dof: int) -> str:
    if dof > 1:
        return say("{count} degrees of freedom", count=dof)
    return say("1 degree of freedom") if dof else say("Fully constrained")


def _freedom_left(dof: int) -> str:
    if dof > 1:
        return say("{count} degrees of freedom are left.", count=dof)
    return say("1 degree of freedom is left.") if dof else say("Nothing can move.")
