"""Redundancy, bridges and redundant components."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..basics import EdgeName, GraphLike, Vertex, core_first, read_graph
from ._condensing import CondensingGame
from ._parameters import read_count
from .games import pebble_game


@dataclass(frozen=True)
class Redundancy:
    """Which edges of a graph can go without loss."""

    is_redundant: bool
    """Whether the graph is spanning, and stays so without any one edge."""
    bridges: tuple[EdgeName, ...]
    """The edges in no circuit: removing one lowers the rank."""
    components: tuple[frozenset[Vertex], ...]
    """The vertex sets of the maximal redundant subgraphs with an edge, the largest first."""


def redundancy(graph: GraphLike, k: int, l: int, *, vertices: Iterable[Vertex] = ()) -> Redundancy:
    """Find the bridges and the redundant components in the (k, l)-sparsity matroid.

    >>> redundancy([(0, 1), (1, 2), (2, 0), (2, 3)], 1, 1)
    Redundancy(is_redundant=False, bridges=(3,), components=(frozenset({0, 1, 2}),))

    It takes O(mn) time at worst. Lee and Streinu, section 6.
    """
    numbered = read_graph(graph, vertices)
    k, l = read_count(k, l, numbered.largest_edge)
    n, ends = len(numbered.vertices), numbered.ends
    game = CondensingGame(n, k, l)
    for edge in core_first(n, k, ends):
        game.try_insert(edge, ends[edge])
    bridges = numbered.edge_names(edge for edge in range(len(ends)) if edge in game)
    # The stand-ins span just what the edges in circuits span.
    stand_ins = [numbered.edge(game.ends(key)) for key in game if key < 0]
    found = pebble_game(stand_ins, k, l).components() if stand_ins else []
    return Redundancy(len(game) == k * n - l and not bridges, bridges, tuple(found))
