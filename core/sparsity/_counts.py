"""The greedy algorithm over several (k, l) counts that together define one matroid."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from ._condensing import ComponentGame
from .engine import Ends, PebbleGame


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
        self.games = [ComponentGame(vertex_count, k, l) for l in ls]
        self._accepted = [
            edge
            for edge in core_first(vertex_count, k, ends, order)
            if self.try_insert(edge, ends[edge], obeys[edge])
        ]
        self.basis = tuple(sorted(self._accepted))
        self.rejected = tuple(sorted(set(range(len(ends))).difference(self.basis)))

    def try_insert(self, key: int, ends: Ends, obeys: Sequence[int]) -> bool:
        """Insert an edge into all its games if it fits in each."""
        if len(obeys) == 1:
            return self.games[obeys[0]].try_insert(key, ends)
        if not all(self.games[count].fits(ends) for count in obeys):
            return False
        return all(self.games[count].try_insert(key, ends) for count in obeys)

    def of_basis(self) -> Counts:
        """Play the basis again, for a caller that wants to go on without changing these games."""
        ends = [self.ends[edge] for edge in self.basis]
        obeys = [self.obeys[edge] for edge in self.basis]
        return Counts(self.vertex_count, self.k, self.ls, ends, obeys)

    def circuit(self, edge: int) -> tuple[int, ...]:
        """Return the one circuit that a rejected edge forms with the basis."""
        if edge not in range(len(self.ends)):
            raise ValueError(f"expected an edge's position below {len(self.ends)}, not {edge!r}")
        if any(edge in game for game in self._plain_games):
            raise ValueError(f"edge {edge} is in the basis; only a rejected edge has a circuit")
        found = (self._plain_games[count].circuit(self.ends[edge]) for count in self.obeys[edge])
        # Each count's circuit is dependent, so it contains the matroid's, which is one of them.
        return tuple(sorted([edge, *min((each for each in found if each is not None), key=len)]))

    @cached_property
    def _plain_games(self) -> list[PebbleGame[int]]:
        games = [PebbleGame[int]([self.k] * self.vertex_count, l) for l in self.ls]
        for edge in self._accepted:
            for count in self.obeys[edge]:
                games[count].try_insert(edge, self.ends[edge])
        return games


def core_first(
    vertex_count: int, k: int, ends: Sequence[Ends], order: Iterable[int] | None = None
) -> list[int]:
    """Reorder edges so that many need no search, while the greedy basis stays the same.

    The edges at a vertex of degree k or less share no circuit with any other edge. So such vertices
    are peeled off one by one, and their edges come last, when each fits at its sparse end.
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
    return [*(edge for edge in edges if edge not in peeled), *reversed(peeled)]


def tight_game(
    vertex_count: int, k: int, l: int, ends: Sequence[Ends], *, or_sparse: bool = False
) -> PebbleGame[int]:
    """Return a game that holds all the edges. Raise ValueError unless they are tight."""
    game = PebbleGame[int]([k] * vertex_count, l)
    for edge in core_first(vertex_count, k, ends):
        if not game.try_insert(edge, ends[edge]):
            raise ValueError(f"the graph is not ({k},{l})-sparse: edge {edge} closes a circuit")
    wanted = k * vertex_count - l
    if not or_sparse and len(ends) != wanted:
        raise ValueError(f"the graph is not ({k},{l})-tight: {len(ends)} edges instead of {wanted}")
    return game
