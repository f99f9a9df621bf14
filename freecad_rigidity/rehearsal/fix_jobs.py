"""The jobs of ``fixing``: make repairs, save, and judge the saved file. They run in FreeCAD."""

from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import FreeCAD

from ..core.assembly import diagnose_assembly
from ..core.assembly.report import AssemblyRepair
from ..core.diagnosis import Constraint, Repair, RepairError, diagnose
from ..editing import ApplyRepair, Effect, Outcome, apply_edits, error_text, outcome_text
from ..editing.objects import is_sketch, with_dependents
from ..editing.outcome import LEAST_SHOWN
from ..editing.states import ModelState, compare
from ..findings import Finding, Severity, list_findings
from ..reading import read, read_assemblies
from .errors import RehearsalError
from .fixing import Draft, Fault, Rejection, Subject
from .saving import Release, completed, refuse_cut_short, with_constraints
from .worker import Copy

#: A sketch that moves by more has visibly moved. It is the width of a fine line, or of a laser cut.
_HAIRLINE_MM = 0.1


@dataclass(frozen=True)
class _Opened:
    """All that is learnt by opening a file and recomputing it."""

    content: bytes
    stored: ModelState
    recomputed: ModelState
    #: The findings and the degrees of freedom of each sketch and assembly, by name.
    findings: dict[str, list[Finding]]
    freedom: dict[str, int | None]
    #: Why it cannot be diagnosed, for each that cannot.
    incomplete: dict[str, str]


class _Memory:
    """What one FreeCAD has learnt about the input and its drafts."""

    def __init__(self, copy: Copy) -> None:
        self.copy = copy
        self._reports: dict[str, tuple[object, Any]] = {}
        #: An upgraded file may recompute otherwise. Repairs then go into the file as it was.
        self.harm_of_saving: Rejection | None = None
        self._has_tested_saving = False
        #: The objects that accepted repairs have changed only by letting a recompute through.
        self.held_up: set[str] = set()
        #: Its recomputed state is the control.
        self.input = self.latest = self.examine(Path(copy.path).read_bytes())

    def open(self, content: bytes) -> Any:
        """Open a draft in the place of the copy, where the links of other files lead."""
        Path(self.copy.path).write_bytes(content)
        return self.copy.open()

    def examine(self, content: bytes) -> _Opened:
        """Open a draft, diagnose it as it is stored, and recompute all of it."""
        document = self.open(content)
        sketches, assemblies = read(document), read_assemblies(document)
        reports = [self._report(each, diagnose) for each in sketches]
        reports += [self._report(each, diagnose_assembly) for each in assemblies]
        items = with_dependents(document.Objects) if document.Objects else []
        stored = ModelState.of(items)
        _recompute(self.copy, document)
        findings = {
            each.name: list_findings(each, rejected=_rejected(document.getObject(each.name)))
            for each in reports
        }
        freedom = {each.name: each.dof for each in reports}
        incomplete = {e.name: " ".join(e.notes[:1]) for e in reports if e.status == "incomplete"}
        return _Opened(content, stored, ModelState.of(items), findings, freedom, incomplete)

    def saved(self, document: Any) -> bytes:
        """A document as a file, with what freecadcmd drops."""
        return completed(_saved(self.copy, document), self.input.content)

    def test_saving(self) -> Rejection | None:
        """Find out, once, what saving does without any repair."""
        if not self._has_tested_saving:
            after = self.examine(self.saved(self.open(self.input.content)))
            self.harm_of_saving, self._has_tested_saving = _harm(self.input, after, (), ()), True
        return self.harm_of_saving

    def _report(self, subject: Any, diagnosis: Any) -> Any:
        """The report of a sketch or an assembly, which is diagnosed again only if it differs."""
        if self._reports.get(subject.name, (None,))[0] != subject:
            self.copy.tell(subject.label)
            self._reports[subject.name] = subject, diagnosis(subject)
        return self._reports[subject.name][1]


_memory = lru_cache(maxsize=1)(_Memory)


