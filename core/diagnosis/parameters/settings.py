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
from ...sketch.kinds import record
from ...sketch.model import Sketch
from ...sketch.sentences import strung
from ..repairs import RepairError, plan_repairs
from ..report import Dependency, Repair, Setting
from ..words.wording import Wording
from .amounts import Amount, FormulaError
from .drive import Drive, amount_of, is_up_to_date, network_of, shown_values
from .network import Network
from .parameter_words import written
from .standing import Standing
from .suspicion import is_input_unmet
from .sweeping import InputLimit, limits_of

#: Each value that is tried costs a solve.
_MOST_INPUTS = 4
_MOST_CONFLICTS = 3
#: Where the drawing suggests no value, these multiples of the input are tried.
_FACTORS = (0.8, 1.25, 0.5, 2.0, -1.0, 0.2, 5.0)
_MOST_SECANTS = 12
#: The copies that are tried for an input hold about this many constraints in all.
_ALLOWANCE, _LEAST_TRIES = 400, 3


class Cure(NamedTuple):
    """A value of an input at which a conflict is gone."""

    drive: Drive
    value: float
    after: Standing


def with_settings(
    words: Wording, prepared: Sketch, dependencies: Sequence[Dependency], whole: Repair | None
) -> tuple[tuple[Dependency, ...], Repair | None]:
    """The dependencies and the whole sketch's repair, with inputs set where that mends them."""
    conflicts = [each for each in dependencies if each.kind == "conflicting"][:_MOST_CONFLICTS]
    if conflicts and not is_input_unmet(prepared):
        # Then only a value that is impossible by itself can be an input's fault.
        conflicts = [each for each in conflicts if len(each.constraints) == 1]
    network = network_of(words.sketch) if conflicts else None
    if network is None:
        return tuple(dependencies), whole
    standing = Standing(words)
    mended = {}
    wholes = []
    for conflict in conflicts:
        offers = [(_repair(each), each) for each in _cures(network, standing, conflict.constraints)]
        offers.sort(key=lambda offer: (offer[0].moves > 0, len(_other_sketches(offer[1].drive))))
        if offers:
            limits = filter(None, (_limit_text(cure) for _, cure in offers))
            mended[conflict] = replace(
                conflict,
                explanation=strung([conflict.explanation, *limits]),
                repairs=(*(repair for repair, _ in offers), *conflict.repairs),
            )
            wholes += offers
    found = next(filter(None, (_whole(repair, cure.after) for repair, cure in wholes)), whole)
    return tuple(mended.get(each, each) for each in dependencies), found


def _cures(network: Network, standing: Standing, numbers: Collection[int]) -> Iterator[Cure]:
    sketch = standing.words.sketch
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
            and (cure := cure_by(standing, Drive(network, source, dimensions), numbers))
        ):
            yield cure


