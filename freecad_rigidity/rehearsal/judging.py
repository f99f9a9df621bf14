"""The job that makes edits on the copy and judges them. It runs in the background FreeCAD."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..core.assembly import diagnose_assembly
from ..core.diagnosis import Options, RepairError, examine_faults
from ..editing import AssemblyOutcome, Edit, Effect, Outcome
from ..editing.objects import is_sketch
from ..editing.recomputing import Recompute
from ..editing.repairs import make_edits, plan_edits
from ..editing.states import ModelState, compare
from ..editing.transaction import as_repair_error, undo_step
from ..reading import is_assembly, read, read_assemblies
from .text_shapes import convert_dump
from .worker import Copy


def rehearse(copy: Copy, edits: Sequence[Edit], preview: bool = False) -> Outcome:
    """Make edits as Apply does, recompute the rest as FreeCAD will later, and judge both."""
    convert_dump(copy.path)
    document = copy.open()
    try:
        planned = plan_edits(document, edits)
        freedom = [_freedom(edit.subject) for edit in planned]
        with as_repair_error(), undo_step(document, "Rehearsal"):
            recompute = make_edits(planned, copy.announce)
    except RepairError as error:
        return _refused(error)
    state = recompute.state()
    applied = later = recompute.outcome(state)
    pairs = zip(freedom, (_freedom(edit.subject) for edit in planned), strict=True)
    gained = sum(max(new - old, 0) for old, new in pairs if old is not None and new is not None)
    if recompute.run_rest():
        state = recompute.state()
        later = recompute.outcome(state)
    previews = _previews(document, later) if preview else ()
    if not (applied.is_harmless and later.is_harmless):
        control = _control(copy, copy.open(), edits).state()
        applied = _judged(applied, later, control, state)
    changed = {each.name for each in applied.with_state("changed")}
    previews = tuple(each for each in previews if each[0] in changed)
    return replace(applied, is_rehearsal=True, freedom_gained=gained, previews=previews)


def _refused(error: RepairError) -> Outcome:
    return Outcome(0, 0.0, is_rehearsal=True, refusal=str(error))


def _freedom(subject: Any) -> int | None:
    """A sketch's or assembly's degrees of freedom. FreeCAD's count is wrong for a faulty one."""
    if is_assembly(subject):
        return diagnose_assembly(read_assemblies(subject)[0]).dof
    return examine_faults(read(subject)[0], Options()).report.dof if is_sketch(subject) else None


def _control(copy: Copy, document: Any, edits: Sequence[Edit]) -> Recompute:
    """Recompute all that the edits would reach, without making them."""
    recompute = Recompute(plan_edits(document, edits), copy.announce)
    recompute.run_rest()
    return recompute


def _judged(applied: Outcome, later: Outcome, control: ModelState, state: ModelState) -> Outcome:
    """All that Apply does, and what a later recompute does only because of the edits.

    ``applied`` and ``later`` compare with the document as it was. ``state`` is the later one.
    """
    beyond = compare(control, state)
    by_edits = {each.name for each in beyond.all_effects if each.is_harmed}

    def is_in_control(effect: Effect) -> bool:
        if effect.name in by_edits or effect.name in control.skipped:
            return False
        return control.objects[effect.name].is_valid == (effect.state != "failed")

    def merged(now: Sequence[Effect], then: Sequence[Effect]) -> tuple[Effect, ...]:
        effects = {each.name: each for each in then if each.is_harmed and not is_in_control(each)}
        for each in now:
            if each.state == "unchanged" and each.name in control.skipped & effects.keys():
                effects[each.name] = replace(effects[each.name], was_held_up=True)
            if each.is_harmed:
                effects.setdefault(each.name, replace(each, is_in_control=is_in_control(each)))
            effects.setdefault(each.name, each)
        return tuple(effects[name] for name in state.objects if name in effects)

    # A faulty sketch bears no error mark until it is recomputed.
    edited = [
        each if control.objects[each.name].is_valid else replace(each, had_failed=True)
        for each in merged(applied.edited, later.edited)
    ]
    counts = isinstance(applied, AssemblyOutcome) or beyond.moved_parts or beyond.newly_unmet
    return replace(
        later if counts else applied,
        effects=merged(applied.effects or (), later.effects or ()),
        edited=tuple(edited),
        parts_move_in_control=bool(later.moved_parts and not beyond.moved_parts),
    )


def _previews(document: Any, outcome: Outcome) -> tuple[tuple[str, str], ...]:
    """The name and BREP of each finished solid that has changed, or else of the last that has."""
    changed = [each for each in outcome.with_state("changed") if each.solids]
    previews = []
    for effect in [each for each in changed if each.is_finished] or changed[:1]:
        item = document.getObject(effect.name)
        shape = item.Shape.copy()
        shape.Placement = item.getGlobalPlacement()
        previews.append((effect.name, shape.exportBrepToString()))
    return tuple(previews)
