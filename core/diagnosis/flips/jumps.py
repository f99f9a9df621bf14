"""Make each edit twice, in one jump as Sketcher's solver would and in small steps, and compare."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.tolerances import COLLAPSED
from ...sketch.system import SketchAnalysis
from .dogleg import solve_by_dogleg
from .pushes import Intervals, Push, pushes
from .sides import FlipTest, Side
from .small_steps import stepped
from .solver_equations import SolverEquations
from .subsystem import Subsystem

#: Pushes are tried together while a Jacobian for each has no more than this many terms in all.
_MOST_TERMS = 30_000
#: Each round tries these shares of the way from the last safe edit to the first that flips.
_PROBES = np.array([0.25, 0.5, 0.75])
_ROUNDS = 2
#: A probe starts between two solutions, and Newton's method is quick from there or fails.
_MOST_CORRECTIONS = 8


class Jump(NamedTuple):
    """The least edit of one kind that flips the sketch."""

    push: Push
    #: With its sign, in millimetres or radians.
    change: float
    #: What turns over, the plainest first. Empty where the sketch takes another branch.
    sides: list[Side]
    #: The slot that lands furthest from its place.
    slot: int

    @property
    def is_modest(self) -> bool:
        """Whether a designer may well make this edit."""
        return abs(self.change) <= self.push.modest


def flipping_jumps(
    analysis: SketchAnalysis,
    intervals: Intervals,
    progress: Callable[[float], object] = float,
    only: Callable[[Push], Push | None] | None = None,
) -> list[Jump]:
    """The least jump that flips, up and down, of each dimension and each external element.

    ``only`` narrows the search: it gives the part of a push to try, if any.
    """
    if analysis.placement.released:
        return []
    equations = SolverEquations(analysis)
    every = pushes(analysis, equations, intervals)
    tried = list(filter(None, map(only, every)) if only else every)
    return list(least_jumps(analysis, equations, tried, progress).values())


def least_jumps(
    analysis: SketchAnalysis,
    equations: SolverEquations,
    tried: list[Push],
    progress: Callable[[float], object],
) -> dict[int, Jump]:
    """The least jump of each push that flips the sketch, by its place in ``tried``, in order."""
    found: dict[int, Jump] = {}
    if not (batches := list(_batches(equations, tried))):
        return found
    with np.errstate(all="ignore"):
        test = FlipTest(analysis)
        for done, (part, places) in enumerate(batches):
            tick = partial(progress, done / len(batches))
            simulation = Simulation(analysis, equations, test, part, tick)
            for index, jump in simulation.first_flips([tried[each] for each in places]):
                known = found.get(places[index], jump)
                found[places[index]] = min(known, jump, key=lambda each: abs(each.change))
    return dict(sorted(found.items()))


def _batches(
    equations: SolverEquations, tried: list[Push]
) -> Iterator[tuple[Subsystem, list[int]]]:
    """Each part that can have several solutions, with the places of some pushes that act on it."""
    for rows in equations.components():
        read = {slot for row in rows for slot in equations.rows[row].slots}
        read.update(equations.first_value + row for row in rows)
        acting = [index for index, push in enumerate(tried) if not read.isdisjoint(push.direction)]
        if acting and not all(equations.rows[row].form.coefficients for row in rows):
            part = Subsystem(equations, rows)
            count = max(1, _MOST_TERMS // part.term_count)
            for first in range(0, len(acting), count):
                yield part, acting[first : first + count]


class Simulation:
    """Tries edits on one part of a sketch."""

    def __init__(
        self,
        analysis: SketchAnalysis,
        equations: SolverEquations,
        test: FlipTest,
        part: Subsystem,
        tick: Callable[[], object],
    ) -> None:
        self._equations, self._test, self._part, self._tick = equations, test, part, tick
        left = float(np.abs(part.linearised(part.rest[:, None])[0]).max())
        self._goal = max(10 * COLLAPSED * analysis.system.size, 10 * left)

    def positions(self, states: Array) -> Array:
        """The whole sketch's position for each state of the part."""
        whole = np.repeat(self._equations.state[:, None], states.shape[1], axis=1)
        whole[self._part.slots] = states
        return self._equations.position(whole)

    def in_small_steps(self, directions: Array, stops: Array) -> Array:
        """The states that small steps reach, as ``stepped`` gives them."""

        def guard(before: Array, after: Array) -> Array:
            return self._test.are_near(self.positions(before), self.positions(after))

        return stepped(self._part, directions, stops, self._goal, guard, self._tick)

    def first_flips(self, tried: list[Push]) -> Iterator[tuple[int, Jump]]:
        """The place of each push that flips the part, and its least jump."""
        slots = self._part.slots.tolist()
        directions = np.array(
            [[push.direction.get(slot, 0.0) for slot in slots] for push in tried]
        ).T
        stops = np.full((len(tried), max(len(push.stops) for push in tried)), np.nan)
        for own, push in zip(stops, tried, strict=True):
            own[: len(push.stops)] = push.stops
        meant = self.in_small_steps(directions, stops)
        landed, is_flipped = self._jumped(meant)
        for_each = np.flatnonzero(is_flipped.any(axis=1))
        if not len(for_each):
            return
        first = is_flipped[for_each].argmax(axis=1)
        high, flipping = stops[for_each, first], meant[:, for_each, first]
        low = np.where(first, stops[for_each, first - 1], 0.0)
        safe = np.where(first, meant[:, for_each, first - 1], self._part.rest[:, None])
        changes, flipping, wrong = self._narrowed(
            (low, high), (safe, flipping), landed[:, for_each, first]
        )
        pairs = zip(self.positions(flipping).T, self.positions(wrong).T, strict=True)
        for place, change, (right, other) in zip(for_each.tolist(), changes, pairs, strict=True):
            sides = self._test.turned(right, other)
            slot = self._test.differences(right[:, None], other[:, None]).round(6).argmax()
            yield place, Jump(tried[place], tried[place].sense * float(change), sides, int(slot))

    def _jumped(self, meant: Array) -> tuple[Array, Array]:
        """Where the solver lands for the constants of each state, and whether that is a flip."""
        part = self._part
        is_reached = np.isfinite(meant[0])
        landed, is_flipped = meant.copy(), np.zeros(is_reached.shape, dtype=bool)
        if is_reached.any():
            starts = meant[:, is_reached]
            starts[part.unknowns] = part.rest[part.unknowns, None]
            states, is_solved = solve_by_dogleg(part, starts, self._goal, self._tick)
            landed[:, is_reached] = states
            pair = self.positions(meant[:, is_reached]), self.positions(states)
            is_flipped[is_reached] = is_solved & self._test.are_flipped(*pair)
        return landed, is_flipped

    def _narrowed(
        self, ways: tuple[Array, Array], states: tuple[Array, Array], wrong: Array
    ) -> tuple[Array, Array, Array]:
        """The threshold between a safe and a flipping edit, and both solutions just past it."""
        (low, high), (safe, flipping) = ways, states
        each = np.arange(len(low))
        for _ in range(_ROUNDS):
            aims = safe[..., None] + (flipping - safe)[..., None] * _PROBES
            probes, is_solved = self._part.corrected(
                aims.reshape(len(aims), -1), self._goal, _MOST_CORRECTIONS
            )
            probes = np.where(is_solved, probes, np.nan).reshape(aims.shape)
            landed, is_flipped = self._jumped(probes)
            first = np.column_stack([is_flipped, np.ones(len(low), dtype=bool)]).argmax(axis=1)
            ladder = np.dstack([safe, np.where(np.isnan(probes), aims, probes), flipping])
            safe, flipping = ladder[:, each, first], ladder[:, each, first + 1]
            wrong = np.dstack([landed, wrong])[:, each, first]
            width = (high - low) / (len(_PROBES) + 1)
            low, high = low + first * width, low + (first + 1) * width
        return (low + high) / 2, flipping, wrong
