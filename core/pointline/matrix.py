"""The rigidity matrix of a point-line framework."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction

from ._numbering import Graph, Vertex
from .matroid import read_point_line_graph

_Number = Fraction | float


def point_line_matrix(
    graph: Graph, lines: Iterable[Vertex], positions: Mapping[Vertex, tuple[_Number, _Number]]
) -> list[list[_Number]]:
    """Return a row for each edge, with two columns for each vertex in the order of ``positions``.

    A point lies at (x, y), and a line (a, b) is x = a y + b. The rows are those of the Jacobian in
    section 2 of Jackson and Owen, scaled to be polynomials, so exact input gives exact entries.
    """
    numbering, is_line = read_point_line_graph(graph, lines)
    first_column = {vertex: 2 * index for index, vertex in enumerate(positions)}
    for vertex in numbering.vertices:
        if vertex not in positions:
            raise ValueError(f"vertex {vertex!r} has no position")
    rows = []
    for ends in numbering.ends:
        i, j = sorted(ends, key=is_line.__getitem__)
        u, v = numbering.vertices[i], numbering.vertices[j]
        (x, y), (a, b) = positions[u], positions[v]
        scale = 1 + a * a
        entries: tuple[_Number, ...]
        if is_line[i]:
            entries = scale, 0, -1 - x * x, 0
        elif is_line[j]:
            entries = scale, -a * scale, a * (b - x) - y, -scale
        else:
            entries = x - a, y - b, a - x, b - y
        row: list[_Number] = [0] * (2 * len(positions))
        columns = (first_column[vertex] + offset for vertex in (u, v) for offset in (0, 1))
        for column, entry in zip(columns, entries, strict=True):
            row[column] += entry
        rows.append(row)
    return rows
