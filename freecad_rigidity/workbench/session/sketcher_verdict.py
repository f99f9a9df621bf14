"""What Sketcher last found of a sketch. Reading it makes FreeCAD solve nothing."""

import re
from typing import Any, NamedTuple

import FreeCADGui

from ...editing.outcome import CONFLICTING, OVER_CONSTRAINED, REDUNDANT, SOLVER_CODES
from ..documents import Address, edited_sketch
from ..qt import QtWidgets


class SketcherVerdict(NamedTuple):
    """Sketcher's count of freedoms, and the numbers of the constraints that it blames."""

    #: None where Sketcher finds a conflict, or has not counted it as it is now.
    dof: int | None = None
    redundant: tuple[int, ...] = ()
    conflicting: tuple[int, ...] = ()
    #: Sketcher names these, and still builds on the sketch.
    partly_redundant: tuple[int, ...] = ()
    #: The objection dates from the last recompute, so the sketch may have changed since.
    is_dated: bool = False

    @property
    def objections(self) -> frozenset[int]:
        """The constraints for which FreeCAD builds nothing on the sketch."""
        return frozenset((*self.redundant, *self.conflicting))


def sketcher_verdict(address: Address | None) -> SketcherVerdict:
    """Sketcher's last verdict on a sketch. It is empty where that is unknown or outdated."""
    live = address.live if address and not address.is_assembly else None
    if live is None:
        return SketcherVerdict()
    if address == edited_sketch():
        return _from_solver(live) if hasattr(live, "DoF") else _from_task_panel(live)
    if "Invalid" in live.State:
        return _from_error(live.getStatusString())
    if "Touched" in live.State:
        return SketcherVerdict()
    # A sketch that was only loaded has a count of 0, whatever is true.
    if getattr(live, "DoF", 0):
        return _from_solver(live)
    return SketcherVerdict(0 if live.FullyConstrained else None, is_dated=True)


def _from_solver(live: Any) -> SketcherVerdict:
    """The verdict from the solver's attributes, which a sketch has from FreeCAD 1.0 on."""
    redundant = tuple(live.RedundantConstraints)
    conflicting = tuple(live.ConflictingConstraints)
    is_counted = not conflicting and not live.MalformedConstraints
    dof = live.DoF if is_counted and live.DoF >= 0 else None
    return SketcherVerdict(dof, redundant, conflicting, tuple(live.PartiallyRedundantConstraints))


def _from_task_panel(live: Any) -> SketcherVerdict:
    """The verdict from Sketcher's task panel, the only place where FreeCAD 0.20 tells it.

    Its kind is read from the link's target, which is never translated.
    """
    link = FreeCADGui.getMainWindow().findChild(QtWidgets.QLabel, "labelConstrainStatusLink")
    numbers = _numbers(link.text()) if link else ()
    if not numbers:
        return SketcherVerdict(0 if link and live.FullyConstrained else None)
    return {
        "#dofs": SketcherVerdict(numbers[0]),
        "#redundant": SketcherVerdict(redundant=numbers),
        "#conflicting": SketcherVerdict(conflicting=numbers),
        "#partiallyredundant": SketcherVerdict(partly_redundant=numbers),
    }.get(link.property("url"), SketcherVerdict())


def _from_error(status: str) -> SketcherVerdict:
    """The verdict from the error message of a failed recompute."""
    cause, _, rest = status.partition("\n")
    code = SOLVER_CODES.get(cause)
    if code == REDUNDANT:
        return SketcherVerdict(redundant=_numbers(rest), is_dated=True)
    if code in (CONFLICTING, OVER_CONSTRAINED):
        return SketcherVerdict(conflicting=_numbers(rest), is_dated=True)
    return SketcherVerdict()


def _numbers(text: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", text)))
