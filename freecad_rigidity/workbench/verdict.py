"""A diagnosis in one headline and one line beneath it."""

from collections import Counter
from collections.abc import Set
from typing import NamedTuple

from ..core.diagnosis import Dependency, Diagnosis, Report
from .language import say
from .profile_text import failure_summary, profile_counts, profile_status


class Headline(NamedTuple):
    #: The name of its icon: a report's status, "fragile" or "profile".
    status: str
    text: str
    #: Empty where there is nothing to add.
    summary: str


def faulty_sets(report: Report, objections: Set[int]) -> list[Dependency]:
    return [each for each in report.dependencies if not _is_fragile(each, objections)]


def fragile_sets(report: Report, objections: Set[int]) -> list[Dependency]:
    return [each for each in report.dependencies if _is_fragile(each, objections)]


def headline(diagnosis: Diagnosis, objections: Set[int]) -> Headline:
    """``objections`` are the constraints that Sketcher rejects."""
    status, text, summary = _own_headline(diagnosis, objections)
    return Headline(status, text, f"{failure_summary(diagnosis.report)} {summary}".strip())


def _own_headline(diagnosis: Diagnosis, objections: Set[int]) -> Headline:
    report = diagnosis.report
    faults = faulty_sets(report, objections)
    counted = ", ".join([*_counts(faults), *profile_counts(report.profile_alarms)])
    if report.status == "incomplete":
        return Headline("incomplete", say("Incomplete diagnosis"), _incomplete_summary(counted))
    if not diagnosis.words.sketch.geometry and not report.dependencies:
        return Headline(report.status, say("Empty"), say("Nothing is drawn yet."))
    dof = report.dof or 0
    fragility = _fragility(len(fragile_sets(report, objections)))
    if counted:
        worst = faults[0].kind if faults else profile_status(report.profile_alarms)
        return Headline(worst, counted, " ".join([freedom_left(dof), *fragility]))
    risks = [*fragility, *_risks(report)]
    status = "fragile" if report.dependencies else report.status
    return Headline(status, freedom(dof), " ".join(risks))


def _is_fragile(found: Dependency, objections: Set[int]) -> bool:
    """A singular sketch works, unless Sketcher takes it for redundant."""
    return found.kind == "singular" and objections.isdisjoint((*found.constraints, *found.because))


def _incomplete_summary(faults: str) -> str:
    if faults:
        return say("Part of it is damaged or not understood. The rest has {faults}.", faults=faults)
    return say("Part of this sketch is damaged or not understood.")


def _fragility(places: int) -> list[str]:
    if places > 1:
        return [say("It is fragile in {count} places.", count=places)]
    return [say("It is fragile in one place.")] if places else []


def _risks(report: Report) -> list[str]:
    sentences = []
    if any(each.near and not each.active for each in report.special_positions):
        sentences.append(say("It is close to locking."))
    if report.all_flips:
        sentences.append(say("An edit may flip it."))
    return sentences


def _counts(faults: list[Dependency]) -> list[str]:
    counts = Counter(each.kind for each in faults)
    conflicts, singular = counts["conflicting"], counts["singular"]
    redundancies = counts["redundant"]
    phrases = (
        (conflicts, say("1 conflict"), say("{count} conflicts", count=conflicts)),
        (redundancies, say("1 redundancy"), say("{count} redundancies", count=redundancies)),
        (singular, say("1 singularity"), say("{count} singularities", count=singular)),
    )
    return [one if count == 1 else many for count, one, many in phrases if count]


def freedom(dof: int) -> str:
    if dof > 1:
        return say("{count} degrees of freedom", count=dof)
    return say("1 degree of freedom") if dof else say("Fully constrained")


def freedom_left(dof: int) -> str:
    if dof > 1:
        return say("{count} degrees of freedom are left.", count=dof)
    return say("1 degree of freedom is left.") if dof else say("Nothing can move.")
