"""Split a sketch's elements into pieces, and tell which of them their own constraints make rigid.

A shape is one piece, unless the point-line matroid finds rigid parts in it that can move against
each other. The Jacobian checks each part, and adds to it what the graph cannot express.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...basics import Classes
from ...numerics.echelon import Echelon
from ...pointline import point_line_matroid
from ...sketch import forms
from ...sketch.graphs.merged_points import Joints
from ...sketch.graphs.point_line import PointLineGraph
from ...sketch.layout import Layout
from ...sketch.model import Kind
from ...sketch.system import SketchAnalysis
from ...sketch.variables import PARAMETER, SIZE
from .piece_motion import PieceMotion
from .shapes import DrawnShape, Shapes


class Fragment(NamedTuple):
    """The elements of a piece, and the shape that they are, or are part of."""

    shape: DrawnShape
    geos: list[int]
    #: It is what the rigid parts leave of its shape.
    is_rest: bool = False


class Decomposition:
    def __init__(self, shapes: Shapes, analysis: SketchAnalysis, layout: Layout) -> None:
        self.analysis, self.layout = analysis, layout
        self._assign(_drawn_as_one(shapes, layout))
        parts = self._rigid_parts()
        if parts:
            whole = enumerate(self.fragments)
            self._assign([each for n, one in whole for each in _split(one, parts.get(n, []))])

    def _assign(self, fragments: list[Fragment]) -> None:
        layout, here = self.layout, self.analysis.here
        self.fragments = fragments
        #: The number of each element's piece.
        self.piece_of = {geo: n for n, each in enumerate(fragments) for geo in each.geos}
        #: The rows that read one piece alone, and do not notice where it is.
        self.own_rows: list[list[int]] = [[] for _ in fragments]
        self.other_rows: list[int] = []
        for row, (form, slots, *_) in enumerate(layout.equations):
            pieces = self.pieces_in(slots)
            reads_ground = any(layout.roles[s] < PARAMETER and not layout.free[s] for s in slots)
            reads_ground |= form is forms.COORDINATE and layout.roles[slots[0]] < SIZE
            is_own = len(pieces) == 1 and not reads_ground
            (self.own_rows[pieces[0]] if is_own else self.other_rows).append(row)
        #: The own rows of all pieces, in the order of ``own_echelon``.
        self.all_own_rows = [row for rows in self.own_rows for row in rows]
        self.own_echelon = Echelon([here.rows[row] for row in self.all_own_rows])
        #: How the pieces could move if nothing held them.
        self.alone = PieceMotion(layout, self.own_echelon, here.free_slots)
        #: Whether the points of each piece keep their distances by its own rows.
        self.is_body = [self.alone.as_one(each.geos) for each in fragments]

    def pieces_in(self, slots: Iterable[int]) -> list[int]:
        owners = self.layout.owners
        return sorted({self.piece_of[owners[slot]] for slot in slots if owners[slot] >= 0})

    def pieces_under(self, rows: Iterable[int]) -> list[int]:
        return self.pieces_in(slot for row in rows for slot in self.layout.equations[row].slots)

    def _rigid_parts(self) -> dict[int, list[list[int]]]:
        """The parts of each linkage, and of any other piece those that have a closed loop."""
        found = defaultdict(list)
        taken: set[int] = set()
        for component in self._components():
            number = self.piece_of[component[0]]
            if taken.isdisjoint(component) and self.alone.as_one(component):
                if self._has_loop(component):
                    left = [geo for geo in self.fragments[number].geos if geo not in taken]
                    component = self.alone.moving_with(component, left)
                found[number].append(component)
                taken.update(component)
        kept = {}
        for number, parts in found.items():
            is_linkage = taken.issuperset(self.fragments[number].geos)
            kept[number] = parts if is_linkage else list(filter(self._has_loop, parts))
        return {number: parts for number, parts in kept.items() if parts}

    def _has_loop(self, geos: list[int]) -> bool:
        layout, linked = self.layout, Classes[int]()
        ends = (layout.points[geo][-2:] for geo in geos if len(layout.points[geo]) > 1)
        return not all(linked.union(layout.joints[a], layout.joints[b]) for a, b in ends)

    def _components(self) -> Iterator[list[int]]:
        """The elements in each rigid component of the pieces that are not rigid as a whole."""
        layout = self.layout
        flexible = [
            number
            for number, each in enumerate(self.fragments)
            if not self.is_body[number] and len(each.shape.geos) > 1
        ]
        joints = Joints(layout, sorted(row for n in flexible for row in self.own_rows[n]))
        graph = PointLineGraph(joints)
        starting_at = defaultdict(list)
        for geo in (geo for number in flexible for geo in self.fragments[number].geos):
            starting_at[joints.find(layout.points[geo][0])].append(geo)
        lines = [vertex for vertex, is_line in enumerate(graph.is_line) if is_line]
        for members in point_line_matroid([edge.ends for edge in graph.edges], lines).components():
            vertices = map(graph.vertices.__getitem__, members)
            points = {vertex.points[0] for vertex in vertices if vertex.kind == "point"}
            near = sorted(geo for point in points for geo in starting_at[point])
            if geos := [g for g in near if points.issuperset(map(joints.find, layout.points[g]))]:
                yield geos


def _drawn_as_one(shapes: Shapes, layout: Layout) -> list[Fragment]:
    """The shapes, with what Sketcher's tools draw along with them or in one go."""
    classes = Classes[int](len(layout.sketch.geometry))
    for shape in shapes.all:
        classes.merge(shape.geos)
    for owner, helper in _helpers(shapes, layout):
        classes.union(owner, helper)
    # The mirror tool joins no edges, but makes each end the image of another.
    halves = {}
    for half in shapes.mirrored_halves:
        if all(len(classes.members(geo)) == 1 for geo in half.geos):
            classes.merge(half.geos)
            halves[half.geos[0]] = half
    groups = classes.groups(geo for geo, points in enumerate(layout.points) if points)
    leaders = (classes.find(geos[0]) for geos in groups)
    return [
        Fragment(halves.get(leader) or shapes.of([leader])[0], geos)
        for leader, geos in zip(leaders, groups, strict=True)
    ]


def _helpers(shapes: Shapes, layout: Layout) -> Iterator[tuple[int, int]]:
    """An ellipse with each axis, a spline with each pole, and a polygon with its circle."""
    sketch = layout.sketch
    corners: Counter[tuple[int, int]] = Counter()
    for tie in (sketch.constraints[number - 1] for number in layout.system.rows_of):
        first, second = tie.first.geo, tie.second.geo
        if min(first, second) < 0:
            continue
        [shape] = shapes.of([first])
        # An axis that is joined to other lines is part of their shape.
        if tie.kind == Kind.InternalAlignment and len(shape.geos) == 1:
            yield second, first
        elif tie.kind == Kind.PointOnObject and shape.kind in ("polygon", "triangle"):
            corners[shape.geos[0], second] += 1
    for (polygon, curve), count in corners.items():
        shape, around = shapes.of([polygon])[0], shapes.of([curve])[0]
        is_guide = around.kind == "circle" and sketch.geometry[curve].construction
        if is_guide and count >= len(shape.geos):
            yield polygon, curve


def _split(whole: Fragment, parts: list[list[int]]) -> list[Fragment]:
    if not parts:
        return [whole]
    rest = sorted(set(whole.geos).difference(*parts))
    fragments = [Fragment(whole.shape, part) for part in sorted(parts)]
    return [*fragments, Fragment(whole.shape, rest, is_rest=True)] if rest else fragments
