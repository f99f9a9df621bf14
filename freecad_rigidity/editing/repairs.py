"""Apply edits to a live document: plan them, make them in one undo step, and recompute."""

from collections.abc import Sequence
from typing import Any

from ..core.assembly.report import AssemblyRepair
from ..core.diagnosis import Constraint, Repair, Sketch
from .assemblies import check_repair, edit_joints
from .objects import stale_names
from .outcome import Outcome
from .recomputing import Announce, Baseline, solve_assembly, solve_sketch
from .sketches import SketchEdit, plan_move, plan_reference, plan_repair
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
        return _apply_to_assembly(sketch_object, repair, announce, recompute=recompute)
    edit = plan_repair(sketch_object, repair)
    with as_repair_error():
        return _apply(edit, announce, recompute=recompute)


def apply_current_repair(repair: Repair, sketch_object: Any, announce: Announce) -> Outcome:
    """Apply a repair and recompute, for a caller who knows that the sketch is as diagnosed."""
    edit = plan_repair(sketch_object, repair, is_current=True)
    with as_repair_error():
        return _apply(edit, announce)


def apply_repairs(
    repairs: Sequence[tuple[Any, Repair]], name: str, announce: Announce
) -> list[Outcome]:
    """Apply a current repair to each of several sketches of one document, as one undo step."""
    sketch_objects = [live for live, _ in repairs]
    outcomes = []
    with undo_step(sketch_objects[0].Document, name, sketch_objects):
        for live, repair in repairs:
            edit = plan_repair(live, repair, is_current=True)
            with as_repair_error():
                outcomes.append(_make_and_solve(edit, announce, recompute=True))
    return outcomes


def apply_move(
    before: Sketch, after: Sketch, name: str, sketch_object: Any, announce: Announce
) -> Outcome:
    """Move a sketch to ``after`` and add its new constraints, as an undo step with this name."""
    return _apply(plan_move(sketch_object, before, after, name), announce)


def add_reference(
    dimension: Constraint, name: str, sketch_object: Any, announce: Announce
) -> Outcome:
    """Add a dimension that only measures, as an undo step with this name."""
    return _apply(plan_reference(sketch_object, dimension, name), announce)


def _apply(edit: SketchEdit, announce: Announce, *, recompute: bool = True) -> Outcome:
    """Make an edit and solve, as one undo step. An exception leaves the document as it was."""
    live = edit.sketch_object
    with undo_step(live.Document, edit.name, [edit.parameter_holder or live]):
        return _make_and_solve(edit, announce, recompute=recompute)


def _make_and_solve(edit: SketchEdit, announce: Announce, *, recompute: bool) -> Outcome:
    """Make an edit and solve, within an undo step that is open."""
    baseline = Baseline.of(edit.sketch_object)
    announce(edit.sketch_object)
    edit.make()
    return solve_sketch(edit, baseline, announce, recompute=recompute)


def _apply_to_assembly(
    assembly_object: Any, repair: AssemblyRepair, announce: Announce, *, recompute: bool
) -> Outcome:
    """Edit the joints and solve, as one undo step. An exception leaves the document as it was."""
    before = check_repair(assembly_object, repair)
    document = assembly_object.Document
    stale = stale_names(document)
    with as_repair_error(), undo_step(document, repair.text):
        announce(assembly_object)
        edit_joints(document, before, repair)
        return solve_assembly(assembly_object, before, stale, announce, recompute=recompute)
