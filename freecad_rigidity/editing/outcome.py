"""What an edit did to the model, as plain data."""

from dataclasses import dataclass
from typing import Literal

#: What a sketch's ``solve()`` returns other than 0.
SOLVER_FAILED = -1
REDUNDANT = -2
CONFLICTING = -3
OVER_CONSTRAINED = -4
MALFORMED = -5
#: The same by the first line of the error that a sketch has after a failed recompute.
SOLVER_CODES = {
    "Solving the sketch failed": SOLVER_FAILED,
    "Sketch with redundant constraints": REDUNDANT,
    "Sketch with conflicting constraints": CONFLICTING,
    "Over-constrained sketch": OVER_CONSTRAINED,
    "Sketch with malformed constraints": MALFORMED,
}
#: In millimetres or degrees. Less would be written in nanometres, which look like millimetres.
LEAST_SHOWN = 0.001

#: ``skipped``: something that it is built on has failed.
State = Literal["unchanged", "changed", "failed", "skipped"]


@dataclass(frozen=True)
class Effect:
    """What became of one object that is built on the sketch."""

    name: str
    label: str
    state: State
    #: It bore FreeCAD's error mark before the edit.
    had_failed: bool = False
    #: It was waiting for a recompute before the edit.
    was_stale: bool = False
    #: FreeCAD's words for a failure.
    error: str = ""
    #: How much its volume grew, as a share of the old one.
    growth: float = 0.0


@dataclass(frozen=True)
class Outcome:
    """What an edit did to a sketch, and to the objects that are built on it."""

    #: What the sketch's ``solve()`` returns: 0 for success.
    solver_code: int
    #: How far the geometry moved at most, in millimetres.
    moved: float
    #: In the order of recomputing. None if no recompute was asked for, or the document skips them.
    effects: tuple[Effect, ...] | None = None
    #: FreeCAD's words, if the sketch is solved and still cannot be recomputed.
    error: str = ""

    @property
    def has_failure(self) -> bool:
        """Whether the solver, the sketch's recompute or an object built on it fails."""
        return self.solver_code == SOLVER_FAILED or bool(self.error or self.with_state("failed"))

    @property
    def needs_attention(self) -> bool:
        """Whether the solver still objects, the sketch has visibly moved or a shape has changed."""
        return bool(self.solver_code or self.moved >= LEAST_SHOWN or self.with_state("changed"))

    def with_state(self, state: State) -> list[Effect]:
        """The effects that have this state. The last comes first, as it is the finished part."""
        return [each for each in reversed(self.effects or ()) if each.state == state]


@dataclass(frozen=True)
class AssemblyOutcome(Outcome):
    """What an edit did to an assembly. ``moved`` is the furthest that a part's origin went."""

    #: The most that any part turned, in degrees.
    turned: float = 0.0
    #: The labels of the parts that moved.
    moved_parts: tuple[str, ...] = ()
    #: The labels of the joints that do not hold after FreeCAD's solve, whatever that returned.
    unmet: tuple[str, ...] = ()

    @property
    def needs_attention(self) -> bool:
        """Whether the solver fails, a part has moved or a joint does not hold."""
        return bool(self.solver_code or self.moved_parts or self.unmet)
