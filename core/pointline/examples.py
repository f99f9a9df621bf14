"""Named point-line graphs. Each unpacks into the arguments of `point_line_matroid`."""

from __future__ import annotations

from typing import NamedTuple

__all__ = ["PointLineGraph", "angle_triangle", "complete_bipartite", "three_sliders"]


class PointLineGraph(NamedTuple):
    """The edges of a point-line graph, and those of its vertices that are lines."""

    edges: list[tuple[str, str]]
    lines: list[str]


def three_sliders() -> PointLineGraph:
    """Figure 1 of Jackson and Owen: three bodies, each pair of which slides along a shared line.

    Its 15 edges would be rigid as bars, but have rank 14.
    """
    edges = []
    for body in range(3):
        points = f"u{2 * body + 1}", f"u{2 * body + 2}"
        lines = f"v{body + 1}", f"v{(body + 1) % 3 + 1}"
        edges += [points, *((point, line) for point in points for line in lines)]
    return PointLineGraph(edges, ["v1", "v2", "v3"])


def complete_bipartite() -> PointLineGraph:
    """Three points, each at a given distance from three lines: minimally rigid.

    Section 4.2 of Jackson and Owen puts it in the place of a distance or an angle.
    """
    lines = ["v1", "v2", "v3"]
    return PointLineGraph([(point, line) for point in ("u1", "u2", "u3") for line in lines], lines)


def angle_triangle() -> PointLineGraph:
    """Three lines with all three angles given: a circuit that is not rigid."""
    return PointLineGraph([("v1", "v2"), ("v2", "v3"), ("v3", "v1")], ["v1", "v2", "v3"])
