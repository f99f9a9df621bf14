"""Cards on one subject, which a file of its own adds to a page or to the document's overview."""

from collections.abc import Callable, Iterable, Sequence

from ...core.diagnosis import Diagnosis
from ..scene.marks import Mark
from ..session.session import Session
from ..widgets.entries import Entry, Section
from .page import Page


class Topic:
    """Slow work waits for a button: run it in the background, then call ``page.refill()``."""

    def __init__(self, page: Page) -> None:
        self.page = page

    def content(self, diagnosis: Diagnosis) -> Iterable[Entry | Section]:
        return ()

    def backdrop(self, diagnosis: Diagnosis) -> Sequence[Mark]:
        """What to draw while no card is chosen."""
        return ()

    def reset(self) -> None:
        """Forget what was worked out on request, as there is a new diagnosis."""

    def is_urgent(self, diagnosis: Diagnosis) -> bool:
        """Whether the panel should turn to the page, now that this diagnosis has come."""
        return False


class DocumentTopic:
    """Its cards follow the list of sketches. It calls ``refill`` when they have changed."""

    def __init__(self, session: Session, refill: Callable[[], object]) -> None:
        self.session = session
        self.refill = refill

    def content(self) -> Iterable[Entry | Section]:
        return ()

    def reset(self) -> None:
        """Forget what was worked out on request, as the document may have changed."""
