"""Apply a repair to a live sketch or assembly. This needs FreeCAD, but not its GUI."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import Sketcher

from ..core.assembly.report import AssemblyRepair
from ..core.diagnosis import (
    Constraint,
    Repair,
    RepairError,
    Sketch,
    diagnose,
    input_to_set,
    repaired,
)
from ..reading import is_assembly, read
from .assemblies.editing import change_assembly
from .assemblies.refusals import checked_against
from .bindings import bindings_kept
from .changing import Announce, change_sketch, one_undo_step
from .live_constraints import add_constraints, assign_without, set_attribute
from .live_geometry import axes_kept, reshape
from .outcome import Outcome
from .parameters_setting import set_and_edit
from .profile_repairs import furthest_end, is_offered, reshaped, unmoved

__all__ = ["RepairError", "apply_repair", "one_undo_step"]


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

    A repair that edits geometry is refused unless the sketch, as it is now, still calls for it.

    It also takes an assembly and one of its repairs, unless a part or joint has changed since.
    """
    if isinstance(repair, AssemblyRepair):
        return _apply_to_assembly(sketch_object, repair, announce, recompute=recompute)
    before = _readable(sketch_object)
    # An earlier repair may have given its ids to other edges, which it would then destroy.
    if repair.edits_geometry and not is_offered(repair, diagnose(before)):
        raise RepairError("the sketch has changed since this repair was made; diagnose it again")
    return _apply(sketch_object, before, repair, announce, recompute=recompute)


def apply_current_repair(repair: Repair, sketch_object: Any, announce: Announce) -> Outcome:
    """Apply and recompute, for a caller who knows that the sketch is still as it was diagnosed."""
    return _apply(sketch_object, _readable(sketch_object), repair, announce, recompute=True)


def apply_repairs(
    repairs: Sequence[tuple[Any, Repair]], name: str, announce: Announce = lambda _item: None
) -> list[Outcome]:
    """Repair several sketches of one document and recompute, all as one undo step or not at all."""
    with one_undo_step(repairs[0][0], name):
        return [
            _apply(live, _readable(live), repair, announce, recompute=True, is_step_open=True)
            for live, repair in repairs
        ]


def _apply_to_assembly(
    assembly_object: Any, repair: AssemblyRepair, announce: Announce, *, recompute: bool
) -> Outcome:
    if not is_assembly(assembly_object):
        raise TypeError(f"this repair is for an assembly, not for a {assembly_object.TypeId}")
    before = checked_against(assembly_object, repair)
    try:
        return change_assembly(assembly_object, before, repair, announce, recompute=recompute)
    except Exception as error:
        raise RepairError(f"FreeCAD refused the repair: {error_text(error)}") from error


def _readable(sketch_object: Any) -> Sketch:
    if not sketch_object.isDerivedFrom("Sketcher::SketchObject"):
        raise TypeError(f"apply_repair() takes a sketch, not a {sketch_object.TypeId}")
    (before,) = read(sketch_object)
    if len(before.constraints) != len(sketch_object.Constraints):
        raise RepairError("the sketch's constraints cannot be read")
    return before


def _apply(
    sketch_object: Any,
    before: Sketch,
    repair: Repair,
    announce: Announce,
    *,
    recompute: bool,
    is_step_open: bool = False,
) -> Outcome:
    # Only Sketcher's own way of adding a Block flags its element, and that puts it last.
    blocks = {index for index, (kind, *_) in enumerate(repair.add) if kind == "Block"}
    repair = replace(repair, replaces=tuple(r for r in repair.replaces if r[1] not in blocks))
    edit = partial(_edit, sketch_object, repair, repaired(before, repair))
    if repair.edits_geometry:
        edit = partial(_edit_with_geometry, sketch_object, before, repair, reshaped(before, repair))
    origin = None
    if setting := repair.set_parameter:
        in_document = {each.name: each for each in read(sketch_object.Document)}
        source = input_to_set(in_document[before.name], setting)
        origin = sketch_object.Document.getObject(source.holder)
        edit = partial(set_and_edit, sketch_object, source, setting, edit)
    try:
        outcome = change_sketch(
            sketch_object,
            repair.text,
            edit,
            recompute=recompute,
            announce=announce,
            origin=origin,
            is_step_open=is_step_open,
            unmoved=unmoved(before, repair),
        )
    except Exception as error:
        raise RepairError(f"FreeCAD refused the repair: {error_text(error)}") from error
    return replace(outcome, moved=max(outcome.moved, furthest_end(before, repair)))


def error_text(error: Exception) -> str:
    """FreeCAD's own exceptions carry a dictionary in place of a text."""
    details = error.args[0] if error.args else None
    return str(details.get("sErrMsg", error) if isinstance(details, dict) else error)


def _edit_with_geometry(sketch_object: Any, before: Sketch, repair: Repair, after: Sketch) -> None:
    with axes_kept(sketch_object, before, repair):
        _edit(sketch_object, repair, after)


def _edit(sketch_object: Any, repair: Repair, after: Sketch) -> None:
    constraints = sketch_object.Constraints
    heirs = dict(repair.replaces)
    gone = set(repair.remove).difference(heirs)
    kept = [number for number in range(1, len(constraints) + 1) if number not in gone]
    planned = dict(zip(kept, after.constraints, strict=False))
    new = [Sketcher.Constraint(*arguments) for arguments in repair.add]
    for number, index in heirs.items():
        new[index].Name = planned[number].name
        if not planned[number].in_force:
            set_attribute(new[index], "IsDriving", str(int(planned[number].driving)))
            set_attribute(new[index], "IsActive", str(int(planned[number].active)))
        constraints[number - 1] = new[index]
    added = [each for index, each in enumerate(new) if index not in heirs.values()]
    for each, wanted in zip(added, after.constraints[len(kept) :], strict=True):
        each.Name = wanted.name
    with bindings_kept(sketch_object, {number - 1: place for place, number in enumerate(kept)}):
        _change_dimensions(constraints, repair, planned)
        if repair.edits_geometry:
            # Each assignment sets the solver up, which crashes on a pole that a trim has taken.
            if gone:
                assign_without(sketch_object, sketch_object.Constraints, gone)
            reshape(sketch_object, repair, after)
            constraints, gone = [constraints[number - 1] for number in kept], set()
        if gone or heirs or repair.set_value or repair.make_reference:
            assign_without(sketch_object, constraints, gone)
        add_constraints(sketch_object, added)
        if repair.delete:
            sketch_object.delGeometries(list(repair.delete))


def _change_dimensions(
    constraints: list[Any], repair: Repair, planned: dict[int, Constraint]
) -> None:
    """``setDatum`` refuses while anything else is amiss, and both it and ``setDriving`` solve."""
    for number in dict(repair.set_value).keys() & planned.keys():
        set_attribute(constraints[number - 1], "Value", repr(planned[number].value))
    for number in repair.make_reference:
        set_attribute(constraints[number - 1], "IsDriving", "0")
