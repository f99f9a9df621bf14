"""The graph whose vertices are lengths, known or not, and whose edges say that two are equal.

A length is a radius, or goes by the levels that it spans in x and in y. So opposite sides of a
rectangle are one vertex. Equal, Symmetric, tangency and the ends of an arc join two lengths, and a
dimension joins one to the constants. A cycle has more equations than its lengths can take.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .. import forms
from ..layout import Layout
from ..variables import SIZE, X, Y
from .levels import Levels

#: Two levels in rising order, or none where a length has no extent in that coordinate.
_Extent = tuple[int, ...]
#: The slot of a radius, or the extents in x and in y. None stands for all constant lengths.
LengthVertex = int | tuple[_Extent, _Extent] | None


class Reach(NamedTuple):
    """A vertex, with the slots through which a row reads it."""

    vertex: LengthVertex = None
    slots: tuple[int, ...] = ()


class LengthEdge(NamedTuple):
    ends: tuple[Reach, Reach]
    #: None where it only says that a length is as long as its mirror image.
    row: int | None = None
    #: The rows of that mirror.
    mirroring: tuple[int, ...] = ()


class _Image(NamedTuple):
    level: int
    rows: tuple[int, ...] = ()
    slots: tuple[int, ...] = ()


class LengthGraph:
    """The graph of some rows. Those that do not fit are left out."""

    def __init__(self, layout: Layout, rows: Sequence[int]) -> None:
        self._layout = layout
        self.levels = Levels(layout, rows)
        #: For each level, its image in each level that Symmetric makes a mirror.
        self._images: defaultdict[int, dict[int, _Image]] = defaultdict(dict)
        stated = [LengthEdge(ends, row) for row in rows if (ends := self._ends(row))]
        #: The edges without a row come first.
        self.edges = [*self._mirrored(stated), *stated]

    def rows_of(self, cycle: Sequence[int]) -> set[int] | None:
        """The rows behind a cycle. None if it only says the same rows over again in two ways."""
        edges = [self.edges[edge] for edge in cycle]
        own = {edge.row for edge in edges if edge.row is not None}
        behind = self.levels.joining(slot for e in edges for end in e.ends for slot in end.slots)
        behind.update(row for edge in edges for row in edge.mirroring)
        return own | behind if own - behind else None

    def _ends(self, row: int) -> tuple[Reach, Reach] | None:
        layout = self._layout
        form, s, _, _, gain = layout.equations[row]
        ends: tuple[Reach | None, Reach | None] = None, None
        if form is forms.MIDWAY:
            ends = self._halves(row, *s)
        elif form.coefficients and layout.roles[s[0]] >= SIZE:
            ends = self._radius(s[0]), self._radius(s[1]) if s[1:] else Reach()
        elif form.coefficients and gain:
            other = s[1] if s[1:] else layout.origin + layout.roles[s[0]]
            ends = self._span(s[0], other), Reach()
        elif form is forms.DISTANCE:
            ends = self.chord(s[0], s[2]), Reach()
        elif form is forms.EQUAL_LENGTH:
            ends = self.chord(s[0], s[2]), self.chord(s[4], s[6])
        elif form is forms.OFF_CIRCLE:
            ends = self.chord(s[0], s[2]), self._radius(s[4])
        elif form is forms.OFFSET and gain:
            ends = self._offset(s[0], s[2], s[4]), Reach()
        elif form is forms.LINE_GAP:
            ends = self._offset(s[0], s[3], s[5]), self._radius(s[2])
        elif form is forms.MIDPOINT_OFFSET:
            axis = self.levels.upright_axis(s[4], s[6])
            if axis is not None:
                ends = self._halves(row, *(s[at + axis] for at in (0, 2, 4, 6)))
        first, second = ends
        return None if first is None or second is None else (first, second)

    def _radius(self, slot: int) -> Reach:
        return Reach(slot if self._layout.free[slot] else None)

    def _length(self, xs: Sequence[int], ys: Sequence[int]) -> Reach:
        """The length that spans two slots in x and two in y. Either pair may be missing."""
        found = [sorted(set(map(self.levels.find, pair))) for pair in (xs, ys)]
        across, up = (tuple(pair) if len(pair) == 2 else () for pair in found)
        if any(self._layout.free[level] for level in across + up):
            return Reach((across, up), (*xs, *ys))
        return Reach(None, (*xs, *ys, *across, *up))

    def chord(self, a: int, b: int) -> Reach | None:
        """The distance of two points, or None if they lie on each other."""
        if not self._layout.are_apart(a, b):
            return None
        return self._length((a, b), (a + Y, b + Y))

    def _span(self, a: int, b: int, *also: int) -> Reach:
        """The distance of two slots in x, or of two in y."""
        pairs = ((a, b), ()) if self._layout.roles[a] == X else ((), (a, b))
        vertex, slots = self._length(*pairs)
        return Reach(vertex, slots + also)

    def _offset(self, point: int, a: int, b: int) -> Reach | None:
        """The distance of a point that lies to the left of an upright line."""
        at, axis = self._layout.at, self.levels.upright_axis(a, b)
        if axis is None:
            return None
        offset = ((at(point) - at(a)) / (at(b) - at(a))).imag * abs(at(b) - at(a))
        is_left = offset > self._layout.system.tolerance
        return self._span(point + axis, a + axis, b + axis) if is_left else None

    def _halves(
        self, row: int, a: int, b: int, middle: int, *also: int
    ) -> tuple[Reach | None, Reach | None]:
        """The distances of two slots from the one that a row holds midway between them."""
        values, tolerance = self._layout.values, self._layout.system.tolerance
        miss = values[a] + values[b] - 2 * values[middle]
        if abs(miss) > tolerance or abs(values[a] - values[b]) <= 4 * tolerance:
            return None, None
        one, other, mirror = map(self.levels.find, (a, b, middle))
        slots = a, b, middle, *also
        self._images[one].setdefault(mirror, _Image(other, (row,), slots))
        self._images[other].setdefault(mirror, _Image(one, (row,), slots))
        self._images[mirror].setdefault(mirror, _Image(mirror))
        return self._span(a, middle, *also), self._span(b, middle)

    def _mirrored(self, stated: list[LengthEdge]) -> Iterator[LengthEdge]:
        """An edge between each two lengths that are mirror images."""
        vertices = dict.fromkeys(end.vertex for edge in stated for end in edge.ends)
        for vertex in vertices:
            if not isinstance(vertex, tuple):
                continue
            for axis in (X, Y):
                for one, other in self._images_of(vertex[axis]):
                    extent = tuple(sorted((one.level, other.level)))
                    image = (extent, vertex[Y]) if axis == X else (vertex[X], extent)
                    if image in vertices and vertex < image:
                        ends = Reach(vertex, one.slots), Reach(image, other.slots)
                        yield LengthEdge(ends, None, one.rows + other.rows)

    def _images_of(self, extent: _Extent) -> Iterator[tuple[_Image, _Image]]:
        if extent:
            few, many = sorted((self._images[level] for level in extent), key=len)
            yield from ((image, many[mirror]) for mirror, image in few.items() if mirror in many)
