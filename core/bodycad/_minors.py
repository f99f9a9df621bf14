"""Coloured graphs on numbered vertices, and the plain (k,l)-games that are played on them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from ..basics import core_first
from ..sparsity import PebbleGame

Pair = tuple[int, int]


class Minor(NamedTuple):
    """Some edges, each with its ends among the vertices 0, 1, ..., size - 1."""

    size: int
    ends: Mapping[int, Pair]

    def restricted(self, edges: Iterable[int], find: Callable[[int], int] = int) -> Minor:
        """Keep only these edges and their ends, and make one of all ends that ``find`` equates."""
        number: dict[int, int] = {}
        ends = {}
        for edge in edges:
            u, v = self.ends[edge]
            first = number.setdefault(find(u), len(number))
            ends[edge] = first, number.setdefault(find(v), len(number))
        return Minor(len(number), ends)

    def game(self, k: int, edges: Iterable[int]) -> PebbleGame[int]:
        """Play the (k,k)-pebble game on some of the edges."""
        game: PebbleGame[int] = PebbleGame([k] * self.size, k)
        for edge in self.easiest_first(k, edges):
            game.try_insert(edge, self.ends[edge])
        return game

    def easiest_first(self, k: int, edges: Iterable[int]) -> list[int]:
        """Order edges so that many arrive at a vertex with fewer than k, and need no search."""
        listed = list(edges)
        ends = [(u,) if u == v else (u, v) for u, v in map(self.ends.__getitem__, listed)]
        return [listed[index] for index in core_first(self.size, k, ends)]


def component_labels(game: PebbleGame[int], size: int) -> list[int]:
    """Name each vertex's component in a (k,k)-game by one of its vertices."""
    labels = list(range(size))
    for component in game.components():
        label = min(component)
        for vertex in component:
            labels[vertex] = label
    return labels


def spanned_edges(graph: Minor, labels: list[int], edges: Iterable[int]) -> list[list[int]]:
    """Group the edges whose two ends have one label by that label."""
    groups: dict[int, list[int]] = {}
    for edge in edges:
        u, v = graph.ends[edge]
        if labels[u] == labels[v]:
            groups.setdefault(labels[u], []).append(edge)
    return list(groups.values())
