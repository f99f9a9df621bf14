"""Slider-pinning rigidity of generic bar-joint frameworks in the plane."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from ..basics import EdgeName, Extraction, Graph, GraphLike, Vertex, named, read_graph
from ._counts import Counts

# Bars alone leave three motions. With sliders on one axis they leave the shift along the other.
_ALL, _BARS, _BARS_AND_X, _BARS_AND_Y = range(4)
_LS = (0, 3, 1, 1)
_BAR_OBEYS = (_BARS, _BARS_AND_X, _BARS_AND_Y, _ALL)
_SLIDER_OBEYS = {"x": (_BARS_AND_X, _ALL), "y": (_BARS_AND_Y, _ALL)}


class Slider(NamedTuple):
    """An axis-parallel slider. One that fixes "x" keeps its vertex on a vertical line."""

    vertex: Vertex
    fixes: Literal["x", "y"]


class Pinning(Extraction):
    """What `slider_pinning` found. Its edges are those of the graph, and then the sliders."""

    def __init__(self, graph: Graph, obeys: list[Sequence[int]]) -> None:
        self._counts = Counts(len(graph.vertices), 2, _LS, graph.ends, obeys)
        super().__init__(graph, self._counts.rejected)

    @property
    def freedom(self) -> int:
        """The degrees of freedom that are left, including those of the whole."""
        return 2 * len(self._graph.vertices) - self.rank

    @cached_property
    def is_rigid(self) -> bool:
        """Whether the bars alone make one rigid body."""
        # Sliders may have displaced bars from the basis, so the bars get a game of their own.
        n, bars = len(self._graph.vertices), [ends for ends in self._graph.ends if len(ends) == 2]
        return len(Counts(n, 2, [3], bars, [(0,)] * len(bars)).basis) >= 2 * n - 3

    @property
    def is_pinned(self) -> bool:
        """Whether nothing can move."""
        return self.freedom == 0

    @property
    def is_minimally_pinned(self) -> bool:
        """Whether nothing can move, and every bar and slider is needed for that."""
        return self.is_pinned and not self.rejected

    def pinned_vertices(self) -> frozenset[Vertex]:
        """Return the vertices that cannot move."""
        return self._graph.labels(set().union(*self._counts.game(_ALL).components()))

    def fewest_sliders(
        self, candidates: Iterable[tuple[Vertex, str]] | None = None
    ) -> tuple[Slider, ...] | None:
        """Return ``freedom`` further sliders that pin the framework.

        They are the earliest possible among the candidates, by default both sliders at each vertex.
        The result is None if the candidates are not enough.
        """
        if candidates is None:
            candidates = [(vertex, axis) for vertex in self._graph.vertices for axis in "xy"]
        sliders = list(map(_read_slider, candidates))
        loops = [(self._graph.vertex_number(slider.vertex),) for slider in sliders]
        counts = self._counts.of_basis()
        chosen: list[Slider] = []
        for slider, ends in zip(sliders, loops, strict=True):
            if len(chosen) == self.freedom:
                break
            key = self.rank + len(chosen)
            if counts.try_insert(key, ends, _SLIDER_OBEYS[slider.fixes]):
                chosen.append(slider)
        return tuple(chosen) if len(chosen) == self.freedom else None

    def _closed_by(self, edge: int) -> list[int]:
        return self._counts.closed_by(edge)


def slider_pinning(
    graph: GraphLike,
    sliders: Mapping[EdgeName, tuple[Vertex, str]] | Iterable[tuple[Vertex, str]] = (),
    *,
    vertices: Iterable[Vertex] = (),
) -> Pinning:
    """Say whether bars and sliders pin a framework whose joints are in generic position.

    An edge is a bar, and a loop is a slider in a generic direction. ``sliders`` adds axis-parallel
    ones, as pairs of a vertex and the coordinate that is fixed. They are named as edges are, and
    their positions follow those of the edges.

    >>> triangle = slider_pinning([(0, 1), (1, 2), (2, 0)], [(0, "x"), (1, "x")])
    >>> triangle.is_rigid, triangle.is_pinned, triangle.fewest_sliders()
    (True, False, (Slider(vertex=0, fixes='y'),))

    It costs five pebble games. Theran, Theorems 5.2 and 5.5.
    """
    numbered = read_graph(graph, vertices)
    numbered.refuse_hyperedges()
    count = len(numbered.names)
    given = {name: _read_slider(slider) for name, slider in named(sliders, count).items()}
    for name in numbered.names:
        if name in given:
            raise ValueError(f"{name!r} names an edge and a slider; give the sliders other keys")
    obeys: list[Sequence[int]] = [
        _BAR_OBEYS if len(ends) == 2 else (_ALL,) for ends in numbered.ends
    ]
    obeys += [_SLIDER_OBEYS[slider.fixes] for slider in given.values()]
    has_keys = isinstance(sliders, Mapping) or not isinstance(numbered.names, range)
    whole = Graph(
        numbered.vertices,
        (*numbered.names, *given) if has_keys else range(len(obeys)),
        [*numbered.edges, *((vertex,) for vertex, _ in given.values())],
        [*numbered.ends, *((numbered.vertex_number(vertex),) for vertex, _ in given.values())],
    )
    return Pinning(whole, obeys)


def _read_slider(slider: tuple[Vertex, str]) -> Slider:
    match slider:
        case (vertex, "x" | "y" as axis):
            return Slider(vertex, "x" if axis == "x" else "y")
    raise ValueError(f'a slider is (vertex, "x") or (vertex, "y"), not {slider!r}')
