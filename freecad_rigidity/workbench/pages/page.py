"""What the tabs have in common."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from ...core.diagnosis import Diagnosis, Repair, SketchAnalysis, Wording, strung
from .. import preferences, widgets
from ..card_list import CardList
from ..entries import Action, Entry, Section
from ..focus_guard import FocusGuard
from ..language import say
from ..list_names import list_key
from ..marks import Mark
from ..mending import mend
from ..previews import RepairPreview
from ..qt import QtWidgets
from ..session import Session
from ..stage import Stage

T = TypeVar("T")
#: A longer account of Mend all would push the faults out of sight.
_LONGEST_REPAIR = 80


def needs_diagnosis() -> str:
    return say(
        "This needs the whole sketch, but part of it is left out and could change the answer. "
        "“What’s wrong” names that part."
    )


class Page(QtWidgets.QWidget):
    """Lists one aspect of a diagnosis. It is filled only once the user turns to it."""

    def __init__(self, session: Session, stage: Stage) -> None:
        super().__init__()
        self.session, self.stage = session, stage
        self.diagnosis: Diagnosis | None = None
        self._circumstances: object = None
        self._asked: Diagnosis | None = None
        self.list = CardList()
        self._guard = FocusGuard(self.list)
        self.list.chosen.connect(self._choose)
        self.list.previewed.connect(stage.preview)
        self.column = widgets.column(self, spacing=0)
        self.column.addWidget(self.list, 1)
        self.setFocusProxy(self.list)

    def content(self, diagnosis: Diagnosis) -> Iterable[Entry | Section]:
        return ()

    def backdrop(self, diagnosis: Diagnosis) -> Sequence[Mark]:
        """What to draw while no entry is chosen."""
        return ()

    def reset(self) -> None:
        """Forget what was worked out on request, as there is a new diagnosis."""

    def picked(self) -> None:
        """Answer to a new selection in the sketch."""

    def enter(self) -> None:
        """Become the page that the panel and the 3D view show."""
        circumstances = self.session.objections, self.session.advice
        if self.diagnosis is not self.session.diagnosis:
            self.diagnosis = self.session.diagnosis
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
            self.session.ask(lambda _: work(diagnosis.words, analysis), take, forget)

    def offer(self, diagnosis: Diagnosis, repair: Repair, button: str) -> Action:
        preview = RepairPreview(self.session, self.stage, diagnosis, repair)
        return Action(repair.text, button, lambda: mend(self.session, diagnosis, repair), preview)

    def mend_all(self, diagnosis: Diagnosis, repair: Repair) -> Entry:
        action = self.offer(diagnosis, repair, say("Mend all"))
        if len(repair.text) <= _LONGEST_REPAIR:
            return Entry(actions=[action])
        text = say("Mend the whole sketch in one step")
        return Entry(actions=[replace(action, text=text, tip=repair.text)])

    def refill(self) -> None:
        self.list.fill(self.content(self.diagnosis) if self.diagnosis else ())
        self.show_backdrop()

    def show_backdrop(self) -> None:
        if self.isVisible():
            self.stage.show(self._backdrop)

    def _backdrop(self) -> Sequence[Mark]:
        return (
            self.backdrop(self.diagnosis) if self.diagnosis and preferences.MARK_ALL.get() else ()
        )

    def _choose(self, entry: Entry | None) -> None:
        self._guard.start()
        self.session.select_constraint(entry.blamed if entry else None)
        if entry is None:
            self.show_backdrop()
            self.stage.zoom_out()
            return
        text = strung([entry.text, *(action.text for action in entry.actions[:1])])
        self.stage.show(entry.drawing, text)
        self.stage.zoom_in()
        if self.diagnosis:
            self.list.annotate(list_key(self.diagnosis.words.sketch, text))
        if entry.on_choice:
            entry.on_choice()
