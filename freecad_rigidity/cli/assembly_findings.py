"""What an assembly's report has to tell a reader, in order of importance."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .findings import Group, Paragraph, counted, cut, offers

if TYPE_CHECKING:
    from ..core.assembly.model import Assembly
    from ..core.assembly.report import AssemblyReport, JointDependency, UnmetJoint

_MOST_REPAIRS, _MOST_NAMED = 2, 8


def assembly_size(assembly: Assembly) -> str:
    return counted(sum(not part.is_datum for part in assembly.parts), "part")


def assembly_groups(report: AssemblyReport, assembly: Assembly, room: int = 1) -> list[Group]:
    """The findings by kind, as ``groups`` gives them for a sketch."""
    conflicts = [each for each in report.dependencies if each.kind == "conflicting"]
    spare = [each for each in report.dependencies if each.kind == "redundant"]
    unmet = [_unmet(each, conflicts) for each in report.unmet]
    broken = [Paragraph("Broken:", each.text, each, offers(each.repairs)) for each in report.broken]
    unheld = [Paragraph("Not held:", each.text, each) for each in report.unheld]
    dead = [
        Paragraph("Now:" if each.active else "Watch:", each.text, each)
        for each in report.special_positions
    ]
    # That a part which nothing holds is free says no more.
    moves = [Paragraph("Moves:", each.text, each) for each in report.motions if each.kind != "free"]
    rigid = [Paragraph("Rigid:", each.text, each) for each in report.clusters]
    found = [
        cut("unmet joint", unmet, 5 * room),
        cut("broken joint", broken, 5 * room),
        cut("loose group", unheld, 3 * room),
        cut("conflict", [_conflict(each, assembly) for each in conflicts], 5 * room),
        cut("note", [Paragraph("Note:", note) for note in report.notes], 5 * room),
        cut("motion", moves, 5 * room),
        # Where nothing moves, the one group says no more than the verdict.
        cut("rigid group", rigid, 3 * room) if report.dof else Group("rigid group", (), (), rigid),
        cut("special position", dead, 3 * room),
        cut("redundancy", [_redundancy(each) for each in spare], 2 * room),
    ]
    return [group for group in found if group.shown or group.quiet]


def _unmet(joint: UnmetJoint, conflicts: list[JointDependency]) -> Paragraph:
    """Repairs that a conflict offers are told there, with the reason."""
    told = {repair.text for conflict in conflicts for repair in conflict.repairs}
    own = [repair for repair in joint.repairs if repair.text not in told]
    return Paragraph("Unmet:", joint.text, joint, offers(own))


def _conflict(conflict: JointDependency, assembly: Assembly) -> Paragraph:
    labels = [assembly.joint_named[name].label for name in conflict.joints]
    repairs = offers(conflict.repairs)
    details = [("", conflict.explanation), *repairs[:_MOST_REPAIRS]]
    extras = repairs[_MOST_REPAIRS:]
    named = ", ".join(labels)
    if len(labels) > _MOST_NAMED + 1:
        extras.append(("", f"The whole set is {named}."))
        named = f"{', '.join(labels[:_MOST_NAMED])} and {len(labels) - _MOST_NAMED:,} more"
    return Paragraph(f"Conflict in {named}", "", conflict, details, extras)


def _redundancy(redundancy: JointDependency) -> Paragraph:
    """Every real loop has one, so its repairs are only for those who ask."""
    return Paragraph(
        "Spare:", redundancy.explanation, redundancy, extras=offers(redundancy.repairs)
    )
