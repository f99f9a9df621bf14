"""What the panel's tabs have in common, and the groups of cards that they are made of."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from ...core.diagnosis import Diagnosis, Repair, SketchAnalysis, Wording, strung
from ...findings import Finding, list_findings
from .. import preferences, widgets
from ..language import say, translate
from ..qt import QtWidgets
from ..scene.marks import Mark
from ..scene.scene import Scene
from ..session.session import Session
from ..widgets.card_list import CardList, FocusGuard
from ..widgets.entries import Action, Entry, Section
from .list_names import list_key
from .offers import repair_action

T = TypeVar("T")
#: More findings than these are not marked together, as drawing them would be slow.
MOST_MARKED = 200
#: A longer account of Mend all would push the faults out of sight.
_LONGEST_REPAIR = 80


class CardPage(QtWidgets.QWidget):
    """A list of cards whose choice shows in the 3D view, for a sketch or an assembly."""

    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__()
        self.session, self.scene = session, scene
        self.list = CardList()
        self._guard = FocusGuard(self.list)
        self.list.chosen.connect(self._choose)
        self.list.previewed.connect(scene.preview)
        self.column = widgets.column(self, spacing=0)
        self.column.addWidget(self.list, 1)
        self.setFocusProxy(self.list)

    def current_content(self) -> Iterable[Entry | Section]:
        """The cards for the present diagnosis."""
        return ()

    def current_marks(self) -> Sequence[Mark]:
        """What to draw while no entry is chosen."""
        return ()

    def annotation_for(self, text: str) -> str:
        """A line for the chosen card, on where FreeCAD lists what its text names."""
        return ""

    def follow_selection(self) -> None:
        """Answer to a new selection in the sketch or assembly."""

    def refill(self) -> None:
        """List the cards anew, and draw the default marks."""
        self.list.fill(self.current_content())
        self.show_default_marks()

    def show_default_marks(self) -> None:
        """Draw the marks for when no card is chosen, if the page is visible."""
        if self.isVisible():
            self.scene.show(self._default_marks_if_wanted)

    def _default_marks_if_wanted(self) -> Sequence[Mark]:
        return self.current_marks() if preferences.MARK_ALL.get() else ()

    def _choose(self, entry: Entry | None) -> None:
        """Draw a chosen card's marks and zoom to them, or with None go back to the default ones."""
        self._guard.start()
        self.session.select_constraint(entry.blamed if entry else None)
        if entry is None:
            self.show_default_marks()
            self.scene.zoom_out()
            return
        text = strung([entry.text, *(action.text for action in entry.actions[:1])])
        self.scene.show(entry.drawing, text)
        self.scene.zoom_in(entry.context())
        self.list.annotate(self.annotation_for(text))
        if entry.on_choice:
            entry.on_choice()


def incomplete_sketch_text() -> str:
    """The text that stands in for a page's cards while the sketch is incomplete."""
    return say(
        "This needs the whole sketch, but part of it is left out and could change the answer. "
        "“What’s wrong” names that part."
    )


class Page(CardPage):
    """A tab that lists one aspect of a sketch. It is filled only once the user turns to it."""

    #: Whether a brief diagnosis has too little for it.
    needs_whole = True

    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__(session, scene)
        self.diagnosis: Diagnosis | None = None
        self._circumstances: object = None
        self._asked: Diagnosis | None = None

    def findings(self, diagnosis: Diagnosis) -> list[Finding]:
        """What a diagnosis says, in the user's language and given what Sketcher rejects."""
        return list_findings(diagnosis.report, translate, self.session.objections)

    def content(self, diagnosis: Diagnosis) -> Iterable[Entry | Section]:
        """The page's cards."""
        return ()

    def default_marks(self, diagnosis: Diagnosis) -> Sequence[Mark]:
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
            self.show_default_marks()
        self._circumstances = circumstances

    def run_once(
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
        """A repair as a button, with its preview."""
        return repair_action(self.session, self.scene, diagnosis, repair, button)

    def mend_all(self, diagnosis: Diagnosis, repair: Repair) -> Entry:
        """The card of the repair for the whole sketch."""
        action = self.offer(diagnosis, repair, say("Mend all"))
        if len(repair.text) <= _LONGEST_REPAIR:
            return Entry(actions=[action])
        text = say("Mend the whole sketch in one step")
        return Entry(actions=[replace(action, text=text, tip=repair.text)])

    def current_content(self) -> Iterable[Entry | Section]:
        return self.content(self.diagnosis) if self.diagnosis else ()

    def current_marks(self) -> Sequence[Mark]:
        return self.default_marks(self.diagnosis) if self.diagnosis else ()

    def annotation_for(self, text: str) -> str:
        return list_key(self.diagnosis.words.sketch, text) if self.diagnosis else ""


class CardGroup:
    """Cards on one subject, which make up part of a sketch's page.

    Slow work waits for a button, runs in the background, and then calls ``page.refill()``.
    """

    def __init__(self, page: Page) -> None:
        self.page = page

    def content(self, diagnosis: Diagnosis) -> Iterable[Entry | Section]:
        return ()

    def default_marks(self, diagnosis: Diagnosis) -> Sequence[Mark]:
        """What to draw while no card is chosen."""
        return ()

    def reset(self) -> None:
        """Forget what was worked out on request, as there is a new diagnosis."""

    def is_urgent(self, diagnosis: Diagnosis) -> bool:
        """Whether the panel should turn to the page, now that this diagnosis has come."""
        return False


class DocumentCardGroup:
    """Cards that follow the list of sketches. It calls ``refill`` when they have changed."""

    def __init__(self, session: Session, refill: Callable[[], object]) -> None:
        self.session = session
        self.refill = refill

    def content(self) -> Iterable[Entry | Section]:
        return ()

    def reset(self) -> None:
        """Forget what was worked out on request, as the document may have changed."""
