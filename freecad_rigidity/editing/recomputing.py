"""Let FreeCAD solve and recompute after an edit, and compare the result with the state before.

Only what is built on the edited object is recomputed. ``Document.recompute`` cannot do that: even
with a list of objects, it takes in all that they depend on, such as the other members of a group.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from ..core.assembly import unmet_joints
from ..core.assembly.model import Assembly
from ..core.diagnosis import Sketch
from ..reading import read, read_assemblies
from .comparing import displacements, growth, is_same_outline, is_same_shape, part_moves
from .objects import dependents, recompute_object, shape_of, stale_names
from .outcome import SOLVER_CODES, SOLVER_FAILED, AssemblyOutcome, Effect, Outcome
from .sketches import SketchEdit

#: Called with each object before FreeCAD works on it, and None at the end. It may raise to cancel.
Announce = Callable[[Any], object]
#: A dimension that a solve has changed by less than this has kept its value.
_SAME_VALUE = 1e-9


class Baseline(NamedTuple):
    """A sketch as it was before an edit."""

    sketch: Sketch
    shape: Any
    #: The names of the objects that were waiting for a recompute.
    stale: set[str]

    @classmethod
    def of(cls, sketch_object: Any) -> "Baseline":
        return cls(read(sketch_object)[0], sketch_object.Shape, stale_names(sketch_object.Document))


def solve_sketch(
    edit: SketchEdit, baseline: Baseline, announce: Announce, *, recompute: bool
) -> Outcome:
    """Solve a sketch whose edit has been made, and return what has changed.

    With ``recompute``, what is built on it is recomputed too, unless the document skips recomputes.
    """
    live, holder = edit.sketch_object, edit.parameter_holder
    effects, error = None, ""
    if recompute and not live.Document.RecomputesFrozen:
        is_valid = recompute_object(live)
        code = 0 if is_valid else _solver_code(live)
        if not is_valid and not code:
            error = live.getStatusString()
        is_same = is_valid and not holder and _is_same_to_dependents(live, baseline)
        found = recompute_dependents(holder or live, baseline.stale, announce, is_same=is_same)
        effects = tuple(each for each in found if each.name != live.Name)
    else:
        code = live.solve()
    announce(None)
    distances = displacements(edit.unmoved or baseline.sketch, read(live)[0])
    return Outcome(code, max([edit.end_move, *distances]), effects, error)


def solve_assembly(
    assembly_object: Any, before: Assembly, stale: set[str], announce: Announce, *, recompute: bool
) -> AssemblyOutcome:
    """Solve an assembly whose joints have been edited, and return what has changed.

    ``stale`` names the objects that were waiting for a recompute before the edit.
    """
    code = SOLVER_FAILED if assembly_object.solve() else 0
    effects = None
    if recompute and not assembly_object.Document.RecomputesFrozen:
        effects = tuple(recompute_dependents(assembly_object, stale, announce, is_same=False))
    announce(None)
    (after,) = read_assemblies(assembly_object)
    moves = part_moves(before, after)
    return AssemblyOutcome(
        solver_code=code,
        moved=max((shift for shift, _ in moves.values()), default=0.0),
        effects=effects,
        turned=max((turn for _, turn in moves.values()), default=0.0),
        moved_parts=tuple(after.part_named[name].label for name in moves),
        unmet=tuple(after.joint_named[name].label for name in unmet_joints(after)),
    )


def recompute_dependents(
    base: Any, stale: set[str], announce: Callable[[Any], object], *, is_same: bool
) -> Iterator[Effect]:
    """Recompute what is built on ``base``, and yield the effect on each shape and each failure.

    ``stale`` names the objects that were waiting for a recompute. A mere recompute can wreck a
    solid of an old file. So if ``base`` ``is_same`` as before, only what had failed or has no shape
    is recomputed, with what is built on that.
    """
    recomputed: set[str] = set()
    unusable = set() if base.isValid() else {base.Name}
    for item in dependents(base):
        effect = partial(
            Effect,
            item.Name,
            item.Label,
            had_failed=not item.isValid(),
            was_stale=item.Name in stale,
        )
        before = shape_of(item)
        if any(each.Name in unusable for each in item.OutList):
            unusable.add(item.Name)
            if before is not None:
                yield effect("skipped")
            continue
        is_built = item.isValid() and not (before is not None and before.isNull())
        if is_same and is_built and not any(each.Name in recomputed for each in item.OutList):
            if item.Name not in stale:
                item.purgeTouched()
            if before is not None:
                yield effect("unchanged")
            continue
        recomputed.add(item.Name)
        announce(item)
        if not recompute_object(item):
            unusable.add(item.Name)
            yield effect("failed", error=item.getStatusString())
        elif before is not None and is_same_shape(before, item.Shape):
            yield effect("unchanged")
        elif before is not None:
            yield effect("changed", growth=growth(before, item.Shape))


def _is_same_to_dependents(sketch_object: Any, baseline: Baseline) -> bool:
    """Whether nothing has changed that another object can read: shape, axes or a value."""
    before, after = baseline.sketch, read(sketch_object)[0]
    if len(before.geometry) != len(after.geometry) or any(displacements(before, after)):
        return False
    old, new = ([c.value for c in each.constraints if c.referenced] for each in (before, after))
    if len(old) != len(new) or not all(map(partial(math.isclose, abs_tol=_SAME_VALUE), old, new)):
        return False
    return is_same_outline(baseline.shape, sketch_object.Shape)


def _solver_code(sketch_object: Any) -> int:
    """What ``solve()`` returns for a sketch whose recompute has just failed.

    It is read from the error message where possible, as solving again may take long.
    """
    first_line = sketch_object.getStatusString().partition("\n")[0]
    return SOLVER_CODES.get(first_line) or int(sketch_object.solve())
