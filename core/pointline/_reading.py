"""Reads a point-line graph."""

from __future__ import annotations

from collections.abc import Iterable

from ..basics import Graph, GraphLike, Vertex, marked_lines, no_mask, read_graph


def read_point_line_graph(
    graph: GraphLike, lines: Iterable[Vertex] | None, points: Iterable[Vertex] = ()
) -> tuple[Graph, list[bool]]:
    """Number a graph, and say of each vertex whether it is a line."""
    if lines is None:
        lines = marked_lines(graph)
    text = lines if isinstance(lines, str) and len(lines) > 1 else None
    lines, points = dict.fromkeys(no_mask("lines", lines)), list(points)
    for point in points:
        if point in lines:
            raise ValueError(f"{point!r} is given both as a point and as a line")
    numbered = read_graph(graph, [*points, *lines])
    numbered.refuse_hyperedges()
    if text is not None and text in numbered.vertices:
        raise TypeError(f"expected a collection of lines, such as [{text!r}], not one line")
    return numbered, [vertex in lines for vertex in numbered.vertices]
