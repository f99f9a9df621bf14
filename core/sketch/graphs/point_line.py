"""The point-line graph of a sketch: distances, incidences and angles among points and lines.

An arc enters through its centre, and a direction along it through the radial line. A length that
Equal or an arc ties to a dimension is a distance, also where that is the width or height of an
upright line. A distance in x or y is one from a helper line that runs through the first point,
parallel to an axis.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Literal, NamedTuple

from .. import forms
from ..equations import Equation, Role
from ..variables import SIZE, X, Y
from .lengths import LengthGraph, Reach
from .merged_points import Joints

#: The numbers of the vertices that every graph has.
ORIGIN, H_LINE, V_LINE = 0, 1, 2
#: A radius by its slot, or the distance of two merged points.
_Length = int | tuple[int, int]


class Vertex(NamedTuple):
    kind: Literal["point", "line", "horizontal", "vertical"]
    #: The point itself, or those that the line runs through.
    points: tuple[int, ...]
    is_ground: bool


class Edge(NamedTuple):
    ends: tuple[int, int]
    #: None where the edge only places a line on its points, or holds the ground together.
    row: int | None = None


class Mirror(NamedTuple):
    """A Symmetric constraint: two points and a point or line, of which any two fix the third."""

    vertices: tuple[int, int, int]
    rows: tuple[int, int]
    #: The edge that says the same as its first row, if there is one.
    edge: int | None


class PointLineGraph:
    """The graph of the rows that ``joints`` has left. Rows that do not fit are left out."""

    def __init__(self, joints: Joints) -> None:
        self.joints, self.layout = joints, joints.layout
        self.vertices: list[Vertex] = []
        self.edges: list[Edge] = []
        self.mirrors: list[Mirror] = []
        self._numbers: dict[Vertex, int] = {}
        self._point_numbers = {self.layout.origin: ORIGIN}
        self._after: dict[int, tuple[int, ...]] = {}
        self._dimension: dict[int, int] = {}
        self._edge_of: dict[int, int] = {}
        for kind in ("point", "horizontal", "vertical"):
            self._add_vertex(Vertex(kind, (self.layout.origin,), True))
        self.edges += Edge((ORIGIN, H_LINE)), Edge((ORIGIN, V_LINE)), Edge((H_LINE, V_LINE))

        equations = self.layout.equations
        owners = self.layout.system.owners
        self._set_by = self._add_lengths()
        for row in joints.rest:
            self._add_row(row, equations[row])
            # A Symmetric of which FreeCAD takes only half has one row, and is no mirror.
            is_second = row > 0 and owners[row - 1] == owners[row]
            if is_second and equations[row].role in (Role.Y, Role.MIDPOINT_ON_AXIS):
                self._add_mirror(row, equations[row])

    @property
    def is_line(self) -> list[bool]:
        return [vertex.kind != "point" for vertex in self.vertices]

    @property
    def expressed_rows(self) -> set[int]:
        """The rows that are edges or mirrors, or set a radius that edges may use."""
        return {*self._after, *(row for mirror in self.mirrors for row in mirror.rows)}

    def sources(self, row: int) -> list[int]:
        """An edge's row, the rows that it builds on directly, and the dimensions behind them."""
        return [row, *self._after[row], *(self._dimension.get(r, r) for r in self._after[row])]

    def rows_of(self, edges: Iterable[int], further: Iterable[int] = ()) -> set[int]:
        """All rows that some edges and further rows stand on, those of their joints included."""
        chosen, find = [self.edges[edge] for edge in edges], self.joints.find
        touched = {end for edge in chosen for end in edge.ends}
        pending, rows, points = list(further), set[int](), list[int]()
        # The ends of a line that only lends its direction need not be joined to other lines.
        line_ends: defaultdict[int, list[int]] = defaultdict(list)
        for ends, row in chosen:
            lines = [end for end in ends if self.vertices[end].kind != "point"]
            if row is None:
                if all(self.vertices[end].is_ground for end in ends):
                    points += (point for end in ends for point in self.vertices[end].points)
            elif not lines:
                pending.append(row)
            else:
                rows.add(row)
                pending += self._after[row]
                own = self.layout.points_of(row)
                points += (p for p in own if self._point_numbers.get(find(p)) in touched)
                for line, span in product(lines, (own[:1], own[:2], own[-2:])):
                    if tuple(sorted(map(find, span))) == self.vertices[line].points:
                        line_ends[line] += span
        for row in pending:
            if row not in rows:
                rows.add(row)
                points += self.layout.points_of(row)
                pending += self._after.get(row, ())
        return rows.union(*map(self.joints.joining, (points, *line_ends.values())))

    def _add_vertex(self, vertex: Vertex) -> int:
        number = self._numbers[vertex] = len(self.vertices)
        self.vertices.append(vertex)
        return number

    def _add_edge(self, u: int | None, v: int | None, row: int, *after: int) -> None:
        if u is not None and v is not None:
            self._after[row] = after
            self._edge_of[row] = len(self.edges)
            self.edges.append(Edge((u, v), row))

    def _point(self, slot: int) -> int:
        point = self.joints.find(slot)
        number = self._point_numbers.get(point)
        if number is None:
            is_ground = not self.layout.free[point]
            number = self._add_vertex(Vertex("point", (point,), is_ground))
            self._point_numbers[point] = number
            if is_ground:
                self.edges += Edge((number, H_LINE)), Edge((number, V_LINE))
        return number

    def _line(self, a: int, b: int) -> int | None:
        """The line through two points, or None if they do not span one."""
        layout, find = self.layout, self.joints.find
        first, second = sorted((find(a), find(b)))
        vertex = Vertex("line", (first, second), not (layout.free[a] or layout.free[b]))
        number = self._numbers.get(vertex)
        if number is None and layout.are_apart(first, second):
            if vertex.is_ground and layout.at(a).imag == layout.at(b).imag == 0:
                return H_LINE
            if vertex.is_ground and layout.at(a).real == layout.at(b).real == 0:
                return V_LINE
            ends = self._point(first), self._point(second)
            number = self._add_vertex(vertex)
            self.edges += Edge((ends[0], number)), Edge((ends[1], number))
        return number

    def _helper_line(self, slot: int, axis: int) -> int:
        """The line on which a coordinate of a point is the same."""
        kind: Literal["horizontal", "vertical"] = "vertical" if axis == X else "horizontal"
        vertex = Vertex(kind, (self.joints.find(slot),), False)
        number = self._numbers.get(vertex)
        if number is None:
            point, number = self._point(slot), self._add_vertex(vertex)
            self.edges += Edge((point, number)), Edge((number, _axis_line(axis)))
        return number

    def _chord(self, a: int, b: int) -> _Length | None:
        """None for a constant length."""
        if not (self.layout.free[a] or self.layout.free[b]):
            return None
        a, b = self.joints.find(a), self.joints.find(b)
        return (a, b) if a < b else (b, a)

    def _radius(self, slot: int) -> _Length | None:
        return slot if self.layout.free[slot] else None

    def _tied_lengths(self, equation: Equation) -> tuple[_Length | None, _Length | None] | None:
        """The two lengths whose difference a row sets."""
        form, slots = equation.form, equation.slots
        if form is forms.DISTANCE:
            return self._chord(slots[0], slots[2]), None
        if form is forms.EQUAL_LENGTH:
            return self._chord(slots[0], slots[2]), self._chord(slots[4], slots[6])
        if form is forms.OFF_CIRCLE:
            return self._chord(slots[0], slots[2]), self._radius(slots[4])
        if form.coefficients and self.layout.roles[slots[0]] >= SIZE:
            return self._radius(slots[0]), self._radius(slots[1]) if slots[1:] else None
        return None

    def _add_lengths(self) -> dict[_Length | None, tuple[int, ...]]:
        """Add an edge for each length that follows from a dimension. Return the rows of each."""
        ties: defaultdict[_Length | None, list[tuple[int, _Length | None]]] = defaultdict(list)
        for row in self.joints.rest:
            pair = self._tied_lengths(self.layout.equations[row])
            if pair and all(isinstance(e, int | None) or self.layout.are_apart(*e) for e in pair):
                ties[pair[0]].append((row, pair[1]))
                ties[pair[1]].append((row, pair[0]))
        set_by: dict[_Length | None, tuple[int, ...]] = {None: ()}
        self._spread(None, ties, set_by)
        unknown = [length for length in ties if isinstance(length, tuple) and length not in set_by]
        for chord, rows in self._spanned(unknown):
            if chord not in set_by:
                set_by[chord] = rows
                self._spread(chord, ties, set_by)
        return set_by

    def _spread(
        self,
        start: _Length | None,
        ties: Mapping[_Length | None, list[tuple[int, _Length | None]]],
        set_by: dict[_Length | None, tuple[int, ...]],
    ) -> None:
        """Follow the rows that tie further lengths to a known one."""
        queue = [start]
        for known in queue:
            for row, other in ties[known]:
                if row in self._after:
                    continue
                earlier, is_new = set_by[known], other not in set_by
                if is_new:
                    set_by[other] = (row,)
                    first = earlier[0] if earlier else row
                    self._dimension[row] = self._dimension.get(first, first)
                    queue.append(other)
                chord, base = (other, known) if isinstance(other, tuple) else (known, other)
                if is_new and not isinstance(other, tuple):
                    self._after[row] = earlier
                elif isinstance(chord, tuple):
                    self._add_edge(self._point(chord[0]), self._point(chord[1]), row, *set_by[base])

    def _spanned(self, chords: list[tuple[int, int]]) -> Iterator[tuple[_Length, tuple[int, ...]]]:
        """Those chords whose length a dimension gives elsewhere, with it and the rows between."""
        equations = self.layout.equations
        if not chords or not any(equations[row].gain for row in self.joints.rest):
            return
        lengths = LengthGraph(self.layout, self.joints.rows)
        dimensions = {
            edge.ends[0].vertex: (edge.row, edge.ends[0].slots)
            for edge in lengths.edges
            if edge.row is not None and equations[edge.row].gain and edge.ends[1] == Reach()
        }
        for chord in chords:
            reach = lengths.chord(*chord)
            if reach and reach.vertex is not None and reach.vertex in dimensions:
                row, slots = dimensions[reach.vertex]
                yield chord, (row, *sorted(lengths.levels.joining(slots + reach.slots)))

    def _add_row(self, row: int, equation: Equation) -> None:
        form, s = equation.form, equation.slots
        if form is forms.COORDINATE or form is forms.DIFFERENCE:
            self._add_coordinate(row, equation)
        elif form is forms.ANGLE:
            self._add_edge(self._line(s[0], s[2]), self._line(s[4], s[6]), row)
        elif form is forms.OFFSET:
            self._add_edge(self._point(s[0]), self._line(s[2], s[4]), row)
        elif form is forms.SHIFT_ALONG:
            at = self.layout.at
            shift = ((at(s[2]) - at(s[0])) * (at(s[6]) - at(s[4])).conjugate()).real
            if abs(shift) <= self.layout.system.tolerance * abs(at(s[6]) - at(s[4])):
                self._add_edge(self._line(s[0], s[2]), self._line(s[4], s[6]), row)
        elif form is forms.LINE_GAP and (radius := self._radius(s[2])) in self._set_by:
            self._add_edge(self._point(s[0]), self._line(s[3], s[5]), row, *self._set_by[radius])
        elif form is forms.OUTER_GAP or form is forms.INNER_GAP:
            radii = self._radius(s[2]), self._radius(s[5])
            if all(radius in self._set_by for radius in radii):
                after = (each for radius in radii for each in self._set_by[radius])
                self._add_edge(self._point(s[0]), self._point(s[3]), row, *after)

    def _add_coordinate(self, row: int, equation: Equation) -> None:
        layout = self.layout
        axis = layout.roles[equation.slots[0]]
        if axis >= SIZE:
            return
        moving = [slot - axis for slot in equation.slots if layout.free[slot]]
        line = None
        if len(equation.slots) == 2 and not equation.gain:
            a, b = equation.slots
            if abs(layout.values[a] - layout.values[b]) <= layout.system.tolerance:
                line = self._line(a - axis, b - axis)
        if line is not None:
            self._add_edge(line, _axis_line(axis), row)
        elif len(moving) == 2:
            self._add_edge(self._point(moving[1]), self._helper_line(moving[0], axis), row)
        elif moving:
            self._add_edge(self._point(moving[0]), _axis_line(axis), row)

    def _add_mirror(self, row: int, equation: Equation) -> None:
        """Note a Symmetric constraint, given its second row."""
        layout, s = self.layout, equation.slots
        edge, mirror = self._edge_of.get(row - 1), None
        if equation.form is forms.MIDWAY and equation.role is Role.Y:
            a, b = s[0] - Y, s[1] - Y
            miss = layout.at(a) + layout.at(b) - 2 * layout.at(s[2] - Y)
            mirror = self._point(s[2] - Y) if abs(miss) <= layout.system.tolerance else None
        elif equation.form is forms.MIDWAY and edge is not None:
            axis = layout.roles[s[0]]
            a, b = s[0] - axis, s[1] - axis
            mirror = (
                _axis_line(axis) if self.vertices[self.edges[edge].ends[0]].points[1:] else None
            )
        elif equation.form is forms.MIDPOINT_OFFSET and edge is not None:
            a, b, mirror = s[0], s[2], self._line(s[4], s[6])
        if mirror is not None and len({self._point(a), self._point(b), mirror}) == 3:
            vertices = self._point(a), self._point(b), mirror
            self.mirrors.append(Mirror(vertices, (row - 1, row), edge))


def _axis_line(axis: int) -> int:
    """The axis from which a coordinate counts."""
    return V_LINE if axis == X else H_LINE
