"""The card of a constraint that Sketcher has taken back."""

from dataclasses import replace
from functools import partial
from typing import Any

import Sketcher

from ...core.diagnosis import Constraint, Diagnosis, Repair, record, strung, to_arguments
from ..changing import Announce, change_sketch
from ..entries import Action, Entry
from ..language import say
from ..live_constraints import add_constraints, set_attribute
from ..outcome import Outcome
from ..performing import perform
from ..previews import edit_marks
from ..rejection_advice import Advice
from .dependencies import dependency_entry
from .page import Page


def rejected_entry(page: Page, diagnosis: Diagnosis, advice: Advice) -> Entry:
    """``diagnosis`` is that of the sketch as Sketcher has left it."""
    rejected = advice.rejection.meant.constraints[advice.number - 1]
    is_new = advice.number > len(advice.rejection.kept.constraints)
    actions = [page.offer(diagnosis, each, say("Change")) for each in advice.changes]
    if is_new and record(rejected).is_dimension:
        actions.insert(min(len(actions), 1), _as_reference(page, diagnosis, rejected))
    actions += [page.offer(diagnosis, each, say("Apply")) for each in advice.swaps]
    entry = dependency_entry(advice.diagnosis, 0, advice.dependency, actions)
    if not advice.rejection.is_refused:
        title = say("Sketcher dropped it")
    elif advice.dependency.kind == "conflicting":
        title = say("Sketcher refused it")
    else:
        title = say("Not added")
    return replace(
        entry,
        title=title,
        text=strung([entry.text, *advice.hints]),
        emblem=advice.dependency.kind,
        blamed=None,
        actions_shown=2 if advice.changes and is_new else 1,
    )


def _as_reference(page: Page, diagnosis: Diagnosis, dimension: Constraint) -> Action:
    text = say("Add it as a reference, which only measures")
    arguments = to_arguments(dimension)

    def change(sketch_object: Any, announce: Announce) -> Outcome:
        reference = Sketcher.Constraint(*arguments)
        set_attribute(reference, "IsDriving", "0")
        edit = partial(add_constraints, sketch_object, [reference])
        return change_sketch(sketch_object, text, edit, recompute=True, announce=announce)

    run = partial(perform, page.session, diagnosis.words.sketch, change, 1)
    preview = partial(edit_marks, diagnosis, Repair(text, add=(arguments,)))
    return Action(text, say("Add"), run, preview)
