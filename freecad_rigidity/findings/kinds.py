"""The table of every kind of finding, for sketches and for assemblies, in the order of reading.

A new kind takes one entry in ``OF_SKETCHES`` or ``OF_ASSEMBLIES``.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from .model import Category, Kind, Severity, Translate

if TYPE_CHECKING:
    from ..core.assembly.report import AssemblyReport, UnmetJoint
    from ..core.diagnosis import FailedFeature, Flaw, ProfileFault, Repair, Report

FAULT, WARNING, RISK, REMARK, DETAIL = Severity


def say(text: str) -> str:
    """Return a text as it is, and so mark it for scripts/extract-translations."""
    return text


def _dependency(verdict: str, title: str, count: tuple[str, str]) -> Kind:
    """The kind of a sketch's dependent sets with one verdict."""
    return Kind(
        verdict,
        FAULT,
        title,
        title,
        when=lambda found: found.kind == verdict,
        fail_on=(verdict,),
        mark="set",
        count=count,
        icon=verdict,
    )


def _joint_fault(name: str, title: str, count: tuple[str, str]) -> Kind:
    """The kind of a fault of one joint of an assembly."""
    return Kind(
        name,
        FAULT,
        name.capitalize(),
        title,
        fail_on=("assembly", name),
        mark="alarm",
        count=count,
        qualifier="faulty joint",
    )


_CONFLICT = _dependency(
    "conflicting", say("Conflict"), (say("1 conflict"), say("{count} conflicts"))
)
_REDUNDANCY = _dependency(
    "redundant", say("Redundancy"), (say("1 redundancy"), say("{count} redundancies"))
)
_SINGULARITY = _dependency(
    "singular", say("Singularity"), (say("1 singularity"), say("{count} singularities"))
)
#: A singular sketch works, unless Sketcher takes it for redundant.
_FRAGILE = replace(
    _SINGULARITY,
    name="fragile",
    severity=RISK,
    title=say("Fragile"),
    count=None,
    summary=(say("It is fragile in one place."), say("It is fragile in {count} places.")),
    icon="fragile",
    if_rejected=_SINGULARITY,
)
#: The title and the count of each kind of ``ProfileFault``.
_PROFILE_WORDS = {
    "gap": (say("Gap"), say("1 gap"), say("{count} gaps")),
    "unjoined": (say("Not joined"), say("1 unjoined corner"), say("{count} unjoined corners")),
    "duplicate": (say("Duplicate"), say("1 duplicate"), say("{count} duplicates")),
    "overlap": (say("Overlap"), say("1 overlap"), say("{count} overlaps")),
    "branch": (say("Branch"), say("1 branch"), say("{count} branches")),
    "crossing": (say("Crossing"), say("1 crossing"), say("{count} crossings")),
    "tiny": (say("Tiny edge"), say("1 tiny edge"), say("{count} tiny edges")),
}
_NOTE = Kind("note", REMARK, "Note", mark=None)


def _profile_kinds(name: str) -> list[Kind]:
    """The variants of a fault of the profile: it breaks a feature, it may, or it is harmless."""
    title, one, many = _PROFILE_WORDS[name]
    harmless = Kind(name, DETAIL, title, title, when=lambda fault: fault.kind == name)
    alarm = replace(
        harmless,
        severity=WARNING,
        when=lambda fault: fault.kind == name and fault.alarm,
        fail_on=("profile", name),
        mark="alarm",
        count=(one, many),
        weight=lambda fault: 1 + len(fault.also_at),
        icon="fragile",
        qualifier="fragile profile",
    )
    breaking = replace(
        alarm,
        severity=FAULT,
        when=lambda fault: alarm.when(fault) and fault.features,
        icon="profile",
        qualifier="faulty profile",
    )
    return [breaking, alarm, harmless]


_PROFILE_KINDS = [kind for name in _PROFILE_WORDS for kind in _profile_kinds(name)]


def _profile_faults(report: Report, *, alarm: bool) -> Iterator[ProfileFault]:
    """The alarms or the harmless faults, without Close all, which is a finding of its own."""
    for fault in report.profile:
        if fault.alarm == alarm:
            own = tuple(each for each in fault.repairs if each != report.close_gaps)
            yield replace(fault, repairs=own)


def _close_all(report: Report, *, is_urgent: bool) -> list[Repair]:
    """The repair that closes every gap, if it is as urgent as asked: when a gap is an alarm."""
    has_alarm = any(fault.kind == "gap" for fault in report.profile_alarms)
    return [report.close_gaps] if report.close_gaps and has_alarm == is_urgent else []


