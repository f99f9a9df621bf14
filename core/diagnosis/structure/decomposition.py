"""Split a sketch's elements into pieces, and tell which of them their own constraints make rigid.

A shape is one piece, unless the point-line matroid finds rigid parts in it that can move against
each other. The Jacobian checks each part, and adds to it what the graph cannot express.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from ...basics import Classes
from ...numerics.arrays import Array
from ...numerics.echelon import Echelon
from ...numerics.null_space import RandomMotions
from ...numerics.tolerances import STILL
from ...pointline import point_line_matroid
from ...sketch import forms
from ...sketch.graphs.merged_points import Joints
from ...sketch.graphs.point_line import PointLineGraph
from ...sketch.layout import Layout
from ...sketch.model import Kind
from ...sketch.system import SketchAnalysis
from ...sketch.variables import PARAMETER, SIZE
from .shapes import DrawnShape, Shapes

#: What can still change about a piece. Each hides those after it.
Mobility = Literal["shape", "size", "place", "none"]
#: So many random motions stand for all.
_MOTIONS = 2


class PieceElements(NamedTuple):
    """The elements of a piece, and the shape that they are, or are part of."""

    shape: DrawnShape
    geos: list[int]
    #: It is what the rigid parts leave of its shape.
    is_rest: bool = False


class Decomposition:
    """A sketch's elements split into pieces, with the rows within and between the pieces."""

    def __init__(self, shapes: Shapes, analysis: SketchAnalysis, layout: Layout) -> None:
        self.analysis, self.layout = analysis, layout
        self._assign(_drawn_together(shapes, layout))
        parts = self._rigid_parts()
        if parts:
            whole = enumerate(self.pieces)
            self._assign([each for n, one in whole for each in _split(one, parts.get(n, []))])

    def _assign(self, pieces: list[PieceElements]) -> None:
        """Take these as the pieces, share out the rows, and find how each piece moves by itself."""
        layout, here = self.layout, self.analysis.here
        self.pieces = pieces
        #: The number of each element's piece.
        self.piece_of = {geo: n for n, each in enumerate(pieces) for geo in each.geos}
        #: The rows that read one piece alone, and do not notice where it is.
        self.own_rows: list[list[int]] = [[] for _ in pieces]
        self.other_rows: list[int] = []
        for row, (form, slots, *_) in enumerate(layout.equations):
            touched = self.pieces_in(slots)
            reads_ground = any(layout.roles[s] < PARAMETER and not layout.free[s] for s in slots)
            reads_ground |= form is forms.COORDINATE and layout.roles[slots[0]] < SIZE
            is_own = len(touched) == 1 and not reads_ground
            (self.own_rows[touched[0]] if is_own else self.other_rows).append(row)
        #: The own rows of all pieces, in the order of ``own_echelon``.
        self.all_own_rows = [row for rows in self.own_rows for row in rows]
        self.own_echelon = Echelon([here.rows[row] for row in self.all_own_rows])
        #: How the pieces could move if nothing held them.
        self.own_motion = PieceMotion(layout, self.own_echelon, here.free_slots)
        #: Whether the points of each piece keep their distances by its own rows.
        self.is_body = [self.own_motion.keep_shape(each.geos) for each in pieces]

    def pieces_in(self, slots: Iterable[int]) -> list[int]:
        """The numbers of the pieces to which some slots belong."""
        owners = self.layout.owners
        return sorted({self.piece_of[owners[slot]] for slot in slots if owners[slot] >= 0})

    def pieces_under(self, rows: Iterable[int]) -> list[int]:
        """The numbers of the pieces that some rows read."""
        return self.pieces_in(slot for row in rows for slot in self.layout.equations[row].slots)

    def _rigid_parts(self) -> dict[int, list[list[int]]]:
        """By piece, the elements of each rigid part that is to be a piece of its own.

        Those are all parts of a linkage, and of any other piece those that have a closed loop.
        """
        found = defaultdict(list)
        taken: set[int] = set()
        for component in self._components():
            number = self.piece_of[component[0]]
            if taken.isdisjoint(component) and self.own_motion.keep_shape(component):
                if self._has_loop(component):
                    left = [geo for geo in self.pieces[number].geos if geo not in taken]
                    component = self.own_motion.moving_with(component, left)
                found[number].append(component)
                taken.update(component)
        kept = {}
        for number, parts in found.items():
            is_linkage = taken.issuperset(self.pieces[number].geos)
            kept[number] = parts if is_linkage else list(filter(self._has_loop, parts))
        return {number: parts for number, parts in kept.items() if parts}

    def _has_loop(self, geos: list[int]) -> bool:
        """Whether some edges, joined end to end, contain a closed loop."""
        layout, linked = self.layout, Classes[int]()
        ends = (layout.points[geo][-2:] for geo in geos if len(layout.points[geo]) > 1)
        return not all(linked.union(layout.joints[a], layout.joints[b]) for a, b in ends)

    def _components(self) -> Iterator[list[int]]:
        """The elements in each rigid component of the pieces that are not rigid as a whole."""
        layout = self.layout
        flexible = [
            number
            for number, each in enumerate(self.pieces)
            if not self.is_body[number] and len(each.shape.geos) > 1
        ]
        joints = Joints(layout, sorted(row for n in flexible for row in self.own_rows[n]))
        graph = PointLineGraph(joints)
        starting_at = defaultdict(list)
        for geo in (geo for number in flexible for geo in self.pieces[number].geos):
            starting_at[joints.find(layout.points[geo][0])].append(geo)
        lines = [vertex for vertex, is_line in enumerate(graph.is_line) if is_line]
        for members in point_line_matroid([edge.ends for edge in graph.edges], lines).components():
            vertices = map(graph.vertices.__getitem__, members)
            points = {vertex.points[0] for vertex in vertices if vertex.kind == "point"}
            near = sorted(geo for point in points for geo in starting_at[point])
            if geos := [g for g in near if points.issuperset(map(joints.find, layout.points[g]))]:
                yield geos


