"""Open CASCADE's text format for shapes: enough to tell what an edge or face is, and a box."""

import contextlib
import math
import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ...core.assembly.model import BoundingBox, ElementKind, Triple
from .. import limits
from ..errors import Unreadable
from .boxes import box_around

#: By the number that starts a record: the kind, and how many numbers follow.
_CURVES: dict[int, tuple[ElementKind, int]] = {
    1: ("line", 6),
    2: ("circle", 13),
    3: ("curve", 14),
    4: ("curve", 13),
    5: ("curve", 14),
}
_SURFACES: dict[int, tuple[ElementKind, int]] = {
    1: ("plane", 12),
    2: ("cylinder", 13),
    3: ("cone", 14),
    4: ("sphere", 13),
    5: ("torus", 14),
}
_TAGS = {"Face": b"Fa", "Edge": b"Ed"}
#: An edge's curve in space: its number, its location and its range.
_EDGE_CURVE = re.compile(rb"^1 +(\d+) +(\d+) +(\S+) +(\S+)\s*$", re.MULTILINE)
_FLAGS = re.compile(rb"^[01]{7}\s*$", re.MULTILINE)
_POINTS_ON_AN_ARC = 9

#: A product of the file's elementary locations, each by its number; negative for the inverse.
#: Two uses of one shape are the same element only where these words are equal.
_Location = tuple[int, ...]


class _Geometry(NamedTuple):
    kind: ElementKind
    numbers: list[float]


class _Numbers:
    """The numbers of one section, taken in turn."""

    def __init__(self, section: bytes) -> None:
        self._words = section.split()
        self._at = 0

    def whole(self) -> int:
        self._at += 1
        return int(self._words[self._at - 1])

    def take(self, count: int) -> list[float]:
        self.skip(count)
        return [float(word) for word in self._words[self._at - count : self._at]]

    def skip(self, count: int) -> None:
        self._at += count
        if count < 0 or self._at > len(self._words):
            raise IndexError


class StoredShape:
    """One member of the archive. Each section is parsed when it is first needed."""

    def __init__(self, name: str, content: bytes) -> None:
        self._name = name
        self._content = content
        self._numbered: dict[bytes, list[int]] = {}
        self._children: dict[int, list[tuple[int, _Location]]] = {}

    def element(self, name: str) -> tuple[ElementKind, float] | None:
        """The kind and radius of "Face3" or "Edge7", or None if the shape has fewer."""
        with self._intact():
            tag = _TAGS[name[:4]]
            if tag not in self._numbered:
                self._numbered[tag] = [index for index, _ in self._explore(tag)]
            if not 0 < int(name[4:]) <= len(self._numbered[tag]):
                return None
            record = self._records[self._numbered[tag][int(name[4:]) - 1]]
            if tag == b"Fa":
                kind, numbers = self._surfaces[int(record.split(None, 4)[3])]
            elif curve := _EDGE_CURVE.search(record):
                kind, numbers = self._curves[int(curve[1])]
            else:
                return "curve", 0.0
            radius = numbers[-1] if kind in ("circle", "cylinder", "sphere") else 0.0
            if not 0 <= radius < math.inf:
                raise ValueError
            return kind, radius

    def box(self) -> BoundingBox | None:
        """The box of its vertices and arcs. The outermost location is the object's placement."""
        with self._intact():
            points = []
            for index, location in self._explore(b"Ve"):
                x, y, z = map(float, self._records[index].split(None, 5)[2:5])
                points.append(self._located((x, y, z), location))
            for index, location in self._explore(b"Ed"):
                points += self._arc(index, location)
            return box_around(points)

    @contextlib.contextmanager
    def _intact(self) -> Iterator[None]:
        if not self._content.strip():
            raise Unreadable(f"the shape {self._name} is empty")
        try:
            yield
        except (LookupError, ValueError, OverflowError, RecursionError):
            raise Unreadable(f"the shape {self._name} is damaged") from None

    def _section(self, start: bytes, end: bytes) -> bytes:
        first = self._content.index(b"\n" + start + b" ") + len(start) + 1
        return self._content[first : self._content.index(b"\n" + end + b" ", first)]

    @cached_property
    def _curves(self) -> dict[int, _Geometry]:
        numbers = _Numbers(self._section(b"Curves", b"Polygon3D"))
        return {index + 1: _curve(numbers) for index in range(numbers.whole())}

    @cached_property
    def _surfaces(self) -> dict[int, _Geometry]:
        numbers = _Numbers(self._section(b"Surfaces", b"Triangulations"))
        return {index + 1: _surface(numbers) for index in range(numbers.whole())}

    @cached_property
    def _locations(self) -> tuple[dict[int, _Location], dict[int, list[float]]]:
        """Each location as a word, and the 3 by 4 matrix of each elementary one."""
        numbers = _Numbers(self._section(b"Locations", b"Curve2ds"))
        words: dict[int, _Location] = {0: ()}
        matrices = {}
        for index in range(1, numbers.whole() + 1):
            if numbers.whole() == 1:
                matrices[index] = numbers.take(12)
                words[index] = (index,)
                continue
            word: _Location = ()
            while factor := numbers.whole():
                power = numbers.whole()
                if abs(power) > limits.LINK_DEPTH:
                    raise ValueError
                letters = words[factor] if power > 0 else tuple(-n for n in words[factor][::-1])
                word = _product(letters * abs(power), word)
            words[index] = word
        return words, matrices

    @cached_property
    def _records(self) -> dict[int, bytes]:
        """The shapes, by the number that refers to them, which counts from the end.

        Number 0 is the reference to the whole shape.
        """
        head, _, rest = self._content[self._content.index(b"\nTShapes ") + 1 :].partition(b"\n")
        records = rest.split(b"*")
        if len(records) != int(head.split()[1]) + 1:
            raise ValueError
        return {index: record.lstrip() for index, record in enumerate(reversed(records))}

    def _explore(self, tag: bytes) -> Iterator[tuple[int, _Location]]:
        """The shapes of one type in FreeCAD's order: depth first, and each only once."""
        waiting: list[tuple[int, _Location]] = [(int(self._records[0].split()[0][1:]), ())]
        seen = set()
        steps = 0
        while waiting:
            shape = waiting.pop()
            if shape in seen:
                continue
            seen.add(shape)
            index, location = shape
            if self._records[index].startswith(tag):
                yield shape
                continue
            children = self._children_of(index)
            waiting += [(child, _product(location, own)) for child, own in reversed(children)]
            steps += len(children)
            if steps > limits.XML_ELEMENTS:
                most = f"{limits.XML_ELEMENTS:,}"
                raise Unreadable(f"{self._name} has more elements than the limit of {most}")

    def _children_of(self, index: int) -> list[tuple[int, _Location]]:
        if index not in self._children:
            words = _FLAGS.split(self._records[index])[1].split()
            locations, _ = self._locations
            pairs = zip(words[::2], words[1::2], strict=True)
            self._children[index] = [(int(child[1:]), locations[int(at)]) for child, at in pairs]
        return self._children[index]

    def _arc(self, edge: int, location: _Location) -> list[Triple]:
        curve = _EDGE_CURVE.search(self._records[edge])
        if curve is None or self._curves[int(curve[1])].kind != "circle":
            return []
        numbers = self._curves[int(curve[1])].numbers
        location = _product(location, self._locations[0][int(curve[2])])
        first = float(curve[3])
        step = (float(curve[4]) - first) / (_POINTS_ON_AN_ARC - 1)
        points = []
        for count in range(_POINTS_ON_AN_ARC):
            u = numbers[12] * math.cos(first + count * step)
            v = numbers[12] * math.sin(first + count * step)
            x, y, z = (numbers[i] + u * numbers[6 + i] + v * numbers[9 + i] for i in range(3))
            points.append(self._located((x, y, z), location))
        return points

    def _located(self, point: Triple, location: _Location) -> Triple:
        x, y, z = point
        for letter in reversed(location):
            m = self._locations[1][abs(letter)]
            if letter > 0:
                x, y, z = (m[i] * x + m[i + 1] * y + m[i + 2] * z + m[i + 3] for i in (0, 4, 8))
            else:
                u, v, t = x - m[3], y - m[7], z - m[11]
                x, y, z = (m[i] * u + m[i + 4] * v + m[i + 8] * t for i in range(3))
        return x, y, z


