"""Notice an edit that has just flipped the sketch, and offer to make it the right way round."""

from collections import deque
from collections.abc import Iterator
from functools import partial

from ..core.diagnosis import Diagnosis, Ref, Righting, Sketch, right_way_round
from . import colours, marks
from .displacement import displacements
from .documents import Address
from .entries import Action, Entry
from .language import say
from .marks import Mark, Pen
from .moving import apply_move
from .pages.page import Page
from .pages.topic import Topic
from .performing import perform

_MOST_REMEMBERED = 20


class JustFlipped(Topic):
    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self._address: Address | None = None
        self._last: Diagnosis | None = None
        #: Undo leads back to one of these, which is no flip.
        self._seen = deque[Sketch](maxlen=_MOST_REMEMBERED)
        self._found: tuple[Diagnosis, Righting] | None = None
        page.session.diagnosed.connect(self._compare)

    def is_urgent(self, diagnosis: Diagnosis) -> bool:
        return self._found is not None and self._found[0].words.sketch is diagnosis.words.sketch

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry]:
        if not (self._found and self.is_urgent(diagnosis)):
            return
        flipped, righting = diagnosis.words.sketch, self._found[1]
        text = say("Make the same edit the right way round")
        change = partial(apply_move, flipped, righting.sketch, name=text)
        ghost = partial(self.backdrop, diagnosis)
        action = Action(
            text, say("Put right"), partial(perform, self.page.session, flipped, change), ghost
        )
        yield Entry(
            say("It has flipped"), righting.text, "conflicting", drawing=ghost, actions=[action]
        )

    def backdrop(self, diagnosis: Diagnosis) -> list[Mark]:
        if not (self._found and self.is_urgent(diagnosis)):
            return []
        meant = self._found[1].sketch
        distances = displacements(diagnosis.words.sketch, meant)
        moved = (Ref(geo) for geo, distance in enumerate(distances) if distance)
        return [marks.of_refs(meant, moved, colours.SKY, Pen.SOLID)]

    def _compare(self) -> None:
        session = self.page.session
        if session.address != self._address:
            self._address, self._last = session.address, None
            self._seen.clear()
        before, now = self._last, session.diagnosis
        if now is None or now is before:
            return
        self._last = now
        is_new = now.words.sketch not in self._seen
        self._seen.append(now.words.sketch)
        if is_new and before and before.analysis and now.analysis:
            work = partial(right_way_round, before.analysis, now.words)
            session.ask(work, partial(self._take, now))

    def _take(self, diagnosis: Diagnosis, righting: Righting | None) -> None:
        if righting:
            self._found = diagnosis, righting
            self.page.refill()
            self.page.session.diagnosed.emit()
