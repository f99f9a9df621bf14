"""What a report has to tell a reader, in order of importance. The text and the page both use it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple, get_args

from .. import vocabulary
from ..core.diagnosis import (
    Dependency,
    Finding,
    Flaw,
    Inference,
    PieceFreedom,
    ProfileFault,
    Repair,
    Report,
    SpecialPosition,
    Status,
)
from .batch import Document

if TYPE_CHECKING:
    from ..core.assembly.report import AssemblyFinding, AssemblyRepair, AssemblyReport

#: Worst first.
STATUSES: tuple[Status, ...] = get_args(Status)
TONES: dict[Status, str] = {
    "incomplete": "fault",
    "conflicting": "fault",
    "redundant": "fault",
    "singular": "warning",
    "under-constrained": "free",
    "fully-constrained": "good",
}
TROUBLE_TONES = {
    "faulty profile": "fault",
    "faulty joint": "fault",
    "loose part": "warning",
    "failed feature": "fault",
    "fragile profile": "warning",
    "": "good",
}
_WORST_TONE_FIRST = "fault", "warning", "free", "good"
_MOST_RUNS, _MOST_REPAIRS = 10, 2


@dataclass(frozen=True)
class Paragraph:
    lead: str
    text: str
    #: What a picture should mark for it.
    mark: Finding | AssemblyFinding | None = None
    #: Pairs of a lead and a text.
    details: Sequence[tuple[str, str]] = ()
    #: Further details, for those who ask.
    extras: Sequence[tuple[str, str]] = ()
    #: The derivation, likewise for those who ask.
    steps: Sequence[Inference] = ()


class Group(NamedTuple):
    """Findings of one kind: those to show, those cut for length, and those of little weight."""

    noun: str
    shown: Sequence[Paragraph]
    cut: Sequence[Paragraph] = ()
    quiet: Sequence[Paragraph] = ()


def counted(count: int, noun: str) -> str:
    """Such as "1 sketch" or "2 sketches". The first word of a phrase with "of" takes the plural."""
    head, of, rest = noun.partition(" of ")
    if count != 1:
        head = f"{head[:-1]}ies" if head.endswith("y") else head + "e" * head.endswith("ch") + "s"
    return f"{count:,} {head}{of}{rest}"


def verdict(status: Status) -> str:
    return status.replace("fully-", "fully ")


def freedom(report: Report | AssemblyReport) -> str:
    return counted(report.dof, "degree of freedom") if report.dof else ""


def trouble(report: Report | AssemblyReport) -> str:
    """What is wrong that the status does not tell, or ""."""
    if not isinstance(report, Report):
        if report.unmet or report.broken:
            return "faulty joint"
        return "loose part" if report.unheld else ""
    if any(fault.features for fault in report.profile_alarms):
        return "faulty profile"
    if report.failed_features:
        return "failed feature"
    return "fragile profile" if report.profile_alarms else ""


def tone(report: Report | AssemblyReport) -> str:
    return min(TROUBLE_TONES[trouble(report)], TONES[report.status], key=_WORST_TONE_FIRST.index)


def severity(report: Report | AssemblyReport) -> tuple[int, int]:
    return _WORST_TONE_FIRST.index(tone(report)), STATUSES.index(report.status)


def summary(documents: Sequence[Document]) -> tuple[str, list[tuple[str, str]]]:
    """How much was checked, and each count of the outcome with its tone."""
    reports = [report for document in documents for report in document.all_reports]
    tally = Counter(report.status for report in reports)
    counts = [(f"{tally[s]:,} {verdict(s)}", TONES[s]) for s in STATUSES if tally[s]]
    troubles = Counter(map(trouble, reports))
    counts += [
        (f"{n:,} with a {what}", TROUBLE_TONES[what])
        for what, n in sorted(troubles.items())
        if what
    ]
    if failed := sum(bool(document.error) for document in documents):
        counts.insert(0, (f"{counted(failed, 'file')} not checked", "fault"))
    subjects = [counted(count, noun) for noun, count in subject_counts(documents).items()]
    return f"{' and '.join(subjects)} in {counted(len(documents), 'file')}", counts


def subject_counts(documents: Sequence[Document]) -> dict[str, int]:
    """How many there are of "sketch" and of "assembly", without a kind that does not occur."""
    counts = {
        "sketch": sum(len(document.results) for document in documents),
        "assembly": sum(len(document.assemblies) for document in documents),
    }
    return {noun: count for noun, count in counts.items() if count} or {"sketch": 0}


def groups(report: Report, room: int = 1) -> list[Group]:
    """The findings by kind. With more ``room``, so many times as much is shown before a cut."""
    near = [_position(each) for each in report.special_positions if each.near]
    far = [_position(p) for p in report.special_positions if not p.near and not p.remote]
    loose = [Paragraph("Loose:", c.text, c) for c in report.clusters if c.pins]
    # Where nothing moves, the one cluster says no more than the verdict.
    rigid = [Paragraph("Rigid:", c.text, c) for c in report.clusters if report.dof and not c.pins]
    dependencies = [_dependency(each) for each in report.dependencies]
    steps = enumerate(report.construction, 1)
    flaws = {flaw.text: _flaw(flaw) for flaw in report.flaws}
    left_out = [flaws[flaw.text] for flaw in report.flaws if flaw.left_out]
    notes = [flaws.get(note) or Paragraph("Note:", note) for note in report.notes]
    found = [
        cut("left-out item", left_out, 5 * room),
        cut("dependent set", dependencies, 5 * room),
        Group("repair", list(_whole_repair(report))),
        *_profile_groups(report, room),
        cut("note", [each for each in notes if each not in left_out], 5 * room),
        cut("special position", near, 3 * room)._replace(quiet=far),
        cut(
            "flip", [Paragraph("May flip:", flip.text, flip) for flip in report.all_flips], 2 * room
        ),
        Group("cure", [Paragraph("Harden:", report.hardening.text)] if report.hardening else []),
        cut("free piece", [_free(report, each) for each in report.freedoms], 4 * room),
        cut("rigid group", loose, 2 * room)._replace(quiet=rigid),
        Group("range", [Paragraph("Range:", each.text) for each in report.ranges]),
        Group("piece", [Paragraph("Piece:", each.text, each) for each in report.pieces]),
        Group("step", [Paragraph(f"Step {number}:", step.text) for number, step in steps]),
    ]
    return [group for group in found if group.shown or group.quiet]


def cut(noun: str, findings: list[Paragraph], most: int) -> Group:
    # A line that says "1 more" would take the place of the one.
    most += len(findings) == most + 1
    return Group(noun, findings[:most], findings[most:])


def _profile_groups(report: Report, room: int) -> list[Group]:
    failures = [
        Paragraph(
            "Fails:",
            f"“{each.label}”. FreeCAD says: {each.error}" if each.error else f"“{each.label}”.",
        )
        for each in report.failed_features
    ]
    alarms = [_profile_fault(report, fault) for fault in report.profile_alarms]
    quiet = [Paragraph("Profile:", report.profile_note)] if report.profile_note else []
    quiet += [_profile_fault(report, fault) for fault in report.profile if not fault.alarm]
    closing = [Paragraph("Close all:", report.close_gaps.text)] if report.close_gaps else []
    is_urgent = any(fault.kind == "gap" for fault in report.profile_alarms)
    return [
        cut("failed feature", failures, 3 * room),
        cut("fault of the profile", alarms, 5 * room)._replace(quiet=quiet),
        Group("repair", closing) if is_urgent else Group("repair", (), quiet=closing),
    ]


def _profile_fault(report: Report, fault: ProfileFault) -> Paragraph:
    repairs = offers([each for each in fault.repairs if each != report.close_gaps])
    lead = f"{vocabulary.profile_fault(str, fault)}:"
    return Paragraph(lead, fault.text, fault, repairs[:1], repairs[1:])


def _position(position: SpecialPosition) -> Paragraph:
    lead = "Watch:" if position.near else "Far off:"
    return Paragraph("Now:" if position.active else lead, position.text, position)


def _free(report: Report, piece: PieceFreedom) -> Paragraph:
    texts = [report.motions[index].text for index in piece.motions]
    return Paragraph("Free:", piece.text, piece, extras=[("", t) for t in texts if t != piece.text])


def offers(repairs: Sequence[Repair | AssemblyRepair]) -> list[tuple[str, str]]:
    return [("Or:" if index else "Mend:", each.text) for index, each in enumerate(repairs)]


def _flaw(flaw: Flaw) -> Paragraph:
    return Paragraph(
        "Left out:" if flaw.left_out else "Note:", flaw.text, flaw, offers(flaw.repairs)
    )


def _dependency(dependency: Dependency) -> Paragraph:
    repairs = offers(dependency.repairs)
    details = [("", dependency.explanation), *repairs[:_MOST_REPAIRS]]
    extras = repairs[_MOST_REPAIRS:]
    brief, whole = (_numbers(dependency.constraints, in_full) for in_full in (False, True))
    if brief != whole:
        extras.append(("", f"The whole set is {whole}."))
    extras.append(("", vocabulary.evidence(str, dependency)))
    lead = f"{vocabulary.fault(str, dependency)} in {brief}"
    return Paragraph(lead, "", dependency, details, extras, dependency.steps)


def _numbers(constraints: Sequence[int], in_full: bool) -> str:
    """Such as "constraints 1–4, 9, 10"."""
    pairs = enumerate(sorted(constraints))
    runs = [[n for _, n in run] for _, run in groupby(pairs, key=lambda pair: pair[1] - pair[0])]
    shown = runs if in_full or len(runs) <= _MOST_RUNS + 1 else runs[:_MOST_RUNS]
    parts = (f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in shown)
    left = len(constraints) - sum(map(len, shown))
    more = f" and {left:,} more" if left else ""
    return f"constraint{'s' * (len(constraints) > 1)} {', '.join(parts)}{more}"


def _whole_repair(report: Report) -> Iterator[Paragraph]:
    """The repair of the whole sketch, unless its only fault has just offered it."""
    faults: list[Dependency | Flaw] = [*report.dependencies]
    faults += [flaw for flaw in report.flaws if flaw.left_out]
    offered = faults[0].repairs[:1] if len(faults) == 1 else ()
    if report.repair and all(report.repair.text != each.text for each in offered):
        yield Paragraph("Mend all:", report.repair.text)
