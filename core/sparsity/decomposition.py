"""Decompositions that certify sparsity: colours, maps-and-trees and proper lTk."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..basics import EdgeName, Ends, GraphLike, Vertex, read_graph
from ._colours import ColourGame
from ._counts import Counts, tight_game
from ._parameters import read_count
from .representation import shrink_edges


@dataclass(frozen=True)
class MapsAndTrees:
    """The edges of k - l spanning map-graphs and l spanning trees."""

    maps: tuple[tuple[EdgeName, ...], ...]
    trees: tuple[tuple[EdgeName, ...], ...]


@dataclass(frozen=True)
class Tree:
    """A tree of an lTk decomposition. It may be a single vertex."""

    vertices: frozenset[Vertex]
    edges: tuple[EdgeName, ...]


def colour_decomposition(graph: GraphLike, k: int, l: int) -> tuple[dict[EdgeName, Vertex], ...]:
    """Split the first basis of a multigraph into k colours, by the canonical pebble game.

    Each colour maps its edges to their tails, and no vertex is a tail twice in a colour.
    The first l colours are forests.

    >>> colour_decomposition([(0, 1), (0, 1), (0, 1)], 2, 2)
    ({0: 0}, {1: 0})

    It takes O(n² + m) time. Theran, Algorithm 3.8.1.
    """
    numbered = read_graph(graph)
    numbered.refuse_hyperedges()
    k, l = read_count(k, l, 2)
    n, ends = len(numbered.vertices), numbered.ends
    game = _play(n, k, l, ends, Counts(n, k, [l], ends, [(0,)] * len(ends)).basis)
    return tuple(
        {numbered.names[edge]: numbered.vertices[game.tail(edge)] for edge in edges}
        for edges in _colours(game, k)
    )


def maps_and_trees(
    graph: GraphLike, k: int, l: int, *, vertices: Iterable[Vertex] = ()
) -> MapsAndTrees:
    """Split a (k, l)-tight multigraph or hypergraph with l <= k into maps and spanning trees.

    >>> maps_and_trees([(0, 1), (0, 1), (1, 1)], 2, 1)
    MapsAndTrees(maps=((1, 2),), trees=((0,),))

    It takes O(n²) time. Theran, Theorems 1.7 and 3.3.
    """
    numbered = read_graph(graph, vertices)
    k, l = read_count(k, l, numbered.largest_edge)
    if l > k:
        raise ValueError(f"maps and trees need l <= k, not ({k},{l}); see proper_trees")
    n = len(numbered.vertices)
    tight_game(numbered, k, l)
    ends = shrink_edges(numbered, k, l) if numbered.largest_edge > 2 else numbered.ends
    game = _play(n, k, l, ends, range(len(ends)))
    colours = tuple(map(numbered.edge_names, _colours(game, k)))
    return MapsAndTrees(colours[l:], colours[:l])


def proper_trees(
    graph: GraphLike, k: int, l: int, *, vertices: Iterable[Vertex] = ()
) -> tuple[Tree, ...]:
    """Split a (k, l)-tight multigraph with l >= k into a proper lTk.

    That is l trees, with each vertex in k of them and at least l tree pieces in every subgraph that
    has an edge.

    >>> sorted(len(tree.edges) for tree in proper_trees([(0, 1), (1, 2), (2, 0)], 2, 3))
    [0, 1, 2]

    It takes O(n²) time. Theran, Theorem 3.4.
    """
    numbered = read_graph(graph, vertices)
    numbered.refuse_hyperedges()
    k, l = read_count(k, l, 2)
    if l < k:
        raise ValueError(f"an lTk needs l >= k, not ({k},{l}); see maps_and_trees")
    n, ends = len(numbered.vertices), numbered.ends
    tight_game(numbered, k, l)
    game = _play(n, k, l, ends, range(len(ends)))
    trees = []
    for colour in range(k):
        children: dict[int | None, list[int]] = {}
        for vertex in range(n):
            children.setdefault(game.successor(vertex, colour), []).append(vertex)
        for root in children[None]:
            members = [root]
            for vertex in members:
                members += children.get(vertex, ())
            edges = numbered.edge_names(_covered(game, members, colour))
            trees.append(Tree(numbered.labels(members), edges))
    return tuple(trees)


def _play(n: int, k: int, l: int, ends: Sequence[Ends], basis: Iterable[int]) -> ColourGame:
    game = ColourGame(n, k, l)
    for edge in basis:
        game.add(edge, ends[edge])
    return game


def _colours(game: ColourGame, k: int) -> tuple[tuple[int, ...], ...]:
    return tuple(_covered(game, range(len(game.covers)), colour) for colour in range(k))


def _covered(game: ColourGame, vertices: Iterable[int], colour: int) -> tuple[int, ...]:
    edges = (game.covers[vertex][colour] for vertex in vertices)
    return tuple(sorted(edge for edge in edges if edge is not None))
