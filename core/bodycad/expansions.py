"""Tree decompositions and fans, which are the terms of the pure condition (Theorems 3 and 4)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import prod

from ..pointline._classes import Classes
from ..pointline._numbering import Edge, Graph, Numbering, Vertex
from ._colouring import Colouring
from ._determinant import Vectors, determinant, exact_vector, permutation_sign
from ._forests import forests
from .game import read_tight

MAX_EXPANDED_EDGES = 21
"""The most edges of a graph whose terms are all listed: 8 bodies in the plane, or 4 in space."""

_Trees = tuple[tuple[Edge, ...], ...]


@dataclass(frozen=True)
class Fan:
    """An orientation with a + b edges, at most a of them red, out of each vertex but the root."""

    sign: int
    tails: tuple[Vertex, ...]
    brackets: tuple[tuple[Edge, ...], ...]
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


def tree_decomposition(graph: Graph, a: int, b: int, red: Iterable[Edge] = ()) -> _Trees:
    """Split an [a,b]-graph of any size into a + b spanning trees, the last b of them black."""
    numbering, colouring, _ = read_tight(graph, a, b, red, None)
    return tuple(map(numbering.edge_names, forests(colouring, colouring.graph)))


def tree_decompositions(graph: Graph, a: int, b: int, red: Iterable[Edge] = ()) -> Iterator[_Trees]:
    """Yield every tree decomposition of an [a,b]-graph of up to `MAX_EXPANDED_EDGES` edges."""
    numbering, colouring, _ = read_tight(graph, a, b, red, None)
    _check_size(numbering)
    return _all_trees(numbering, colouring)


def fan(
    graph: Graph, a: int, b: int, red: Iterable[Edge] = (), *, root: Vertex | None = None
) -> Fan:
    """Return one fan of an [a,b]-graph of any size. The root is the first vertex unless given."""
    numbering, colouring, sink = read_tight(graph, a, b, red, root)
    whole = colouring.graph
    out: list[list[int]] = [[] for _ in range(whole.size)]
    for k, edges in ((a, colouring.aqua), (b, whole.ends.keys() - colouring.aqua)):
        if edges:
            game = whole.game(k, sorted(edges))
            game.gather((sink,), k)
            for edge in edges:
                out[game.tail(edge)].append(edge)
    return _signed_fan(numbering, sink, [sorted(edges) for edges in out if edges])


def bracket_expansion(
    graph: Graph, a: int, b: int, red: Iterable[Edge] = (), *, root: Vertex | None = None
) -> list[Fan]:
    """Return every fan of an [a,b]-graph of up to `MAX_EXPANDED_EDGES` edges.

    Their values add up to the pure condition, whichever vertex is the root.

    >>> print(*bracket_expansion(dict.fromkeys("abcd", (1, 2)), 2, 2, red="ab"))
    +[a b c d]
    """
    numbering, colouring, sink = read_tight(graph, a, b, red, root)
    _check_size(numbering)
    partial: list[list[tuple[int, ...]]] = [[]]
    closed = {sink}
    for vertex in range(len(numbering.vertices)):
        if vertex == sink:
            continue
        closed.add(vertex)
        incident = {edge for edge, ends in enumerate(numbering.ends) if vertex in ends}
        last_chance = {edge for edge in incident if closed.issuperset(numbering.ends[edge])}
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
    return [_signed_fan(numbering, sink, brackets) for brackets in partial]


def _check_size(graph: Numbering) -> None:
    if len(graph.edges) > MAX_EXPANDED_EDGES:
        raise ValueError(
            f"the terms are listed for at most {MAX_EXPANDED_EDGES} edges, not {len(graph.edges)};"
            " split the graph with factor_graphs, or evaluate it with Frame.pure_condition"
        )


def _signed_fan(graph: Numbering, sink: int, brackets: Sequence[Sequence[int]]) -> Fan:
    tails = [vertex for vertex in range(len(graph.vertices)) if vertex != sink]
    flips = sum(
        graph.ends[edge][0] != tail
        for tail, edges in zip(tails, brackets, strict=True)
        for edge in edges
    )
    # The rows of the tie-down come last, so they must pass the brackets of all later vertices.
    flips += sum(map(len, brackets[sink:]))
    sign = permutation_sign([edge for edges in brackets for edge in edges]) * (-1) ** flips
    names = tuple(graph.vertices[tail] for tail in tails)
    return Fan(sign, names, tuple(map(graph.edge_names, brackets)))


def _all_trees(graph: Numbering, colouring: Colouring) -> Iterator[_Trees]:
    k = colouring.a + colouring.b
    stack: list[tuple[int, list[tuple[int, ...]]]] = [(0, [()] * k)]
    while stack:
        edge, trees = stack.pop()
        if edge == len(graph.edges):
            yield tuple(map(graph.edge_names, trees))
            continue
        u, v = graph.ends[edge]
        for index in reversed(range(colouring.a if edge in colouring.red else k)):
            joined = Classes(len(graph.vertices))
            for other in trees[index]:
                joined.merge(graph.ends[other])
            if joined.find(u) != joined.find(v):
                grown = [*trees[:index], (*trees[index], edge), *trees[index + 1 :]]
                stack.append((edge + 1, grown))
