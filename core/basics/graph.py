"""Reads a caller's graph into numbered vertices and edges, and names them again in results."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, Protocol, TypeVar

from .parameters import no_mask

# Any hashable value. As Hashable, callers would have to cast all that comes back.
Vertex = Any
#: An edge's key if the graph is a mapping, and otherwise its position.
EdgeName = Any
Edge = tuple[Vertex, ...]
#: The distinct ends of an edge, as vertex numbers.
Ends = tuple[int, ...]

_Value = TypeVar("_Value")
#: Values by the names of the edges, or in their order, or the name of a networkx attribute.
PerEdge = Mapping[EdgeName, _Value] | Iterable[_Value] | str


class _NetworkxGraph(Protocol):
    @property
    def nodes(self) -> Any: ...

    @property
    def edges(self) -> Any: ...


GraphLike = _NetworkxGraph | Mapping[EdgeName, Edge] | Iterable[Iterable[Vertex]]


@dataclass(frozen=True, eq=False)
class Graph:
    """The caller's vertices and edges. A number is a position in these sequences."""

    vertices: tuple[Vertex, ...]
    names: Sequence[EdgeName]
    edges: Sequence[Edge]
    ends: Sequence[Ends]
    _networkx: Any = field(default=None, repr=False)

    @cached_property
    def largest_edge(self) -> int:
        """The most ends that an edge has, but at least 2."""
        return max(2, max(map(len, self.ends), default=0))

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        """The two ends of each edge, which are equal for a loop."""
        self.refuse_hyperedges()
        return [(ends[0], ends[-1]) for ends in self.ends]

    def refuse_hyperedges(self) -> None:
        """Raise ValueError if an edge has more than two ends."""
        for edge, ends in zip(self.edges, self.ends, strict=True):
            if len(ends) > 2:
                raise ValueError(f"this needs a graph, but the edge {edge!r} has {len(ends)} ends")

    def vertex_number(self, vertex: Vertex) -> int:
        if vertex not in self._vertex_numbers:
            raise ValueError(f"the graph has no vertex {vertex!r}")
        return self._vertex_numbers[vertex]

    def edge_number(self, name: EdgeName) -> int:
        if name not in self._edge_numbers:
            raise ValueError(f"the graph has no edge named {name!r}; {self._naming()}")
        return self._edge_numbers[name]

    def edge_numbers(self, names: Iterable[EdgeName]) -> set[int]:
        """Number some edges. For a networkx graph, a text is an attribute that is true on them."""
        if self._networkx is None or not isinstance(names, str):
            return set(map(self.edge_number, no_mask("edges", names)))
        marks = self._attribute(names)
        if marks and all(mark is None for mark in marks):
            raise ValueError(f"no edge has the attribute {names!r}")
        return {number for number, mark in enumerate(marks) if mark}

    def red_edges(self, names: Iterable[EdgeName] | None) -> set[int]:
        """Number the red edges. None stands for those that a networkx graph marks as red itself."""
        if names is not None:
            return self.edge_numbers(names)
        attribute = getattr(self._networkx, "graph", {}).get("red_attribute")
        marks = () if attribute is None else self._attribute(attribute)
        return {number for number, mark in enumerate(marks) if mark}

    def per_edge(self, what: str, values: PerEdge[_Value]) -> list[_Value]:
        """Return a value for each edge. ``what`` is the singular of what they are."""
        if isinstance(values, str):
            listed = self._attribute(values)
        elif isinstance(values, Mapping):
            listed = list(map(values.get, self.names))
        elif isinstance(values, Iterable) and not isinstance(values, Set):
            listed = list(values)
        else:
            raise TypeError(f"expected a {what} for each edge, in order or by name, not {values!r}")
        if len(listed) != len(self.names):
            raise ValueError(f"there are {len(listed)} {what}s for {len(self.names)} edges")
        for name, value in zip(self.names, listed, strict=True):
            if value is None:
                hint = f"; {self._naming()}" if isinstance(values, Mapping) else ""
                raise ValueError(f"edge {name!r} has no {what}{hint}")
        return listed

    def labels(self, numbers: Iterable[int]) -> frozenset[Vertex]:
        """Name a set of vertices."""
        return frozenset(map(self.vertices.__getitem__, numbers))

    def vertex_sets(self, groups: Iterable[Iterable[int]]) -> list[frozenset[Vertex]]:
        """Name sets of vertices, the largest first."""
        ordered = sorted(map(sorted, groups), key=lambda group: (-len(group), group))
        return list(map(self.labels, ordered))

    def edge_names(self, numbers: Iterable[int]) -> tuple[EdgeName, ...]:
        """Name edges, in the order of the graph."""
        return tuple(map(self.names.__getitem__, sorted(numbers)))

    def edge(self, ends: Ends) -> Edge:
        """Write a new edge with the caller's vertices, a loop as a pair."""
        return tuple(self.vertices[end] for end in (ends * 2 if len(ends) == 1 else ends))

    @cached_property
    def _vertex_numbers(self) -> dict[Vertex, int]:
        return _numbered(self.vertices)

    @cached_property
    def _edge_numbers(self) -> dict[EdgeName, int]:
        return _numbered(self.names)

    def _attribute(self, name: str) -> list[Any]:
        if self._networkx is None:
            raise TypeError(f"only a networkx graph has an edge attribute such as {name!r}")
        return [value for _, _, value in self._networkx.edges(data=name)]

    def _naming(self) -> str:
        by = "position, from 0" if isinstance(self.names, range) else "key in the mapping"
        return f"an edge goes by its {by}"


