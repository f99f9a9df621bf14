"""The [a,b]-pebble game of Farre et al. (Algorithms 1 and 2), on numbered vertices and edges."""

from __future__ import annotations

from collections.abc import Iterable, Set
from dataclasses import dataclass

from ..sparsity import MatroidUnion, PebbleGame
from ._minors import Minor


@dataclass(frozen=True)
class Colouring:
    """An [a,b]-sparse graph with its proof: aqua is (a,a)-sparse, the rest (b,b)-sparse."""

    a: int
    b: int
    graph: Minor
    red: Set[int]
    aqua: Set[int]

    @property
    def is_spanning(self) -> bool:
        return len(self.graph.ends) >= (self.a + self.b) * (self.graph.size - 1)


def play(
    a: int, b: int, graph: Minor, red: Set[int], order: Iterable[int]
) -> tuple[Colouring, dict[int, list[int]]]:
    """Offer the edges in turn. Return those taken, and the rest of each other's circuit."""
    tan: PebbleGame[int] = PebbleGame([b] * graph.size, b)
    aqua: PebbleGame[int] = PebbleGame([a] * graph.size, a)
    union = MatroidUnion([tan, aqua])
    circuits = {}
    for edge in order:
        ends = graph.ends[edge]
        circuit = union.insert_or_circuit(edge, (None if edge in red else ends, ends))
        if circuit is not None:
            circuits[edge] = circuit
    taken = Minor(graph.size, {edge: graph.ends[edge] for edge in union})
    return Colouring(a, b, taken, red, set(aqua)), circuits
