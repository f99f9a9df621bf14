"""The shapes that a designer sees in a sketch: the rectangle, the slot, the hole, the outline."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from ...basics import Classes
from ...sketch.geometry import BSpline, Circle, Geometry, Line, Point, Unknown
from ...sketch.joints import is_joint, joins_curves
from ...sketch.model import CENTRE, END, START, Kind, Ref, Sketch, vertex_positions
from ...sketch.outline import location
from ..report import ShapeKind
from ..words.wording import Wording
from .nesting import holes_among

#: Directions within this many radians are the same, and so are lengths within this share. It is
#: finer than the eye, and coarser than the solver.
_TOLERANCE = 1e-4
#: Larger numbers come from damage, and their products could overflow.
_HUGE = 1e50
#: So does a larger parameter of a conic, whose hyperbolic cosine could overflow too.
_HUGE_PARAMETER = 100.0


class DrawnShape(NamedTuple):
    """Elements that are joined end to end, or a part of them that has a name of its own."""

    kind: ShapeKind
    geos: tuple[int, ...]


class Shapes:
    """Finds and names the shapes of one sketch, when they are first asked for."""

    def __init__(self, words: Wording) -> None:
        self._words = words
        self._sketch = words.sketch

    @cached_property
    def all(self) -> list[DrawnShape]:
        """All shapes. Each element is in one, and construction geometry makes shapes of its own."""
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
        holes = holes_among({geo: geometry[geo] for geo in closed if _is_measurable(geometry[geo])})
        return [each._replace(kind="hole") if each.geos[0] in holes else each for each in shapes]

    @cached_property
    def fillets(self) -> list[DrawnShape]:
        """The arcs that round a corner. The ends of a slot do not."""
        arcs = _find_fillets(self._sketch, self._corners)
        return [
            DrawnShape("fillet", (geo,)) for geo in arcs if self._by_element[geo].kind != "slot"
        ]

    @cached_property
    def mirrored_halves(self) -> list[DrawnShape]:
        """For each line of symmetry, the edges that Symmetric makes images of earlier ones."""
        halves = _find_mirrored_halves(self._sketch, self._joined)
        return [DrawnShape("mirrored half", geos) for geos in halves]

    def of(self, geos: Iterable[int]) -> list[DrawnShape]:
        """The shapes that contain some elements, each once. Axes and external edges have none."""
        found = (self._by_element[geo] for geo in geos if geo >= 0)
        # Hashing a shape would cost its size.
        return list({shape.geos[0]: shape for shape in found}.values())

    def exactly(self, geos: Iterable[int]) -> DrawnShape | None:
        """The shape, fillet or mirrored half that has just these elements."""
        return self._by_elements.get(frozenset(geos))

    def name(self, shape: DrawnShape) -> str:
        """A shape's name, such as "the slot", or "the slot at Edge5" where there are several."""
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
        """How many shapes or named parts of a kind the sketch has."""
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
        """The kind of shape that some joined elements make. A hole still counts as a circle."""
        elements = [self._sketch.geometry[geo] for geo in geos]
        if len(elements) == 1:
            is_circle = isinstance(elements[0], Circle) and elements[0].span is None
            return "circle" if is_circle else "single"
        return _closed_kind(elements) if is_closed else "chain"


def _closed_kind(elements: list[Geometry]) -> ShapeKind:
    """The kind of shape that a closed loop of edges is, or "outline" if it has no better name."""
    if not all(isinstance(each, Line | Circle) and _is_measurable(each) for each in elements):
        return "outline"
    lines = [complex(*e.end) - complex(*e.start) for e in elements if isinstance(e, Line)]
    sweeps = [e.span[1] - e.span[0] for e in elements if isinstance(e, Circle) and e.span]
    turns = [cmath.phase(line) - cmath.phase(lines[0]) for line in lines]
    is_square = all(abs(math.remainder(turn, math.pi / 2)) < _TOLERANCE for turn in turns)
    counts = len(lines), len(sweeps)
    if is_square and counts == (4, 0):
        return "rectangle"
    if is_square and counts == (4, 4) and all(abs(s - math.pi / 2) < _TOLERANCE for s in sweeps):
        return "rounded rectangle"
    if counts == (2, 2) and abs(sum(sweeps) - math.tau) < _TOLERANCE:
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
    return all(max(each) - min(each) < _TOLERANCE * max(each) for each in (lengths, radii))


def _is_measurable(element: Geometry) -> bool:
    """Whether an element has a size, and numbers that are safe to compute with."""
    if isinstance(element, Point | Unknown):
        return False
    if isinstance(element, Line):
        is_finite = all(abs(number) < _HUGE for number in (*element.start, *element.end))
        return is_finite and element.start != element.end
    if isinstance(element, BSpline):
        return all(math.hypot(*pole) < _HUGE for pole in element.poles)
    if not all(abs(each) < _HUGE_PARAMETER for each in element.span or ()):
        return False
    numbers = [value for value in vars(element).values() if isinstance(value, float)]
    is_finite = all(abs(number) < _HUGE for number in (*element.centre, *numbers))
    return is_finite and getattr(element, "radius", getattr(element, "focal", 1.0)) > 0


