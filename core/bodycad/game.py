"""The [a,b]-pebble game on graphs as callers give them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from ..pointline._numbering import Edge, Extraction, Graph, Numbering, Vertex
from ..sparsity.games import _heaviest_first
from ._colouring import Colouring, play
from ._forests import locked_part
from ._minors import Minor, spanned_edges
from .factors import Factor, build_factors


def check_counts(a: int, b: int) -> None:
    """Refuse parameters that define no matroid."""
    if not (isinstance(a, int) and isinstance(b, int) and a >= 0 and b >= 0 and a + b > 0):
        raise ValueError(f"a and b must be whole numbers from 0, not both 0; got {a!r} and {b!r}")


class ABGame(Extraction):
    """What `ab_pebble_game` found."""

    def __init__(
        self, graph: Numbering, a: int, b: int, red: set[int], order: Iterable[int]
    ) -> None:
        self._whole = Minor(len(graph.vertices), dict(enumerate(graph.ends)))
        self._colouring, circuits = play(a, b, self._whole, red, order)
        super().__init__(graph, circuits)

    @property
    def is_rigid(self) -> bool:
        """Whether the basis is an [a,b]-graph on all vertices."""
        return _is_spanning(self._colouring)

    @property
    def is_tight(self) -> bool:
        """Whether the graph itself is an [a,b]-graph: rigid and independent."""
        return self.is_rigid and self.is_independent

    @property
    def aqua(self) -> tuple[Edge, ...]:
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
        return build_factors(self._graph, self._colouring, self._graph.find_root(root))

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
            if graph.size > 1 and _is_spanning(colouring):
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


def _is_spanning(colouring: Colouring) -> bool:
    size, ends = colouring.graph
    return len(ends) >= (colouring.a + colouring.b) * (size - 1)


def _rigid_sets(colouring: Colouring) -> list[frozenset[int]]:
    labels = [0] * colouring.graph.size if _is_spanning(colouring) else locked_part(colouring)[1]
    groups: dict[int, list[int]] = {}
    for vertex, label in enumerate(labels):
        groups.setdefault(label, []).append(vertex)
    return [frozenset(group) for group in groups.values() if len(group) > 1]


def ab_pebble_game(
    graph: Graph,
    a: int,
    b: int,
    red: Iterable[Edge] = (),
    *,
    vertices: Iterable[Vertex] = (),
    weights: Sequence[float] | str | None = None,
) -> ABGame:
    """Find which constraints among generic bodies are independent: [1,2] in 2D, [3,3] in 3D.

    ``red`` names the angular edges, and ``vertices`` adds bodies that have no edge. Edges are
    offered in their order. With ``weights``, one for each edge or the name of a networkx attribute,
    the basis is the heaviest. These are Algorithms 1 and 2 of Farre et al., O(n²) for an edge.

    >>> game = ab_pebble_game({"e": (1, 2), "f": (2, 3), "g": (1, 3)}, 1, 2, red="efg")
    >>> game.rank, game.circuits()
    (2, [('e', 'f', 'g')])
    """
    check_counts(a, b)
    numbering = Numbering(graph, vertices)
    order: Iterable[int] = range(len(numbering.edges))
    if weights is not None:
        order = _heaviest_first(graph, numbering.source, weights)
    return ABGame(numbering, a, b, set(map(numbering.find_edge, red)), order)


def read_tight(
    graph: Graph, a: int, b: int, red: Iterable[Edge], root: Vertex | None
) -> tuple[Numbering, Colouring, int]:
    """Number an [a,b]-graph, colour it and find its root. Refuse any other graph."""
    check_counts(a, b)
    numbering = Numbering(graph)
    whole = Minor(len(numbering.vertices), dict(enumerate(numbering.ends)))
    colouring, circuits = play(a, b, whole, set(map(numbering.find_edge, red)), whole.ends)
    if circuits:
        edge = numbering.edges[min(circuits)]
        raise ValueError(f"not an [{a},{b}]-graph: edge {edge!r} depends on earlier edges")
    if not _is_spanning(colouring):
        needed = (a + b) * (whole.size - 1)
        raise ValueError(f"not an [{a},{b}]-graph: it has {len(whole.ends)} of {needed} edges")
    return numbering, colouring, numbering.find_root(root)


def factor_graphs(
    graph: Graph, a: int, b: int, red: Iterable[Edge] = (), *, root: Vertex | None = None
) -> list[Factor]:
    """Split the pure condition of an [a,b]-graph into its irreducible factors.

    These are Algorithms 4 and 5 of Farre et al. Each factor is a minor in which only earlier
    factors are contracted.

    >>> [factor.edges for factor in factor_graphs([(1, 2)] * 4, 2, 2, red=[0, 1])]
    [(0, 1), (2, 3)]
    """
    return build_factors(*read_tight(graph, a, b, red, root))


def k_factor_graphs(graph: Graph, k: int, *, root: Vertex | None = None) -> list[Factor]:
    """Split the pure condition of a (k,k)-graph of bodies and bars (Algorithm 3)."""
    if not isinstance(k, int) or k < 1:
        raise ValueError(f"k must be a whole number from 1, not {k!r}")
    return factor_graphs(graph, 0, k, root=root)
