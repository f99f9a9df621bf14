"""Realisations of direction networks and direction-slider networks, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

from ..basics import EdgeName, GraphLike, Number, PerEdge, Vertex, exact, named, read_graph

_Slider = tuple[Vertex, tuple[Number, Number], Number]
# A row maps columns to coefficients and sums to 0. The unknown of column _CONSTANT is 1.
_Row = dict[int, Fraction]
_CONSTANT = -1
_RANDOM_BITS = 48


@dataclass(frozen=True)
class Realisation:
    """A solution of a direction network, as general as the network allows."""

    positions: dict[Vertex, tuple[Fraction, Fraction]]
    freedom: int
    """The dimension of all solutions. Without sliders, 3 means unique up to shift and scale."""
    collapsed: tuple[EdgeName, ...]
    """The edges whose ends coincide."""

    @property
    def is_faithful(self) -> bool:
        """Whether every edge has two distinct ends."""
        return not self.collapsed


def realise_directions(
    graph: GraphLike,
    directions: PerEdge[tuple[Number, Number]],
    sliders: Mapping[EdgeName, _Slider] | Iterable[_Slider] = (),
    *,
    vertices: Iterable[Vertex] = (),
) -> Realisation | None:
    """Place the vertices so that each edge is parallel to its direction and each slider holds.

    A slider ``(vertex, normal, offset)`` keeps its vertex p on the line ``normal · p = offset``.
    The result is None if the sliders contradict each other. Floats are taken at their exact value,
    so directions that depend on each other must be integers or fractions. Free coordinates get
    fixed pseudo-random values between 0 and 1.

    >>> lines = [(0, (1, 0), 0), (0, (0, 1), 0), (1, (1, 0), 4)]
    >>> realise_directions([(0, 1)], [(2, 1)], lines).positions[1]
    (Fraction(4, 1), Fraction(2, 1))

    Gaussian elimination takes O(n³) operations on long fractions. Theran, Theorems 5.3 to 5.5.
    """
    numbered = read_graph(graph, vertices)
    rows: list[_Row] = []
    given = numbered.per_edge("direction", directions)
    for name, (u, v), direction in zip(numbered.names, numbered.pairs, given, strict=True):
        if u == v:
            raise ValueError(f"edge {name!r} is a loop, so give its line in sliders")
        dx, dy = _vector(f"the direction of edge {name!r}", direction)
        rows.append({2 * u: -dy, 2 * u + 1: dx, 2 * v: dy, 2 * v + 1: -dx})
    for slider in named(sliders).values():
        if not isinstance(slider, Sequence) or len(slider) != 3:
            raise ValueError(f"a slider is (vertex, normal, offset), not {slider!r}")
        vertex, normal, offset = slider
        v, name = numbered.vertex_number(vertex), f"the slider at {vertex!r}"
        a, b = _vector(f"the normal of {name}", normal)
        rows.append({2 * v: a, 2 * v + 1: b, _CONSTANT: -exact(f"the offset of {name}", offset)})

    pivots = _eliminate(rows)
    if pivots is None:
        return None
    width = 2 * len(numbered.vertices)
    values = _general_solution(pivots, width)
    points = [(values[column], values[column + 1]) for column in range(0, width, 2)]
    collapsed = (edge for edge, (u, v) in enumerate(numbered.pairs) if points[u] == points[v])
    return Realisation(
        dict(zip(numbered.vertices, points, strict=True)),
        width - len(pivots),
        numbered.edge_names(collapsed),
    )


def _vector(name: str, given: Any) -> tuple[Fraction, Fraction]:
    vector = [exact(name, entry) for entry in given] if isinstance(given, Iterable) else []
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
