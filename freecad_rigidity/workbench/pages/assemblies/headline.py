"""An assembly's diagnosis in one headline and one line beneath it."""

from ....core.assembly.report import AssemblyReport, JointDependency
from ...language import say
from ..verdict import Headline, freedom, freedom_left


def conflicts(report: AssemblyReport) -> list[JointDependency]:
    return [each for each in report.dependencies if each.kind == "conflicting"]


def has_findings(report: AssemblyReport) -> bool:
    """Whether anything is wrong. Spare equations are not."""
    is_incomplete = report.status == "incomplete"
    return is_incomplete or bool(_faults(report) or report.unheld)


def assembly_headline(report: AssemblyReport) -> Headline:
    faults = ", ".join(_faults(report))
    remarks = _remarks(report)
    if report.status == "incomplete":
        summary = say("Part of this assembly is missing or not understood.")
        if faults:
            summary = say("{summary} The rest has {faults}.", summary=summary, faults=faults)
        return Headline("incomplete", say("Incomplete diagnosis"), summary)
    dof = report.dof or 0
    if faults:
        return Headline("conflicting", faults, " ".join([freedom_left(dof), *remarks]))
    status = "fragile" if _is_at_dead_point(report) else report.status
    return Headline(status, freedom(dof), " ".join(remarks) or say("Every joint holds."))


def _faults(report: AssemblyReport) -> list[str]:
    unmet, broken, sets = len(report.unmet), len(report.broken), len(conflicts(report))
    phrases = (
        (unmet, say("1 unmet joint"), say("{count} unmet joints", count=unmet)),
        (broken, say("1 broken joint"), say("{count} broken joints", count=broken)),
        (sets, say("1 conflict"), say("{count} conflicts", count=sets)),
    )
    return [one if count == 1 else many for count, one, many in phrases if count]


def _remarks(report: AssemblyReport) -> list[str]:
    sentences = []
    if loose := sum(len(each.parts) for each in report.unheld):
        many = say("Nothing holds {count} of its parts.", count=loose)
        sentences.append(many if loose > 1 else say("Nothing holds one of its parts."))
    if _is_at_dead_point(report):
        sentences.append(say("It stands at a dead point."))
    return sentences


def _is_at_dead_point(report: AssemblyReport) -> bool:
    return any(each.active for each in report.special_positions)
