"""A sketch as a configuration of points and lines.

Objects are named by a Ref. Beside vertices and edges there are the line at infinity, the point
of it in which parallel lines meet, and the unseen line that joins two level or plumb vertices.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations

from ..basics import Classes
from ..incidence import Configuration
from ..incidence.homogeneous import SAME, Triple, cross, dot, separation, unit
from .geometry import BSpline, Circle, Geometry, Line, Point, Unknown, Vec
from .model import (
    CENTRE,
    EDGE,
    END,
    H_AXIS,
    ORIGIN,
    START,
    UNUSED,
    V_AXIS,
    Constraint,
    Kind,
    Ref,
    Sketch,
    vertex_positions,
)

#: Ref(geo, DIRECTION) is where a line meets the horizon. Ref(number, GUIDE) is the unseen line of
#: that Horizontal or Vertical constraint.
DIRECTION, GUIDE = -1, -2
HORIZON = Ref(UNUSED)
HORIZONTAL, VERTICAL = Ref(H_AXIS, DIRECTION), Ref(V_AXIS, DIRECTION)
_Pair = tuple[Ref, Ref]


@dataclass(frozen=True)
class UnitFrame:
    """Coordinates in which the sketch has about the size 1, wherever and however large it is."""

    centre: Vec
    size: float

    def point(self, at: Vec) -> Triple:
        return unit((at[0] - self.centre[0], at[1] - self.centre[1], self.size))

    def millimetres(self, at: Vec) -> Vec:
        return self.centre[0] + at[0] * self.size, self.centre[1] + at[1] * self.size


@dataclass(frozen=True)
class Incidences:
    """The configuration of a sketch, and how it maps to the sketch's elements and constraints."""

    configuration: Configuration
    frame: UnitFrame
    positions: Mapping[Hashable, Triple]
    #: The vertices or edges that are merged into each object. The first gives it its name.
    members: Mapping[Hashable, tuple[Ref, ...]]
    object_of: Mapping[Ref, Ref]
    #: The constraints that state each (point, line) incidence. A line's own ends need none.
    constraints: Mapping[tuple[Hashable, Hashable], tuple[int, ...]]
    #: The constraints that merge each object's members.
    merges: Mapping[Hashable, tuple[int, ...]]
    #: The axes, external and blocked geometry, and the vertices of arcs, conics and B-splines.
    held: frozenset[Hashable]
    #: The constraints in force that are no incidences.
    others: tuple[int, ...]
    #: Whether the geometry meets all incidences.
    solved: bool
    #: Whether two points share two lines, and the geometry does not tell which pair is one.
    ambiguous: bool


def incidences_of(sketch: Sketch, numbers: Iterable[int] | None = None) -> Incidences:
    """The configuration of a whole sketch, or of some constraints and the elements they touch."""
    found = _Collector(sketch)
    if numbers is None:
        numbers = range(1, len(sketch.constraints) + 1)
        for geo in range(V_AXIS - len(sketch.external), len(sketch.geometry)):
            found.add_element(geo)
    for number in numbers:
        if sketch.constraints[number - 1].in_force:
            found.add_constraint(number, sketch.constraints[number - 1])
    return found.result()


def vertex_or_edge(sketch: Sketch, ref: Ref) -> Ref:
    """The one spelling of a Ref: a point element is its vertex, and the axes start together."""
    if isinstance(sketch.element(ref.geo), Point):
        return Ref(ref.geo, START)
    return ORIGIN if ref == Ref(V_AXIS, START) else ref


def is_point(ref: Ref) -> bool:
    return ref.pos not in (EDGE, GUIDE)


def _location(element: Geometry | None, pos: int) -> Vec | None:
    if element is None or isinstance(element, Unknown) or pos not in vertex_positions(element):
        return None
    if isinstance(element, Point):
        return element.at
    if isinstance(element, Line):
        return element.start if pos == START else element.end
    if isinstance(element, BSpline):
        # Only a clamped B-spline ends on its poles.
        clamped = (
            not element.periodic
            and min(element.multiplicities[0], element.multiplicities[-1]) > element.degree
        )
        return element.poles[0 if pos == START else -1] if clamped else None
    if pos == CENTRE or element.span is None:
        return element.centre
    return element.point_at(element.span[pos == END])


