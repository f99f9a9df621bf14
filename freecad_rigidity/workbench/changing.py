"""Change a live sketch as one undo step, and find what that does. This needs no GUI."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any

from ..core.diagnosis import Sketch
from ..reading import read
from .displacement import displacements
from .outcome import CONFLICTING, MALFORMED, OVER_CONSTRAINED, REDUNDANT, SOLVER_FAILED, Outcome
from .recomputing import dependents, recompute_dependents, recompute_object
from .shape_comparison import is_same_wiring

#: Hears of each object before FreeCAD works on it, and of None at the end. It may raise to cancel.
Announce = Callable[[Any], object]
_SOLVER_CODES = {
    "Solving the sketch failed": SOLVER_FAILED,
    "Sketch with redundant constraints": REDUNDANT,
    "Sketch with conflicting constraints": CONFLICTING,
    "Over-constrained sketch": OVER_CONSTRAINED,
    "Sketch with malformed constraints": MALFORMED,
}


def change_sketch(
    sketch_object: Any,
    name: str,
    edit: Callable[[], object],
    *,
    recompute: bool,
    announce: Announce = lambda _item: None,
    origin: Any = None,
    is_step_open: bool = False,
    unmoved: Sketch | None = None,
) -> Outcome:
    """Edit and solve a sketch. An exception leaves the document as it was.

    ``origin`` is the object that the edit changes, if that is one which the sketch is built on.
    ``unmoved`` has the elements from which moves are measured, if the edit trims or deletes any.
    """
    document = sketch_object.Document
    (before,) = read(sketch_object)
    stale = {item.Name for item in document.Objects if "Touched" in item.State}
    shape = sketch_object.Shape
    effects = None
    error = ""
    step = nullcontext() if is_step_open else one_undo_step(sketch_object, name)
    with _marks_kept_on_failure(origin or sketch_object), step:
        announce(sketch_object)
        edit()
        if recompute and not document.RecomputesFrozen:
            is_sound = recompute_object(sketch_object)
            code = 0 if is_sound else _solver_code(sketch_object)
            if not is_sound and not code:
                error = sketch_object.getStatusString()
            is_same = is_sound and not origin and _shows_the_same(sketch_object, before, shape)
            found = recompute_dependents(origin or sketch_object, stale, announce, is_same=is_same)
            effects = tuple(each for each in found if each.name != sketch_object.Name)
        else:
            code = sketch_object.solve()
        announce(None)
    (after,) = read(sketch_object)
    moved = max(displacements(unmoved or before, after), default=0.0)
    return Outcome(code, moved, effects, error)


def _shows_the_same(sketch_object: Any, before: Sketch, shape: Any) -> bool:
    """Whether nothing has changed that another object can read: shape, axes or a value."""
    (after,) = read(sketch_object)
    if len(before.geometry) != len(after.geometry) or any(displacements(before, after)):
        return False
    old, new = ([c.value for c in each.constraints if c.referenced] for each in (before, after))
    if len(old) != len(new) or not all(map(partial(math.isclose, abs_tol=1e-9), old, new)):
        return False
    return is_same_wiring(shape, sketch_object.Shape)


def _solver_code(sketch_object: Any) -> int:
    """A failed recompute has solved the sketch already, and solving twice may take long."""
    first_line = sketch_object.getStatusString().partition("\n")[0]
    return _SOLVER_CODES.get(first_line) or int(sketch_object.solve())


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


@contextmanager
def _marks_kept_on_failure(sketch_object: Any) -> Iterator[None]:
    """A transaction does not restore which objects wait for a recompute."""
    items = [sketch_object, *dependents(sketch_object)]
    marks = [(item, "Touched" in item.State) for item in items]
    try:
        yield
    except BaseException:
        for item, was_touched in marks:
            if was_touched:
                item.enforceRecompute()
            else:
                item.purgeTouched()
        raise
