"""Reads a caller's graph into numbered vertices and edges, and checks the parameters."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from numbers import Integral
from typing import Any, Protocol

from .engine import Ends

Vertex = Hashable
Edge = tuple[Vertex, ...]


class _NetworkxGraph(Protocol):
    @property
    def nodes(self) -> Any: ...

    @property
    def edges(self) -> Any: ...


GraphLike = _NetworkxGraph | Iterable[Iterable[Vertex]]


@dataclass(frozen=True)
class Graph:
    """The caller's vertices and edges, and each edge's distinct ends as vertex numbers."""

    vertices: tuple[Vertex, ...]
    edges: tuple[Edge, ...]
    ends: tuple[Ends, ...]

    @property
    def largest_edge(self) -> int:
        """The most ends that an edge has, but at least 2."""
        return max(2, max(map(len, self.ends), default=0))

    def labels(self, numbers: Iterable[int]) -> frozenset[Vertex]:
        """Return the caller's names for the vertex numbers."""
        return frozenset(self.vertices[number] for number in numbers)

    def numbers_of(self, vertices: Iterable[Vertex]) -> list[int]:
        """Return the numbers of the caller's vertices."""
        numbers = {vertex: number for number, vertex in enumerate(self.vertices)}
        try:
            return [numbers[vertex] for vertex in vertices]
        except KeyError as error:
            raise ValueError(f"the graph has no vertex {error}") from None

    def edge(self, ends: Ends) -> Edge:
        """Return an edge in the caller's names, a loop as a pair."""
        return tuple(self.vertices[end] for end in (ends * 2 if len(ends) == 1 else ends))

    def refuse_hyperedges(self) -> None:
        """Raise ValueError if an edge has more than two ends."""
        for edge, ends in zip(self.edges, self.ends, strict=True):
            if len(ends) > 2:
                raise ValueError(f"this needs a graph, but the edge {edge!r} has {len(ends)} ends")


def read_graph(graph: GraphLike, vertices: Iterable[Vertex] = ()) -> Graph:
    """Number the vertices in the order in which they appear, starting with ``vertices``."""
    source: Any = graph
    numbers = {vertex: number for number, vertex in enumerate(dict.fromkeys(vertices))}
    if hasattr(source, "nodes") and hasattr(source, "edges"):
        for vertex in source.nodes:
            numbers.setdefault(vertex, len(numbers))
        source = source.edges
    if isinstance(source, Mapping) and callable(source):
        # An edge view of networkx. Calling it drops a multigraph's keys, which would pass for ends.
        source = iter(source())
    if isinstance(source, str | Mapping) or not isinstance(source, Iterable):
        raise TypeError(f"expected a networkx graph or a list of edges, not {type(graph).__name__}")
    edges = tuple(map(_read_edge, source))
    for vertex in dict.fromkeys(chain.from_iterable(edges)):
        numbers.setdefault(vertex, len(numbers))
    ends = tuple(
        (numbers[edge[0]], numbers[edge[1]])
        if len(edge) == 2 and numbers[edge[0]] != numbers[edge[1]]
        else tuple(dict.fromkeys(numbers[vertex] for vertex in edge))
        for edge in edges
    )
    return Graph(tuple(numbers), edges, ends)


def _read_edge(given: Any) -> Edge:
    try:
        edge = tuple(given)
        hash(edge)
    except TypeError:
        raise TypeError(f"an edge is a tuple of hashable vertices, not {given!r}") from None
    if isinstance(given, (str, bytes)):
        raise TypeError(f"an edge is a tuple of vertices, not the text {given!r}")
    if not edge:
        raise ValueError("an edge needs at least one end")
    return edge


def check_count(k: int, l: int, largest_edge: int) -> None:
    """Raise an error unless (k, l) defines a matroid in which the largest edges can fit."""
    for name, value in (("k", k), ("l", l)):
        if not isinstance(value, Integral):
            raise TypeError(f"{name} must be an integer, not {value!r}")
    if k < 1:
        raise ValueError(f"k must be at least 1, not {k}")
    if not 0 <= l < largest_edge * k:
        raise ValueError(
            f"l must satisfy 0 <= l < {largest_edge}k = {largest_edge * k}"
            f" for edges with up to {largest_edge} ends, not l = {l}"
        )


def check_one_per_edge(name: str, values: Sequence[object], graph: Graph) -> None:
    """Raise ValueError unless there are as many values as edges."""
    if len(values) != len(graph.edges):
        raise ValueError(f"there are {len(values)} {name} for {len(graph.edges)} edges")


def read_grades(
    graph: Graph, k: int, ls: Sequence[int], grades: Sequence[int] | None
) -> Sequence[int]:
    """Check a graded count, and return each edge's grade: by default its number of ends less 1."""
    if len(ls) == 0:
        raise ValueError("a graded count needs at least one l")
    for l in ls:
        check_count(k, l, max(graph.largest_edge, len(ls) if grades is None else 0))
    if list(ls) != sorted(set(ls)):
        raise ValueError(f"the values of l must increase, but they are {tuple(ls)}")
    if grades is None:
        return [min(len(ends), len(ls)) - 1 for ends in graph.ends]
    check_one_per_edge("grades", grades, graph)
    for grade in grades:
        if not isinstance(grade, Integral) or not 0 <= grade < len(ls):
            raise ValueError(f"a grade must be an integer from 0 to {len(ls) - 1}, not {grade!r}")
    return list(grades)
