"""Find how far an input can go one way: try values outwards, and bisect at the first break."""

import math
from collections.abc import Callable
from functools import cache
from itertools import count
from typing import NamedTuple

from .inputs import Input

#: The search goes from the value divided by this to the value times this.
REACH = 4
#: The first change that is tried, as a share of the value.
LEAST_CHANGE = 0.001
#: Zero has no multiples, so it is moved this far each way, in its own unit.
_REACH_FROM_ZERO = 10.0
#: A solver leaves such a rest where zero is meant.
_ZERO = 1e-9
#: FreeCAD's angle properties take no more.
_FULL_TURN = 360.0
#: The values on the way out. An odd count avoids half and double, at which edges tend to coincide.
_STEPS = 5
#: Bisection ends at a gap of this share of the value.
_PRECISION = 0.01
#: The most values, each way, between two that hold. One gap between steps takes five.
_MOST_BETWEEN = 8
#: The values either side of a sketch's limit lie so far from it that no bisection is needed.
_BESIDE_LIMIT = 0.4 * _PRECISION


class End(NamedTuple):
    """One end of a true range."""

    #: The furthest value that holds, with all that were tried before it.
    value: float
    #: A clause on what breaks beyond it. Empty if the search went no further.
    cause: str = ""
    #: A change of ``LEAST_CHANGE`` breaks the model.
    is_immediate: bool = False


class Trial(NamedTuple):
    """What one value does to the model."""

    #: A clause on what breaks. Empty if the model holds.
    cause: str = ""
    #: How many faces its solids have.
    faces: int = 0


def find_end(source: Input, way: int, try_value: Callable[[float], Trial]) -> End:
    """The low (``way`` -1) or high (1) end.

    Where two values hold with unlike counts of faces, edges meet between them. A model tends to
    break there, so that gap is bisected too.
    """
    trial_of = cache(try_value)
    holds, spare = source.value, _MOST_BETWEEN
    ahead = _outward_values(source, way)
    while ahead:
        cause, faces = trial_of(ahead[0])
        is_first = holds == source.value
        is_suspect = not cause and not is_first and spare > 0 and faces != trial_of(holds).faces
        if (cause or is_suspect) and (middle := _between(source, holds, ahead[0])) is not None:
            ahead.insert(0, middle)
            spare -= is_suspect
        elif cause:
            return End(holds, cause, is_first and not source.is_whole and not _is_zero(source))
        else:
            holds = ahead.pop(0)
    return End(holds)


def _is_zero(source: Input) -> bool:
    return abs(source.value) < _ZERO


def _scale(source: Input, near: float) -> float:
    """The size against which a change counts as small, near some value of the input."""
    return _REACH_FROM_ZERO if _is_zero(source) else abs(near)


def _furthest(source: Input, way: int) -> float:
    """The last value to try one way."""
    start = source.value
    if _is_zero(source):
        return start if source.is_size and way < 0 else way * _REACH_FROM_ZERO
    end = start * REACH if way * start > 0 else start / REACH
    if source.unit == "deg" and abs(start) <= _FULL_TURN < abs(end):
        end = math.copysign(_FULL_TURN, end)
    if source.is_whole:
        return float(math.floor(end) if way > 0 else math.ceil(end))
    return end


def _outward_values(source: Input, way: int) -> list[float]:
    """The least change, even steps to the furthest value, and both sides of each known limit."""
    start, end = source.value, _furthest(source, way)
    least = start + way * (1 if source.is_whole else LEAST_CHANGE * _scale(source, start))
    values = []
    for share in (step / _STEPS for step in range(1, _STEPS)):
        value = end * share if _is_zero(source) else start * (end / start) ** share
        values.append(_shortest(value, _PRECISION * _scale(source, value)))
    for limit in source.limits:
        gap = _BESIDE_LIMIT * _scale(source, limit)
        values += [_shortest(limit + side * gap, gap / 4) for side in (-1, 1) if gap]
    if source.is_whole:
        values = [float(round(each)) for each in values]
    ahead = {each for each in (least, *values, end) if way * least <= way * each <= way * end}
    return sorted(ahead, reverse=way < 0)


def _between(source: Input, holds: float, breaks: float) -> float | None:
    """A short number about halfway between two values, or None if they are close enough."""
    gap, middle = abs(breaks - holds), (holds + breaks) / 2
    if source.is_whole:
        return float(round(middle)) if gap > 1 else None
    return _shortest(middle, gap / 8) if gap > _PRECISION * _scale(source, holds) else None


def _shortest(value: float, slack: float) -> float:
    """The number with the fewest digits within ``slack`` of a value, as a designer would type."""
    rounded = (float(f"{value:.{digits}g}") for digits in count(1))
    return next(each for each in rounded if abs(each - value) <= slack)
