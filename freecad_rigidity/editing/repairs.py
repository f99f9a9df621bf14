"""Apply edits to a live document: plan them, make them in one undo step, and recompute."""

from collections.abc import Collection, Sequence
from typing import Any

from ..core.assembly.report import AssemblyRepair
from ..core.diagnosis import Repair, RepairError
from .assemblies import plan_joints
from .edits import AddReference, ApplyRepair, Edit, MoveSketch, SetValue
from .outcome import Outcome
from .recomputing import Announce, Recompute
from .sketches import PlannedEdit, plan_move, plan_reference, plan_repair, plan_value
from .transaction import as_repair_error, undo_step


def apply_repair(
    sketch_object: Any,
    repair: Repair | AssemblyRepair,
    *,
    recompute: bool = False,
    announce: Announce = lambda _item: None,
) -> Outcome:
    """Edit and solve the sketch as one undo step, or raise RepairError and change nothing.

    With ``recompute``, the step also recomputes what is built on the sketch, and nothing else.
    Where the sketch's shape and values stay as they were, only what had failed is tried again.

    A repair that edits geometry is refused unless the sketch, as it stands, still calls for it.

    It also takes an assembly and one of its repairs, unless a part or joint has changed since.
    """
    if isinstance(repair, AssemblyRepair):
        edit = plan_joints(sketch_object, repair)
    else:
        edit = plan_repair(sketch_object, repair)
    with as_repair_error():
        return _apply([edit], repair.text, announce, recompute=recompute)


def apply_edits(
    document: Any,
    edits: Sequence[Edit],
    name: str,
    announce: Announce = lambda _item: None,
    *,
    also: Collection[str] = (),
) -> Outcome:
    """Make edits of different objects as one undo step with this name, and recompute once.

    ``also`` names objects built on them that are recomputed even if the edits do not reach them.
    Raises RepairError and changes nothing if one is refused. The repairs must be current.
    """
    planned = plan_edits(document, edits)
    with as_repair_error():
        return _apply(planned, name, announce, also=also)


def plan_edits(document: Any, edits: Sequence[Edit]) -> list[PlannedEdit]:
    """Check edits against a document. Raises RepairError if one does not fit."""
    names = [edit.object for edit in edits]
    if not names:
        raise RepairError("there is nothing to edit")
    for name in names:
        if document.getObject(name) is None:
            raise RepairError(f"the document has no object {name}")
        # The first edit would renumber what the second names.
        if names.count(name) > 1:
            raise RepairError(f"{document.getObject(name).Label} can take only one edit at a time")
    return [_plan(document.getObject(edit.object), edit) for edit in edits]


def _plan(subject: Any, edit: Edit) -> PlannedEdit:
    match edit:
        case ApplyRepair(repair=AssemblyRepair() as repair):
            return plan_joints(subject, repair)
        case ApplyRepair(repair=Repair() as repair):
            return plan_repair(subject, repair, is_current=True)
        case MoveSketch():
            return plan_move(subject, edit.before, edit.after)
        case AddReference():
            return plan_reference(subject, edit.dimension)
        case SetValue():
            return plan_value(subject, edit)
    return PlannedEdit(subject, lambda: None)


def _apply(
    edits: Sequence[PlannedEdit],
    name: str,
    announce: Announce,
    *,
    recompute: bool = True,
    also: Collection[str] = (),
) -> Outcome:
    """Make edits and solve, as one undo step. An exception leaves the document as it was."""
    bases = [edit.parameter_holder or edit.subject for edit in edits]
    with undo_step(bases[0].Document, name, bases):
        done = make_edits(edits, announce, recompute=recompute, also=also)
        return done.outcome(done.state())


def make_edits(
    edits: Sequence[PlannedEdit],
    announce: Announce,
    *,
    recompute: bool = True,
    also: Collection[str] = (),
) -> Recompute:
    """Make edits, solve and recompute, and return that recompute. The undo step is the caller's."""
    following = Recompute(edits, announce)
    following.include(also)
    for edit in edits:
        announce(edit.subject)
        edit.make()
    if recompute and not edits[0].subject.Document.RecomputesFrozen:
        following.run()
    else:
        following.solve()
    announce(None)
    return following
