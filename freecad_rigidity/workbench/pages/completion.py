"""Complete the sketch: proposed constraints with tick boxes, and the bar that adds them."""

from functools import partial

from ...core.diagnosis import Diagnosis, Proposal, Repair
from .. import widgets
from ..entries import Entry, Section, Tick
from ..language import say
from ..marks import Mark
from ..mending import mend
from ..previews import edit_marks
from ..qt import QtWidgets
from .page import Page


class Completion(QtWidgets.QWidget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page = page
        self.proposals: tuple[Proposal, ...] = ()
        self._ticked: set[int] = set()
        self._outcome = widgets.label()
        self._all = widgets.button("", self._tick_all)
        self._add = widgets.button(say("Add"), self._apply)
        back = widgets.button(say("Back"), self._leave)
        buttons = widgets.row(self._all, widgets.label(), back, self._add, stretch=1)
        buttons.setSpacing(4)
        column = widgets.column(self, margin=8)
        column.addWidget(widgets.label(say("Tick what to add"), bold=True))
        column.addWidget(self._outcome)
        column.addLayout(buttons)
        self.hide()

    def offer(self, proposals: tuple[Proposal, ...]) -> None:
        if not proposals:
            self._page.session.noticed.emit(say("No constraint was found that could be added."))
            return
        self.proposals, self._ticked = proposals, set(range(len(proposals)))
        self._count()
        self.show()
        self._page.refill()

    def clear(self) -> None:
        self.proposals, self._ticked = (), set()
        self.hide()

    def section(self, diagnosis: Diagnosis) -> Section:
        return Section("", self.proposals, partial(self._entry, diagnosis))

    def drawing(self, diagnosis: Diagnosis) -> list[Mark]:
        return edit_marks(diagnosis, self._repair())

    def _entry(self, diagnosis: Diagnosis, index: int, proposal: Proposal) -> Entry:
        return Entry(
            text=proposal.text,
            tick=Tick(index in self._ticked, partial(self._toggle, index)),
            drawing=lambda: edit_marks(diagnosis, Repair("", add=(proposal.constraint,))),
        )

    def _repair(self) -> Repair:
        added = tuple(self.proposals[index].constraint for index in sorted(self._ticked))
        return Repair(say("Complete the sketch"), add=added)

    def _toggle(self, index: int, is_ticked: bool) -> None:
        (self._ticked.add if is_ticked else self._ticked.discard)(index)
        self._count()
        self._page.stage.redraw()

    def _tick_all(self) -> None:
        self._ticked = set() if self._ticked else set(range(len(self.proposals)))
        self._count()
        self._page.refill()

    def _count(self) -> None:
        diagnosis = self._page.diagnosis
        dof = diagnosis.report.dof or 0 if diagnosis else 0
        left = dof - sum(self.proposals[index].removes for index in self._ticked)
        if left > 0:
            self._outcome.setText(say("Degrees of freedom left afterwards: {count}", count=left))
        else:
            self._outcome.setText(say("Afterwards the sketch is fully constrained."))
        self._all.setText(say("Tick none") if self._ticked else say("Tick all"))
        self._add.setEnabled(bool(self._ticked))

    def _apply(self) -> None:
        if self._page.diagnosis:
            mend(self._page.session, self._page.diagnosis, self._repair())

    def _leave(self) -> None:
        self.clear()
        self._page.refill()
