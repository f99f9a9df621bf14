"""Orders in which edges are offered to a game."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .graph import Ends, Graph, PerEdge


def heaviest_first(graph: Graph, weights: PerEdge[float] | None) -> Sequence[int]:
    """Order the edges by falling weight. Ties, and all edges without weights, keep their order."""
    if weights is None:
        return range(len(graph.names))
    listed = graph.per_edge("weight", weights)
    for name, weight in zip(graph.names, listed, strict=True):
        if not hasattr(weight, "__float__"):
            raise TypeError(f"the weight of edge {name!r} must be a number, not {weight!r}")
        if weight != weight:
            raise ValueError(f"the weight of edge {name!r} is not a number")
    return sorted(range(len(listed)), key=listed.__getitem__, reverse=True)


def peel_edges(
    vertex_count: int, k: int, ends: Sequence[Ends], order: Iterable[int] | None = None
) -> tuple[list[int], list[int]]:
    """Take away vertices of degree k or less. Return the edges left, and the others in reverse.

    In a (k, l) count, the edges at such a vertex share no circuit with any other edge.
    """
    edges = list(range(len(ends)) if order is None else order)
    incident: list[list[int]] = [[] for _ in range(vertex_count)]
    for edge in edges:
        for vertex in ends[edge]:
            incident[vertex].append(edge)
    degree = list(map(len, incident))
    queue = [vertex for vertex in range(vertex_count) if degree[vertex] <= k]
    peeled: dict[int, None] = {}
    for vertex in queue:
        for edge in reversed(incident[vertex]):
            if edge not in peeled:
                peeled[edge] = None
                for end in ends[edge]:
                    degree[end] -= 1
                    if degree[end] == k:
                        queue.append(end)
    return [edge for edge in edges if edge not in peeled], list(reversed(peeled))


def core_first(vertex_count: int, k: int, ends: Sequence[Ends]) -> list[int]:
    """Put the peeled edges last, where they need no search. The greedy basis stays the same."""
    core, peeled = peel_edges(vertex_count, k, ends)
    return core + peeled
