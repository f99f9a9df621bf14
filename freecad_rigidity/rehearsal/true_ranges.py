"""Find how far inputs can go before the model breaks, in several background FreeCADs at once."""

import queue
import threading
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, cast

from ..core.diagnosis import Solids, Style
from ..editing import Outcome, breakage_text
from .bisection import End, Trial, find_end
from .copying import Snapshot
from .errors import Crashed, RehearsalError, TimedOut
from .inputs import Input
from .range_words import RangeWords
from .rehearser import Rehearser

#: A probe counts as hung after this many seconds, plus so many times what the control took.
_HUNG_SECONDS, _HUNG_FACTOR = 20.0, 5


class Answer(NamedTuple):
    """An input's true range, or a clause on why it has none."""

    source: Input
    solids: Solids | None
    reason: str = ""


class Baseline(NamedTuple):
    """How a recompute without an edit went, for one object and all that is built on it."""

    #: The labels of the objects that fail, and so keep some of that from being recomputed.
    failing: tuple[str, ...]
    #: The object itself fails, or is built on one that does.
    is_blocked: bool
    seconds: float


class Idle(NamedTuple):
    """A feature that changes its base solid in the control, but not in a probe."""

    label: str
    #: In the control it takes material away.
    is_cut: bool


@dataclass(frozen=True)
class ProbeOutcome(Outcome):
    """What a probe finds besides the damage."""

    idle: Idle | None = None
    #: How many faces the solids have, of all that is built on the edited object.
    faces: int = 0


class _Closed(Exception):
    """Ends a search whose answer is not wanted any more."""


@dataclass
class _Search:
    """The work on one input. Each of its two ends is a task, so one input keeps two cores busy."""

    snapshot: Snapshot
    source: Input
    words: RangeWords
    ends: dict[int, End] = field(default_factory=dict)
    #: The labels of the objects that fail without an edit.
    failing: tuple[str, ...] = ()
    has_rebuilt_solid: bool = False
    reason: str = ""

    def answer(self) -> Answer:
        """What both ends come to."""
        words, low, high = self.words, self.ends[-1], self.ends[1]
        if self.reason:
            return Answer(self.source, None, self.reason)
        is_judged = self.has_rebuilt_solid or low.cause or high.cause
        if self.failing and not is_judged:
            return Answer(self.source, None, words.fails_already(self.failing))
        sentences = [words.range(low, high)]
        if self.failing:
            sentences.append(words.unjudged(self.failing))
        elif not is_judged:
            sentences.append(words.say("It reaches no solid."))
        return Answer(self.source, Solids(low.value, high.value, " ".join(sentences)))


class TrueRanges:
    """Takes inputs, and gives back their true ranges as they are found.

    Within FreeCAD, create it in the main thread. Each process starts when it is first needed.
    """

    def __init__(self, processes: int, style: Style | None = None) -> None:
        self._style = style or Style()
        self.rehearsers = [Rehearser() for _ in range(processes)]
        self._tasks: queue.SimpleQueue[tuple[_Search, int] | None] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[Answer] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._is_closed = False
        # Daemons, so that FreeCAD can quit in the middle of the work.
        self._threads = [
            threading.Thread(
                target=self._serve, args=(each,), name="Rigidity true ranges", daemon=True
            )
            for each in self.rehearsers
        ]
        for thread in self._threads:
            thread.start()

    def __enter__(self) -> "TrueRanges":
        return self

    def __exit__(self, *_error: object) -> None:
        self.cancel()
        for thread in self._threads:
            thread.join()

    def submit(self, snapshot: Snapshot, inputs: Iterable[Input]) -> None:
        """Start on some inputs of a document. Each will get one answer."""
        # A process keeps its control while the object stays the same.
        for source in sorted(inputs, key=lambda each: each.object):
            search = _Search(snapshot, source, RangeWords(self._style, source.unit))
            for way in (-1, 1):
                self._tasks.put((search, way))

    def next_answer(self, seconds: float = 0.0) -> Answer | None:
        """An answer, or None if none comes in time."""
        try:
            return self._answers.get(timeout=seconds)
        except queue.Empty:
            return None

    def cancel(self) -> None:
        """Have all processes end and their copies deleted, without waiting for that."""
        self._is_closed = True
        for _ in self._threads:
            self._tasks.put(None)

    def _serve(self, rehearser: Rehearser) -> None:
        """Do one task after another in one FreeCAD."""
        with rehearser:
            while (task := self._tasks.get()) and not self._is_closed:
                search, way = task
                end = End(search.source.value)
                try:
                    end = self._find_end(rehearser, search, way) or end
                except _Closed:
                    return
                except RehearsalError as error:
                    search.reason = str(error)
                except Exception as error:  # The caller would otherwise wait for ever.
                    search.reason = f"{type(error).__name__}: {error}"
                with self._lock:
                    search.ends[way] = end
                    if len(search.ends) == 2:
                        self._answers.put(search.answer())

    def _find_end(self, rehearser: Rehearser, search: _Search, way: int) -> End | None:
        """One end of an input's range. None if the model cannot be judged even without an edit."""

        def try_value(value: float) -> Trial:
            edit = search.source.set_to(value)
            try:
                outcome = rehearser.probe(snapshot, edit, progress=self._go_on, seconds=patience)
            except (Crashed, TimedOut) as error:
                return Trial(str(error))
            if outcome.refusal:
                refusal = outcome.refusal.rstrip(".")
                return Trial(search.words.say("FreeCAD refuses the value ({why})", why=refusal))
            if any(each.solids for each in outcome.with_state("changed")):
                search.has_rebuilt_solid = True
            probed, cause = cast(ProbeOutcome, outcome), breakage_text(outcome, self._style)
            if probed.idle and not cause:
                cause = search.words.idle(probed.idle.label, is_cut=probed.idle.is_cut)
            return Trial(cause, probed.faces)

        if search.reason:
            return None
        snapshot, job = search.snapshot, f"{__package__}.probing:baseline"
        baseline: Baseline = rehearser.run(
            snapshot, job, search.source.object, progress=self._go_on
        )
        search.failing = baseline.failing
        if baseline.is_blocked:
            search.reason = search.words.fails_already(search.failing)
            return None
        patience = _HUNG_SECONDS + _HUNG_FACTOR * baseline.seconds
        return find_end(search.source, way, try_value)

    def _go_on(self, _label: str) -> None:
        if self._is_closed:
            raise _Closed
