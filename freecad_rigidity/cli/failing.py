"""Which findings make ``check`` exit with 1: the kinds that ``--fail-on`` takes."""

import argparse
from collections.abc import Iterator
from difflib import get_close_matches
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..core.assembly.report import AssemblyReport
    from ..core.diagnosis import Report

#: The kinds that only assemblies have.
ASSEMBLY_KINDS = ("assembly", "unmet", "broken", "unheld")
#: Spelled out, so that ``--help`` need not load the core.
KINDS = (
    "conflicting", "redundant", "singular", "under-constrained", "flaw", "special-position", "flip",
    "profile", "gap", "unjoined", "duplicate", "overlap", "branch", "crossing", "tiny",
    "failed-feature", *ASSEMBLY_KINDS,
)  # fmt: skip
DEFAULT_KINDS = ("conflicting", "redundant")


def parse_kinds(text: str) -> list[str]:
    kinds = [kind.strip().lower() for kind in text.split(",")]
    for kind in kinds:
        if kind not in KINDS:
            likely = get_close_matches(kind, KINDS, n=1)
            hint = f"did you mean {likely[0]!r}? The" if likely else "the"
            raise argparse.ArgumentTypeError(
                f"{kind!r} is no kind of finding; {hint} kinds are {', '.join(KINDS)}"
            )
    return kinds


def sketch_kinds(report: "Report") -> Iterator[str]:
    """The kind of each finding. What is only quiet information has none."""
    yield from (each.kind for each in report.dependencies)
    for fault in report.profile_alarms:
        yield from ("profile", fault.kind)
    found = {
        "under-constrained": report.dof,
        "flaw": report.flaws,
        "special-position": any(each.near for each in report.special_positions),
        "flip": report.all_flips,
        "failed-feature": report.failed_features,
    }
    yield from (kind for kind, findings in found.items() if findings)


def assembly_kinds(report: "AssemblyReport") -> Iterator[str]:
    """The same for an assembly. Freedom and redundancy are no faults there."""
    found = {
        "conflicting": report.status == "conflicting",
        "unmet": report.unmet,
        "broken": report.broken,
        "unheld": report.unheld,
    }
    for kind, findings in found.items():
        if findings:
            yield from ("assembly", kind)
