"""Apply a repair to a live sketch. This needs FreeCAD, but not its GUI."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

import Sketcher

from ..core.diagnosis.repairs import RepairError, repaired
from ..core.diagnosis.report import Repair
from ..core.sketch.model import Sketch
from ..reading import read

__all__ = ["RepairError", "apply_repair", "one_undo_step"]


def apply_repair(sketch_object: Any, repair: Repair, *, recompute: bool = False) -> None:
    """Edit and solve the sketch as one undo step, or raise RepairError and change nothing.

    With ``recompute``, the step also brings what is built on the sketch up to date.
    """
    if not sketch_object.isDerivedFrom("Sketcher::SketchObject"):
        raise TypeError(f"apply_repair() takes a sketch, not a {sketch_object.TypeId}")
    (before,) = read(sketch_object)
    if len(before.constraints) != len(sketch_object.Constraints):
        raise RepairError("the sketch's constraints cannot be read")
    after = repaired(before, repair)
    try:
        with one_undo_step(sketch_object, repair.text):
            _edit(sketch_object, repair, after)
            if recompute:
                sketch_object.Document.recompute()
    except Exception as error:
        raise RepairError(f"FreeCAD refused the repair: {_message(error)}") from error


def _message(error: Exception) -> str:
    """FreeCAD's own exceptions carry a dictionary in place of a text."""
    details = error.args[0] if error.args else None
    return str(details.get("sErrMsg", error) if isinstance(details, dict) else error)


def _edit(sketch_object: Any, repair: Repair, after: Sketch) -> None:
    # Sketcher solves after most single edits, which is slow and lets a half-mended sketch drift.
    # It does not after a list of them, and expressions follow the constraints to their new places.
    added = [Sketcher.Constraint(*arguments) for arguments in repair.add]
    for new, planned in zip(reversed(added), reversed(after.constraints), strict=False):
        new.Name = planned.name
    removed = set(repair.remove)
    kept = {n: each for n, each in enumerate(sketch_object.Constraints, 1) if n not in removed}
    index_of = {number: index for index, number in enumerate(kept)}
    for number in dict(repair.set_value).keys() - removed:
        _set_value(kept[number], after.constraints[index_of[number]].value)
    if removed or repair.set_value:
        sketch_object.Constraints = list(kept.values())
    if added:
        sketch_object.addConstraint(added)
    for number in repair.make_reference:
        if number not in removed:
            sketch_object.setDriving(index_of[number], False)
    sketch_object.solve()


def _set_value(constraint: Any, value: float) -> None:
    """``Value`` is read-only, and ``setDatum`` refuses while anything else is amiss."""
    with zipfile.ZipFile(io.BytesIO(constraint.dumpContent(Compression=0))) as archive:
        name = archive.namelist()[0]
        content = ElementTree.fromstring(archive.read(name))
    content[0].set("Value", repr(value))
    edited = io.BytesIO()
    with zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, ElementTree.tostring(content))
    constraint.restoreContent(edited.getvalue())


@contextmanager
def one_undo_step(sketch_object: Any, name: str) -> Iterator[None]:
    """A transaction of the sketch's document, which an exception takes back."""
    document = sketch_object.Document
    # Without the GUI, undo is off by default, and a failed edit could not be taken back.
    undo_mode = document.UndoMode
    document.UndoMode = 1
    document.openTransaction(name)
    try:
        yield
    except BaseException:
        document.abortTransaction()
        raise
    else:
        document.commitTransaction()
    finally:
        document.UndoMode = undo_mode
