"""The foot of a page, which answers a question about the selected elements."""

from ...core.diagnosis import Determination, determination
from .. import colours, widgets
from ..language import say
from ..qt import QtWidgets
from ..scene import marks
from ..session.worker import Job
from .page import Page

_STYLE = """#RigidityAnswer { background: transparent; border: none; border-radius: 0;
    border-top: 1px solid rgba(128, 128, 128, 90); }"""


class Answer(QtWidgets.QFrame):
    """A question and a hint on what to select, until ``tell`` replaces them by the answer."""

    def __init__(self, question: str, hint: str) -> None:
        super().__init__()
        self._question, self._hint = question, hint
        self.setObjectName("RigidityAnswer")
        self.setStyleSheet(_STYLE)
        self._title, self._text = widgets.label(bold=True), widgets.label()
        column = widgets.column(self, margin=6, spacing=1)
        column.addWidget(self._title)
        column.addWidget(self._text)
        self.tell(question, hint)

    def tell(self, title: str, text: str) -> None:
        self._title.setText(title)
        self._text.setText(text)

    def clear(self) -> None:
        self.tell(self._question, self._hint)


class PairAnswer(Answer):
    """Whether the distance or angle of two selected elements is determined."""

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
        """Answer for the selected elements in the background, if there are just two."""
        page, had_answer = self._page, self._job is not None
        self.clear()
        if had_answer:
            page.show_default_marks()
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
