"""The tabs on an assembly's joints: what is wrong, and what is spare."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ....core.assembly.report import (
    AssemblyRepair,
)
from ....findings import Finding, of_kind
from ...language import say
from ...scene.marks import Mark
from ...widgets.entries import Entry, Section
from .page import AssemblyPage, incomplete_assembly_text

#: Of each kind, so that many of one do not push the next out of sight.
_SHOWN_AT_FIRST = 6


class JointFaultsPage(AssemblyPage):
    """What's wrong: unmet and broken joints, parts that nothing holds, conflicts, and the notes."""

    def content(self) -> Iterator[Entry | Section]:
        faults, notes = self._faults(), of_kind(self.findings, "note")
        unmet, has_broken = of_kind(faults, "unmet"), bool(of_kind(faults, "broken"))
        is_incomplete = self.report.status == "incomplete"
        if is_incomplete:
            yield Section(
                "", notes, lambda _, note: Entry(say("Left out"), note.text, "incomplete")
            )
        elif has_broken:
            # A missing file may be why they are broken.
            yield Section("", notes, _note)
        # Such a repair may be for several joints, so it stands once, above them.
        for repair in dict.fromkeys(repair for each in unmet for repair in each.repairs):
            yield Entry(actions=[self.offer(repair)])
        if closing := sum(bool(each.item.closes) for each in unmet):
            yield self._solve_card(closing)
        for _, alike in groupby(enumerate(faults), key=lambda pair: pair[1].category):
            yield Section("", [*alike], lambda _, pair: self._fault_card(*pair), _SHOWN_AT_FIRST)
        if not faults and not is_incomplete:
            yield Entry(text=say("No joint is unmet, broken or in conflict, and no part is loose."))
        if not is_incomplete and not has_broken:
            yield Section(say("Notes"), notes, _note)

    def default_marks(self) -> Sequence[Mark]:
        return self.lettered_marks(self._faults())

    def _faults(self) -> list[Finding]:
        return [each for each in self.findings if each.needs_mending]

    def _solve_card(self, count: int) -> Entry:
        """The card that solves the assembly, which should close ``count`` joints."""
        many = say("Solve the assembly, which should close {count} joints", count=count)
        text = many if count > 1 else say("Solve the assembly, which should close 1 joint")
        repair = AssemblyRepair(say("Solve the assembly"), basis=self.assembly_marks.assembly)
        return Entry(actions=[replace(self.offer(repair, say("Solve")), text=text)])

    def _fault_card(self, index: int, finding: Finding) -> Entry:
        card = self.card(index, finding)
        return replace(card, actions=()) if finding.kind.name == "unmet" else card


def _note(_index: int, note: Finding) -> Entry:
    return Entry(text=note.text)


class SparePage(AssemblyPage):
    """What's spare: joints that say the same, which every real loop has."""

    def content(self) -> Iterator[Entry | Section]:
        if spare := of_kind(self.findings, "spare"):
            text = say("These joints agree, but say some things twice, as almost every loop does.")
        elif self.report.redundant_equations is None:
            text = incomplete_assembly_text()
        elif self.report.dependencies:
            text = say("Nothing is spare, but for the joints that the other tabs name.")
        else:
            text = say("No joint repeats what the others say.")
        yield Entry(text=text)
        yield Section("", spare, self.card)

    def default_marks(self) -> Sequence[Mark]:
        return self.lettered_marks(of_kind(self.findings, "spare"))