def _mend_all(report: Report) -> list[Repair]:
    """The repair of the whole sketch, unless its only fault offers that one first."""
    offers = [each.repairs for each in report.dependencies]
    offers += [flaw.repairs for flaw in report.flaws if flaw.left_out]
    offered = [each.text for each in offers[0][:1]] if len(offers) == 1 else []
    return [report.repair] if report.repair and report.repair.text not in offered else []


def _flaws_and_notes(report: Report) -> list[Flaw | str]:
    """The notes in their order, each as its flaw if it has one, but for what is left out."""
    flaw_texts = {flaw.text for flaw in report.flaws}
    items: list[Flaw | str] = [flaw for flaw in report.flaws if not flaw.left_out]
    items += [note for note in report.notes if note not in flaw_texts]
    place = {note: index for index, note in enumerate(report.notes)}
    return sorted(items, key=lambda each: place.get(getattr(each, "text", str(each)), len(place)))


def failure_text(feature: FailedFeature, say: Translate = str) -> str:
    """The label of a failed feature, and FreeCAD's message if the document has it."""
    error = " ".join(feature.error.split())
    message = say("FreeCAD says: {error}").format(error=error) if error else ""
    return f"“{feature.label}”. {message}" if message else f"“{feature.label}”."


def _unmet_joints(report: AssemblyReport) -> Iterator[UnmetJoint]:
    """The unmet joints, without the repairs that a conflict offers beside their reason."""
    conflicts = (each for each in report.dependencies if each.kind == "conflicting")
    offered = {repair.text for conflict in conflicts for repair in conflict.repairs}
    for joint in report.unmet:
        yield replace(joint, repairs=tuple(r for r in joint.repairs if r.text not in offered))


_NEAR_LOCK = Kind(
    "special-position",
    RISK,
    "Watch",
    say("Close to locking"),
    when=lambda position: position.near,
    fail_on=("special-position",),
    summary=(say("It is close to locking."), say("It is close to locking.")),
    yields_to_faults=True,
)
_LOOSE_PARTS = Kind(
    "unheld",
    WARNING,
    "Not held",
    say("Loose parts"),
    when=lambda group: len(group.parts) > 1,
    fail_on=("assembly", "unheld"),
    mark="alarm",
    summary=(say("Nothing holds one of its parts."), say("Nothing holds {count} of its parts.")),
    weight=lambda group: len(group.parts),
    qualifier="loose part",
)

OF_SKETCHES = [
    Category(
        "left-out item",
        lambda report: [flaw for flaw in report.flaws if flaw.left_out],
        [
            Kind(
                "left-out", FAULT, "Left out", say("Left out"), fail_on=("flaw",), icon="incomplete"
            )
        ],
        most=5,
    ),
    Category(
        "dependent set",
        lambda report: report.dependencies,
        [_CONFLICT, _REDUNDANCY, _FRAGILE],
        most=5,
        most_repairs=2,
    ),
    Category("repair", _mend_all, [Kind("mend-all", REMARK, "Mend all", mark=None)]),
    Category(
        "failed feature",
        lambda report: report.failed_features,
        [
            Kind(
                "failed-feature",
                FAULT,
                "Fails",
                fail_on=("failed-feature",),
                mark=None,
                icon="profile",
                qualifier="failed feature",
            )
        ],
        most=3,
        text=failure_text,
    ),
    Category(
        "fault of the profile",
        lambda report: _profile_faults(report, alarm=True),
        _PROFILE_KINDS,
        most=5,
        most_repairs=1,
    ),
    Category(
        "note",
        lambda report: [report.profile_note] if report.profile_note else [],
        [Kind("profile-note", DETAIL, "Profile", mark=None)],
    ),
    Category(
        "harmless fault",
        lambda report: _profile_faults(report, alarm=False),
        _PROFILE_KINDS,
        most_repairs=1,
    ),
    Category(
        "repair",
        lambda report: _close_all(report, is_urgent=True),
        [Kind("close-all", REMARK, "Close all", mark=None)],
    ),
    Category(
        "repair",
        lambda report: _close_all(report, is_urgent=False),
        [Kind("close-all", DETAIL, "Close all", mark=None)],
    ),
    Category(
        "note",
        _flaws_and_notes,
        [
            Kind(
                "flaw", REMARK, "Note", when=lambda it: not isinstance(it, str), fail_on=("flaw",)
            ),
            _NOTE,
        ],
        most=5,
    ),
    Category(
        "special position",
        lambda report: report.special_positions,
        [
            replace(
                _NEAR_LOCK,
                lead="Now",
                title=say("In a special position"),
                when=lambda position: position.near and position.active,
                summary=None,
            ),
            _NEAR_LOCK,
            Kind("far-position", DETAIL, "Far off", when=lambda position: not position.remote),
        ],
        most=3,
    ),
    Category(
        "flip",
        lambda report: report.all_flips,
        [
            Kind(
                "flip",
                RISK,
                "May flip",
                say("An edit may flip it"),
                fail_on=("flip",),
                summary=(say("An edit may flip it."), say("An edit may flip it.")),
                yields_to_faults=True,
            )
        ],
        most=2,
    ),
    Category(
        "repair",
        lambda report: [report.hardening] if report.hardening else [],
        [Kind("hardening", REMARK, "Harden", mark=None)],
    ),
    Category(
        "free piece",
        lambda report: report.freedoms,
        [Kind("freedom", REMARK, "Free", mark="motion")],
        most=4,
    ),
    Category(
        "rigid group",
        # Where nothing moves, the one group says no more than the status.
        lambda report: [each for each in report.clusters if report.dof or each.pins],
        [
            Kind("rigid", REMARK, "Loose", when=lambda group: group.pins, mark="group"),
            Kind("rigid", DETAIL, "Rigid", mark="group"),
        ],
        most=2,
    ),
    Category("range", lambda report: report.ranges, [Kind("range", REMARK, "Range", mark=None)]),
    Category("piece", lambda report: report.pieces, [Kind("piece", REMARK, "Piece")]),
    Category("step", lambda report: report.construction, [Kind("step", REMARK, "Step", mark=None)]),
]

