"""The range of each dimension, with the flips inside it, in numbers and in words."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ...sketch.kinds import record
from ...sketch.sentences import strung
from ...sketch.system import SketchAnalysis
from ..flips import Jump, Reach, flipping_jumps, jump_warnings, rounded_threshold
from ..report import Flip, Range
from ..words.wording import Wording
from .bounds import Bound, dimension_bounds


class Limits(NamedTuple):
    ranges: tuple[Range, ...]
    #: The flips of modest edits, the mildest first.
    flips: tuple[Flip, ...]
    #: How far the dimensions were tried, and all that flipped.
    reach: Reach
    jumps: list[Jump]


def edit_limits(
    words: Wording, analysis: SketchAnalysis, progress: Callable[[float], object] = float
) -> Limits:
    """What ends each dimension's range, and which single edits flip the sketch before that."""
    bounds = dimension_bounds(words, analysis, lambda share: progress(0.8 + 0.1 * share))
    reach = _reach(bounds)
    jumps = flipping_jumps(analysis, reach, lambda share: progress(0.9 + 0.05 * share))
    ranges = as_ranges(words, bounds, jumps)
    return Limits(ranges, jump_warnings(words, analysis, jumps), reach, jumps)


def as_ranges(
    words: Wording, bounds: dict[int, tuple[Bound, Bound]], jumps: list[Jump]
) -> tuple[Range, ...]:
    flips_at = {(each.push.number, each.change > 0): each.change for each in jumps}
    return tuple(
        _range(words, number, *pair, [flips_at.get((number, up)) for up in (False, True)])
        for number, pair in bounds.items()
    )


def safe_ranges(
    words: Wording, analysis: SketchAnalysis, progress: Callable[[float], object] = float
) -> tuple[Range, ...]:
    """A range for each driving dimension, while the others stay. A conflict leaves none."""
    return edit_limits(words, analysis, progress).ranges


def reach_of(
    words: Wording, analysis: SketchAnalysis, progress: Callable[[float], object]
) -> Reach:
    """How far the constraints alone let each dimension change."""
    return _reach(dimension_bounds(words, analysis, progress))


def _reach(bounds: dict[int, tuple[Bound, Bound]]) -> Reach:
    return {
        number: (_hard(low, -math.inf), _hard(high, math.inf))
        for number, (low, high) in bounds.items()
    }


def _hard(bound: Bound, endless: float) -> float:
    """FreeCAD solves a profile that crosses itself, and may flip it."""
    value = (bound.behind or bound).value
    return endless if value is None else value


def _range(
    words: Wording, number: int, low: Bound, high: Bound, changes: list[float | None]
) -> Range:
    dimension = words.sketch.constraints[number - 1]

    def shown(value: float | None) -> float | None:
        return None if value is None else float(f"{record(dimension).shown(value):.10g}")

    # A flip beyond the bound needs no word.
    inside = [
        change if change and abs(change) < abs(_end(bound) - dimension.value) else None
        for change, bound in zip(changes, (low, high), strict=True)
    ]
    below, above = (None if each is None else dimension.value + each for each in changes)
    return Range(
        number,
        shown(low.value),
        shown(high.value),
        low.condition,
        high.condition,
        _text(words, number, low, high, inside),
        record(dimension).shown(dimension.value),
        shown(below),
        shown(above),
    )


def _end(bound: Bound) -> float:
    return math.inf if bound.value is None else bound.value


def _text(words: Wording, number: int, low: Bound, high: Bound, changes: list[float | None]) -> str:
    value = words.sketch.constraints[number - 1].value
    said = {"constraint": words.constraint(number), "value": words.value(number, value)}
    if low.value is not None and low.value == high.value:
        return words.say(
            "{constraint} is {value}, and cannot change alone: {reason}.", reason=low.phrase, **said
        )
    for side, bound in (("low", low), ("high", high)):
        if bound.value is not None:
            said[side] = words.value(number, bound.value)
            if bound.condition != "zero":
                said[side] = words.say(
                    "{value} (where {condition})", value=said[side], condition=bound.phrase
                )
    for side, change in zip(("below", "above"), changes, strict=True):
        if change is not None:
            said[side] = words.value(number, rounded_threshold(words, number, change))
    if not any(changes):
        return _without_flips(words, said)
    return strung([_in_small_steps(words, said), _in_one_edit(words, said)])


def _without_flips(words: Wording, said: dict[str, str]) -> str:
    if "low" in said and "high" in said:
        return words.say("{constraint} is {value}, and can go from {low} to {high}.", **said)
    if "low" in said:
        return words.say("{constraint} is {value}, and can take any value above {low}.", **said)
    if "high" in said:
        return words.say("{constraint} is {value}, and can take any value below {high}.", **said)
    return words.say("{constraint} is {value}, and can take any value.", **said)


def _in_small_steps(words: Wording, said: dict[str, str]) -> str:
    if "low" in said and "high" in said:
        return words.say(
            "{constraint} is {value}, and can go from {low} to {high} in small steps.", **said
        )
    if "low" in said:
        return words.say("{constraint} is {value}, and must stay above {low}.", **said)
    if "high" in said:
        return words.say("{constraint} is {value}, and must stay below {high}.", **said)
    return words.say("{constraint} is {value}, and small steps meet no limit.", **said)


def _in_one_edit(words: Wording, said: dict[str, str]) -> str:
    if "below" in said and "above" in said:
        return words.say("A jump below about {below} or above {above} flips the sketch.", **said)
    if "below" in said:
        return words.say("A jump below about {below} flips the sketch.", **said)
    return words.say("A jump above about {above} flips the sketch.", **said)
