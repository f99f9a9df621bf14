"""Where a moving profile first touches itself, or a hole its outline.

Two edges first meet where an end of one reaches the other, or where they become tangent. Each of
those is a change of sign of a *clearance*, so no step is too long to notice it. A clearance is the
signed distance from a *disc* of one edge to the line or circle of another. An edge has up to four
discs: its two ends, with no radius, and its circle, which may touch on either side.

Lines and circular arcs are watched. All the steps of a branch are searched at once.
"""

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import Literal, NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.tolerances import NOISE, SIGNIFICANT, STILL, TINY
from ...sketch.geometry import Circle, Line
from ...sketch.model import END, START, Ref
from ...sketch.system import SketchAnalysis
from ..profile import Loops
from ..words.wording import Wording

#: How far a branch may stray from the chord of a step, as a share of the step.
_BULGE = 0.15
#: A curved step counts as straight once it was halved this often.
_MOST_HALVINGS = 13
#: Over a long way, a line that turns could pass a point twice. So a straight step that is longer
#: than this multiple of the size is cut into chords, each ending this many times further out.
_LONGEST_CHORD, _CHORD_GROWTH = 2.0, 5.0
#: So many steps are searched together, which bounds the memory for their pairs of edges.
_MOST_STEPS_AT_ONCE = 16
#: Clearances are nearly linear along a chord, so few iterations find a root to this share.
_ROOT_STEPS, _ROOT_PRECISION = 8, 1e-9
#: Edges meet if they are within this multiple of the least clearance that counts.
_MEETING = 10.0
#: Freedom cannot prevent a contact if it changes the clearance at less than this rate.
_FORCED = 1e-4
#: An edge is four complex numbers: its start, end, centre and radius.
_START, _END, _CENTRE, _RADIUS = range(4)
#: For each of an edge's discs: the number that is its centre, and the side on which it touches.
_DISC_CENTRES, _DISC_SIDES = np.array([_START, _END, _CENTRE, _CENTRE]), np.array([0, 0, 1, -1])


class Contact(NamedTuple):
    """Two edges of the profile that meet, and the position in which they do."""

    #: The index of the position after which it happens.
    step: int
    position: Array
    #: The geometry ids of the two edges, in rising order.
    edges: tuple[int, int]


class _Clearances(NamedTuple):
    """Some clearances, with an entry for each in every field."""

    step: Array
    disc: Array
    #: The edge that has the disc, and the other one, as places in the list of watched edges.
    own: Array
    other: Array

    def only(self, kept: Array) -> "_Clearances":
        """The clearances that a mask or some indices select."""
        return _Clearances(*(field[kept] for field in self))


