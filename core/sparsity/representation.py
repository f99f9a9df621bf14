"""Lower-dimensional and critical representations of sparse hypergraphs."""

from __future__ import annotations

from ._counts import tight_game
from ._graph import Edge, Graph, GraphLike, check_count, read_graph
from .engine import Ends


def critical_representation(graph: GraphLike, k: int, l: int) -> tuple[Edge, ...]:
    """Shrink each edge of a sparse hypergraph to a subset, as far as the whole stays sparse.

    The result is critical: no edge can lose another end. Each has at most ceil(l / k) + 1 ends.

    >>> critical_representation([(0, 1, 2), (0, 1, 2)], 1, 1)
    ((1, 2), (0, 2))

    It takes one pebble search for each end of each edge. Theran, section 1.10.
    """
    numbered = read_graph(graph)
    return tuple(
        tuple(numbered.vertices[end] for end in ends) for ends in shrink_edges(numbered, k, l)
    )


def is_critical(graph: GraphLike, k: int, l: int) -> bool:
    """Say whether a sparse hypergraph is its own only sparse representation."""
    numbered = read_graph(graph)
    return shrink_edges(numbered, k, l) == list(numbered.ends)


def shrink_edges(graph: Graph, k: int, l: int) -> list[Ends]:
    """Return the ends of a critical representation.

    One pass is enough, because shrinking one edge never makes room for another.
    """
    check_count(k, l, graph.largest_edge)
    game = tight_game(len(graph.vertices), k, l, graph.ends, or_sparse=True)
    for edge, given in enumerate(graph.ends):
        game.remove(edge)
        ends = given
        for dropped in given:
            smaller = tuple(end for end in ends if end != dropped)
            if smaller and game.fits(smaller):
                ends = smaller
        game.try_insert(edge, ends)
    return [game.ends(edge) for edge in range(len(graph.ends))]
