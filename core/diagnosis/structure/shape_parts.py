"""The parts of a shape that have a name of their own: fillets and mirrored halves."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from ...basics import Classes
from ...sketch.geometry import BSpline, Circle, Geometry, Line, Point, Unknown
from ...sketch.model import CENTRE, END, START, Kind, Ref, Sketch
from ...sketch.outline import location

#: Directions within this many radians are the same, and so are lengths within this share.
SQUARE = 1e-4
#: Larger numbers come from damage, and their products could overflow.
_HUGE = 1e50
#: The same for the parameter of a conic.
_HUGE_PARAMETER = 100.0


def is_measurable(element: Geometry) -> bool:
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


def find_fillets(sketch: Sketch, corners: list[list[Ref]]) -> list[int]:
    """The arcs of less than a half turn that run smoothly into a flatter curve at each end."""
    smooth: Counter[int] = Counter()
    for ends in corners:
        if len(ends) == 2:
            smooth.update(a.geo for a, b in (ends, ends[::-1]) if _rounds_off(sketch, a, b))
    return sorted(geo for geo, count in smooth.items() if count == 2)


def _rounds_off(sketch: Sketch, end: Ref, other_end: Ref) -> bool:
    arc, other = sketch.geometry[end.geo], sketch.geometry[other_end.geo]
    if not (isinstance(arc, Circle) and arc.span and is_measurable(arc) and is_measurable(other)):
        return False
    if isinstance(other, Line):
        heading = cmath.phase(complex(*other.end) - complex(*other.start))
    elif isinstance(other, Circle) and other.span and other.radius > (1 + SQUARE) * arc.radius:
        heading = other.span[other_end.pos == END] + math.pi / 2
    else:
        return False
    # Where two starts or two ends meet, the curves run against each other.
    turn = heading - arc.span[end.pos == END] - math.pi / 2 + math.pi * (end.pos == other_end.pos)
    is_smooth = abs(math.remainder(turn, math.tau)) < SQUARE
    return is_smooth and arc.span[1] - arc.span[0] < math.pi - SQUARE


def find_mirrored_halves(sketch: Sketch, joined: Classes[Ref]) -> Iterator[tuple[int, ...]]:
    """The elements on the side of each mirror line that was drawn later, if two are edges."""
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
        if not (isinstance(line, Line) and is_measurable(line)):
            continue
        sides: tuple[list[int], list[int]] = [], []
        geos = sorted({geo for vertex in image for geo in at_vertex[vertex]})
        offsets = (abs(_offset(sketch, placing[geo][0], line)) for geo in geos)
        noise = SQUARE * max(offsets, default=0.0)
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
    for geo, element in enumerate(sketch.geometry):
        if isinstance(element, Line | Circle) and is_measurable(element):
            is_closed = isinstance(element, Circle) and element.span is None
            yield geo, (Ref(geo, CENTRE),) if is_closed else (Ref(geo, START), Ref(geo, END))


def _offset(sketch: Sketch, ref: Ref, line: Line) -> float:
    """How far a vertex, or the middle of an edge, lies to the left of a line."""
    start, end = complex(*line.start), complex(*line.end)
    at = complex(*location(sketch, ref) or line.start)
    return ((at - start) * (end - start).conjugate()).imag / abs(end - start)