def cure_by(standing: Standing, drive: Drive, numbers: Collection[int] = ()) -> Cure | None:
    """A value that mends the conflict of these constraints, or with none given all conflicts."""
    most = max(_LEAST_TRIES, _ALLOWANCE // len(standing.words.sketch.constraints))
    for value in list(dict.fromkeys(_candidates(standing, drive, numbers)))[:most]:
        with suppress(FormulaError):
            if value != drive.amount.value and _suits_all(drive, value):
                after = standing.jumped_to(drive.at(value))
                if _mends(standing, after, numbers):
                    return Cure(drive, value, after)
    return None


def _candidates(standing: Standing, drive: Drive, numbers: Collection[int]) -> Iterator[float]:
    """FreeCAD keeps the last drawing that it could solve, so that tells the value from before."""
    now = drive.amount.value
    fair = standing.size / 4
    suspects = [number for number in drive.dimensions if number in numbers or not numbers]
    drawn = {number: standing.measure(number, as_drawn=True) for number in suspects[:_MOST_INPUTS]}
    exact = [_solved_for(drive, number, value) for number, value in drawn.items()]
    constraints = standing.words.sketch.constraints
    lengths = (number for number in drawn if not record(constraints[number - 1]).is_angle)
    rough = [_solved_for(drive, number, fair) for number in lengths]
    rough += [now * factor for factor in _FACTORS]
    for values, digits in ((exact, 9), (rough, 2)):
        for value in (each for each in values if each is not None):
            value = float(f"{value:.{digits}g}") if abs(value) > STILL * drive.scale else 0.0
            yield float(round(value)) if drive.source.domain == "whole" else value


def _solved_for(drive: Drive, number: int, target: float) -> float | None:
    """The input that gives a dimension this value, by the secant method."""
    before = drive.amount.value
    value = before + 0.1 * drive.scale
    with suppress(FormulaError, ZeroDivisionError):
        for _ in range(_MOST_SECANTS):
            missing = drive.at(value)[number] - target
            if abs(missing) <= 1e-11 * max(1.0, abs(target)):
                return value
            slope = (missing - drive.at(before)[number] + target) / (value - before)
            before = value
            value -= missing / slope
    return None


def _suits_all(drive: Drive, value: float) -> bool:
    """Whether no expression in the document loses its value, and no size its sign."""
    network = drive.network
    order = network.upstream(network.downstream([drive.source]))
    for variable, amount in network.values_with({drive.source: value}, order).items():
        now = network.value(variable)
        if not isinstance(now, Amount):
            continue
        if not isinstance(amount, Amount):
            return False
        if variable.domain == "size" and amount.value <= 0 < now.value:
            return False
    return True


def _mends(before: Standing, after: Standing, numbers: Collection[int]) -> bool:
    """The conflict must be gone, and neither become a redundancy nor bring a new fault."""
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


def _limit_towards(cure: Cure) -> InputLimit | None:
    """Where the sketch gives out, on the way from the cure back to the value that is typed."""
    now = cure.drive.amount.value
    if not cure.after.is_sound:
        return None
    within = min(now, cure.value), max(now, cure.value)
    limit = limits_of(cure.after, cure.drive, cure.value, within)[now > cure.value]
    is_on_the_way = abs(limit.value - cure.value) <= abs(now - cure.value) * (1 + STILL)
    return limit if is_on_the_way and limit.condition != "unknown" else None


def _limit_text(cure: Cure) -> str:
    words, drive = cure.after.words, cure.drive
    limit = _limit_towards(cure)
    if limit is None:
        return ""
    said = {
        "name": drive.network.label(drive.source),
        "value": written(words, drive.amount, drive.amount.value),
        "limit": written(words, drive.amount, limit.value),
        "event": limit.phrase,
    }
    if drive.amount.value > cure.value:
        return words.say("{name} is {value}, but must be below {limit}, where {event}.", **said)
    return words.say("{name} is {value}, but must be above {limit}, where {event}.", **said)


def _other_sketches(drive: Drive) -> list[str]:
    reached = drive.network.downstream([drive.source])
    holders = (each.holder for each in reached if each.kind == "dimension")
    return [holder for holder in dict.fromkeys(holders) if holder != drive.sketch]


def _repair(cure: Cure) -> Repair:
    words, drive = cure.after.words, cure.drive
    network, source = drive.network, drive.source
    said = {"name": network.label(source), "value": written(words, drive.amount, cure.value)}
    if others := [network.label_of(each) for each in _other_sketches(drive)]:
        text = words.say(
            "Set {name} to {value}, which also changes {others}", others=words.join(others), **said
        )
    else:
        text = words.say("Set {name} to {value}", **said)
    setting = Setting(
        network.name(source),
        source.holder,
        source.key,
        drive.amount.value,
        cure.value,
        drive.amount.unit,
        shown_values(words.sketch, drive.at(cure.value)),
    )
    system, placement, _ = cure.after.prepared
    moves = float(np.abs(placement.position - system.drawn).max(initial=0.0))
    is_still = moves <= 10 * system.tolerance and system.sketch.geometry == words.sketch.geometry
    return Repair(text, moves=0.0 if is_still else _moves(cure, moves), set_parameter=setting)


def _moves(cure: Cure, solved: float) -> float:
    """A collapsed element is opened before it is solved, which is a move too."""
    sketch = cure.after.words.sketch
    drawn = ((cure.after.measure(n, as_drawn=True), n) for n in cure.drive.dimensions)
    gaps = [abs(value - sketch.constraints[n - 1].value) for value, n in drawn]
    is_opened = cure.after.prepared.system.sketch.geometry != sketch.geometry
    return max(solved, *filter(math.isfinite, gaps)) if is_opened else solved


def _whole(repair: Repair, after: Standing) -> Repair | None:
    """The setting, and then a repair of whatever dependencies it leaves."""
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
    """Raises RepairError unless the input still holds the number that the setting replaces."""
    network = network_of(sketch)
    source = network.find(setting.object, setting.key) if network else None
    if not (network and source and network.is_input(source)):
        raise RepairError(f"{setting.name} is no longer an input of this sketch")
    if not math.isclose(amount_of(network, source).value, setting.old, abs_tol=1e-9):
        raise RepairError(f"{setting.name} has changed since the diagnosis")
    if not math.isfinite(setting.value):
        raise RepairError(f"{setting.name} cannot be set to {setting.value}")
    return source
