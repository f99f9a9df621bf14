"""The card of a constraint that Sketcher has taken back."""

from dataclasses import replace
from functools import partial

from ...core.diagnosis import Constraint, Diagnosis, Repair, record, strung, to_arguments
from ...editing import add_reference
from ..language import say
from ..scene.previews import edit_marks
from ..session.applying import apply_to_sketch
from ..session.rejections import Advice
from ..widgets.entries import Action, Entry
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
    add = partial(add_reference, dimension, text)
    run = partial(apply_to_sketch, page.session, diagnosis.words.sketch, add, 1)
    preview = partial(edit_marks, diagnosis, Repair(text, add=(to_arguments(dimension),)))
    return Action(text, say("Add"), run, preview)