def _drawn_together(shapes: Shapes, layout: Layout) -> list[PieceElements]:
    """A piece for each shape, together with what Sketcher's tools draw along with it."""
    classes = Classes[int](len(layout.sketch.geometry))
    for shape in shapes.all:
        classes.merge(shape.geos)
    for owner, helper in _companions(shapes, layout):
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
        PieceElements(halves.get(leader) or shapes.of([leader])[0], geos)
        for leader, geos in zip(leaders, groups, strict=True)
    ]


def _companions(shapes: Shapes, layout: Layout) -> Iterator[tuple[int, int]]:
    """Pairs of an element and one that is drawn with it, as an ellipse and its axis are.

    So are a spline and each pole, and a polygon and its circle.
    """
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


def _split(whole: PieceElements, parts: list[list[int]]) -> list[PieceElements]:
    """A piece for each of some parts of a piece, and one for what they leave."""
    if not parts:
        return [whole]
    rest = sorted(set(whole.geos).difference(*parts))
    pieces = [PieceElements(whole.shape, part) for part in sorted(parts)]
    return [*pieces, PieceElements(whole.shape, rest, is_rest=True)] if rest else pieces


class PieceMotion:
    """Tells how elements can move under the rows of an echelon, from a few random motions."""

    def __init__(self, layout: Layout, echelon: Echelon, slots: list[int]) -> None:
        self._layout = layout
        self._rates = RandomMotions(echelon, slots, _MOTIONS).as_array(len(layout.position))
        self._noise = STILL * max(1.0, STILL * float(np.abs(self._rates).max(initial=0.0)))

    def are_still(self, slots: Iterable[int]) -> bool:
        """Whether none of some slots can change."""
        return bool((np.abs(self._rates[list(slots)]) <= self._noise).all())

    def keep_sizes(self, geos: Iterable[int]) -> bool:
        """Whether no radius or other size of some elements can change."""
        return self.are_still(slot for geo in geos for slot in self._layout.sizes[geo])

    def are_fixed(self, geos: Iterable[int]) -> bool:
        """Whether no point of some elements can move."""
        points = self._points(geos)
        return self.are_still((*points, *(points + 1)))

    def mobility(self, geos: list[int]) -> Mobility:
        """The first of shape, size and place that some elements can change, or "none"."""
        if not self.keep_shape(geos):
            return "shape"
        if not self.keep_sizes(geos):
            return "size"
        return "none" if self.are_fixed(geos) else "place"

    def keep_shape(self, geos: Iterable[int]) -> bool:
        """Whether the points of some elements keep their distances."""
        points = self._points(geos)
        return bool(self._follow(points, points).all())

    def can_turn(self, geos: Iterable[int]) -> bool:
        """Whether the points of some elements move in any way but sliding together."""
        velocities = self._velocities(self._points(geos))
        return bool((np.abs(velocities - velocities[:1]) > self._noise).any())

    def moving_with(self, body: list[int], geos: list[int]) -> list[int]:
        """Those of some elements that move as if they were part of a rigid body."""
        layout, points = self._layout, self._points(geos)
        strays = set(layout.owner_array[points[~self._follow(self._points(body), points)]].tolist())
        return [geo for geo in geos if geo not in strays]

    def _points(self, geos: Iterable[int]) -> Array:
        return np.array([point for geo in geos for point in self._layout.points[geo]], dtype=int)

    def _velocities(self, points: Array) -> Array:
        """For each point, its velocity in each of the motions, as complex numbers."""
        return self._rates[points] + 1j * self._rates[points + 1]

    def _follow(self, body: Array, points: Array) -> Array:
        """Whether each of ``points`` moves as if it were fixed to the points of ``body``."""
        if not len(body):
            return np.zeros(len(points), dtype=bool)
        places = self._layout.places
        far = body[np.abs(places[body] - places[body[0]]).argmax()]
        arm = places[far] - places[body[0]]
        first, last = self._velocities(np.array([body[0], far]))
        spin = 1j * ((last - first) / arm).imag if abs(arm) > STILL * self._layout.size else 0j
        expected = first + (places[points] - places[body[0]])[:, None] * spin
        return (np.abs(self._velocities(points) - expected) <= self._noise).all(axis=1)
