"""Singular sets. The sketch works, so they are risks and not faults."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...core.diagnosis import Dependency, Diagnosis
from ..language import say
from ..scene.marks import Mark
from ..widgets.entries import Entry, Section
from .dependencies import dependency_entry, dependency_marks
from .topic import Topic
from .verdict import fragile_sets


class FragilePlaces(Topic):
    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        report, sets = diagnosis.report, self._sets(diagnosis)
        if report.repair and len(sets) == len(report.dependencies) > 1:
            yield self.page.mend_all(diagnosis, report.repair)
        entry = partial(self._entry, diagnosis)
        yield Section("", sets, entry, shown_at_first=3, min_visible=2)

    def backdrop(self, diagnosis: Diagnosis) -> list[Mark]:
        return dependency_marks(diagnosis.words.sketch, self._sets(diagnosis))

    def _sets(self, diagnosis: Diagnosis) -> list[Dependency]:
        return fragile_sets(diagnosis.report, self.page.session.objections)

    def _entry(self, diagnosis: Diagnosis, index: int, found: Dependency) -> Entry:
        actions = [self.page.offer(diagnosis, each, say("Apply")) for each in found.repairs]
        return replace(dependency_entry(diagnosis, index, found, actions), title=say("Fragile"))
