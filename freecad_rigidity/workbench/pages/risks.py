"""What will break: fragile places, locks, flips, and how far each dimension can change."""

from collections.abc import Iterator

from ...core.diagnosis import Diagnosis
from ..language import say
from ..scene.marks import Mark
from ..scene.scene import Scene
from ..session.session import Session
from ..widgets.entries import Entry, Section
from .fragile import FragilePlaces
from .hardening import JustFlipped, SketchHardening
from .locks import NearLocks
from .page import Page, needs_diagnosis
from .parameters import SketchParameters
from .safe_ranges import SafeRanges
from .topic import Topic

#: From the top of the page down.
_TOPICS: tuple[type[Topic], ...] = (
    JustFlipped,
    FragilePlaces,
    NearLocks,
    SketchHardening,
    SafeRanges,
    SketchParameters,
)


class RisksPage(Page):
    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__(session, scene)
        self._topics = [topic(self) for topic in _TOPICS]

    def reset(self) -> None:
        for topic in self._topics:
            topic.reset()

    def is_urgent(self, diagnosis: Diagnosis) -> bool:
        return any(topic.is_urgent(diagnosis) for topic in self._topics)

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        if diagnosis.analysis is None:
            yield from FragilePlaces(self).content(diagnosis)
            yield Entry(text=needs_diagnosis())
            return
        if not has_risks(diagnosis) and not self.is_urgent(diagnosis):
            yield Entry(text=say("Nothing was found that is close to locking or flipping."))
        for topic in self._topics:
            yield from topic.content(diagnosis)

    def backdrop(self, diagnosis: Diagnosis) -> list[Mark]:
        return [mark for topic in self._topics for mark in topic.backdrop(diagnosis)]


def has_risks(diagnosis: Diagnosis) -> bool:
    report = diagnosis.report
    is_fragile = any(each.kind == "singular" for each in report.dependencies)
    return (
        is_fragile or bool(report.all_flips) or any(each.near for each in report.special_positions)
    )
