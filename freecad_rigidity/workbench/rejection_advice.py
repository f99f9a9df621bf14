"""Why Sketcher took a constraint back, and the edits that do what the user meant."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.diagnosis import (
    Dependency,
    Diagnosis,
    Options,
    Repair,
    Sketch,
    Style,
    Wording,
    examine,
    measured,
    prepare,
    record,
    to_arguments,
    value_in_reach,
)
from .displacement import displacements
from .rejections import Rejection
from .worker import Progress

_MOST_GOVERNING = 5


class Advice(NamedTuple):
    rejection: Rejection
    #: Of the sketch as it was meant.
    diagnosis: Diagnosis
    dependency: Dependency
    #: The rejected constraint in that set.
    number: int
    #: Repairs of the sketch as it was kept, which reach the value that was meant.
    changes: tuple[Repair, ...]
    #: Those of them that only the user can make, as an expression is involved.
    hints: tuple[str, ...]
    #: Repairs of the sketch as it was kept, which make room for the constraint.
    swaps: tuple[Repair, ...]


def advise(rejection: Rejection, style: Style, progress: Progress) -> Advice | None:
    """None if nothing spoke against the constraint, as when the user has only cancelled it."""
    diagnosis = examine(rejection.meant, Options(style=style, progress=progress))
    words, count = diagnosis.words, len(rejection.kept.constraints)
    for number in reversed(rejection.numbers):
        for found in diagnosis.report.dependencies:
            if number not in found.constraints:
                continue
            if number <= count and found.kind == "conflicting":
                changes = tuple(_nearest_value(words, rejection.kept, number))
                return Advice(rejection, diagnosis, found, number, changes, (), ())
            if number > count:
                changes, hints = _governing(words, rejection.kept, found, number)
                swaps = tuple(_swaps(words, found, number, count))
                return Advice(rejection, diagnosis, found, number, changes, hints, swaps)
    return None


def _nearest_value(words: Wording, kept: Sketch, number: int) -> Iterator[Repair]:
    with np.errstate(all="ignore"):
        value = value_in_reach(words.sketch, number)
    if value and (solved := _solved(words, _with(kept, number, value=value))):
        text = words.say(
            "Change {dimension} to {value}, just within reach",
            dimension=words.constraint(number),
            value=words.value(number, value),
        )
        yield _setting(text, kept, solved, number, value)


def _setting(text: str, kept: Sketch, solved: Sketch, number: int, value: float) -> Repair:
    shown = round(record(kept.constraints[number - 1]).shown(value), 9)
    moves = max(displacements(kept, solved), default=0.0)
    return Repair(text, set_value=((number, shown),), moves=moves)


def _governing(
    words: Wording, kept: Sketch, found: Dependency, number: int
) -> tuple[tuple[Repair, ...], tuple[str, ...]]:
    """For each other dimension of a conflict, the value at which the rejected one would hold."""
    others = [
        other
        for other in found.constraints
        if other <= len(kept.constraints) and record(kept.constraints[other - 1]).is_dimension
    ]
    changes, hints = [], []
    for other in others[-_MOST_GOVERNING:] if found.kind == "conflicting" else ():
        dimension = kept.constraints[other - 1]
        solved = _solved(words, _with(words.sketch, other, active=False))
        value = solved and measured(replace(words.sketch, geometry=solved.geometry), other)
        # FreeCAD must be able to get there from the drawing, and to hold the value.
        if not solved or not value or not _solved(words, _with(kept, other, value=value)):
            continue
        names = {"dimension": words.constraint(other), "value": words.value(other, value)}
        if dimension.expression:
            text = words.say(
                "{dimension} follows “{expression}”, which would have to give {value}.",
                expression=dimension.expression,
                **names,
            )
            hints.append(text)
        elif dimension.referenced:
            text = words.say("Change {dimension} to {value}; an expression reads it.", **names)
            hints.append(text)
        else:
            text = words.say("Change {dimension} to {value} instead", **names)
            changes.append(_setting(text, kept, solved, other, value))
    return tuple(sorted(changes, key=lambda change: change.moves)), tuple(hints)


def _with(sketch: Sketch, number: int, *, active: bool = True, value: float = 0.0) -> Sketch:
    constraints = list(sketch.constraints)
    constraints[number - 1] = replace(constraints[number - 1], active=active, value=value)
    return replace(sketch, constraints=tuple(constraints))


def _solved(words: Wording, sketch: Sketch) -> Sketch | None:
    with np.errstate(all="ignore"):
        system, placement, culprits = prepare(replace(words, sketch=sketch))
    if culprits or placement.released:
        return None
    return system.variables.sketch_at(placement.position)


def _swaps(words: Wording, found: Dependency, number: int, count: int) -> Iterator[Repair]:
    """The set's own repairs that keep the rejected constraint."""
    rejected = words.sketch.constraints[number - 1]
    for repair in found.repairs:
        touched = {*repair.remove, *repair.make_reference, *dict(repair.set_value)}
        # A dimension may take over from another, but not from a relation.
        is_like = repair.make_reference or not record(rejected).is_dimension
        if is_like and max(touched, default=0) <= count:
            name = words.constraint(number)
            text = words.say("Keep {constraint}. {repair}", constraint=name, repair=repair.text)
            yield replace(repair, text=text, add=(*repair.add, to_arguments(rejected)))
