"""A conflict that an input causes: its limit, and a repair that sets it."""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...dependence.dependent_sets import dependent_sets
from ...numerics.tolerances import STILL
from ...sketch.formulas import Variable, dimension_key, dimension_number
from ...sketch.geometry import Unknown
from ...sketch.kinds import record
from ...sketch.model import Sketch
from ...sketch.sentences import strung
from ...sketch.system import broken_constraints
from ...trials import RepairError
from ..inputs import unusable_geometry
from ..ranges import Limit
from ..repairs import plan_repairs
from ..report import Dependency, Repair, Setting
from ..words.wording import Wording
from .amounts import Amount, FormulaError
from .driven_sketch import (
    DrivenDimensions,
    SolvedSketch,
    amount_of,
    is_up_to_date,
    network_of,
    shown_values,
)
from .feedback import is_reference_read
from .network import Network
from .parameter_words import written
from .sweeping import limits_of

#: Each value that is tried costs a solve.
_MOST_INPUTS = 4
_MOST_CONFLICTS = 3
#: Where the drawing suggests no value, these multiples of the input are tried.
_FACTORS = (0.8, 1.25, 0.5, 2.0, -1.0, 0.2, 5.0)
#: The secant method starts with this share of the input, and has so many steps to reach rounding.
_FIRST_SECANT, _MOST_SECANTS, _SECANT_GOAL = 0.1, 12, 1e-11
#: The digits of a value that restores the drawing, and of one that is only a guess.
_EXACT_DIGITS, _ROUND_DIGITS = 9, 2
#: A setting moves nothing if the solution is within this multiple of the tolerance of the drawing.
_UNMOVED = 10
#: The copies that are tried for an input hold about this many constraints in all.
_ALLOWANCE, _LEAST_TRIES = 400, 3


class MendingValue(NamedTuple):
    """A value of an input at which a conflict is gone."""

    driven: DrivenDimensions
    value: float
    after: SolvedSketch


def may_blame_formulas(sketch: Sketch) -> bool:
    """Whether the diagnosis may read ``sketch.formulas``, which take long to gather live."""
    is_zero = any(each.expression and not each.value for each in sketch.constraints)
    if is_zero or is_reference_read(sketch) or any(unusable_geometry(Wording(sketch))):
        return True
    with np.errstate(all="ignore"):
        return _is_input_unmet(sketch)


def _is_input_unmet(sketch: Sketch) -> bool:
    """Whether the drawing misses a dimension that an expression sets.

    FreeCAD keeps the last drawing that it solved, so an input that it meets is innocent.
    """
    bound = tuple(each for each in sketch.constraints if each.expression)
    geos = {ref.geo for each in bound for ref in each.refs}
    geometry = (each if geo in geos else Unknown("") for geo, each in enumerate(sketch.geometry))
    part = replace(sketch, geometry=tuple(geometry), constraints=bound)
    return bool(bound and broken_constraints(part))


def with_settings(
    words: Wording, prepared: Sketch, dependencies: Sequence[Dependency], whole: Repair | None
) -> tuple[tuple[Dependency, ...], Repair | None]:
    """The dependencies and the whole sketch's repair, with inputs set where that mends them."""
    conflicts = [each for each in dependencies if each.kind == "conflicting"][:_MOST_CONFLICTS]
    if conflicts and not _is_input_unmet(prepared):
        # Then only a value that is impossible by itself can be an input's fault.
        conflicts = [each for each in conflicts if len(each.constraints) == 1]
    network = network_of(words.sketch) if conflicts else None
    if network is None:
        return tuple(dependencies), whole
    solved = SolvedSketch(words)
    mended = {}
    wholes = []
    for conflict in conflicts:
        offers = [
            (_repair(each), each) for each in _mending_values(network, solved, conflict.constraints)
        ]
        offers.sort(key=lambda offer: (offer[0].moves > 0, len(_other_sketches(offer[1].driven))))
        if offers:
            limits = filter(None, (_limit_text(mending) for _, mending in offers))
            mended[conflict] = replace(
                conflict,
                explanation=strung([conflict.explanation, *limits]),
                repairs=(*(repair for repair, _ in offers), *conflict.repairs),
            )
            wholes += offers
    found = next(filter(None, (_whole(repair, mending.after) for repair, mending in wholes)), whole)
    return tuple(mended.get(each, each) for each in dependencies), found


