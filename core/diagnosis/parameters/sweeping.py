"""Follow one sketch as an input changes, to the first thing that stops it on each side.

Where the dimensions change in proportion to the input, that is one joint change. Any other way is
cut into chords, which get shorter near a bend, a jump or the end.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ...numerics.tolerances import COLLAPSED, STILL
from ...sketch.formulas import Variable
from ..ranges.together import Stop
from .amounts import FormulaError
from .drive import Drive, Values
from .standing import Standing

#: An input or a dimension that has grown this many times over has no bound.
_HORIZON = 1e3
#: A chord may miss the dimensions by this share.
_MOST_BEND = 0.02
_MOST_TRIALS = 400
_MOST_SOLVED = 60


class InputLimit(NamedTuple):
    """One end of an input's range. Its value is infinite where there is none."""

    value: float
    condition: str | None = None
    phrase: str = ""
    sketch: str | None = None


_NO_LOW = InputLimit(-math.inf)
_NO_HIGH = InputLimit(math.inf)


@dataclass
class Span:
    """What is known so far of one input's range."""

    source: Variable
    sketches: tuple[str, ...]
    low: InputLimit = _NO_LOW
    high: InputLimit = _NO_HIGH
    #: The values below and above which a single edit flips a sketch.
    flips: list[InputLimit] = field(default_factory=lambda: [_NO_LOW, _NO_HIGH])
    is_followed: bool = False
    gaps: tuple[str, ...] = ()
    #: The sketches on which an edit can be tried.
    drives: list[tuple[Standing, Drive]] = field(default_factory=list)


def limits_of(
    standing: Standing,
    drive: Drive,
    start: float,
    within: tuple[float, float],
    tick: Callable[[], object] = float,
) -> tuple[InputLimit, InputLimit]:
    """The limits below and above the value ``start``, at which the sketch stands.

    A limit that is not ``within`` these two values may be left out.
    """
    back = max(start - within[0], 0.0)
    forth = max(within[1] - start, 0.0)
    if drive.is_linear:
        below, above = standing.stops(linear_rates(drive), (back, forth), tick)
    else:
        below = _by_chords(standing, drive, start, -1, back, tick)
        above = _by_chords(standing, drive, start, 1, forth, tick)
    return _limit(drive, start - below.after, below), _limit(drive, start + above.after, above)


def linear_rates(drive: Drive) -> Values:
    now = drive.amount.value
    return _rates(drive.at(now), drive.at(now + drive.scale), drive.scale)


def _limit(drive: Drive, value: float, stop: Stop) -> InputLimit:
    rounded = float(f"{value:.10g}") if abs(value) > STILL * drive.scale else 0.0
    return InputLimit(
        rounded, stop.condition, stop.phrase, drive.sketch if stop.condition else None
    )


def _rates(here: Values, there: Values, step: float) -> Values:
    """What is only rounding, as where an input cancels out, is no change."""
    return {
        n: 0.0 if math.isclose(here[n], there[n], rel_tol=1e-13) else (there[n] - here[n]) / step
        for n in here
    }


def _by_chords(
    standing: Standing,
    drive: Drive,
    start: float,
    way: int,
    reach: float,
    tick: Callable[[], object],
) -> Stop:
    words = standing.words
    size = standing.size
    least = 10 * COLLAPSED * drive.scale
    here = drive.at(start)
    gone = 0.0
    step = drive.scale / 4
    solved = 0
    for _ in range(_MOST_TRIALS):
        tick()
        try:
            there, bend = _chord(drive, start + way * gone, way * step, size)
        except FormulaError:
            if step <= least:
                return Stop(gone, "undefined", words.say("an expression has no value"))
            step /= 3
            continue
        if bend > _MOST_BEND and step > least:
            step /= 3
            continue
        stop = standing.stops(_rates(here, there, step), (0.0, step), tick)[1]
        if stop.after <= step * (1 + STILL):
            if bend < STILL or min(step, stop.after) <= least:
                return stop._replace(after=gone + stop.after)
            step = 0.8 * stop.after
            continue
        gone += step
        step *= 3
        largest = max(there, key=lambda number: abs(there[number]))
        is_huge = abs(there[largest]) > _HORIZON * size
        if gone > min(reach, (3 if is_huge else _HORIZON) * drive.scale):
            return Stop()
        if is_huge:
            name = words.constraint(largest)
            return Stop(gone, "infinite", words.say("{constraint} runs away", constraint=name))
        if there != here:
            standing = standing.moved_to(there)
            here = there
            solved += 1
        if solved > _MOST_SOLVED or not standing.is_sound:
            break
    return Stop(gone, "unknown", words.say("the sketch could not be followed further"))


def _chord(drive: Drive, start: float, step: float, size: float) -> tuple[Values, float]:
    """The dimensions at the end of a step, and by what share a straight way there misses them."""
    here = drive.at(start)
    there = drive.at(start + step)
    bend = 0.0
    # Uneven shares, which no symmetry of a formula can hide a bend from.
    for share in (0.13, 0.47, 0.89):
        for number, value in drive.at(start + share * step).items():
            straight = here[number] + share * (there[number] - here[number])
            is_angle = drive.dimensions[number].unit == "deg"
            scale = 1.0 if is_angle else max(abs(value), 0.05 * size)
            bend = max(bend, abs(value - straight) / scale)
    return there, bend
