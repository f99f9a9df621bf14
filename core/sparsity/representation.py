"""Lower-dimensional and critical representations of sparse hypergraphs."""

from __future__ import annotations

from ..basics import Edge, EdgeName, Ends, Graph, GraphLike, read_graph
from ._counts import sparse_game
from ._parameters import read_count


def critical_representation(graph: GraphLike, k: int, l: int) -> dict[EdgeName, Edge]:
    """Shrink each edge of a sparse hypergraph to a subset, as far as the whole stays sparse.

    The result is critical: no edge can lose another end. Each has at most ceil(l / k) + 1 ends.

    >>> critical_representation([(0, 1, 2), (0, 1, 2)], 1, 1)
    {0: (1, 2), 1: (0, 2)}

    It takes one pebble search for each end of each edge. Theran, section 1.10.
    """
    numbered = read_graph(graph)
    shrunk = zip(numbered.names, shrink_edges(numbered, k, l), strict=True)
    return {name: tuple(numbered.vertices[end] for end in ends) for name, ends in shrunk}


def is_critical(graph: GraphLike, k: int, l: int) -> bool:
    """Say whether a sparse hypergraph is its own only sparse representation."""
    numbered = read_graph(graph)
    return shrink_edges(numbered, k, l) == list(numbered.ends)


def shrink_edges(graph: Graph, k: int, l: int) -> list[Ends]:
    """Return the ends of a critical representation.

    One pass is enough, because shrinking one edge never makes room for another.
    """
    game = sparse_game(graph, *read_count(k, l, graph.largest_edge))
    for edge, given in enumerate(graph.ends):
        game.remove(edge)
        ends = given
        for dropped in given:
            smaller = tuple(end for end in ends if end != dropped)
            if smaller and game.fits(smaller):
                ends = smaller
        game.try_insert(edge, ends)
    return [game.ends(edge) for edge in range(len(graph.ends))]
