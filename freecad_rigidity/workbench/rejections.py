"""Notice a constraint that Sketcher takes back, which is gone before the panel looks again."""

from collections import Counter
from dataclasses import replace
from typing import Any, NamedTuple

from ..core.diagnosis import Constraint, Sketch, record
from ..reading.live import read_live
from .documents import Address, edited_sketch

#: A command that changes the constraints more often than this is not about a single one.
_MOST_READINGS = 8


class Rejection(NamedTuple):
    #: The sketch as Sketcher has left it.
    kept: Sketch
    #: The same as the user meant it. Lost constraints come last, so no number differs.
    meant: Sketch
    #: The constraints of ``meant`` that were lost, or whose new value was.
    numbers: tuple[int, ...]
    #: Sketcher has taken back the whole command, and not just dropped something.
    is_refused: bool


class CommandTrace:
    """The states through which one command of Sketcher's takes the edited sketch."""

    def __init__(self) -> None:
        self.restart(None)

    def restart(self, address: Address | None) -> None:
        """A command begins, or has ended."""
        self._address = address if address and address == edited_sketch() else None
        self._values = _values(self._address.live) if self._address else []
        self._first_values = self._values
        self._readings: list[Sketch] = []
        self._is_aborted = False

    @property
    def is_open(self) -> bool:
        """Sketcher's dialogs run the event loop in the middle of a command."""
        live = self._address.live if self._address else None
        return bool(live and live.Document.HasPendingTransaction)

    def note_change(self, address: Address) -> None:
        if address != self._address or len(self._readings) >= _MOST_READINGS:
            return
        if address.live.ConstraintCount < len(self._first_values):
            return
        # Sketcher announces each change several times, and reading takes longer than this.
        if (values := _values(address.live)) != self._values:
            self._values = values
            self._readings.append(read_live(address.live)[0])

    def note_abort(self) -> None:
        self._is_aborted = True

    def rejection(self, kept: Sketch) -> Rejection | None:
        for tried in reversed(self._readings):
            if len(tried.geometry) != len(kept.geometry):
                continue
            if len(tried.constraints) > max(len(kept.constraints), len(self._first_values)):
                return _lost_constraints(tried, kept, is_refused=self._is_aborted)
            if self._is_as_before() and (found := _lost_value(tried, kept)):
                return found
        return None

    def _is_as_before(self) -> bool:
        """Sketcher puts a refused value back, in some commands without any undo step."""
        return self._address is not None and _values(self._address.live) == self._first_values


def _values(live: Any) -> list[float]:
    return [constraint.Value if constraint.Driving else 0.0 for constraint in live.Constraints]


def _demand(constraint: Constraint) -> tuple[object, ...]:
    """What a constraint asks, without what the solver writes into it."""
    has_value = constraint.driving and record(constraint).is_dimension
    return constraint.kind, constraint.refs, constraint.value if has_value else None


def _lost_constraints(tried: Sketch, kept: Sketch, *, is_refused: bool) -> Rejection | None:
    left = Counter(map(_demand, kept.constraints))
    lost = []
    for constraint in tried.constraints:
        left[_demand(constraint)] -= 1
        if left[_demand(constraint)] < 0:
            lost.append(constraint)
    if not is_refused and kept.constraints and _is_substituted(lost, kept.constraints[-1]):
        return None
    meant = replace(kept, constraints=(*kept.constraints, *lost))
    numbers = range(len(kept.constraints) + 1, len(meant.constraints) + 1)
    return Rejection(kept, meant, tuple(numbers), is_refused)


def _is_substituted(lost: list[Constraint], newest: Constraint) -> bool:
    """Sketcher merges a joint and a tangency into one constraint, and says so itself."""
    geos = {ref.geo for ref in newest.refs}
    is_merged = all({ref.geo for ref in each.refs} == geos for each in lost)
    return newest.kind.name == "Tangent" and bool(newest.first.pos) and is_merged


def _lost_value(tried: Sketch, kept: Sketch) -> Rejection | None:
    if [each.refs for each in tried.constraints] != [each.refs for each in kept.constraints]:
        return None
    pairs = enumerate(zip(tried.constraints, kept.constraints, strict=True), 1)
    numbers = tuple(number for number, (new, old) in pairs if _demand(new) != _demand(old))
    meant = replace(kept, constraints=tried.constraints)
    return Rejection(kept, meant, numbers, is_refused=True) if numbers else None
