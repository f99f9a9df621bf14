"""How far each dimension can change before the sketch locks, collapses or touches itself."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ...dependence.linearisation import Linearisation
from ...dependence.verdicts import Stress
from ...numerics.arclength import Branch, follow
from ...numerics.arrays import Array, Combination, trimmed
from ...numerics.evaluation import Evaluator
from ...numerics.least_squares import solve
from ...numerics.tolerances import NOISE, SIGNIFICANT, STILL, TOLERANCE
from ...sketch.geometry import BSpline, Line
from ...sketch.kinds import record
from ...sketch.model import Constraint, Kind
from ...sketch.system import SketchAnalysis
from ..flips import Intervals
from ..special import name_condition
from ..words.wording import Wording
from .contacts import ProfileWatch
from .moved_part import Change, MovedPart, RegularSystem, Span

#: A sketch is nudged off a singular position by this share of its size, or of its shortest span:
#: far above rounding, and too little to reach another event.
_NUDGE, _NUDGE_OF_SPAN = 1e-3, 0.02
#: The nudge has failed if it misses its goal this many times over, or moves the sketch by this
#: share of its size, which is to another branch.
_MOST_MISS, _MOST_MOVE = 1e3, 0.3
#: A relation that is off by this share of the nudge held only in the singular position.
_BROKEN = 0.02

Tick = Callable[[], object]


class Limit(NamedTuple):
    """One end of a range: of a dimension, of several coupled ones, or of a parameter."""

    #: Infinite where nothing ends the range. A dimension's is in millimetres or radians.
    value: float
    #: What happens there: the report's word for it, and a phrase.
    condition: str | None = None
    phrase: str = ""
    #: For a parameter, the sketch in which that happens.
    sketch: str | None = None
    #: Where a contact of the profile ends the range: the value at which the constraints would.
    beyond_contact: float | None = None

    @property
    def hard_value(self) -> float:
        """How far the constraints alone allow."""
        return self.value if self.beyond_contact is None else self.beyond_contact


def dimension_limits(
    words: Wording, analysis: SketchAnalysis, progress: Callable[[float], object] = float
) -> dict[int, tuple[Limit, Limit]]:
    """The low and high limit of each driving dimension, by its number. A conflict leaves none."""
    finder = LimitFinder(words, analysis)
    return {
        number: finder.limits(finder.change_of(row), tick)
        for number, row, tick in _dimensions(analysis, progress)
    }


def solvable_intervals(
    words: Wording,
    analysis: SketchAnalysis,
    involving: Iterable[int],
    progress: Callable[[float], object],
) -> Intervals:
    """The lowest and highest value that the constraints alone allow some driving dimensions.

    These are the ones whose change moves an element of the constraints ``involving``.
    """
    finder = LimitFinder(words, analysis)
    rows = {row for number in involving for row in analysis.system.rows_of.get(number, ())}
    return {
        number: finder.hard_values(change, tick)
        for number, row, tick in _dimensions(analysis, progress)
        if not rows.isdisjoint((change := finder.change_of(row)).rows)
    }


def _dimensions(
    analysis: SketchAnalysis, progress: Callable[[float], object]
) -> Iterator[tuple[int, int, Tick]]:
    """Each driving dimension's number and row, with a call that reports the progress so far."""
    system = analysis.system
    rows = {n: own[-1] for n, own in system.rows_of.items() if system.equations[own[-1]].gain}
    for index, number in enumerate([] if analysis.placement.released else sorted(rows)):
        tick = partial(progress, index / len(rows))
        tick()
        yield number, rows[number], tick


class _Followed(NamedTuple):
    """A change that was followed down (``way`` -1) or up (1)."""

    way: int
    part: MovedPart
    #: None if the sketch cannot leave its position.
    branch: Branch | None


