"""The independence test of Jackson and Owen (section 5), on numbered vertices and edges."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..sparsity import MatroidUnion, PebbleGame

Pair = tuple[int, int]
_COPY = -1


def translation_game(is_line: Iterable[bool]) -> PebbleGame[int]:
    """Return the game that counts 2 for a point and 1 for a line, less 2."""
    return PebbleGame([1 if line else 2 for line in is_line], 2)


def is_extension(is_line: Sequence[bool], vertex: int, neighbours: Sequence[int]) -> bool:
    """Say whether a vertex with only these neighbours can lie in no circuit."""
    if len(neighbours) != 2:
        return len(neighbours) < 2
    first, second = neighbours
    return first != second and not (is_line[vertex] and is_line[first] and is_line[second])


def peel(
    is_line: Sequence[bool], ends: Sequence[Pair], edges: Sequence[int]
) -> tuple[list[int], list[tuple[int, list[int]]]]:
    """Remove vertices that lie in no circuit, for as long as there are any.

    Return the edges left, and each removed vertex in turn with the neighbours that it still had.
    """
    around: list[dict[int, int]] = [{} for _ in is_line]
    for edge in edges:
        u, v = ends[edge]
        around[u][edge], around[v][edge] = v, u
    removed = [False] * len(is_line)
    peeled = []
    queue = list(range(len(is_line)))
    for vertex in queue:
        if removed[vertex] or len(around[vertex]) > 2:
            continue
        neighbours = list(around[vertex].values())
        if is_extension(is_line, vertex, neighbours):
            removed[vertex] = True
            peeled.append((vertex, neighbours))
            for edge, neighbour in around[vertex].items():
                del around[neighbour][edge]
            queue += neighbours
    return [e for e in edges if not (removed[ends[e][0]] or removed[ends[e][1]])], peeled


class PointLineGame:
    """An independent set of a point-line graph, kept in the union of two count matroids.

    By Corollary 3.8, an edge is independent if the union takes both the edge and a copy of it.
    """

    def __init__(self, is_line: Sequence[bool], ends: Sequence[Pair]) -> None:
        self._is_line = is_line
        self._ends = ends
        self._neighbours: list[list[int]] = [[] for _ in is_line]
        angles: PebbleGame[int] = PebbleGame(map(int, is_line), 0)
        self._union = MatroidUnion([translation_game(is_line), angles])

    def insert_or_circuit(self, edge: int) -> list[int] | None:
        """Insert an edge and return None, or return the others in its circuit."""
        u, v = self._ends[edge]
        placement = self._placement(edge)
        self._union.try_insert(edge, placement)  # One copy always fits (Lemma 3.7).
        if not (self._extends(u, v) or self._extends(v, u)):
            circuit = self._union.circuit(placement)
            if circuit is not None:
                self._union.remove(edge)
                return [other for other in circuit if other != edge]
        self._neighbours[u].append(v)
        self._neighbours[v].append(u)
        return None

    def turning_with(self, edge: int, candidates: Iterable[int]) -> set[int]:
        """Return edges that must turn with an edge, among them every candidate that must."""
        found = {edge}
        self._union.try_insert(_COPY, self._placement(edge))
        for candidate in candidates:
            if candidate not in found:
                found.update(self._union.circuit(self._placement(candidate)) or ())
        self._union.remove(_COPY)
        return found - {_COPY}

    def _extends(self, vertex: int, neighbour: int) -> bool:
        known = self._neighbours[vertex]
        return len(known) < 2 and is_extension(self._is_line, vertex, [*known, neighbour])

    def _placement(self, edge: int) -> tuple[Pair | None, tuple[int, ...] | None]:
        u, v = pair = self._ends[edge]
        if self._is_line[u]:
            return (None, pair) if self._is_line[v] else (pair, (u,))
        return pair, ((v,) if self._is_line[v] else None)
