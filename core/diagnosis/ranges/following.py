"""Follow a part as its dimension changes, to the first thing that stops it.

The dimension is left open and its measure is pushed along the shapes that the other rows allow. A
lock is then an ordinary extreme of the measure, which Newton's method finds to full precision.
"""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.tolerances import COLLAPSED, SIGNIFICANT, STILL, TINY, TOLERANCE
from .local_shape import Shape

#: A sketch that grows this many times over without an event has no bound.
_HORIZON = 1e3
#: Events are located to within this share of the sketch's size.
_PRECISION = 1e-6
#: Steps that stall on a slope below this have reached an extreme.
_FLAT = 1e-3
_MOST_STEPS = 400
_MOST_CORRECTIONS = 6


class Ending(NamedTuple):
    kind: Literal["open", "floor", "collapse", "fold", "crossing", "infinite", "lost"]
    #: How far the measure has come, in millimetres or radians, and never negative.
    gain: float
    shape: Shape
    #: The index of the gap that collapses.
    gap: int = -1
    #: The gain and the part's position after each step, from the start on.
    trail: tuple[tuple[float, Array], ...] = ()
    #: Between those positions, everything moves in proportion.
    is_straight: bool = False


def follow(start: Shape, sense: int, floor: float, tick: Callable[[], object]) -> Ending:
    """Raise (``sense`` 1) or lower (-1) the measure, by ``floor`` at most. ``tick`` may raise."""
    path = _Path(start, sense, floor)
    if ending := path.straight_ending():
        return ending._replace(trail=tuple(path.trail), is_straight=True)
    while not (ending := path.advance()):
        tick()
    return ending._replace(trail=tuple(path.trail), is_straight=path.is_linear)


