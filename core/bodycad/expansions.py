"""Tree decompositions and fans, which are the terms of the pure condition (Theorems 3 and 4)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import prod

from ..basics import Classes, EdgeName, Graph, GraphLike, Vertex
from ._colouring import Colouring
from ._determinant import determinant, permutation_sign
from ._forests import forests
from ._reading import read_root, read_tight
from ._vectors import Vectors, exact_vector

# All terms are listed for up to 8 bodies in the plane, or 4 in space.
_MOST_EDGES = 21

_Trees = tuple[tuple[EdgeName, ...], ...]


@dataclass(frozen=True)
class Fan:
    """An orientation with a + b edges, at most a of them red, out of each vertex but the root."""

    sign: int
    tails: tuple[Vertex, ...]
    brackets: tuple[tuple[EdgeName, ...], ...]
    """The edges out of each of the tails."""

    def value(self, vectors: Vectors) -> Fraction:
        """Return the fan's term: its sign times the determinant of the vectors in each bracket."""
        matrices = (
            [dict(enumerate(exact_vector(vectors, edge, len(edges), 0, False))) for edge in edges]
            for edges in self.brackets
        )
        return prod(map(determinant, matrices), start=Fraction(self.sign))

    def __str__(self) -> str:
        brackets = "".join(f"[{' '.join(map(str, edges))}]" for edges in self.brackets)
        return ("+" if self.sign > 0 else "-") + (brackets or "1")


def tree_decomposition(
    graph: GraphLike, a: int, b: int, red: Iterable[EdgeName] | None = None
) -> _Trees:
    """Split an [a,b]-graph of any size into a + b spanning trees, the last b of them black."""
    numbered, colouring = read_tight(graph, a, b, red)
    return tuple(map(numbered.edge_names, forests(colouring, colouring.graph)))


def tree_decompositions(
    graph: GraphLike, a: int, b: int, red: Iterable[EdgeName] | None = None
) -> Iterator[_Trees]:
    """Yield every tree decomposition of an [a,b]-graph of up to 21 edges."""
    numbered, colouring = read_tight(graph, a, b, red)
    _check_size(numbered)
    return _all_trees(numbered, colouring)


def fan(
    graph: GraphLike,
    a: int,
    b: int,
    red: Iterable[EdgeName] | None = None,
    *,
    root: Vertex | None = None,
) -> Fan:
    """Return one fan of an [a,b]-graph of any size. The root is the first vertex unless given."""
    numbered, colouring = read_tight(graph, a, b, red)
    a, b, sink = colouring.a, colouring.b, read_root(numbered, root)
    whole = colouring.graph
    out: list[list[int]] = [[] for _ in range(whole.size)]
    for k, edges in ((a, colouring.aqua), (b, whole.ends.keys() - colouring.aqua)):
        if edges:
            game = whole.game(k, sorted(edges))
            game.gather((sink,), k)
            for edge in edges:
                out[game.tail(edge)].append(edge)
    return _signed_fan(numbered, sink, [sorted(edges) for edges in out if edges])


def bracket_expansion(
    graph: GraphLike,
    a: int,
    b: int,
    red: Iterable[EdgeName] | None = None,
    *,
    root: Vertex | None = None,
) -> list[Fan]:
    """Return every fan of an [a,b]-graph of up to 21 edges.

    Their values add up to the pure condition, whichever vertex is the root.

    >>> print(*bracket_expansion(dict.fromkeys("abcd", (1, 2)), 2, 2, red="ab"))
    +[a b c d]
    """
    numbered, colouring = read_tight(graph, a, b, red)
    a, b, sink = colouring.a, colouring.b, read_root(numbered, root)
    _check_size(numbered)
    partial: list[list[tuple[int, ...]]] = [[]]
    closed = {sink}
    for vertex in range(len(numbered.vertices)):
        if vertex == sink:
            continue
        closed.add(vertex)
        incident = {edge for edge, ends in enumerate(numbered.pairs) if vertex in ends}
        last_chance = {edge for edge in incident if closed.issuperset(numbered.pairs[edge])}
        extended = []
        for brackets in partial:
            free = incident.difference(*brackets)
            forced = free & last_chance
            if len(forced) > a + b:
                continue
            for chosen in combinations(sorted(free - forced), a + b - len(forced)):
                bracket = forced.union(chosen)
                if len(bracket & colouring.red) <= a:
                    extended.append([*brackets, tuple(sorted(bracket))])
        partial = extended
    return [_signed_fan(numbered, sink, brackets) for brackets in partial]


def _check_size(graph: Graph) -> None:
    if len(graph.names) > _MOST_EDGES:
        raise ValueError(
            f"the terms are listed for at most {_MOST_EDGES} edges, not {len(graph.names)};"
            " split the graph with factor_graphs, or evaluate it with Frame.pure_condition"
        )


def _signed_fan(graph: Graph, sink: int, brackets: Sequence[Sequence[int]]) -> Fan:
    tails = [vertex for vertex in range(len(graph.vertices)) if vertex != sink]
    flips = sum(
        graph.pairs[edge][0] != tail
        for tail, edges in zip(tails, brackets, strict=True)
        for edge in edges
    )
    # The rows of the tie-down come last, so they must pass the brackets of all later vertices.
    flips += sum(map(len, brackets[sink:]))
    sign = permutation_sign([edge for edges in brackets for edge in edges]) * (-1) ** flips
    names = tuple(graph.vertices[tail] for tail in tails)
    return Fan(sign, names, tuple(map(graph.edge_names, brackets)))


def _all_trees(graph: Graph, colouring: Colouring) -> Iterator[_Trees]:
    k = colouring.a + colouring.b
    stack: list[tuple[int, list[tuple[int, ...]]]] = [(0, [()] * k)]
    while stack:
        edge, trees = stack.pop()
        if edge == len(graph.names):
            yield tuple(map(graph.edge_names, trees))
            continue
        u, v = graph.pairs[edge]
        for index in reversed(range(colouring.a if edge in colouring.red else k)):
            joined = Classes[int](len(graph.vertices))
            for other in trees[index]:
                joined.union(*graph.pairs[other])
            if joined.find(u) != joined.find(v):
                grown = [*trees[:index], (*trees[index], edge), *trees[index + 1 :]]
                stack.append((edge + 1, grown))
