"""Realisations of direction networks and direction-slider networks, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from random import Random
from typing import Any, NamedTuple

from ._graph import GraphLike, Vertex, check_one_per_edge, read_graph

_Number = float | Fraction
# A row maps columns to coefficients and sums to 0. The unknown of column _CONSTANT is 1.
_Row = dict[int, Fraction]
_CONSTANT = -1
_RANDOM_BITS = 48


class SliderLine(NamedTuple):
    """Keeps a vertex p on the line ``normal · p = offset``."""

    vertex: Vertex
    normal: tuple[_Number, _Number]
    offset: _Number


@dataclass(frozen=True)
class Realisation:
    """A solution of a direction network, as general as the network allows."""

    positions: dict[Vertex, tuple[Fraction, Fraction]]
    freedom: int
    """The dimension of all solutions. Without sliders, 3 means unique up to shift and scale."""
    collapsed: tuple[int, ...]
    """The positions of the edges whose ends coincide."""

    @property
    def is_faithful(self) -> bool:
        """Whether every edge has two distinct ends."""
        return not self.collapsed


def realise_directions(
    graph: GraphLike,
    directions: Sequence[tuple[_Number, _Number]],
    sliders: Iterable[tuple[Vertex, tuple[_Number, _Number], _Number]] = (),
    *,
    vertices: Iterable[Vertex] = (),
) -> Realisation | None:
    """Place the vertices so that each edge is parallel to its direction and each slider holds.

    The result is None if the sliders contradict each other. Floats are taken at their exact value,
    so directions that depend on each other must be integers or fractions. Free coordinates get
    fixed pseudo-random values between 0 and 1.

    >>> lines = [(0, (1, 0), 0), (0, (0, 1), 0), (1, (1, 0), 4)]
    >>> realise_directions([(0, 1)], [(2, 1)], lines).positions[1]
    (Fraction(4, 1), Fraction(2, 1))

    Gaussian elimination takes O(n³) operations on long fractions. Theran, Theorems 5.3 to 5.5.
    """
    numbered = read_graph(graph, vertices)
    numbered.refuse_hyperedges()
    check_one_per_edge("directions", directions, numbered)
    rows: list[_Row] = []
    for edge, ends, direction in zip(numbered.edges, numbered.ends, directions, strict=True):
        if len(ends) == 1:
            raise ValueError(f"the loop {edge!r} has no direction; give its line in sliders")
        (u, v), (dx, dy) = ends, _vector(direction, f"the direction of the edge {edge!r}")
        rows.append({2 * u: -dy, 2 * u + 1: dx, 2 * v: dy, 2 * v + 1: -dx})
    lines = [SliderLine(*slider) for slider in sliders]
    for line, v in zip(lines, numbered.numbers_of(line.vertex for line in lines), strict=True):
        name = f"the slider at {line.vertex!r}"
        a, b = _vector(line.normal, f"the normal of {name}")
        offset = _exact(line.offset, f"the offset of {name}")
        rows.append({2 * v: a, 2 * v + 1: b, _CONSTANT: -offset})

    pivots = _eliminate(rows)
    if pivots is None:
        return None
    width = 2 * len(numbered.vertices)
    values = _general_solution(pivots, width)
    points = [(values[column], values[column + 1]) for column in range(0, width, 2)]
    return Realisation(
        dict(zip(numbered.vertices, points, strict=True)),
        width - len(pivots),
        tuple(edge for edge, (u, v) in enumerate(numbered.ends) if points[u] == points[v]),
    )


def _exact(number: Any, name: str) -> Fraction:
    try:
        if isinstance(number, Rational):
            return Fraction(int(number.numerator), int(number.denominator))
        return Fraction(*number.as_integer_ratio())
    except (AttributeError, OverflowError, ValueError):
        raise ValueError(f"{name} needs finite numbers, not {number!r}") from None


def _vector(given: Any, name: str) -> tuple[Fraction, Fraction]:
    vector = [_exact(entry, name) for entry in given] if isinstance(given, Iterable) else []
    if len(vector) != 2 or not any(vector):
        raise ValueError(f"{name} must be two numbers that are not both 0, not {given!r}")
    return vector[0], vector[1]


def _eliminate(rows: list[_Row]) -> dict[int, _Row] | None:
    """Express each pivot column by lower columns, or return None at a contradiction."""
    pivots: dict[int, _Row] = {}
    for given in rows:
        row = {column: value for column, value in given.items() if value}
        while row:
            pivot = max(row)
            if pivot == _CONSTANT:
                return None
            factor = row.pop(pivot)
            if pivot not in pivots:
                pivots[pivot] = {column: -value / factor for column, value in row.items()}
                break
            for column, value in pivots[pivot].items():
                if total := row.pop(column, 0) + factor * value:
                    row[column] = total
    return pivots


def _general_solution(pivots: dict[int, _Row], width: int) -> _Row:
    random = Random(0)
    values = {_CONSTANT: Fraction(1)}
    for column in range(width):
        if column in pivots:
            terms = (value * values[other] for other, value in pivots[column].items())
            values[column] = sum(terms, Fraction(0))
        else:
            values[column] = Fraction(random.getrandbits(_RANDOM_BITS), 1 << _RANDOM_BITS)
    return values
