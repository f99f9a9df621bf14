"""The construction order: what is free, and what is determined from what."""

from collections.abc import Iterator
from functools import partial

from ...core.diagnosis import Diagnosis, Influence, Step, construction_order, influence
from .. import colours
from ..language import say
from ..scene import marks
from ..scene.marks import Mark, Pen
from ..scene.scene import Scene
from ..session.session import Session
from ..widgets.entries import Entry, Section
from .answer import Answer
from .page import Page, incomplete_sketch_text


class OrderPage(Page):
    """A card for each step of the construction order, and what drives a selected element."""

    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__(session, scene)
        self._steps: tuple[Step, ...] | None = None
        self._answer = Answer(
            say("What drives what?"),
            say("Select an element to see what drives it and what it drives."),
        )
        self.column.addWidget(self._answer)
        self.list.chosen.connect(lambda _entry: self._answer.clear())

    def reset(self) -> None:
        self._steps = None
        self._answer.clear()

    def enter(self) -> None:
        super().enter()
        self.run_once(construction_order, self._take)
        self.follow_selection()

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        if diagnosis.analysis is None:
            yield Entry(text=incomplete_sketch_text())
        yield Section("", self._steps or (), partial(self._entry, diagnosis))

    def follow_selection(self) -> None:
        """Tell and mark what drives the one selected element, and what follows it."""
        self._answer.clear()
        self.list.highlight(None)
        self.show_default_marks()
        names, diagnosis, steps = self.session.selected_elements(), self.diagnosis, self._steps
        if len(names) == 1 and diagnosis and steps and self.isVisible():
            found = influence(diagnosis.words, steps, names[0])
            self._answer.tell(names[0], found.text)
            self.scene.show(lambda: _drawing(diagnosis, (names[0],), found), found.text)

    def _take(self, steps: tuple[Step, ...]) -> None:
        self._steps = steps
        self.refill()
        self.follow_selection()

    def _entry(self, diagnosis: Diagnosis, index: int, step: Step) -> Entry:
        """The card of a step. Its number is yellow if it leaves something to choose."""

        def drawing() -> list[Mark]:
            found = influence(diagnosis.words, self._steps or (), step.elements[0])
            return _drawing(diagnosis, step.elements, found)

        return Entry(
            text=step.text,
            emblem=(str(index + 1), colours.YELLOW if step.free else colours.GREY),
            drawing=drawing if step.elements else list,
        )


def _drawing(diagnosis: Diagnosis, names: tuple[str, ...], found: Influence) -> list[Mark]:
    """Mark some elements, those that determine them, and those that follow from them."""
    sketch = diagnosis.words.sketch
    drivers = marks.of_elements(sketch, found.drivers, colours.SKY, Pen.FAINT)
    driven = marks.of_elements(sketch, found.driven, colours.PURPLE, Pen.FAINT)
    return [
        drivers,
        driven,
        marks.of_elements(sketch, names, colours.YELLOW),
        marks.tag_on(drivers, say("drives it")),
        marks.tag_on(driven, say("follows it")),
    ]