class _Collector:
    def __init__(self, sketch: Sketch) -> None:
        self._sketch = sketch
        self._refs: set[Ref] = set()
        self._same = Classes[Ref]()
        self._stated: dict[_Pair, list[int]] = defaultdict(list)
        self._merges: list[tuple[Ref, int]] = []
        self._locations: dict[Ref, Vec] = {}
        self._guides: dict[Ref, _Pair] = {}
        self._added: set[int] = set()
        self._blocked: set[int] = set()
        self._others: list[int] = []
        for axis in (H_AXIS, V_AXIS):
            self._added.add(axis)
            self._state(ORIGIN, Ref(axis))
            self._direction(Ref(axis))
        self._locations[ORIGIN] = 0.0, 0.0

    def add_element(self, geo: int) -> None:
        element = self._sketch.element(geo)
        if geo in self._added or element is None:
            return
        self._added.add(geo)
        for pos in vertex_positions(element):
            if (at := _location(element, pos)) is not None:
                self._locations[Ref(geo, pos)] = at
                self._refs.add(Ref(geo, pos))
                if isinstance(element, Line):
                    self._state(Ref(geo, pos), Ref(geo))

    def add_constraint(self, number: int, constraint: Constraint) -> None:
        refs = [vertex_or_edge(self._sketch, ref) for ref in constraint.refs]
        for ref in refs:
            self.add_element(ref.geo)
        shape = "".join(map(self._shape, refs))
        on_lines = all(isinstance(self._sketch.element(ref.geo), Line) for ref in refs)
        way = HORIZONTAL if constraint.kind == Kind.Horizontal else VERTICAL
        match constraint.kind, shape:
            case Kind.Coincident, "pp":
                self._merge(refs[0], refs[1], number)
            case Kind.PointOnObject, "pl":
                self._state(refs[0], refs[1], number)
            case Kind.Tangent, "ll" | "pl" | "lp" | "pp" if on_lines:
                self._merge(Ref(refs[0].geo), Ref(refs[1].geo), number)
                if shape == "pp":
                    self._merge(refs[0], refs[1], number)
            case Kind.Horizontal | Kind.Vertical, "l":
                self._state(way, refs[0], number)
            case Kind.Horizontal | Kind.Vertical, "pp":
                self._guides[Ref(number, GUIDE)] = refs[0], way
                for point in (*refs, way):
                    self._state(point, Ref(number, GUIDE), number)
            case Kind.Parallel, "ll":
                self._merge(self._direction(refs[0], number), self._direction(refs[1], number))
            case _:
                self._others.append(number)
                if constraint.kind == Kind.Block:
                    self._blocked.add(constraint.first.geo)

    def result(self) -> Incidences:
        frame = self._frame()
        positions = {ref: self._position(ref, frame) for ref in self._refs}
        ambiguous = self._merge_twins(positions)
        object_of = {ref: self._same.find(ref) for ref in sorted(self._refs, key=_seniority)}
        members: dict[Hashable, tuple[Ref, ...]] = {}
        for ref, item in object_of.items():
            members[item] = (*members.get(item, ()), ref)
        constraints: dict[tuple[Hashable, Hashable], tuple[int, ...]] = {}
        for (point, line), numbers in self._stated.items():
            pair = object_of[point], object_of[line]
            constraints[pair] = tuple(sorted({*constraints.get(pair, ()), *numbers}))
        merges: dict[Hashable, tuple[int, ...]] = dict.fromkeys(members, ())
        for ref, number in self._merges:
            merges[object_of[ref]] += (number,)
        objects = [ref for ref, item in object_of.items() if ref == item]
        errors = (
            *(abs(dot(positions[object_of[a]], positions[object_of[b]])) for a, b in self._stated),
            *(separation(positions[ref], positions[item]) for ref, item in object_of.items()),
        )
        return Incidences(
            Configuration(
                list(constraints),
                points=(ref for ref in objects if is_point(ref)),
                lines=(ref for ref in objects if not is_point(ref)),
            ),
            frame,
            {item: positions[item] for item in objects},
            members,
            object_of,
            constraints,
            merges,
            frozenset(item for ref, item in object_of.items() if self._is_held(ref)),
            tuple(self._others),
            solved=all(error < SAME for error in errors),
            ambiguous=ambiguous,
        )

    def _shape(self, ref: Ref) -> str:
        if ref in self._locations:
            return "p"
        return "l" if ref.pos == EDGE and isinstance(self._sketch.element(ref.geo), Line) else "?"

    def _is_held(self, ref: Ref) -> bool:
        if ref.pos in (DIRECTION, GUIDE):
            return ref in (HORIZONTAL, VERTICAL)
        if ref.geo < 0 or ref.geo in self._blocked:
            return True
        element = self._sketch.geometry[ref.geo]
        whole_circle = isinstance(element, Circle) and element.span is None
        return not (whole_circle or isinstance(element, Point | Line))

    def _state(self, point: Ref, line: Ref, *numbers: int) -> None:
        self._refs.update((point, line))
        self._stated[point, line] += numbers

    def _direction(self, line: Ref, *numbers: int) -> Ref:
        direction = Ref(line.geo, DIRECTION)
        self._state(direction, HORIZON)
        self._state(direction, line, *numbers)
        return direction

    def _merge(self, first: Ref, second: Ref, number: int = 0) -> None:
        senior, junior = sorted(map(self._same.find, (first, second)), key=_seniority)
        self._same.union(senior, junior)
        if number:
            self._merges.append((senior, number))

    def _merge_twins(self, positions: Mapping[Ref, Triple]) -> bool:
        """Where two points share two lines, merge the pair that coincides. True if in doubt."""
        while True:
            on: dict[Ref, set[Ref]] = defaultdict(set)
            for point, line in self._stated:
                on[self._same.find(line)].add(self._same.find(point))
            joins: dict[_Pair, Ref] = {}
            merged = doubt = False
            for line, points in on.items():
                for pair in combinations(sorted(points), 2):
                    if (other := joins.setdefault(pair, line)) != line:
                        pairs = pair, (line, other)
                        same = [
                            p for p in pairs if separation(*map(positions.__getitem__, p)) < SAME
                        ]
                        if len(same) == 1:
                            self._merge(*same[0])
                        merged, doubt = merged or len(same) == 1, doubt or len(same) != 1
            if not merged:
                return doubt

    def _frame(self) -> UnitFrame:
        own = [at for ref, at in self._locations.items() if ref.geo >= 0] or [(0.0, 0.0)]
        xs, ys = zip(*own, strict=True)
        size = math.hypot(max(xs) - min(xs), max(ys) - min(ys))
        centre = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
        return UnitFrame(centre, size or max(1.0, math.hypot(*centre)))

    def _position(self, ref: Ref, frame: UnitFrame) -> Triple:
        if ref in self._locations:
            return frame.point(self._locations[ref])
        if ref in self._guides:
            return unit(cross(*(self._position(point, frame) for point in self._guides[ref])))
        line = self._sketch.element(ref.geo)
        if ref == HORIZON or not isinstance(line, Line):
            return 0.0, 0.0, 1.0
        angle = math.atan2(line.end[1] - line.start[1], line.end[0] - line.start[0])
        way = math.cos(angle), math.sin(angle), 0.0
        return way if ref.pos == DIRECTION else unit(cross(frame.point(line.start), way))


def _seniority(ref: Ref) -> tuple[bool, bool, int, int]:
    """Seen before unseen, the axes and external geometry before the sketch's own, then by age."""
    return ref.pos < 0, ref.geo >= 0, abs(ref.geo), ref.pos