class LimitFinder:
    """Follows changes of dimensions in a sketch without a conflict, and names what ends them."""

    def __init__(
        self, words: Wording, analysis: SketchAnalysis, *, watches_profile: bool = True
    ) -> None:
        self._words, self._analysis, self._watches_profile = words, analysis, watches_profile
        self._stress_at = {
            row: stress
            for stress in sorted(analysis.stresses, key=lambda each: each.kind == "redundant")
            for row in stress.shares
        }

    @cached_property
    def whole(self) -> RegularSystem:
        """The whole sketch's equations, from which each change takes the part that it moves."""
        return RegularSystem(self._analysis)

    @cached_property
    def _watch(self) -> ProfileWatch:
        return ProfileWatch(self._analysis)

    def change_of(self, row: int) -> Change:
        """The change of one dimension alone."""
        return Change(row, {}, *self.whole.moved_by(row))

    def limits(
        self, change: Change, tick: Tick, targets: tuple[float, float] = (math.inf, math.inf)
    ) -> tuple[Limit, Limit]:
        """The leading dimension's low and high limit.

        Its measure is followed down and up by ``targets`` at most. A side that gets so far has
        the same limit as a dimension that falls to zero.
        """
        stress = self._stress(change, change.leader)
        if stress and stress.kind == "redundant":
            return (self._redundant(change, stress),) * 2
        with np.errstate(all="ignore"):
            sides = self._both_ways(change, targets, tick)
            low, high = (self._limit(change, each, tick) for each in sides)
        return low, high

    def hard_values(self, change: Change, tick: Tick) -> tuple[float, float]:
        """The values of the two limits that the constraints alone set, which need no words."""
        stress = self._stress(change, change.leader)
        if stress and stress.kind == "redundant":
            return (self._dimension(change).value,) * 2
        with np.errstate(all="ignore"):
            sides = self._both_ways(change, (math.inf, math.inf), tick)
            low, high = (self._end_value(change, each) for each in sides)
        return low, high

    def _dimension(self, change: Change) -> Constraint:
        """The leading dimension of a change."""
        return self._words.sketch.constraints[self._analysis.system.owners[change.leader] - 1]

    def _stress(self, change: Change, row: int) -> Stress | None:
        """A row's stress, unless it is a redundancy whose coupled dimensions go on agreeing."""
        stress = self._stress_at.get(row)
        if not (stress and stress.kind == "redundant" and change.ratios):
            return stress
        weights, rates = self._analysis.here.weights, {change.leader: 1.0, **change.ratios}
        terms = [stress.shares.get(own, 0.0) * weights[own] * rate for own, rate in rates.items()]
        return None if abs(sum(terms)) <= STILL * sum(map(abs, terms)) else stress

    def _both_ways(
        self, change: Change, targets: tuple[float, float], tick: Tick
    ) -> Iterator[_Followed]:
        """Follow a change as its leading dimension falls, and then as it rises."""
        part = self.whole.part(change, self.whole.position)
        dimension, gain = self._dimension(change), self.whole.equations[change.leader].gain
        is_singular = self._stress(change, change.leader) is not None
        for way, target in zip((-1, 1), targets, strict=True):
            sense = way if gain > 0 else -way
            if way < 0 and not record(dimension).is_signed and dimension.value >= 0:
                target = min(target, abs(gain) * dimension.value)
            branch = None if is_singular else follow(part.system, sense, target, tick)
            if branch is None or _is_stuck(branch):
                yield _Followed(way, *self._after_nudge(change, part, sense, target, tick))
            else:
                yield _Followed(way, part, branch)

    def _after_nudge(
        self, change: Change, part: MovedPart, sense: int, target: float, tick: Tick
    ) -> tuple[MovedPart, Branch | None]:
        """Leave a singular position by a finite step, and follow on from there, if it can be left.

        The part that is returned lacks the relations that held only in that position.
        """
        system, size = part.system, part.system.size
        evaluator = Evaluator(system.equations, system.free, size)
        nudge = min(_NUDGE * size, _NUDGE_OF_SPAN * np.abs(system.origin.spans).min(initial=size))
        first = min(nudge / system.origin.lever, target / 2)
        values = evaluator.values + evaluator.residuals(system.start)
        values[system.open_row] += sense * first
        count = len(self._analysis.system.equations)
        relations = [index for index, row in enumerate(part.rows) if row >= count]
        jitter = np.random.default_rng(0).normal(0, nudge, len(system.start)) * system.free
        goal = max(NOISE * size, self._analysis.system.rounding)
        solved = solve(evaluator, system.start + jitter, goal, without=relations, values=values)
        moved = np.abs(solved.position - system.start).max()
        if solved.error > _MOST_MISS * goal or moved > _MOST_MOVE * size:
            return part, None
        weights = evaluator.jacobian(solved.position)[1]
        errors = evaluator.residuals(solved.position, values) * weights
        broken = [index for index in relations if abs(errors[index]) > _BROKEN * nudge]
        solved = solve(evaluator, solved.position, goal, without=broken, values=values)
        change = change._replace(rows=np.delete(part.rows, broken).tolist())
        part = self.whole.part(change, self._placed(part, solved.position))
        branch = follow(part.system, sense, target - first, tick)
        steps = tuple((first + since, position) for since, position in branch.steps)
        return part, branch._replace(change=first + branch.change, steps=steps)

    def _placed(self, part: MovedPart, positions: Array) -> Array:
        """The whole sketch's position for one of a part, or a row for each of several."""
        placed = np.empty((*positions.shape[:-1], len(self.whole.position)))
        placed[:] = self.whole.position
        placed[..., part.slots] = positions
        return placed

    def _value_after(self, change: Change, way: int, measured: float) -> float:
        """The leading dimension's value once its measure has changed by so much."""
        gain = self.whole.equations[change.leader].gain
        return self._dimension(change).value + way * measured / abs(gain)

    def _end_value(self, change: Change, followed: _Followed) -> float:
        """The leading dimension's value at the end of a branch."""
        way, part, branch = followed
        if branch is None:
            return self._dimension(change).value
        if branch.event == "endless":
            return way * math.inf
        value = self._value_after(change, way, branch.change)
        is_zero = abs(value) * branch.end.lever < TOLERANCE * part.system.size
        return 0.0 if is_zero or branch.event == "target" else value

    def _limit(self, change: Change, followed: _Followed, tick: Tick) -> Limit:
        """The limit on one side: the profile's first contact, or else the end of the branch."""
        way, part, branch = followed
        value = self._end_value(change, followed)
        if branch is None:
            return Limit(value, *self._held(change, part))
        if self._watches_profile:

            def corrected(position: Array) -> Array:
                return self._placed(part, branch.corrected(position[part.slots]))

            positions = self._placed(part, np.array([position for _, position in branch.steps]))
            bend = None if branch.is_straight else corrected
            if contact := self._watch.first_contact(positions, bend, tick):
                measured = branch.change_at(contact.step, contact.position[part.slots])
                # Edges meet as well where the one between them collapses.
                if measured < branch.change * (1 - SIGNIFICANT):
                    said = self._watch.describe(self._words, contact)
                    touching = self._value_after(change, way, measured)
                    return Limit(touching, *said, beyond_contact=value)
        return Limit(value, *self._describe(change, part, branch))

    def _redundant(self, change: Change, stress: Stress) -> Limit:
        """The limit of a dimension that other constraints set too: its own value."""
        words, number = self._words, self._analysis.system.owners[change.leader]
        others = sorted(self._analysis.constraints_of(stress) - {number})
        others.sort(key=lambda n: words.sketch.constraints[n - 1].kind == Kind.Coincident)
        phrase = words.say("it is set by {others} too", others=words.constraints(others))
        return Limit(self._dimension(change).value, "redundant", phrase)

    def _held(self, change: Change, part: MovedPart) -> tuple[str, str]:
        """The condition and phrase for a stress that holds only at the present value."""
        here = self._analysis.here
        found = (self._stress(change, row) for row in (change.leader, *part.rows))
        stresses = [each for each in found if each]
        stresses.sort(key=lambda each: (each.kind != "singular", not here.curved_rows(each.shares)))
        return self._named_condition(here, stresses[0].shares) if stresses else unknown(self._words)

    def _describe(self, change: Change, part: MovedPart, branch: Branch) -> tuple[str | None, str]:
        """The condition and phrase for the event that ends a branch."""
        words, system, end = self._words, self._analysis.system, branch.end
        if branch.event == "endless":
            return None, ""
        if branch.event == "target":
            return "zero", ""
        if branch.event == "lost":
            return unknown(words)
        if branch.event == "collapse":
            return _collapse(words, part.spans[branch.span])
        if branch.event == "asymptote":
            travels = np.abs(end.position - part.system.start)
            # Of points that run off together, the first is named.
            furthest = part.slots[(travels >= travels.max() * (1 - STILL)).argmax()]
            ref = system.variables.refs[furthest]
            name = words.element(ref) if ref else ""
            return "infinite", words.say("{element} moves off to infinity", element=name)
        position = self._placed(part, end.position)[: len(system.free)]
        here = Linearisation(system.evaluator, position)
        found = end.stress(is_fold=branch.event == "fold")
        if not (np.isfinite(found).all() and found.any()):
            return unknown(words)
        pairs = zip(part.rows, found.tolist(), strict=True)
        shares = _uncoupled(dict(pairs), change.leader, change.ratios)
        stress = {
            row: own / here.weights[row] for row, own in shares.items() if row < len(here.rows)
        }
        return self._named_condition(here, trimmed(stress, SIGNIFICANT))

    def _named_condition(self, here: Linearisation, stress: Combination) -> tuple[str, str]:
        """The condition and phrase for the singular position that has this stress."""
        named = name_condition(self._words, self._analysis.system, here, stress)
        return named.kind, named.phrase


