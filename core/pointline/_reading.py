"""Reads a point-line graph."""

from __future__ import annotations

from collections.abc import Iterable

from ..basics import Graph, GraphLike, Vertex, read_graph


def read_point_line_graph(
    graph: GraphLike, lines: Iterable[Vertex], points: Iterable[Vertex] = ()
) -> tuple[Graph, list[bool]]:
    """Number a graph, and say of each vertex whether it is a line."""
    lines, points = dict.fromkeys(lines), list(points)
    for point in points:
        if point in lines:
            raise ValueError(f"{point!r} is given both as a point and as a line")
    numbered = read_graph(graph, [*points, *lines])
    numbered.refuse_hyperedges()
    return numbered, [vertex in lines for vertex in numbered.vertices]
