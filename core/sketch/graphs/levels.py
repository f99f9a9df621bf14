"""Which points some rows hold at the same x, or at the same y, and by which of those rows.

A *level* is a class of slots that stay equal whatever the dimensions are.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

from ...basics import Classes, rooted_forest
from .. import forms
from ..layout import Layout
from ..model import H_AXIS, V_AXIS
from ..variables import SIZE, X, Y


class Levelling(NamedTuple):
    """A row that holds two slots equal, given that the slots of ``premise`` are on one level."""

    row: int
    slots: tuple[int, int]
    premise: tuple[int, ...] = ()


class Levels:
    """The levels that follow from some rows.

    Constants with equal values are on one level. With ``external_may_move`` only the axes count
    as constant, so that the levels also outlast a change of external geometry.
    """

    def __init__(
        self, layout: Layout, rows: Sequence[int], *, external_may_move: bool = False
    ) -> None:
        self._layout, self._external_may_move = layout, external_may_move
        self._classes = Classes[int]()
        self._constants: dict[tuple[int, float], int] = {}
        self._joining: list[Levelling] = []
        #: The rows that hold two slots equal which were so already.
        self.repeats: list[Levelling] = []
        #: The levellings whose premise waits for a level to join another.
        self._waiting: defaultdict[int, list[Levelling]] = defaultdict(list)
        self._rows = rows
        self._enter(each for row in rows for each in self._levellings(row))

    def deduce_further(self) -> None:
        """Also join the levels that midpoints and points in line imply.

        Some of that takes two rows at once, so ``joining`` can then miss a reason.
        """
        while self._enter(e for e in self._further() if len(set(map(self.find, e.slots))) == 2):
            pass

    def find(self, slot: int) -> int:
        """The slot that stands for a level. It is constant if any of them is."""
        return self._classes.find(self._node(slot))

    def upright_axis(self, a: int, b: int) -> int | None:
        """The coordinate in which two points that are apart are on one level, if there is one."""
        axes = (axis for axis in (X, Y) if self.find(a + axis) == self.find(b + axis))
        return next(axes, None) if self._layout.are_apart(a, b) else None

    def joining(self, slots: Iterable[int]) -> set[int]:
        """The rows that put those of some slots on one level that are."""
        first: dict[int, int] = {}
        pairs = [(first.setdefault(self.find(slot), slot), slot) for slot in slots]
        rows: set[int] = set()
        for a, b in pairs:
            for each in self._path(self._node(a), self._node(b)):
                if each.row not in rows and each.premise:
                    pairs.append((each.premise[0], each.premise[1]))
                rows.add(each.row)
        return rows

    def _enter(self, levellings: Iterable[Levelling]) -> bool:
        """Apply one levelling of each row, once its premise holds. Returns whether any joined."""
        queue = sorted(filter(self._holds, levellings), key=lambda each: bool(each.premise))
        before = len(self._joining)
        used: set[int] = set()
        for each in queue:
            if len(premise := set(map(self.find, each.premise))) == 2:
                for level in premise:
                    self._waiting[level].append(each)
            elif each.row not in used:
                used.add(each.row)
                queue += self._join(each)
        return len(self._joining) > before

    def _further(self) -> Iterator[Levelling]:
        """Of three slots that a midpoint or a line ties, any two on one level bring the third."""
        layout, find = self._layout, self.find
        images: dict[tuple[int, int], int] = {}
        for row in self._rows:
            form, s = layout.equations[row][:2]
            triples = []
            if form is forms.MIDWAY:
                triples = list(permutations(s))
                # A level has one mirror image in each other level.
                for end, other in (s[:2], s[1::-1]):
                    yield Levelling(row, (other, images.setdefault((find(end), find(s[2])), other)))
            elif form is forms.OFFSET and not layout.equations[row].gain:
                apart = (each for each in permutations(s[::2]) if layout.are_apart(*each[:2]))
                triples = [(a + i, b + i, c + i) for a, b, c in apart for i in (X, Y)]
            yield from (Levelling(row, (c, a)) for a, b, c in triples if find(a) == find(b))

    def _node(self, slot: int) -> int:
        layout = self._layout
        if layout.free[slot] or (self._external_may_move and self._is_external(slot)):
            return slot
        return self._constants.setdefault((layout.roles[slot], layout.values[slot]), slot)

    def _is_external(self, slot: int) -> bool:
        ref = self._layout.variables.refs[slot] if slot < self._layout.origin else None
        return ref is not None and ref.geo not in (H_AXIS, V_AXIS)

    def _levellings(self, row: int) -> Iterator[Levelling]:
        layout = self._layout
        form, s, _, _, gain = layout.equations[row]
        if gain or (form.coefficients and layout.roles[s[0]] >= SIZE):
            return
        if form is forms.DIFFERENCE:
            yield Levelling(row, (s[0], s[1]))
        elif form is forms.COORDINATE:
            yield Levelling(row, (s[0], layout.origin + layout.roles[s[0]]))
        elif form is forms.OFFSET and layout.are_apart(s[2], s[4]):
            yield from (Levelling(row, (s[i], s[2 + i]), (s[2 + i], s[4 + i])) for i in (X, Y))
        elif form in (forms.ANGLE, forms.SHIFT_ALONG):
            yield from self._of_chords(row, form is forms.ANGLE)

    def _of_chords(self, row: int, may_be_parallel: bool) -> Iterator[Levelling]:
        """Of two chords at a fixed angle, one that is drawn upright stays so if the other does."""
        s = self._layout.equations[row].slots
        if not (self._layout.are_apart(s[0], s[2]) and self._layout.are_apart(s[4], s[6])):
            return
        for i, j in ((X, Y), (Y, X), (X, X), (Y, Y)):
            if i != j or may_be_parallel:
                one, other = (s[i], s[2 + i]), (s[4 + j], s[6 + j])
                yield Levelling(row, one, other)
                yield Levelling(row, other, one)

    def _holds(self, levelling: Levelling) -> bool:
        values, (a, b) = self._layout.values, levelling.slots
        return abs(values[a] - values[b]) <= self._layout.system.tolerance

    def _join(self, levelling: Levelling) -> list[Levelling]:
        """Enter a levelling, and return those whose premise it has made true."""
        a, b = sorted(map(self.find, levelling.slots), key=self._layout.free.__getitem__)
        if not self._classes.union(a, b):
            self.repeats.append(levelling)
            return []
        self._joining.append(levelling)
        few, many = sorted((self._waiting.pop(a, []), self._waiting.pop(b, [])), key=len)
        many += few
        self._waiting[a] = many
        return [each for each in few if len(set(map(self.find, each.premise))) == 1]

    def _path(self, a: int, b: int) -> Iterator[Levelling]:
        forest = self._forest
        while a != b:
            if forest[a][0] < forest[b][0]:
                a, b = b, a
            _, a, levelling = forest[a]
            if levelling:
                yield levelling

    @cached_property
    def _forest(self) -> dict[int, tuple[int, int, Levelling | None]]:
        """The depth and parent of each slot, and what joins it to that."""
        node = self._node
        edges = ((node(each.slots[0]), node(each.slots[1]), each) for each in self._joining)
        return rooted_forest(edges, lambda slot: self.find(slot) == slot, None)
