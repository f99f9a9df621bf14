"""The [a,b]-pebble game on graphs as callers give them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from ..basics import (
    EdgeName,
    Extraction,
    Graph,
    GraphLike,
    PerEdge,
    Vertex,
    heaviest_first,
    read_graph,
)
from ._colouring import Colouring, play
from ._forests import locked_part
from ._minors import spanned_edges
from ._reading import read_counts, read_root, whole_minor
from .factors import Factor, build_factors


class ABGame(Extraction):
    """What `ab_pebble_game` found."""

    def __init__(self, graph: Graph, a: int, b: int, red: set[int], order: Iterable[int]) -> None:
        self._whole = whole_minor(graph)
        self._colouring, self._circuits = play(a, b, self._whole, red, order)
        super().__init__(graph, self._circuits)

    @property
    def is_rigid(self) -> bool:
        """Whether the basis is an [a,b]-graph on all vertices."""
        return self._colouring.is_spanning

    @property
    def is_tight(self) -> bool:
        """Whether the graph itself is an [a,b]-graph: rigid and independent."""
        return self.is_rigid and self.is_independent

    @property
    def aqua(self) -> tuple[EdgeName, ...]:
        """The (a,a)-sparse part of the basis, with all its red edges. The rest is (b,b)-sparse."""
        return self._graph.edge_names(self._colouring.aqua)

    def components(self) -> list[frozenset[Vertex]]:
        """Return the maximal sets of two or more vertices that their own edges make rigid."""
        return self._graph.vertex_sets(self._induced)

    def rigid_components(self) -> list[frozenset[Vertex]]:
        """Return the maximal sets of two or more vertices that move as one, whatever holds them."""
        return self._graph.vertex_sets(self._rigid)

    def contextually_rigid_components(self) -> list[frozenset[Vertex]]:
        """Return the rigid components that their own edges leave flexible."""
        induced = set(self._induced)
        return self._graph.vertex_sets(group for group in self._rigid if group not in induced)

    def angular_blocks(self) -> list[frozenset[Vertex]]:
        """Return the maximal vertex sets that red edges alone keep from turning apart."""
        game = self._whole.game(self._colouring.a, sorted(self._colouring.red))
        return self._graph.vertex_sets(game.components())

    def factors(self, *, root: Vertex | None = None) -> list[Factor]:
        """Return the irreducible factors of all that the basis locks, rigid as a whole or not.

        Factors grow outwards from ``root`` where they can, so name the ground there.
        """
        return build_factors(self._graph, self._colouring, read_root(self._graph, root))

    def _closed_by(self, edge: int) -> list[int]:
        return self._circuits[edge]

    @cached_property
    def _rigid(self) -> list[frozenset[int]]:
        return _rigid_sets(self._colouring)

    @cached_property
    def _induced(self) -> list[frozenset[int]]:
        """Look inside each rigid component with its own edges only, until it is rigid by them."""
        a, b, red = self._colouring.a, self._colouring.b, self._colouring.red
        if self.is_independent:
            game = self._whole.game(a + b, self._whole.ends)
            return list(map(frozenset, game.components()))
        found = []
        tasks = [(self._whole, self._colouring, list(range(self._whole.size)))]
        while tasks:
            graph, colouring, names = tasks.pop()
            if graph.size > 1 and colouring.is_spanning:
                found.append(frozenset(names))
                continue
            _, labels = locked_part(colouring)
            for edges in spanned_edges(graph, labels, graph.ends):
                part = graph.restricted(edges)
                named = {
                    local: vertex
                    for edge in edges
                    for local, vertex in zip(part.ends[edge], self._whole.ends[edge], strict=True)
                }
                if part.size > 1:
                    inner, _ = play(a, b, part, red, edges)
                    tasks.append((part, inner, list(named.values())))
        return found


def _rigid_sets(colouring: Colouring) -> list[frozenset[int]]:
    labels = [0] * colouring.graph.size if colouring.is_spanning else locked_part(colouring)[1]
    groups: dict[int, list[int]] = {}
    for vertex, label in enumerate(labels):
        groups.setdefault(label, []).append(vertex)
    return [frozenset(group) for group in groups.values() if len(group) > 1]


def ab_pebble_game(
    graph: GraphLike,
    a: int,
    b: int,
    red: Iterable[EdgeName] | None = None,
    *,
    vertices: Iterable[Vertex] = (),
    weights: PerEdge[float] | None = None,
) -> ABGame:
    """Find which constraints among generic bodies are independent: [1,2] in 2D, [3,3] in 3D.

    ``red`` names the angular edges, and ``vertices`` adds bodies that have no edge. Edges are
    offered in their order. With ``weights``, the basis is the heaviest. A networkx graph with a
    ``red_attribute`` needs no ``red``. These are Algorithms 1 and 2 of Farre et al.,
    O(n²) for an edge.

    >>> game = ab_pebble_game({"e": (1, 2), "f": (2, 3), "g": (1, 3)}, 1, 2, red="efg")
    >>> game.rank, game.circuits()
    (2, [('e', 'f', 'g')])
    """
    a, b = read_counts(a, b)
    numbered = read_graph(graph, vertices)
    return ABGame(numbered, a, b, numbered.red_edges(red), heaviest_first(numbered, weights))
