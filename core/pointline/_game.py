"""The independence test of Jackson and Owen (section 5), on numbered vertices and edges."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..sparsity import MatroidUnion, PebbleGame

Pair = tuple[int, int]
_COPY = -1


def translation_game(is_line: Iterable[bool]) -> PebbleGame[int]:
    """Return the game that counts 2 for a point and 1 for a line, less 2."""
    return PebbleGame([1 if line else 2 for line in is_line], 2)


class PointLineGame:
    """An independent set of a point-line graph, kept in the union of two count matroids.

    By Corollary 3.8, an edge is independent if the union takes both the edge and a copy of it.
    """

    def __init__(self, is_line: Sequence[bool], ends: Sequence[Pair]) -> None:
        self._is_line = is_line
        self._ends = ends
        angles: PebbleGame[int] = PebbleGame(map(int, is_line), 0)
        self._union = MatroidUnion([translation_game(is_line), angles])

    def insert(self, edge: int) -> None:
        """Insert an edge that is known to be independent."""
        self._union.try_insert(edge, self._placement(edge))

    def insert_or_circuit(self, edge: int) -> list[int] | None:
        """Insert an edge and return None, or return the others in its circuit."""
        self.insert(edge)  # One copy always fits (Lemma 3.7).
        circuit = self._union.circuit(self._placement(edge))
        if circuit is None:
            return None
        self._union.remove(edge)
        return [other for other in circuit if other != edge]

    def turning_with(self, edge: int, candidates: Iterable[int]) -> set[int]:
        """Return edges that must turn with an edge, among them every candidate that must."""
        found = {edge}
        self._union.try_insert(_COPY, self._placement(edge))
        for candidate in candidates:
            if candidate not in found:
                found.update(self._union.circuit(self._placement(candidate)) or ())
        self._union.remove(_COPY)
        return found - {_COPY}

    def _placement(self, edge: int) -> tuple[Pair | None, tuple[int, ...] | None]:
        u, v = pair = self._ends[edge]
        if self._is_line[u]:
            return (None, pair) if self._is_line[v] else (pair, (u,))
        return pair, ((v,) if self._is_line[v] else None)
