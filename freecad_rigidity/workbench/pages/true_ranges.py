"""The true ranges of dimensions or parameters: buttons that ask FreeCAD, and its answers."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from ...core.diagnosis import strung
from ...reading import ReadError
from ...rehearsal import Snapshot, snapshot
from ...rehearsal.inputs import Input
from ...rehearsal.true_ranges import Answer, TrueRanges
from ..documents import Address
from ..language import say
from ..qt import QtCore
from ..session.session import Session
from ..session.snapshots import STYLE
from ..session.worker import is_dragging
from ..widgets.entries import Action, Entry, Section

#: Each answer lists the cards anew, which should not happen more often than this.
_POLL_MS = 250


class TrueRangeCards:
    """Adds true ranges to a list of cards. It calls ``refill`` when they have changed.

    The work takes minutes, so it has its own FreeCADs and stays out of the session's queues.
    """

    def __init__(self, session: Session, refill: Callable[[], object]) -> None:
        self._session = session
        self._refill = refill
        self._answers: dict[Input, Answer] = {}
        self._waiting: set[Input] = set()
        self._running: tuple[TrueRanges, Snapshot] | None = None
        #: How many cards the user has had shown, which an answer must not fold away again.
        self._shown = 0
        self._timer = QtCore.QTimer(session)
        self._timer.setInterval(_POLL_MS)
        self._timer.timeout.connect(self._collect)

    def forget(self) -> bool:
        """Drop the true ranges and stop any work on them. Return whether there was either."""
        had_any = bool(self._answers or self._waiting)
        self._stop()
        self._answers, self._shown = {}, 0
        return had_any

    def content(
        self, title: str, address: Address, cards: Sequence[tuple[Entry, Input | None]]
    ) -> Iterator[Entry | Section]:
        """A heading with Try all or Cancel, and then the cards, each with its input if any."""
        untried = [source for _, source in cards if source and self._is_untried(source)]
        actions = []
        if self._waiting:
            text = say("Trying values in FreeCAD: {count} to go.", count=len(self._waiting))
            actions = [Action(text, say("Cancel"), self._cancel)]
        elif len(untried) > 1:
            text = say("FreeCAD can try on a copy how far each goes before the part breaks.")
            actions = [Action(text, say("Try all"), partial(self._start, address, untried))]
        if actions:
            yield Entry(title, actions=actions)
        section = Section("" if actions else title, cards, partial(self._card, address))
        yield replace(section, shown_at_first=max(section.shown_at_first, self._shown))

    def _is_untried(self, source: Input) -> bool:
        answer = self._answers.get(source)
        return source not in self._waiting and not (answer and answer.solids)

    def _card(self, address: Address, index: int, card: tuple[Entry, Input | None]) -> Entry:
        """A card with its true range, or with the button that asks for it."""
        self._shown = max(self._shown, index + 1)
        entry, source = card
        if source is None:
            return entry
        entry = replace(entry, text=strung(filter(None, [entry.text, self._line(source)]), "\n"))
        if not self._is_untried(source):
            return entry
        start = partial(self._start, address, [source])
        ask = Action(say("Where does the part break?"), say("Try"), start)
        return replace(entry, actions=[*entry.actions, ask], actions_shown=len(entry.actions) + 1)

    def _line(self, source: Input) -> str:
        """What is known of an input's true range. Empty if FreeCAD has not been asked."""
        if source in self._waiting:
            return say("Waiting for FreeCAD…")
        if not (answer := self._answers.get(source)):
            return ""
        if answer.solids:
            return say("True range: {text}", text=answer.solids.text)
        return say("No true range: {reason}.", reason=answer.reason)

    def _start(self, address: Address, inputs: Sequence[Input]) -> None:
        """Have FreeCAD try these inputs too, on a copy of the document as it is."""
        if not (live := address.live):
            return
        try:
            if not self._running:
                copy = snapshot(live.Document)
                self._running = TrueRanges(os.cpu_count() or 1, STYLE), copy
        except ReadError as error:
            self._answers |= {each: Answer(each, None, str(error)) for each in inputs}
        else:
            finder, copy = self._running
            finder.submit(copy, inputs)
            self._waiting.update(inputs)
            self._timer.start()
        self._refill()

    def _collect(self) -> None:
        """Show the answers that have come, and stop once all have or the panel is closed."""
        # New cards would swallow a click that has begun.
        if not self._running or is_dragging():
            return
        if not self._session.is_watching:
            self._cancel()
        elif answers := list(iter(self._running[0].next_answer, None)):
            self._answers |= {each.source: each for each in answers}
            self._waiting -= {each.source for each in answers}
            if not self._waiting:
                self._stop()
            self._refill()

    def _cancel(self) -> None:
        self._stop()
        self._refill()

    def _stop(self) -> None:
        """End the background FreeCADs, and keep the answers so far."""
        self._timer.stop()
        if self._running:
            self._running[0].cancel()
        self._running, self._waiting = None, set()