def is_networkx(graph: object) -> bool:
    """Recognise a networkx graph without importing networkx, which FreeCAD lacks."""
    return hasattr(graph, "nodes") and hasattr(graph, "edges")


def marked_lines(graph: Any) -> list[Vertex]:
    """The vertices on which the attribute that a networkx graph names for its lines is true."""
    attribute = getattr(graph, "graph", {}).get("line_attribute") if is_networkx(graph) else None
    if attribute is None:
        raise TypeError("lines must be given, unless a networkx graph has a line_attribute")
    return [vertex for vertex, mark in graph.nodes(data=attribute) if mark]


def read_graph(graph: GraphLike, vertices: Iterable[Vertex] = ()) -> Graph:
    """Number the vertices in the order in which they appear, starting with ``vertices``."""
    if not isinstance(vertices, Iterable):
        raise TypeError(f"expected a collection of vertices, not {vertices!r}")
    networkx: Any = graph if is_networkx(graph) else None
    names, edges = read_edges(graph)
    nodes = () if networkx is None else networkx.nodes
    numbers = _numbered(dict.fromkeys(chain(vertices, nodes, chain.from_iterable(edges))))
    ends: list[Ends]
    if set(map(len, edges)) == {2}:
        ends = [(a, b) if (a := numbers[u]) != (b := numbers[v]) else (a,) for u, v in edges]
    else:
        ends = [tuple(dict.fromkeys(map(numbers.__getitem__, edge))) for edge in edges]
    return Graph(tuple(numbers), names, edges, ends, networkx)


def read_edges(graph: Any) -> tuple[Sequence[EdgeName], list[Edge]]:
    """Return the edges' names, and their ends as they were given."""
    source = graph.edges() if is_networkx(graph) else graph
    kind = type(source)
    if kind.__module__.startswith("networkx.") and "Edge" in kind.__name__:
        # The keys and data in such a view would pass for further ends.
        edges = [edge[:2] for edge in source]
    elif isinstance(source, Mapping):
        for name, edge in source.items():
            # Lists of neighbours would pass for edges.
            if not isinstance(edge, tuple):
                raise TypeError(
                    f"a mapping takes edges' names to tuples of ends, not {name!r} to {edge!r}"
                )
        return tuple(source), _checked(list(source.values()))
    elif isinstance(source, str) or not isinstance(source, Iterable):
        raise TypeError(f"expected a networkx graph, or edges, not {kind.__name__}")
    elif hasattr(source, "shape"):
        edges = _checked(_rows(source))
    else:
        edges = _checked(list(source))
    return range(len(edges)), edges


def _numbered(items: Iterable[Any]) -> dict[Any, int]:
    return {item: number for number, item in enumerate(items)}


def _rows(array: Any) -> list[Any]:
    """Return an array's rows, without its own integers, which would show in the results."""
    if not hasattr(array, "tolist"):
        raise TypeError(f"expected a networkx graph, or edges, not {type(array).__name__}")
    rows = array.tolist()
    if len(rows) > 2 and array.shape == (len(rows),) * 2 and set(chain(*rows)) <= {0, 1}:
        raise TypeError("expected a networkx graph, or edges, not an adjacency matrix")
    return rows


def _checked(given: list[Any]) -> list[Edge]:
    edges = []
    for each in given:
        try:
            edge = tuple(each)
            hash(edge)
        except TypeError:
            raise TypeError(f"an edge is a tuple of hashable vertices, not {each!r}") from None
        if edge is not each and isinstance(each, (str, bytes)):
            raise TypeError(f"an edge is a tuple of vertices, not the text {each!r}")
        if not edge:
            raise ValueError("an edge needs at least one end")
        edges.append(edge)
    return edges
