"""The jobs that make edits on the copy and judge them. They run in the background FreeCAD."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..core.assembly import diagnose_assembly
from ..core.diagnosis import RepairError, diagnose
from ..editing import AssemblyOutcome, Edit, Effect, Outcome, SetValue
from ..editing.comparing import displacements
from ..editing.objects import is_sketch, recompute_object
from ..editing.recomputing import Recompute
from ..editing.repairs import make_edits, plan_edits
from ..editing.states import ModelState, compare
from ..editing.transaction import as_repair_error, undo_step
from ..reading import is_assembly, read, read_assemblies
from .worker import Copy


def rehearse(copy: Copy, edits: Sequence[Edit], preview: bool = False) -> Outcome:
    """Make edits as Apply does, recompute the rest as FreeCAD will later, and judge both."""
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


def probe(copy: Copy, edit: SetValue) -> Outcome:
    """Set a value in the control, compare, and take it back for the next probe of that object."""
    try:
        if copy.kept.get("probed") != edit.object:
            document = copy.open()
            control = _control(copy, document, [edit])
            sketches = [read(item)[0] for item in control.items if is_sketch(item)]
            copy.kept |= {"probed": edit.object, "control": (document, control.state(), sketches)}
        document, state, sketches = copy.kept["control"]
        planned = plan_edits(document, [edit])
    except RepairError as error:
        return _refused(error)
    setting = _setting(planned[0].subject, edit.key)
    document.UndoMode = 1
    document.openTransaction("Probe")
    try:
        with as_repair_error():
            recompute = make_edits(planned, copy.announce)
    except RepairError as error:
        copy.kept.clear()
        return _refused(error)
    outcome = recompute.outcome(recompute.state(), measure=False)
    document.abortTransaction()
    # Undo does not bring back the names by which FreeCAD finds a lost element.
    has_lost = any(each.lost for each in outcome.all_effects)
    is_undone = not has_lost and _setting(planned[0].subject, edit.key) == setting
    if not is_undone or not _restore(recompute.items, state, sketches):
        copy.kept.clear()
    return replace(outcome, is_rehearsal=True)


def _refused(error: RepairError) -> Outcome:
    return Outcome(0, 0.0, is_rehearsal=True, refusal=str(error))


def _freedom(subject: Any) -> int | None:
    """A sketch's or assembly's degrees of freedom. FreeCAD's count is wrong for a faulty one."""
    if is_assembly(subject):
        return diagnose_assembly(read_assemblies(subject)[0]).dof
    return diagnose(read(subject)[0]).dof if is_sketch(subject) else None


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
    """The name and BREP of each finished solid that has changed."""
    previews = []
    for effect in outcome.with_state("changed"):
        if effect.is_finished and effect.solids:
            item = document.getObject(effect.name)
            shape = item.Shape.copy()
            shape.Placement = item.getGlobalPlacement()
            previews.append((effect.name, shape.exportBrepToString()))
    return tuple(previews)


def _setting(holder: Any, key: str) -> object:
    """What a probe overwrites in a cell or a property, with the object's expressions."""
    is_sheet = holder.isDerivedFrom("Spreadsheet::Sheet")
    value = holder.getContents(key) if is_sheet else repr(getattr(holder, key, None))
    return value, sorted(holder.ExpressionEngine)


def _restore(items: Sequence[Any], control: ModelState, sketches: Sequence[Any]) -> bool:
    """Finish an undo, and return whether the objects are then as in the control.

    Undo leaves the error marks, and the values that a spreadsheet has computed.
    """
    for item in items:
        is_marked = item.isValid() != control.objects[item.Name].is_valid
        if is_marked or item.isDerivedFrom("Spreadsheet::Sheet"):
            recompute_object(item)
    for item in items:
        item.purgeTouched()
    state = ModelState.of(items, control.skipped)
    if any(state.objects[name].is_valid != old.is_valid for name, old in control.objects.items()):
        return False
    restored = [read(item)[0] for item in items if is_sketch(item)]
    for old, new in zip(sketches, restored, strict=True):
        if old.constraints != new.constraints or any(displacements(old, new)):
            return False
    found = compare(control, state)
    return not (found.breaks_model or found.moved_parts or found.with_state("changed"))
