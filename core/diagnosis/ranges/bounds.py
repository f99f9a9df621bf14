"""How far each dimension can change before the sketch locks, collapses or loses its solution."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...dependence.linearisation import Linearisation
from ...numerics.arrays import Array, Combination, trimmed
from ...numerics.least_squares import solve
from ...numerics.tolerances import NOISE, SIGNIFICANT, TOLERANCE
from ...sketch.geometry import BSpline, Line
from ...sketch.kinds import record
from ...sketch.model import Kind
from ...sketch.system import SketchAnalysis
from ..special import name_condition
from ..words.wording import Wording
from .contacts import ProfileWatch
from .following import Ending, follow
from .local_shape import Shape
from .moved_part import MovedPart, RegularSystem

#: A sketch is taken off a singular position by this share of its size.
_NUDGE = 1e-3
_MOST_CORRECTIONS = 4


class Bound(NamedTuple):
    #: In millimetres or radians; None where there is none.
    value: float | None = None
    condition: str | None = None
    phrase: str = ""
    #: Where the profile ends the range first: the bound of the constraints alone.
    behind: "Bound | None" = None


def dimension_bounds(
    words: Wording, analysis: SketchAnalysis, progress: Callable[[float], object] = float
) -> dict[int, tuple[Bound, Bound]]:
    """The low and high bound of each driving dimension. A conflict leaves none."""
    system = analysis.system
    edited = {n: rows[-1] for n, rows in system.rows_of.items() if system.equations[rows[-1]].gain}
    if not edited or analysis.placement.released:
        return {}
    finder, bounds = _Finder(words, analysis), {}
    with np.errstate(all="ignore"):
        for index, number in enumerate(sorted(edited)):
            tick = partial(progress, index / len(edited))
            tick()
            bounds[number] = finder.bounds(edited[number], tick)
    return bounds


class _Finder:
    def __init__(self, words: Wording, analysis: SketchAnalysis) -> None:
        self.words, self.analysis, self.whole = words, analysis, RegularSystem(analysis)
        self.watch = ProfileWatch(words, analysis)
        self.stress_at = {
            row: stress
            for stress in sorted(analysis.stresses, key=lambda each: each.kind == "redundant")
            for row in stress.shares
        }

    def bounds(
        self, row: int, tick: Callable[[], object], reaches: tuple[float, float] = (math.inf,) * 2
    ) -> tuple[Bound, Bound]:
        """Where the measure has come as far as ``reaches``, the bound is that of a zero."""
        equation, number = self.whole.equations[row], self.analysis.system.owners[row]
        dimension = self.words.sketch.constraints[number - 1]
        stress = self.stress_at.get(row)
        if stress and stress.kind == "redundant":
            others = sorted(self.analysis.constraints_of(stress) - {number})
            others.sort(key=lambda n: self.words.sketch.constraints[n - 1].kind == Kind.Coincident)
            phrase = self.words.say(
                "it is set by {others} too", others=self.words.constraints(others)
            )
            return (Bound(dimension.value, "redundant", phrase),) * 2

        rows, moved = self.whole.moved_by(row)
        part = self.whole.part(row, rows, moved)
        start, bounds = _at_rest(part), []
        for way in (-1, 1):
            sense = way if equation.gain > 0 else -way
            is_floored = way < 0 and not record(dimension).is_signed and dimension.value >= 0
            floor = abs(equation.gain) * dimension.value if is_floored else math.inf
            floor = min(floor, reaches[way > 0])
            ending = None if stress else follow(start, sense, floor, tick)
            if ending is None or _is_stuck(ending):
                ending = self._after_nudge(start, moved, sense, floor, tick)
            if ending is None:
                bounds.append(self._held(dimension.value, part))
            else:
                rate = way / abs(equation.gain)
                bound = self._bound(ending, dimension.value + rate * ending.gain)
                if touch := self._touch(ending, tick):
                    bound = Bound(dimension.value + rate * touch[0], *touch[1:], behind=bound)
                bounds.append(bound)
        return bounds[0], bounds[1]

    def _touch(self, ending: Ending, tick: Callable[[], object]) -> tuple[float, str, str] | None:
        """The gain at which the profile touches itself before the ending, and the words for it."""
        part, values = ending.shape.part, ending.shape.values

        def whole(position: Array) -> Array:
            placed = self.whole.position.copy()
            placed[part.slots] = position
            return placed

        def corrected(position: Array, _share: float) -> Array:
            shape = Shape(part, values, position[part.slots])
            for _ in range(_MOST_CORRECTIONS):
                if shape.error > TOLERANCE * part.evaluator.size:
                    shape = shape.corrected()
            return whole(shape.position)

        for (gain, start), (_, end) in pairwise(ending.trail):
            tick()
            bend = None if ending.is_straight else corrected
            if contact := self.watch.first_contact(whole(start), whole(end), bend):
                ends = start, contact.position[part.slots]
                before, after = (part.evaluator.residuals(each)[part.edited] for each in ends)
                is_periodic = part.evaluator.equations[part.edited].form.periodic
                gain += abs(math.remainder(after - before, math.tau if is_periodic else math.inf))
                # Edges meet as well where the one between them collapses.
                is_first = gain < ending.gain * (1 - SIGNIFICANT)
                return (gain, contact.condition, contact.phrase) if is_first else None
        return None

    def _held(self, value: float, part: MovedPart) -> Bound:
        """The dimension cannot move, because a stress of the part holds only at this value."""
        here = self.analysis.here
        rows = (part.rows[part.edited], *part.rows)
        stresses = [self.stress_at[row] for row in rows if row in self.stress_at]
        stresses.sort(key=lambda each: (each.kind != "singular", not here.curved_rows(each.shares)))
        return self._named(value, here, stresses[0].shares) if stresses else self._unknown(value)

    def _unknown(self, value: float) -> Bound:
        return Bound(value, "unknown", self.words.say("the sketch could not be followed further"))

    def _after_nudge(
        self, start: Shape, moved: set[int], sense: int, floor: float, tick: Callable[[], object]
    ) -> Ending | None:
        """Leave a singular position by a finite step, and go on from there, if it can be left."""
        part, evaluator = start.part, start.part.evaluator
        size = evaluator.size
        nudge = min(_NUDGE * size, 0.02 * np.abs(start.gaps).min(initial=size))
        change = min(nudge / start.weights[part.edited], floor / 2)
        values = start.values.copy()
        values[part.edited] += sense * change
        count = len(self.analysis.system.equations)
        relations = [index for index, row in enumerate(part.rows) if row >= count]
        jitter = np.random.default_rng(0).normal(0, nudge, len(part.position)) * evaluator.free
        goal = max(NOISE * size, self.analysis.system.rounding)
        solved = solve(evaluator, part.position + jitter, goal, without=relations, values=values)
        if solved.error > 1e3 * goal or np.abs(solved.position - part.position).max() > 0.3 * size:
            return None
        errors = Shape(part, values, solved.position).errors
        ended = [index for index in relations if abs(errors[index]) > 0.02 * nudge]
        solved = solve(evaluator, solved.position, goal, without=ended, values=values)
        rows = np.delete(part.rows, ended).tolist()
        part = self.whole.part(part.rows[part.edited], rows, moved)
        position = np.zeros(len(self.whole.position))
        position[start.part.slots] = solved.position
        nudged = _at_rest(replace(part, position=position[part.slots]))
        ending = follow(nudged, sense, floor - change, tick)
        trail = tuple((gain + change, position) for gain, position in ending.trail)
        return ending._replace(gain=ending.gain + change, trail=trail)

    def _bound(self, ending: Ending, value: float) -> Bound:
        words, shape = self.words, ending.shape
        part = shape.part
        if abs(value) * shape.weights[part.edited] < TOLERANCE * part.evaluator.size:
            value = 0.0
        if ending.kind == "open":
            return Bound()
        if ending.kind == "floor":
            return Bound(0.0, "zero")
        if ending.kind == "lost":
            return self._unknown(value)
        if ending.kind == "collapse":
            return Bound(value, *self._collapse(part, ending.gap))
        if ending.kind == "infinite":
            ref = self.analysis.system.variables.refs[
                part.slots[np.argmax(np.abs(shape.position - part.position))]
            ]
            name = words.element(ref) if ref else ""
            return Bound(
                value, "infinite", words.say("{element} moves off to infinity", element=name)
            )

        position = self.whole.position.copy()
        position[part.slots] = shape.position
        system = self.analysis.system
        here = Linearisation(system.evaluator, position[: len(system.free)])
        shares = shape.stress_of_fold() if ending.kind == "fold" else shape.stress_of_crossing()
        pairs = zip(part.rows, (shares * shape.weights).tolist(), strict=True)
        stress = {row: share / here.weights[row] for row, share in pairs if row < len(here.rows)}
        return self._named(value, here, trimmed(stress, SIGNIFICANT))

    def _named(self, value: float, here: Linearisation, stress: Combination) -> Bound:
        named = name_condition(self.words, self.analysis.system, here, stress)
        return Bound(value, named.kind, named.phrase)

    def _collapse(self, part: MovedPart, index: int) -> tuple[str, str]:
        words, (slots, refs) = self.words, part.gaps[index]
        if len(refs) > 1:
            return "coincident", words.say("{points} meet", points=words.elements(refs))
        name = words.elements(refs)
        if slots[0] == slots[1] and isinstance(words.sketch.element(refs[0].geo), BSpline):
            return "collapse", words.say("a weight of {element} falls to zero", element=name)
        if slots[0] == slots[1] or (refs and isinstance(words.sketch.element(refs[0].geo), Line)):
            return "collapse", words.say("{element} shrinks to nothing", element=name)
        return "collapse", words.say("the ends of {element} meet", element=name)


def _is_stuck(ending: Ending) -> bool:
    """Whether dependent rows, which agree only in this position, have stopped the first step."""
    part = ending.shape.part
    is_at_start = ending.shape.travel < _NUDGE * part.evaluator.size
    return part.has_spare_rows and is_at_start and ending.kind in ("lost", "fold", "crossing")


def _at_rest(part: MovedPart) -> Shape:
    """The part where it is. What the solver left of its residuals stays as it is."""
    evaluator = part.evaluator
    return Shape(part, evaluator.values + evaluator.residuals(part.position), part.position)
