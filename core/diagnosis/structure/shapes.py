"""The shapes that a designer sees in a sketch: the rectangle, the slot, the hole, the outline."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Literal, NamedTuple

from ...basics import Classes
from ...sketch.geometry import Circle, Geometry, Line, Vec
from ...sketch.joints import joins_curves
from ...sketch.model import END, START, Constraint, Ref, Sketch, vertex_positions
from ..words.wording import Wording

ShapeKind = Literal[
    "rectangle", "rounded rectangle", "slot", "triangle", "polygon", "hole", "circle", "outline",
    "chain", "single",
]  # fmt: skip
#: Lines within this many radians of a right angle make a corner of a rectangle.
_SQUARE = 1e-4


class DrawnShape(NamedTuple):
    """Elements that are joined end to end. Construction geometry makes shapes of its own."""

    kind: ShapeKind
    geos: tuple[int, ...]


class Shapes:
    def __init__(self, words: Wording) -> None:
        self._words = words
        self._sketch = words.sketch

    @cached_property
    def all(self) -> list[DrawnShape]:
        geometry = self._sketch.geometry
        groups, ends = Classes[int](len(geometry)), Classes[Ref]()
        for constraint in self._sketch.constraints:
            if constraint.in_force and self._joins_own_curves(constraint):
                ends.union(constraint.first, constraint.second)
        meeting: defaultdict[tuple[Ref, bool], list[int]] = defaultdict(list)
        for geo, element in enumerate(geometry):
            for pos in {START, END}.intersection(vertex_positions(element)):
                meeting[ends.find(Ref(geo, pos)), element.construction].append(geo)
        open_ends = set()
        for geos in meeting.values():
            groups.merge(geos)
            if len(geos) == 1:
                open_ends.add(geos[0])
        parts = groups.groups(range(len(geometry)))
        shapes = [
            DrawnShape(self._kind(geos, open_ends.isdisjoint(geos)), tuple(geos)) for geos in parts
        ]
        return _with_holes(self._sketch, shapes)

    def _joins_own_curves(self, constraint: Constraint) -> bool:
        is_present = all(ref.geo < len(self._sketch.geometry) for ref in constraint.refs)
        return is_present and joins_curves(self._sketch, constraint)

    @cached_property
    def _by_element(self) -> dict[int, DrawnShape]:
        return {geo: shape for shape in self.all for geo in shape.geos}

    @cached_property
    def _counts(self) -> Counter[ShapeKind]:
        return Counter(shape.kind for shape in self.all)

    def of(self, geos: Iterable[int]) -> list[DrawnShape]:
        """The shapes of those of some elements that are the sketch's own, each once."""
        return list(dict.fromkeys(self._by_element[geo] for geo in geos if geo >= 0))

    def name(self, shape: DrawnShape) -> str:
        """Such as "the slot", or "the slot at Edge5" where there are several."""
        words = self._words
        first = words.element(Ref(shape.geos[0]))
        if shape.kind == "single":
            return first
        noun = {
            "rectangle": words.say("the rectangle"),
            "rounded rectangle": words.say("the rounded rectangle"),
            "slot": words.say("the slot"),
            "triangle": words.say("the triangle"),
            "polygon": words.say("the regular polygon"),
            "hole": words.say("the hole"),
            "circle": words.say("the circle"),
            "outline": words.say("the outline"),
            "chain": words.say("the open path"),
        }[shape.kind]
        if self._counts[shape.kind] == 1:
            return noun
        return words.say("{shape} at {element}", shape=noun, element=first)

    def _kind(self, geos: list[int], is_closed: bool) -> ShapeKind:
        elements = [self._sketch.geometry[geo] for geo in geos]
        if len(elements) == 1:
            is_circle = isinstance(elements[0], Circle) and elements[0].span is None
            return "circle" if is_circle else "single"
        return _closed_kind(elements) if is_closed else "chain"


def _closed_kind(elements: list[Geometry]) -> ShapeKind:
    lines = [complex(*e.end) - complex(*e.start) for e in elements if isinstance(e, Line)]
    sweeps = [e.span[1] - e.span[0] for e in elements if isinstance(e, Circle) and e.span]
    if len(lines) + len(sweeps) < len(elements) or not all(lines):
        return "outline"
    turns = [cmath.phase(line / lines[0]) for line in lines]
    is_square = all(abs(math.remainder(turn, math.pi / 2)) < _SQUARE for turn in turns)
    counts = len(lines), len(sweeps)
    if is_square and counts == (4, 0):
        return "rectangle"
    if is_square and counts == (4, 4) and all(abs(s - math.pi / 2) < _SQUARE for s in sweeps):
        return "rounded rectangle"
    if counts == (2, 2) and abs(sum(sweeps) - math.tau) < _SQUARE:
        return "slot"
    if counts == (3, 0):
        return "triangle"
    corner = math.pi / max(len(lines), 1)
    is_regular = all(abs(math.remainder(turn, corner)) < _SQUARE for turn in turns)
    is_regular &= all(abs(abs(line / lines[0]) - 1) < _SQUARE for line in lines)
    return "polygon" if is_regular and len(lines) > 4 and not sweeps else "outline"


def _with_holes(sketch: Sketch, shapes: list[DrawnShape]) -> list[DrawnShape]:
    """A circle of the profile is a hole if a larger closed shape lies around it."""
    closed = [
        shape
        for shape in shapes
        if shape.kind not in ("single", "chain") and not sketch.geometry[shape.geos[0]].construction
    ]
    if len(closed) < 2 or all(shape.kind != "circle" for shape in closed):
        return shapes
    boxes = {shape: _box(sketch, shape) for shape in closed}
    outer = max(boxes.values(), key=lambda box: (box[2] - box[0]) * (box[3] - box[1]))
    holes = {
        shape
        for shape, (left, bottom, right, top) in boxes.items()
        if shape.kind == "circle" and outer[0] < left and outer[1] < bottom
        if right < outer[2] and top < outer[3]
    }
    return [shape._replace(kind="hole") if shape in holes else shape for shape in shapes]


def _box(sketch: Sketch, shape: DrawnShape) -> tuple[float, float, float, float]:
    """About the least x and y of a shape, and the greatest."""
    points: list[Vec] = []
    for element in (sketch.geometry[geo] for geo in shape.geos):
        if isinstance(element, Line):
            points += element.start, element.end
        elif isinstance(element, Circle):
            start, end = element.span or (0.0, math.tau)
            points += (element.point_at(start + (end - start) * step / 4) for step in range(5))
    xs, ys = zip(*points or [(0.0, 0.0)], strict=True)
    return min(xs), min(ys), max(xs), max(ys)
