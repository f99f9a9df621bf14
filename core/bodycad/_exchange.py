"""The strong components of the exchanges between the forests of an [a,b]-sparse graph."""

from __future__ import annotations

from collections.abc import Iterator

from ..basics import strong_components
from ._colouring import Colouring
from ._forests import forests
from ._minors import Minor


def exchange_components(colouring: Colouring, graph: Minor) -> Iterator[list[int]]:
    """Yield the supports of the irreducible factors of a minor whose edges are all locked.

    An edge points to those whose place it could take in a forest. A set that no arrow leaves spans
    the same in every decomposition, so it splits off the determinant.
    """
    edges = list(graph.ends)
    number = {edge: index for index, edge in enumerate(edges)}
    successors: list[list[int]] = [[] for _ in edges]
    for index, forest in enumerate(forests(colouring, graph)):
        depth, above = _hang(graph, forest)
        for edge, (u, v) in graph.ends.items():
            if index >= colouring.a and edge in colouring.red:
                continue
            path = successors[number[edge]]
            while u != v:
                if depth[u] < depth[v]:
                    u, v = v, u
                u, step = above[u]
                path.append(number[step])
    for component in strong_components(successors):
        yield [edges[index] for index in component]


def _hang(graph: Minor, forest: list[int]) -> tuple[dict[int, int], dict[int, tuple[int, int]]]:
    """Root each tree. Return the vertices' depths, and their parents with the edges to them."""
    around: list[list[tuple[int, int]]] = [[] for _ in range(graph.size)]
    for edge in forest:
        u, v = graph.ends[edge]
        around[u].append((v, edge))
        around[v].append((u, edge))
    depth: dict[int, int] = {}
    above = {}
    for root in range(graph.size):
        if root in depth:
            continue
        depth[root] = 0
        queue = [root]
        for vertex in queue:
            for child, edge in around[vertex]:
                if child not in depth:
                    depth[child] = depth[vertex] + 1
                    above[child] = vertex, edge
                    queue.append(child)
    return depth, above
