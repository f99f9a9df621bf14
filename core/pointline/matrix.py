"""The rigidity matrix of a point-line framework."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ..basics import GraphLike, Number, Vertex, exact_entries, named
from ._reading import read_point_line_graph


def point_line_matrix(
    graph: GraphLike,
    lines: Iterable[Vertex] | None,
    positions: Mapping[Vertex, Sequence[Number]] | Iterable[Sequence[Number]],
) -> list[list[Fraction]]:
    """Return a row for each edge, with two columns for each vertex in the order of ``positions``.

    A point lies at (x, y), and a line (a, b) is x = a y + b. The rows are those of the Jacobian in
    section 2 of Jackson and Owen, scaled to be polynomials. Floats are taken at their exact value.
    """
    numbered, is_line = read_point_line_graph(graph, lines)
    positions = named(positions)
    first_column = {vertex: 2 * index for index, vertex in enumerate(positions)}
    at = [_position(positions, vertex) for vertex in numbered.vertices]
    rows = []
    for ends in numbered.pairs:
        i, j = sorted(ends, key=is_line.__getitem__)
        u, v = numbered.vertices[i], numbered.vertices[j]
        (x, y), (a, b) = at[i], at[j]
        scale = 1 + a * a
        entries: list[Fraction | int]
        if is_line[i]:
            entries = [scale, 0, -1 - x * x, 0]
        elif is_line[j]:
            entries = [scale, -a * scale, a * (b - x) - y, -scale]
        else:
            entries = [x - a, y - b, a - x, b - y]
        row = [Fraction(0)] * (2 * len(positions))
        columns = (first_column[vertex] + offset for vertex in (u, v) for offset in (0, 1))
        for column, entry in zip(columns, entries, strict=True):
            row[column] += entry
        rows.append(row)
    return rows


def _position(positions: Mapping[Vertex, Sequence[Number]], vertex: Vertex) -> list[Fraction]:
    if vertex not in positions:
        raise ValueError(f"vertex {vertex!r} has no position")
    return exact_entries(f"the position of {vertex!r}", positions[vertex], 2)
