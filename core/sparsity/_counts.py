"""The greedy algorithm over several (k, l) counts that together define one matroid."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from ..basics import Ends, Graph, core_first, peel_edges
from ._condensing import ComponentGame
from .engine import PebbleGame


class Counts:
    """The first basis of a list of edges, each of which must obey some of the counts.

    ``obeys`` gives each edge's indices into ``ls``. Edges are preferred in the given ``order``.
    """

    def __init__(
        self,
        vertex_count: int,
        k: int,
        ls: Sequence[int],
        ends: Sequence[Ends],
        obeys: Sequence[Sequence[int]],
        order: Iterable[int] | None = None,
    ) -> None:
        self.vertex_count, self.k, self.ls, self.ends, self.obeys = vertex_count, k, ls, ends, obeys
        self._games = [ComponentGame(vertex_count, k, l) for l in ls]
        core, peeled = peel_edges(vertex_count, k, ends, order)
        # Up to k edges from one vertex to distinct others always fit, so they need no game yet.
        are_sure = max(ls) < 2 * k and _are_distinct_pairs([ends[edge] for edge in peeled])
        self._unplayed = peeled if are_sure else []
        self._offered = core + peeled
        self.rejected = {
            edge
            for edge in (core if are_sure else self._offered)
            if not self._insert(edge, ends[edge], obeys[edge])
        }

    @cached_property
    def basis(self) -> list[int]:
        return [edge for edge in range(len(self.ends)) if edge not in self.rejected]

    def game(self, count: int) -> ComponentGame:
        """Return the game of one count, with the whole basis in it."""
        self._catch_up()
        return self._games[count]

    def try_insert(self, key: int, ends: Ends, obeys: Sequence[int]) -> bool:
        """Insert a further edge into all its games if it fits in each."""
        self._catch_up()
        return self._insert(key, ends, obeys)

    def of_basis(self) -> Counts:
        """Play the basis again, for a caller that wants to go on without changing these games."""
        ends = [self.ends[edge] for edge in self.basis]
        obeys = [self.obeys[edge] for edge in self.basis]
        return Counts(self.vertex_count, self.k, self.ls, ends, obeys)

    def closed_by(self, edge: int) -> list[int]:
        """Return the edges of the basis that form a circuit with a rejected one."""
        found = (self._plain_games[count].circuit(self.ends[edge]) for count in self.obeys[edge])
        # Each count's circuit is dependent, so it contains the matroid's, which is one of them.
        return min((each for each in found if each is not None), key=len)

    def _insert(self, key: int, ends: Ends, obeys: Sequence[int]) -> bool:
        if len(obeys) == 1:
            return self._games[obeys[0]].try_insert(key, ends)
        if not all(self._games[count].fits(ends) for count in obeys):
            return False
        return all(self._games[count].try_insert(key, ends) for count in obeys)

    def _catch_up(self) -> None:
        for edge in self._unplayed:
            self._insert(edge, self.ends[edge], self.obeys[edge])
        self._unplayed = []

    @cached_property
    def _plain_games(self) -> list[PebbleGame[int]]:
        games = [PebbleGame[int]([self.k] * self.vertex_count, l) for l in self.ls]
        for edge in self._offered:
            for count in () if edge in self.rejected else self.obeys[edge]:
                games[count].try_insert(edge, self.ends[edge])
        return games


def _are_distinct_pairs(edges: list[Ends]) -> bool:
    distinct = set(edges)
    return (
        len(distinct) == len(edges)
        and set(map(len, edges)) <= {2}
        and distinct.isdisjoint([(v, u) for u, v in edges])
    )


def sparse_game(graph: Graph, k: int, l: int) -> PebbleGame[int]:
    """Return a game that holds all the edges. Raise ValueError unless they are sparse."""
    n = len(graph.vertices)
    game = PebbleGame[int]([k] * n, l)
    for edge in core_first(n, k, graph.ends):
        if not game.try_insert(edge, graph.ends[edge]):
            name = graph.names[edge]
            raise ValueError(f"the graph is not ({k},{l})-sparse: edge {name!r} closes a circuit")
    return game


def tight_game(graph: Graph, k: int, l: int) -> PebbleGame[int]:
    """Return a game that holds all the edges. Raise ValueError unless they are tight."""
    game, wanted = sparse_game(graph, k, l), k * len(graph.vertices) - l
    if len(game) != wanted:
        cause = f"{len(game)} edges instead of {wanted}" if wanted > 0 else "too few vertices"
        raise ValueError(f"the graph is not ({k},{l})-tight: {cause}")
    return game
