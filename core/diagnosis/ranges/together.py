"""How far several dimensions can change together, each at its own rate.

One of them leads, and is followed as if it were edited alone. The row of each other one is
rewritten to say that its measure keeps pace with the leader's.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...dependence.linearisation import Linearisation
from ...numerics.arrays import Array, Combination, trimmed
from ...numerics.measures import Form
from ...numerics.tolerances import SIGNIFICANT, STILL
from ...sketch.equations import Equation
from ...sketch.kinds import record
from ...sketch.system import SketchAnalysis
from ..words.wording import Wording
from .bounds import Bound, _Finder
from .following import Ending
from .moved_part import RegularSystem

#: How far to look, backwards and forwards.
Reaches = tuple[float, float]


class Stop(NamedTuple):
    """What ends a joint change, and after how many times the rates: never a negative number."""

    after: float = math.inf
    condition: str | None = None
    phrase: str = ""


class JointChange:
    """The ranges of one sketch without a conflict, for any rates.

    With ``hard_only``, nothing ends them but what the constraints force: the profile may cross
    itself, and all freedom serves to avoid a collapse, even that of elements which nothing pushes.
    """

    def __init__(self, words: Wording, analysis: SketchAnalysis, *, hard_only: bool) -> None:
        self._words = words
        self._system = analysis.system
        self._finder = _JointFinder(words, analysis, hard_only=hard_only)
        #: By the ratios of the rates: how far the leader was followed, and what was found.
        self._known: dict[tuple[tuple[int, float], ...], tuple[Reaches, tuple[Bound, Bound]]] = {}

    def stops(
        self, rates: Mapping[int, float], reaches: Reaches, tick: Callable[[], object]
    ) -> tuple[Stop, Stop]:
        """Against the rates, and with them. They are in millimetres or radians, by constraint.

        What lies beyond ``reaches`` may be left out.
        """
        system = self._system
        moving = {number: rate for number, rate in rates.items() if rate}
        if not moving:
            return Stop(), Stop()
        rows = {number: system.rows_of[number][-1] for number in moving}
        paces = {rows[n]: rate * system.equations[rows[n]].gain for n, rate in moving.items()}
        if not all(paces.values()):
            phrase = self._words.say("a distance of zero has no direction in which to grow")
            return (Stop(0.0, "unknown", phrase),) * 2
        leader = max(moving, key=lambda number: self._fitness(rows[number], paces[rows[number]]))
        pace = paces[rows[leader]]
        ratios = {row: float(f"{own / pace:.12g}") for row, own in paces.items()}
        zeros = [self._first_zero(moving, way) for way in (-1, 1)]
        back, forth = (
            abs(pace) * min(reach, zero.after) * (1 + SIGNIFICANT) + system.tolerance
            for reach, zero in zip(reaches, zeros, strict=True)
        )
        if moving[leader] > 0:
            bounds = self._bounds(rows[leader], ratios, (back, forth), tick)
        else:
            bounds = self._bounds(rows[leader], ratios, (forth, back), tick)[::-1]
        value = self._words.sketch.constraints[leader - 1].value
        stops = []
        for bound, zero in zip(bounds, zeros, strict=True):
            is_event = bound.value is not None and bound.condition != "zero"
            after = abs(((bound.value or 0.0) - value) / moving[leader]) if is_event else math.inf
            # An element's collapse says more than the zero of its length.
            is_first = is_event and after * (1 - STILL) <= zero.after
            stops.append(Stop(after, bound.condition, bound.phrase) if is_first else zero)
        return stops[0], stops[1]

    def _bounds(
        self, leader: int, ratios: dict[int, float], reaches: Reaches, tick: Callable[[], object]
    ) -> tuple[Bound, Bound]:
        key = tuple(sorted(ratios.items()))
        known = self._known.get(key)
        if known is None or reaches[0] > known[0][0] or reaches[1] > known[0][1]:
            known = reaches, self._finder.joint_bounds(leader, ratios, reaches, tick)
            self._known[key] = known
        return known[1]

    def _fitness(self, row: int, pace: float) -> tuple[bool, float]:
        """The fastest length leads. Of angles the slowest does, so that the others turn fully."""
        is_angle = self._system.equations[row].form.periodic
        return not is_angle, -abs(pace) if is_angle else abs(pace)

    def _first_zero(self, rates: Mapping[int, float], way: int) -> Stop:
        """Where the first dimension without a sign runs out."""
        constraints = self._words.sketch.constraints
        zeros = [
            (dimension.value / abs(rate), number)
            for number, rate in rates.items()
            if way * rate < 0 <= (dimension := constraints[number - 1]).value
            and not record(dimension).is_signed
        ]
        if not zeros:
            return Stop()
        after, number = min(zeros)
        name = self._words.constraint(number)
        return Stop(after, "zero", self._words.say("{constraint} falls to zero", constraint=name))


class _JointFinder(_Finder):
    def __init__(self, words: Wording, analysis: SketchAnalysis, *, hard_only: bool) -> None:
        super().__init__(words, analysis)
        self._hard_only = hard_only
        self._plain = self.whole
        self._moved_by = cache(self._plain.moved_by)
        self._all_stresses = self.stress_at
        self._leader = 0
        self._ratios: Mapping[int, float] = {}

    def joint_bounds(
        self, leader: int, ratios: Mapping[int, float], reaches: Reaches, tick: Callable[[], object]
    ) -> tuple[Bound, Bound]:
        """The leader's bounds. ``ratios`` has the pace of each row over the leader's."""
        self._leader = leader
        self._ratios = ratios
        reached = [self._moved_by(row) for row in ratios]
        self.whole = _PacedSystem(self._plain, leader, ratios, reached, all_yield=self._hard_only)
        self.stress_at = {
            row: stress
            for row, stress in self._all_stresses.items()
            if stress.kind != "redundant" or not self._keeps(stress.shares)
        }
        with np.errstate(all="ignore"):
            return self.bounds(leader, tick, reaches)

    def _touch(self, ending: Ending, tick: Callable[[], object]) -> tuple[float, str, str] | None:
        return None if self._hard_only else super()._touch(ending, tick)

    def _keeps(self, stress: Combination) -> bool:
        """Whether the dimensions of a redundancy go on agreeing."""
        weights = self.analysis.here.weights
        terms = [stress.get(row, 0.0) * weights[row] * pace for row, pace in self._ratios.items()]
        return bool(abs(sum(terms)) <= STILL * sum(map(abs, terms)))

    def _named(self, value: float, here: Linearisation, stress: Combination) -> Bound:
        """A stress that was found on the way has some of the leader in each paced row."""
        if here is not self.analysis.here:
            leader = self._leader
            paced = sum(
                stress.get(row, 0.0) * here.weights[row] * ratio
                for row, ratio in self._ratios.items()
                if row != leader
            )
            share = stress.get(leader, 0.0) - paced / here.weights[leader]
            stress = trimmed(stress | {leader: share}, SIGNIFICANT)
        return super()._named(value, here, stress)


class _PacedSystem(RegularSystem):
    """A twin of a system, in which some rows keep pace with a leading one."""

    def __init__(
        self,
        plain: RegularSystem,
        leader: int,
        ratios: Mapping[int, float],
        reached: list[tuple[list[int], set[int]]],
        *,
        all_yield: bool,
    ) -> None:
        vars(self).update(vars(plain))
        self._reached = list(reached)
        if all_yield:
            users = [row for slot in self._loose for row in self._users[slot]]
            self._reached.append((users, self._loose))
        self.equations = list(plain.equations)
        lead = plain.equations[leader]
        for row in ratios.keys() - {leader}:
            own = plain.equations[row]
            start = lead.value if lead.form.periodic else 0.0
            form = _paced_form(own.form, lead.form, ratios[row], start)
            value = own.value - ratios[row] * lead.value
            self.equations[row] = Equation(form, own.slots + lead.slots, value)

    def moved_by(self, edited: int) -> tuple[list[int], set[int]]:
        rows = {edited}.union(*(rows for rows, _ in self._reached))
        return sorted(rows), set[int]().union(*(slots for _, slots in self._reached))


@lru_cache(maxsize=256)
def _paced_form(own: Form, lead: Form, ratio: float, start: float) -> Form:
    """One measure less a multiple of another. A leading angle counts from near ``start``."""
    count = len(own.signature)

    def measure(*numbers: Array) -> Array:
        led = lead.measure(*numbers[count:])
        if lead.periodic:
            led = led - math.tau * np.round((led.real - start) / math.tau)
        return own.measure(*numbers[:count]) - ratio * led

    coefficients = (*own.coefficients, *(-ratio * each for each in lead.coefficients))
    return Form(
        own.signature + lead.signature,
        measure,
        (*own.spans, *((count + i, count + j) for i, j in lead.spans)),
        coefficients if own.coefficients and lead.coefficients else (),
        own.angular,
        own.periodic,
    )
