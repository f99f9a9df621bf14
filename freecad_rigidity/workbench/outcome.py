"""What a change of a sketch did to the model, as plain data."""

from dataclasses import dataclass
from typing import Literal

#: What a sketch's ``solve()`` returns other than 0.
SOLVER_FAILED = -1
REDUNDANT = -2
CONFLICTING = -3
OVER_CONSTRAINED = -4
MALFORMED = -5

#: ``skipped``: something that it is built on has failed.
State = Literal["unchanged", "changed", "failed", "skipped"]


@dataclass(frozen=True)
class Effect:
    """What became of one object that is built on the sketch."""

    name: str
    label: str
    state: State
    #: It bore FreeCAD's error mark before the change.
    had_failed: bool = False
    #: It was waiting for a recompute before the change.
    was_stale: bool = False
    #: FreeCAD's words for a failure.
    error: str = ""
    #: How much its volume grew, as a share of the old one.
    growth: float = 0.0


@dataclass(frozen=True)
class Outcome:
    #: What the sketch's ``solve()`` returns: 0 for success.
    solver_code: int
    #: How far the geometry moved at most, in millimetres.
    moved: float
    #: In the order of recomputing. None if no recompute was asked for, or the document skips them.
    effects: tuple[Effect, ...] | None = None
    #: FreeCAD's words, if the sketch is solved and still cannot be recomputed.
    error: str = ""
