"""The shapes that a designer sees in a sketch: the rectangle, the slot, the hole, the outline."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from ...basics import Classes
from ...sketch.geometry import Circle, Geometry, Line
from ...sketch.joints import is_joint, joins_curves
from ...sketch.model import END, START, Ref, vertex_positions
from ..report import ShapeKind
from ..words.wording import Wording
from .nesting import holes_among
from .shape_parts import SQUARE, find_fillets, find_mirrored_halves, is_measurable


class DrawnShape(NamedTuple):
    """Elements that are joined end to end, or a part of them that has a name of its own."""

    kind: ShapeKind
    geos: tuple[int, ...]


class Shapes:
    def __init__(self, words: Wording) -> None:
        self._words = words
        self._sketch = words.sketch

    @cached_property
    def all(self) -> list[DrawnShape]:
        """Each element is in one. Construction geometry makes shapes of its own."""
        geometry = self._sketch.geometry
        groups, open_ends = Classes[int](len(geometry)), set()
        for ends in self._corners:
            groups.merge(end.geo for end in ends)
            if len(ends) == 1:
                open_ends.add(ends[0].geo)
        shapes, closed = [], list[int]()
        for geos in groups.groups(range(len(geometry))):
            is_closed = open_ends.isdisjoint(geos)
            shapes.append(DrawnShape(self._kind(geos, is_closed), tuple(geos)))
            if is_closed and not geometry[geos[0]].construction:
                closed += geos
        holes = holes_among(self._sketch, closed)
        return [each._replace(kind="hole") if each.geos[0] in holes else each for each in shapes]

    @cached_property
    def fillets(self) -> list[DrawnShape]:
        """The arcs that round a corner. The ends of a slot do not."""
        arcs = find_fillets(self._sketch, self._corners)
        return [
            DrawnShape("fillet", (geo,)) for geo in arcs if self._by_element[geo].kind != "slot"
        ]

    @cached_property
    def mirrored_halves(self) -> list[DrawnShape]:
        """For each line of symmetry, the edges that Symmetric makes images of earlier ones."""
        halves = find_mirrored_halves(self._sketch, self._joined)
        return [DrawnShape("mirrored half", geos) for geos in halves]

    def of(self, geos: Iterable[int]) -> list[DrawnShape]:
        """The shapes of those of some elements that are the sketch's own, each once."""
        found = (self._by_element[geo] for geo in geos if geo >= 0)
        # Hashing a shape would cost its size.
        return list({shape.geos[0]: shape for shape in found}.values())

    def exactly(self, geos: Iterable[int]) -> DrawnShape | None:
        """The shape, fillet or mirrored half that has just these elements."""
        return self._by_elements.get(frozenset(geos))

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
            "fillet": words.say("the fillet"),
            "mirrored half": words.say("the mirrored half"),
        }[shape.kind]
        if self._count(shape.kind) == 1:
            return noun
        return words.say("{shape} at {element}", shape=noun, element=first)

    def _count(self, kind: ShapeKind) -> int:
        if kind == "fillet":
            return len(self.fillets)
        return len(self.mirrored_halves) if kind == "mirrored half" else self._counts[kind]

    @cached_property
    def _joined(self) -> Classes[Ref]:
        """The vertices that joints make one."""
        joined = Classes[Ref]()
        for constraint in self._sketch.constraints:
            if constraint.in_force and is_joint(constraint):
                joined.union(constraint.first, constraint.second)
        return joined

    @cached_property
    def _corners(self) -> list[list[Ref]]:
        """The ends of curves that meet, and each open end alone."""
        sketch, ends = self._sketch, Classes[Ref]()
        for constraint in sketch.constraints:
            is_present = max(constraint.first.geo, constraint.second.geo) < len(sketch.geometry)
            if constraint.in_force and is_present and joins_curves(sketch, constraint):
                ends.union(constraint.first, constraint.second)
        meeting: defaultdict[tuple[Ref, bool], list[Ref]] = defaultdict(list)
        for geo, element in enumerate(sketch.geometry):
            if END in vertex_positions(element):
                for end in (Ref(geo, START), Ref(geo, END)):
                    meeting[ends.find(end), element.construction].append(end)
        # Open ends can meet by way of a point or the origin. Closed shapes that do so stay apart.
        loose: defaultdict[tuple[Ref, bool], list[Ref]] = defaultdict(list)
        for (end, is_construction), met in meeting.items():
            if len(met) == 1:
                loose[self._joined.find(end), is_construction] += met
        return [*(met for met in meeting.values() if len(met) > 1), *loose.values()]

    @cached_property
    def _by_element(self) -> dict[int, DrawnShape]:
        return {geo: shape for shape in self.all for geo in shape.geos}

    @cached_property
    def _by_elements(self) -> dict[frozenset[int], DrawnShape]:
        return {frozenset(s.geos): s for s in (*self.mirrored_halves, *self.fillets, *self.all)}

    @cached_property
    def _counts(self) -> Counter[ShapeKind]:
        return Counter(shape.kind for shape in self.all)

    def _kind(self, geos: list[int], is_closed: bool) -> ShapeKind:
        elements = [self._sketch.geometry[geo] for geo in geos]
        if len(elements) == 1:
            is_circle = isinstance(elements[0], Circle) and elements[0].span is None
            return "circle" if is_circle else "single"
        return _closed_kind(elements) if is_closed else "chain"


def _closed_kind(elements: list[Geometry]) -> ShapeKind:
    if not all(isinstance(each, Line | Circle) and is_measurable(each) for each in elements):
        return "outline"
    lines = [complex(*e.end) - complex(*e.start) for e in elements if isinstance(e, Line)]
    sweeps = [e.span[1] - e.span[0] for e in elements if isinstance(e, Circle) and e.span]
    turns = [cmath.phase(line) - cmath.phase(lines[0]) for line in lines]
    is_square = all(abs(math.remainder(turn, math.pi / 2)) < SQUARE for turn in turns)
    counts = len(lines), len(sweeps)
    if is_square and counts == (4, 0):
        return "rectangle"
    if is_square and counts == (4, 4) and all(abs(s - math.pi / 2) < SQUARE for s in sweeps):
        return "rounded rectangle"
    if counts == (2, 2) and abs(sum(sweeps) - math.tau) < SQUARE:
        return "slot"
    if counts == (3, 0):
        return "triangle"
    return "polygon" if len(lines) > 4 and not sweeps and _is_regular(elements) else "outline"


def _is_regular(elements: list[Geometry]) -> bool:
    """Whether lines are equally long, and their ends equally far from their middle."""
    sides = [(complex(*e.start), complex(*e.end)) for e in elements if isinstance(e, Line)]
    middle = sum(map(sum, sides)) / (2 * len(sides))
    lengths = [abs(end - start) for start, end in sides]
    radii = [abs(end - middle) for side in sides for end in side]
    return all(max(each) - min(each) < SQUARE * max(each) for each in (lengths, radii))