def _product(outer: _Location, inner: _Location) -> _Location:
    while outer and inner and outer[-1] == -inner[0]:
        outer = outer[:-1]
        inner = inner[1:]
    if len(outer) + len(inner) > limits.LINK_DEPTH:
        raise ValueError
    return outer + inner


def _curve(numbers: _Numbers) -> _Geometry:
    form = numbers.whole()
    if form in _CURVES:
        kind, count = _CURVES[form]
        return _Geometry(kind, numbers.take(count))
    if form == 6:  # Bézier
        rational = numbers.whole()
        numbers.skip((numbers.whole() + 1) * (3 + rational))
    elif form == 7:  # B-spline
        rational, _, _, poles, knots = (numbers.whole() for _ in range(5))
        numbers.skip(poles * (3 + rational) + 2 * knots)
    elif form == 8:  # trimmed
        numbers.skip(2)
        return _curve(numbers)
    elif form == 9:  # offset
        numbers.skip(4)
        _curve(numbers)
    else:
        raise ValueError
    return _Geometry("curve", [])


def _surface(numbers: _Numbers) -> _Geometry:
    form = numbers.whole()
    if form in _SURFACES:
        kind, count = _SURFACES[form]
        return _Geometry(kind, numbers.take(count))
    if form in (6, 7):  # a curve, extruded or revolved
        numbers.skip(3 if form == 6 else 6)
        _curve(numbers)
    elif form == 8:  # Bézier
        rational = numbers.whole() | numbers.whole()
        numbers.skip((numbers.whole() + 1) * (numbers.whole() + 1) * (3 + rational))
    elif form == 9:  # B-spline
        rational = numbers.whole() | numbers.whole()
        numbers.skip(4)
        poles = numbers.whole() * numbers.whole()
        knots = numbers.whole() + numbers.whole()
        numbers.skip(poles * (3 + rational) + 2 * knots)
    elif form == 10:  # trimmed
        numbers.skip(4)
        return _surface(numbers)
    elif form == 11:  # offset
        numbers.skip(1)
        _surface(numbers)
    else:
        raise ValueError
    return _Geometry("surface", [])