def unknown(words: Wording) -> tuple[str, str]:
    """The condition and phrase for a limit whose cause was not found."""
    return "unknown", words.say("the sketch could not be followed further")


def _uncoupled(shares: Combination, leader: int, ratios: Mapping[int, float]) -> Combination:
    """A stress in the sketch's own rows. A coupled row is its own less a multiple of the leader."""
    return shares | {leader: shares[leader] - sum(shares[row] * ratios[row] for row in ratios)}


def _collapse(words: Wording, span: Span) -> tuple[str, str]:
    """The condition and phrase for a span that shrinks to nothing."""
    slots, refs = span
    name, is_size = words.elements(refs), slots[0] == slots[1]
    if len(refs) > 1:
        return "coincident", words.say("{points} meet", points=name)
    if is_size and isinstance(words.sketch.element(refs[0].geo), BSpline):
        return "collapse", words.say("a weight of {element} falls to zero", element=name)
    if is_size or (refs and isinstance(words.sketch.element(refs[0].geo), Line)):
        return "collapse", words.say("{element} shrinks to nothing", element=name)
    return "collapse", words.say("the ends of {element} meet", element=name)


def _is_stuck(branch: Branch) -> bool:
    """Whether dependent rows, which agree only in this position, have stopped the first step."""
    system = branch.end.system
    is_blocked = system.has_dependent_rows and branch.event in ("lost", "fold", "bifurcation")
    return is_blocked and branch.end.travel < _NUDGE * system.size
