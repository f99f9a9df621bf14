"""What is spare: joints that say the same, which every real loop has."""

from collections.abc import Iterator, Sequence

from ....core.assembly.report import JointDependency
from ...language import say
from ...scene.marks import Mark
from ...widgets.entries import Entry, Section
from .page import AssemblyPage, needs_whole_assembly


class SparePage(AssemblyPage):
    def content(self) -> Iterator[Entry | Section]:
        if self._findings():
            text = say("These joints agree, but say some things twice, as almost every loop does.")
        elif self.report.redundant_equations is None:
            text = needs_whole_assembly()
        elif self.report.dependencies:
            text = say("Nothing is spare, but for the joints that the other tabs name.")
        else:
            text = say("No joint repeats what the others say.")
        yield Entry(text=text)
        yield Section("", self._findings(), self._entry)

    def backdrop(self) -> Sequence[Mark]:
        return self.lettered(self._findings())

    def _findings(self) -> list[JointDependency]:
        return [each for each in self.report.dependencies if each.kind == "redundant"]

    def _entry(self, index: int, found: JointDependency) -> Entry:
        title = say("Spare in any pose") if found.generic else say("Relies on alignment")
        return self.card(title, found, index, found.repairs, found.lines)
