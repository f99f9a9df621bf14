"""Factor graphs: the minors that carry the factors of a pure condition."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

from ..basics import Classes, EdgeName, Graph, GraphLike, Vertex, integer
from ._colouring import Colouring
from ._determinant import determinant
from ._reading import read_root, read_tight
from ._splitting import supports
from ._vectors import Vectors, exact_vector

_Kind = Literal["rigid", "angular", "translational", "improper"]


@dataclass(frozen=True, eq=False)
class Factor:
    """An irreducible factor of a pure condition, as a graph on *bodies* 0, 1, ...

    A body stands for vertices that earlier factors have made rigid, or, in an angular factor, have
    made turn together.
    """

    edges: tuple[EdgeName, ...]
    kind: _Kind
    """Rigid is an [a,b]-graph, angular a red (a,a)-graph, translational a black (b,b)-graph on
    bodies that turn together already. An improper factor is none of these."""
    ends: tuple[tuple[int, int], ...]
    """The bodies at the first and the second end of each edge."""
    turning: tuple[int, ...]
    """A label for each body, equal for those that earlier factors have made turn together."""
    _red: tuple[bool, ...] = field(repr=False)
    _counts: tuple[int, int] = field(repr=False)
    # Prefixes of lists that all factors share, or a chain of n factors would cost n² to store.
    _members: tuple[tuple[list[int], int], ...] = field(repr=False)
    _names: tuple[Vertex, ...] = field(repr=False)

    @property
    def is_proper(self) -> bool:
        """Whether the factor is the pure condition of its own graph."""
        return self.kind != "improper"

    @cached_property
    def bodies(self) -> tuple[frozenset[Vertex], ...]:
        """The vertices contracted into each body. Unlike `ends`, this costs the bodies' size."""
        name = self._names.__getitem__
        return tuple(frozenset(map(name, members[:size])) for members, size in self._members)

    def value(self, vectors: Vectors) -> Fraction:
        """Evaluate the factor exactly, up to a fixed sign, given each edge's a + b coordinates."""
        a, b = self._counts
        turning_ends = [(self.turning[u], self.turning[v]) for u, v in self.ends]
        sliding_ends = [
            (u, u if red else v) for (u, v), red in zip(self.ends, self._red, strict=True)
        ]
        given = [
            exact_vector(vectors, edge, a, b, red)
            for edge, red in zip(self.edges, self._red, strict=True)
        ]
        rows: list[dict[int, Fraction]] = [{} for _ in self.edges]
        for coordinates, ends in ((range(a), turning_ends), (range(a, a + b), sliding_ends)):
            connected = Classes[int](len(self.turning))
            for u, v in ends:
                connected.union(u, v)
            for row, vector, (u, v) in zip(rows, given, ends, strict=True):
                for body, sign in ((u, 1), (v, -1)) if u != v else ():
                    # One body of each connected piece is tied down.
                    if connected.find(body) != body:
                        row.update({(a + b) * body + i: sign * vector[i] for i in coordinates})
        return determinant(rows)


def factor_graphs(
    graph: GraphLike,
    a: int,
    b: int,
    red: Iterable[EdgeName] | None = None,
    *,
    root: Vertex | None = None,
) -> list[Factor]:
    """Split the pure condition of an [a,b]-graph into its irreducible factors.

    These are Algorithms 4 and 5 of Farre et al. Each factor is a minor in which only earlier
    factors are contracted.

    >>> [factor.edges for factor in factor_graphs([(1, 2)] * 4, 2, 2, red=[0, 1])]
    [(0, 1), (2, 3)]
    """
    numbered, colouring = read_tight(graph, a, b, red)
    return build_factors(numbered, colouring, read_root(numbered, root))


def k_factor_graphs(graph: GraphLike, k: int, *, root: Vertex | None = None) -> list[Factor]:
    """Split the pure condition of a (k,k)-graph of bodies and bars (Algorithm 3)."""
    return factor_graphs(graph, 0, integer("k", k, 1), root=root)


def build_factors(graph: Graph, colouring: Colouring, root: int) -> list[Factor]:
    """Find the factors' edges, and contract them in turn to learn each factor's bodies."""
    a, b = colouring.a, colouring.b
    rigid, turning = Classes[int](colouring.graph.size), Classes[int](colouring.graph.size)
    factors = []
    for support in supports(colouring, root):
        edges = sorted(support)
        red = tuple(edge in colouring.red for edge in edges)
        is_angular = b > 0 and all(red)
        classes = turning if is_angular else rigid
        body: dict[int, int] = {}
        ends = []
        for edge in edges:
            u, v = graph.pairs[edge]
            first = body.setdefault(classes.find(u), len(body))
            ends.append((first, body.setdefault(classes.find(v), len(body))))
        label: dict[int, int] = {}
        labels = tuple(label.setdefault(turning.find(vertex), len(label)) for vertex in body)
        kind: _Kind = "rigid" if len(label) == len(body) else "improper"
        if is_angular or len(label) == 1:
            kind = "angular" if is_angular else "translational"
        members = tuple((group, len(group)) for group in map(classes.members, body))
        names = graph.edge_names(edges)
        factors.append(
            Factor(names, kind, tuple(ends), labels, red, (a, b), members, graph.vertices)
        )
        turning.merge(body)
        for edge in edges:
            if not b or edge not in colouring.red:
                rigid.union(*graph.pairs[edge])
    return factors
