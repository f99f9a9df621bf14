"""What Sketcher last found of a sketch. Reading it makes FreeCAD solve nothing."""

import re
from typing import Any, NamedTuple

import FreeCADGui

from ..documents import Address, edited_sketch
from ..qt import QtWidgets


class SketcherVerdict(NamedTuple):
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
    live = address.live if address and not address.is_assembly else None
    if live is None:
        return SketcherVerdict()
    if address == edited_sketch():
        return _of_solver(live) if hasattr(live, "DoF") else _of_task_panel(live)
    if "Invalid" in live.State:
        return _of_error(live.getStatusString())
    if "Touched" in live.State:
        return SketcherVerdict()
    # A sketch that was only loaded has a count of 0, whatever is true.
    if getattr(live, "DoF", 0):
        return _of_solver(live)
    return SketcherVerdict(0 if live.FullyConstrained else None, is_dated=True)


def _of_solver(live: Any) -> SketcherVerdict:
    redundant = tuple(live.RedundantConstraints)
    conflicting = tuple(live.ConflictingConstraints)
    is_counted = not conflicting and not live.MalformedConstraints
    dof = live.DoF if is_counted and live.DoF >= 0 else None
    return SketcherVerdict(dof, redundant, conflicting, tuple(live.PartiallyRedundantConstraints))


def _of_task_panel(live: Any) -> SketcherVerdict:
    """FreeCAD 0.20 tells its verdict only to the user. The link's target is never translated."""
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


def _of_error(status: str) -> SketcherVerdict:
    cause, _, rest = status.partition("\n")
    if cause == "Sketch with redundant constraints":
        return SketcherVerdict(redundant=_numbers(rest), is_dated=True)
    if cause in ("Sketch with conflicting constraints", "Over-constrained sketch"):
        return SketcherVerdict(conflicting=_numbers(rest), is_dated=True)
    return SketcherVerdict()


def _numbers(text: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", text)))