def _find_fillets(sketch: Sketch, corners: list[list[Ref]]) -> list[int]:
    """The arcs of less than a half turn that run smoothly into a flatter curve at each end."""
    smooth: Counter[int] = Counter()
    for ends in corners:
        if len(ends) == 2:
            smooth.update(a.geo for a, b in (ends, ends[::-1]) if _rounds_off(sketch, a, b))
    return sorted(geo for geo, count in smooth.items() if count == 2)


def _rounds_off(sketch: Sketch, end: Ref, other_end: Ref) -> bool:
    """Whether ``end`` is of an arc under a half turn that runs smoothly into a flatter curve."""
    arc, other = sketch.geometry[end.geo], sketch.geometry[other_end.geo]
    if not (isinstance(arc, Circle) and arc.span and _is_measurable(arc) and _is_measurable(other)):
        return False
    if isinstance(other, Line):
        heading = cmath.phase(complex(*other.end) - complex(*other.start))
    elif isinstance(other, Circle) and other.span and other.radius > (1 + _TOLERANCE) * arc.radius:
        heading = other.span[other_end.pos == END] + math.pi / 2
    else:
        return False
    # Where two starts or two ends meet, the curves run against each other.
    turn = heading - arc.span[end.pos == END] - math.pi / 2 + math.pi * (end.pos == other_end.pos)
    is_smooth = abs(math.remainder(turn, math.tau)) < _TOLERANCE
    return is_smooth and arc.span[1] - arc.span[0] < math.pi - _TOLERANCE


def _find_mirrored_halves(sketch: Sketch, joined: Classes[Ref]) -> Iterator[tuple[int, ...]]:
    """For each mirror line, the mirrored elements on the side that was drawn later.

    A half has at least two edges. ``joined`` has the vertices that coincide.
    """
    images: defaultdict[int, dict[Ref, Ref]] = defaultdict(dict)
    for each in sketch.constraints:
        if each.kind == Kind.Symmetric and each.in_force and not each.third.pos:
            one, other = joined.find(each.first), joined.find(each.second)
            images[each.third.geo].update({one: other, other: one})
    if not images:
        return
    placing = dict(_placing_vertices(sketch))
    vertices = {geo: tuple(map(joined.find, refs)) for geo, refs in placing.items()}
    known = {(type(sketch.geometry[geo]), frozenset(own)): geo for geo, own in vertices.items()}
    at_vertex = defaultdict(list)
    for geo, own in vertices.items():
        for vertex in own:
            at_vertex[vertex].append(geo)
    for mirror, image in images.items():
        line = sketch.element(mirror)
        if not (isinstance(line, Line) and _is_measurable(line)):
            continue
        sides: tuple[list[int], list[int]] = [], []
        geos = sorted({geo for vertex in image for geo in at_vertex[vertex]})
        offsets = (abs(_offset(sketch, placing[geo][0], line)) for geo in geos)
        noise = _TOLERANCE * max(offsets, default=0.0)
        for geo in geos:
            mirrored = frozenset(image.get(vertex, vertex) for vertex in vertices[geo])
            # A vertex on the mirror line is its own image.
            unpaired = (ref for ref in placing[geo] if joined.find(ref) not in image)
            is_whole = all(abs(_offset(sketch, ref, line)) < noise for ref in unpaired)
            if is_whole and known.get((type(sketch.geometry[geo]), mirrored), geo) != geo:
                middle = Ref(geo) if len(placing[geo]) == 2 else placing[geo][0]
                sides[_offset(sketch, middle, line) > 0].append(geo)
        half = max(sides, key=sum)
        if sum(len(vertices[geo]) == 2 for geo in half) > 1:
            yield tuple(half)


def _placing_vertices(sketch: Sketch) -> Iterator[tuple[int, tuple[Ref, ...]]]:
    """Each line, arc and circle with the vertices that place it: its ends, or else its centre."""
    for geo, element in enumerate(sketch.geometry):
        if isinstance(element, Line | Circle) and _is_measurable(element):
            is_closed = isinstance(element, Circle) and element.span is None
            yield geo, (Ref(geo, CENTRE),) if is_closed else (Ref(geo, START), Ref(geo, END))


def _offset(sketch: Sketch, ref: Ref, line: Line) -> float:
    """How far a vertex, or the middle of an edge, lies to the left of a line."""
    start, end = complex(*line.start), complex(*line.end)
    at = complex(*location(sketch, ref) or line.start)
    return ((at - start) * (end - start).conjugate()).imag / abs(end - start)