OF_ASSEMBLIES = [
    Category(
        "unmet joint",
        _unmet_joints,
        [
            _joint_fault(
                "unmet", say("Unmet joint"), (say("1 unmet joint"), say("{count} unmet joints"))
            )
        ],
        most=5,
    ),
    Category(
        "broken joint",
        lambda report: report.broken,
        [
            _joint_fault(
                "broken", say("Broken joint"), (say("1 broken joint"), say("{count} broken joints"))
            )
        ],
        most=5,
    ),
    Category(
        "loose group",
        lambda report: report.unheld,
        [_LOOSE_PARTS, replace(_LOOSE_PARTS, title=say("Loose part"), when=lambda _: True)],
        most=3,
    ),
    Category(
        "conflict",
        lambda report: report.dependencies,
        [replace(_CONFLICT, fail_on=("assembly", "conflicting"), mark="alarm")],
        most=5,
        most_repairs=2,
    ),
    Category("note", lambda report: report.notes, [_NOTE], most=5),
    Category(
        "motion",
        lambda report: report.motions,
        [
            # "Not held" has told of these already.
            Kind("motion", REMARK, "", when=lambda motion: motion.kind == "free"),
            Kind("motion", REMARK, "Moves", mark="motion"),
        ],
        most=5,
    ),
    Category(
        "rigid group",
        lambda report: report.clusters if report.dof else (),
        [Kind("rigid", REMARK, "Rigid", mark="group")],
        most=3,
    ),
    # Where nothing moves, the one group says no more than the status.
    Category(
        "rigid group",
        lambda report: () if report.dof else report.clusters,
        [Kind("rigid", DETAIL, "Rigid", mark="group")],
    ),
    Category(
        "special position",
        lambda report: report.special_positions,
        [
            Kind(
                "dead-point",
                RISK,
                "Now",
                say("Dead point"),
                when=lambda point: point.active,
                summary=(say("It stands at a dead point."), say("It stands at a dead point.")),
                icon="fragile",
            ),
            Kind("dead-point", RISK, "Watch", say("Dead point")),
        ],
        most=3,
    ),
    # Every real loop has one, so it is no fault, and its repairs are for those who ask.
    Category(
        "redundancy",
        lambda report: [each for each in report.dependencies if each.kind == "redundant"],
        [
            Kind("spare", REMARK, "Spare", say("Spare in any pose"), when=lambda it: it.generic),
            Kind("spare", REMARK, "Spare", say("Relies on alignment")),
        ],
        most=2,
        most_repairs=0,
    ),
]

#: The fields of a report that are no findings. A test holds that every other one is listed.
NO_FINDINGS = {
    # The report's heading.
    "Report": {"name", "label", "status", "dof", "first_order_dof"}
    # ``freedoms`` tells the same, piece by piece.
    | {"motions", "free_elements"},
    "AssemblyReport": {"name", "label", "status", "dof", "first_order_dof", "redundant_equations"},
}
