"""Rank repairs by the ranges that they leave, and warn where one narrows a range."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from ...sketch.sentences import strung
from ...trials import analysed, repaired
from ..flips import Intervals
from ..ranges import solvable_intervals
from ..report import Dependency, Repair
from ..words.wording import Wording

#: Each repair that is tried costs as much as the sketch's own ranges.
_MOST_TRIED = 8
#: A range has narrowed if it has lost more than this share of the room on one side.
_NARROWER = 0.01


def rank_by_ranges(
    words: Wording,
    intervals: Intervals,
    dependencies: Sequence[Dependency],
    whole: Repair | None,
    tick: Callable[[], object],
) -> tuple[tuple[Dependency, ...], Repair | None]:
    """The dependencies and the whole repair, with repairs that narrow a range last and marked.

    ``intervals`` are those before any repair. Only one that adds a constraint can narrow them.
    """
    listed = [whole, *(repair for each in dependencies for repair in each.repairs)]
    risky = [each for each in listed if each and each.add and not each.moves]
    tried = list(dict.fromkeys(risky))[:_MOST_TRIED] if intervals else []

    @cache
    def warning(repair: Repair) -> str:
        return _narrowing(words, intervals, repair, tick) if repair in tried else ""

    def warned(repair: Repair) -> Repair:
        text = warning(repair)
        return replace(repair, text=strung([repair.text, text], ". ")) if text else repair

    def order(repair: Repair) -> tuple[bool, bool]:
        is_unknown = repair in risky and repair not in tried
        return repair.moves > 0, is_unknown or bool(warning(repair))

    ranked = [sorted(each.repairs, key=order) for each in dependencies]
    if len(dependencies) == 1 and dependencies[0].repairs[:1] == (whole,):
        whole = ranked[0][0]
    pairs = zip(dependencies, ranked, strict=True)
    found = tuple(replace(each, repairs=tuple(map(warned, own))) for each, own in pairs)
    return found, whole and warned(whole)


def _narrowing(
    words: Wording, intervals: Intervals, repair: Repair, tick: Callable[[], object]
) -> str:
    """A warning of the tightest limit that a repair brings; empty if it narrows no range."""
    sketch = repaired(words.sketch, repair)
    if (analysis := analysed(sketch)) is None:
        return ""
    kept = [n for n in range(1, len(words.sketch.constraints) + 1) if n not in repair.remove]
    limits = []
    added = range(len(kept) + 1, len(sketch.constraints) + 1)
    found = solvable_intervals(replace(words, sketch=sketch), analysis, added, lambda _: tick())
    for number, after in found.items():
        old = kept[number - 1] if number <= len(kept) else 0
        value = sketch.constraints[number - 1].value
        for before, limit in zip(intervals.get(old, ()), after, strict=False):
            room = abs(limit - value)
            if room < (1 - _NARROWER) * abs(before - value):
                limits.append((room / (abs(value) or math.inf), old, limit, limit > value))
    if not limits:
        return ""
    _, number, limit, is_upper = min(limits)
    said = {"dimension": words.constraint(number), "limit": words.value(number, round(limit, 4))}
    if is_upper:
        return words.say("{dimension} must then stay below {limit}", **said)
    return words.say("{dimension} must then stay above {limit}", **said)
