"""How far several dimensions can change together, each at its own rate.

One of them is the *leader*, and is followed as if it were edited alone. The row of each other one
is rewritten to say that its measure changes in a fixed ratio to the leader's.
"""

import math
from collections.abc import Mapping
from functools import cache

from ...numerics.tolerances import SIGNIFICANT, STILL
from ...sketch.kinds import record
from ...sketch.system import SketchAnalysis
from ..words.wording import Wording
from .limits import Limit, LimitFinder, Tick
from .moved_part import Change

#: How far to look, backwards and forwards. Neither is negative.
Targets = tuple[float, float]
_Limits = tuple[Limit, Limit]


class CoupledLimits:
    """Finds the limits of coupled changes in one sketch without a conflict.

    With ``hard_only``, nothing ends a range but what the constraints force: the profile may cross
    itself, and all freedom serves to avoid a collapse, even that of elements which nothing pushes.
    """

    def __init__(self, words: Wording, analysis: SketchAnalysis, *, hard_only: bool) -> None:
        self._words, self._system, self._hard_only = words, analysis.system, hard_only
        self._finder = LimitFinder(words, analysis, watches_profile=not hard_only)
        self._moved_by = cache(self._finder.whole.moved_by)
        #: By the ratios of the rates: how far the leader was followed, and what was found.
        self._known: dict[tuple[tuple[int, float], ...], tuple[Targets, _Limits]] = {}

    def limits(self, rates: Mapping[int, float], targets: Targets, tick: Tick) -> _Limits:
        """The lowest and highest multiple of the rates that may be added to the dimensions.

        Rates are in millimetres or radians, by constraint. A limit beyond ``targets``, which are
        such multiples too, may be left out.
        """
        system = self._system
        moving = {number: rate for number, rate in rates.items() if rate}
        if not moving:
            return Limit(-math.inf), Limit(math.inf)
        rows = {number: system.rows_of[number][-1] for number in moving}
        speeds = {rows[n]: rate * system.equations[rows[n]].gain for n, rate in moving.items()}
        if not all(speeds.values()):
            phrase = self._words.say("a distance of zero has no direction in which to grow")
            return (Limit(0.0, "unknown", phrase),) * 2
        leader = max(moving, key=lambda number: self._rank(rows[number], speeds[rows[number]]))
        speed = speeds[rows[leader]]
        # Rounded, so that equal ratios are known again.
        ratios = {row: float(f"{own / speed:.12g}") for row, own in speeds.items()}
        zeros = [self._first_zero(moving, way) for way in (-1, 1)]
        back, forth = (
            abs(speed) * min(target, abs(zero.value)) * (1 + SIGNIFICANT) + system.tolerance
            for target, zero in zip(targets, zeros, strict=True)
        )
        if moving[leader] > 0:
            of_leader = self._of_leader(rows[leader], ratios, (back, forth), tick)
        else:
            of_leader = self._of_leader(rows[leader], ratios, (forth, back), tick)[::-1]
        value = self._words.sketch.constraints[leader - 1].value
        found = []
        for way, limit, zero in zip((-1, 1), of_leader, zeros, strict=True):
            multiple = abs((limit.value - value) / moving[leader])
            # An element's collapse says more than the zero of its length.
            is_event = limit.condition not in (None, "zero")
            is_first = is_event and multiple * (1 - STILL) <= abs(zero.value)
            found.append(Limit(way * multiple, limit.condition, limit.phrase) if is_first else zero)
        return found[0], found[1]

    def _of_leader(
        self, leader: int, ratios: dict[int, float], targets: Targets, tick: Tick
    ) -> _Limits:
        """The leader's own limits, which are remembered. ``ratios`` is by row, with the leader."""
        key = tuple(sorted(ratios.items()))
        known = self._known.get(key)
        if known is None or targets[0] > known[0][0] or targets[1] > known[0][1]:
            reached = [self._moved_by(row) for row in ratios]
            if self._hard_only:
                reached.append(self._finder.whole.freedom())
            change = Change(
                leader,
                {row: ratio for row, ratio in ratios.items() if row != leader},
                sorted({row for rows, _ in reached for row in rows}),
                {slot for _, slots in reached for slot in slots},
            )
            known = self._known[key] = targets, self._finder.limits(change, tick, targets)
        return known[1]

    def _rank(self, row: int, speed: float) -> tuple[bool, float]:
        """A key that is highest for the best leader: the fastest length, or the slowest angle.

        One turn of the slowest angle lets all others turn fully.
        """
        is_angle = self._system.equations[row].form.periodic
        return not is_angle, -abs(speed) if is_angle else abs(speed)

    def _first_zero(self, rates: Mapping[int, float], way: int) -> Limit:
        """The limit at which the first dimension without a sign falls to zero."""
        constraints = self._words.sketch.constraints
        zeros = [
            (dimension.value / abs(rate), number)
            for number, rate in rates.items()
            if way * rate < 0 <= (dimension := constraints[number - 1]).value
            and not record(dimension).is_signed
        ]
        if not zeros:
            return Limit(way * math.inf)
        multiple, number = min(zeros)
        name = self._words.constraint(number)
        phrase = self._words.say("{constraint} falls to zero", constraint=name)
        return Limit(way * multiple, "zero", phrase)
