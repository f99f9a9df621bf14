"""Follow one sketch as an input changes, to its limit on each side.

Where the dimensions change in proportion to the input, that is one coupled change. Any other way
is cut into chords, which get shorter near a bend, a jump or the limit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from ...numerics.continuation import Outcome, StepControl, trace
from ...numerics.tolerances import COLLAPSED, STILL
from ...sketch.formulas import Variable
from ..ranges.limits import Limit, unknown
from .amounts import FormulaError
from .driven_sketch import DrivenDimensions, SolvedSketch, Values

#: An input or a dimension that has grown this many times over has no limit.
_HORIZON = 1e3
#: A dimension that gets there before the input has changed by this multiple has run into a pole.
_NEAR_POLE = 3
#: A chord may miss a dimension by this share. A length counts as at least ``_SHORT`` of the size.
_MOST_BEND, _SHORT = 0.02, 0.05
#: Where a chord is checked: at uneven shares, from which no symmetry of a formula hides a bend.
_PROBES = (0.13, 0.47, 0.89)
#: The first and the least step, as shares of the input.
_FIRST_STEP, _LEAST_STEP = 0.25, 10 * COLLAPSED
#: A limit on a bent chord is only roughly placed, so the next step stops short of it.
_CONTROL = StepControl(failed=1 / 3, overshot=0.8, fair=3.0)
#: Most steps that fail cost only evaluations. Each move costs an analysis of the sketch.
_MOST_STEPS, _MOST_MOVES = 400, 60
#: Values that differ by this share differ only by rounding, as where an input cancels out.
_ROUNDING = 1e-13
#: In degrees, as which a sine takes a plain number too.
_FULL_TURN = 360.0
#: A limit this near to a whole number lies on it, as chords place it no better.
_ON_WHOLE = 0.01

_NO_LOW, _NO_HIGH = Limit(-math.inf), Limit(math.inf)


@dataclass
class InputRange:
    """What is known so far of one input's range."""

    source: Variable
    sketches: tuple[str, ...]
    low: Limit = _NO_LOW
    high: Limit = _NO_HIGH
    #: The values below and above which a single edit flips a sketch.
    flips: list[Limit] = field(default_factory=lambda: [_NO_LOW, _NO_HIGH])
    is_followed: bool = False
    unfollowed: tuple[str, ...] = ()
    #: The sketches on which an edit can be tried.
    editable: list[tuple[SolvedSketch, DrivenDimensions]] = field(default_factory=list)


def limits_of(
    solved: SolvedSketch,
    driven: DrivenDimensions,
    start: float,
    within: tuple[float, float],
    tick: Callable[[], object] = float,
) -> tuple[Limit, Limit]:
    """An input's limits in one sketch, below and above the value ``start`` that it is solved for.

    A limit that is not ``within`` these two values may be left out.
    """
    targets = max(start - within[0], 0.0), max(within[1] - start, 0.0)
    if driven.is_linear:
        below, above = solved.coupled.limits(linear_rates(driven), targets, tick)
    else:
        path = partial(_ChordPath, solved, driven, start, tick)
        below, above = path(-1, targets[0]).follow(), path(1, targets[1]).follow()
    return _of_input(driven, start, below), _of_input(driven, start, above)


def last_whole(driven: DrivenDimensions, start: float, limit: Limit, way: int) -> Limit:
    """An integer's limit below (``way`` -1) or above (1) ``start``: the last one that holds."""
    if not math.isfinite(limit.value):
        return limit
    last = round(limit.value)
    beyond = way * (last - limit.value)
    if beyond > _ON_WHOLE or (beyond > -_ON_WHOLE and not _breaks_off(driven, last, way)):
        last -= way
    return limit._replace(value=float(last) if way * (last - start) > 0 else start)


def _breaks_off(driven: DrivenDimensions, value: float, way: int) -> bool:
    """Whether the dimensions reach a value of the input, and jump or end a small step past it."""

    def is_continuous(other: float) -> bool:
        try:
            here, there = driven.at(value), driven.at(other)
        except FormulaError:
            return False
        return all(math.isclose(here[n], there[n], rel_tol=_MOST_BEND) for n in here)

    step = way * _ON_WHOLE**2
    return is_continuous(value - step) and not is_continuous(value + step)


def linear_rates(driven: DrivenDimensions) -> Values:
    """How fast each dimension changes with the input, given that it does so in proportion."""
    now = driven.amount.value
    return _rates(driven.at(now), driven.at(now + driven.scale), driven.scale)


def _of_input(driven: DrivenDimensions, start: float, change: Limit) -> Limit:
    """The limit of an input, with its sketch, from the limit of its change since ``start``."""
    value = start + change.value
    rounded = float(f"{value:.10g}") if abs(value) > STILL * driven.scale else 0.0
    return change._replace(value=rounded, sketch=driven.sketch if change.condition else None)


