"""The faults of a profile, and the features that fail, in a headline's few words."""

from collections import Counter
from collections.abc import Sequence

from ..core.diagnosis import FailedFeature, ProfileFault, Report
from .language import say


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
