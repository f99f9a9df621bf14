"""Mend all for a whole document: which repair each sketch gets, and the card that offers them."""

from collections.abc import Iterator, Mapping, Set
from typing import NamedTuple

from ...core.assembly import AssemblyDiagnosis
from ...core.diagnosis import Diagnosis, Repair, Sketch
from ...editing import ApplyRepair
from ...findings import list_findings
from ..documents import Address
from ..language import say
from ..session.changes import Change
from ..session.session import Session
from ..widgets.entries import Entry
from .offers import causes, change_action, is_mended

#: The card names so many of those that it leaves out. Its details have them all.
_MOST_NAMED = 3


class Plan(NamedTuple):
    """What Mend all does with a subject that has faults."""

    #: The sketch as it was diagnosed, and its repair.
    mended: tuple[Sketch, Repair] | None = None
    #: What is left out, as a phrase.
    left: str = ""


def plan_for(diagnosis: Diagnosis | AssemblyDiagnosis, objections: Set[int]) -> Plan | None:
    """The plan for a subject, or None if it has no fault."""
    faults = causes(list_findings(diagnosis.report, rejected=objections))
    if not faults:
        return None
    if not isinstance(diagnosis, Diagnosis):
        return Plan(left=say("an assembly"))
    # A sketch takes one repair at a time. Its constraints come first, as nothing builds till then.
    for repair in filter(None, (diagnosis.report.repair, diagnosis.report.close_gaps)):
        left = [each for each in faults if not is_mended(each, repair, diagnosis)]
        if len(left) == len(faults):
            continue
        if repair.set_parameter:
            return Plan(left=say("its repair sets a parameter, which others may share"))
        return Plan((diagnosis.words.sketch, repair), say("further faults") if left else "")
    has_repairs = any(each.repairs for each in faults)
    return Plan(left=say("choose its repairs yourself") if has_repairs else say("no repair found"))


def mend_all_card(session: Session, plans: Mapping[Address, Plan]) -> Iterator[Entry]:
    """The card that applies the plans in one undo step, if any has a repair."""
    mended = {address: plan.mended for address, plan in plans.items() if plan.mended}
    if not mended:
        return
    change = Change(
        say("Mend all"),
        [ApplyRepair(address.name, repair) for address, (_, repair) in mended.items()],
        {address: sketch for address, (sketch, _) in mended.items()},
    )
    count = len(mended)
    text = (
        say("Mend {count} sketches in one step", count=count) if count > 1 else say("Mend 1 sketch")
    )
    left = [
        say("“{label}” ({reason})", label=address.live.Label, reason=plan.left)
        for address, plan in plans.items()
        if plan.left
    ]
    names = ", ".join(left[:_MOST_NAMED])
    if others := len(left[_MOST_NAMED:]):
        names = say("{names} and {count} more", names=names, count=others)
    details = [
        say("“{label}”: {repair}", label=address.live.Label, repair=repair.text)
        for address, (_, repair) in mended.items()
    ]
    details += [say("Left out: {names}.", names=each) for each in left[_MOST_NAMED:]]
    yield Entry(
        say("Whole document"),
        say("Left out: {names}.", names=names) if left else "",
        actions=[change_action(session, change, text, say("Mend all"))],
        details=lambda: "\n".join(details),
    )
