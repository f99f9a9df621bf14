"""The [a,b]-pebble game of Farre et al. (Algorithms 1 and 2), on numbered vertices and edges."""

from __future__ import annotations

from collections.abc import Iterable, Set
from dataclasses import dataclass

from ..sparsity import MatroidUnion, PebbleGame
from ._minors import Minor, component_labels


@dataclass(frozen=True)
class Colouring:
    """An [a,b]-sparse graph with its proof: aqua is (a,a)-sparse, the rest (b,b)-sparse."""

    a: int
    b: int
    graph: Minor
    red: Set[int]
    aqua: Set[int]

    def locked(self) -> tuple[list[int], list[int]]:
        """Return the edges that allow no further edge of their own colour beside them.

        Also label each vertex by its rigid component.
        """
        size, ends = self.graph
        edges = list(ends)
        aqua = self.graph.game(self.a, (edge for edge in edges if edge in self.aqua))
        tan = self.graph.game(self.b, (edge for edge in edges if edge not in self.aqua))
        while True:
            turning = component_labels(aqua, size) if self.a else [0] * size
            sliding = component_labels(tan, size) if self.b else turning
            kept = []
            for edge in edges:
                u, v = ends[edge]
                if turning[u] == turning[v] and (edge in self.red or sliding[u] == sliding[v]):
                    kept.append(edge)
                else:
                    # It could give up its pebble, so what it helps to lock is not locked.
                    (aqua if edge in self.aqua else tan).remove(edge)
            if len(kept) == len(edges):
                return edges, sliding
            edges = kept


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
