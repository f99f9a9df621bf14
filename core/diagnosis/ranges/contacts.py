"""Where a moving profile first touches itself, or a hole its outline.

Two edges first meet where an end of one reaches the other, or where they become tangent. Each of
those is a change of sign, so no step is too long to notice it. Lines and circular arcs are watched.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.tolerances import SIGNIFICANT, STILL, TINY
from ...sketch.geometry import Circle, Line
from ...sketch.model import END, START, Ref
from ...sketch.system import SketchAnalysis
from ..profile import Loops
from ..words.wording import Wording

#: Given a position on the chord of a step and its share of the step, the solution next to it.
Corrector = Callable[[Array, float], Array]
#: How far a path may stray from the chord of a step, as a share of the step.
_BULGE = 0.15
_ROOT_STEPS = 8
_MOST_HALVINGS = 12


class Contact(NamedTuple):
    #: How much of the step comes before it.
    share: float
    position: Array
    condition: Literal["crossing", "breakout"]
    phrase: str


class _Clearances(NamedTuple):
    """Discs against edges. A disc is a circle, or with no radius the end of an edge."""

    #: The edge that the disc belongs to, and the other one, as places in the table of edges.
    own: Array
    other: Array
    centre: Array
    radius: Array
    #: On which side the disc touches: 1 or -1, and 0 for an end.
    side: Array

    def only(self, kept: Array) -> "_Clearances":
        return _Clearances(*(column[kept] for column in self))


class ProfileWatch:
    """Watches the loops that do not cross as the sketch is now.

    A contact that the sketch's remaining freedom could prevent does not count.
    """

    def __init__(self, words: Wording, analysis: SketchAnalysis) -> None:
        self._words, self._analysis = words, analysis
        self._loops = Loops(analysis)
        system = analysis.system
        variables, geometry = system.variables, system.sketch.geometry
        self._size = system.size
        self._geos = [geo for geo in self._loops.of if isinstance(geometry[geo], Line | Circle)]
        table = []
        for geo in self._geos:
            shape = variables.shapes[geo]
            start, end = (variables.vertices.get(Ref(geo, pos), shape)[0] for pos in (START, END))
            table.append((start, end, shape[0], shape[2], isinstance(geometry[geo], Line)))
        columns = np.array(table, dtype=int).reshape(-1, 5).T
        self._start, self._end, self._centre, self._radius = columns[:4]
        self._is_line = columns[4].astype(bool)

    def first_contact(
        self, start: Array, end: Array, corrected: Corrector | None = None
    ) -> Contact | None:
        """On the step between two positions. Without ``corrected``, the step is straight."""
        if len(self._geos) < 2:
            return None
        length = float(np.abs(end - start).max())
        with np.errstate(all="ignore"):
            if corrected:
                return self._on_curve(start, end, (0.0, 1.0), corrected, _BULGE * length)
            # Over a long way, a line that turns could pass a point twice.
            shares = [1.0]
            while shares[0] * length > 2 * self._size:
                shares.insert(0, shares[0] / 5)
            for low, high in zip([0.0, *shares], shares, strict=False):
                ends = (start + share * (end - start) for share in (low, high))
                if found := self._on_chord(*ends, slack=0.0):
                    return found._replace(share=low + found.share * (high - low))
        return None

    def _on_curve(
        self, start: Array, end: Array, span: tuple[float, float], solved: Corrector, bulge: float
    ) -> Contact | None:
        """Halve the step wherever a contact may be, until it is as good as straight."""
        low, high = span
        is_straight = bulge < STILL * self._size or high - low < 0.5**_MOST_HALVINGS
        found = self._on_chord(start, end, slack=0.0 if is_straight else 2 * bulge)
        if is_straight or not found:
            return found and found._replace(share=low + found.share * (high - low))
        half = (low + high) / 2
        middle = solved((start + end) / 2, half)
        bulge = float(np.abs(middle - (start + end) / 2).max())
        first = self._on_curve(start, middle, (low, half), solved, bulge)
        return first or self._on_curve(middle, end, (half, high), solved, bulge)

    def _on_chord(self, start: Array, end: Array, *, slack: float) -> Contact | None:
        step = end - start
        tests = self._near(start, end, slack)
        if not len(tests.own):
            return None
        before, after = (self._gaps(tests, start, step, share)[0] for share in (0.0, 1.0))
        least = STILL * max(self._size, float(np.abs(end - self._rest(end)).max()))
        kept = (np.abs(before) > least) & (after * np.sign(before) <= 0)
        if not kept.any():
            return None
        tests = tests.only(kept)
        shares = self._roots(tests, start, step, before[kept], after[kept])
        gaps, touch = self._gaps(tests, start, step, shares)
        slack += 10 * least
        is_met = self._is_on(tests.other, touch, start, step, shares, slack) & (abs(gaps) < slack)
        is_met &= self._is_on(tests.own, touch, start, step, shares, slack)
        for index in np.flatnonzero(is_met)[shares[is_met].round(9).argsort(kind="stable")]:
            geos = self._geos[tests.own[index]], self._geos[tests.other[index]]
            loops = sorted(self._loops.of[geo] for geo in geos)
            if self._is_forced(tests.only(np.array([index]))) and not self._loops.cross(*loops):
                share = float(shares[index])
                return Contact(share, start + share * step, *self._named(*sorted(geos)))
        return None

    def _rest(self, like: Array) -> Array:
        """The diagnosed position, with any further slots of another."""
        position = self._analysis.position
        return np.concatenate([position, like[len(position) :]])

    def _near(self, start: Array, end: Array, slack: float) -> _Clearances:
        """The clearances between edges whose boxes overlap on the way, and of which one moves."""
        corners = np.concatenate([self._corners(start), self._corners(end)])
        moves = np.flatnonzero((corners[:2] != corners[2:]).any(axis=(0, 1)) | ~self._is_line)
        margin = slack + SIGNIFICANT * self._size
        low, high = corners.min(axis=0) - margin, corners.max(axis=0)
        overlaps = (low[:, moves, None] <= high[:, None]) & (low[:, None] <= high[:, moves, None])
        is_near = np.zeros((len(self._geos),) * 2, dtype=bool)
        is_near[moves] = overlaps.all(axis=0)
        np.fill_diagonal(is_near, False)
        own, other = np.nonzero(is_near | is_near.T)
        has_ends, is_round = self._start[own] != self._end[own], ~self._is_line[own]
        discs = (self._start, 0, has_ends), (self._end, 0, has_ends)
        parts = [
            np.array([own, other, centres[own], self._radius[own], np.full(len(own), side)])[:, has]
            for centres, side, has in (
                *discs,
                (self._centre, 1, is_round),
                (self._centre, -1, is_round),
            )
        ]
        return _Clearances(*np.concatenate(parts, axis=1))

    def _corners(self, position: Array) -> Array:
        """Two opposite corners of each edge's box: by corner, by axis and by edge."""
        axes = np.array([[0], [1]])
        ends = position[np.array([self._start + axes, self._end + axes])]
        reach = np.array([-1, 1])[:, None, None] * position[self._radius]
        return np.where(self._is_line, ends, position[self._centre + axes] + reach)

    def _gaps(
        self, tests: _Clearances, start: Array, step: Array, shares: Array | float
    ) -> tuple[Array, Array]:
        """Each signed clearance at its own share of the step, and where it would touch."""
        edge = tests.other
        centre, a, b, hub = (
            _points(slots, start, step, shares)
            for slots in (tests.centre, self._start[edge], self._end[edge], self._centre[edge])
        )
        reach = tests.side * (start[tests.radius] + shares * step[tests.radius])
        radius = start[self._radius[edge]] + shares * step[self._radius[edge]]
        along, outward = (b - a) / np.abs(b - a), (centre - hub) / (np.abs(centre - hub) + TINY)
        from_line = ((centre - a) / along).imag - reach, centre - 1j * reach * along
        from_circle = (
            np.abs(centre - hub) - np.abs(radius + reach),
            hub + radius * outward * np.sign(radius + reach),
        )
        is_line = self._is_line[edge]
        return np.where(is_line, from_line[0], from_circle[0]), np.where(
            is_line, from_line[1], from_circle[1]
        )

    def _roots(
        self, tests: _Clearances, start: Array, step: Array, before: Array, after: Array
    ) -> Array:
        """The share of the step at which each clearance is zero (the Illinois method)."""
        kept, newest = np.zeros(len(before)), np.ones(len(before))
        for _ in range(_ROOT_STEPS):
            shares = np.where(
                after == before, newest, (kept * after - newest * before) / (after - before)
            )
            gaps = self._gaps(tests, start, step, shares)[0]
            if not np.abs(gaps).max() > 1e-3 * STILL * self._size:
                break
            has_passed = gaps * after < 0
            kept = np.where(has_passed, newest, kept)
            before = np.where(has_passed, after, before / 2)
            newest, after = shares, gaps
        return shares

    def _is_on(
        self, edge: Array, touch: Array, start: Array, step: Array, shares: Array, slack: float
    ) -> Array:
        """Whether points of the edges' lines and circles lie between their ends."""
        a, b, hub = (
            _points(slots[edge], start, step, shares)
            for slots in (self._start, self._end, self._centre)
        )
        along = ((touch - a) / (b - a)).real
        turned, sweep = (np.angle((each - hub) / (a - hub)) % (2 * np.pi) for each in (touch, b))
        is_between = np.where(self._is_line[edge], (along > 0) & (along < 1), turned < sweep)
        is_at_end = np.minimum(np.abs(touch - a), np.abs(touch - b)) <= slack
        return is_between | is_at_end | (self._start[edge] == self._end[edge])

    def _is_forced(self, test: _Clearances) -> bool:
        analysis = self._analysis
        if not analysis.dof:
            return True
        motions = analysis.motions.as_array(len(analysis.position))
        motion = motions @ np.cos(np.arange(motions.shape[1]))
        nudge = STILL * self._size
        step = motion * nudge / (np.abs(motion).max() + TINY)
        here, there = (self._gaps(test, analysis.position, step, each)[0] for each in (0.0, 1.0))
        return bool(abs(there - here)[0] < 0.1 * SIGNIFICANT * nudge)

    def _named(self, first: int, second: int) -> tuple[Literal["crossing", "breakout"], str]:
        words, loops = self._words, self._loops
        for hole, rim in ((first, second), (second, first)):
            if loops.of[hole] != loops.of[rim] and loops.encloses(loops.of[rim], loops.of[hole]):
                return "breakout", words.say(
                    "{hole} reaches {rim} and the hole leaves its outline",
                    hole=words.element(Ref(hole)),
                    rim=words.element(Ref(rim)),
                )
        return "crossing", words.say(
            "{a} meets {b} and the profile crosses itself",
            a=words.element(Ref(first)),
            b=words.element(Ref(second)),
        )


def _points(slots: Array, start: Array, step: Array, shares: Array | float) -> Array:
    return start[slots] + 1j * start[slots + 1] + shares * (step[slots] + 1j * step[slots + 1])
