"""Complete the sketch: proposed constraints with tick boxes, and the bar that adds them."""

from collections import defaultdict
from functools import partial

import FreeCAD

from ...core.diagnosis import Diagnosis, Proposal, Repair, RoundValue
from .. import widgets
from ..language import say
from ..qt import QtWidgets
from ..scene.marks import Mark
from ..scene.previews import edit_marks
from ..widgets.entries import Entry, Section, Tick
from .offers import repair_change
from .page import Page

_INCH = 25.4
#: In a longer list of proposals, relations of one kind share a tick.
_MOST_SINGLE = 20


class Completion(QtWidgets.QWidget):
    """The bar above the proposed constraints, and which of them are ticked."""

    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page = page
        self.proposals: tuple[Proposal, ...] = ()
        self._ticked: set[int] = set()
        self._outcome = widgets.label()
        self._round = QtWidgets.QCheckBox(say("Round the values, which moves it slightly"))
        self._round.toggled.connect(lambda _on: page.refill())
        self._round.toggled.connect(lambda _on: self._update_bar())
        self._all = widgets.button("", self._tick_all)
        self._add = widgets.button(say("Add"), self._apply)
        back = widgets.button(say("Back"), self._leave)
        buttons = widgets.row(self._all, widgets.label(), back, self._add, stretch=1)
        buttons.setSpacing(4)
        column = widgets.column(self, margin=8)
        column.addWidget(widgets.label(say("Tick what to add"), bold=True))
        column.addWidget(self._outcome)
        column.addWidget(self._round)
        column.addLayout(buttons)
        self.hide()

    @staticmethod
    def unit() -> float:
        """The length in which the user's values are round, in millimetres."""
        symbol = FreeCAD.Units.Quantity(_INCH, FreeCAD.Units.Length).getUserPreferred()[2]
        return _INCH if symbol in ("in", '"', "ft", "'") else 1.0

    def offer(self, proposals: tuple[Proposal, ...]) -> None:
        """Show the proposals, all ticked, or say that there are none."""
        if not proposals:
            self._page.session.notified.emit(say("No constraint was found that could be added."))
            return
        self.proposals, self._ticked = proposals, set(range(len(proposals)))
        self._round.setVisible(any(each.rounded for each in proposals))
        self._update_bar()
        self.show()
        self._page.refill()

    def clear(self) -> None:
        self.proposals, self._ticked = (), set()
        self.hide()

    def section(self, diagnosis: Diagnosis) -> Section:
        """The proposals as cards. Blocks share a tick, and so do like relations in a long list."""
        is_long = sum(not each.blocks_import for each in self.proposals) > _MOST_SINGLE
        rows: defaultdict[object, list[int]] = defaultdict(list)
        for index, each in enumerate(self.proposals):
            is_shared = each.blocks_import or (is_long and each.is_relation)
            rows[each.constraint[0] if is_shared else index].append(index)
        ordered = sorted(rows.values(), key=lambda row: not self.proposals[row[0]].blocks_import)
        return Section("", ordered, partial(self._entry, diagnosis))

    def drawing(self, diagnosis: Diagnosis) -> list[Mark]:
        return edit_marks(diagnosis, self._repair())

    def _entry(self, diagnosis: Diagnosis, _row: int, indices: list[int]) -> Entry:
        """The card of the proposals that share one tick."""
        text = self._chosen(indices[0]).text
        if len(indices) > 1 and self.proposals[indices[0]].blocks_import:
            text = say("Block the imported outline, by {count} of its edges", count=len(indices))
        elif len(indices) > 1:
            more = len(indices) - 1
            text = diagnosis.words.say("{first}, and {count} more like it", first=text, count=more)
        added = tuple(self._chosen(index).constraint for index in indices)
        return Entry(
            text=text,
            tick=Tick(indices[0] in self._ticked, partial(self._toggle, indices)),
            drawing=lambda: edit_marks(diagnosis, Repair("", add=added)),
        )

    def _chosen(self, index: int) -> Proposal | RoundValue:
        """A proposal, with its round value if the user has asked for those."""
        proposal = self.proposals[index]
        return proposal.rounded if proposal.rounded and self._round.isChecked() else proposal

    def _repair(self) -> Repair:
        """One repair that adds all the ticked proposals."""
        added = tuple(self._chosen(index).constraint for index in sorted(self._ticked))
        return Repair(say("Complete the sketch"), add=added)

    def _toggle(self, indices: list[int], is_ticked: bool) -> None:
        (self._ticked.update if is_ticked else self._ticked.difference_update)(indices)
        self._update_bar()
        self._page.scene.redraw()

    def _tick_all(self) -> None:
        self._ticked = set() if self._ticked else set(range(len(self.proposals)))
        self._update_bar()
        self._page.refill()

    def _update_bar(self) -> None:
        """Say how many freedoms the ticked proposals would leave, and update the buttons."""
        diagnosis = self._page.diagnosis
        dof = diagnosis.report.dof or 0 if diagnosis else 0
        left = dof - sum(self.proposals[index].removes for index in self._ticked)
        if left > 0:
            self._outcome.setText(say("Degrees of freedom left afterwards: {count}", count=left))
        else:
            self._outcome.setText(say("Afterwards the sketch is fully constrained."))
        self._all.setText(say("Tick none") if self._ticked else say("Tick all"))
        self._add.setEnabled(bool(self._ticked))
        session, scene = self._page.session, self._page.scene
        session.applier.withdraw()
        if diagnosis and self._ticked:
            session.rehearsals.prefer(repair_change(session, scene, diagnosis, self._repair()))

    def _apply(self) -> None:
        if self._page.diagnosis:
            self._page.offer(self._page.diagnosis, self._repair(), "").run()

    def _leave(self) -> None:
        self._page.session.applier.withdraw()
        self.clear()
        self._page.refill()
