"""The jobs that type one value and ask if the model breaks. They run in the background FreeCAD.

Each probe opens the copy afresh and lets FreeCAD recompute. An undo would be quicker, but a file
from before 1.0 gains names for its faces at its first recompute, and then takes edits differently.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache, partial
from itertools import takewhile
from typing import Any, NamedTuple

from ..core.diagnosis import (
    Diagnosis,
    Options,
    RepairError,
    Sketch,
    examine_faults,
    right_way_round,
)
from ..editing import Effect, Outcome, SetValue, Solve
from ..editing.objects import is_sketch, shape_of, with_dependents
from ..editing.repairs import plan_edits
from ..editing.states import ModelState, compare
from ..editing.transaction import as_repair_error
from ..reading import read
from .failures import first_failures, user_names
from .text_shapes import convert_dump
from .true_ranges import Baseline, Idle, ProbeOutcome
from .worker import Copy

#: Enough for the sketches that one input moves, each of which is asked about at every probe.
_KEPT_DIAGNOSES = 64
#: Volumes and areas that differ by this share differ only by rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Step:
    """A feature's solid, and the one that it starts from."""

    label: str
    base: Any
    shape: Any

    @property
    def adds_faces(self) -> bool:
        return bool(self.shape.countElement("Face") > self.base.countElement("Face"))

    @cached_property
    def is_cut(self) -> bool:
        return bool(self.shape.Volume < self.base.Volume)

    @cached_property
    def is_idle(self) -> bool:
        """Whether it leaves its base as it is."""
        same = partial(math.isclose, rel_tol=_ROUNDING)
        return same(self.shape.Area, self.base.Area) and same(self.shape.Volume, self.base.Volume)


class _Control(NamedTuple):
    """What is built on one object, after a recompute without an edit."""

    object: str
    state: ModelState
    sketches: dict[str, Sketch]
    steps: dict[str, Step]
    baseline: Baseline


def baseline(copy: Copy, name: str) -> Baseline:
    """What fails without an edit, of all that probes of an object would recompute."""
    return _control(copy, name).baseline


def probe(copy: Copy, edit: SetValue) -> Outcome:
    """Type a value into a fresh copy, recompute, and compare with the control."""
    try:
        control = _control(copy, edit.object)
        document = copy.open()
        copy.kept["control"] = control
        subject = _type_value(document, edit)
    except RepairError as error:
        return Outcome(0, 0.0, is_rehearsal=True, refusal=str(error))
    items = with_dependents([subject])
    document.recompute()
    state = _state(items)
    outcome = compare(control.state, state, measure=False)
    effects = _with_flip(outcome.all_effects, control.sketches, document)
    outcome = replace(outcome, effects=effects, is_rehearsal=True)
    return ProbeOutcome(
        **{each.name: getattr(outcome, each.name) for each in fields(outcome)},
        idle=first_idle(control.steps, steps_of(items)),
        faces=sum(each.count("Face") for each in state.objects.values() if each.count("Solid")),
    )


def steps_of(items: Sequence[Any]) -> dict[str, Step]:
    """By name, those of some objects that make one solid from another, as a Pocket or Cut does."""
    steps = {}
    for item in items:
        if item.isDerivedFrom("PartDesign::Feature"):
            base = item.BaseFeature
        else:
            base = item.Base if item.isDerivedFrom("Part::Boolean") else None
        if base is None or not item.isValid():
            continue
        shapes = shape_of(base), shape_of(item)
        if all(s is not None and not s.isNull() and s.countElement("Solid") for s in shapes):
            steps[item.Name] = Step(item.Label, *shapes)
    return steps


def first_idle(control: dict[str, Step], steps: dict[str, Step]) -> Idle | None:
    """The first feature that changes its base in the control alone."""
    for name, step in steps.items():
        old = control.get(name)
        # This spares most measuring. A pad that lies within its base may still split a face.
        if not old or (old.is_cut and step.adds_faces):
            continue
        if step.is_idle and not old.is_idle:
            return Idle(step.label, old.is_cut)
    return None


def _type_value(document: Any, edit: SetValue) -> Any:
    """Set a value, and return its object. Raises RepairError if that is refused."""
    (planned,) = plan_edits(document, [edit])
    subject = planned.subject
    with as_repair_error():
        # FreeCAD may never evaluate a constant expression that stands beside others.
        if edit.key.partition("[")[0] in subject.PropertiesList and subject.ExpressionEngine:
            subject.setExpression(edit.key, None)
            (planned,) = plan_edits(document, [edit])
        planned.make()
    # Sketcher solves at once. The recompute solves again, which may fail where this does not.
    if is_sketch(subject):
        subject.solve()
    return subject


def has_flipped(before: Sketch, after: Sketch) -> bool:
    """Whether a sketch is not where small steps to its new values and external geometry lead.

    This also sees a flip that reverses no line, as of a hole to the other side of an edge.
    """
    if before == after or not (analysis := (diagnosis := _diagnosis(before)).analysis):
        return False
    return right_way_round(analysis, replace(diagnosis.words, sketch=after)) is not None


@lru_cache(_KEPT_DIAGNOSES)
def _diagnosis(sketch: Sketch) -> Diagnosis:
    return examine_faults(sketch, Options())


def _control(copy: Copy, name: str) -> _Control:
    """The control for probes of an object. It is kept while the object stays the same."""
    control: _Control | None = copy.kept.get("control")
    if control and control.object == name:
        return control
    convert_dump(copy.path)
    started = time.monotonic()
    document = copy.open()
    (planned,) = plan_edits(document, [Solve(name)])
    items = with_dependents([planned.subject])
    for item in items:
        item.enforceRecompute()
    document.recompute()
    state = _state(items)
    failed = first_failures(document)
    failing = tuple(
        each.Label for each in failed if state.objects.keys() & {each.Name, *user_names([each])}
    )
    sketches = {item.Name: read(item)[0] for item in items if is_sketch(item)}
    is_blocked = name in state.skipped or not planned.subject.isValid()
    found = Baseline(failing, is_blocked, time.monotonic() - started)
    control = copy.kept["control"] = _Control(name, state, sketches, steps_of(items), found)
    return control


def _state(items: Sequence[Any]) -> ModelState:
    """The state of some objects after FreeCAD's recompute, which skips the users of a failure."""
    return ModelState.of(items, user_names(first_failures(items[0].Document)))


def _with_flip(
    effects: tuple[Effect, ...], control: dict[str, Sketch], document: Any
) -> tuple[Effect, ...]:
    """Mark the first sketch that has flipped, unless something before it is broken already."""
    for effect in takewhile(lambda each: not each.is_broken, effects):
        is_solved = effect.name in control and effect.state == "changed"
        if is_solved and has_flipped(
            control[effect.name], read(document.getObject(effect.name))[0]
        ):
            return tuple(replace(e, has_flipped=True) if e is effect else e for e in effects)
    return effects