class ProfileWatch:
    """Finds contacts among the loops that do not cross as the sketch is now.

    A contact that the sketch's remaining freedom could prevent does not count.
    """

    def __init__(self, analysis: SketchAnalysis) -> None:
        self._analysis = analysis
        self._loops = Loops(analysis)
        self._encloses = cache(self._loops.encloses)
        system = analysis.system
        variables, geometry = system.variables, system.sketch.geometry
        self._size = system.size
        self._geos = [geo for geo in self._loops.of if isinstance(geometry[geo], Line | Circle)]
        table = []
        for geo in self._geos:
            shape = variables.shapes[geo]
            start, end = (variables.vertices.get(Ref(geo, pos), shape)[0] for pos in (START, END))
            table.append((start, end, shape[0], shape[2]))
        xs = np.array(table, dtype=int).reshape(-1, 4).T
        #: By number and edge, the slots of x and y. Only the real part of a radius is read.
        self._slots = np.stack([xs, xs + np.array([[1], [1], [1], [0]])], axis=-1)
        self._is_line = np.array([isinstance(geometry[geo], Line) for geo in self._geos], bool)
        self._has_ends = xs[_START] != xs[_END]
        self._has_disc = np.array([self._has_ends, self._has_ends, ~self._is_line, ~self._is_line])

    def first_contact(
        self,
        positions: Array,
        corrected: Callable[[Array], Array] | None,
        tick: Callable[[], object] = float,
    ) -> Contact | None:
        """The first contact on the way through some positions of the sketch, a row for each.

        ``corrected`` gives the solution next to a position. Without it, each step is straight.
        """
        if len(self._geos) < 2:
            return None
        lengths = np.abs(positions[1:] - positions[:-1]).max(axis=1)
        if corrected is None:
            for step, length in enumerate(lengths.tolist()):
                start, end = positions[step : step + 2]
                chords = start + self._cuts(length)[:, None] * (end - start)
                if found := next(self._on_chords(chords, np.zeros(len(chords) - 1)), None):
                    return found._replace(step=step)
            return None
        for first in range(0, len(lengths), _MOST_STEPS_AT_ONCE):
            tick()
            last = first + _MOST_STEPS_AT_ONCE
            bulges = _BULGE * lengths[first:last]
            if found := self._on_curve(positions[first : last + 1], bulges, corrected, 0):
                return found._replace(step=first + found.step)
        return None

    def describe(
        self, words: Wording, contact: Contact
    ) -> tuple[Literal["crossing", "breakout"], str]:
        """The report's condition for a contact, and the phrase for it."""
        loops, (first, second) = self._loops, contact.edges
        for hole, rim in ((first, second), (second, first)):
            if loops.of[hole] != loops.of[rim] and self._encloses(loops.of[rim], loops.of[hole]):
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

    def _cuts(self, length: float) -> Array:
        """The shares, from 0 to 1, at which a straight step of this length is cut into chords."""
        shares = [1.0]
        while shares[-1] * length > _LONGEST_CHORD * self._size:
            shares.append(shares[-1] / _CHORD_GROWTH)
        return np.array([0.0, *reversed(shares)])

    def _on_curve(
        self, positions: Array, bulges: Array, corrected: Callable[[Array], Array], halvings: int
    ) -> Contact | None:
        """The first contact on curved steps, which stray from their chords by ``bulges`` at most.

        A step on which a contact may be is halved, until it is as good as straight.
        """
        is_straight = (bulges < STILL * self._size) | (halvings >= _MOST_HALVINGS)
        for suspected in self._on_chords(positions, np.where(is_straight, 0.0, 2 * bulges)):
            if is_straight[suspected.step]:
                return suspected
            start, end = positions[suspected.step : suspected.step + 2]
            middle = corrected((start + end) / 2)
            bulge = np.abs(middle - (start + end) / 2).max()
            halves = np.array([start, middle, end])
            if found := self._on_curve(halves, np.full(2, bulge), corrected, halvings + 1):
                return found._replace(step=suspected.step)
        return None

    def _on_chords(self, positions: Array, slacks: Array) -> Iterator[Contact]:
        """The first contact on each chord that has one. A miss within its slack counts too."""
        edges = self._edges(positions)
        tests = self._near(edges, slacks)
        if not len(tests.step):
            return
        rest = self._analysis.position
        travels = np.abs(positions[1:, : len(rest)] - rest).max(axis=1)
        least = STILL * np.maximum(self._size, travels)[tests.step]
        ends = self._numbers(edges, tests)
        before, after = _clearances(ends, self._is_line[tests.other])
        kept = ((np.abs(before) > least) & (after * np.sign(before) <= 0)).nonzero()[0]
        if not len(kept):
            return
        tests, start = tests.only(kept), ends[:, 0, kept]
        motion, is_line = ends[:, 1, kept] - start, self._is_line[tests.other]
        shares, left = self._roots(start, motion, is_line, before[kept], after[kept])
        slack = slacks[tests.step] + _MEETING * least[kept]
        touch = _touching_points(start + shares * motion, is_line)
        on_both = self._is_on(edges, tests, shares, touch, slack).all(axis=0)
        met = (on_both & (np.abs(left) < slack)).nonzero()[0]
        if not len(met):
            return
        # Rounding must not decide between contacts that happen together.
        met = met[np.lexsort((*tests.only(met)[:0:-1], shares[met].round(9), tests.step[met]))]
        done = -1
        for index in met[self._are_forced(tests.only(met))].tolist():
            step = int(tests.step[index])
            first, second = sorted(self._geos[each[index]] for each in (tests.own, tests.other))
            if step > done and not self._loops.cross(self._loops.of[first], self._loops.of[second]):
                done, (low, high) = step, positions[step : step + 2]
                yield Contact(step, low + shares[index] * (high - low), (first, second))

    def _edges(self, positions: Array) -> Array:
        """The watched edges, by position, by their four numbers, and by edge."""
        return positions.take(self._slots, axis=1).view(complex)[..., 0]

    def _near(self, edges: Array, slacks: Array) -> _Clearances:
        """The clearances of each step between edges whose boxes overlap, and of which one moves."""
        reach = edges[:, _RADIUS].real * (1 + 1j)
        corners = (
            np.where(self._is_line, edges[:, _START], edges[:, _CENTRE] - reach).view(float),
            np.where(self._is_line, edges[:, _END], edges[:, _CENTRE] + reach).view(float),
        )
        # By step, and then x and y of each edge in turn.
        low, high = np.minimum(*corners), np.maximum(*corners)
        low = np.minimum(low[1:], low[:-1]) - (slacks + SIGNIFICANT * self._size)[:, None]
        high = np.maximum(high[1:], high[:-1])
        moves = (np.abs(edges[1:] - edges[:-1]) > NOISE * self._size).any(axis=(0, 1))
        movers = moves.nonzero()[0]
        xs, ys = 2 * movers[:, None], 2 * movers[:, None] + 1
        is_near = (low[:, xs] <= high[:, None, ::2]) & (low[:, None, ::2] <= high[:, xs])
        is_near &= (low[:, ys] <= high[:, None, 1::2]) & (low[:, None, 1::2] <= high[:, ys])
        is_near[:, np.arange(len(movers)), movers] = False
        steps, places, others = is_near.nonzero()
        pairs = np.array([steps, movers[places], others])
        # A pair in which both edges move is there both ways round already.
        pairs = np.concatenate([pairs, pairs[:, ~moves[others]][[0, 2, 1]]], axis=1)
        discs, places = self._has_disc[:, pairs[1]].nonzero()
        step, own, other = pairs[:, places]
        return _Clearances(step, discs, own, other)

    def _numbers(self, edges: Array, tests: _Clearances) -> Array:
        """The numbers that each clearance is computed from, at both ends of its step.

        The axes are the number, the end and the clearance.
        The numbers are the other edge's four, then the disc's centre and its signed radius.
        """
        count = len(self._geos)
        places = np.empty((6, len(tests.step)), dtype=int)
        places[:4] = np.arange(0, 4 * count, count)[:, None] + tests.other
        places[4] = _DISC_CENTRES[tests.disc] * count + tests.own
        places[5] = _RADIUS * count + tests.own
        starts = np.array([tests.step, tests.step + 1]) * (4 * count)
        numbers = edges.take(places[:, None] + starts)
        numbers[5] *= _DISC_SIDES[tests.disc]
        return numbers

    def _roots(
        self, start: Array, motion: Array, is_line: Array, before: Array, after: Array
    ) -> tuple[Array, Array]:
        """The share of its step at which each clearance is zero, and what is left of it there.

        This is the Illinois method, from the clearances ``before`` and ``after`` the step.
        """
        older, newest = np.zeros(len(before)), np.ones(len(before))
        for _ in range(_ROOT_STEPS):
            shares = np.where(
                after == before, newest, (older * after - newest * before) / (after - before)
            )
            left = _clearances(start + shares * motion, is_line)
            if not (np.abs(left) > _ROOT_PRECISION * self._size).any():
                break
            has_passed = left * after < 0
            older = np.where(has_passed, newest, older)
            before = np.where(has_passed, after, before / 2)
            newest, after = shares, left
        return shares, left

    def _is_on(
        self, edges: Array, tests: _Clearances, shares: Array, touch: Array, slack: Array
    ) -> Array:
        """Whether each touching point lies between the ends of its own edge, and of the other."""
        both = np.array([tests.own, tests.other])
        before, after = edges[tests.step, :, both], edges[tests.step + 1, :, both]
        start, end, centre, _ = (before + shares[:, None] * (after - before)).transpose(2, 0, 1)
        along = ((touch - start) / (end - start)).real
        turned, sweep = (
            np.angle((each - centre) / (start - centre)) % (2 * np.pi) for each in (touch, end)
        )
        is_between = np.where(self._is_line[both], (along > 0) & (along < 1), turned < sweep)
        is_at_end = np.minimum(np.abs(touch - start), np.abs(touch - end)) <= slack
        return is_between | is_at_end | ~self._has_ends[both]

    @cached_property
    def _freely_moved(self) -> Array:
        """The edges as they are, and after a tiny motion that mixes all the sketch's freedoms."""
        position = self._analysis.position
        motions = self._analysis.motions.as_array(len(position))
        motion = motions @ np.cos(np.arange(motions.shape[1]))
        step = motion * STILL * self._size / (np.abs(motion).max() + TINY)
        return self._edges(np.array([position, position + step]))

    def _are_forced(self, tests: _Clearances) -> Array:
        """Whether the sketch's freedom leaves each clearance as it is."""
        if not self._analysis.dof:
            return np.ones(len(tests.step), dtype=bool)
        numbers = self._numbers(self._freely_moved, tests._replace(step=0 * tests.step))
        here, there = _clearances(numbers, self._is_line[tests.other])
        is_forced: Array = np.abs(there - here) < _FORCED * STILL * self._size
        return is_forced


def _clearances(numbers: Array, is_line: Array) -> Array:
    """The signed distance from each disc to the other edge's line or circle."""
    start, end, centre, radius, disc, reach = numbers
    along = end - start
    from_line = ((disc - start) * along.conj()).imag / np.abs(along) - reach.real
    if is_line.all():
        return from_line
    return np.where(is_line, from_line, np.abs(disc - centre) - np.abs(radius.real + reach.real))


def _touching_points(numbers: Array, is_line: Array) -> Array:
    """Where each disc touches the other edge's line or circle, given that it does."""
    start, end, centre, radius, disc, reach = numbers
    along = (end - start) / np.abs(end - start)
    outward = (disc - centre) / (np.abs(disc - centre) + TINY)
    on_circle = centre + radius.real * outward * np.sign(radius.real + reach.real)
    return np.where(is_line, disc - 1j * reach.real * along, on_circle)
