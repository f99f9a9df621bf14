"""Reads the arguments that the functions of this package share."""

from __future__ import annotations

from collections.abc import Iterable

from ..basics import EdgeName, Graph, GraphLike, Vertex, integer, read_graph
from ._colouring import Colouring, play
from ._minors import Minor


def read_counts(a: int, b: int) -> tuple[int, int]:
    """Refuse parameters that define no matroid."""
    a, b = integer("a", a, 0), integer("b", b, 0)
    if a + b == 0:
        raise ValueError("a and b must not both be 0")
    return a, b


def read_root(graph: Graph, root: Vertex | None) -> int:
    """Return a vertex's number, or that of the first vertex for None."""
    return 0 if root is None else graph.vertex_number(root)


def whole_minor(graph: Graph) -> Minor:
    return Minor(len(graph.vertices), dict(enumerate(graph.pairs)))


def read_tight(
    graph: GraphLike, a: int, b: int, red: Iterable[EdgeName] | None
) -> tuple[Graph, Colouring]:
    """Number an [a,b]-graph and colour it. Refuse any other graph."""
    a, b = read_counts(a, b)
    numbered = read_graph(graph)
    whole = whole_minor(numbered)
    colouring, circuits = play(a, b, whole, numbered.red_edges(red), whole.ends)
    if circuits:
        edge = numbered.names[min(circuits)]
        raise ValueError(f"not an [{a},{b}]-graph: edge {edge!r} depends on earlier edges")
    if not colouring.is_spanning:
        needed = (a + b) * (whole.size - 1)
        raise ValueError(f"not an [{a},{b}]-graph: it has {len(whole.ends)} of {needed} edges")
    return numbered, colouring
