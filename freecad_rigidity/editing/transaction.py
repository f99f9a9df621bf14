"""Make edits one undo step, which an exception takes back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..core.diagnosis import RepairError
from .objects import dependents


@contextmanager
def undo_step(document: Any, name: str, edited: Sequence[Any] = ()) -> Iterator[None]:
    """Run the block as one transaction of a document, and abort that if the block raises.

    FreeCAD's abort does not restore which objects wait for a recompute. This does, for the
    ``edited`` objects and all that is built on them.
    """
    items = [item for each in edited for item in (each, *dependents(each))]
    flags = [(item, "Touched" in item.State) for item in items]
    # Without the GUI, undo is off by default, and a failed edit could not be taken back.
    undo_mode = document.UndoMode
    document.UndoMode = 1
    document.openTransaction(name)
    try:
        yield
    except BaseException:
        document.abortTransaction()
        for item, was_touched in flags:
            if was_touched:
                item.enforceRecompute()
            else:
                item.purgeTouched()
        raise
    else:
        document.commitTransaction()
    finally:
        document.UndoMode = undo_mode


@contextmanager
def as_repair_error() -> Iterator[None]:
    """Turn any exception of the block into a RepairError, as FreeCAD raises many kinds."""
    try:
        yield
    except Exception as error:
        raise RepairError(f"FreeCAD refused the repair: {error_text(error)}") from error


def error_text(error: Exception) -> str:
    """The message of an exception. FreeCAD's own carry a dictionary in place of a text."""
    details = error.args[0] if error.args else None
    return str(details.get("sErrMsg", error) if isinstance(details, dict) else error)
