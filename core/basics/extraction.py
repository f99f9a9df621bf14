"""What the results of all games have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from functools import cached_property

from .graph import Edge, EdgeName, Graph


class Extraction(ABC):
    """The greedy basis of a matroid on a graph's edges, with the circuits of the other edges."""

    def __init__(self, graph: Graph, rejected: Collection[int]) -> None:
        self._graph = graph
        self._rejected = rejected

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of rank {self.rank} on {len(self._graph.names)} edges>"

    @cached_property
    def edges(self) -> dict[EdgeName, Edge]:
        """Each edge's ends as they were given, by its name."""
        return dict(zip(self._graph.names, self._graph.edges, strict=True))

    @property
    def rank(self) -> int:
        """The size of every maximal independent set of edges."""
        return len(self._graph.names) - len(self._rejected)

    @property
    def is_independent(self) -> bool:
        """Whether no edge was rejected."""
        return not self._rejected

    @cached_property
    def basis(self) -> tuple[EdgeName, ...]:
        """The edges that are independent of those offered before them."""
        return self._graph.edge_names(self._basis())

    @cached_property
    def rejected(self) -> tuple[EdgeName, ...]:
        """The edges that depend on those offered before them."""
        return self._graph.edge_names(self._rejected)

    def circuit(self, edge: EdgeName) -> tuple[EdgeName, ...]:
        """Return the one circuit that a rejected edge forms with the basis, the edge included."""
        number = self._graph.edge_number(edge)
        if number not in self._rejected:
            raise ValueError(f"edge {edge!r} is in the basis, so it closes no circuit")
        return self._graph.edge_names([number, *self._closed_by(number)])

    def circuits(self) -> list[tuple[EdgeName, ...]]:
        """Return the circuit of each rejected edge."""
        return [self.circuit(edge) for edge in self.rejected]

    def _basis(self) -> list[int]:
        return [edge for edge in range(len(self._graph.names)) if edge not in self._rejected]

    @abstractmethod
    def _closed_by(self, edge: int) -> Iterable[int]:
        """Return the edges of the basis that form a circuit with a rejected one."""
