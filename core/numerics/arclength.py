"""Follow the solutions of an open system as its measure rises or falls, up to the first event.

This is pseudo-arclength continuation. Steps are lengths along the solutions, not changes of the
measure, so a fold is an ordinary extreme of the measure, which Newton's method finds precisely.
"""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from .arrays import Array
from .continuation import Outcome, StepControl, trace
from .open_system import OpenSystem, Point
from .tolerances import COLLAPSED, SIGNIFICANT, STILL, TINY, TOLERANCE

#: What ends a branch.
Event = Literal[
    "fold",  # the measure is at an extreme, and the solutions turn back
    "bifurcation",  # another branch meets this one
    "collapse",  # a span shrinks to nothing
    "asymptote",  # a slot runs off to infinity while the measure stays finite
    "target",  # the measure has changed by as much as was asked
    "endless",  # nothing does: an angle has made a full turn, or all has grown past the horizon
    "lost",  # the steps have stalled for no reason that is known
]

#: Events are located to within this share of the size.
_PRECISION = 1e-6
#: A system that grows this many times over without an event is endless. Rounding may stall the
#: steps before that, and then the nearer horizon counts.
_HORIZON, _NEAR_HORIZON = 1e3, 30.0
#: Far out, slope times travel stays level or grows if the measure is unbounded, and falls as
#: 1 / travel at an asymptote. Over a tripling of the travel, this ratio lies between the two.
_TRIPLING, _LEVELLING = 3.0, 0.7

#: A step that overshoots a bifurcation needs no factor, as the bracket round it halves the next.
_CONTROL = StepControl(failed=0.4, overshot=1.0, hard=1.3, fair=2.5, easy=6.0)
_MOST_STEPS = 400
#: The first step as a share of the median span, so that it bends a typical edge only a little.
_FIRST_STEP = 0.3
#: No step is longer than this multiple of the size or the travel, so the horizon takes several.
_LONGEST_STEP = 3.0
#: A step goes at most this share of the way to a collapse, and so gains a digit of its place.
_APPROACH = 0.9

#: Newton's method doubles its digits each time. A step is easy, fair or failed by its iterations.
_EASY_CORRECTIONS, _FAIR_CORRECTIONS, _MOST_CORRECTIONS = 1, 3, 6
#: The corrector's goal: a share of the size or travel, and what rounding leaves of a coordinate.
_GOAL, _ROUNDING = 1e-11, 1e-14
#: A corrector that moves the guess by this share of the step may be heading for another branch.
_MOST_DRIFT = 0.4
#: A span that turns by more than 53° in one step, whose cosine this is, may have passed zero.
_LEAST_COSINE = 0.6
#: A step that gains less than this share of what its tangent promised has come near a fold.
_LEAST_GAIN = 0.2

#: Slopes, as lengths per length: the first is zero, and steps that stall below the second have
#: reached a fold.
_LEVEL, _FLAT = 1e-15, 1e-3
#: A fold is reached once the Newton step to it is within this share of the step, so that damping
#: has not cut it short, and gains less than this share of the precision.
_UNDAMPED, _LAST_GAIN = 0.3, 1e-4
#: Steps that stall within this multiple of the precision from a collapse have reached it.
_STALLED_COLLAPSE = 1e3
#: Twice, with room for rounding: a step that is half of a bifurcation's bracket narrows it.
_TWICE = 2.01

#: Where a straight branch is checked: at an uneven share that no symmetry favours, and at its end.
_PROBES = (0.37, 0.999)
#: It may miss by this share of its length, which is rounding.
_STRAIGHT = 1e-10
#: Its last position is at this share of the way, where no span has quite vanished.
_ALMOST = 0.9999


class Branch(NamedTuple):
    """The solutions from a system's start to an event."""

    event: Event
    #: How far the measure has come at the event; never negative.
    change: float
    #: The last point that was solved. On a straight branch that may be the start.
    end: Point
    #: The change and the position after each step, from the start on.
    steps: tuple[tuple[float, Array], ...]
    #: Whether all slots move in proportion between those positions.
    is_straight: bool
    #: The index of the span that collapses.
    span: int = -1

    def corrected(self, position: Array) -> Array:
        """The solution next to a position that lies between two steps."""
        point = Point(self.end.system, position)
        for _ in range(_MOST_CORRECTIONS):
            if point.error > TOLERANCE * point.system.size:
                point = point.newton_step()
        return point.position

    def change_at(self, step: int, position: Array) -> float:
        """How far the measure has come at a solution between ``steps[step]`` and the next."""
        system, (change, before) = self.end.system, self.steps[step]
        rest = Point(system, position).measure - Point(system, before).measure
        return change + abs(math.remainder(rest, math.tau) if system.is_periodic else rest)