class _Path:
    def __init__(self, start: Shape, sense: int, floor: float) -> None:
        part = self.part = start.part
        self.here, self.sense, self.gain = start, sense, 0.0
        form = part.evaluator.equations[part.edited].form
        self.is_periodic, self.floor = form.periodic, math.tau if form.periodic else floor
        self.lengths = np.abs(start.gaps)
        self.size = max(part.evaluator.size, float(self.lengths.max(initial=0.0)))
        self.precision = _PRECISION * part.evaluator.size
        self.is_linear = all(each.form.coefficients for each in part.evaluator.equations)
        #: The next step's length: the furthest that it moves any slot.
        self.step = 0.3 * float(np.median(self.lengths) if len(self.lengths) else self.size)
        self.is_near_extreme = False
        #: Once a crossing has been overstepped: a shape before it, and how far ahead it is at most.
        self.before_crossing: Shape | None = None
        self.to_crossing = math.inf
        #: The way that each shape had come from the start, and the measure's slope there.
        self.history: list[tuple[float, float]] = []
        self.trail = [(0.0, start.position)]

    def _heading(self) -> tuple[Array, float]:
        """The steepest motion, scaled to length 1, and the measure's slope along it."""
        motion = self.here.ascent[0]
        length = np.abs(motion).max()
        return motion / (self.sense * length), float(self.here.energy(motion) / length)

    def _rise(self, excess: float) -> float:
        rise = self.sense * (excess - self.here.excess)
        return math.remainder(rise, math.tau) if self.is_periodic else rise

    def _ending(
        self,
        kind: Literal["collapse", "fold", "crossing", "infinite"],
        rest: float = 0.0,
        gap: int = -1,
    ) -> Ending:
        gain = self.gain + rest
        if gain > self.floor + self.precision * (not self.is_periodic):
            return self._floor_ending()
        return Ending(kind, min(gain, self.floor), self.here, gap)

    def _floor_ending(self) -> Ending:
        is_open = self.is_periodic or self.floor == math.inf
        return Ending("open" if is_open else "floor", self.floor, self.here)

    def straight_ending(self) -> Ending | None:
        """The ending in closed form, where everything moves in proportion to the dimension."""
        part, here = self.part, self.here
        heading, slope = self._heading()
        if self.is_periodic or not slope > STILL:
            return None
        rates = part.vectors(heading)
        nearest = -(here.gaps * rates.conj()).real / np.abs(rates) ** 2
        is_hit = (nearest > 0) & (np.abs(here.gaps + nearest * rates) < TOLERANCE * self.lengths)
        hits = np.append(np.where(is_hit, nearest, np.inf), _HORIZON * self.size)
        first = int(np.argmax(hits <= hits.min() * (1 + COLLAPSED)))
        reach = min(hits[first], self.floor / slope * (1 + COLLAPSED))
        collapses = first < len(rates) and reach == hits[first]
        if collapses and part.is_loose:
            return None
        for share in () if self.is_linear else (0.37, 0.999):
            position = here.position + share * reach * heading
            errors = part.evaluator.residuals(position, here.values)
            errors[part.edited] = self._rise(errors[part.edited]) - share * reach * slope
            if not np.abs(errors * here.weights).max() < 1e-10 * max(self.size, reach):
                return None
        if not self.is_linear and Shape(part, here.values, position).has_crossed(here):
            return None
        way = reach * (1 - SIGNIFICANT / 10)
        self.trail.append((way * slope, here.position + way * heading))
        return self._ending("collapse", reach * slope, first) if collapses else self._floor_ending()

    def advance(self) -> Ending | None:
        """Take one step, or shorten the next. Returns the ending once it is reached."""
        here = self.here
        heading, slope = self._heading()
        lever = float(here.weights[self.part.edited])
        if not np.isfinite(here.ascent[0]).all():
            return Ending("lost", self.gain, here)
        if not slope * lever > 1e-15:
            return self._ending("fold")
        self.history.append((here.travel, slope))
        if ending := self._ending_here(heading, slope, lever):
            return ending

        length = min(self.step, self.to_crossing / 2, 3 * max(self.size, here.travel))
        length = min(length, 1 / slope if self.is_periodic else math.inf)
        motion, rise = heading * length, slope * length
        if self.is_near_extreme:
            curved = here.curved_ascent(self.sense, np.abs(here.ascent[0]).max() / length)
            reach, rest = float(np.abs(curved).max()), self.sense * float(here.gradient @ curved)
            if reach < 0.3 * length and abs(rest) * lever < 1e-4 * self.precision:
                return self._ending("fold", rest / 2)
            if rest > 0:
                fit = min(1.0, length / reach)
                motion, rise = fit * curved, fit * rest
        share = min(1.0, 0.9 * self._next_collapse(motion)[1])
        self._try(share * motion, share * rise)
        return self._floor_ending() if self.gain > self.floor + self.precision else None

    def _ending_here(self, heading: Array, slope: float, lever: float) -> Ending | None:
        travel = self.here.travel
        is_stalled = self.step < _PRECISION * max(self.part.evaluator.size, travel)
        is_stalled |= len(self.history) >= _MOST_STEPS
        gap, to_collapse = self._next_collapse(heading)
        shrunk = np.abs(self.here.gaps) < np.minimum(self.precision, SIGNIFICANT * self.lengths)
        if is_stalled and shrunk.any() and travel < self.size:
            return self._ending("collapse", 0.0, int(np.argmax(shrunk)))
        if to_collapse < (1e3 if is_stalled else 1) * self.precision:
            return self._ending("collapse", slope * to_collapse, gap)
        if self.to_crossing < 2 * self.precision or (is_stalled and self.to_crossing < math.inf):
            return self._ending("crossing", slope * min(self.to_crossing / 2, self.precision))
        # Far out, rounding may stall the steps before the horizon.
        if travel > (0.03 if is_stalled else 1.0) * _HORIZON * self.size:
            return self._far_ending()
        if not is_stalled:
            return None
        return (
            self._ending("fold") if slope * lever < _FLAT else Ending("lost", self.gain, self.here)
        )

    def _next_collapse(self, motion: Array) -> tuple[int, float]:
        """The gap that this motion would close first, and the multiple of it that does so."""
        gaps = self.here.gaps
        shrinking = np.append(-(self.part.vectors(motion) / gaps).real, TINY)
        # Of gaps that close together, the first is named.
        first = int(np.argmax(shrinking >= shrinking.max() * (1 - SIGNIFICANT)))
        return first, 1 / float(shrinking[first])

    def _far_ending(self) -> Ending:
        """Where a point runs off to infinity, the measure may yet stay finite: a - b / way."""
        way, slope = self.history[-1]
        earlier = next(each for each in reversed(self.history) if each[0] < way / 3)
        if slope * way < 0.7 * earlier[0] * earlier[1]:
            return self._ending("infinite", slope * way)
        return self._floor_ending()

    def _try(self, motion: Array, expected_rise: float) -> None:
        here, length = self.here, float(np.abs(motion).max())
        there, corrections = self._corrected(here.position + motion, length)
        self.step = length / 2.5
        if there is None or not np.all(
            (there.gaps / here.gaps).real > 0.6 * np.abs(there.gaps / here.gaps)
        ):
            return
        rise = self._rise(there.excess)
        if not rise > 0.2 * expected_rise:
            self.is_near_extreme = True
            return
        if not self.is_linear and there.has_crossed(self.before_crossing or here):
            self.before_crossing, self.to_crossing, self.step = (
                self.before_crossing or here,
                length,
                length,
            )
            return
        if self.before_crossing and self.to_crossing < 2.01 * length:
            self.to_crossing -= length
        self.here, self.gain = there, self.gain + rise
        self.trail.append((self.gain, there.position))
        self.is_near_extreme |= bool(self.sense * (there.ascent[0] @ motion) < 0)
        self.step = length * (6 if corrections < 2 else 2.5 if corrections < 4 else 1.3)

    def _corrected(self, position: Array, length: float) -> tuple[Shape | None, int]:
        """The solution next to a position, unless it is far for a step of this length."""
        shape = Shape(self.part, self.here.values, position)
        goal = 1e-11 * max(self.size, shape.travel) + 1e-14 * np.abs(position).max()
        for count in range(_MOST_CORRECTIONS + 1):
            if shape.error <= goal:
                return shape, count
            error, shape = shape.error, shape.corrected()
            if not (shape.error < error and np.abs(shape.position - position).max() < 0.4 * length):
                break
        return None, _MOST_CORRECTIONS