def release(_copy: Copy) -> Release:
    """The release of this FreeCAD."""
    return Release(*map(int, FreeCAD.Version()[:2]))


def survey(copy: Copy) -> Draft:
    """The input, with its faults."""
    return _draft(_memory(copy).input)


def attempt(
    copy: Copy, content: bytes, chosen: Mapping[str, str], unsafe: bool
) -> Draft | Rejection:
    """Make the ``chosen`` repair of each subject in a draft, save, reopen, and judge."""
    memory = _memory(copy)
    if memory.latest.content != content:
        is_input = memory.input.content == content
        memory.latest = memory.input if is_input else memory.examine(content)
    before = memory.latest
    document = memory.open(content)
    try:
        edits = [ApplyRepair(name, _repair(before, name, text)) for name, text in chosen.items()]
        applied = apply_edits(document, edits, "Fix", copy.announce)
    except RepairError as error:
        return Rejection(f"It cannot be applied: {str(error).rstrip('.')}.")
    # This spares most harmful repairs the whole recompute.
    if not unsafe and (rejection := _rejection(_as_stored(applied), before.stored, chosen)):
        return rejection
    saved = memory.saved(document)
    # Expressions elsewhere would have to follow the constraints to their new places.
    is_read = any(each.referenced for name in chosen for each in _constraints(document, name))
    if unsafe:
        return _forced(memory, memory.examine(saved), edits, applied)
    if not memory.harm_of_saving:
        result = _judged(memory, memory.examine(saved), edits, applied)
        # Harm that lies beyond the reach of the edits may come from saving.
        if isinstance(result, Draft) or result.suspects or not memory.test_saving():
            return result
    if is_read or applied.moved or not all(map(_edits_only_constraints, edits)):
        assert memory.harm_of_saving
        cause = f"It needs the file saved by FreeCAD {release(copy)}, which alone does harm."
        return Rejection(f"{cause} {memory.harm_of_saving.reason}")
    return _judged(memory, memory.examine(with_constraints(content, saved, chosen)), edits, applied)


def _judged(
    memory: _Memory, after: _Opened, edits: Sequence[ApplyRepair], applied: Outcome
) -> Draft | Rejection:
    """Accept the file that some edits have made of the latest draft if it is harmless."""
    names = [edit.object for edit in edits]
    # Only what the edits have recomputed can be stored otherwise than in a harmless draft.
    reached = {each.name for each in applied.all_effects}
    if rejection := (
        _idle(memory.latest, after, names)
        or _harm(memory.input, after, reached, names, _held_up(memory.latest, applied))
        or _untested(after, applied, edits)
    ):
        return rejection
    memory.latest = after
    return _draft(after)


def _forced(
    memory: _Memory, after: _Opened, edits: Sequence[ApplyRepair], applied: Outcome
) -> Draft | Rejection:
    """Accept such a file whatever its harm, and have it store the solids that it is said to."""
    before, names = memory.latest, [edit.object for edit in edits]
    if rejection := _idle(before, after, names):
        return rejection
    spared = {each.name for each in applied.with_state("unchanged")}
    later = compare(before.recomputed, after.recomputed).all_effects
    if due := {each.name for each in later if each.is_harmed} & spared:
        document = memory.open(before.content)
        apply_edits(document, edits, "Fix", memory.copy.announce, also=due)
        after = memory.examine(memory.saved(document))
    memory.held_up -= {each.name for each in applied.with_state("changed")}
    memory.held_up |= _held_up(before, applied) & due
    harm = _harm(memory.input, after, after.stored.objects, names, memory.held_up)
    memory.latest = after
    return _draft(after, harm.reason if harm else "")


def _idle(before: _Opened, after: _Opened, names: Iterable[str]) -> Rejection | None:
    """Reject the repairs that have left their subject's faults as they were."""
    idle = frozenset(name for name in names if _faults(before, name) == _faults(after, name))
    return Rejection("The fault remains after it.", idle) if idle else None