def follow(
    system: OpenSystem, sense: int, target: float = math.inf, tick: Callable[[], object] = float
) -> Branch:
    """Raise (``sense`` 1) or lower (-1) the measure until an event, or by ``target`` at most.

    An angle has a full turn for its target. ``tick`` is called at each step, and may raise.
    """
    with np.errstate(all="ignore"):
        path = _ArclengthPath(system, sense, target)
        if straight := path.in_closed_form():
            return straight
        lengths = np.abs(system.origin.spans)
        typical = float(np.median(lengths)) if len(lengths) else system.size
        trace(path, _FIRST_STEP * typical, _CONTROL, _MOST_STEPS, tick)
    assert path.branch, "the last step that is allowed counts as stalled, which ends the path"
    return path.branch


class _ArclengthPath:
    """Predicts along the tangent, corrects by Newton's method, and watches for events.

    A step's length is the furthest that it moves any slot.
    """

    def __init__(self, system: OpenSystem, sense: int, target: float) -> None:
        self._system, self._sense = system, sense
        self._target = math.tau if system.is_periodic else target
        self._here, self._change = system.origin, 0.0
        self._steps = [(0.0, system.start)]
        self._first_lengths = np.abs(system.origin.spans)
        self._size = max(system.size, float(self._first_lengths.max(initial=0.0)))
        self._precision = _PRECISION * system.size
        self._is_near_fold = False
        #: Once a bifurcation was overshot: a point before it, and how far ahead it is at most.
        self._before_bifurcation: Point | None = None
        self._to_bifurcation = math.inf
        #: The travel and the measure's slope at each prediction.
        self._slopes: list[tuple[float, float]] = []
        #: The result, once the path has ended.
        self.branch: Branch | None = None

    def _ended(self, event: Event, rest: float = 0.0, span: int = -1) -> Branch:
        """The branch to an event that is ``rest`` ahead, or to the target if that comes first."""
        system, change = self._system, self._change + rest
        is_beyond = change > self._target + (0.0 if system.is_periodic else self._precision)
        if event == "target" or (is_beyond and event != "lost"):
            event = "endless" if system.is_periodic or self._target == math.inf else "target"
            change = self._target
        steps = tuple(self._steps)
        return Branch(event, min(change, self._target), self._here, steps, system.is_linear, span)

    def _gain(self, point: Point) -> float:
        """How far the measure has gone the right way from here to a point."""
        gain = self._sense * (point.measure - self._here.measure)
        return math.remainder(gain, math.tau) if self._system.is_periodic else gain

    def in_closed_form(self) -> Branch | None:
        """The whole branch without any step, if all slots move in proportion to the measure."""
        system, here = self._system, self._here
        tangent, slope = self._sense * here.tangent[0], here.tangent[1]
        if system.is_periodic or not slope > STILL:
            return None
        rates = system.spans(tangent)
        nearest = -(here.spans / rates).real
        misses = np.abs(here.spans + nearest * rates)
        collapses = (nearest > 0) & (misses < TOLERANCE * self._first_lengths)
        ends = np.concatenate([np.where(collapses, nearest, np.inf), (_HORIZON * self._size,)])
        first = int((ends <= ends.min() * (1 + COLLAPSED)).argmax())
        length = min(ends[first], self._target / slope * (1 + COLLAPSED))
        is_collapse = first < len(rates) and length == ends[first]
        if is_collapse and system.is_loose:
            return None
        if not (system.is_linear or self._is_straight(length * tangent, length * slope, length)):
            return None
        self._steps.append((_ALMOST * length * slope, here.position + _ALMOST * length * tangent))
        event: Event = "collapse" if is_collapse else "target"
        return self._ended(event, length * slope, first)._replace(is_straight=True)

    def _is_straight(self, motion: Array, gain: float, length: float) -> bool:
        """Whether a motion stays on this branch, with the measure gaining in proportion."""
        allowed = _STRAIGHT * max(self._size, length)
        for share in _PROBES:
            probe = Point(self._system, self._here.position + share * motion)
            # Weighted as at the start: far out an angle's weight would blow up its rounding.
            errors = probe.errors / probe.weights * self._here.weights
            miss = abs(self._gain(probe) - share * gain) * self._here.lever
            if not (miss < allowed and np.abs(errors).max() < allowed):
                return False
        return not probe.has_bifurcated(self._here)

    def predict(self, length: float) -> tuple[Array, float] | None:
        """The next step's motion and the gain that it promises; None at an event."""
        here = self._here
        tangent, slope = self._sense * here.tangent[0], here.tangent[1]
        span, to_collapse = self._next_collapse(tangent)
        self.branch = self._event_here(length, span, to_collapse)
        if self.branch:
            return None
        length = min(length, self._to_bifurcation / 2, _LONGEST_STEP * max(self._size, here.travel))
        if self._system.is_periodic:
            length = min(length, 1 / slope)  # a radian at most, so that no turn is miscounted
        if self._is_near_fold:
            motion, gain = here.step_to_extreme(self._sense, length)
            reach = float(np.abs(motion).max())
            if reach < _UNDAMPED * length and abs(gain) * here.lever < _LAST_GAIN * self._precision:
                self.branch = self._ended("fold", gain / 2)
                return None
            if gain > 0:
                share = min(1.0, length / reach, _APPROACH * self._next_collapse(motion)[1])
                return share * motion, share * gain
        length = min(length, _APPROACH * to_collapse)
        return length * tangent, length * slope

    def _event_here(self, length: float, span: int, to_collapse: float) -> Branch | None:
        """The branch, if it ends here. ``length`` is the step that the control would take next."""
        here, precision = self._here, self._precision
        slope, travel = here.tangent[1], here.travel
        if self._change > self._target + precision:
            return self._ended("target")
        if not slope * here.lever > _LEVEL:
            return self._ended("fold" if np.isfinite(here.ascent).all() else "lost")
        self._slopes.append((travel, slope))
        is_stalled = length < _PRECISION * max(self._system.size, travel)
        is_stalled |= len(self._slopes) >= _MOST_STEPS
        if is_stalled and travel < self._size:
            shrunk = np.abs(here.spans) < np.minimum(precision, SIGNIFICANT * self._first_lengths)
            if shrunk.any():
                return self._ended("collapse", 0.0, int(shrunk.argmax()))
        if to_collapse < (_STALLED_COLLAPSE if is_stalled else 1) * precision:
            return self._ended("collapse", slope * to_collapse, span)
        if self._to_bifurcation < (math.inf if is_stalled else 2 * precision):
            return self._ended("bifurcation", slope * min(self._to_bifurcation / 2, precision))
        if travel > (_NEAR_HORIZON if is_stalled else _HORIZON) * self._size:
            return self._ended_far_out()
        if is_stalled:
            return self._ended("fold" if slope * here.lever < _FLAT else "lost")
        return None

    def _next_collapse(self, motion: Array) -> tuple[int, float]:
        """The span that a motion would shrink to nothing first, and its multiple that does so."""
        shrinking = -(self._system.spans(motion) / self._here.spans).real
        fastest = shrinking.max(initial=0.0)
        if not fastest > TINY:
            return -1, math.inf
        # Of spans that collapse together, the first is named.
        first = int((shrinking >= fastest * (1 - SIGNIFICANT)).argmax())
        return first, 1 / float(shrinking[first])

    def _ended_far_out(self) -> Branch:
        """The branch at the horizon: to an asymptote if the measure goes as a - b / travel."""
        travel, slope = self._slopes[-1]
        earlier = next(each for each in reversed(self._slopes) if each[0] < travel / _TRIPLING)
        if slope * travel < _LEVELLING * earlier[0] * earlier[1]:
            return self._ended("asymptote", slope * travel)
        return self._ended("target")

    def correct(self, prediction: tuple[Array, float]) -> tuple[float, Outcome]:
        """Take the step, unless it fails, turns a span over, or passes a fold or a bifurcation."""
        here, (motion, promised) = self._here, prediction
        length = float(np.abs(motion).max())
        there, outcome = self._solved(here.position + motion, length)
        if outcome == Outcome.FAILED:
            return length, outcome
        turns = there.spans / here.spans
        if not (turns.real > _LEAST_COSINE * np.abs(turns)).all():
            return length, Outcome.FAILED
        gain = self._gain(there)
        if not gain > _LEAST_GAIN * promised:
            self._is_near_fold = True
            return length, Outcome.FAILED
        before = self._before_bifurcation or here
        if there.has_bifurcated(before):
            self._before_bifurcation, self._to_bifurcation = before, length
            return length, Outcome.OVERSHOT
        if self._to_bifurcation < _TWICE * length:
            self._to_bifurcation -= length
        self._here, self._change = there, self._change + gain
        self._steps.append((self._change, there.position))
        self._is_near_fold |= bool(self._sense * (there.ascent @ motion) < 0)
        return length, outcome

    def _solved(self, guess: Array, length: float) -> tuple[Point, Outcome]:
        """The solution next to the guess of a step of this length, and how hard it was to find."""
        point = Point(self._system, guess)
        goal = _GOAL * max(self._size, point.travel) + _ROUNDING * np.abs(guess).max()
        for count in range(_MOST_CORRECTIONS + 1):
            if point.error <= goal:
                if count <= _EASY_CORRECTIONS:
                    return point, Outcome.EASY
                return point, Outcome.FAIR if count <= _FAIR_CORRECTIONS else Outcome.HARD
            if count == _MOST_CORRECTIONS:
                break
            error, point = point.error, point.newton_step()
            drift = np.abs(point.position - guess).max()
            if not (point.error < error and drift < _MOST_DRIFT * length):
                break
        return point, Outcome.FAILED
