"""The range of each dimension, with the flips inside it, in numbers and in words."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ...sketch.kinds import record
from ...sketch.sentences import strung
from ...sketch.system import SketchAnalysis
from ..flips import Intervals, Jump, flipping_jumps, jump_warnings, rounded_threshold
from ..report import Flip, Range
from ..words.wording import Wording
from .limits import Limit, dimension_limits


class SafeEdits(NamedTuple):
    """Which edits of single dimensions a sketch survives."""

    ranges: tuple[Range, ...]
    #: The flips of modest edits, the mildest first.
    flips: tuple[Flip, ...]
    #: How far the dimensions were tried, and all that flipped.
    intervals: Intervals
    jumps: list[Jump]


def safe_edits(
    words: Wording, analysis: SketchAnalysis, progress: Callable[[float], object] = float
) -> SafeEdits:
    """What ends each dimension's range, and which single edits flip the sketch before that."""
    limits = dimension_limits(words, analysis, lambda share: progress(0.8 + 0.1 * share))
    # FreeCAD solves a profile that crosses itself and may flip it, so jumps go past a contact.
    intervals = {n: (low.hard_value, high.hard_value) for n, (low, high) in limits.items()}
    jumps = flipping_jumps(analysis, intervals, lambda share: progress(0.9 + 0.05 * share))
    ranges = as_ranges(words, limits, jumps)
    return SafeEdits(ranges, jump_warnings(words, analysis, jumps), intervals, jumps)


def as_ranges(
    words: Wording, limits: dict[int, tuple[Limit, Limit]], jumps: list[Jump]
) -> tuple[Range, ...]:
    """The report's range for each dimension, from its two limits and the jumps that flip."""
    flips_at = {(each.push.number, each.change > 0): each.change for each in jumps}
    return tuple(
        _range(words, number, *pair, [flips_at.get((number, up)) for up in (False, True)])
        for number, pair in limits.items()
    )


def safe_ranges(
    words: Wording, analysis: SketchAnalysis, progress: Callable[[float], object] = float
) -> tuple[Range, ...]:
    """A range for each driving dimension, while the others stay. A conflict leaves none."""
    return safe_edits(words, analysis, progress).ranges


def _range(
    words: Wording, number: int, low: Limit, high: Limit, changes: list[float | None]
) -> Range:
    """One dimension's range. ``changes`` are the least edits, down and up, that flip the sketch."""
    dimension = words.sketch.constraints[number - 1]

    def shown(value: float | None) -> float | None:
        if value is None or math.isinf(value):
            return None
        return float(f"{record(dimension).shown(value):.10g}")

    # A flip beyond the limit needs no word.
    inside = [
        change if change and abs(change) < abs(limit.value - dimension.value) else None
        for change, limit in zip(changes, (low, high), strict=True)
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


def _text(words: Wording, number: int, low: Limit, high: Limit, changes: list[float | None]) -> str:
    """The sentences for a range, and for the flips inside it."""
    value = words.sketch.constraints[number - 1].value
    said = {"constraint": words.constraint(number), "value": words.value(number, value)}
    if low.value == high.value:
        return words.say(
            "{constraint} is {value}, and cannot change alone: {reason}.", reason=low.phrase, **said
        )
    for side, limit in (("low", low), ("high", high)):
        if math.isfinite(limit.value):
            said[side] = words.value(number, limit.value)
            if limit.condition != "zero":
                said[side] = words.say(
                    "{value} (where {condition})", value=said[side], condition=limit.phrase
                )
    for side, change in zip(("below", "above"), changes, strict=True):
        if change is not None:
            said[side] = words.value(number, rounded_threshold(words, number, change))
    sentences = [_limits_text(words, said, has_flips=any(changes))]
    if any(changes):
        sentences.append(_in_one_edit(words, said))
    return strung([*sentences, words.say("That is for the sketch alone.")])


def _limits_text(words: Wording, said: dict[str, str], *, has_flips: bool) -> str:
    """The sentence for the limits that small steps meet."""
    if "low" in said and "high" in said and has_flips:
        return words.say(
            "{constraint} is {value}, and can go from {low} to {high} in small steps.", **said
        )
    if "low" in said and "high" in said:
        return words.say("{constraint} is {value}, and can go from {low} to {high}.", **said)
    if "low" in said:
        return words.say("{constraint} is {value}, and must stay above {low}.", **said)
    if "high" in said:
        return words.say("{constraint} is {value}, and must stay below {high}.", **said)
    return words.say("{constraint} is {value}, and small steps meet no limit.", **said)


def _in_one_edit(words: Wording, said: dict[str, str]) -> str:
    """The sentence for the jumps that flip the sketch."""
    if "below" in said and "above" in said:
        return words.say("A jump below about {below} or above {above} flips the sketch.", **said)
    if "below" in said:
        return words.say("A jump below about {below} flips the sketch.", **said)
    return words.say("A jump above about {above} flips the sketch.", **said)
