"""What is wrong: unmet and broken joints, parts that nothing holds, and conflicts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ....core.assembly.report import (
    AssemblyFinding,
    AssemblyRepair,
    BrokenJoint,
    JointDependency,
    UnmetJoint,
)
from ...language import say
from ...scene.marks import Mark
from ...widgets.entries import Entry, Section
from .headline import conflicts
from .page import AssemblyPage

#: Of each kind, so that many of one do not push the next out of sight.
_SHOWN_AT_FIRST = 6


class JointFaultsPage(AssemblyPage):
    def content(self) -> Iterator[Entry | Section]:
        report = self.report
        is_incomplete = report.status == "incomplete"
        if is_incomplete:
            yield Section(
                "", report.notes, lambda _, note: Entry(say("Left out"), note, "incomplete")
            )
        elif report.broken:
            # A missing file may be why they are broken.
            yield Section("", report.notes, _note)
        # A repair stands once: beside its reason, or here if it is for several cards.
        explained = [repair for each in conflicts(report) for repair in each.repairs]
        for repair in dict.fromkeys(repair for each in report.unmet for repair in each.repairs):
            if repair not in explained:
                yield Entry(actions=[self.offer(repair)])
        if closing := sum(bool(each.closes) for each in report.unmet):
            yield self._solving(closing)
        numbered = list(enumerate(self._findings()))
        for kind in dict.fromkeys(type(finding) for _, finding in numbered):
            alike = [each for each in numbered if type(each[1]) is kind]
            yield Section("", alike, lambda _, each: self._entry(*each), _SHOWN_AT_FIRST)
        if not numbered and not is_incomplete:
            yield Entry(text=say("No joint is unmet, broken or in conflict, and no part is loose."))
        if not is_incomplete and not report.broken:
            yield Section(say("Notes"), report.notes, _note)

    def backdrop(self) -> Sequence[Mark]:
        return self.lettered(self._findings())

    def _findings(self) -> list[AssemblyFinding]:
        report = self.report
        return [*report.unmet, *report.broken, *report.unheld, *conflicts(report)]

    def _solving(self, count: int) -> Entry:
        many = say("Solve the assembly, which should close {count} joints", count=count)
        text = many if count > 1 else say("Solve the assembly, which should close 1 joint")
        repair = AssemblyRepair(say("Solve the assembly"), basis=self.assembly_marks.assembly)
        return Entry(actions=[replace(self.offer(repair, say("Solve")), text=text)])

    def _entry(self, index: int, finding: AssemblyFinding) -> Entry:
        if isinstance(finding, UnmetJoint):
            return self.card(say("Unmet joint"), finding, index)
        if isinstance(finding, BrokenJoint):
            return self.card(say("Broken joint"), finding, index, finding.repairs)
        if isinstance(finding, JointDependency):
            return self.card(say("Conflict"), finding, index, finding.repairs, finding.lines)
        title = say("Loose parts") if len(finding.parts) > 1 else say("Loose part")
        return self.card(title, finding, index)


def _note(_index: int, text: str) -> Entry:
    return Entry(text=text)