def _held_up(before: _Opened, applied: Outcome) -> set[str]:
    """The objects that no recompute got to before some edits, and that those have not changed."""
    names = (each.name for each in applied.with_state("unchanged"))
    return {name for name in names if before.recomputed.objects[name].is_stale}


def _constraints(document: Any, name: str) -> Sequence[Constraint]:
    item = document.getObject(name)
    return read(item)[0].constraints if is_sketch(item) else ()


def _edits_only_constraints(edit: ApplyRepair) -> bool:
    repair = edit.repair
    return isinstance(repair, Repair) and not (repair.edits_geometry or repair.set_parameter)


def _recompute(copy: Copy, document: Any) -> None:
    """Recompute every object, as FreeCAD does after "Mark to recompute" on the document."""
    copy.tell("")
    for item in document.Objects:
        item.enforceRecompute()
    document.recompute()


def _rejected(subject: Any) -> set[int]:
    """The constraints that Sketcher has rejected in a recompute. It tells from FreeCAD 1.0 on."""
    names = "RedundantConstraints", "ConflictingConstraints"
    return {number for name in names for number in getattr(subject, name, ())}


def _saved(copy: Copy, document: Any) -> bytes:
    """The file that FreeCAD writes for a document."""
    draft = Path(copy.path).with_name(f"{document.Uid}.FCStd")
    try:
        document.saveCopy(str(draft))
        content = draft.read_bytes()
    except Exception as error:  # FreeCAD raises many kinds.
        raise RehearsalError(f"FreeCAD cannot save its copy: {error_text(error)}") from None
    finally:
        draft.unlink(missing_ok=True)
    refuse_cut_short(content)
    return content


def _faults(opened: _Opened, name: str) -> tuple[Fault, ...]:
    """The faults of a sketch or an assembly. One that cannot be diagnosed is not called sound."""
    faults = tuple(
        Fault(each.kind.name, each.kind.lead, each.text, tuple(r.text for r in each.repairs))
        for each in opened.findings[name]
        if each.needs_mending
    )
    if name in opened.incomplete and not faults:
        return (Fault("incomplete", "Incomplete", opened.incomplete[name], ()),)
    return faults


def _combined(findings: Iterable[Finding]) -> Iterator[Repair | AssemblyRepair]:
    """The repairs that mend several faults at once."""
    for each in findings:
        if each.kind.name in ("mend-all", "close-all") and each.severity < Severity.DETAIL:
            yield each.item


def _repair(opened: _Opened, name: str, text: str) -> Repair | AssemblyRepair:
    findings = opened.findings[name]
    own = (repair for each in findings if each.needs_mending for repair in each.repairs)
    for repair in (*_combined(findings), *own):
        if repair.text == text:
            return repair
    raise RepairError("a second diagnosis does not offer it")


def _draft(opened: _Opened, harm: str = "") -> Draft:
    states = opened.recomputed.objects
    faulty = {
        name: Subject(name, states[name].label, faults, tuple(r.text for r in _combined(findings)))
        for name, findings in opened.findings.items()
        if (faults := _faults(opened, name))
    }
    failing = tuple(each.label for each in states.values() if not each.is_valid)
    return Draft(opened.content, faulty, failing, harm)


def _harm(
    first: _Opened,
    after: _Opened,
    reached: Container[str],
    edited: Collection[str],
    held_up: Container[str] = (),
) -> Rejection | None:
    """How a draft is worse than the input, when recomputed, or in how it stores ``reached``."""
    if missing := first.stored.objects.keys() - after.stored.objects.keys():
        raise RehearsalError(f"saving it would lose the object {min(missing)}")
    gains = {
        name: new - old
        for name, old in first.freedom.items()
        if old is not None and (new := after.freedom[name]) is not None and new > old
    }
    faulty = {name: faults for name in first.findings if (faults := _faults(first, name))}
    mended = {*edited, *(name for name, old in faulty.items() if old != _faults(after, name))}

    def compared(old: ModelState, new: ModelState) -> Outcome:
        found = compare(old, new)
        marked = (
            replace(each, had_outline=False)
            if each.name in mended
            else replace(each, was_held_up=each.name in held_up)
            for each in found.all_effects
        )
        return replace(found, effects=tuple(marked))

    outcome = compared(first.recomputed, after.recomputed)
    effects = tuple(_without_old_failure(each, first, after) for each in outcome.all_effects)
    outcome = replace(outcome, effects=effects, freedom_gained=sum(gains.values()))
    if outcome.is_harmless:
        objects = {name: each for name, each in first.stored.objects.items() if name in reached}
        outcome = _as_stored(compared(replace(first.stored, objects=objects), after.stored))
    return _rejection(outcome, after.stored, edited, gains)


