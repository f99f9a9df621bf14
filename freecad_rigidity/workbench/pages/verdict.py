"""A diagnosis in one headline and one line beneath it."""

from collections import Counter
from collections.abc import Sequence, Set
from typing import NamedTuple

from ...core.diagnosis import Dependency, Diagnosis, FailedFeature, ProfileFault, Report
from ..language import say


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


def profile_counts(faults: Sequence[ProfileFault]) -> list[str]:
    counts: Counter[str] = Counter()
    for fault in faults:
        counts[fault.kind] += 1 + len(fault.also_at)
    return [_counted(kind, count) for kind, count in counts.items()]


def profile_status(alarms: Sequence[ProfileFault]) -> str:
    """The name of an icon. What breaks no feature yet only makes the sketch fragile."""
    return "profile" if any(fault.features for fault in alarms) else "fragile"


def failure_summary(report: Report) -> str:
    """Empty if no feature that consumes the sketch has failed."""
    if not (failed := report.failed_features):
        return ""
    if len(failed) > 1:
        return say("“{label}” and {count} more fail.", label=failed[0].label, count=len(failed) - 1)
    if is_explained(failed[0], report):
        return say("“{label}” fails.", label=failed[0].label)
    return say("“{label}” failed at its last recompute.", label=failed[0].label)


def causes(report: Report) -> list[str]:
    """For each failed feature, the first fault that breaks it, or else FreeCAD's message."""
    texts = []
    for feature in report.failed_features:
        faults = (fault.text for fault in report.profile if feature.name in fault.features)
        told = feature.error and say("FreeCAD says: {error}", error=feature.error)
        texts.append(next(faults, told))
    texts = texts or [fault.text for fault in report.profile_alarms[:1]]
    return [text for text in dict.fromkeys(texts) if text]


def is_explained(feature: FailedFeature, report: Report) -> bool:
    return any(feature.name in fault.features for fault in report.profile)


def _counted(kind: str, count: int) -> str:
    one, many = {
        "gap": (say("1 gap"), say("{count} gaps", count=count)),
        "unjoined": (say("1 unjoined corner"), say("{count} unjoined corners", count=count)),
        "duplicate": (say("1 duplicate"), say("{count} duplicates", count=count)),
        "overlap": (say("1 overlap"), say("{count} overlaps", count=count)),
        "branch": (say("1 branch"), say("{count} branches", count=count)),
        "crossing": (say("1 crossing"), say("{count} crossings", count=count)),
        "tiny": (say("1 tiny edge"), say("{count} tiny edges", count=count)),
    }[kind]
    return one if count == 1 else many