def _rates(here: Values, there: Values, step: float) -> Values:
    """Each dimension's change over a step of the input, per unit of that step."""
    is_same = partial(math.isclose, rel_tol=_ROUNDING)
    return {n: 0.0 if is_same(here[n], there[n]) else (there[n] - here[n]) / step for n in here}


class _ChordPath:
    """Moves an input down (``way`` -1) or up (1) by ``target`` at most, chord after chord.

    The predictor evaluates the expressions. The corrector follows the sketch along the chord.
    """

    def __init__(
        self,
        solved: SolvedSketch,
        driven: DrivenDimensions,
        start: float,
        tick: Callable[[], object],
        way: int,
        target: float,
    ) -> None:
        self._solved, self._driven, self._tick = solved, driven, tick
        self._start, self._way, self._target = start, way, target
        self._words, self._size = solved.words, solved.size
        self._here, self._gone, self._moves = driven.at(start), 0.0, 0
        self._limit: Limit | None = None

    def follow(self) -> Limit:
        """The limit of the input's change, which has the sign of the way."""
        trace(self, _FIRST_STEP * self._driven.scale, _CONTROL, _MOST_STEPS, self._tick)
        limit = self._limit or Limit(self._gone, *unknown(self._words))
        return limit._replace(value=self._way * limit.value)

    def predict(self, length: float) -> tuple[float, Values | None, float] | None:
        """The step, the dimensions at its end if they have values, and how much it bends."""
        if self._limit or self._moves > _MOST_MOVES or not self._solved.is_sound:
            return None
        start = self._start + self._way * self._gone
        try:
            return length, *_chord(self._driven, start, self._way * length, self._size)
        except FormulaError:
            return length, None, math.inf

    def correct(self, prediction: tuple[float, Values | None, float]) -> tuple[float, Outcome]:
        """Take the chord, unless it bends too much or the sketch meets a limit on it."""
        step, there, bend = prediction
        least = _LEAST_STEP * self._driven.scale
        if bend > _MOST_BEND and step > least:
            return step, Outcome.FAILED
        if there is None:
            phrase = self._words.say("an expression has no value")
            self._limit = Limit(self._gone, "undefined", phrase)
            return step, Outcome.FAILED
        rates = _rates(self._here, there, step)
        _, ahead = self._solved.coupled.limits(rates, (0.0, step), self._tick)
        if ahead.value <= step * (1 + STILL):
            if bend < STILL or min(step, ahead.value) <= least:
                self._limit = ahead._replace(value=self._gone + ahead.value)
            return ahead.value, Outcome.OVERSHOT
        self._gone += step
        self._limit = self._at_horizon(there)
        if not self._limit and there != self._here:
            self._solved, self._here = self._solved.moved_to(there), there
            self._moves += 1
        return step, Outcome.FAIR

    def _at_horizon(self, values: Values) -> Limit | None:
        """The limit, if the input has gone far enough or a dimension has run away."""
        largest = max(values, key=lambda number: abs(values[number]))
        is_huge = abs(values[largest]) > _HORIZON * self._size
        horizon = (_NEAR_POLE if is_huge else _HORIZON) * self._driven.scale
        if self._gone > min(self._target, horizon) or self._has_come_round():
            return _NO_HIGH
        if not is_huge:
            return None
        name = self._words.constraint(largest)
        phrase = self._words.say("{constraint} runs away", constraint=name)
        return Limit(self._gone, "infinite", phrase)

    def _has_come_round(self) -> bool:
        """Whether the input has made a full turn, and the next one repeats it."""
        if self._gone < _FULL_TURN:
            return False
        driven, turn = self._driven, self._way * _FULL_TURN
        try:
            first, second = (
                [driven.at(self._start + (turns + share) * turn) for share in _PROBES]
                for turns in (0, 1)
            )
        except FormulaError:
            return False
        for one, other in zip(first, second, strict=True):
            for number, dimension in driven.dimensions.items():
                change = other[number] - one[number]
                is_angle = dimension.unit == "deg"
                if (
                    abs(math.remainder(change, math.tau) if is_angle else change / self._size)
                    > STILL
                ):
                    return False
        # Dimensions that stand still may start to move further on.
        return any(each != first[0] for each in first)


def _chord(
    driven: DrivenDimensions, start: float, step: float, size: float
) -> tuple[Values, float]:
    """The dimensions at the end of a step, and by what share a straight way there misses them."""
    here = driven.at(start)
    there = driven.at(start + step)
    bend = 0.0
    for share in _PROBES:
        for number, value in driven.at(start + share * step).items():
            straight = here[number] + share * (there[number] - here[number])
            is_angle = driven.dimensions[number].unit == "deg"
            scale = 1.0 if is_angle else max(abs(value), _SHORT * size)
            bend = max(bend, abs(value - straight) / scale)
    return there, bend