def _mending_values(
    network: Network, solved: SolvedSketch, numbers: Collection[int]
) -> Iterator[MendingValue]:
    """For each input that these conflicting constraints read, a value that mends them, if any."""
    sketch = solved.words.sketch
    members = [each for n in numbers if (each := network.find(sketch.name, dimension_key(n)))]
    read = [each for member in members for each in network.formula(member).reads]
    inputs = [each for each in network.upstream(read) if network.is_input(each)]
    for source in inputs[:_MOST_INPUTS]:
        dimensions = [
            each
            for each in network.downstream([source])
            if each.holder == sketch.name
            and each.kind == "dimension"
            and sketch.constraints[dimension_number(each) - 1].active
        ]
        if (
            dimensions
            and all(is_up_to_date(network, each) for each in dimensions)
            and (
                mending := mending_value(
                    solved, DrivenDimensions(network, source, dimensions), numbers
                )
            )
        ):
            yield mending


def mending_value(
    solved: SolvedSketch, driven: DrivenDimensions, numbers: Collection[int] = ()
) -> MendingValue | None:
    """A value that mends the conflict of these constraints, or with none given all conflicts."""
    most = max(_LEAST_TRIES, _ALLOWANCE // len(solved.words.sketch.constraints))
    for value in list(dict.fromkeys(_candidates(solved, driven, numbers)))[:most]:
        with suppress(FormulaError):
            if value != driven.amount.value and _suits_all(driven, value):
                after = solved.jumped_to(driven.at(value))
                if _mends(solved, after, numbers):
                    return MendingValue(driven, value, after)
    return None


def _candidates(
    solved: SolvedSketch, driven: DrivenDimensions, numbers: Collection[int]
) -> Iterator[float]:
    """Values of an input that might mend a conflict, the likeliest first.

    FreeCAD keeps the last drawing that it could solve, so that tells the value from before.
    """
    now = driven.amount.value
    typical = solved.size / 4  # a length that suits the sketch
    suspects = [number for number in driven.dimensions if number in numbers or not numbers]
    drawn = {number: solved.measure(number, as_drawn=True) for number in suspects[:_MOST_INPUTS]}
    exact = [_solved_for(driven, number, value) for number, value in drawn.items()]
    constraints = solved.words.sketch.constraints
    lengths = (number for number in drawn if not record(constraints[number - 1]).is_angle)
    rough = [_solved_for(driven, number, typical) for number in lengths]
    rough += [now * factor for factor in _FACTORS]
    for values, digits in ((exact, _EXACT_DIGITS), (rough, _ROUND_DIGITS)):
        for value in (each for each in values if each is not None):
            value = float(f"{value:.{digits}g}") if abs(value) > STILL * driven.scale else 0.0
            yield float(round(value)) if driven.source.domain == "whole" else value


def _solved_for(driven: DrivenDimensions, number: int, target: float) -> float | None:
    """The input that gives a dimension this value, by the secant method."""
    before = driven.amount.value
    value = before + _FIRST_SECANT * driven.scale
    with suppress(FormulaError, ZeroDivisionError):
        for _ in range(_MOST_SECANTS):
            missing = driven.at(value)[number] - target
            if abs(missing) <= _SECANT_GOAL * max(1.0, abs(target)):
                return value
            slope = (missing - driven.at(before)[number] + target) / (value - before)
            before = value
            value -= missing / slope
    return None


def _suits_all(driven: DrivenDimensions, value: float) -> bool:
    """Whether no expression in the document loses its value, and no size its sign."""
    network = driven.network
    order = network.upstream(network.downstream([driven.source]))
    for variable, amount in network.values_with({driven.source: value}, order).items():
        now = network.value(variable)
        if not isinstance(now, Amount):
            continue
        if not isinstance(amount, Amount):
            return False
        if variable.domain == "size" and amount.value <= 0 < now.value:
            return False
    return True


def _mends(before: SolvedSketch, after: SolvedSketch, numbers: Collection[int]) -> bool:
    """Whether the conflict is gone, and has neither become a redundancy nor left a new fault."""
    if not numbers:
        return after.is_sound
    old, new = (
        len(each.prepared.culprits) + len(each.prepared.placement.released)
        for each in (before, after)
    )
    if new >= old or any(set(each.constraints) & set(numbers) for each in after.prepared.culprits):
        return False
    known = {(each.kind, each.constraints) for each in dependent_sets(before.analysis)}
    return all(
        (each.kind, each.constraints) in known and set(each.constraints) != set(numbers)
        for each in dependent_sets(after.analysis)
    )


def _limit_towards(mending: MendingValue) -> Limit | None:
    """The input's limit on the way from a mending value back to the typed one, if it is known."""
    now = mending.driven.amount.value
    if not mending.after.is_sound:
        return None
    within = min(now, mending.value), max(now, mending.value)
    limit = limits_of(mending.after, mending.driven, mending.value, within)[now > mending.value]
    is_on_the_way = abs(limit.value - mending.value) <= abs(now - mending.value) * (1 + STILL)
    return limit if is_on_the_way and limit.condition != "unknown" else None


def _limit_text(mending: MendingValue) -> str:
    """The sentence that says which limit the typed value has passed; empty if none is known."""
    words, driven = mending.after.words, mending.driven
    limit = _limit_towards(mending)
    if limit is None:
        return ""
    said = {
        "name": driven.network.label(driven.source),
        "value": written(words, driven.amount, driven.amount.value),
        "limit": written(words, driven.amount, limit.value),
        "event": limit.phrase,
    }
    if driven.amount.value > mending.value:
        return words.say("{name} is {value}, but must be below {limit}, where {event}.", **said)
    return words.say("{name} is {value}, but must be above {limit}, where {event}.", **said)


def _other_sketches(driven: DrivenDimensions) -> list[str]:
    """The names of the other sketches whose dimensions read the same input."""
    reached = driven.network.downstream([driven.source])
    holders = (each.holder for each in reached if each.kind == "dimension")
    return [holder for holder in dict.fromkeys(holders) if holder != driven.sketch]


def _repair(mending: MendingValue) -> Repair:
    """The repair that sets an input to its mending value."""
    words, driven = mending.after.words, mending.driven
    network, source = driven.network, driven.source
    said = {"name": network.label(source), "value": written(words, driven.amount, mending.value)}
    if others := [network.label_of(each) for each in _other_sketches(driven)]:
        text = words.say(
            "Set {name} to {value}, which also changes {others}", others=words.join(others), **said
        )
    else:
        text = words.say("Set {name} to {value}", **said)
    setting = Setting(
        network.name(source),
        source.holder,
        source.key,
        driven.amount.value,
        mending.value,
        driven.amount.unit,
        shown_values(words.sketch, driven.at(mending.value)),
    )
    system, placement, _ = mending.after.prepared
    moves = float(np.abs(placement.position - system.drawn).max(initial=0.0))
    is_still = (
        moves <= _UNMOVED * system.tolerance and system.sketch.geometry == words.sketch.geometry
    )
    return Repair(text, moves=0.0 if is_still else _moves(mending, moves), set_parameter=setting)


def _moves(mending: MendingValue, furthest: float) -> float:
    """How far a setting moves the sketch, given the ``furthest`` that solving moves a slot.

    A collapsed element is opened before it is solved, which is a move too.
    """
    sketch = mending.after.words.sketch
    drawn = ((mending.after.measure(n, as_drawn=True), n) for n in mending.driven.dimensions)
    misses = [abs(value - sketch.constraints[n - 1].value) for value, n in drawn]
    is_opened = mending.after.prepared.system.sketch.geometry != sketch.geometry
    return max(furthest, *filter(math.isfinite, misses)) if is_opened else furthest


def _whole(repair: Repair, after: SolvedSketch) -> Repair | None:
    """A repair of the whole sketch: the setting, and then whatever its dependencies need."""
    if not after.is_sound:
        return None
    sets = dependent_sets(after.analysis)
    if not sets:
        return repair
    rest = plan_repairs(after.words, after.analysis, sets).whole
    return rest and replace(
        rest,
        text=strung([repair.text, rest.text], ". "),
        moves=max(repair.moves, rest.moves),
        set_parameter=repair.set_parameter,
    )


def input_to_set(sketch: Sketch, setting: Setting) -> Variable:
    """The input that a setting changes. Raises RepairError unless it still has the old value."""
    network = network_of(sketch)
    source = network.find(setting.object, setting.key) if network else None
    if not (network and source and network.is_input(source)):
        raise RepairError(f"{setting.name} is no longer an input of this sketch")
    if not math.isclose(amount_of(network, source).value, setting.old, abs_tol=1e-9):
        raise RepairError(f"{setting.name} has changed since the diagnosis")
    if not math.isfinite(setting.value):
        raise RepairError(f"{setting.name} cannot be set to {setting.value}")
    return source
