"""The edges of a sketch's profile: where their ends are joined, and where else they meet."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...basics.classes import Classes
from ...numerics.tolerances import TINY
from ...sketch.curves import Curve, SplineCurve, StraightCurve, curve_of
from ...sketch.geometry import Unknown
from ...sketch.joints import is_joint
from ...sketch.model import END, START, Ref, Sketch
from ...sketch.system import SketchAnalysis
from .box_tree import overlapping, overlapping_in_batches
from .meetings import (
    Meeting,
    SharedStretch,
    Shares,
    lie_apart,
    meet_only_at_joint,
    meetings_of,
    only_advances,
    self_meetings,
)

#: FreeCAD joins ends that are no more than this many millimetres apart: Open CASCADE's
#: ``Precision::Confusion``. It is the same in every version, and at every size of sketch.
CONFUSION = 1e-7
#: From so many edges on, arrays sort out the lines that only their boxes bring together.
_MANY_EDGES = 300
#: A line whose end is this many tolerances off another does not run along it.
_ASLANT = 10
#: The search stops when this many pairs of edges meet, besides one for each edge.
_MOST_MEETINGS = 1000

EdgePair = tuple[int, int]
_InCommon = tuple[list[Meeting], list[SharedStretch]]
_END_PAIRS = [((float(i), float(j)), i, j) for i in (0, 1) for j in (0, 1)]
#: Places on a solved drawing count as one within so many times the error in it.
ERROR_MARGIN = 10


class Wiring:
    """The graph of a profile: its edges, the nodes at their ends, and where else they meet.

    Ends that meet, or that a constraint joins, form a node, which goes by one of its vertices. A
    wire is a run of edges through nodes of two ends, and goes by the id of one of them.
    """

    def __init__(
        self, sketch: Sketch, tolerance: float = CONFUSION, earlier: "Wiring | None" = None
    ) -> None:
        """What ``earlier`` knows of edges that are still the same is not sought again."""
        self._compared: dict[Hashable, _InCommon] = earlier._compared if earlier else {}
        self.sketch = sketch
        self.tolerance = tolerance
        #: The profile's edges by geometry id, without the collapsed ones.
        self.curves: dict[int, Curve] = {}
        #: The edges whose length is within the tolerance.
        self.collapsed: dict[int, Curve] = {}
        #: No edge of the profile is unknown.
        self.is_whole = True
        self._take_edges(earlier)
        #: The vertices that constraints join.
        self.joints = Classes[Ref]()
        for constraint in sketch.constraints:
            if constraint.second.pos and constraint.in_force and is_joint(constraint):
                self.joints.union(constraint.first, constraint.second)
        for geo in self.collapsed:
            self.joints.union(Ref(geo, START), Ref(geo, END))
        #: The ends at each node, and the nodes at the start and end of each edge that has ends.
        self.ends_at: dict[Ref, list[Ref]] = defaultdict(list)
        self.nodes_of: dict[int, tuple[Ref, ...]] = {}
        #: The nodes whose ends are not all joined by constraints.
        self.unconstrained: set[Ref] = set()
        pairs = self._near_pairs()
        self._find_nodes(pairs)
        #: What pairs of edges have in common besides nodes. A spline may pair with itself.
        self.meetings: dict[EdgePair, list[Meeting]] = {}
        self.shared: dict[EdgePair, list[SharedStretch]] = {}
        #: There were too many meetings to find them all.
        self.is_cut_short = False
        self._find_meetings(pairs)

    def _take_edges(self, earlier: "Wiring | None") -> None:
        """Fill ``curves`` and ``collapsed`` with the edges of the profile."""
        sketch = self.sketch
        own = [(geo, each) for geo, each in enumerate(sketch.geometry) if not each.construction]
        for geo, element in (*own, *((geo, sketch.element(geo)) for geo in sketch.defining)):
            is_same = earlier and element is earlier.sketch.element(geo)
            if curve := (earlier and is_same and earlier.curves.get(geo)) or curve_of(element):
                (self.collapsed if is_shorter(curve, self.tolerance) else self.curves)[geo] = curve
            elif element is None or isinstance(element, Unknown):
                self.is_whole = False

    def _near_pairs(self) -> list[EdgePair]:
        """The pairs of edges that may meet, or whose ends may touch without a joint."""
        geos, curves = list(self.curves), list(self.curves.values())
        boxes = [curve.box for curve in curves]
        if len(curves) < _MANY_EDGES:
            return [(geos[a], geos[b]) for a, b in sorted(overlapping(boxes, self.tolerance))]
        ends = np.array([[curve.start for curve in curves], [curve.end for curve in curves]])
        normals = (ends[1] - ends[0]).conj() / (np.abs(ends[1] - ends[0]) + TINY)
        is_line = np.array([isinstance(curve, StraightCurve) for curve in curves])
        numbers: dict[Ref, int] = {}
        leaders = (self.joints.find(Ref(geo, pos)) for pos in (START, END) for geo in geos)
        joints = np.array([numbers.setdefault(each, len(numbers)) for each in leaders])
        joints = joints.reshape(2, -1)
        kept = []
        for a, b in overlapping_in_batches(np.array(boxes), self.tolerance):
            is_apart = np.zeros(len(a), dtype=bool)
            are_aslant = np.ones(len(a), dtype=bool)
            for line, other in ((a, b), (b, a)):
                sides = [((end[other] - ends[0][line]) * normals[line]).imag for end in ends]
                low, high = np.minimum(*sides), np.maximum(*sides)
                is_apart |= np.maximum(low, -high) > 2 * self.tolerance
                are_aslant &= np.maximum(high, -low) > _ASLANT * self.tolerance
            # Lines that a joint holds together at an angle meet nowhere else, as at a hub.
            are_joined = np.zeros(len(a), dtype=bool)
            for _, i, j in _END_PAIRS:
                is_near = np.abs(ends[i][a] - ends[j][b]) <= self.tolerance
                are_joined |= is_near & (joints[i][a] == joints[j][b])
            is_settled = (is_apart | (are_joined & are_aslant)) & is_line[a] & is_line[b]
            kept.append((a * len(curves) + b)[~is_settled])
        codes = np.sort(np.concatenate(kept)).tolist()
        return [(geos[code // len(geos)], geos[code % len(geos)]) for code in codes]

    def _find_nodes(self, pairs: list[EdgePair]) -> None:
        """Fill ``nodes_of``, ``ends_at`` and ``unconstrained``, given the pairs of near edges."""
        find, tolerance, curves = self.joints.find, self.tolerance, self.curves
        ends, nodes_of = {}, self.nodes_of
        touches = []
        for geo, curve in curves.items():
            if not curve.is_closed:
                start, end = ends[geo] = Ref(geo, START), Ref(geo, END)
                nodes_of[geo] = find(start), find(end)
                if abs(curve.end - curve.start) <= tolerance:
                    touches.append(nodes_of[geo])
        for first, second in pairs:
            if (own := nodes_of.get(first)) and (other := nodes_of.get(second)):
                a, b = curves[first], curves[second]
                for node, at in ((own[0], a.start), (own[1], a.end)):
                    if node != other[0] and abs(at - b.start) <= tolerance:
                        touches.append((node, other[0]))
                    if node != other[1] and abs(at - b.end) <= tolerance:
                        touches.append((node, other[1]))
        if touches:
            touching = Classes[Ref]()
            merged = [node for node, other in touches if touching.union(node, other)]
            self.unconstrained = set(map(touching.find, merged))
            for geo, (tail, head) in nodes_of.items():
                nodes_of[geo] = touching.find(tail), touching.find(head)
        for geo, (tail, head) in nodes_of.items():
            start, end = ends[geo]
            self.ends_at[tail].append(start)
            self.ends_at[head].append(end)

    def _find_meetings(self, pairs: list[EdgePair]) -> None:
        """Fill ``meetings`` and ``shared``, given the pairs of near edges."""
        curves, tolerance = self.curves, self.tolerance
        for geo, curve in curves.items():
            may_loop = isinstance(curve, SplineCurve) and not only_advances(curve)
            if may_loop and (found := self_meetings(curve, tolerance)):
                self.meetings[geo, geo] = found
        for pair in pairs:
            a, b = curves[pair[0]], curves[pair[1]]
            joints = self._joints_between(*pair)
            if len(joints) == 1 and meet_only_at_joint(a, b, joints[0], tolerance):
                continue
            if not joints and lie_apart(a, b, tolerance):
                continue
            if (key := (a, b, tolerance, *joints)) not in self._compared:
                self._compared[key] = meetings_of(a, b, joints, tolerance)
            found, shared = self._compared[key]
            if found:
                self.meetings[pair] = found
            if shared:
                self.shared[pair] = shared
            if len(self.meetings) + len(self.shared) > _MOST_MEETINGS + len(curves):
                self.is_cut_short = True
                return

    def _joints_between(self, a: int, b: int) -> list[Shares]:
        """The nodes that two edges share, each as the share (0 or 1) of both."""
        own, other = self.nodes_of.get(a), self.nodes_of.get(b)
        if not (own and other):
            return []
        return [shares for shares, i, j in _END_PAIRS if own[i] == other[j]]

    def walk(self, geo: int) -> Iterator[Ref]:
        """Go round the loop of an edge from its end, and yield where each next edge is entered."""
        left = Ref(geo, END)
        while geo in self.nodes_of:
            first, second = self.ends_at[self.node(left)]
            entered = second if first == left else first
            if entered.geo == geo:
                return
            yield entered
            left = Ref(entered.geo, START + END - entered.pos)

    def place(self, end: Ref) -> complex:
        """Where an end of an edge is."""
        curve = self.curves[end.geo]
        return curve.start if end.pos == START else curve.end

    def node(self, end: Ref) -> Ref:
        """The node at an end of an edge, as the one end that stands for it."""
        return self.nodes_of[end.geo][end.pos == END]

    @cached_property
    def box(self) -> tuple[float, ...]:
        return box_around((*self.curves.values(), *self.collapsed.values()))

    @cached_property
    def size(self) -> float:
        """The diagonal of the box around the profile."""
        left, bottom, right, top = self.box
        return abs(complex(right - left, top - bottom))

    @property
    def is_closed(self) -> bool:
        """As FreeCAD says of its wires: an even number of ends meets at each node."""
        return not any(len(ends) % 2 for ends in self.ends_at.values())

    @cached_property
    def wires(self) -> Classes[int]:
        """The edges, grouped by wire."""
        wires = Classes[int]()
        for ends in self.ends_at.values():
            if len(ends) == 2:
                wires.union(ends[0].geo, ends[1].geo)
        return wires

    @cached_property
    def loops(self) -> dict[int, list[int]]:
        """The edges of each wire that is closed and has no branch."""
        find = self.wires.find
        unclosed = {find(e.geo) for ends in self.ends_at.values() if len(ends) != 2 for e in ends}
        wires = dict.fromkeys(map(find, self.curves))
        return {wire: self.wires.members(wire) for wire in wires if wire not in unclosed}

    def length_of(self, geos: Iterable[int]) -> float:
        return sum(self.curves[geo].length for geo in geos)


def is_shorter(curve: Curve, limit: float) -> bool:
    """Whether a curve is no longer than the limit. The chord is tried first, as it is quicker."""
    return abs(curve.end - curve.start) <= limit and curve.length <= limit


def box_around(curves: Iterable[Curve]) -> tuple[float, ...]:
    lefts, bottoms, rights, tops = zip(*(curve.box for curve in curves), strict=True)
    return min(lefts), min(bottoms), max(rights), max(tops)


def solved_drawing(sketch: Sketch, analysis: SketchAnalysis) -> tuple[Sketch, float]:
    """The geometry from which FreeCAD builds wires, and the distance within which ends meet.

    The geometry is solved, or as drawn if it cannot be. The distance is FreeCAD's own, unless the
    constraints hold less exactly than FreeCAD would solve them.
    """
    system, placement = analysis.system, analysis.placement
    least = max(CONFUSION, ERROR_MARGIN * system.rounding)
    if placement.released or system.sketch.geometry is not sketch.geometry:
        return sketch, least
    tolerance = max(least, ERROR_MARGIN * float(np.abs(placement.here.errors).max(initial=0.0)))
    if placement.position is system.drawn:
        return sketch, tolerance
    variables, position = system.variables, placement.position.tolist()
    refs = (variables.refs[slot] for slot in np.flatnonzero(placement.position != system.drawn))
    geometry = list(sketch.geometry)
    for geo in {ref.geo for ref in refs if ref and ref.geo >= 0}:
        geometry[geo] = variables.element_at(geo, position)
    return replace(sketch, geometry=tuple(geometry)), tolerance
