"""Graphs as callers give them, with their vertices and edges numbered."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ..sparsity._graph import GraphLike, read_graph

Vertex = Any
Edge = Any
"""An edge's name: its key if the graph is a mapping, else its position."""
Graph = GraphLike | Mapping[Edge, Iterable[Vertex]]


class Numbering:
    """A copy of a networkx graph, of a list of pairs, or of a mapping from names to pairs."""

    def __init__(self, graph: Graph, vertices: Iterable[Vertex] = ()) -> None:
        names = None
        # The edge views of networkx are mappings too, but callable ones.
        if isinstance(graph, Mapping) and not callable(graph):
            names, graph = list(graph), graph.values()
        self.source = read_graph(graph, vertices)
        self.source.refuse_hyperedges()
        self.vertices: tuple[Vertex, ...] = self.source.vertices
        self.ends = [(ends[0], ends[-1]) for ends in self.source.ends]
        self.edges: list[Edge] = names or list(range(len(self.ends)))
        self._edge_number = {edge: number for number, edge in enumerate(self.edges)}

    def find_edge(self, edge: Edge) -> int:
        """Return an edge's number."""
        if edge not in self._edge_number:
            hint = f"; its edges are named like {self.edges[0]!r}" if self.edges else ""
            raise ValueError(f"{edge!r} is not an edge of the graph{hint}")
        return self._edge_number[edge]

    def find_root(self, root: Vertex | None) -> int:
        """Return a vertex's number, or that of the first vertex for None."""
        return 0 if root is None else self.source.numbers_of([root])[0]

    def edge_names(self, numbers: Iterable[int]) -> tuple[Edge, ...]:
        """Name edges, in the order of the graph."""
        return tuple(self.edges[number] for number in sorted(numbers))

    def vertex_sets(self, groups: Iterable[Iterable[int]]) -> list[frozenset[Vertex]]:
        """Name sets of vertices, the largest first."""
        ordered = sorted(map(sorted, groups), key=lambda group: (-len(group), group))
        return list(map(self.source.labels, ordered))


class Extraction:
    """The greedy basis of a matroid on a graph's edges, with the circuits of the other edges."""

    def __init__(self, graph: Numbering, circuits: Mapping[int, list[int]]) -> None:
        self._graph = graph
        self._circuits = circuits

    @property
    def rank(self) -> int:
        """The size of every maximal independent set of edges."""
        return len(self._graph.edges) - len(self._circuits)

    @property
    def is_independent(self) -> bool:
        """Whether no edge was rejected."""
        return not self._circuits

    @property
    def basis(self) -> tuple[Edge, ...]:
        """The edges that are independent of those offered before them."""
        return self._graph.edge_names(self._basis())

    @property
    def rejected(self) -> tuple[Edge, ...]:
        """The edges that depend on those offered before them."""
        return self._graph.edge_names(self._circuits)

    def circuit(self, edge: Edge) -> tuple[Edge, ...]:
        """Return the one circuit that a rejected edge forms with the basis, the edge included."""
        number = self._graph.find_edge(edge)
        if number not in self._circuits:
            raise ValueError(f"edge {edge!r} is in the basis, so it closes no circuit")
        return self._graph.edge_names([number, *self._circuits[number]])

    def circuits(self) -> list[tuple[Edge, ...]]:
        """Return the circuit of each rejected edge."""
        return [self.circuit(edge) for edge in self.rejected]

    def _basis(self) -> list[int]:
        return [edge for edge in range(len(self._graph.edges)) if edge not in self._circuits]
