"""Whether the distance or angle of two selected elements is determined."""

from ...core.diagnosis import Determination, determination
from .. import colours
from ..language import say
from ..scene import marks
from ..session.worker import Job
from .answer import Answer
from .page import Page


class PairAnswer(Answer):
    def __init__(self, page: Page) -> None:
        super().__init__(
            say("Can I dimension this?"),
            say("Select two elements to see whether their distance or angle is determined."),
        )
        self._page = page
        self._job: Job | None = None

    def clear(self) -> None:
        super().clear()
        if self._job:
            self._job.cancel()
        self._job = None

    def answer(self, names: list[str]) -> None:
        page, had_answer = self._page, self._job is not None
        self.clear()
        if had_answer:
            page.show_backdrop()
        if len(names) != 2 or page.diagnosis is None or page.diagnosis.analysis is None:
            return
        words, analysis = page.diagnosis.words, page.diagnosis.analysis
        sketch = words.sketch
        first, second = filter(None, map(sketch.ref_of, names))

        def show(found: Determination) -> None:
            titles = {
                True: say("Already determined"),
                False: say("Still free"),
                None: say("Nothing to measure"),
            }
            self.tell(titles[found.determined], found.text)
            if not page.isVisible():
                return
            page.list.highlight(None)
            page.scene.show(
                lambda: [
                    marks.of_elements(sketch, names, colours.YELLOW),
                    marks.of_numbers(sketch, found.constraints, colours.SKY),
                ],
                found.text,
            )

        self._job = page.session.run_in_background(
            lambda _: determination(words, analysis, first, second), show
        )
