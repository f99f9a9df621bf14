"""Notice a constraint that Sketcher takes back, explain why, and offer what the user meant."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...core.diagnosis import (
    Constraint,
    Dependency,
    Diagnosis,
    Options,
    Repair,
    Sketch,
    Style,
    Wording,
    changed_constraints,
    examine,
    measured,
    prepare,
    record,
    to_arguments,
    value_in_reach,
)
from ...editing import displacements
from ...reading.live import read_live
from ..documents import Address, edited_sketch
from .worker import Progress

#: A command that changes the constraints more often than this is not about a single one.
_MOST_READINGS = 8
#: Each costs two solves, and adds a button to the card.
_MOST_DIMENSIONS_TRIED = 5
#: Further decimals of a value are the solver's noise.
_DECIMALS = 9


class Rejection(NamedTuple):
    """A constraint or a value that the user entered and Sketcher took back."""

    #: The sketch as Sketcher has left it.
    kept: Sketch
    #: The same as the user meant it. Lost constraints come last, so no number differs.
    meant: Sketch
    #: The constraints of ``meant`` that were lost, or whose new value was.
    numbers: tuple[int, ...]
    #: Sketcher has taken back the whole command, and not just dropped something.
    is_refused: bool


class CommandTrace:
    """Records the states through which one command of Sketcher's takes the edited sketch.

    A rejected constraint is gone before the panel looks again, so it is read while it is there.
    """

    def __init__(self) -> None:
        self.restart(None)

    def restart(self, address: Address | None) -> None:
        """Forget what was recorded, and record the sketch at this address if it is being edited."""
        self._address = address if address and address == edited_sketch() else None
        self._driving_values = _driving_values(self._address.live) if self._address else []
        self._first_values = self._driving_values
        self._readings: list[Sketch] = []
        self._is_aborted = False

    @property
    def is_open(self) -> bool:
        """Whether the command still runs. Its dialogs run the event loop in the middle of it."""
        live = self._address.live if self._address else None
        return bool(live and live.Document.HasPendingTransaction)

    def note_change(self, address: Address) -> None:
        """Record the sketch, if it has gained a constraint or a value has changed."""
        if address != self._address or len(self._readings) >= _MOST_READINGS:
            return
        if address.live.ConstraintCount < len(self._first_values):
            return
        # Sketcher announces each change several times, and reading takes longer than this.
        if (values := _driving_values(address.live)) != self._driving_values:
            self._driving_values = values
            self._readings.append(read_live(address.live)[0])

    def note_abort(self) -> None:
        self._is_aborted = True

    def rejection(self, kept: Sketch) -> Rejection | None:
        """What the command tried that is missing from the sketch it ``kept``, or None."""
        for tried in reversed(self._readings):
            if len(tried.geometry) != len(kept.geometry):
                continue
            if len(tried.constraints) > max(len(kept.constraints), len(self._first_values)):
                return _lost_constraints(tried, kept, is_refused=self._is_aborted)
            if self._values_are_restored() and (found := _lost_value(tried, kept)):
                return found
        return None

    def _values_are_restored(self) -> bool:
        """Whether all values are as at the command's start.

        Sketcher puts a refused value back, in some commands without any undo step.
        """
        return (
            self._address is not None and _driving_values(self._address.live) == self._first_values
        )


def _driving_values(live: Any) -> list[float]:
    """The value of each constraint of a live sketch, with 0 for a reference."""
    return [constraint.Value if constraint.Driving else 0.0 for constraint in live.Constraints]


def _requirement(constraint: Constraint) -> tuple[object, ...]:
    """What a constraint asks, without what the solver writes into it."""
    has_value = constraint.driving and record(constraint).is_dimension
    return constraint.kind, constraint.refs, constraint.value if has_value else None


def _lost_constraints(tried: Sketch, kept: Sketch, *, is_refused: bool) -> Rejection | None:
    """The rejection of the constraints that ``tried`` has and ``kept`` lacks, if it is one."""
    left = Counter(map(_requirement, kept.constraints))
    lost = []
    for constraint in tried.constraints:
        left[_requirement(constraint)] -= 1
        if left[_requirement(constraint)] < 0:
            lost.append(constraint)
    if not is_refused and kept.constraints and _is_merged_into_tangent(lost, kept.constraints[-1]):
        return None
    meant = replace(kept, constraints=(*kept.constraints, *lost))
    numbers = range(len(kept.constraints) + 1, len(meant.constraints) + 1)
    return Rejection(kept, meant, tuple(numbers), is_refused)


def _is_merged_into_tangent(lost: list[Constraint], newest: Constraint) -> bool:
    """Whether Sketcher merged the lost constraints into a tangency at an end, which it reports."""
    geos = {ref.geo for ref in newest.refs}
    is_merged = all({ref.geo for ref in each.refs} == geos for each in lost)
    return newest.kind.name == "Tangent" and bool(newest.first.pos) and is_merged


def _lost_value(tried: Sketch, kept: Sketch) -> Rejection | None:
    """The rejection of the values in which ``tried`` differs from ``kept``, or None."""
    if [each.refs for each in tried.constraints] != [each.refs for each in kept.constraints]:
        return None
    pairs = enumerate(zip(tried.constraints, kept.constraints, strict=True), 1)
    numbers = tuple(
        number for number, (new, old) in pairs if _requirement(new) != _requirement(old)
    )
    meant = replace(kept, constraints=tried.constraints)
    return Rejection(kept, meant, numbers, is_refused=True) if numbers else None


class Advice(NamedTuple):
    """Why Sketcher rejected a constraint, and the edits that do what the user meant."""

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
    """Diagnose the sketch as it was meant, and find the cause of a rejection and the ways out.

    Returns None if nothing spoke against the constraint, as when the user has only cancelled it.
    """
    diagnosis = examine(rejection.meant, Options(style=style, progress=progress))
    words, count = diagnosis.words, len(rejection.kept.constraints)
    for number in reversed(rejection.numbers):
        for found in diagnosis.report.dependencies:
            if number not in found.constraints:
                continue
            if number <= count and found.kind == "conflicting":
                changes = tuple(_reachable_value(words, rejection.kept, number))
                return Advice(rejection, diagnosis, found, number, changes, (), ())
            if number > count:
                changes, hints = _other_values(words, rejection.kept, found, number)
                swaps = tuple(_swaps(words, found, number, count))
                return Advice(rejection, diagnosis, found, number, changes, hints, swaps)
    return None


def _reachable_value(words: Wording, kept: Sketch, number: int) -> Iterator[Repair]:
    """Yield the repair that sets a refused dimension to the nearest value that can be solved."""
    with np.errstate(all="ignore"):
        value = value_in_reach(words.sketch, number)
    if value and (solved := _solved(words, _with_constraint_set(kept, number, value=value))):
        text = words.say(
            "Change {dimension} to {value}, just within reach",
            dimension=words.constraint(number),
            value=words.value(number, value),
        )
        yield _value_repair(text, kept, solved, number, value)


def _value_repair(text: str, kept: Sketch, solved: Sketch, number: int, value: float) -> Repair:
    """A repair that sets one dimension, and so takes the sketch from ``kept`` to ``solved``."""
    shown = round(record(kept.constraints[number - 1]).shown(value), _DECIMALS)
    moves = max(displacements(kept, solved), default=0.0)
    return Repair(text, set_value=((number, shown),), moves=moves)


def _other_values(
    words: Wording, kept: Sketch, found: Dependency, number: int
) -> tuple[tuple[Repair, ...], tuple[str, ...]]:
    """For each other dimension of a conflict, the value at which the rejected one would hold.

    Returns them as repairs, and as hints where an expression is involved.
    """
    others = [
        other
        for other in found.constraints
        if other <= len(kept.constraints) and record(kept.constraints[other - 1]).is_dimension
    ]
    changes, hints = [], []
    for other in others[-_MOST_DIMENSIONS_TRIED:] if found.kind == "conflicting" else ():
        dimension = kept.constraints[other - 1]
        solved = _solved(words, _with_constraint_set(words.sketch, other, active=False))
        value = solved and measured(replace(words.sketch, geometry=solved.geometry), other)
        # FreeCAD must be able to get there from the drawing, and to hold the value.
        if (
            not solved
            or not value
            or not _solved(words, _with_constraint_set(kept, other, value=value))
        ):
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
            changes.append(_value_repair(text, kept, solved, other, value))
    return tuple(sorted(changes, key=lambda change: change.moves)), tuple(hints)


def _with_constraint_set(
    sketch: Sketch, number: int, *, active: bool = True, value: float = 0.0
) -> Sketch:
    """A copy of the sketch in which one constraint has this value, and is active or not."""
    constraints = list(sketch.constraints)
    constraints[number - 1] = replace(constraints[number - 1], active=active, value=value)
    return replace(sketch, constraints=tuple(constraints))


def _solved(words: Wording, sketch: Sketch) -> Sketch | None:
    """The sketch solved from its drawing, or None if not all of its constraints can hold."""
    with np.errstate(all="ignore"):
        system, placement, culprits = prepare(replace(words, sketch=sketch))
    if culprits or placement.released:
        return None
    return system.variables.sketch_at(placement.position)


def _swaps(words: Wording, found: Dependency, number: int, count: int) -> Iterator[Repair]:
    """The dependency's own repairs that keep the rejected constraint, each with that added."""
    rejected = words.sketch.constraints[number - 1]
    for repair in found.repairs:
        touched = changed_constraints(repair)
        # A dimension may take over from another, but not from a relation.
        is_like = repair.make_reference or not record(rejected).is_dimension
        if is_like and max(touched, default=0) <= count:
            name = words.constraint(number)
            text = words.say("Keep {constraint}. {repair}", constraint=name, repair=repair.text)
            yield replace(repair, text=text, add=(*repair.add, to_arguments(rejected)))