def _as_stored(outcome: Outcome) -> Outcome:
    """An outcome in which only solids can fail anew, as a faulty sketch may bear no error mark."""
    effects = tuple(e if e.had_faces else replace(e, had_failed=True) for e in outcome.all_effects)
    return replace(outcome, effects=effects, edited=(), solver_code=0, error="", moved=0.0)


def _rejection(
    outcome: Outcome, state: ModelState, edited: Iterable[str], freed: Container[str] = ()
) -> Rejection | None:
    """The harm in an outcome, and which of the ``edited`` objects may have done it."""
    if outcome.is_harmless:
        return None
    effects = tuple(each for each in outcome.all_effects if each.is_harmed)
    harmed = {each.name for each in effects}
    if outcome.moved_parts or outcome.newly_unmet:
        harmed.update(state.assemblies)
    suspects = {name for name in edited if name in freed or harmed & _built_on(state, name)}
    # What failed before, or works again, is no reason.
    effects = tuple(
        replace(each, state="skipped", had_failed=False)
        if each.had_failed and each.state == "failed"
        else replace(each, had_failed=False)
        for each in effects
    )
    text = outcome_text(replace(outcome, effects=effects, is_rehearsal=True))
    return Rejection(text.replace("\n", " "), frozenset(suspects))


def _without_old_failure(effect: Effect, first: _Opened, after: _Opened) -> Effect:
    """Do not blame the repairs for a faulty sketch that fails once the recompute gets to it."""
    has_faults = all(
        any(each.severity is Severity.FAULT for each in opened.findings.get(effect.name, ()))
        for opened in (first, after)
    )
    was_skipped = first.recomputed.objects[effect.name].is_stale
    return replace(effect, had_failed=True) if has_faults and was_skipped else effect


def _untested(after: _Opened, applied: Outcome, edits: Iterable[ApplyRepair]) -> Rejection | None:
    """Reject moving a sketch that has no solid to test that, or one that cannot be recomputed."""
    for edit in edits:
        moved = max(applied.moved, getattr(edit.repair, "moves", 0.0))
        if moved < LEAST_SHOWN:
            continue
        is_visible = moved > _HAIRLINE_MM and isinstance(edit.repair, Repair)
        if is_visible and not _has_solid(after.recomputed, edit.object):
            reason = "It moves the sketch, and no solid is built on that to show if this is right."
            return Rejection(reason, frozenset({edit.object}))
        users = _built_on(after.stored, edit.object)
        for each in after.recomputed.objects.values():
            if each.name in users and each.count("Face") and (each.is_stale or not each.is_valid):
                reason = f"It moves the sketch, and “{each.label}” cannot be recomputed as a test."
                return Rejection(reason, frozenset({edit.object}))
    return None


def _has_solid(state: ModelState, name: str) -> bool:
    """Whether a solid is built on a sketch. To lie in the same body as one is not enough."""
    return any(state.objects[each].count("Solid") for each in _built_on(state, name, groups=False))


def _built_on(state: ModelState, name: str, *, groups: bool = True) -> set[str]:
    """The names of an object and of all that is built on it, or with ``groups`` holds it."""
    found = {name}
    for each in state.objects.values():
        if each.inputs & found and (groups or not each.is_group):
            found.add(each.name)
    return found
