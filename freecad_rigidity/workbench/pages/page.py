"""What a sketch's tabs have in common."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from ...core.diagnosis import Diagnosis, Repair, SketchAnalysis, Wording
from ..language import say
from ..scene.marks import Mark
from ..scene.previews import RepairPreview
from ..scene.scene import Scene
from ..session.applying import apply_sketch_repair
from ..session.session import Session
from ..widgets.entries import Action, Entry, Section
from .card_page import CardPage
from .list_names import list_key

T = TypeVar("T")
#: A longer account of Mend all would push the faults out of sight.
_LONGEST_REPAIR = 80


def needs_diagnosis() -> str:
    return say(
        "This needs the whole sketch, but part of it is left out and could change the answer. "
        "“What’s wrong” names that part."
    )


class Page(CardPage):
    """Lists one aspect of a diagnosis. It is filled only once the user turns to it."""

    #: Whether a brief diagnosis has too little for it.
    needs_whole = True

    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__(session, scene)
        self.diagnosis: Diagnosis | None = None
        self._circumstances: object = None
        self._asked: Diagnosis | None = None

    def content(self, diagnosis: Diagnosis) -> Iterable[Entry | Section]:
        return ()

    def backdrop(self, diagnosis: Diagnosis) -> Sequence[Mark]:
        """What to draw while no entry is chosen."""
        return ()

    def reset(self) -> None:
        """Forget what was worked out on request, as there is a new diagnosis."""

    def enter(self) -> None:
        """Become the page that the panel and the 3D view show."""
        circumstances = self.session.objections, self.session.advice
        diagnosis = self.session.diagnosis
        self.session.needs_whole = self.needs_whole
        if diagnosis and diagnosis.is_brief and self.needs_whole:
            self.session.complete_diagnosis()
            diagnosis = None
        if self.diagnosis is not diagnosis:
            self.diagnosis = diagnosis
            self.reset()
            self.refill()
        elif circumstances != self._circumstances:
            self.refill()
        else:
            self.list.highlight(None)
            self.show_backdrop()
        self._circumstances = circumstances

    def ask_once(
        self, work: Callable[[Wording, SketchAnalysis], T], take: Callable[[T], object]
    ) -> None:
        """Start the further work that the page needs for each diagnosis, unless it has begun."""

        def forget() -> None:
            self._asked = None

        diagnosis = self.diagnosis
        if diagnosis and (analysis := diagnosis.analysis) and diagnosis is not self._asked:
            self._asked = diagnosis
            self.session.run_in_background(lambda _: work(diagnosis.words, analysis), take, forget)

    def offer(self, diagnosis: Diagnosis, repair: Repair, button: str) -> Action:
        preview = RepairPreview(self.session, self.scene, diagnosis, repair)
        return Action(
            repair.text,
            button,
            lambda: apply_sketch_repair(self.session, diagnosis, repair),
            preview,
        )

    def mend_all(self, diagnosis: Diagnosis, repair: Repair) -> Entry:
        action = self.offer(diagnosis, repair, say("Mend all"))
        if len(repair.text) <= _LONGEST_REPAIR:
            return Entry(actions=[action])
        text = say("Mend the whole sketch in one step")
        return Entry(actions=[replace(action, text=text, tip=repair.text)])

    def listed(self) -> Iterable[Entry | Section]:
        return self.content(self.diagnosis) if self.diagnosis else ()

    def marked(self) -> Sequence[Mark]:
        return self.backdrop(self.diagnosis) if self.diagnosis else ()

    def key_to(self, text: str) -> str:
        return list_key(self.diagnosis.words.sketch, text) if self.diagnosis else ""
